"""The cells of a table of distances: ids, lengths with their units, and the ways to say that there is no road."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from permqio.arrays import Floats
from permqio.decoding import File
from permqio.errors import InputError
from permqio.routing.model.stops import folded
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import quantity
from permqio.tables.cells.units import METRES, CellError, Units, header_unit
from permqio.tables.containers.table import Row, as_text, column_letter

_NO_ROAD = ("-", "inf", "infinity", "∞", "null", "none")
_WHOLE_AS_FLOAT = re.compile(r"(\d+)[.,]0+")  # What a DataFrame makes of the id 10.


@dataclass(frozen=True)
class Matrix:
    """Distances as a file has them, with NaN for a leg that it does not give."""

    distances: Floats
    seconds: Floats | None = None
    labels: list[str] | None = None
    in_metres: bool = False  # Whether the file names its unit, and so has been converted.


class CellReader:
    """Reads the cells of one file, and notices whether they carry units."""

    def __init__(self, file: File, ids: Sequence[str], decimal: str | None) -> None:
        self.file = file
        self.cells_have_units = False
        self._decimal = decimal
        self._ids = {whole[1]: whole[0] for identity in ids if (whole := _WHOLE_AS_FLOAT.fullmatch(identity))}
        self._ids |= {folded(identity): identity for identity in ids} | {identity: identity for identity in ids}

    def label(self, row: Row, column: int) -> str:
        """The cell's text, spelled as in the list of stops if it is one of their ids."""
        text = text_at(row, column)
        if found := self._ids.get(text) or self._ids.get(folded(text)):
            return found
        return whole[1] if (whole := _WHOLE_AS_FLOAT.fullmatch(text)) else text

    def one(self, row: Row, column: int, units: Units = METRES, scale: float = 1.0) -> float:
        text = text_at(row, column)
        if self._decimal != "," and text.replace(".", "", 1).isdecimal():
            return float(text) * scale
        if not text or text.lower() in _NO_ROAD:
            return math.inf if text else math.nan
        try:
            value = quantity(row.cells[column], units, scale, self._decimal)
            if value < 0:
                raise CellError("is negative. Write inf where there is no road")
        except CellError as error:
            raise InputError(
                f"{self.at(row, column)}: {text!r} {error}.",
                code=error.code,
                row=row.number,
                column=column_letter(column),
            ) from None
        self.cells_have_units |= units is METRES and text.rstrip(".")[-1].isalpha()
        return value

    def rest(self, row: Row, start: int) -> Floats:
        """The row's cells from `start` on. Nearly always they are plain numbers, which NumPy reads far faster."""
        if self._decimal != ",":
            try:
                values = np.array(row.cells[start:], dtype=np.float64)
                if (values >= 0).all():
                    return values
            except ValueError:
                pass
        return np.array([self.one(row, column) for column in range(start, len(row.cells))])

    def scale_of(self, title: Cell, units: Units) -> float | None:
        try:
            unit = header_unit(as_text(title), units)
        except CellError as error:
            raise InputError(
                f"{self.file}: the header {title!r} {error}.", code="unknown_unit", column=as_text(title)
            ) from None
        return None if unit is None else units[unit]

    def at(self, row: Row, column: int) -> str:
        return f"{self.file}, row {row.number}, column {column_letter(column)}"


def is_distance(text: str) -> bool:
    try:
        return text.lower() in ("", *_NO_ROAD) or math.isfinite(quantity(text, METRES, decimal="."))
    except CellError:
        return False


def text_at(row: Row, column: int) -> str:
    return as_text(row.cells[column]) if column < len(row.cells) else ""
