"""A list as rows under a header, with each row of the file accounted for and each column given its role."""

import itertools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from permqio.decoding import blame
from permqio.diagnostics import Diagnostics, log
from permqio.errors import InputError
from permqio.routing.io.sheets.inference import headers
from permqio.routing.io.sheets.inference.column_profile import BLANKS, ERROR_CELL, ColumnProfile
from permqio.routing.io.sheets.inference.footer_rows import find_footer_rows
from permqio.routing.io.sheets.inference.roles import PLANNED_TIMES, Schema, as_exported, is_exported, map_columns
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import is_number
from permqio.tables.cells.units import CUBIC_METRES, KILOGRAMS, METRES, SECONDS, SPEEDS, CellError, UnitError
from permqio.tables.cells.vocabulary import meanings, terms
from permqio.tables.containers.table import Row, Table, as_text, check_width, column_letter
from permqio.tables.containers.workbooks import NO_VALUE
from permqio.wording import listed

Value = TypeVar("Value")

_UNITS = {*KILOGRAMS, *METRES, *SECONDS, *CUBIC_METRES, *SPEEDS, "degrees", "kwh", "pieces"}


@dataclass
class Sheet:
    """Rows of equal length under a header, and the column of each role."""

    table: Table
    schema: Schema
    header: tuple[str, ...]
    rows: list[Row]
    profiles: list[ColumnProfile]
    columns: dict[str, int]
    chosen: Mapping[str, str]  # The user's own picks.
    given_units: dict[str, str]
    set_aside: set[int]
    diagnostics: Diagnostics
    read_as: dict[str, str] = field(default_factory=dict)  # For the report: the unit of each role.
    address_columns: dict[str, list[int]] = field(default_factory=dict)  # They may have another role too.

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def column(self, role: str) -> ColumnProfile:
        return self.profiles[self.columns[role]]

    def cells(self, role: str) -> list[Cell]:
        index = self.columns.get(role)
        return [""] * len(self.rows) if index is None else [row.cells[index] for row in self.rows]

    def title(self, role: str) -> str:
        return self.header[self.columns[role]]

    def series(self, role: str) -> list[str]:
        """The role, and its repeats such as "opens 2"."""
        return [name for name in self.columns if name.split()[0] == role]

    def unused(self) -> dict[int, ColumnProfile]:
        taken = {*self.columns.values(), *self.set_aside, *itertools.chain(*self.address_columns.values())}
        return {index: column for index, column in enumerate(self.profiles) if index not in taken}

    def given_unit(self, role: str) -> str | None:
        return self.given_units.get(role.split()[0])

    def read(self, role: str, parse: Callable[[Cell], Value]) -> list[Value]:
        """What `parse` makes of each row's cell. A CellError gains its row and column."""
        cells = self.cells(role)
        values: dict[Cell, Value] = {}
        faults: dict[Cell, CellError] = {}
        for cell in dict.fromkeys(cells):
            try:
                _refuse_error(cell)
                values[cell] = parse(cell)
            except CellError as error:
                if not self._forgives(role):
                    raise self.fault(cells.index(cell), role, error) from None
                values[cell], faults[cell] = parse(""), error
        if faults:
            self._warn_of_cells(role, [position for position, cell in enumerate(cells) if cell in faults], faults)
        return [values[cell] for cell in cells]

    def _forgives(self, role: str) -> bool:
        name = role.split()[0]
        is_meant = name in self.chosen or ("_" in name and self.title(role).casefold() == name)
        return name in PLANNED_TIMES or (name in self.schema.extras and not is_meant)

    def _warn_of_cells(self, role: str, positions: list[int], faults: Mapping[Cell, CellError]) -> None:
        first = self.fault(positions[0], role, next(iter(faults.values())))
        others = listed(self.rows[position].number for position in positions[1:])
        also = f", as it is in {self.table.row_word} {others}" if others else ""
        self.warn(first.code, f"{first} The cell is taken as empty{also}.", role, positions[0])

    def texts(self, role: str) -> list[str]:
        return self.read(role, as_text)

    def at(self, position: int, role: str) -> str:
        return f"{self.table.at(self.rows[position])}, column {self.title(role)!r}"

    def where(self, role: str | None = None, position: int | None = None) -> dict[str, Any]:
        """The same as `at`, as the keywords of a diagnostic."""
        column = self.title(role) if role is not None and role in self else None
        return self.table.where(None if position is None else self.rows[position]) | {"column": column}

    def warn(self, code: str, message: str, role: str | None = None, position: int | None = None) -> None:
        self.diagnostics.warn(code, message, **self.where(role, position))

    def fault(self, position: int, role: str, why: CellError | str, code: str = "bad_cell") -> InputError:
        """The error for one cell. `why` follows its value."""
        text = as_text(self.rows[position].cells[self.columns[role]])
        fault = f"{text[:80]!r} {why}" if text else "the cell is empty"
        if isinstance(why, UnitError):
            fault += f". Say which with {' or '.join(self.option(role, unit) for unit in why.choices)}"
            fault += f", or set the column aside with {self.without(role)}"
        return InputError(
            f"{self.at(position, role)}: {fault}{'' if fault.endswith('?') else '.'}",
            code="empty_cell" if not text else why.code if isinstance(why, CellError) else code,
            **self.where(role, position),
        )

    def option(self, role: str, unit: str = "", as_role: str | None = None) -> str:
        """The setting that picks the role's column, to be given as it stands."""
        first = role.split()[0]
        return self.schema.picking({as_role or first: self.name_of(self.columns[first]) + (unit and f":{unit}")})

    def without(self, *roles: str) -> str:
        return self.schema.picking({role.split()[0]: "none" for role in roles})

    def name_of(self, index: int) -> str:
        """The header, or else the letter, where a shell would break the header up."""
        title = self.profiles[index].title
        is_plain = re.fullmatch(r"[\w.]+", title) and self.header.count(title) == 1
        return title if is_plain else column_letter(index)


