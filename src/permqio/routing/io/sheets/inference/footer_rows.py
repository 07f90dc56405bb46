"""Rows in a list that are totals or comments."""

import functools
import itertools
import math
from collections.abc import Mapping, Sequence

from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import quantity
from permqio.tables.cells.units import KILOGRAMS, CellError
from permqio.tables.cells.vocabulary import terms
from permqio.tables.containers.table import Row, as_text

_PLACE = ("latitude", "longitude", "coordinates")
_ROUNDING_DEGREES = 6e-4
_SUMMED = ("weight", "pickup", "volume_m3", "pieces", "payload_kg")


def find_footer_rows(rows: list[Row], columns: Mapping[str, int], addresses: Sequence[int]) -> set[int]:
    """Their positions. "Total" is also a filling station, so the figures or the lack of a place must agree."""
    places = [columns[role] for role in _PLACE if role in columns]
    amounts = [columns[role] for role in _SUMMED if role in columns]
    found, since = set(), 0

    @functools.cache
    def running_sums(column: int) -> list[float]:
        return [0, *itertools.accumulate(_figure(row.cells[column]) for row in rows)]

    def is_mean(position: int, column: int) -> bool:
        mean = running_sums(column)[position] / max(position, 1)
        return position > 1 and math.isclose(mean, _figure(rows[position].cells[column]), abs_tol=_ROUNDING_DEGREES)

    def sums_up(position: int, column: int) -> bool:
        sums, total = running_sums(column), _figure(rows[position].cells[column])
        parts = (sums[position] - sums[first] for first in (0, since) if position - first > 1)
        return bool(total) and any(math.isclose(part, total, rel_tol=1e-3) for part in parts)

    for position, row in enumerate(rows):
        label = as_text(next((cell for cell in row.cells if cell != ""), ""))
        is_placed = any(row.cells[index] not in BLANKS for index in places)
        is_last = position == len(rows) - 1
        if is_placed and not is_last and _figure(row.cells[places[0]]) ** 2 <= 90**2:
            continue
        said = terms(label)
        is_total = any("total" in term.meanings for term in said[:2])
        if is_placed:
            is_footer = all(sums_up(position, column) for column in places) and (is_total or position > 2)
            is_footer |= is_total and all(is_mean(position, column) for column in places)
        elif label.startswith("# ") or _is_rule(row) or (is_total and all(term.meanings for term in said)):
            is_footer = True
        else:
            is_nowhere = bool(places) and all(row.cells[index] in BLANKS for index in addresses)
            is_footer = (is_total or (is_last and is_nowhere)) and any(sums_up(position, c) for c in amounts)
        if is_footer:
            found.add(position)
            since = position + 1 if is_total else since
    return found


def _is_rule(row: Row) -> bool:
    """Such as a line of dashes."""
    return not any(letter.isalnum() for cell in row.cells for letter in as_text(cell))


def _figure(cell: Cell) -> float:
    try:
        value = quantity(cell, KILOGRAMS, decimal="," if "," in as_text(cell) else ".")
    except CellError:
        return 0
    return value if abs(value) < 1e15 else 0
