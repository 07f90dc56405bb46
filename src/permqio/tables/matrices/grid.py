"""The one reader of a matrix in a table: past the titles, to the labels and the values."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, takewhile
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import log
from permqio.errors import InputError
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import EITHER_WAY, decimal_mark
from permqio.tables.containers.table import Row, as_text
from permqio.tables.matrices.dialect import NO_VALUE, Dialect
from permqio.tables.matrices.layout import Layout
from permqio.wording import listed

_RULE = re.compile(r"([-=`~_*])\1{2,}")  # Such as a line of dashes, or the fence of a block of code.
_ENOUGH_MARKS = 1_000


class LabelledMatrix(NamedTuple):
    values: Floats  # With NaN for a gap.
    labels: list[str] | None = None
    corner: str = ""


class Grid:
    """A table less its titles. `rows` starts it anew at each call, so that it need never be held whole."""

    def __init__(self, rows: Callable[[], Iterable[Row]], dialect: Dialect) -> None:
        self._rows, self.dialect, self._titles = rows, dialect, 0
        sample = list(islice(self, dialect.sample.stop if dialect.sample else None))
        if not sample:
            raise InputError(f"{dialect.source} has only empty cells.")
        self._titles = _count_titles(sample, dialect)
        if titles := [row.text(row.extent - 1) for row in sample[: self._titles]]:
            log.info("Passed over in %s: %s.", dialect.source, listed(titles))
        self.sample = sample[self._titles :]

    def __iter__(self) -> Iterator[Row]:
        rows = iter(self._rows())
        rest = (row for row in rows if len(row.cells) > 1 or not _RULE.fullmatch(row.text(0)))
        return islice(chain(islice(rows, 1), rest), self._titles, None)

    def matrix(self) -> LabelledMatrix:
        layout = Layout(self.sample, self, self.dialect)
        places = {number: place for place, number in enumerate(layout.rows)}
        decimal = self.decimal(row.cells[column] for row in self if row.number in places for column in layout.columns)
        values = np.empty((len(places), len(places)))
        for row in self:
            if (place := places.get(row.number)) is not None:
                values[place] = self._values(row, layout.columns, place, decimal)
        return LabelledMatrix(values, layout.labels, layout.corner)

    def decimal(self, values: Iterable[Cell] = ()) -> str | None:
        """The decimal mark that the values, or the dialect's sample of cells, show beyond doubt. Else the usual one."""
        part = self.dialect.sample
        cells = (cell for row in self.sample[part] for cell in row.cells[part]) if part else values
        marked = (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
        telling = (cell for cell in marked if not EITHER_WAY.fullmatch(cell))
        return decimal_mark(islice(telling, _ENOUGH_MARKS)) or self.dialect.decimal

    def _values(self, row: Row, columns: list[int], diagonal: int, decimal: str | None) -> Floats:
        dialect = self.dialect
        padded = Row(row.number, row.cells + [""] * (max(columns) + 1 - len(row.cells)))
        if not dialect.has_gaps and padded.cells[columns[diagonal]] in NO_VALUE:
            padded.cells[columns[diagonal]] = "0"
        cells = [padded.cells[column] for column in columns]
        with suppress(ValueError):  # Nearly always they are plain numbers, which can be read far faster.
            pointed = [str(cell).replace(".", "?").replace(",", ".") for cell in cells] if decimal == "," else cells
            if dialect.is_plain(values := np.fromiter(map(float, pointed), np.float64, len(cells))).all():
                return values
        return np.array([dialect.value(padded, column, decimal) for column in columns])


def _count_titles(sample: list[Row], dialect: Dialect) -> int:
    """All rows of words above the one with the ids, or else those that cannot be part of the matrix."""

    def is_title(row: Row, below: int) -> bool:
        filled = [as_text(cell) for cell in row.cells if cell != ""]
        if dialect.has_gaps:  # Any longer row may be part of a triangle.
            return len(filled) == 1 and dialect.is_word(filled[0])
        if dialect.is_value(filled[0]):  # The size, as in a LOLIB file.
            return filled == [str(below)] and below > 1
        fewest = min(sum(dialect.is_value(as_text(cell)) for cell in sample[-1].cells), below)
        return sum(map(dialect.is_value, filled)) <= 1 and not fewest <= len(filled) <= len(sample[-1].cells)

    worded = takewhile(lambda row: all(dialect.is_word(as_text(cell)) for cell in row.cells if cell != ""), sample)
    headers = (index for index, row in enumerate(worded) if set(dialect.ids) <= set(map(as_text, row.cells)))
    last = len(sample) - 1
    return next(headers, 0) or next((index for index in range(last) if not is_title(sample[index], last - index)), last)
