"""Whether a route can be punctual and still take its breaks, in O(breaks) for an insertion.

Each visit has a layer for each number of breaks that are behind it: the earliest departure with so many taken, and the
latest start from which the others still fit. Breaks from driving are left to `timings`.
"""

import numpy as np

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.time_windows import earliest, latest, no_later_than
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def may_rest(space: Space, rest: Record, after: int) -> bool:
    """Whether the load is light enough on the leg that leaves this visit."""
    amounts = space.params.amounts if rest.max_loads >= 0 else 0
    for amount in range(amounts):
        if space.cargo[after * amounts + amount].aboard > space.capacities[rest.max_loads + amount]:
            return False
    return True


@inlined
def drive_on(space: Space, kind: Record, origin: int, drive: float, after: int, row: int) -> None:
    """From the departures in the layers of `origin` to the arrivals, in those of `row`. The load is that of `after`."""
    layers, depth = space.layers, space.params.layers
    free = layers[origin * depth].departure  # When the next break could begin.
    arrival = layers[row * depth].departure = free + drive
    for k in range(1, kind.breaks + 1):
        rest, left = space.breaks[kind.first_break + k - 1], layers[origin * depth + k].departure
        begin = max(free, rest.opens) if free <= rest.last_start and may_rest(space, rest, after) else np.inf
        arrival, free = min(left + drive, max(arrival, begin) + rest.duration), min(left, begin + rest.duration)
        layers[row * depth + k].departure = arrival


@inlined
def serve(space: Space, kind: Record, index: int, stay: float, row: int) -> None:
    """From the arrivals in the layers of `row` to the departures from this visit."""
    punctual = space.terms[index].punctual
    for k in range(row * space.params.layers, row * space.params.layers + kind.breaks + 1):
        start = earliest(space, index, space.layers[k].departure)
        space.layers[k].departure = start + stay if start <= punctual else np.inf


@inlined
def is_punctual(space: Space, kind: Record, row: int, index: int, saved: float) -> bool:
    """Whether some arrival in `row` keeps the route punctual from this visit on, if its stay is shorter by `saved`."""
    depth, fits = space.params.layers, False
    for k in range(kind.breaks + 1):
        arrival = space.layers[row * depth + k].departure
        last_start = min(space.layers[index * depth + k].last_start + saved, space.terms[index].punctual)
        fits |= (arrival <= last_start) & (arrival < np.inf)
    return fits


@shared
def track_layers(space: Space, route: Record, first: int, last: int) -> int:
    """Departures from `first` on, and last starts up to `last`. Gives a visit that cannot be reached punctually."""
    visits, kind = space.visits, space.kinds[route.kind]
    if first == route.start:
        _begin(space, kind, route.start)
        first = signed(visits[first].next)
    while first != NOBODY:
        before = signed(visits[first].previous)
        drive_on(space, kind, before, visits[before].drive, before, first)
        serve(space, kind, first, visits[first].service, first)
        first = signed(visits[first].next)
    if last == route.end:
        _end(space, kind, last)
        last = signed(visits[last].previous)
    while last != route.start and last != NOBODY:
        _look_back(space, kind, last)
        last = signed(visits[last].previous)
    return NOBODY if is_punctual(space, kind, route.end, route.end, 0.0) else _first_missed(space, route, kind)


@inlined
def _begin(space: Space, kind: Record, index: int) -> None:
    """A day that begins too late for a break is excused from it."""
    visit, row = space.visits[index], index * space.params.layers
    space.layers[row].departure = visit.opens
    for k in range(kind.breaks):
        excused_from = space.breaks[kind.first_break + k].excused_from
        space.layers[row + k + 1].departure = max(visit.opens, excused_from)
    serve(space, kind, index, visit.service, index)


@inlined
def _end(space: Space, kind: Record, index: int) -> None:
    """So is a day that is over in time."""
    row, punctual = index * space.params.layers, space.terms[index].punctual
    for k in range(kind.breaks):
        space.layers[row + k].last_start = min(punctual, space.breaks[kind.first_break + k].excused_until)
    space.layers[row + kind.breaks].last_start = punctual


@inlined
def _look_back(space: Space, kind: Record, index: int) -> None:
    """The mirror of `drive_on` and `serve`."""
    visit, depth = space.visits[index], space.params.layers
    departure = free = -np.inf  # `free` is when the break before must be over.
    for k in range(kind.breaks, -1, -1):
        arrival, begin = space.layers[visit.next * depth + k].last_start, -np.inf
        if k < kind.breaks:
            rest = space.breaks[kind.first_break + k]
            begin = min(free - rest.duration, rest.last_start)
            begin = begin if begin >= rest.opens and may_rest(space, rest, index) else -np.inf
            departure = min(departure - rest.duration, begin)
        departure, free = max(departure, arrival - visit.drive), max(arrival, begin)
        start = no_later_than(space, index, min(departure - visit.service, space.terms[index].punctual))
        space.layers[index * depth + k].last_start = start if start >= visit.opens else -np.inf


@inlined
def _first_missed(space: Space, route: Record, kind: Record) -> int:
    """The first visit that is not reached in time with all breaks taken that are due by then."""
    index, depth = signed(route.start), space.params.layers
    while index != route.end:
        is_reached = space.layers[index * depth + kind.breaks].departure < np.inf
        for k in range(kind.breaks):
            rest = space.breaks[kind.first_break + k]
            is_reached |= space.layers[index * depth + k].departure <= max(rest.last_start, rest.excused_until)
        if not is_reached:
            break
        index = signed(space.visits[index].next)
    return index


@inlined
def least_rest(space: Space, route: Record, kind: Record) -> float:
    """A lower bound on the time that the route's breaks take."""
    end = space.visits[route.end]
    leaves, rests = min(latest(space, route.start), end.departure - end.busy), 0.0
    for k in range(kind.first_break, kind.first_break + kind.breaks):
        rest = space.breaks[k]
        rests += rest.duration if end.departure > rest.excused_until and leaves <= rest.excused_from else 0.0
    spells = np.ceil((kind.driven_since_break + route.driving) / kind.break_after)
    return float(max(rests, (spells - 1) * kind.break_duration))
