"""The audit's clock: when a vehicle leaves, when it is where, and when its driver rests."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from permqio.problems.fleets.timings import ROUNDING, Call, Labelling, Rest, Slot, Timing, exceeds, toll_for
from permqio.problems.fleets.vehicle_types import VehicleType


class Pause(NamedTuple):
    """A break that is taken.

    Attributes:
        leg: It is on the way from this index of the journey's `nodes` to the next, or after the last stop of an open
            route.
        number: Which of the vehicle's `breaks`. None for one that only ends a spell of driving.
        driven: The time that has been driven on that leg by then.
        arrival, start, end: It starts after any wait for its window.
    """

    leg: int
    number: int | None
    driven: float
    arrival: float
    start: float
    end: float


class Schedule(NamedTuple):
    """The lists have an entry for each call. An arrival comes after the pauses on the way."""

    arrivals: list[float]
    starts: list[float]
    slots: list[Slot]
    pauses: list[Pause]
    slacks: list[float]

    @property
    def duration(self) -> float:
        return self.starts[-1] - self.starts[0]


def overtime(kind: VehicleType, end: float, duration: float) -> float:
    """Past the shift or past the longest day, whichever is more."""
    limits = (kind.shift[1], end - duration + kind.max_duration)
    return max((end - limit for limit in limits if exceeds(end, limit)), default=0.0)


def shortest_day(calls: Sequence[Call], kind: VehicleType, preferred: float = 0.0, margin: float = 0.0) -> Schedule:
    """The schedule that takes least time, of those that are late by least. The last call is the end of the day.

    Where that is free, it leaves no sooner than `preferred`. It then leaves earlier again, as far as it may, to have
    `margin` in hand at each window.
    """
    earliest = calls[0].windows[0][0]
    best = _best_timing(calls, kind, earliest, preferred)
    if kind.breaks and preferred > earliest and not best.toll.excess:  # No day starts at dawn only to miss its lunch.
        later = _best_timing(calls, kind, preferred, preferred)
        best = later if _rank(later, kind)[:2] <= _rank(best, kind)[:2] and later.toll <= best.toll else best
    events = best.events()
    departure = max(min(best.last_leave, max(best.time - best.busy, preferred)), events[0].opens)
    day = _drive(calls, events, departure)
    if margin and (sooner := _shortfall(calls, events, day, margin)):
        longest = max(day.duration, kind.max_duration)
        day = _drive(calls, events, min(max(departure - sooner, events[0].opens, best.time - longest), departure))
    return day


def _best_timing(calls: Sequence[Call], kind: VehicleType, earliest: float, preferred: float) -> Timing:
    timings = Labelling(calls, kind, preferred, lenient=False).timings(earliest) if kind.breaks else []
    ranked = [
        (_rank(each, kind), each)
        for each in timings or Labelling(calls, kind, preferred, lenient=True).timings(earliest)
    ]
    for k in range(len(ranked[0][0]) if len(ranked) > 1 else 0):
        least = min(rank[k] for rank, _ in ranked)
        ranked = [(rank, timing) for rank, timing in ranked if not exceeds(rank[k], least)]
    return ranked[0][1]


def _rank(timing: Timing, kind: VehicleType) -> tuple[float, ...]:
    """Of equally short days, the one that ends first, and then the one with the fewest breaks."""
    duration = max(timing.busy, timing.time - timing.last_leave)
    too_long = duration - kind.max_duration - kind.overtime
    toll = timing.toll.plus(*toll_for(overtime(kind, timing.time, duration), kind.overtime, kind.overtime_cost))
    toll = toll.plus(too_long if too_long > ROUNDING * timing.time else 0.0, price=kind.time_cost * duration)
    return *toll, duration, timing.time, timing.busy


def _drive(calls: Sequence[Call], events: Sequence[Slot | Rest], departure: float) -> Schedule:
    day = Schedule([], [], [], [], [])
    room: list[
        tuple[float, float, bool]
    ] = []  # For each event: its wait, how much later it may be, and if it is a call.
    time, behind = departure, 0.0
    for k, event in enumerate(events):
        call = calls[len(day.starts)]
        reached = call.drive if isinstance(event, Slot) else _where_to_rest(events[k:], time, behind)
        arrival = time + (reached - behind)
        start = max(arrival, event.opens)
        if isinstance(event, Slot):
            day.arrivals.append(arrival)
            day.starts.append(start)
            day.slots.append(event)
            room.append((start - arrival, min(event.closes, call.due) - start, True))
            time, behind = start + call.stay, 0.0
        else:
            day.pauses.append(Pause(len(day.starts) - 1, event.number, reached, arrival, start, start + event.duration))
            room.append((start - arrival, event.closes - start + reached - max(behind, event.first), False))
            time, behind = start + event.duration, reached

    slack = math.inf
    for wait, own, is_call in reversed(room):
        slack = max(min(slack, own), 0.0)
        day.slacks.extend([slack] * is_call)
        slack += wait
    day.slacks.reverse()
    return day


def _where_to_rest(events: Sequence[Slot | Rest], time: float, behind: float) -> float:
    """How far along its leg the first of these is taken: at a stop if that loses no time, or else when it opens."""
    rests = events[: next(k for k, event in enumerate(events) if isinstance(event, Slot))]
    rest, farthest = rests[0], min(each.last for each in rests if isinstance(each, Rest))
    assert isinstance(rest, Rest)
    nearest = max(behind, rest.first)
    time += nearest - behind
    if time < rest.opens and len(rests) == 1 and time + farthest - nearest <= rest.closes:
        return farthest
    return max(min(nearest + rest.opens - time, farthest), nearest)


def _shortfall(calls: Sequence[Call], events: Sequence[Slot | Rest], day: Schedule, margin: float) -> float:
    """How much sooner it must leave for each call to have the margin, or as much of it as leaving sooner can give."""
    first_starts = _drive(calls, events, events[0].opens).starts
    wanted = (min(slot.closes, call.due) - margin for call, slot in zip(calls, day.slots, strict=True))
    shortfalls = [start - max(*aims) for start, *aims in zip(day.starts, wanted, first_starts, strict=True)]
    return max(0.0, *shortfalls[1:])
