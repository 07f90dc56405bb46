"""The price of putting visits into a route, and the best offer so far."""

import numpy as np

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.balance import pull, push, work
from permqio.problems.fleets.kernel.constraints.energy import extra_energy
from permqio.problems.fleets.kernel.constraints.feasibility import refresh_between, restore
from permqio.problems.fleets.kernel.constraints.workday import forecast
from permqio.problems.fleets.kernel.state.links import edit_route, link, unlink
from permqio.problems.fleets.kernel.state.lookups import extra_length, is_missing, travel_time, travel_time_into
from permqio.problems.fleets.kernel.state.records import NOBODY


@shared
def _extra_missing_legs(space: Space, kind: Record, before: Record, first: int, last: int) -> int:
    one, other = space.visits[first].place, space.visits[last].place
    added = is_missing(space, kind, before.place, one) + is_missing(space, kind, one, other)
    return (
        added
        + is_missing(space, kind, other, before.next_place)
        - is_missing(space, kind, before.place, before.next_place)
    )


@inlined
def detour(space: Space, after: int, first: int, last: int) -> float:
    """What one visit, or two in a row, add to a route's cost, but for its time."""
    before = space.visits[after]
    route = space.routes[before.route]
    price = route.opening + route.distance_cost * extra_length(space, route, before, first, last)
    if space.params.has_energy:
        kind = space.kinds[route.kind]
        price += kind.energy_cost * extra_energy(space, kind, before, first, last)
    if space.params.has_missing_legs:
        price += space.params.missing_leg_penalty * _extra_missing_legs(
            space, space.kinds[route.kind], before, first, last
        )
    if space.has_workday:
        price += _workday_detour(space, before, first, last)
    return float(price)


@shared
def _workday_detour(space: Space, before: Record, first: int, last: int) -> float:
    price = -pull(space, before.route) if space.params.balance else 0.0
    if space.params.has_driving_cost:
        kind, one, other = space.kinds[space.routes[before.route].kind], space.visits[first], space.visits[last]
        driving = travel_time_into(space, kind, before.place, one.place) - before.drive
        driving += travel_time(space, kind, other.place, before.next_place)
        price += kind.driving_cost * (
            driving + (0.0 if first == last else travel_time(space, kind, one.place, other.place))
        )
    return price


@inlined
def offer(space: Space, price: float, sure: bool, first: int, after_first: int, second: int, after_second: int) -> None:
    """Keep the insertion if it is the cheapest yet. Unless it is `sure`, its price only says whether to try it."""
    best = space.best
    if space.has_workday and price < best.price:
        extra, is_all = forecast(space, first, after_first, second, after_second)
        price, sure = price + extra, sure and is_all and not space.state.is_careful
    if price < best.price and not sure:
        price = _try(space, first, after_first, second, after_second)
    if price < best.price:
        best.price, best.first, best.after_first = price, first, after_first
        best.second, best.after_second = second, after_second


@inlined
def accept_offer(space: Space) -> bool:
    """Make the best insertion, unless its forecast proves wrong."""
    best = space.best
    may_be_wrong, travel = space.has_workday and not space.state.is_careful, space.state.travel
    if _insert(space, best.first, best.after_first, best.second, best.after_second, may_be_wrong) or not may_be_wrong:
        return True
    _take_back(space, best.first, best.second, travel)
    return False


@shared
def _try(space: Space, first: int, after_first: int, second: int, after_second: int) -> float:
    """The true price, by making the insertion and taking it back."""
    vehicle, travel = space.visits[after_first].route, space.state.travel
    route = space.routes[vehicle]
    cost, before = route.cost, 0.0
    if space.has_workday and space.params.balance:
        cost, before = cost + pull(space, vehicle), work(space, route)
    fits = _insert(space, first, after_first, second, after_second, True)
    price = route.cost - cost
    if space.has_workday and space.params.balance:
        price += push(space, vehicle, before, work(space, route))
    _take_back(space, first, second, travel)
    return float(price) if fits else np.inf


@shared
def _insert(space: Space, first: int, after_first: int, second: int, after_second: int, is_trial: bool) -> bool:
    """Says whether the route keeps the rules. A missing leg is priced, and no violation yet."""
    vehicle = space.visits[after_first].route
    route = edit_route(space, vehicle)
    if is_trial:  # The journal has one row to spare.
        space.old_routes[space.params.vehicles] = route
    link(space, first, after_first)
    if second != NOBODY:
        link(space, second, after_second)
    refresh_between(space, vehicle, first, space.visits[second or first].next)
    return bool(route.violation == NOBODY or route.missing_legs)


@shared
def _take_back(space: Space, first: int, second: int, travel: float) -> None:
    vehicle = space.visits[first].route
    if second != NOBODY:
        unlink(space, second)
    unlink(space, first)
    restore(space, vehicle, space.params.vehicles)
    space.state.travel = travel
