"""The audit's clock: when a vehicle leaves, and when it is where."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from permqio.times import Windows

ROUNDING = 1e-11
"""A sum that passes its limit by no more than this share is taken to meet it."""


def exceeds(value: float, limit: float) -> bool:
    return bool(value > limit * (1 + ROUNDING))


class Schedule(NamedTuple):
    arrivals: list[float]
    starts: list[float]
    last_departure: float  # The latest that meets the same windows, and is no later for any that it misses.
    is_late: bool

    @property
    def duration(self) -> float:
        return self.starts[-1] - self.starts[0]


def shortest_day(windows: Sequence[Windows], steps: Sequence[float], preferred_departure: float = 0.0) -> Schedule:
    """The schedule that takes least time. `steps` lead from each start of service to the next arrival.

    Leaving later saves waiting, until some window is missed. The day that takes that stop's next window may be
    shorter still, so each such day is tried. Where that is free, it leaves no sooner than `preferred_departure`.
    """
    busy = [0.0, *itertools.accumulate(steps)]

    def drive(departure: float) -> Schedule:
        arrivals, starts, last_departure, is_late, arrival = [], [], math.inf, False, departure
        for spans, step, so_far in zip(windows, [*steps, 0.0], busy, strict=True):
            opens, closes = next((span for span in spans if not exceeds(arrival, span[1])), spans[-1])
            start = max(arrival, opens)
            if exceeds(start, closes):
                is_late, closes = True, start
            last_departure = min(last_departure, closes - so_far)
            arrivals.append(arrival)
            starts.append(start)
            arrival = start + step
        return Schedule(arrivals, starts, last_departure, is_late)

    earliest = departure = windows[0][0][0]
    best = day = drive(departure)
    while True:
        end = day.starts[-1]
        without_waiting = end - busy[-1]
        leaves = max(min(day.last_departure, without_waiting), earliest)
        later = day if leaves == departure else drive(leaves)
        if later.duration < best.duration - ROUNDING * end:
            best = later
        if day.is_late or without_waiting <= day.last_departure or not end:
            break
        departure = max(departure, day.last_departure) + 4 * ROUNDING * end
        if (day := drive(departure)).is_late:
            break
    preferred = min(preferred_departure, best.last_departure)
    return drive(preferred) if preferred > best.starts[0] else best
