"""Reading a list of vehicles."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.sheets.fields import places
from permqio.routing.io.sheets.fields.fleet_rules import read_rules
from permqio.routing.io.sheets.fields.measures import MONEY, Measures, check_decimal
from permqio.routing.io.sheets.fields.skills import read_skills
from permqio.routing.io.sheets.fields.windows import read_windows
from permqio.routing.io.sheets.inference.column_profile import BLANKS, ColumnProfile
from permqio.routing.io.sheets.inference.fleet_columns import FLEET, FLEET_ROLES
from permqio.routing.io.sheets.inference.headers import lists_vehicles, pick_table
from permqio.routing.io.sheets.inference.sheets import Sheet, find_sheet
from permqio.routing.io.sheets.inference.unused import report_columns
from permqio.routing.io.sheets.lists import FleetTable
from permqio.routing.model.energy import VEHICLES
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.vehicles import Place
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import whole_number
from permqio.tables.cells.units import CUBIC_METRES, KILOGRAMS, KILOWATT_HOURS, METRES, PIECES, CellError, UnitError
from permqio.tables.cells.vocabulary import says, yes_or_no
from permqio.tables.containers.table import Source, Table, as_text, read_tables
from permqio.times import DAY, HOUR
from permqio.wording import listed

_KILOMETRES = {"km": 1.0} | {unit: size / METRES["km"] for unit, size in METRES.items()}
_HOURS = {"h": 1, "min": 1 / 60, "s": 1 / HOUR}
_HEIGHTS = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": METRES["ft"]}
_TALLEST_M = 6  # Above any lorry, and below a van's height in feet.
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
    """Read vehicles from a file or a DataFrame. The forms and the keywords are those of `read_stops`.

    A `base` may name a TOML file, except in a fleet that comes as bytes or as an open file, which may be a stranger's.
    """
    return fleet_in(read_tables(source, encoding, FLEET.title), sheet, columns, decimal)


def fleet_in(
    tables: Sequence[Table], sheet: str | None, columns: Mapping[str, str] | None, decimal: str | None
) -> FleetTable:
    """As `read_fleet`, for a file that has been read already."""
    chosen = {role: str(choice) for role, choice in (columns or {}).items()}
    if unknown := chosen.keys() - FLEET_ROLES:
        raise InputError(f"A fleet's column cannot be the {listed(sorted(unknown))}. Roles: {', '.join(FLEET_ROLES)}.")
    check_decimal(decimal)
    found = find_sheet(pick_table(tables, FLEET, sheet, chosen), FLEET, chosen)
    _find_presets(found)
    _keep_available(found)
    fields = _fields(found, Measures(found, decimal))
    rows = tuple(_row(found, dict(zip(fields, values, strict=True))) for values in zip(*fields.values(), strict=True))
    if not any(row.count for row in rows):
        raise InputError(f"{found.table.title} has no vehicle that is available.", code="no_vehicles", **found.where())
    _warn_of_gaps(found, rows)
    report_columns(found)
    return FleetTable(rows, tuple(found.diagnostics), found.table.path)


def find_fleet_sheet(tables: Sequence[Table], stops_sheet: str | None = None) -> str | None:
    """The name of the sheet that lists vehicles, if the stops are in a workbook that has one."""
    names = [each.sheet for each in tables if len(tables) > 1 and each.sheet != stops_sheet and lists_vehicles(each)]
    if len(names) > 1:
        file = str(tables[0].file)
        why = f"the sheets {listed(names)} could each hold the vehicles. Pick one with {setting('fleet_sheet')}."
        raise InputError(f"{file}: {why}", code="ambiguous_sheet", source=file)
    return names[0] if names else None


def _find_presets(sheet: Sheet) -> None:
    """A column of built-in vehicles is the base, whatever its header. A "base" with none of them is a depot."""

    def has_presets(column: ColumnProfile) -> bool:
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
        if (
            "base" not in sheet
            and column.filled
            and all(has_presets(ColumnProfile("", [text])) for text in column.values)
        ):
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
        message = f"{sheet.table.title}: passed over as not available: {sheet.table.row_word} {listed(idle)}."
        sheet.warn("skipped_row", message, "available", answers.index(False))
        sheet.rows = [row for row, answer in zip(sheet.rows, answers, strict=True) if answer]


def _row(sheet: Sheet, fields: dict[str, Any]) -> FleetRow:
    try:
        return FleetRow(**fields)
    except InputError as error:
        title, row = sheet.table.title, fields["row"]
        message = f"{title}, {sheet.table.row_word} {row}: {error}"
        raise InputError(message, code=error.code, source=title, row=row, column=error.column) from None


def _warn_of_gaps(sheet: Sheet, rows: Sequence[FleetRow]) -> None:
    """A note under the list would otherwise be one more vehicle, without a word."""
    bare = {position: row.row for position, row in enumerate(rows) if row == FleetRow(id=row.id, row=row.row)}
    if 0 < len(bare) < len(rows):
        sheet.warn(
            "bare_vehicle",
            f"{sheet.table.title}: {sheet.table.row_word} {listed(bare.values())} has nothing but a name, and is taken "
            "as a vehicle with no limits of its own.",
            position=min(bare),
        )


def _fields(sheet: Sheet, measures: Measures) -> dict[str, Sequence[Any]]:
    (shifts,) = read_windows(sheet, ("shift", "shift_start", "shift_end"), may_be_a_night=False)
    for position, shift in enumerate(shifts):
        if len(shift) > 1:
            message = f"{sheet.table.at(sheet.rows[position])} has several shifts. Give each a row of its own."
            raise InputError(message, code="bad_window", **sheet.where("shift", position))
    has_start = [
        whole != "" or own not in BLANKS
        for whole, own in zip(sheet.cells("shift"), sheet.cells("shift_start"), strict=True)
    ]
    longest = measures.durations("max_hours", "h", (1, 24), 2 * DAY)
    ids = zip(sheet.texts("id"), sheet.rows, strict=True)
    return {
        "id": [identity or f"vehicle {row.number}" for identity, row in ids],
        "count": sheet.read("count", lambda cell: 1 if cell in BLANKS else whole_number(cell)),
        "base": _bases(sheet),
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
        "cost_per_hour": _rates(sheet, measures, "cost_per_hour", _HOURS),
        "cost_per_overtime_hour": _rates(sheet, measures, "cost_per_overtime_hour", _HOURS),
        "height_m": _heights(sheet, measures),
        **read_rules(sheet, measures),
        "row": [row.number for row in sheet.rows],
    }


def _bases(sheet: Sheet) -> list[str | None]:
    may_open_files = sheet.table.file is None or sheet.table.path is not None

    def parse(cell: Cell) -> str | None:
        if cell in BLANKS:
            return None
        if not (may_open_files or as_text(cell).lower() in VEHICLES):
            why = f"is none of {', '.join(VEHICLES)}. Only a fleet that is given by its path can name a file"
            raise CellError(why, code="bad_vehicle")
        return as_text(cell)

    return sheet.read("base", parse)


def _heights(sheet: Sheet, measures: Measures) -> list[float | None]:
    heights = measures.read("height_m", _HEIGHTS, _FIGURE)
    if (most := max(filter(None, heights), default=0)) > _TALLEST_M:
        why = UnitError(f"would be {most:g} m, which no vehicle is. It could be in another unit", "cm mm ft")
        raise sheet.fault(heights.index(most), "height_m", why)
    return [height or None for height in heights]


def _payloads(sheet: Sheet, measures: Measures) -> list[float | None]:
    payloads = measures.read("payload_kg", KILOGRAMS, (0, 1_000_000))
    role = "payload_kg"
    if role in sheet and any(payloads) and role not in sheet.chosen and measures.is_bare(role, KILOGRAMS):
        if (most := max(filter(None, payloads))) < _LEAST_PAYLOAD_KG:
            why = f"is little for kilograms. If it counts pieces, say {sheet.option(role, as_role='pieces')}"
            raise sheet.fault(payloads.index(most), role, UnitError(f"{why}. It could be tonnes", "t kg"))
        if not sheet.column(role).meanings & {"weight", "load"}:
            sheet.warn(
                "guessed_unit",
                f"{sheet.table.title}: {sheet.title(role)!r} names no unit, and is read in kg. "
                f"If it counts pieces, say {sheet.option(role, as_role='pieces')}.",
                role,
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
    return 0 if yes_or_no(text) is False or says(text, "none") else whole_number(cell)
