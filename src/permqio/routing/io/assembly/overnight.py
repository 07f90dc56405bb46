"""Which day a window is on, when the shift runs through the night, and in which half of the day."""

import math
from collections.abc import Sequence

from permqio.routing.model.vehicles import LONG_SHIFT
from permqio.times import DAY, HOUR, Window, Windows

_NOON, _SMALL_HOURS = 12 * HOUR, 5 * HOUR


def overnight_windows(windows: Windows, shifts: Sequence[Window]) -> Windows:
    """A window that is over before anyone starts means the next morning, if somebody works until then."""
    if not windows:
        return windows
    first_start = min(starts for starts, _ in shifts)
    ends = _ends(shifts)
    if max(ends) <= DAY:
        return windows

    def moved(opens: float, closes: float) -> Window:
        if math.isinf(closes):
            return (opens + DAY if opens < first_start and opens + DAY < min(ends) else opens), closes
        if closes >= first_start:
            return opens, closes
        if opens:
            return (opens + DAY, closes + DAY) if opens + DAY < max(ends) else (opens, closes)
        # A deadline alone stays open from the start. It must be near the shift, or it may just have been missed.
        return (0.0, closes + DAY) if closes + DAY - LONG_SHIFT / 2 < max(ends) else (opens, closes)

    return tuple(moved(*window) for window in windows)


def overnight_time(time: float, shifts: Sequence[Window]) -> float:
    """A time of day is in the next morning if nobody has started by then, and somebody works until about then."""
    ((_, moved),) = overnight_windows(((0.0, time),), shifts)
    return moved


def overnight_closures(closed: Windows, shifts: Sequence[Window]) -> Windows:
    """A place that is closed in the small hours is so in the next ones too."""
    if not closed or max(_ends(shifts)) <= DAY:
        return closed
    return (*closed, *((opens + DAY, closes + DAY) for opens, closes in closed if opens < DAY))


def afternoon_window(window: Window, shifts: Sequence[Window]) -> Window:
    """By day, 1:00-2:00 and 11:30-1:30 are on the 12-hour clock, if nobody works at the hour as it stands."""
    (opens, closes), first_start, last_end = window, min(starts for starts, _ in shifts), max(_ends(shifts))
    if last_end > DAY:
        return window
    if opens < min(last_end, closes - _NOON) and DAY < closes <= DAY + _SMALL_HOURS:
        return opens, closes - _NOON
    is_too_early = opens >= HOUR and closes <= min(first_start, _SMALL_HOURS)
    return (opens + _NOON, closes + _NOON) if is_too_early and opens + _NOON < last_end else window


def _ends(shifts: Sequence[Window]) -> list[float]:
    return [ends if math.isfinite(ends) else starts + LONG_SHIFT for starts, ends in shifts]
