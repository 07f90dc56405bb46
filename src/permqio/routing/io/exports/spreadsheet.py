"""The user's own rows in driving order, as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from permqio.routing.io.exports.planned import Cell
from permqio.routing.io.exports.rows import plan_rows
from permqio.routing.io.origin import Origin
from permqio.routing.model.solution import Solution
from permqio.routing.report.contents import Report
from permqio.tables.containers.table import as_text

_FORMULA = re.compile(r"[\s\"]*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"\s*[+-]?[\d.,]*\d([eE][+-]?\d+)?")
# A program that expects another delimiter splits a cell at these, and then runs the pieces.
_LATER_PIECE = re.compile(r"(?<=[;,\t\r\n])[^;,\t\r\n]+")


def as_csv(solution: Solution, report: Report) -> str:
    """With the delimiter and the decimal mark of the input, so that the same spreadsheet program opens it."""
    table = Origin.of(solution.instance).table
    mark = table.decimal or "."
    rows = plan_rows(solution, report, table)
    figures = ([f"{cell:z.4f}".replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows)
    return rows_as_csv(figures, table.delimiter)


def rows_as_csv(rows: Iterable[Sequence[Cell]], delimiter: str) -> str:
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(map(_guarded, row) for row in rows)
    text = output.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Without the mark, Excel does not take it as UTF-8.


def _guarded(cell: Cell) -> str:
    return _as_plain_text(_LATER_PIECE.sub(lambda piece: _as_plain_text(piece[0]), as_text(cell)))


def _as_plain_text(cell: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe leads it."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
