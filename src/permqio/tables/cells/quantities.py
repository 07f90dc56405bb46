"""Numbers as people write them: with decimal commas, digit groups, units, and degrees and minutes."""

import re
import unicodedata
from collections.abc import Iterable

from permqio.diagnostics import setting
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import CellError, Units, unit_named

_LONGEST_NUMBER = 100  # Letters. Longer text is not tried, which keeps the patterns quick.
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
_QUANTITY = re.compile(r"([+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d+)?) ?((?:[^\W\d]+3?)?)\.?")
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,250 is a thousand and more, or one and a quarter.
_WRITTEN_WITH = {
    decimal: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{2,3}})*[{group}' ]\d{{3}})([{decimal}]\d*)?(e[+-]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_PART = r"\d+(?:\.\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsew+-])? ?(?P<degrees>\d*\.?\d+(?:e[+-]\d+)?) ?[°od]?"
    rf"(?:(?<=[°od ]) ?(?P<minutes>{_PART}) ?'?(?:(?<=[' ]) ?(?P<seconds>{_PART}) ?(?:\"|'')?)?)? ?(?P<after>[nsew])?"
)
_LOOKALIKES = str.maketrans("−–—’‘′”″", "---'''\"\"")


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number in any spelling, with a unit or without."""
    return not isinstance(cell, str) or _QUANTITY.fullmatch(plain(cell)) is not None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that the cells show beyond doubt, if they agree on one."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and (quantity := _QUANTITY.fullmatch(plain(cell))):
            fitting = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(quantity[1])]
            marks.update(fitting if len(fitting) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


def could_be_thousands(cell: Cell, decimal: str | None) -> bool:
    """Whether the cell is like 1,250 and is read as 1250 only because `decimal` says so."""
    quantity = _QUANTITY.fullmatch(plain(cell)) if isinstance(cell, str) else None
    doubt = quantity and EITHER_WAY.fullmatch(quantity[1])
    return bool(doubt and decimal and doubt[1] != decimal)


def quantity(cell: Cell, units: Units, scale: float = 1.0, decimal: str | None = None) -> float:
    """The cell in the base unit of `units`. A unit in the cell outranks `scale`, the size of the column's unit."""
    if not isinstance(cell, str):
        return cell * scale
    if _PLAIN_NUMBER.fullmatch(cell):
        return float(cell) * scale
    parts = _QUANTITY.fullmatch(plain(cell))
    if parts is None:
        raise CellError("is not a number")
    digits, unit = parts.groups()
    return _number(digits, decimal) * (units[unit_named(unit, units)] if unit else scale)


def whole_number(cell: Cell) -> int:
    number = quantity(cell, {}, decimal="," if isinstance(cell, str) and "," in cell else None)
    if not 0 <= number <= 1_000_000_000 or not float(number).is_integer():
        raise CellError("is not a whole number of 0 or more")
    return int(number)


def has_unit(cell: Cell) -> bool:
    parts = _QUANTITY.fullmatch(plain(cell)) if isinstance(cell, str) else None
    return bool(parts and parts[2])


def degrees(cell: Cell, hemispheres: str) -> float:
    """An angle, decimal or in minutes and seconds. `hemispheres` is "ns" or "ew", the positive one first."""
    if not isinstance(cell, str):
        return cell
    if _PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    angle = _ANGLE.fullmatch(plain(cell).replace(",", "."))
    if angle is None or (angle["before"] and angle["after"]):
        raise CellError("is not an angle in degrees, such as 52.3731")
    side = angle["before"] or angle["after"] or "+"
    if side not in "+-" + hemispheres:
        raise CellError("is marked for the other axis: latitude is N or S, and longitude is E or W")
    whole, minutes, seconds = (float(angle[part] or 0) for part in ("degrees", "minutes", "seconds"))
    if max(minutes, seconds) > 60:
        raise CellError("has more than 60 minutes or seconds")
    return (whole + minutes / 60 + seconds / 3600) * (-1 if side in ("-", hemispheres[1]) else 1)


def split_pair(text: str) -> list[str]:
    """The two halves of a pair of coordinates, such as "52.37, 4.89" or "(52,37; 4,89)"."""
    for separator in (r";", r",\s+", r"(?<=[NSEWnsew])\s+(?=\d)", r"\s+", r","):
        halves = re.split(separator, text[:_LONGEST_NUMBER].strip("()[] "))
        if len(halves) == 2:
            return halves
    raise CellError("is not a pair of coordinates, such as 52.3731, 4.8926")


def plain(text: str, longest: int = _LONGEST_NUMBER) -> str:
    """Without typographic signs, or the apostrophe with which a spreadsheet marks a number as text."""
    if len(text) > longest:
        return "…"
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return text.lower().strip().removeprefix("'")


def _number(digits: str, decimal: str | None) -> float:
    doubt = EITHER_WAY.fullmatch(digits)
    if doubt and doubt[1] == "," and decimal is None:
        raise CellError(
            f"could be {digits.replace(',', '')} or {digits.replace(',', '.')}. "
            f"Say which is the decimal mark with {setting('decimal', 'point')} or {setting('decimal', 'comma')}",
            code="ambiguous_decimal",
        )
    for mark in (decimal or ".", *_WRITTEN_WITH):
        if _WRITTEN_WITH[mark].fullmatch(digits):
            return float(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(mark, "."))
    raise CellError("is not a number")
