"""The best way to time a route that has breaks or runs late, by labelling.

A timing that leaves at t is done at max(time, t + busy), and may leave as late as `last_leave`. `space.timings` holds
those at one visit, those at the next, and a stack of those that are on their way there.
"""

import numpy as np

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.breaks import may_rest
from permqio.problems.fleets.kernel.constraints.time_windows import latest
from permqio.problems.fleets.kernel.state.records import LENIENCE, MOST_TIMINGS, NOBODY

STACK = 2 * MOST_TIMINGS


@shared
def time_exactly(space: Space, route: Record) -> int:
    """Set what breaks add to the route's duration, and its toll. Gives the visit that no timing reaches, if any."""
    kind, timings, clock = space.kinds[route.kind], space.timings, space.clock
    is_tiring = kind.driven_since_break + route.driving > kind.break_after
    clock.most_driving, clock.now, clock.then = kind.break_after if is_tiring else np.inf, 0, MOST_TIMINGS
    count, index, before = _begin(space, route, kind), signed(route.start), NOBODY
    while index != NOBODY:
        clock.count = 0
        for k in range(clock.now, clock.now + count):
            timings[STACK] = timings[k]
            timings[STACK].free, timings[STACK].first, timings[STACK].last = timings[k].time, 0.0, 0.0
            clock.top = STACK + 1
            while clock.top > STACK:
                clock.top -= 1
                _drive_stretch(space, kind, before, index)
        if not clock.count:
            return index
        count, clock.now, clock.then = clock.count, clock.then, clock.now
        before, index = index, signed(space.visits[index].next)
    return _choose(space, route, kind, count)


@inlined
def _begin(space: Space, route: Record, kind: Record) -> int:
    """As soon as it can, and then without the breaks that the day would begin too late for anyway."""
    index, leaves, unhurried = signed(route.start), np.inf, -np.inf
    while index != NOBODY:
        visit, stop, terms = space.visits[index], space.stops[index], space.terms[index]
        start, busy, closes = visit.departure - visit.service, visit.busy - visit.service, terms.punctual
        for gap in range(stop.first_gap, stop.last_gap):
            closes = min(closes, space.window_gaps[gap].begins) if start <= space.window_gaps[gap].begins else closes
        opens = space.window_gaps[stop.last_gap - 1].ends if stop.last_gap > stop.first_gap else visit.opens
        leaves, unhurried = min(leaves, max(closes, start) - busy), max(unhurried, opens - busy)
        index = signed(visit.next)
    space.clock.unhurried, end = unhurried, space.visits[route.end]
    leaves = min(leaves, end.departure - end.busy)

    first, second = space.timings[0], space.timings[1]
    first.time, first.last_leave = space.visits[route.start].opens, latest(space, route.start)
    first.taken, first.busy, first.toll, first.driven = 0, 0.0, 0.0, kind.driven_since_break
    space.timings[1] = first
    for k in range(kind.breaks):
        excused_from = space.breaks[kind.first_break + k].excused_from
        if first.time > excused_from:
            first.taken = second.taken = k + 1
        elif leaves > excused_from * LENIENCE**4:
            second.taken, second.time = k + 1, excused_from
    return 1 + int(second.taken > first.taken)


@inlined
def _drive_stretch(space: Space, kind: Record, before: int, index: int) -> None:
    """Drive the timing on top of the stack as far as its driver may go, and stack up what can follow."""
    clock, timing = space.clock, space.timings[3 * MOST_TIMINGS]
    space.timings[3 * MOST_TIMINGS] = space.timings[clock.top]
    ahead = space.visits[before].drive - timing.last
    arrives = timing.driven + ahead <= clock.most_driving
    drive = ahead if arrives else max(clock.most_driving / LENIENCE - timing.driven, 0.0)
    timing.time, timing.busy, timing.last = timing.time + drive, timing.busy + drive, timing.last + drive
    timing.driven = timing.driven + drive if clock.most_driving < np.inf else 0.0
    if arrives:
        _serve(space, kind, timing, index)
    if before == NOBODY:
        return
    if timing.driven:
        _take_driving_break(space, kind, timing)
    if timing.taken < kind.breaks and may_rest(space, space.breaks[kind.first_break + timing.taken], before):
        _take_break(space, kind, timing)


@inlined
def _take_driving_break(space: Space, kind: Record, timing: Record) -> None:
    """At the end of the stretch, or as much sooner as lets the next of the vehicle's breaks follow it in time."""
    _refresh(_push(space, timing, timing.time, kind.break_duration))
    if timing.taken < kind.breaks:
        rest = space.breaks[kind.first_break + timing.taken]
        for k in range(rest.first_window, rest.last_window):
            begin = space.window_gaps[k].ends / LENIENCE - kind.break_duration
            undone = timing.time - begin
            if timing.free <= begin * LENIENCE and begin < timing.time and undone < timing.driven:
                rested = _push(space, timing, begin, kind.break_duration)
                rested.busy, rested.last = rested.busy - undone, timing.last - undone
                _refresh(rested)


