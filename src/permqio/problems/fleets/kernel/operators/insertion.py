"""Finding the cheapest place for a removed stop."""

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.constraints.assignment import served_in_group
from permqio.problems.fleets.kernel.constraints.feasibility import insertion_price
from permqio.problems.fleets.kernel.operators.offers import accept_offer, detour, offer
from permqio.problems.fleets.kernel.operators.positions import (
    list_all,
    list_fresh,
    list_idle,
    list_in_sequence,
    list_ring,
)
from permqio.problems.fleets.kernel.operators.shipments import offer_shipment
from permqio.problems.fleets.kernel.operators.trips import offer_trips
from permqio.problems.fleets.kernel.state.records import NOBODY

BLINK = 0.01
"""The share of places that are passed over, so that one ruin is not always recreated alike."""
FEWEST_FOR_RINGS = 40
"""With fewer stops, all places are tried at once."""
RINGS = 3
"""After so many the routes nearby are full or busy, and it is quicker to go through those that have room."""
REACH = 0.75
"""A price below this share of the way to a ring's last neighbour is seldom beaten by a place beyond it."""


@inlined
def place(space: Space, walk: Walk, index: int, limit: float, new_route: bool) -> bool:
    """Put a stop where it costs least, if below `limit`. With `new_route`, on an idle vehicle or a new trip."""
    space.state.is_careful = False
    while True:
        _find_offer(space, walk, index, limit, new_route)
        if space.best.first == NOBODY or accept_offer(space):
            return bool(space.best.first != NOBODY)
        space.state.is_careful = True


@inlined
def _find_offer(space: Space, walk: Walk, index: int, limit: float, new_route: bool) -> None:
    best, stop, params = space.best, space.stops[index], space.params
    best.price, best.first = limit, NOBODY
    member = served_in_group(space, index) if stop.group_size else NOBODY
    ring = RINGS if stop.delivery or member or new_route or params.first_reload <= FEWEST_FOR_RINGS else 0
    count = 0 if ring else list_fresh(space, index)
    listed = count
    count = list_idle(space, index, space.state.favoured, count) if space.state.favoured >= 0 else count
    for kind in range(params.kinds if count == listed else 0):
        count = list_idle(space, index, kind, count)
    while True:
        if member:
            count = list_in_sequence(space, index, space.visits[member].route)
        elif new_route:
            count = list_idle(space, index, walk.below(params.kinds), 0)
        else:
            count = list_all(space, index, count) if ring == RINGS else list_ring(space, index, ring, count)
        for k in range(count):
            after = signed(space.positions[k])
            price = detour(space, after, index, index)
            if price < best.price and walk.uniform() >= BLINK:
                if stop.delivery:
                    offer_shipment(space, index, after, price)
                else:
                    price = insertion_price(space, index, after, price)
                    offer(space, price, params.sure_of_stops, index, after, NOBODY, NOBODY)
        if ring == RINGS or best.price < REACH * space.reach[index * RINGS + ring]:
            break
        ring, count = ring + 1, 0
    if params.depots and not stop.delivery:
        offer_trips(space, index, member)
