"""The checks that a row of a fleet and a single vehicle share."""

import math
from numbers import Real
from typing import Any

from permqio.errors import InputError
from permqio.routing.model.stops import checked_flag, checked_windows, label_set, out_of_range
from permqio.times import DAY
from permqio.wording import clock_text

SHARED_FIGURES = {
    "max_hours": (0, math.inf),
    "range_km": (0, math.inf),
    "battery_kwh": (0, math.inf),
    "reloads": (0, math.inf),
    "fixed_cost": (0, 10**15),
    "cost_per_km": (0, 10**15),
    "cost_per_hour": (0, 10**15),
    "break_min": (0, 1_440),
    "break_after_h": (0.1, math.inf),
    "driving_break_min": (0, 1_440),
    "max_stops": (0, math.inf),
    "max_driving_hours": (0, math.inf),
    "overtime_min": (0, 1_440),
    "cost_per_overtime_hour": (0, 10**15),
    "speed_kmh": (1, 300),
    "loading_min": (0, 1_440),
}
"""Those that a `FleetRow` hands to its vehicles as they are, with the least and the most that each can be."""

_WHOLE = ("count", "reloads", "max_stops")
_LATEST_START = 366 * DAY


def put(vehicle: Any, **fields: Any) -> None:
    for name, value in fields.items():
        object.__setattr__(vehicle, name, value)


def check_figure(vehicle: Any, name: str, least: float, most: float) -> None:
    value = getattr(vehicle, name)
    if not isinstance(value, Real) or not least <= float(value) <= most:
        raise out_of_range(f"Vehicle {vehicle.id!r}", name, value, least, most)
    is_any_number = name != "count" and math.isinf(value)
    if name in _WHOLE and not (is_any_number or float(value).is_integer()):
        raise InputError(f"Vehicle {vehicle.id!r}: {name} must be a whole number, not {value!r}.")


def check_shift(vehicle: Any, start: str, end: str) -> None:
    starts, ends = getattr(vehicle, start), getattr(vehicle, end)
    if starts is not None:
        check_figure(vehicle, start, 0, _LATEST_START)
    if ends is not None:
        check_figure(vehicle, end, 0, math.inf)
        if ends < (starts or 0):
            raise InputError(f"The shift of {vehicle.id!r} ends before it starts.")


def tidy_labels(vehicle: Any) -> None:
    put(vehicle, id=str(vehicle.id), driver="" if vehicle.driver is None else str(vehicle.driver))
    put(vehicle, skills=label_set(vehicle, "skills"), zones=label_set(vehicle, "zones"))


def check_breaks(vehicle: Any, row: int | None = None) -> None:
    whose = f"Vehicle {vehicle.id!r}"
    put(vehicle, break_windows=checked_windows(whose, "break_windows", vehicle.break_windows))
    put(vehicle, break_always=checked_flag(whose, "break_always", vehicle.break_always))
    for opens, closes in vehicle.break_windows:
        fault = None
        if closes == math.inf:
            fault = f"the window of its break opens at {clock_text(opens)}, and must close too"
        elif closes == opens or closes - opens < 60 * (vehicle.break_min or 0):
            length = f" of {vehicle.break_min:g} min" if vehicle.break_min else ""
            fault = (
                f"its break{length} does not fit in {clock_text(opens)}-{clock_text(closes)}, which must hold it all"
            )
        if fault:
            raise InputError(f"{whose}: {fault}.", code="bad_window", row=row)