@inlined
def _take_break(space: Space, kind: Record, timing: Record) -> None:
    """In each of its windows, anywhere along the stretch. If it also ends a spell of driving, then last thing too."""
    rest, stretch = space.breaks[kind.first_break + timing.taken], timing.last - timing.first
    refreshes = space.clock.most_driving < np.inf and rest.duration >= kind.break_duration
    for k in range(rest.first_window, rest.last_window):
        opens, last_start = space.window_gaps[k].begins, space.window_gaps[k].ends
        for is_last_thing in range(1 + int(refreshes) if timing.free <= last_start else 0):
            undone = min(max(timing.time - last_start, 0.0), stretch) if is_last_thing else 0.0
            begin = max(timing.free, opens)
            rested = _push(space, timing, max(timing.time - undone, begin), rest.duration)
            rested.taken, rested.busy, rested.last = timing.taken + 1, rested.busy - undone, timing.last - undone
            rested.last_leave = min(
                timing.last_leave, last_start - timing.busy + (undone if is_last_thing else stretch)
            )
            rested.free, rested.driven = begin + rest.duration, stretch if refreshes else timing.driven
            if is_last_thing:
                _refresh(rested)


@inlined
def _push(space: Space, timing: Record, begin: float, duration: float) -> Record:
    """A copy of the timing after a break. A full stack loses its top."""
    slot = min(space.clock.top, 3 * MOST_TIMINGS - 1)
    space.timings[slot], space.clock.top = timing, slot + 1
    rested = space.timings[slot]
    rested.time, rested.busy = begin + duration, timing.busy + duration
    return rested


@inlined
def _refresh(timing: Record) -> None:
    """A new stretch begins here, with a rested driver."""
    timing.driven, timing.free, timing.first = 0.0, timing.time, timing.last


@inlined
def _serve(space: Space, kind: Record, timing: Record, index: int) -> None:
    """In the first window that is still open. A later one can make a shorter day."""
    visit, stop, terms = space.visits[index], space.stops[index], space.terms[index]
    opens = visit.opens
    for gap in range(stop.first_gap, stop.last_gap + 1):
        start, closes = max(timing.time, opens), space.window_gaps[gap].begins if gap < stop.last_gap else visit.closes
        if start <= closes:
            toll = timing.toll + space.params.promise_cost * max(start - terms.promise, 0.0)
            toll += terms.late_fee + terms.late_rate * (start - terms.due) if start > terms.due * LENIENCE else 0.0
            last_leave = min(timing.last_leave, max(min(closes, terms.punctual), start) - timing.busy)
            _keep(space, kind, timing, start + visit.service, timing.busy + visit.service, last_leave, toll)
            if not space.params.has_duration_cost:
                return
        opens = space.window_gaps[gap].ends if gap < stop.last_gap else opens


@inlined
def _keep(space: Space, kind: Record, timing: Record, time: float, busy: float, last_leave: float, toll: float) -> None:
    """Unless it owes a break that it cannot take, or another is as good in every way. It ousts those that it beats."""
    clock, taken, driven = space.clock, timing.taken, timing.driven
    if taken < kind.breaks:
        rest = space.breaks[kind.first_break + taken]
        if time > max(rest.last_start, rest.excused_until):
            return
    if not space.params.has_duration_cost:
        busy, last_leave = 0.0, np.inf
    elif taken == kind.breaks and last_leave >= max(time - busy, clock.unhurried):
        last_leave = np.inf  # It can leave late enough never to wait, and more is of no use.
    k, stop = clock.then, clock.then + clock.count
    while k < stop:
        other = space.timings[k]
        if other.taken == taken:
            is_sooner = (other.time <= time) & (other.busy <= busy * LENIENCE) & (other.last_leave >= last_leave)
            if is_sooner & (other.driven <= driven) & (other.toll <= toll):
                clock.count = stop - clock.then
                return
            is_later = (time <= other.time) & (busy <= other.busy * LENIENCE) & (last_leave >= other.last_leave)
            if is_later & (driven <= other.driven) & (toll <= other.toll):
                stop -= 1
                space.timings[k] = space.timings[stop]
                continue
        k += 1
    stop = min(stop, clock.then + MOST_TIMINGS - 1)
    kept, clock.count = space.timings[stop], stop + 1 - clock.then
    kept.taken, kept.time, kept.busy = taken, time, busy
    kept.last_leave, kept.driven, kept.toll = last_leave, driven, toll


@inlined
def _choose(space: Space, route: Record, kind: Record, count: int) -> int:
    """The cheapest of those that owe no break and are not too long, and of equals the shortest."""
    least, shortest = np.inf, np.inf
    for k in range(space.clock.now, space.clock.now + count):
        timing = space.timings[k]
        owes = timing.taken < kind.breaks and timing.time > space.breaks[kind.first_break + timing.taken].excused_until
        duration = max(timing.busy, timing.time - timing.last_leave)
        toll, overtime = timing.toll, max(timing.time - space.terms[route.end].due, duration - kind.usual_duration)
        toll += kind.overtime_fee + kind.overtime_rate * overtime if overtime > timing.time * (LENIENCE - 1) else 0.0
        cost = toll + kind.time_cost * duration
        if not owes and duration <= kind.max_duration and (cost < least or (cost == least and duration < shortest)):
            least, shortest, route.toll = cost, duration, toll
    route.delay = shortest - route.duration if least < np.inf and space.params.has_duration_cost else 0.0
    return NOBODY if least < np.inf else signed(route.end)
