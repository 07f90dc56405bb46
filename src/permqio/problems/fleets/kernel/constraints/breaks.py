"""Whether a route can be punctual and still take its breaks, in O(breaks) for an insertion.

A break fits on a leg if it can begin in time and the deadline is still met. To all later visits it is then as if the
vehicle had left later, and to all earlier ones as if it had to leave sooner. A route keeps the best of each for each
number of breaks taken, as a `LAYER`. That is exact for one break, and a bound for more. Breaks from driving are left to
`timings`.
"""

import numpy as np

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined
from permqio.problems.fleets.kernel.constraints.punctuality import deadline, last_punctual
from permqio.problems.fleets.kernel.constraints.time_windows import earliest
from permqio.problems.fleets.kernel.state.records import LENIENCE, NOBODY


@inlined
def may_rest(space: Space, rest: Record, after: int) -> bool:
    """Whether the load is light enough on the leg that leaves this visit."""
    amounts = space.params.amounts if rest.max_loads >= 0 else 0
    for amount in range(amounts):
        if space.cargo[after * amounts + amount].aboard > space.capacities[rest.max_loads + amount]:
            return False
    return True


@inlined
def track_breaks(space: Space, route: Record, kind: Record) -> tuple[int, float]:
    """Gives a visit at which the route cannot be punctual, and a lower bound on its duration."""
    row, end = space.visits[route.start].route * space.params.layers, space.visits[route.end]
    last_leave = last_punctual(space, route.start)
    for k in range(row, row + kind.breaks + 1):
        layer = space.layers[k]
        layer.leaves, layer.taken_from, layer.last_leave, layer.owed_until = -np.inf, 0.0, np.inf, np.inf
    missed = NOBODY if last_leave > -np.inf else signed(route.end)
    duration = max(end.busy, end.departure - last_leave)
    for turn in range(2 * kind.breaks - 1):  # Each is bounded by those before it, and then by those after it.
        k = min(turn, 2 * kind.breaks - 2 - turn)
        at, shortest = _fit(space, route, space.breaks[kind.first_break + k], row + k, last_leave)
        duration, missed = max(duration, shortest), missed or (NOBODY if shortest < np.inf else at)
    return missed, duration


@inlined
def _fit(space: Space, route: Record, rest: Record, row: int, last_leave: float) -> tuple[int, float]:
    """Try a break on each leg. Gives the visit by which it is too late, and the shortest day with it or without."""
    owed, taken, end = space.layers[row], space.layers[row + 1], space.visits[route.end]
    earlier, later, opens, last_start, length = (
        owed.leaves,
        taken.last_leave,
        rest.opens,
        rest.last_start,
        rest.duration,
    )
    leaves = taken_from = shortest = np.inf
    owed_leave = owed_until = -np.inf
    unrested = max(end.busy, end.departure - last_leave)
    if last_leave > rest.excused_from:
        leaves, taken_from = rest.excused_from, 0.0
        begins = min(last_leave, end.departure - end.busy)
        shortest = unrested if begins > rest.excused_from * LENIENCE**4 else np.inf
    if end.departure <= rest.excused_until:
        owed_leave, owed_until, shortest = rest.excused_until - end.busy, np.inf, unrested

    index = signed(route.start)
    while index != route.end:
        visit = space.visits[index]
        free, busy = max(visit.departure, earlier + visit.busy), visit.busy + visit.drive
        if free > last_start:
            break
        arrival, latest = max(free + visit.drive, opens) + length, min(deadline(space, index), later + busy)
        if arrival <= latest and may_rest(space, rest, index):
            first, last = arrival - busy, min(last_start - visit.busy, latest - length - busy)
            leaves, taken_from = min(leaves, first), min(taken_from, busy)
            owed_leave, owed_until = max(owed_leave, last), max(owed_until, visit.busy)
            duration = max(end.departure, first + end.busy) - min(last_leave, last)
            shortest = min(shortest, max(duration, end.busy + length))
        index = signed(visit.next)
    taken.leaves, taken.taken_from, owed.last_leave, owed.owed_until = leaves, taken_from, owed_leave, owed_until
    return index, shortest


@inlined
def least_rest(space: Space, route: Record, kind: Record) -> float:
    """A lower bound on the time that the route's breaks take."""
    end = space.visits[route.end]
    begins, rests = min(last_punctual(space, route.start), end.departure - end.busy), 0.0
    for k in range(kind.first_break, kind.first_break + kind.breaks):
        rest = space.breaks[k]
        is_owed = end.departure > rest.excused_until and -np.inf < begins <= rest.excused_from
        rests += rest.duration if is_owed else 0.0
    if kind.break_duration:
        rests = max(
            rests, (np.ceil((kind.driven_since_break + route.driving) / kind.break_after) - 1) * kind.break_duration
        )
    return float(rests)


# A forecast follows the route as it would be. `space.times` has its clock for each number of breaks taken.


@inlined
def set_out(space: Space, kind: Record, index: int) -> None:
    visit = space.visits[index]
    for k in range(kind.breaks + 1):
        layer = space.layers[visit.route * space.params.layers + k]
        space.times[k] = max(visit.departure, layer.leaves + visit.busy) if visit.busy >= layer.taken_from else np.inf


@inlined
def drive_on(space: Space, kind: Record, drive: float, after: int) -> None:
    """The load is that on leaving `after`."""
    free = space.times[0]  # When the next break could begin.
    arrival = space.times[0] = free + drive
    for k in range(1, kind.breaks + 1):
        rest, left = space.breaks[kind.first_break + k - 1], space.times[k]
        begin = max(free, rest.opens) if free <= rest.last_start and may_rest(space, rest, after) else np.inf
        arrival, free = min(left + drive, max(arrival, begin) + rest.duration), min(left, begin + rest.duration)
        space.times[k] = arrival


@inlined
def serve(space: Space, kind: Record, index: int, stay: float) -> None:
    for k in range(kind.breaks + 1):
        start = earliest(space, index, space.times[k])
        space.times[k] = start + stay if start <= space.terms[index].punctual else np.inf


@inlined
def is_punctual(space: Space, kind: Record, after: int, saved: float) -> bool:
    """Whether the route can go on from the visit that now follows `after`, whose stay would be shorter by `saved`."""
    before, fits = space.visits[after], False
    visit, punctual = space.visits[before.next], space.terms[before.next].punctual
    for k in range(kind.breaks + 1):
        layer = space.layers[before.route * space.params.layers + k]
        latest = min(deadline(space, after), layer.last_leave + before.busy + before.drive) + saved
        fits |= (space.times[k] <= min(latest, punctual)) & (space.times[k] < np.inf) & (visit.busy <= layer.owed_until)
    return fits
