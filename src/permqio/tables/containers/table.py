"""A file as numbered rows of cells, whatever its format. The format is told by content, as extensions mislead."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from permqio.decoding import File, Readable, blame, decode, is_readable, load
from permqio.diagnostics import Diagnostic, Diagnostics
from permqio.errors import InputError
from permqio.tables.cells.cell import Cell
from permqio.tables.containers import xml_files
from permqio.tables.containers.delimited import split_text
from permqio.tables.containers.json_files import is_json, point_records
from permqio.tables.containers.workbooks import is_workbook, packed_kml, read_grids
from permqio.wording import clock_text

MAX_COLUMNS = 1_000  # Of a list. Every row is padded to the widest.

_EXCEL_TEXT_GUARD = re.compile(r'="(.*)"')  # How exporters keep Excel from turning 007 into 7.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class DataFrame(Protocol):
    """Of pandas or Polars. Neither is imported."""

    @property
    def columns(self) -> Any: ...


Source = Readable | DataFrame


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: list[Cell]

    @property
    def extent(self) -> int:
        """Its length without the empty cells at the end."""
        return next((length for length in range(len(self.cells), 0, -1) if self.cells[length - 1] != ""), 0)

    def text(self, column: int) -> str:
        return as_text(self.cells[column]) if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows of one sheet that are not empty."""

    file: File | None  # None for a DataFrame.
    rows: list[Row]
    sheet: str | None = None
    delimiter: str | None = None
    row_word: str = "row"
    is_headed: bool = False  # Whether the format itself says that the first row is the header.
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def path(self) -> Path | None:
        return self.file.path if self.file else None

    @property
    def title(self) -> str:
        return str(self.file or "The DataFrame") if self.sheet is None else f"{self.file}, sheet {self.sheet!r}"

    def at(self, row: Row) -> str:
        return f"{self.title}, {self.row_word} {row.number}"

    def where(self, row: Row | None = None) -> dict[str, Any]:
        """The same as `at`, as the keywords of a diagnostic."""
        return {"source": self.title, "row": row and row.number}


def read_tables(source: Source, encoding: str | None, title: str) -> list[Table]:
    """Every sheet of a workbook, or the one table of a DataFrame or of a delimited, GeoJSON, KML or GPX file.

    `title` is what messages call a source without a name.
    """
    if not is_readable(source):
        return [_frame_table(source)]
    file = load(source, title)
    with blame(file, code="bad_file"):
        if not is_workbook(file.content):
            return [_text_table(file, encoding)]
        packed = packed_kml(file)
        return read_sheets(file) if packed is None else [_text_table(replace(file, content=packed), encoding)]


def _text_table(file: File, encoding: str | None) -> Table:
    diagnostics = Diagnostics()
    text = decode(file, encoding or xml_files.declared_encoding(file.content), diagnostics)
    if is_json(file, text):
        records, row_word = point_records(file, text), "feature"
    elif xml_files.is_xml(text):
        records, row_word = xml_files.point_records(file, text), "point"
    else:
        delimiter, rows = delimited_rows(file, text)
        return Table(file, list(rows), delimiter=delimiter, diagnostics=tuple(diagnostics))
    header = list(dict.fromkeys(title for record in records for title in record))
    check_width(file.title, len(header))
    grid: list[Iterable[object]] = [header, *([record.get(title) for title in header] for record in records)]
    rows = _numbered(enumerate(grid), start=0)
    return Table(file, list(rows), row_word=row_word, is_headed=True, diagnostics=tuple(diagnostics))


def check_width(title: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{title} has {columns:,} columns, and the limit is {MAX_COLUMNS:,}.", code="too_large", source=title
        )


def delimited_rows(file: File, text: str) -> tuple[str, Iterator[Row]]:
    """The delimiter of CSV-like text, and its rows one at a time."""
    delimiter, records = split_text(file.title, text)
    return delimiter, _numbered(enumerate(records), start=1, cells_of=_text_cells)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def column_letter(index: int) -> str:
    """As a spreadsheet names it: 0 is A, and 26 is AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def read_sheets(file: File) -> list[Table]:
    grids = read_grids(file).items()
    return [Table(file, list(_numbered(sorted(grid.items()), start=1)), sheet=name) for name, grid in grids]


def _frame_table(frame: Any) -> Table:
    """A DataFrame of pandas or Polars. Its rows are numbered from 0, and an index with a name is a column."""
    if hasattr(frame, "itertuples"):
        frame = frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
        records = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    elif hasattr(frame, "iter_rows"):
        records = frame.fill_nan(None).iter_rows()
    else:
        raise InputError(f"A list must be a file, its bytes or a DataFrame, and not a {type(frame).__name__}.")
    titles = [" ".join(map(str, title)) if isinstance(title, tuple) else str(title) for title in frame.columns]
    return Table(None, list(_numbered(enumerate([titles, *records]), start=-1)), is_headed=True)


def _cells(record: Iterable[object]) -> list[Cell]:
    return [_cell(value) for value in record]


def _text_cells(record: list[str]) -> list[Cell]:
    """The same, several times as fast for the plain text of which a large matrix has millions of cells."""
    line = "".join(record)
    return list(map(str.strip, record)) if line.isascii() and "=" not in line else _cells(record)


def _numbered(
    records: Iterable[tuple[int, Any]], start: int, cells_of: Callable[[Any], list[Cell]] = _cells
) -> Iterator[Row]:
    for place, record in records:
        cells = cells_of(record)
        if any(cell != "" for cell in cells):
            yield Row(start + place, cells)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        text = (value if value.isascii() else value.translate(_INVISIBLE)).strip()
        guarded = text.startswith("=") and _EXCEL_TEXT_GUARD.fullmatch(text)
        return guarded[1] if guarded else text
    if isinstance(value, float):
        return float(value)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    return "" if value is None else str(value)
