"""Finding the list of stops in a file: its sheet, its header and its rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from permqio.errors import InputError
from permqio.routing.notes import Warnings, listed, log
from permqio.routing.reading.columns import assign_roles, column_letter, header_likeness
from permqio.routing.reading.quantities import KILOGRAMS, METRES
from permqio.routing.reading.tables import Cell, Row, Table, as_text

_HEADER_SEARCH_ROWS = 50
_LEAST_ROLES = 2  # A title such as "Weight report" names one.
_ANGLE_UNITS = ("°", "deg", "degrees", "-")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totaal|totale)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """Rows of equal length under a header, and the column of each role."""

    table: Table
    header: tuple[str, ...]
    columns: dict[str, int]
    rows: list[Row]

    def cell(self, row: Row, role: str) -> Cell:
        return row.cells[self.columns[role]] if role in self.columns else ""

    def text(self, row: Row, role: str) -> str:
        return as_text(self.cell(row, role))

    def cells(self, role: str) -> list[Cell]:
        return [self.cell(row, role) for row in self.rows]

    def title(self, role: str) -> str:
        return self.header[self.columns[role]]

    def at(self, row: Row, role: str) -> str:
        return f"{self.table.at(row)}, column {self.title(role)!r}"


def find_sheet(tables: list[Table], name: str | None, chosen: Mapping[str, str], warnings: Warnings) -> Sheet:
    table = _pick_table(tables, name, chosen)
    start = _header_index(table, chosen)
    if start is None:
        first = f" The first row holds {listed(map(as_text, table.rows[0].cells))}." if table.rows else ""
        raise InputError(
            f"{table.title} has no header row with names such as id, latitude, longitude and kg.{first} "
            "Add a header, or name its columns as in --column latitude=HEADER."
        )
    above, top, below = table.rows[:start], table.rows[start], table.rows[start + 1 :]
    if above:
        log.info("The header is row %d. Passed over above it: %s.", top.number, listed(map(_joined, above)))
    width = max(len(row.cells) for row in (top, *below))
    titles = [as_text(cell) for cell in _padded(top, width).cells]
    if below and _holds_units(below[0]):
        units, *below = below
        titles = [f"{title} {unit}".strip() for title, unit in zip(titles, _padded(units, width).cells, strict=True)]
    columns = assign_roles(titles, chosen, table.at(top))
    header = tuple(title or f"column {column_letter(index)}" for index, title in enumerate(titles))
    sheet = Sheet(table, header, columns, [])
    for row in below:
        _check_width(table, row, top)
        row = _padded(row, width)
        if [as_text(cell) for cell in row.cells] == titles:
            log.info("%s repeats the header.", table.at(row))
        elif _is_remark(sheet, row):
            warnings.add(f"{table.at(row)} is taken as a total or a comment, and not as a stop: {_joined(row)!r}.")
        else:
            sheet.rows.append(row)
    if not sheet.rows:
        raise InputError(f"{table.title} has a header and no stops under it.")
    return _without_empty_columns(sheet, titles)


def _pick_table(tables: list[Table], name: str | None, chosen: Mapping[str, str]) -> Table:
    names = [table.sheet for table in tables]
    if name is not None:
        if names == [None]:
            raise InputError(f"{tables[0].path} is not a workbook, so it has no sheet {name!r}.")
        named = [table for table in tables if str(table.sheet).casefold() == name.casefold()]
        named += [table for number, table in enumerate(tables, 1) if str(number) == name]
        if not named:
            raise InputError(f"{tables[0].path} has no sheet {name!r}. Its sheets are {listed(names)}.")
        return named[0]
    lists = [table for table in tables if _header_index(table, chosen) is not None]
    if len(lists) > 1:
        sheets = listed(table.sheet for table in lists)
        raise InputError(f"{tables[0].path}: the sheets {sheets} could each hold the stops. Pick one with --sheet.")
    return lists[0] if lists else max(tables, key=lambda table: len(table.rows))


def _header_index(table: Table, chosen: Mapping[str, str]) -> int | None:
    likeness = [header_likeness(list(map(as_text, row.cells)), chosen) for row in table.rows[:_HEADER_SEARCH_ROWS]]
    best = max(likeness, default=0)
    return likeness.index(best) if best >= _LEAST_ROLES else None


def _holds_units(row: Row) -> bool:
    """Whether the row is the second line of the header."""
    texts = [as_text(cell).lower().strip("()[]") for cell in row.cells if cell != ""]
    return all(text in KILOGRAMS or text in METRES or text in _ANGLE_UNITS for text in texts)


def _check_width(table: Table, row: Row, header: Row) -> None:
    """A delimiter inside a cell shifts every later value into the wrong column."""
    if surplus := [cell for cell in row.cells[len(header.cells) :] if cell != ""]:
        raise InputError(
            f"{table.at(row)} has more cells than the header: {listed(surplus)} is left over. "
            f"Put quotation marks around a name or a number that contains {table.delimiter!r}."
        )


def _is_remark(sheet: Sheet, row: Row) -> bool:
    """Whether the row says that it is a total or a comment, and has no place to drive to."""
    placed = any(sheet.cell(row, role) != "" for role in ("latitude", "longitude", "coordinates"))
    text = _joined(row)
    return not placed and bool(_TOTAL.match(text) or text.startswith("# "))


def _without_empty_columns(sheet: Sheet, titles: list[str]) -> Sheet:
    kept = [
        index
        for index, title in enumerate(titles)
        if title or index in sheet.columns.values() or any(row.cells[index] != "" for row in sheet.rows)
    ]
    return Sheet(
        sheet.table,
        tuple(sheet.header[index] for index in kept),
        {role: kept.index(index) for role, index in sheet.columns.items()},
        [Row(row.number, [row.cells[index] for index in kept]) for row in sheet.rows],
    )


def _padded(row: Row, width: int) -> Row:
    return Row(row.number, row.cells + [""] * (width - len(row.cells)))


def _joined(row: Row) -> str:
    return " ".join(as_text(cell) for cell in row.cells if cell != "")
