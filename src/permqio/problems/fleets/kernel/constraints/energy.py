"""The energy that a route takes, (vehicle + load) · C + ρ for each leg, and how far a vehicle can go."""

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.state.links import is_stop
from permqio.problems.fleets.kernel.state.lookups import extra_length, is_missing, leg
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def _energy(space: Space, kind: Record, origin: int, destination: int, weight: float) -> float:
    fixed = kind.resistance_rate * leg(space, kind.resistance, origin, destination) if kind.resistance >= 0 else 0.0
    return weight * leg(space, kind.coefficients, origin, destination) + fixed


@inlined
def track_legs(space: Space, route: Record) -> int:
    """Trips and their releases, energy, and missing legs. Gives a visit at which the energy or the road runs out."""
    visits, kind, amounts = space.visits, space.kinds[route.kind], space.params.amounts
    index, trip, rate, violation = route.start, route.start, 0.0, NOBODY
    route.energy, route.missing_legs = 0.0, 0
    while index != route.end:
        visit = visits[index]
        if is_stop(space, index):
            visits[trip].opens = max(visits[trip].opens, space.stops[index].release - visits[trip].service)
        else:
            trip, visit.opens = index, space.stops[index].opens
        visit.trip, visit.rate = trip, rate
        if kind.coefficients >= 0:
            visit.weight = kind.weight + space.cargo[(index + 1) * amounts - 1].aboard
            visit.energy = _energy(space, kind, visit.place, visit.next_place, visit.weight)
            route.energy += visit.energy
            visits[trip].trip_rate = rate = rate + leg(space, kind.coefficients, visit.place, visit.next_place)
            if route.energy > kind.max_energy and violation == NOBODY:
                violation = visit.next
        if is_missing(space, kind, visit.place, visit.next_place):
            route.missing_legs += 1
            # Blame the end of the leg that the route can do without.
            violation = index if is_missing(space, kind, visit.place, visits[visit.next].next_place) else visit.next
        index = visit.next
    return route.end if route.length > kind.max_distance and violation == NOBODY else violation


@shared
def extra_energy(space: Space, kind: Record, before: Record, first: int, last: int) -> float:
    """What a stop adds, or two visits in a row. Its drop and its pickup weigh on the rest of the trip too."""
    if kind.coefficients < 0:
        return 0.0
    depot, dropped, collected = space.visits[before.trip], space.stops[first].dropped, space.stops[last].collected
    one, other = space.visits[first].place, space.visits[last].place
    energy = _energy(space, kind, before.place, one, before.weight + dropped) - before.energy
    energy += _energy(space, kind, other, before.next_place, before.weight + collected)
    energy += dropped * (before.rate - depot.rate)
    if first != last:
        energy += _energy(space, kind, one, other, before.weight + space.stops[first].carried)
    if collected:
        energy += collected * (
            depot.trip_rate - before.rate - leg(space, kind.coefficients, before.place, before.next_place)
        )
    return float(energy)


@inlined
def is_in_range(space: Space, route: Record, index: int, before: Record) -> bool:
    """Whether the distance and the energy last, with this stop."""
    kind = space.kinds[route.kind]
    if route.length + extra_length(space, route, before, index, index) > kind.max_distance:
        return False
    return bool(route.energy + extra_energy(space, kind, before, index, index) <= kind.max_energy)
