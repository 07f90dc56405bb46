"""The cells of a table of distances: ids, lengths with their units, and the ways to say that there is no road."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from permqio.arrays import Floats
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import quantity
from permqio.tables.cells.units import METRES, CellError, Units
from permqio.tables.containers.table import as_text
from permqio.tables.labels import folded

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

    def __init__(self, ids: Sequence[str]) -> None:
        self.cells_have_units = False
        self._ids = {whole[1]: whole[0] for identity in ids if (whole := _WHOLE_AS_FLOAT.fullmatch(identity))}
        self._ids |= {folded(identity): identity for identity in ids} | {identity: identity for identity in ids}

    def spell(self, text: str) -> str:
        """As in the list of stops, if it is one of their ids."""
        if found := self._ids.get(text) or self._ids.get(folded(text)):
            return found
        return whole[1] if (whole := _WHOLE_AS_FLOAT.fullmatch(text)) else text

    def read(self, cell: Cell, decimal: str | None, units: Units = METRES, scale: float = 1.0) -> float:
        text = as_text(cell)
        if decimal != "," and text.replace(".", "", 1).isdecimal():
            return float(text) * scale
        if not text or text.lower() in _NO_ROAD:
            return math.inf if text else math.nan
        if (value := quantity(cell, units, scale, decimal)) < 0:
            raise CellError("is negative. Write inf where there is no road")
        self.cells_have_units |= units is METRES and text.rstrip(".")[-1].isalpha()
        return value


def is_distance(text: str) -> bool:
    try:
        return text.lower() in ("", *_NO_ROAD) or math.isfinite(quantity(text, METRES, decimal="."))
    except CellError:
        return False
