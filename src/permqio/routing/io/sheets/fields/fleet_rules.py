"""The rules of a driver's working day, as a list of vehicles has them."""

import math
import re
from collections.abc import Sequence
from typing import Any

from permqio.routing.io.sheets.fields.labels import read_answers, read_names, read_zones
from permqio.routing.io.sheets.fields.measures import Measures
from permqio.routing.io.sheets.fields.windows import read_windows
from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.clock import is_unset
from permqio.tables.cells.quantities import quantity, whole_number
from permqio.tables.cells.units import SPEEDS, CellError
from permqio.tables.containers.table import as_text
from permqio.times import DAY, HOUR, Windows

_SPEEDS_KMH = (3, 200)  # Below a walk, it is likelier a factor.
_KM_PER_HOUR = re.compile(r"(km|км)/(h|hr|u|ч)\b", re.IGNORECASE)


def read_rules(sheet: Sheet, measures: Measures) -> dict[str, Sequence[Any]]:
    """Each row's value for these fields of `FleetRow`."""

    def minutes(role: str, plausible: tuple[float, float], most_hours: float) -> list[float | None]:
        return [seconds and seconds / 60 for seconds in measures.durations(role, "min", plausible, most_hours * HOUR)]

    def hours(role: str) -> list[float | None]:
        return [seconds and seconds / HOUR for seconds in measures.durations(role, "h", (1, 24), 2 * DAY)]

    _tell_loading_from_charging(sheet)
    lengths = minutes("break_min", (15, 120), 6)
    return {
        "driver": [name or "" for name in read_names(sheet, "driver")],
        "break_min": lengths,
        "break_windows": _break_windows(sheet, lengths),
        "break_always": read_answers(sheet, "break_always"),
        "break_after_h": [limit or None for limit in hours("break_after_h")],
        "driving_break_min": minutes("driving_break_min", (15, 120), 6),
        "max_stops": sheet.read("max_stops", lambda cell: None if is_unset(as_text(cell)) else whole_number(cell)),
        "max_driving_hours": hours("max_driving_hours"),
        "overtime_min": minutes("overtime_min", (15, 240), 12),
        "speed_kmh": _speeds(sheet, measures),
        "loading_min": minutes("loading_min", (5, 120), 4),
        "zones": read_zones(sheet),
    }


def _break_windows(sheet: Sheet, lengths: Sequence[float | None]) -> list[Windows]:
    """A break with one time starts, or ends, just then."""
    (rows,) = read_windows(sheet, ("break_window", "break_start", "break_end"), may_be_a_night=False)
    result: list[Windows] = []
    for position, (windows, length, start) in enumerate(zip(rows, lengths, sheet.cells("break_start"), strict=True)):
        seconds = 60 * (length or 0)
        has_start = start not in BLANKS or "break_window" in sheet
        spans = [
            (opens, opens + seconds)
            if math.isinf(closes)
            else (opens if has_start else max(closes - seconds, 0), closes)
            for opens, closes in windows
        ]
        if length is None and any(opens == closes for opens, closes in spans):
            message = f"{sheet.table.at(sheet.rows[position])}: its break is not taken, as it has no break_min."
            sheet.warn("idle_rule", message, position=position)
        result.append(tuple((opens, closes) for opens, closes in spans if opens < closes or length))
    return result


def _speeds(sheet: Sheet, measures: Measures) -> list[float | None]:
    role = "speed_kmh"
    if role not in sheet:
        return [None] * len(sheet.rows)
    unit, decimal = measures.unit(role, SPEEDS), measures.decimal(role)
    sheet.read_as[role] = unit or "kmh"

    def parse(cell: Cell) -> float | None:
        if is_unset(as_text(cell)):
            return None
        speed = quantity(
            _KM_PER_HOUR.sub("kmh", cell) if isinstance(cell, str) else cell, SPEEDS, SPEEDS[unit or "kmh"], decimal
        )
        if not _SPEEDS_KMH[0] <= speed <= _SPEEDS_KMH[1]:
            raise CellError(f"is not from {_SPEEDS_KMH[0]} to {_SPEEDS_KMH[1]} km/h", code="out_of_range")
        return speed

    speeds = sheet.read(role, parse)
    if (
        unit is None
        and role not in sheet.chosen
        and any(speeds)
        and not any(t[-1].isalpha() for t in sheet.column(role).values)
    ):
        message = (
            f"{sheet.table.title}: {sheet.title(role)!r} names no unit, and is read as the average in km/h. "
            f"If it is in miles, say {sheet.option(role, 'mph')}."
        )
        sheet.warn("guessed_unit", message, role)
    return speeds


def _tell_loading_from_charging(sheet: Sheet) -> None:
    """Several languages have one word for both."""
    role = "loading_min"
    if role not in sheet or role in sheet.chosen or "charging" not in sheet.column(role).meanings:
        return
    if sheet.columns.keys() & {"battery_kwh", "range_km"}:
        del sheet.columns[role]
    else:
        message = (
            f"{sheet.table.title}: {sheet.title(role)!r} is read as the time to load before leaving. "
            f"If it is that of charging, say {sheet.without(role)}."
        )
        sheet.warn("guessed_column", message, role)
