"""A square matrix as a spreadsheet or a program saves it, with or without headings."""

import csv
import logging
import re
from typing import NamedTuple

import numpy as np

from permqio.errors import InputError
from permqio.formats.passage import Floats, Passage, is_number, quote

_log = logging.getLogger(__name__)

_SAMPLE_LINES = 20
# 1,234 and 1.234 are a thousand and more in one country, and a little over 1 in the next.
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NO_VALUE = ("", "-")


class Row(NamedTuple):
    line: int
    cells: list[str]


def find_delimiter(file: Passage) -> str | None:
    """What divides the cells in most of the last lines, where no title is. None stands for spaces."""
    sample = [re.sub('"[^"]*"', "", line.text) for line in file.lines[-_SAMPLE_LINES:]]
    return next((mark for mark in "\t;|," if 2 * sum(mark in text for text in sample) > len(sample)), None)


class Table:
    """The cells of a square matrix, cut free of the title, the headings and the empty margins around them."""

    def __init__(self, file: Passage, text: str) -> None:
        self._file, self._delimiter = file, find_delimiter(file)
        self._rows = self._split(text)
        self._first_column = 1  # As a spreadsheet counts.
        self._drop_margins()
        self.labels = self._take_headings()
        self.size = len(self._rows)
        self._check_square()

    def matrix(self, *, allow_inf: bool) -> Floats:
        decimal_comma = self._has_decimal_comma()
        matrix = np.empty((self.size, self.size))
        for index, row in enumerate(self._rows):
            cells = [cell.replace(",", ".") for cell in row.cells] if decimal_comma else list(row.cells)
            if cells[index] in _NO_VALUE:
                cells[index] = "0"
            try:
                matrix[index] = list(map(float, cells))
            except ValueError:
                matrix[index] = [float(cell) if is_number(cell) else np.nan for cell in cells]
            valid = matrix[index] > -np.inf if allow_inf else np.isfinite(matrix[index])
            if not valid.all():
                column = int(np.argmin(valid))
                found = quote(row.cells[column]) if row.cells[column] else "an empty cell"
                raise self._error(row, column, f"expected a number, found {found}")
        return matrix

    def _error(self, row: Row, column: int, message: str) -> InputError:
        return InputError(f"{self._file.path}, line {row.line}, column {column + self._first_column}: {message}.")

    def _split(self, text: str) -> list[Row]:
        if self._delimiter is None:
            return [Row(line.number, line.text.split()) for line in self._file.lines]
        # From the raw text, because a leading tab is an empty cell and a heading may start with "#".
        lines = ["" if line.startswith("#") and self._delimiter not in line else line for line in text.split("\n")]
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        try:
            rows = [Row(reader.line_num, list(map(str.strip, cells))) for cells in reader]
        except csv.Error as error:
            raise self._file.error(reader.line_num, f"the cells cannot be told apart ({error})") from error
        return [row for row in rows if any(row.cells)]

    def _drop_margins(self) -> None:
        rows = self._rows
        # A title fills one cell, or is a line of words that is not as long as the rows.
        while len(rows) > 1 and self._is_title(rows[0], rows[-1]):
            del rows[0]
        if not rows:
            raise InputError(f"{self._file.path} has only empty cells.")
        self._first_column += min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
        end = max(len(row.cells) - next(index for index, cell in enumerate(row.cells[::-1]) if cell) for row in rows)
        self._rows = [Row(row.line, row.cells[self._first_column - 1 : end]) for row in rows]

    def _is_title(self, row: Row, last: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        if len(filled) == 1 and filled[0] == str(len(self._rows) - 1) and len(self._rows) > 2:
            return True  # The size, as in a LOLIB file.
        if any(map(_is_value, filled[:1])):
            return False
        return len(filled) < sum(map(bool, last.cells)) - 1 or (
            self._delimiter is None and len(filled) > len(last.cells)
        )

    def _take_headings(self) -> list[str] | None:
        rows, top = self._rows, self._rows[0].cells
        if len(rows) == 1:
            return None
        side = [row.cells[0] if row.cells else "" for row in rows]
        width = len(rows[1].cells)
        if width == len(rows) and (len(top) == width - 1 or self._has_corner(top, side)):
            across, down = top[len(top) - width + 1 :], side[1:]
            if len(top) == width - 1 and across != down:
                return None  # A first row that is one cell short.
            for row, above, beside in zip(rows[1:], across, down, strict=False):
                if above != beside:
                    raise self._error(
                        row, 0, f"expected the row {quote(above)}, as the columns go, found {quote(beside)}"
                    )
            self._rows = rows[1:]
            self._drop_first_column()
            return across
        if not any(map(_is_value, side[1:])):
            if not any(map(_is_value, top[1:])):
                self._rows = rows[1:]
            self._drop_first_column()
            return side[len(rows) - len(self._rows) :]
        if not any(map(_is_value, top)) or (len(top) == len(rows) - 1 and _counts_up(top)):
            self._rows = rows[1:]
            return top
        return None

    def _has_corner(self, top: list[str], side: list[str]) -> bool:
        """Whether the first row and the first column are both headings."""
        if not any(map(_is_value, top[1:] + side[1:])):
            return True
        if is_number(top[0].replace(",", ".")) or top[1:] != side[1:] or len(set(top)) < len(top):
            return False
        if top[0] in _NO_VALUE and self._rows[1].cells[1] == top[0]:
            if _counts_up(top[1:]):
                raise self._error(self._rows[0], 0, "this row may be headings or values. Put 0 on the diagonal")
            return False
        _log.info("The first row and column of %s were read as headings.", self._file.path)
        return True

    def _drop_first_column(self) -> None:
        self._rows = [Row(row.line, row.cells[1:]) for row in self._rows]
        self._first_column += 1

    def _check_square(self) -> None:
        widths = [len(row.cells) for row in self._rows]
        width = max(widths[:_SAMPLE_LINES], key=widths.count)
        for row in self._rows:
            if len(row.cells) != width:
                raise self._file.error(
                    row.line, f"expected {width:,} numbers, as in the other rows, found {len(row.cells):,}"
                )
        if width != self.size:
            row = self._rows[min(width, self.size - 1)]
            raise self._file.error(row.line, f"expected a square matrix, found {self.size:,} rows of {width:,}")

    def _has_decimal_comma(self) -> bool:
        """Whether commas mark the decimals. A mark that may as well group thousands is refused."""
        usual = "," if self._delimiter == ";" else "."
        other = "." if usual == "," else ","
        marked = {mark: [row for row in self._rows if mark in "".join(row.cells)] for mark in ",."}
        cells = [(row, index) for row in marked[other] for index, cell in enumerate(row.cells) if other in cell]
        if cells and (marked[usual] or all(_MAYBE_THOUSANDS.fullmatch(row.cells[index]) for row, index in cells)):
            row, index = cells[0]
            problem = f"the {other!r} in {quote(row.cells[index])} may mark decimals or thousands"
            raise self._error(row, index, f"{problem}. Use {usual!r} for decimals and nothing for thousands")
        return bool(marked[","])


def _is_value(cell: str) -> bool:
    return is_number(cell.replace(",", "."))


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1))