def find_sheet(table: Table, schema: Schema, chosen: Mapping[str, str]) -> Sheet:
    diagnostics = Diagnostics(table.diagnostics)
    start = headers.known_header(table, schema, chosen)
    start, is_headed = headers.unknown_header(table, schema, chosen) if start is None else (start + 1, True)
    if not (below := table.rows[start:]):
        raise _no_rows(table, schema)
    top = table.rows[start - 1] if is_headed else Row(0, [""] * max(len(row.cells) for row in below))
    width = max(row.extent for row in (top, *below))
    check_width(table.title, width)
    titles = as_exported([as_text(cell) for cell in _padded(top, width).cells])
    _account_for_titles(table, table.rows[: start - is_headed], below, diagnostics)
    if is_headed and len(below) > 1 and _holds_units(below[0]):
        units, *below = below
        titles = list(map(_with_unit, titles, _padded(units, width).cells))
    rows = [_padded(row, width) for row in below if _is_entry(table, schema, chosen, row, top)]
    profiles = [ColumnProfile(title, [row.cells[index] for row in rows]) for index, title in enumerate(titles)]
    place = table.title if table.is_headed or not is_headed else table.at(top)
    with blame(table.title, code="no_column"):
        mapping = map_columns(schema, profiles, chosen, place)
        addresses = [index for index, column in enumerate(profiles) if "address" in column.meanings]
        if footers := find_footer_rows(rows, mapping.columns, addresses):
            for row in (rows[position] for position in sorted(footers)):
                message = f"{table.at(row)} is taken as a total or a comment, and is passed over: {_joined(row)!r}."
                diagnostics.warn("skipped_row", message, **table.where(row))
            rows = [row for position, row in enumerate(rows) if position not in footers]
            profiles = [ColumnProfile(title, [row.cells[index] for row in rows]) for index, title in enumerate(titles)]
            mapping = map_columns(schema, profiles, chosen, place)  # A total's cells were false evidence.
    if not rows:
        raise _no_rows(table, schema)
    header = tuple(title or f"column {column_letter(index)}" for index, title in enumerate(titles))
    return Sheet(
        table, schema, header, rows, profiles, mapping.columns, chosen, mapping.units, mapping.set_aside, diagnostics
    )


