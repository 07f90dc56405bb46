"""From the rows of a fleet to single vehicles."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from permqio.diagnostics import Diagnostics, setting
from permqio.errors import InputError
from permqio.routing.io.assembly.overnight import afternoon_window, overnight_windows
from permqio.routing.io.sheets.lists import FleetTable
from permqio.routing.io.sheets.vehicle_files import read_vehicle, vehicle_path
from permqio.routing.model.energy import VEHICLES, Vehicle
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicle_checks import SHARED_FIGURES
from permqio.routing.model.vehicles import USUAL_START
from permqio.tables.labels import folded
from permqio.times import HOUR, Window
from permqio.wording import clock

_USUAL_BREAK_HOURS = (3, 6)  # Into the shift: 11:00 to 14:00 for one that starts at 08:00.


def like_vehicles(count: int, prefix: str, stops: Iterable[Stop]) -> list[FleetRow]:
    """The rows for a number of vehicles. Those that the stops name keep those names."""
    named = [name for stop in stops for name in (stop.vehicle, stop.planned_vehicle) if name]
    names: dict[str, str] = {}
    for name in (*named, *(f"{prefix} {number}" for number in range(1, count + 1))):
        names.setdefault(folded(name), name)
    return [FleetRow(id=name) for name in list(names.values())[:count]]


def base_file(row: FleetRow, fleet: FleetTable) -> Path | None:
    """The row's TOML file, which is looked for beside the fleet's own file first."""
    path = None if row.base is None else vehicle_path(row.base)
    if path is not None and fleet.path is not None and (fleet.path.parent / path).exists():
        return fleet.path.parent / path
    return path


def model_of(row: FleetRow, fleet: FleetTable, default: Vehicle) -> Vehicle:
    """The row's base, or else the preset whose payload is nearest by ratio: 400 kg is a small van, and no bike."""
    if row.base is not None:
        try:
            return read_vehicle(base_file(row, fleet) or row.base)
        except InputError as error:
            raise InputError(f"The base of the vehicle {row.id!r}: {error}", code=error.code, row=row.row) from error
    if not (payload := row.payload_kg) or math.isinf(payload):
        return default
    presets = [preset for preset in VEHICLES.values() if row.battery_kwh is None or preset.fuel == "electric"]
    return min(presets, key=lambda preset: abs(math.log(preset.payload_kg / payload)))


def vehicle_fields(
    row: FleetRow, model: Vehicle, start_s: float | None, diagnostics: Diagnostics
) -> Iterator[dict[str, Any]]:
    """For each of the row's vehicles, all that a `FleetVehicle` takes but its places."""
    figures = {name: value for name in SHARED_FIGURES if (value := getattr(row, name)) is not None}
    if model.fuel != "electric" and figures.pop("battery_kwh", None):
        message = f"{row.id!r} is a {model.name}, which has no battery, so its battery_kwh is set aside."
        diagnostics.warn("no_battery", message, row=row.row)
    shift_start = start_s if row.shift_start is None else row.shift_start
    shift_end = math.inf if row.shift_end is None else row.shift_end
    if shift_start is not None and shift_end < shift_start:
        raise InputError(
            f"The shift of {row.id!r} ends before it starts. Give its shift_start, or an earlier {setting('start')}.",
            row=row.row,
        )
    figures |= _breaks(row, shift_start, shift_end, diagnostics)
    _warn_of_overtime(row, diagnostics)
    if row.height_m:
        model = dataclasses.replace(model, height_m=row.height_m)
    payload = model.payload_kg if row.payload_kg is None else row.payload_kg
    for number in range(1, row.count + 1):
        yield {
            "id": row.id if row.count == 1 else f"{row.id} {number}",
            "kind": row.id,
            "model": model,
            "is_model_guessed": row.base is None and bool(row.payload_kg),
            "capacity": Load(payload, *(math.inf if most is None else most for most in (row.volume_m3, row.pieces))),
            "shift_start_s": shift_start,
            "shift_end_s": shift_end,
            "skills": row.skills,
            "driver": row.driver,
            "zones": row.zones,
            **figures,
        }


def _breaks(row: FleetRow, shift_start: float | None, shift_end: float, diagnostics: Diagnostics) -> dict[str, Any]:
    starts = USUAL_START if shift_start is None else shift_start
    windows = () if row.break_min == 0 else overnight_windows(row.break_windows, [(starts, shift_end)])
    windows = tuple(_in_the_shift(row, window, (starts, shift_end), diagnostics) for window in windows)
    if row.break_min and not windows and row.break_after_h in (None, math.inf):
        opens, closes = (starts + hours * HOUR for hours in _USUAL_BREAK_HOURS)
        windows = ((opens, closes := max(closes, opens + 60 * row.break_min)),)
        message = (
            f"Nothing says when the fleet's break of {row.break_min:g} min is taken, so that is within "
            f"{clock(opens)}-{clock(closes)}. To choose, give the fleet a column break_window or break_after_h."
        )
        diagnostics.warn("guessed_break", message, column="break_min")
    if row.driving_break_min and row.break_after_h is None:
        message = f"{row.id!r} takes no break from driving: its driving_break_min needs a break_after_h."
        diagnostics.warn("idle_rule", message, row=row.row)
    return {"break_windows": windows, "break_always": row.break_always}


def _in_the_shift(row: FleetRow, window: Window, shift: Window, diagnostics: Diagnostics) -> Window:
    opens, closes = meant = afternoon_window(window, [shift])
    hours = f"{clock(opens)}-{clock(closes)}"
    if meant != window:
        message = (
            f"The break of {row.id!r} is taken to be within {hours}. Write the afternoon's hours as 13:00 or 1 pm."
        )
        diagnostics.warn("guessed_break", message, row=row.row)
    elif closes <= shift[0] or opens >= shift[1] + 60 * (row.overtime_min or 0):
        diagnostics.warn("idle_rule", f"The break of {row.id!r}, within {hours}, lies outside its shift.", row=row.row)
    return meant


def _warn_of_overtime(row: FleetRow, diagnostics: Diagnostics) -> None:
    if (rate := row.cost_per_overtime_hour) is None:
        return
    if row.overtime_min is None:
        message = f"{row.id!r} has a price for overtime, and works none: overtime_min must say how much it may."
        diagnostics.warn("idle_rule", message, row=row.row)
    elif rate < (row.cost_per_hour or 0):
        message = (
            f"An hour of overtime costs {row.id!r} {rate:g}, which is less than its usual {row.cost_per_hour:g}. "
            "cost_per_overtime_hour is the whole price of that hour, and no factor or supplement."
        )
        diagnostics.warn("guessed_unit", message, row=row.row)
