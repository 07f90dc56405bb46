"""A square matrix as a spreadsheet or a program saves it, with or without headings."""

import csv
import logging
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.errors import InputError
from permqio.formats.line_reader import LineReader, is_number, quote, to_floats, usable
from permqio.tables.containers.delimited import likely_delimiter
from permqio.tables.labels import counts_up, match_labels

_log = logging.getLogger(__name__)

_SAMPLE_LINES = 20
# 1,234 and 1.234 are a thousand and more in one country, and a little over 1 in the next.
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NO_VALUE = ("", "-")


class LabelledMatrix(NamedTuple):
    matrix: Floats
    labels: list[str] | None = None


class _Record(NamedTuple):
    line: int
    cells: list[str]


def find_delimiter(file: LineReader) -> str | None:
    """What divides the cells in most of the last lines, where no title is. None stands for spaces."""
    sample = [re.sub('"[^"]*"', "_", line.text) for line in file.lines[-_SAMPLE_LINES:]]
    # Without blanks, which pad the cells and may be inside the headings.
    likely = likely_delimiter("\n".join(text.replace(" ", "") for text in sample[(len(sample) - 1) // 2 :]))
    marks = ("\t", likely)  # These lines have lost their outer tabs, so widths cannot show those.
    return next((mark for mark in marks if 2 * sum(mark in text for text in sample) > len(sample)), None)


def least_size(file: LineReader) -> int:
    """A lower bound on the size of a table, found without splitting it into cells."""
    rows = [line.text for line in file.lines if line.text[-1].isdigit()]
    return min(len(rows), sum(map(_is_value, rows[0].split(find_delimiter(file))))) if rows else 0


def parse_table(file: LineReader, text: str, *, allow_inf: bool) -> LabelledMatrix:
    delimiter = find_delimiter(file)
    if delimiter != ";":  # There a point may group thousands.
        try:
            # A table of nothing but numbers needs no Python object for each cell.
            matrix = np.loadtxt([line.text for line in file.lines], delimiter=delimiter, comments=None, ndmin=2)
        except ValueError:
            pass
        else:
            if len(matrix) == matrix.shape[1] and usable(matrix, allow_inf).all():
                return LabelledMatrix(matrix)
    grid = _Grid(file, text, delimiter)
    labels = grid.take_headings()
    return LabelledMatrix(grid.matrix(allow_inf), labels)


class _Grid:
    """A file's cells, less the title and the empty rows and columns."""

    def __init__(self, file: LineReader, text: str, delimiter: str | None) -> None:
        self.file, self.delimiter = file, delimiter
        self.rows = self._split(text)
        if not self.rows:
            raise InputError(f"{file.path} has only empty cells.")
        while len(self.rows) > 1 and self._starts_with_title():
            del self.rows[0]
        width = max(len(row.cells) for row in self.rows)
        # The columns that count, by their place in the file.
        self.columns = [place for place in range(width) if any(any(row.cells[place : place + 1]) for row in self.rows)]
        self._check_widths()

    def take_headings(self) -> list[str] | None:
        """Set the headings aside, put the columns in the order of the rows, and return the names."""
        if len(self.rows) == 1:
            return None
        top, side = self.rows[0], self._heading_column()
        if side is not None:
            self.columns.remove(side)
        across = self._cells(top)
        is_numbering = len(self.rows) > len(self.columns) and (counts_up(across) or self._repeats(side))
        has_top = is_numbering or not any(map(_is_value, across))
        if is_numbering and side is None:
            _log.info("The first row of %s was read as headings.", self.file.path)
        if has_top:
            del self.rows[0]
        if side is None:
            return across if has_top else None
        down = [row.cells[side] for row in self.rows]
        if has_top and set(map(_key, across)) & set(map(_key, down)):
            self._match_columns(top, side)
            return down
        return across if has_top and counts_up(down) else down

    def matrix(self, allow_inf: bool) -> Floats:
        size, width = len(self.rows), len(self.columns)
        if size != width:
            line = self.rows[min(width, size - 1)].line
            raise self.file.error(line, f"expected a square matrix, found {size:,} x {width:,} values")
        decimal_comma = self._has_decimal_comma()
        matrix = np.empty((size, size))
        for index, row in enumerate(self.rows):
            cells = [cell.replace(",", ".") for cell in self._cells(row)] if decimal_comma else self._cells(row)
            if cells[index] in _NO_VALUE:
                cells[index] = "0"
            matrix[index] = to_floats(cells)
            if not (valid := usable(matrix[index], allow_inf)).all():
                place = self.columns[int(np.argmin(valid))]
                found = quote(row.cells[place]) if row.cells[place] else "an empty cell"
                raise self._error(row, place, f"expected a number, found {found}")
        return matrix

    def _cells(self, row: _Record) -> list[str]:
        return [row.cells[place] for place in self.columns]

    def _error(self, row: _Record, place: int, message: str) -> InputError:
        return InputError(f"{self.file.path}, line {row.line}, column {place + 1}: {message}.")

    def _split(self, text: str) -> list[_Record]:
        if self.delimiter is None:
            return [_Record(line.number, line.text.split()) for line in self.file.lines]
        # From the raw text, because a leading tab is an empty cell and a heading may start with "#".
        lines = ("" if line.startswith("#") and self.delimiter not in line else line for line in text.split("\n"))
        reader = csv.reader((line + " " for line in lines), delimiter=self.delimiter, skipinitialspace=True)
        try:
            rows = [_Record(reader.line_num, list(map(str.strip, cells))) for cells in reader]
        except csv.Error as error:
            raise self.file.error(reader.line_num, f"the cells cannot be told apart ({error})") from error
        return [row for row in rows if any(row.cells)]

    def _starts_with_title(self) -> bool:
        """A title is words that are too few or too many for headings, or the size, as in a LOLIB file."""
        filled, last = [cell for cell in self.rows[0].cells if cell], self.rows[-1].cells
        if _is_value(filled[0]):
            return filled == [str(len(self.rows) - 1)] and len(self.rows) > 2
        fewest_headings = min(sum(map(_is_value, last)), len(self.rows) - 1)
        return sum(map(_is_value, filled)) <= 1 and not fewest_headings <= len(filled) <= len(last)

    def _check_widths(self) -> None:
        top = self.rows[0]
        if len(self.rows) > 1 and len(top.cells) == self.columns[-1] and not any(map(_is_value, top.cells)):
            top.cells.insert(0, "")  # R leaves out the corner.
        widths = [len(row.cells) for row in self.rows]
        if min(widths) <= self.columns[-1]:
            usual = max(widths[:_SAMPLE_LINES], key=widths.count)
            odd = next(row for row in self.rows if len(row.cells) != usual)
            raise self.file.error(odd.line, f"expected {usual:,} cells, as in the other rows, found {len(odd.cells):,}")

    def _heading_column(self) -> int | None:
        top, below, first = self.rows[0], self.rows[1:], self.columns[0]
        for place in self.columns:
            if all(row.cells[place] not in _NO_VALUE and not _is_value(row.cells[place]) for row in below):
                return place
        # Headings that are numbers show only by the corner, which is not one.
        if _is_value(top.cells[first]) or len(self.columns) != len(self.rows):
            return None
        down = [row.cells[first] for row in below]
        if not top.cells[first] and counts_up(down) and not any(map(_is_value, self._cells(top))):
            return first  # Named columns and numbered rows, as pandas writes them.
        if not self._repeats(first) or len(set(down)) < len(down):
            return None
        if top.cells[first] in _NO_VALUE and below[0].cells[self.columns[1]] == top.cells[first]:
            if len(down) > 1 and counts_up(down):
                raise self._error(top, first, "this row may be headings or values. Put 0 on the diagonal")
            return None
        _log.info("The first row and column of %s were read as headings.", self.file.path)
        return first

    def _repeats(self, side: int | None) -> bool:
        """Whether the first row repeats the column at `side`."""
        across = [self.rows[0].cells[place] for place in self.columns if place != side]
        return side is not None and across == [row.cells[side] for row in self.rows[1:]]

    def _match_columns(self, top: _Record, side: int) -> None:
        places, missing, extra = match_labels(self._cells(top), [row.cells[side] for row in self.rows], _key)
        if missing:
            row = self.rows[missing[0]]
            raise self._error(row, side, f"the row {quote(row.cells[side])} has no column of that name")
        if extra:
            place = self.columns[extra[0]]
            raise self._error(top, place, f"the column {quote(top.cells[place])} has no row of that name")
        self.columns = [self.columns[place] for place in places]

    def _has_decimal_comma(self) -> bool:
        """Whether commas mark the decimals. A mark that may as well group thousands is refused."""
        usual, other = (",", ".") if self.delimiter == ";" else (".", ",")
        marked = {mark: [row for row in self.rows if mark in "".join(self._cells(row))] for mark in ",."}
        cells = [(row, place) for row in marked[other] for place in self.columns if other in row.cells[place]]
        if cells and (marked[usual] or all(_MAYBE_THOUSANDS.fullmatch(row.cells[place]) for row, place in cells)):
            row, place = cells[0]
            doubt = f"the {other!r} in {quote(row.cells[place])} may mark decimals or thousands"
            raise self._error(row, place, f"{doubt}. Use {usual!r} for decimals and nothing for thousands")
        return bool(marked[","])


def _key(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).casefold()


def _is_value(cell: str) -> bool:
    return is_number(cell.replace(",", "."))
