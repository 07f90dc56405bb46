"""Units, as a header or a cell names them."""

import re
from collections.abc import Mapping

from permqio.tables.cells.vocabulary import is_english, meanings, terms

Units = Mapping[str, float]  # By symbol. The first is the base.

KILOGRAMS: Units = {"kg": 1, "g": 1e-3, "t": 1e3, "lb": 0.45359237, "oz": 0.45359237 / 16, "jin": 0.5}
METRES: Units = {"m": 1, "km": 1e3, "ft": 0.3048, "mi": 1609.344}
SECONDS: Units = {"s": 1, "min": 60, "h": 3600}
CUBIC_METRES: Units = {"m3": 1, "l": 1e-3, "cm3": 1e-6, "ft3": 0.3048**3}
KILOWATT_HOURS: Units = {"kwh": 1, "wh": 1e-3}
SPEEDS: Units = {"kmh": 1, "mph": METRES["mi"] / METRES["km"]}
PIECES: Units = {"pieces": 1}

_NO_UNITS = {"qualifier", "total", "is", "most", "filler", "pickup", "drop"}  # In brackets.
_FACTOR = re.compile(r"(?<![\d_])(10+|000s?) ?[^\W\d_]|[x×] ?10+\b|[万百]")  # As in "100 kg".


class CellError(ValueError):
    """Why a cell cannot be read, worded to follow its value. The caller knows the row and the column, and adds them."""

    def __init__(self, why: str, code: str = "bad_cell") -> None:
        super().__init__(why)
        self.code = code


class UnitError(CellError):
    """The cell can be read once its unit is known. `choices` are the likely ones."""

    def __init__(self, why: str, choices: str) -> None:
        super().__init__(why, code="unknown_unit")
        self.choices = choices.split()


def unit_named(name: str, units: Units) -> str:
    """The symbol of the unit that a word such as "Pounds" stands for."""
    found = meanings(name) & units.keys() if len(terms(name)) == 1 else set()
    if not found:
        raise CellError(f"has the unknown unit {name!r} (known: {', '.join(units)})", code="unknown_unit")
    return min(found)


def header_unit(title: str, units: Units) -> str | None:
    """The unit that a header such as "Weight (lbs)" names. An unknown one raises CellError."""
    if _FACTOR.search(title):
        raise CellError("has a factor in its unit", code="unknown_unit")
    said = terms(title)
    if named := [symbol for term in said for symbol in term.meanings & units.keys()]:
        return named[-1]
    if "t" in units and "ton" in meanings(title) and any(term.meanings and not is_english(term) for term in said):
        return "t"
    bracketed = [term for inside in re.findall(r"[(\[]([^()\[\]]*)[)\]]", title) for term in terms(inside)]
    for term in said:
        if term.meanings & {"doubtful", "ton"} or (term in bracketed and not term.meanings & _NO_UNITS):
            unit_named(term.text, units)
    return None
