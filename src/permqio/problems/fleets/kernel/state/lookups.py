"""Reading the matrices. Origins and destinations are places."""

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined
from permqio.problems.fleets.leg_matrices import DISTANCES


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
    return leg(space, kind.durations, origin, destination)


@inlined
def travel_time_into(space: Space, kind: Record, origin: int, destination: int) -> float:
    return leg_into(space, kind.durations, origin, destination)


@inlined
def extra_length(space: Space, before: Record, first: int, last: int) -> float:
    one, other = space.visits[first].place, space.visits[last].place
    length = leg_into(space, DISTANCES, before.place, one) + leg(space, DISTANCES, other, before.next_place)
    return float(length - before.length + (0.0 if first == last else leg(space, DISTANCES, one, other)))
