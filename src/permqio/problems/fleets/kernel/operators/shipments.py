"""Placing a pickup and its delivery together."""

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.assignment import may_visit, precedes
from permqio.problems.fleets.kernel.constraints.capacity import can_carry
from permqio.problems.fleets.kernel.constraints.time_windows import leaves, meets_deadline
from permqio.problems.fleets.kernel.operators.offers import detour, offer
from permqio.problems.fleets.kernel.state.lookups import leg
from permqio.problems.fleets.kernel.state.records import NOBODY


@shared
def offer_shipment(space: Space, pickup: int, after_pickup: int, pickup_price: float) -> None:
    """Carry the load on from the pickup, visit by visit, and offer each place for the delivery on the way."""
    visits, timed, stop = space.visits, space.params.has_time_windows, space.stops[pickup]
    route, delivery = space.routes[visits[after_pickup].route], signed(stop.delivery)
    if not (may_visit(space, route, pickup) and may_visit(space, route, delivery)):
        return
    kind, destination, linked = space.kinds[route.kind], visits[delivery].place, stop.group_size > 2
    awaited = _last_to_precede(space, delivery, after_pickup) if linked else NOBODY

    # The vehicle goes from `origin` to `at`, whose leg onwards is the one that leaves `after` at present.
    origin, at, after = visits[after_pickup].place, pickup, after_pickup
    departure, carrying = visits[after].departure, 0.0
    while can_carry(space, route, pickup, after):
        before = visits[after]
        if timed:
            departure = leaves(space, kind, origin, departure, at)
            if departure > visits[delivery].closes or not meets_deadline(space, kind, at, departure, before):
                return
        origin, awaited = visits[at].place, NOBODY if at == awaited else awaited
        if at == pickup:
            price = detour(space, after, pickup, delivery)
        else:
            price = pickup_price + detour(space, after, delivery, delivery)
            price += carrying + _carrying(space, kind, stop, origin, destination)
        if price < space.best.price and awaited == NOBODY:
            delivered = leaves(space, kind, origin, departure, delivery)
            if not timed or meets_deadline(space, kind, delivery, delivered, before):
                offer(space, price, space.params.sure_of_shipments, pickup, after_pickup, delivery, at)
        carrying += _carrying(space, kind, stop, origin, before.next_place)
        after = at = signed(before.next)
        if at == route.end or (linked and precedes(space, delivery, at)):
            return


@inlined
def _last_to_precede(space: Space, delivery: int, after: int) -> int:
    last, at = NOBODY, signed(space.visits[after].next)
    while at != NOBODY:
        last = at if precedes(space, at, delivery) else last
        at = signed(space.visits[at].next)
    return last


@inlined
def _carrying(space: Space, kind: Record, pickup: Record, origin: int, destination: int) -> float:
    """What a shipment's load adds to the cost of a leg."""
    if kind.coefficients < 0:
        return 0.0
    return float(kind.energy_cost * pickup.carried * leg(space, kind.coefficients, origin, destination))
