"""What one kind of matrix has of its own. All else is read alike."""

import reprlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from permqio.arrays import Floats
from permqio.errors import InputError
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import CellError
from permqio.tables.containers.table import Row, as_text, column_letter

NO_VALUE = ("", "-")
SAMPLE = 30  # Rows and columns that are enough to see a file's habits.


class Dialect(NamedTuple):
    source: str  # What messages call the file.
    is_value: Callable[[str], bool]
    read: Callable[[Cell, str | None], float]  # A cell, given the decimal mark. It may raise CellError.
    is_plain: Callable[[Floats], Any]  # Which numbers may be taken as they stand, without `read`.
    decimal: str | None  # The mark where the values show none.
    has_gaps: bool  # Whether a leg may be left out, as in a triangle. If not, only the diagonal may, and is 0.
    ids: Sequence[str] = ()  # The labels that are expected, if any are.
    spell: Callable[[str], str] = str  # A label as `ids` has it.
    # The two kinds differ in the rest only because a file must go on meaning what it has meant.
    sample: slice | None = None  # The rows and columns that settle the decimal mark, if not all the values do.
    edges_may_differ: bool = False  # Whether other names on top than down the side are the same places, in turn.

    def is_word(self, text: str) -> bool:
        return text not in NO_VALUE and not self.is_value(text)

    def value(self, row: Row, column: int, decimal: str | None) -> float:
        cell = row.cells[column] if column < len(row.cells) else ""
        try:
            return self.read(cell, decimal)
        except CellError as error:
            what = reprlib.repr(as_text(cell)) if cell != "" else "an empty cell"
            raise self.error(f"{what} {error}", row.number, column, error.code) from None

    def error(self, why: str, row: int, column: int | None = None, code: str | None = "bad_row") -> InputError:
        letter = None if column is None else column_letter(column)
        where = f"{self.source}, row {row}" + (f", column {letter}" if letter else "")
        return InputError(f"{where}: {why}.", code=code, source=self.source, row=row, column=letter)