def _no_rows(table: Table, schema: Schema) -> InputError:
    return InputError(f"{table.title} has a header and no {schema.noun} under it.", code="no_rows", source=table.title)


def _refuse_error(cell: Cell) -> None:
    if cell == NO_VALUE:
        raise CellError("stands for a formula without a result. Open the file in a spreadsheet program, and save it")
    if isinstance(cell, str) and cell.startswith(("#", "Err")) and ERROR_CELL.fullmatch(cell):
        raise CellError("is a spreadsheet's error. Mend the formula, or type the value in")


def _account_for_titles(table: Table, above: list[Row], below: list[Row], diagnostics: Diagnostics) -> None:
    """What is above the header must not be a part of the list."""
    shapes = {_number_places(row) for row in below[:5]}
    for row in above:
        if len(places := _number_places(row)) > 1 and places in shapes:
            raise InputError(
                f"{table.at(row)} looks like a row of the list, and is above its header. Move it below.",
                code="bad_row",
                **table.where(row),
            )
        message = f"{table.at(row)} is above the header, and is passed over: {_joined(row)!r}."
        if ColumnProfile("", [cell for cell in row.cells if is_number(cell)]).angles:
            diagnostics.warn("skipped_row", message, **table.where(row))
        else:
            log.info("%s", message)


def _is_entry(table: Table, schema: Schema, chosen: Mapping[str, str], row: Row, top: Row) -> bool:
    """False for a repeat of the header. A row that would be misread is refused."""
    surplus = [cell for cell in row.cells[len(top.cells) :] if cell != ""]
    if surplus and not _joined(row).startswith("# "):  # A delimiter inside a cell shifts every later value.
        raise InputError(
            f"{table.at(row)} has more cells than the header: {listed(surplus)} is left over. "
            f"Put quotation marks around a name or a number that contains {table.delimiter!r}.",
            code="bad_row",
            **table.where(row),
        )
    if table.is_headed or any(not isinstance(cell, str) or cell.lstrip("+-(")[:1].isdigit() for cell in row.cells):
        return True
    if _joined(row).casefold() == _joined(top).casefold() and row.extent == top.extent:
        log.info("%s repeats the header, and is passed over.", table.at(row))
        return False
    if headers.header_likeness(row, schema, chosen) > 2:
        raise InputError(
            f"{table.at(row)} heads a second list, with other names than row {top.number}: {_joined(row)!r}. "
            "Put both lists under one header, or each in a file of its own.",
            code="bad_row",
            **table.where(row),
        )
    return True


def _holds_units(row: Row) -> bool:
    """Whether the row is the second line of the header."""
    texts = [as_text(cell).strip("()[]") for cell in row.cells if cell != ""]
    words = [text for text in texts if text not in ("°", "-", "$", "€", "£")]
    return all(len(terms(text)) == 1 and meanings(text) & _UNITS and not is_number(text) for text in words)


def _with_unit(title: str, unit: Cell) -> str:
    is_needless = unit in BLANKS or is_exported(title) or title.endswith(f"_{unit}")
    return title if is_needless else f"{title} {unit}".strip()


def _number_places(row: Row) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row.cells) if is_number(cell))


def _padded(row: Row, width: int) -> Row:
    return row if len(row.cells) == width else Row(row.number, row.cells[:width] + [""] * (width - len(row.cells)))


def _joined(row: Row) -> str:
    return " ".join(as_text(cell) for cell in row.cells if cell != "")[:200]
