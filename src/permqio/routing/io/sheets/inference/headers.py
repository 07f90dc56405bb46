"""Finding a list in a file: its sheet, and the row that heads it."""

from collections.abc import Mapping, Sequence

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.sheets.inference.column_profile import ColumnProfile
from permqio.routing.io.sheets.inference.fleet_columns import FLEET
from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS, Schema
from permqio.routing.io.sheets.inference.stop_columns import STOPS
from permqio.tables.cells.quantities import is_number
from permqio.tables.cells.vocabulary import meanings
from permqio.tables.containers.table import MAX_COLUMNS, Row, Table, as_text, column_letter
from permqio.wording import listed

_SEARCHED_ROWS = 50
_LEAST_ROLES = 2  # A title such as "Weight report" names one.
_OF_VEHICLES = {"capacity", "shift", "battery", "range", "reloads", "base"}
_OF_A_DRIVERS_SHEET = {"#", "Stop", "Leave"}  # In an export, where it has its vehicle's name.
_PLANNED = {EXPORTED_COLUMNS[0], "planned_position"}


def pick_table(tables: Sequence[Table], schema: Schema, name: str | None, chosen: Mapping[str, str]) -> Table:
    names, file = [table.sheet for table in tables], str(tables[0].file or tables[0].title)
    if name is not None:
        if names == [None]:
            raise InputError(f"{file} is not a workbook, so it has no sheet {name!r}.", code="no_sheet", source=file)
        named = [table for table in tables if str(table.sheet).casefold() == str(name).casefold()]
        named += [table for number, table in enumerate(tables, 1) if str(number) == str(name)]
        if not named:
            raise InputError(
                f"{file} has no sheet {name!r}. Its sheets are {listed(names)}.", code="no_sheet", source=file
            )
        return named[0]
    lists = tables if len(tables) == 1 else [t for t in tables if known_header(t, schema, chosen) is not None]
    if len(lists) > 1:
        lists = [table for table in lists if lists_vehicles(table) == (schema is FLEET)] or lists
    is_export = schema is STOPS and len(lists) > 1 and _PLANNED & set(_titles(lists[0], STOPS))  # It leads with all.
    if len(lists) > 1 and not is_export:
        why = f"the sheets {listed(table.sheet for table in lists)} could each hold the {schema.noun}"
        advice = f"Pick one with {setting(schema.sheet_setting)}"
        raise InputError(f"{file}: {why}. {advice}.", code="ambiguous_sheet", source=file)
    return lists[0] if lists else max(tables, key=lambda table: len(table.rows))


def lists_vehicles(table: Table) -> bool:
    """Whether the sheet's name or its header speaks of vehicles, and it is not one vehicle's list of stops."""
    titles = _titles(table, FLEET)
    said = [meanings(title) for title in titles]
    if not titles or _PLANNED & set(titles) or set(table.rows[0].cells) >= _OF_A_DRIVERS_SHEET:
        return False
    if any(each & _OF_VEHICLES for each in said) or "payload_kg" in titles:
        return True
    name = table.sheet or ""
    is_placed = any(each & {"latitude", "coordinates", "address"} and not each & {"start", "depot"} for each in said)
    return bool(meanings(name) & {"vehicle", "fleet"}) and not is_placed and not any(map(str.isdigit, name))


def known_header(table: Table, schema: Schema, chosen: Mapping[str, str]) -> int | None:
    """The index of the row that names most roles, among those above the first list's rows."""
    if table.is_headed:
        return 0
    best, most = None, _LEAST_ROLES - 1
    for index, row in enumerate(table.rows[:_SEARCHED_ROWS]):
        if (likeness := header_likeness(row, schema, chosen)) > most:
            best, most = index, likeness
        elif best is not None and index - best <= 2 and _is_under(table.rows[best], row):
            break
    return best


def header_likeness(row: Row, schema: Schema, chosen: Mapping[str, str]) -> int:
    """How many roles the row names. One with as many numbers is no header."""
    cells = row.cells[:MAX_COLUMNS]
    likeness = schema.likeness([as_text(cell) for cell in cells if not is_number(cell)], chosen)
    return likeness if likeness >= _LEAST_ROLES and likeness > sum(map(is_number, cells)) else 0


def unknown_header(table: Table, schema: Schema, chosen: Mapping[str, str]) -> tuple[int, bool]:
    """The index of the list's first row and whether a header is above it, where only the user knows the columns."""
    rows = table.rows[:_SEARCHED_ROWS]
    widest = max(map(_filled, rows), default=0)
    wide = [index for index, row in enumerate(rows) if 2 * _filled(row) > widest]
    if not wide:
        raise InputError(f"{table.title} has no rows.", code="no_rows", source=table.title)
    first = wide[0]
    is_headed = not any(map(is_number, rows[first].cells))
    if chosen or (is_headed and schema.likeness(list(map(as_text, rows[first].cells[:MAX_COLUMNS])), {})):
        return first + is_headed, is_headed
    cells = listed(filter(None, map(as_text, rows[first].cells)))
    if is_headed:
        fault = f"has a header, but none of its names is known: {cells}. Rename them to such as {schema.examples}"
    else:
        fault = f"has no header row. The first row holds {cells}. Add one with names such as {schema.examples}"
    example = _example(rows[first + is_headed :]) if schema is STOPS else {"id": "A", "payload_kg": "B"}
    advice = f"say which column is which, as in {schema.picking(example)}"
    raise InputError(f"{table.title} {fault}, or {advice}.", code="no_header", **table.where(rows[first]))


def _example(rows: list[Row]) -> dict[str, str]:
    """The likeliest letters, for the user to check."""
    width = min(MAX_COLUMNS, *(len(row.cells) for row in rows)) if rows else 0
    columns = {column_letter(i): ColumnProfile("", [row.cells[i] for row in rows]) for i in range(width)}
    angles = [letter for letter, column in columns.items() if column.angles][:2]
    amounts = [letter for letter, column in columns.items() if column.amounts and letter not in ("A", *angles)]
    if len(angles) < 2:
        return {"id": "A", "latitude": "B", "longitude": "C", "weight": "D"}
    example = {"id": next((letter for letter in columns if letter not in (*angles, *amounts)), "none")}
    return example | {"latitude": angles[0], "longitude": angles[1], "weight": amounts[0] if amounts else "none"}


def _titles(table: Table, schema: Schema) -> list[str]:
    index = known_header(table, schema, {})
    return [] if index is None else list(map(as_text, table.rows[index].cells[:MAX_COLUMNS]))


def _is_under(header: Row, row: Row) -> bool:
    """Whether the row has numbers under the header's names, and so is neither a header nor a title."""
    pairs = zip(header.cells, row.cells, strict=False)
    return _filled(header) > 2 and sum(title != "" and is_number(cell) for title, cell in pairs) >= 2


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")
