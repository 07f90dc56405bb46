"""Reading the matrices. Origins and destinations are places."""

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined


@inlined
def leg(space: Space, matrix: int, origin: int, destination: int) -> float:
    return float(space.matrices[matrix + origin * space.params.row + destination])


@inlined
def leg_into(space: Space, matrix: int, origin: int, destination: int) -> float:
    """The same, for many origins and one destination. A row is kinder to the cache than a column."""
    row = space.params.row
    index = destination * row + origin if space.params.symmetric else origin * row + destination
    return float(space.matrices[matrix + index])


@inlined
def is_missing(space: Space, kind: Record, origin: int, destination: int) -> int:
    return signed(space.missing[kind.missing + origin * space.params.row + destination]) if kind.missing >= 0 else 0


@inlined
def travel_time(space: Space, kind: Record, origin: int, destination: int) -> float:
    """Every duration of a leg comes from here, or from `travel_time_into`."""
    return _at_speed(space, kind, leg(space, kind.durations, origin, destination))


@inlined
def travel_time_into(space: Space, kind: Record, origin: int, destination: int) -> float:
    return _at_speed(space, kind, leg_into(space, kind.durations, origin, destination))


@inlined
def _at_speed(space: Space, kind: Record, entry: float) -> float:
    """A product with 1 / speed would be quicker, but could differ from the audit's time in its last bit."""
    return float(entry / kind.speed) if space.params.has_speeds else entry


@inlined
def stay_after(space: Space, kind: Record, previous: int, index: int) -> float:
    """How long a visit takes if it follows this one."""
    if not (space.params.has_stays and index < space.params.first_reload):
        return float(space.visits[index].service)
    stay = space.stays[kind.stays + index]
    return float(stay.service + stay.setup * (space.terms[previous].location != space.terms[index].location))


@inlined
def extra_length(space: Space, route: Record, before: Record, first: int, last: int) -> float:
    matrix, one, other = route.distances, space.visits[first].place, space.visits[last].place
    length = leg_into(space, matrix, before.place, one) + leg(space, matrix, other, before.next_place)
    return float(length - before.length + (0.0 if first == last else leg(space, matrix, one, other)))
