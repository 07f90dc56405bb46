"""The user's own rows in driving order, as CSV."""

import csv
import io
import re

from permqio.routing.io.exports.rows import Cell, plan_rows
from permqio.routing.io.origin import Origin
from permqio.routing.model.solution import Solution

_FORMULA = re.compile(r"[\s\"]*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"\s*[+-]?[\d.,]*\d([eE][+-]?\d+)?")
# A program that expects another delimiter splits a cell at these, and then runs the pieces.
_LATER_PIECE = re.compile(r"(?<=[;,\t\r\n])[^;,\t\r\n]+")


def as_csv(solution: Solution) -> str:
    """With the delimiter and the decimal mark of the input, so that the same spreadsheet program opens it."""
    table, output = Origin.of(solution.instance).table, io.StringIO()
    rows = ([_spelled(cell, table.decimal or ".") for cell in row] for row in plan_rows(solution, table))
    csv.writer(output, delimiter=table.delimiter).writerows(rows)
    text = output.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Without the mark, Excel does not take it as UTF-8.


def _spelled(cell: Cell, decimal: str) -> str:
    if isinstance(cell, float):
        return f"{cell:z.4f}".replace(".", decimal)
    return _as_plain_text(_LATER_PIECE.sub(lambda piece: _as_plain_text(piece[0]), str(cell)))


def _as_plain_text(cell: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe leads it."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
