"""All the rules together. What `refresh` says of a whole route is final, and an insertion's price is a forecast."""

import numpy as np

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.assignment import may_visit
from permqio.problems.fleets.kernel.constraints.balance import imbalance
from permqio.problems.fleets.kernel.constraints.capacity import has_room, track_loads
from permqio.problems.fleets.kernel.constraints.energy import is_in_range, track_legs
from permqio.problems.fleets.kernel.constraints.time_windows import time_price, track_times
from permqio.problems.fleets.kernel.constraints.workday import service_time, settle, track_workday
from permqio.problems.fleets.kernel.state.links import seat
from permqio.problems.fleets.kernel.state.records import NOBODY


@shared
def _track(space: Space, route: Record, first: int, last: int) -> None:
    params, violation = space.params, route.end if route.room < 0 else NOBODY
    if params.has_load_profile:
        violation = track_loads(space, route) or violation
    if params.has_leg_sums:
        violation = track_legs(space, route) or violation
    if params.has_time_windows:
        first = route.start if params.has_release_times or route.violation else first
        violation = track_times(space, route, first, last) or violation
    route.violation = violation
    if space.has_workday:
        track_workday(space, route, last)


@shared
def price_route(space: Space, index: int) -> None:
    """From its sums, once it is timed as exactly as the step needs."""
    route, params = space.routes[index], space.params
    kind = space.kinds[route.kind]
    cost = kind.fixed_cost + route.distance_cost * route.length + kind.time_cost * route.duration
    cost += kind.energy_cost * route.energy + params.missing_leg_penalty * route.missing_legs
    if space.has_workday:
        if route.in_doubt or space.state.is_exact:
            settle(space, route)
        cost += kind.driving_cost * route.driving + kind.service_cost * service_time(space, route, kind)
        cost += kind.time_cost * route.delay + route.toll if route.size else 0.0
    route.opening, cost, route.violation = (0.0, cost, route.violation) if route.size else (cost, 0.0, NOBODY)
    space.state.travel += cost - route.cost
    route.cost = cost


@shared
def refresh_between(space: Space, index: int, first: int, last: int) -> None:
    """Update a route's sums, cost and violation, where only the visits from `first` to `last` have changed."""
    _track(space, space.routes[index], first, last)
    price_route(space, index)
    seat(space, index)


@inlined
def restore(space: Space, index: int, saved: int) -> None:
    """Give a route whose links are as they were its record from the journal, and its visits their sums."""
    route = space.routes[index]
    space.routes[index] = space.old_routes[saved]
    if space.has_workday:  # A refresh would time it exactly again, or leave it rough.
        _track(space, route, route.start, route.end)
        space.routes[index] = space.old_routes[saved]
        seat(space, index)
    else:
        refresh(space, index)


@inlined
def refresh(space: Space, index: int) -> None:
    refresh_between(space, index, space.routes[index].start, space.routes[index].end)


@inlined
def insertion_price(space: Space, index: int, after: int, detour: float) -> float:
    """In O(1): a stop's `detour` and what its time costs, or inf if it breaks a rule.

    Without `sure_of_stops` this may be too low, and `refresh` then settles each place that would be the best so far.
    """
    before, params = space.visits[after], space.params
    route, price = space.routes[before.route], detour
    if not may_visit(space, route, index) or (params.has_load_profile and not has_room(space, route, index, after)):
        return np.inf
    if params.has_time_windows:
        price += time_price(space, route, index, before)
    if params.has_range and price < space.best.price and not is_in_range(space, route, index, before):
        return np.inf
    return price


@inlined
def is_sound(space: Space) -> bool:
    """Whether the routes that this step has changed keep the rules, as of their last refresh."""
    violations = 0
    for k in range(space.state.saved_routes):
        violations |= space.routes[space.saved_routes[k]].violation
    return violations == NOBODY


@inlined
def imbalance_cost(space: Space) -> float:
    return imbalance(space) if space.has_workday and space.params.balance else 0.0


@inlined
def plan_cost(space: Space, uneven: float) -> float:
    """With `uneven` as the `imbalance_cost`."""
    state = space.state
    cost = state.travel + uneven + state.forgone + space.params.unassigned_penalty * state.unassigned
    return float(cost) if is_sound(space) else np.inf
