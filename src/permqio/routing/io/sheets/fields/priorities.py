"""How much each stop matters."""

from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.model.stops import RANGES
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import quantity
from permqio.tables.cells.units import CellError
from permqio.tables.cells.vocabulary import meanings, says, yes_or_no
from permqio.tables.containers.table import as_text

_LEVELS = {"low": 1.0, "normal": 2.0, "high": 3.0, "urgent": 4.0}


def read_priorities(sheet: Sheet) -> list[float | None]:
    """Higher is more important, unless the user says that the column is a rank."""
    if "priority" not in sheet:
        return [None] * len(sheet.rows)
    is_worded = any(meanings(text) & _LEVELS.keys() for text in sheet.column("priority").values)
    sign = -1 if sheet.given_unit("priority") == "rank" else 1

    def parse(cell: Cell) -> float | None:
        text = as_text(cell)
        if cell in BLANKS or says(text, "none"):
            return _LEVELS["normal"] if is_worded else None
        if level := next((level for level in _LEVELS if says(text, level, "priority")), None):
            return _LEVELS[level]
        if (answer := yes_or_no(text)) is not None and sign > 0:
            return _LEVELS["high" if answer else "normal"] if is_worded else float(answer)
        try:
            value = quantity(cell, {}, decimal=".")
        except CellError:
            value = None
        if value is None or is_worded or not abs(value) <= RANGES["priority"][1]:
            kinds = "a word from low to urgent" if is_worded else "a number, or a word from low to urgent"
            raise CellError(f"is not {kinds}. Mend it, or set the column aside with {sheet.without('priority')}")
        return sign * value

    priorities = sheet.read("priority", parse)
    if sign < 0:  # A stop without a rank comes last.
        last = min((each for each in priorities if each is not None), default=0)
        return [0 if each is None else each - last + 1 for each in priorities]
    if not is_worded and not sheet.column("priority").flags:
        sheet.read_as["priority"] = f"higher first; for 1 first, say {sheet.option('priority', 'rank')}"
    return priorities
