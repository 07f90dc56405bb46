"""A square matrix of plain numbers in a text file, as a spreadsheet or a program saves it."""

import csv
import re
from functools import partial

import numpy as np

from permqio.formats.line_reader import LineReader, is_number, usable
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import CellError
from permqio.tables.containers.delimited import likely_delimiter
from permqio.tables.containers.table import Row
from permqio.tables.matrices.dialect import Dialect
from permqio.tables.matrices.grid import Grid, LabelledMatrix

_SAMPLE_LINES = 20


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
    dialect = Dialect(
        str(file.path),
        is_value=_is_value,
        read=partial(_number, allow_inf=allow_inf),
        is_plain=partial(usable, allow_inf=allow_inf),
        decimal="," if delimiter == ";" else ".",
        has_gaps=False,
        edges_may_differ=True,
    )
    return Grid(_rows(file, text, delimiter).__iter__, dialect).matrix()


def _rows(file: LineReader, text: str, delimiter: str | None) -> list[Row]:
    if delimiter is None:
        return [Row(line.number, [*line.text.split()]) for line in file.lines]
    # From the raw text, because a leading tab is an empty cell and a heading may start with "#".
    lines = ("" if line.startswith("#") and delimiter not in line else line for line in text.split("\n"))
    reader = csv.reader((line + " " for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return [row for cells in reader if any((row := Row(reader.line_num, [*map(str.strip, cells)])).cells)]
    except csv.Error as error:
        raise file.error(reader.line_num, f"the cells cannot be told apart ({error})") from error


def _number(cell: Cell, decimal: str | None, *, allow_inf: bool) -> float:
    text = str(cell)
    if not (_is_value(text) and usable(value := np.array(float(text.replace(",", "."))), allow_inf)):
        raise CellError("is not a number")
    if (other := "." if decimal == "," else ",") in text:
        advice = f"Use {decimal!r} for decimals and nothing for thousands"
        raise CellError(f"has a {other!r} that may mark decimals or thousands. {advice}", code="ambiguous_decimal")
    return float(value)


def _is_value(cell: str) -> bool:
    return is_number(cell.replace(",", "."))
