"""A file as numbered rows of cells, whatever its format. The format is told by content, as extensions mislead."""

import csv
import datetime
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from permqio.decoding import decode, read_bytes
from permqio.errors import InputError
from permqio.routing.reading.json_files import is_json, point_rows

Cell = str | float  # Spreadsheets and JSON hold numbers as such, and those cannot be misread.

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls
_DELIMITERS = "\t;|,"  # In order of trust: commas also turn up inside numbers and names.
_SNIFFED_ROWS = 40
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_EXCEL_TEXT_GUARD = re.compile(r'="(.*)"')  # How exporters keep Excel from turning 007 into 7.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    """The rows of one sheet that are not empty."""

    path: Path
    rows: list[Row]
    sheet: str | None = None
    delimiter: str | None = None
    row_word: str = "row"

    @property
    def title(self) -> str:
        return str(self.path) if self.sheet is None else f"{self.path}, sheet {self.sheet!r}"

    def at(self, row: Row) -> str:
        return f"{self.title}, {self.row_word} {row.number}"


def read_tables(path: Path, encoding: str | None = None) -> list[Table]:
    """Every sheet of a workbook, or the one table of a delimited or GeoJSON file."""
    content = read_bytes(path)
    if is_workbook(content):
        return read_sheets(path, content)
    text = decode(content, path, encoding)
    if is_json(path, text):
        return [Table(path, list(_numbered(point_rows(path, text), start=0)), row_word="feature")]
    delimiter, rows = delimited_rows(path, text)
    return [Table(path, list(rows), delimiter=delimiter)]


def is_workbook(content: bytes) -> bool:
    return content.startswith(_WORKBOOK_MARKS)


def delimited_rows(path: Path, text: str) -> tuple[str, Iterator[Row]]:
    """The delimiter of CSV-like text, and its rows one at a time."""
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _likely_delimiter(text)
    return delimiter, _numbered(_records(path, text, delimiter))


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def _records(path: Path, text: str, delimiter: str) -> Iterator[list[str]]:
    # Strict, because a quote that is never closed would otherwise swallow the rows after it.
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    finished = 0
    try:
        for record in reader:
            yield record
            finished += 1
    except csv.Error as error:
        raise InputError(
            f'{path}, row {finished + 1}: a quotation mark (") is misplaced or never closed, or the file is cut off.'
        ) from error


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _likely_delimiter(text: str) -> str:
    """The delimiter that splits the most rows into the same number of cells. Failing all, blanks separate."""

    def agreeing_rows(delimiter: str) -> int:
        records = filter(None, csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True))
        try:
            widths = Counter(len(record) for record in itertools.islice(records, _SNIFFED_ROWS) if len(record) > 1)
        except csv.Error:  # A line of a wide table, taken as one cell, is over the module's limit.
            return 0
        return max(widths.values(), default=0)

    best = max(_DELIMITERS, key=agreeing_rows)
    return best if agreeing_rows(best) > 1 else max((best, " "), key=agreeing_rows)


def read_sheets(path: Path, content: bytes) -> list[Table]:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {name: workbook.get_sheet_by_name(name).to_python(False) for name in workbook.sheet_names}
    except PasswordError as error:
        raise InputError(f"{path} is protected by a password. Save a copy without one.") from error
    except (CalamineError, OSError) as error:
        raise InputError(f"{path} is cut off, damaged or not a spreadsheet ({error}).") from error
    return [Table(path, list(_numbered(grid)), sheet=name) for name, grid in grids.items()]


def _numbered(records: Iterable[Iterable[object]], start: int = 1) -> Iterator[Row]:
    for number, record in enumerate(records, start):
        cells = [_cell(value) for value in record]
        if any(cell != "" for cell in cells):
            yield Row(number, cells)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        text = (value if value.isascii() else value.translate(_INVISIBLE)).strip()
        guarded = text.startswith("=") and _EXCEL_TEXT_GUARD.fullmatch(text)
        return guarded[1] if guarded else text
    if isinstance(value, float):
        return value
    if isinstance(value, datetime.time) and not value.second:
        return value.isoformat("minutes")
    return "" if value is None else str(value)
