"""The ways to time one route: which window each stop gets, and where the breaks go.

A timing that leaves at t is done at max(time, t + busy), and may leave as late as `last_leave`. Each is carried from
call to call, and dropped once another is as good in every way (a labelling algorithm, after Goel, 2009).
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from permqio.arrays import Floats
from permqio.problems.fleets.breaks import Break
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.times import Windows

ROUNDING = 1e-11
"""A sum that passes its limit by no more than this share is taken to meet it."""


def exceeds(value: float, limit: float) -> bool:
    return bool(value > limit * (1 + ROUNDING))


class Toll(NamedTuple):
    """What a timing is ranked by: time past hard limits, then lateness without a stated price, then that with one."""

    excess: float = 0.0
    concessions: float = 0.0
    price: float = 0.0

    def plus(self, excess: float = 0.0, concessions: float = 0.0, price: float = 0.0) -> "Toll":
        return Toll(self.excess + excess, self.concessions + concessions, self.price + price)


def toll_for(overrun: float, allowed: float, cost: float | None) -> Toll:
    """For lateness or overtime."""
    if not (overrun and allowed):
        return Toll()
    return Toll(concessions=1 + overrun / allowed) if cost is None else Toll(price=cost * overrun)


class Call(NamedTuple):
    """A visit, as the clock sees it. The drive and the load are those of the leg that leads to it."""

    windows: Windows
    stay: float
    drive: float = 0.0
    load: Floats | None = None
    due: float = math.inf
    lateness: float = 0.0
    promise: float = math.inf
    late_cost: float | None = None
    promise_cost: float = 0.0

    def toll(self, start: float) -> Toll:
        late = toll_for(start - self.due if exceeds(start, self.due) else 0.0, self.lateness, self.late_cost)
        return late.plus(price=self.promise_cost * max(start - self.promise, 0.0))

    def last_start(self, start: float, closes: float) -> float:
        """How late it could start for the same toll."""
        return max(min(closes, self.due, self.promise), start)


class Slot(NamedTuple):
    """The window that a call gets."""

    opens: float
    closes: float


class Rest(NamedTuple):
    """A break that begins within a window, after between `first` and `last` of its leg's driving."""

    number: int | None
    duration: float
    opens: float
    closes: float
    first: float
    last: float


class Timing(NamedTuple):
    """A route up to some point. `trail` is the last `Slot` or `Rest`, and the trail before it."""

    taken: int  # of the vehicle's breaks, or excused
    time: float
    busy: float
    last_leave: float
    driven: float  # since a break
    toll: Toll
    trail: Any = None

    def dominates(self, other: "Timing", unhurried: float) -> bool:
        """A vehicle that leaves after `unhurried` has nothing left to wait for, so leaving later is of no use."""
        useful = min(other.last_leave, max(self.time - self.busy, unhurried))
        is_sooner = self.time <= other.time and not exceeds(self.busy, other.busy) and self.last_leave >= useful
        return self.taken == other.taken and is_sooner and self.driven <= other.driven and self.toll <= other.toll

    def events(self) -> list[Slot | Rest]:
        events, trail = [], self.trail
        while trail:
            event, trail = trail
            events.append(event)
        return events[::-1]


