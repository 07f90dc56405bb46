"""The vehicles of a day as a list gives them, where like ones share a row."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

from permqio.errors import InputError
from permqio.routing.model.stops import RANGES
from permqio.routing.model.vehicle_checks import (
    SHARED_FIGURES,
    check_breaks,
    check_figure,
    check_shift,
    put,
    tidy_labels,
)
from permqio.routing.model.vehicles import Place
from permqio.tables.cells.clock import time_of_day
from permqio.times import DAY, Windows

_FIGURES = {
    **SHARED_FIGURES,
    **dict.fromkeys(("count", "payload_kg", "volume_m3", "pieces"), (0, math.inf)),
    "height_m": (0, 10),
}


@dataclass(frozen=True, kw_only=True)
class FleetRow:
    """`count` like vehicles, as one row of a fleet's sheet has them. What is not given is None.

    Attributes:
        id: The vehicle's name. Several are numbered after it.
        base: The energy model: a built-in vehicle's name, or the path of a TOML file.
        payload_kg, volume_m3, pieces: What it can hold.
        shift_start, shift_end: Seconds from midnight, past 86,400 for a night shift, or a time such as "07:30".
        max_hours: From leaving to the end of its day.
        range_km, battery_kwh: What it has for the whole day.
        start, end: A stop's id, or latitude and longitude. The end may be "open", for wherever its last stop is.
        skills: What it offers to the stops that need it. One text is one skill.
        reloads: How often it may go back to its start for more. `inf` is any number of times.
        fixed_cost, cost_per_km, cost_per_hour: What it costs if it is used.
        height_m: For low bridges on a map, if it is not that of its base.
        driver: For the sheet. A stop may ask for its vehicle by this name too.
        break_min, break_windows: A break of this length lies wholly within each window, such as ("11:30", "13:30").
            With no length it fills the window. With no window or `break_after_h`, it is 3 to 6 hours into the shift.
        break_always: Whether those are taken even on a day that is over before the window closes.
        break_after_h, driving_break_min: The most driving between breaks, and the length of the break that ends it.
            That is by default `break_min`, or else 45.
        max_stops, max_driving_hours: For the whole day. A pair is two stops.
        overtime_min: How far the day may run past `shift_end` or `max_hours`.
        cost_per_overtime_hour: What such an hour costs, in place of `cost_per_hour`.
        speed_kmh: Its average speed, if it is not that of its base.
        loading_min: At its start, before it leaves.
        zones: Those that it serves. With none it serves all.
        row: Its number in the list that it came from.
    """

    id: str
    count: int = 1
    base: str | None = None
    payload_kg: float | None = None
    volume_m3: float | None = None
    pieces: float | None = None
    shift_start: float | None = None
    shift_end: float | None = None
    max_hours: float | None = None
    range_km: float | None = None
    battery_kwh: float | None = None
    start: Place | None = None
    end: Place | None = None
    skills: frozenset[str] = frozenset()
    reloads: float | None = None
    fixed_cost: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    height_m: float | None = None
    driver: str = ""
    break_min: float | None = None
    break_windows: Windows = ()
    break_always: bool = False
    break_after_h: float | None = None
    driving_break_min: float | None = None
    max_stops: float | None = None
    max_driving_hours: float | None = None
    overtime_min: float | None = None
    cost_per_overtime_hour: float | None = None
    speed_kmh: float | None = None
    loading_min: float | None = None
    zones: frozenset[str] = frozenset()
    row: int | None = None

    def __post_init__(self) -> None:
        tidy_labels(self)
        for name, bounds in _FIGURES.items():
            if name == "count" or getattr(self, name) is not None:
                check_figure(self, name, *bounds)
        if not isinstance(self.base, str | os.PathLike | None):
            raise InputError(f"Vehicle {self.id!r}: base must be a name or a path, not {self.base!r}.")
        put(self, count=int(self.count), start=self._place("start"), end=self._place("end"))
        starts, ends = self._span("shift", self.shift_start, self.shift_end)
        put(self, shift_start=starts, shift_end=ends)
        check_shift(self, "shift_start", "shift_end")
        with suppress(TypeError):  # The check says what they must be.
            pairs = [self.break_windows] if _is_one_pair(self.break_windows) else self.break_windows
            put(self, break_windows=[self._span("break", *pair) for pair in pairs])
        check_breaks(self, self.row)

    def _span(self, what: str, start: Any, end: Any) -> tuple[Any, Any]:
        starts, ends = self._time(f"{what}_start", start), self._time(f"{what}_end", end)
        if not isinstance(end, Real) and starts is not None and ends is not None and ends <= starts:
            ends += DAY  # As in "22:00" to "06:00".
        return starts, ends

    def _time(self, name: str, value: Any) -> Any:
        if value is None or isinstance(value, Real):
            return value
        if (seconds := time_of_day(value)) is None:
            raise InputError(f"Vehicle {self.id!r}: {name} must be seconds, or a time such as 07:30, not {value!r}.")
        return seconds

    def _place(self, name: str) -> Place | None:
        value = getattr(self, name)
        if value is None or isinstance(value, str | int):
            return None if value is None else str(value)
        try:
            latitude, longitude = map(float, value)
        except (TypeError, ValueError):
            latitude = longitude = math.nan
        if not (abs(latitude) <= RANGES["latitude"][1] and abs(longitude) <= RANGES["longitude"][1]):
            raise InputError(
                f"Vehicle {self.id!r}: {name} must be a stop's id or (latitude, longitude), not {value!r}."
            )
        return latitude, longitude


def _is_one_pair(windows: Any) -> bool:
    return len(windows) == 2 and all(isinstance(edge, str | Real) for edge in windows)
