"""Distances in a table of cells: a square matrix, or a list of legs."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from permqio.decoding import File
from permqio.errors import InputError
from permqio.routing.io.sheets.matrix_cells import CellReader, Matrix, is_distance
from permqio.tables.cells.units import METRES, SECONDS, CellError, Units, header_unit
from permqio.tables.cells.vocabulary import meanings
from permqio.tables.containers.table import Row, as_text
from permqio.tables.matrices.dialect import SAMPLE, Dialect
from permqio.tables.matrices.grid import Grid

_LEG_COLUMNS = {  # The meanings of their headers.
    "distance": {"distance", "km", "m", "mi"},
    "duration": {"duration", "time", "travel", "s", "min"},
    "from": {"from", "origin", "start"},
    "to": {"to", "destination", "end"},
}
_MOST_PLACES = 20_000  # A short list of legs must not ask for a table that no memory holds.


def parse_matrix(file: File, rows: Callable[[], Iterable[Row]], ids: Sequence[str], decimal: str | None) -> Matrix:
    """`ids` are those of all stops. They tell a header of numbers from a row of distances."""
    reader = CellReader(ids)
    dialect = Dialect(
        str(file),
        is_value=is_distance,
        read=reader.read,
        is_plain=lambda values: values >= 0,
        decimal=decimal,
        has_gaps=True,
        ids=ids,
        spell=reader.spell,
        sample=slice(1, SAMPLE),
    )
    grid = Grid(rows, dialect)
    if len(grid.sample) < 2 and not all(is_distance(as_text(cell)) for cell in grid.sample[0].cells):
        raise InputError(f"{file} holds no table of distances.")
    if columns := _leg_columns(grid.sample[0]):
        return _list_of_legs(grid, columns, reader)
    distances, labels, corner = grid.matrix()
    if (scale := _scale(corner, METRES, dialect)) and not reader.cells_have_units:
        distances *= scale
    return Matrix(distances, labels=labels, in_metres=bool(scale) or reader.cells_have_units)


def _scale(title: str, units: Units, dialect: Dialect) -> float | None:
    try:
        unit = header_unit(title, units)
    except CellError as error:
        raise InputError(f"{dialect.source}: the header {title!r} {error}.", code=error.code, column=title) from None
    return None if unit is None else units[unit]


def _leg_columns(header: Row) -> dict[str, int] | None:
    columns: dict[str, int] = {}
    for index, cell in enumerate(header.cells[:SAMPLE]):
        for role, names in _LEG_COLUMNS.items():
            if role not in columns and names & meanings(as_text(cell)):
                columns[role] = index
                break
    return columns if {"from", "to", "distance"} <= columns.keys() else None


def _list_of_legs(grid: Grid, columns: dict[str, int], reader: CellReader) -> Matrix:
    dialect, header = grid.dialect, grid.sample[0]
    decimal = grid.decimal()
    metres = _scale(header.text(columns["distance"]), METRES, dialect)
    seconds = _scale(header.text(columns["duration"]), SECONDS, dialect) if "duration" in columns else None
    lengths = dialect._replace(read=partial(reader.read, scale=metres or 1))
    times = dialect._replace(read=partial(reader.read, units=SECONDS, scale=seconds or 1))
    labels: dict[str, int] = {}
    flat = array("d")  # There may be millions of legs, and tuples of them would take ten times the memory.
    for row in islice(grid, 1, None):
        if not len(header.cells) >= row.extent > max(columns["from"], columns["to"]):
            raise dialect.error(f"expected the header's {header.extent} cells", row.number)
        ends = [labels.setdefault(reader.spell(row.text(columns[end])), len(labels)) for end in ("from", "to")]
        duration = times.value(row, columns["duration"], decimal) if "duration" in columns else 0
        flat.extend((*ends, lengths.value(row, columns["distance"], decimal), duration, row.number))

    if len(labels) > _MOST_PLACES:
        raise InputError(
            f"{dialect.source} has legs among {len(labels):,} places, and the limit is {_MOST_PLACES:,}.",
            code="too_large",
        )
    legs = np.frombuffer(flat).reshape(-1, 5).T
    cells = tuple(legs[:2].astype(np.int32))
    distances, durations = np.full((len(labels),) * 2, np.nan), np.zeros((len(labels),) * 2)
    distances[cells], durations[cells] = legs[2], np.where(np.isnan(legs[3]), 0, legs[3])
    if (overwritten := (distances[cells] != legs[2]) & ~np.isnan(legs[2])).any():
        raise dialect.error("another row gives this leg another distance", int(legs[4, overwritten.argmax()]))
    in_metres = bool(metres) or reader.cells_have_units
    return Matrix(distances, durations if durations.any() else None, list(labels), in_metres)
