"""Reading a list of vehicles."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from permqio.decoding import read_bytes
from permqio.errors import InputError
from permqio.routing.io.sheets.fields import places
from permqio.routing.io.sheets.fields.measures import MONEY, Measures, check_decimal
from permqio.routing.io.sheets.fields.needs import read_skills
from permqio.routing.io.sheets.fields.windows import read_windows
from permqio.routing.io.sheets.inference.columns import FLEET, FLEET_ROLES
from permqio.routing.io.sheets.inference.evidence import BLANKS, Column
from permqio.routing.io.sheets.inference.headers import lists_vehicles, pick_table
from permqio.routing.io.sheets.inference.sheets import Sheet, find_sheet
from permqio.routing.io.sheets.inference.unused import report_columns
from permqio.routing.io.sheets.lists import FleetTable
from permqio.routing.model.energy import VEHICLES
from permqio.routing.model.vehicles import FleetRow, Place
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import quantity
from permqio.tables.cells.units import CUBIC_METRES, KILOGRAMS, KILOWATT_HOURS, METRES, PIECES, CellError, UnitError
from permqio.tables.cells.vocabulary import says, yes_or_no
from permqio.tables.containers.table import Source, as_text, read_sheets, read_tables
from permqio.tables.containers.workbooks import is_workbook, packed_kml
from permqio.times import DAY, HOUR
from permqio.wording import listed

_KILOMETRES = {"km": 1.0} | {unit: size / METRES["km"] for unit, size in METRES.items()}
_FIGURE = (0, 1_000_000_000)
_LEAST_PAYLOAD_KG = 45  # With no payload above this, the numbers are likelier tonnes or pallets.
_MOST_RANGE_KM = 3_000  # Beyond it, a range without a unit is likelier in metres.


def read_fleet(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> FleetTable:
    """Read vehicles from a file or a DataFrame. The keywords are those of `read_stops`."""
    chosen = {role: str(choice) for role, choice in (columns or {}).items()}
    if unknown := chosen.keys() - FLEET_ROLES:
        raise InputError(f"A fleet's column cannot be the {listed(sorted(unknown))}. Roles: {', '.join(FLEET_ROLES)}.")
    check_decimal(decimal)
    found = find_sheet(pick_table(read_tables(source, encoding), FLEET, sheet, chosen), FLEET, chosen)
    _find_presets(found)
    _keep_available(found)
    fields = _fields(found, Measures(found, decimal))
    rows = tuple(FleetRow(**dict(zip(fields, values, strict=True))) for values in zip(*fields.values(), strict=True))
    if not any(row.count for row in rows):
        raise InputError(f"{found.table.title} has no vehicle that is available.")
    _warn_of_gaps(found, rows)
    report_columns(found)
    return FleetTable(rows, tuple(found.diagnostics), found.table.path)


def find_fleet_sheet(stops_path: str | os.PathLike[str], stops_sheet: str | None = None) -> str | None:
    """The name of the sheet that lists vehicles, if the stops are in a workbook that has one."""
    path = Path(stops_path)
    if not path.is_file() or not is_workbook(content := read_bytes(path)) or packed_kml(path, content):
        return None  # A pipe cannot be read again.
    tables = read_sheets(path, content)
    names = [
        table.sheet for table in tables if len(tables) > 1 and table.sheet != stops_sheet and lists_vehicles(table)
    ]
    if len(names) > 1:
        raise InputError(
            f"{path}: the sheets {listed(names)} could each hold the vehicles. Pick one with --fleet-sheet."
        )
    return names[0] if names else None


def _find_presets(sheet: Sheet) -> None:
    """A column of built-in vehicles is the base, whatever its header. A "base" with none of them is a depot."""

    def has_presets(column: Column) -> bool:
        return any(text.lower() in VEHICLES or text.lower().endswith(".toml") for text in column.values)

    if "base" in sheet.chosen:
        return
    if (
        "base" in sheet
        and "start" not in sheet
        and sheet.column("base").depots
        and not has_presets(sheet.column("base"))
    ):
        sheet.columns["start"] = sheet.columns.pop("base")
    for index, column in sheet.unused().items():
        if "base" not in sheet and column.filled and all(has_presets(Column("", [text])) for text in column.values):
            sheet.columns["base"] = index


def _keep_available(sheet: Sheet) -> None:
    def parse(cell: Cell) -> bool:
        if cell not in BLANKS and yes_or_no(as_text(cell)) is None:
            raise CellError("is neither yes nor no")
        return yes_or_no(as_text(cell)) is not False and (cell not in BLANKS or has_no)

    if "available" not in sheet:
        return
    has_no = any(yes_or_no(text) is False for text in sheet.column("available").values)  # Else a blank is the no.
    answers = sheet.read("available", parse)
    if idle := [row.number for row, answer in zip(sheet.rows, answers, strict=True) if not answer]:
        sheet.diagnostics.warn(
            "uncoded", f"{sheet.table.title}: passed over as not available: {sheet.table.row_word} {listed(idle)}."
        )
        sheet.rows = [row for row, answer in zip(sheet.rows, answers, strict=True) if answer]


def _warn_of_gaps(sheet: Sheet, rows: Sequence[FleetRow]) -> None:
    """A note under the list would otherwise be one more vehicle, without a word."""
    bare = [row.row for row in rows if row == FleetRow(id=row.id, row=row.row)]
    if 0 < len(bare) < len(rows):
        sheet.diagnostics.warn(
            "uncoded",
            f"{sheet.table.title}: {sheet.table.row_word} {listed(bare)} has nothing but a name, and is taken as a "
            "vehicle with no limits of its own.",
        )


def _fields(sheet: Sheet, measures: Measures) -> dict[str, Sequence[Any]]:
    (shifts,) = read_windows(sheet, ("shift", "shift_start", "shift_end"), may_be_a_night=False)
    for position, shift in enumerate(shifts):
        if len(shift) > 1:
            raise InputError(f"{sheet.table.at(sheet.rows[position])} has several shifts. Give each a row of its own.")
    has_start = [
        whole != "" or own not in BLANKS
        for whole, own in zip(sheet.cells("shift"), sheet.cells("shift_start"), strict=True)
    ]
    longest = measures.durations("max_hours", "h", (1, 24), 2 * DAY)
    ids = zip(sheet.texts("id"), sheet.rows, strict=True)
    return {
        "id": [identity or f"vehicle {row.number}" for identity, row in ids],
        "count": sheet.read("count", lambda cell: 1 if cell in BLANKS else _whole(cell)),
        "base": [None if text in BLANKS else text for text in sheet.texts("base")],
        "payload_kg": _payloads(sheet, measures),
        "volume_m3": measures.read("volume_m3", CUBIC_METRES, _FIGURE),
        "pieces": measures.read("pieces", PIECES, _FIGURE),
        "shift_start": [
            shift[0][0] if shift and given else None for shift, given in zip(shifts, has_start, strict=True)
        ],
        "shift_end": [shift[0][1] if shift and shift[0][1] < math.inf else None for shift in shifts],
        "max_hours": [seconds and seconds / HOUR for seconds in longest],
        "range_km": _ranges(sheet, measures),
        "battery_kwh": measures.read("battery_kwh", KILOWATT_HOURS, _FIGURE),
        "start": _places(sheet, "start"),
        "end": _places(sheet, "end"),
        "skills": read_skills(sheet),
        "reloads": sheet.read("reloads", _reloads),
        "fixed_cost": measures.read("fixed_cost", MONEY, _FIGURE),
        "cost_per_km": _rates(sheet, measures, "cost_per_km", _KILOMETRES),
        "cost_per_hour": _rates(sheet, measures, "cost_per_hour", {"h": 1, "min": 1 / 60, "s": 1 / HOUR}),
        "row": [row.number for row in sheet.rows],
    }


def _payloads(sheet: Sheet, measures: Measures) -> list[float | None]:
    payloads = measures.read("payload_kg", KILOGRAMS, (0, 1_000_000))
    role = "payload_kg"
    if role in sheet and any(payloads) and role not in sheet.chosen and measures.is_bare(role, KILOGRAMS):
        if (most := max(filter(None, payloads))) < _LEAST_PAYLOAD_KG:
            why = f"is little for kilograms. If it counts pieces, say {sheet.option(role, as_role='pieces')}"
            raise sheet.fault(payloads.index(most), role, UnitError(f"{why}. It could be tonnes", "t kg"))
        if not sheet.column(role).meanings & {"weight", "load"}:
            sheet.diagnostics.warn(
                "uncoded",
                f"{sheet.table.title}: {sheet.title(role)!r} names no unit, and is read in kg. "
                f"If it counts pieces, say {sheet.option(role, as_role='pieces')}.",
            )
    return payloads


def _ranges(sheet: Sheet, measures: Measures) -> list[float | None]:
    ranges = measures.read("range_km", _KILOMETRES, _FIGURE)
    most = max(filter(None, ranges), default=0)
    if most > _MOST_RANGE_KM and measures.is_bare("range_km", _KILOMETRES):
        raise sheet.fault(ranges.index(most), "range_km", UnitError("could be metres or kilometres", "m km"))
    return ranges


def _rates(sheet: Sheet, measures: Measures, role: str, units: Mapping[str, float]) -> list[float | None]:
    """The cost of one base unit, where the header may give that of another, such as a mile."""
    named = sheet.given_unit(role) or (role in sheet and min(sheet.column(role).meanings & units.keys(), default=""))
    size = units.get(named or "", 1)
    return [rate and rate / size for rate in measures.read(role, MONEY, _FIGURE)]


def _places(sheet: Sheet, role: str) -> list[Place | None]:
    def parse(cell: Cell) -> Place | None:
        text = as_text(cell)
        if role == "end" and says(text, "anywhere"):
            return "open"
        try:
            position = places.point(text, places.is_longitude_first(sheet, role)) if "." in text else None
        except CellError:
            position = None  # An id with a full stop in it.
        if position and not (abs(position[0]) <= 90 and abs(position[1]) <= 180 and any(position)):
            raise CellError("is not a latitude and a longitude in degrees")
        return position or (None if cell in BLANKS else text)

    positions = places.read_positions(sheet, f"{role}_", may_be_blank=True)
    return [position or named for position, named in zip(positions, sheet.read(role, parse), strict=True)]


def _reloads(cell: Cell) -> float | None:
    text = as_text(cell)
    if cell in BLANKS:
        return None
    if text.lower() in ("inf", "∞", "unlimited", "any") or (yes_or_no(text) and not text[0].isdigit()):
        return math.inf
    return 0 if yes_or_no(text) is False or says(text, "none") else _whole(cell)


def _whole(cell: Cell) -> int:
    number = quantity(cell, {}, decimal=",") if "," in as_text(cell) else quantity(cell, {})
    if not 0 <= number <= _FIGURE[1] or not number.is_integer():
        raise CellError("is not a whole number of 0 or more")
    return int(number)
