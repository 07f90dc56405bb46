"""The price of putting visits into a route, and the best offer so far."""

import numpy as np

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.energy import extra_energy
from permqio.problems.fleets.kernel.constraints.feasibility import refresh, refresh_between
from permqio.problems.fleets.kernel.state.links import link, unlink
from permqio.problems.fleets.kernel.state.lookups import extra_length, is_missing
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
    return float(price)


@shared
def insert(space: Space, first: int, after_first: int, second: int, after_second: int) -> None:
    link(space, first, after_first)
    if second != NOBODY:
        link(space, second, after_second)
    refresh_between(space, space.visits[first].route, first, space.visits[second or first].next)


@inlined
def offer(space: Space, price: float, sure: bool, first: int, after_first: int, second: int, after_second: int) -> None:
    """Keep the insertion if it is the cheapest yet. Unless it is `sure`, its price only says whether to try it."""
    best = space.best
    if price < best.price and not sure:
        price = _try(space, first, after_first, second, after_second)
    if price < best.price:
        best.price, best.first, best.after_first = price, first, after_first
        best.second, best.after_second = second, after_second


@shared
def _try(space: Space, first: int, after_first: int, second: int, after_second: int) -> float:
    """The true price, by making the insertion and taking it back. A missing leg is priced, and no violation yet."""
    vehicle = space.visits[after_first].route
    route = space.routes[vehicle]
    cost = route.cost
    insert(space, first, after_first, second, after_second)
    price = route.cost - cost if route.violation == NOBODY or route.missing_legs else np.inf
    if second != NOBODY:
        unlink(space, second)
    unlink(space, first)
    refresh(space, vehicle)
    return float(price)