class Labelling:
    """Finds a route's timings. Unless it is `lenient`, it drops those that break a rule."""

    def __init__(self, calls: Sequence[Call], kind: VehicleType, preferred: float, *, lenient: bool) -> None:
        self._calls, self._kind, self._lenient = calls, kind, lenient
        is_tiring = exceeds(kind.driven_since_break + sum(call.drive for call in calls), kind.break_after)
        self._most_driving = kind.break_after if is_tiring else math.inf
        self._preferred = preferred

    @cached_property
    def _unhurried(self) -> list[float]:
        """By the number of breaks taken."""
        busy = itertools.accumulate(before.stay + call.drive for before, call in itertools.pairwise(self._calls))
        at_stops = max(call.windows[-1][0] - so_far for call, so_far in zip(self._calls[1:], busy, strict=True))
        opens = [each.windows[-1][0] for each in self._kind.breaks]
        return [max(at_stops, self._preferred, *opens[taken:]) for taken in range(len(opens) + 1)]

    def _undominated(self, timings: list[Timing]) -> list[Timing]:
        kept = timings[:1]
        for timing in timings[1:]:
            unhurried = self._unhurried[timing.taken]
            if not any(other.dominates(timing, unhurried) for other in kept):
                kept = [*(other for other in kept if not timing.dominates(other, unhurried)), timing]
        return kept

    def timings(self, earliest: float) -> list[Timing]:
        """Those of the whole route, with each break taken or excused."""
        timings = [each for timing in self._beginnings(earliest) for each in self._served(timing, self._calls[0])]
        for call in self._calls[1:]:
            if self._kind.breaks or self._most_driving < math.inf:
                timings = self._undominated([each for timing in timings for each in self._driven(timing, call, 0.0)])
            else:
                timings = [each._replace(time=each.time + call.drive, busy=each.busy + call.drive) for each in timings]
            timings = self._undominated([each for timing in timings for each in self._served(timing, call)])
        return [each for timing in timings for each in self._ended(timing)]

    def _beginnings(self, earliest: float) -> Iterator[Timing]:
        """As soon as it can, and then without the breaks that the day would begin too late for anyway."""
        breaks, driven = self._kind.breaks, self._kind.driven_since_break
        timing = Timing(_missed_by(breaks, earliest), earliest, 0.0, math.inf, driven, Toll())
        yield timing
        if breaks and (missed := _missed_by(breaks, self._leaving_without_breaks(earliest))) > timing.taken:
            begins = max(each.last_start for each in breaks[:missed])
            yield timing._replace(taken=missed, time=begins)

    def _leaving_without_breaks(self, time: float) -> float:
        """As late as it can without ending later."""
        busy, last_leave = 0.0, math.inf
        for call in self._calls:
            time, busy = time + call.drive, busy + call.drive
            opens, closes = next((span for span in call.windows if not exceeds(time, span[1])), call.windows[-1])
            time = max(time, opens)
            last_leave = min(last_leave, call.last_start(time, closes) - busy)
            time, busy = time + call.stay, busy + call.stay
        return min(last_leave, time - busy)

    def _served(self, timing: Timing, call: Call) -> Iterator[Timing]:
        taken, time, busy, last_leave, driven, toll, trail = timing
        for opens, closes, excess in self._open_from(time, call.windows):
            start = max(time, opens)
            tolled = toll.plus(excess, *call.toll(start)[1:]) if start > min(closes, call.due, call.promise) else toll
            leave = min(last_leave, call.last_start(start, closes) - busy)
            slot = Slot(opens if trail else start, closes)
            yield Timing(taken, start + call.stay, busy + call.stay, leave, driven, tolled, (slot, trail))

    def _open_from(self, time: float, windows: Windows) -> list[tuple[float, float, float]]:
        """The windows that can still be met, or else the last and by how much it is missed."""
        spans = [(opens, closes, 0.0) for opens, closes in windows if not exceeds(max(time, opens), closes)]
        opens, closes = windows[-1]
        return spans if spans or not self._lenient else [(opens, closes, max(time, opens) - closes)]

    def _driven(self, timing: Timing, call: Call, behind: float) -> Iterator[Timing]:
        """A stretch of the leg, as far as the driver may go, and all that can follow it."""
        return self._stretch(timing, call, timing.time, behind, behind)

    def _stretch(self, timing: Timing, call: Call, free: float, first: float, last: float) -> Iterator[Timing]:
        """The stretch runs from `first` to `last` so far. A break could begin at `free`, if it came before all that."""
        ahead = call.drive - last
        arrives = not exceeds(timing.driven + ahead, self._most_driving)
        drive = ahead if arrives else max(self._most_driving - timing.driven, 0.0)
        counted = drive if self._most_driving < math.inf else 0.0
        timing = timing._replace(time=timing.time + drive, busy=timing.busy + drive, driven=timing.driven + counted)
        last = call.drive if arrives else last + drive
        if arrives:
            yield timing
        if self._most_driving < math.inf and timing.driven:
            yield from self._with_driving_break(timing, call, free, first, last)
        if timing.taken < len(self._kind.breaks):
            yield from self._with_break(timing, call, free, first, last)

    def _with_driving_break(
        self, timing: Timing, call: Call, free: float, first: float, last: float
    ) -> Iterator[Timing]:
        """At the end of the stretch, or as much sooner as lets the next of the vehicle's breaks follow it in time."""
        duration, upcoming = self._kind.break_duration, self._kind.breaks[timing.taken : timing.taken + 1]
        ends = [closes for own in upcoming for _, closes in own.start_windows if free + duration <= closes]
        for undone in sorted({0.0, *(max(timing.time + duration - closes, 0.0) for closes in ends)}):
            if undone <= last - first and undone < timing.driven:
                due = timing._replace(time=timing.time - undone, busy=timing.busy - undone, driven=0.0)
                rest = Rest(None, duration, 0.0, math.inf, last - undone, last - undone)
                yield from self._driven(_after(due, rest, due.time, due.busy), call, last - undone)

    def _with_break(self, timing: Timing, call: Call, free: float, first: float, last: float) -> Iterator[Timing]:
        own = self._kind.breaks[timing.taken]
        is_too_heavy = is_overloaded(own, call.load)
        if is_too_heavy and not self._lenient:
            return
        refreshes = self._most_driving < math.inf and own.duration >= self._kind.break_duration
        for opens, closes, excess in self._open_from(free, own.start_windows):
            begin = max(free, opens)
            rest = Rest(timing.taken, own.duration, opens, max(closes, begin), first, last)
            due = timing._replace(taken=timing.taken + 1, toll=timing.toll.plus(excess + is_too_heavy))
            anywhere = _after(due, rest, begin, timing.busy - (last - first))
            anywhere = anywhere._replace(driven=last - first) if refreshes else anywhere
            yield from self._stretch(anywhere, call, begin + own.duration, first, last)
            if refreshes:  # As late as it can be, it leaves the most driving for afterwards.
                undone = min(max(timing.time - rest.closes, 0.0), last - first)
                due = due._replace(time=due.time - undone, busy=due.busy - undone, driven=0.0)
                rest = rest._replace(first=last - undone, last=last - undone)
                yield from self._driven(_after(due, rest, begin, due.busy), call, last - undone)

    def _ended(self, timing: Timing) -> Iterator[Timing]:
        """Unless it owes a break."""
        owed = self._kind.breaks[timing.taken :]
        closes = min((each.closes for each in owed), default=math.inf)
        if not (exceeds(timing.time, closes) or any(each.always for each in owed)):
            yield timing._replace(last_leave=min(timing.last_leave, max(closes, timing.time) - timing.busy))


def is_overloaded(own: Break, load: Floats | None) -> bool:
    return own.max_load is not None and load is not None and any(map(exceeds, load, own.max_load))  # type: ignore[arg-type]


def _after(timing: Timing, rest: Rest, begin: float, busy_before: float) -> Timing:
    """The break can begin at `begin`, and has at least `busy_before` ahead of it."""
    return timing._replace(
        time=max(timing.time, begin) + rest.duration,
        busy=timing.busy + rest.duration,
        last_leave=min(timing.last_leave, rest.closes - busy_before),
        trail=(rest, timing.trail),
    )


def _missed_by(breaks: Sequence[Break], begins: float) -> int:
    """How many of the first breaks a day that begins then is excused from."""
    return next(
        (k for k, each in enumerate(breaks) if each.always or not exceeds(begins, each.last_start)), len(breaks)
    )
