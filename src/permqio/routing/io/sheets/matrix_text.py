"""Distances in a table of cells: a grid, with or without ids along its edges, or a list of legs."""

import itertools
import re
from array import array
from collections.abc import Iterator, Sequence

import numpy as np

from permqio.decoding import File
from permqio.diagnostics import log
from permqio.errors import InputError
from permqio.routing.io.sheets.matrix_cells import CellReader, Matrix, is_distance, text_at
from permqio.tables.cells.quantities import decimal_mark
from permqio.tables.cells.units import METRES, SECONDS
from permqio.tables.cells.vocabulary import meanings
from permqio.tables.containers.table import Row, as_text
from permqio.tables.labels import counts_up, match_labels
from permqio.wording import listed

_LEG_COLUMNS = {  # The meanings of their headers.
    "distance": {"distance", "km", "m", "mi"},
    "duration": {"duration", "time", "travel", "s", "min"},
    "from": {"from", "origin", "start"},
    "to": {"to", "destination", "end"},
}
_MOST_PLACES = 20_000  # A short list of legs must not ask for a table that no memory holds.
_SAMPLE = 30  # Rows and columns that are enough to see a file's habits.


def parse_matrix(file: File, rows: Iterator[Row], ids: Sequence[str], decimal: str | None) -> Matrix:
    """`ids` are those of all stops. They tell a header of numbers from a row of distances."""
    sample = list(itertools.islice(rows, _SAMPLE))
    titles = sample[: _count_titles(sample, ids)]
    sample = sample[len(titles) :]
    if len(sample) < 2:
        raise InputError(f"{file} holds no table of distances.")
    if titles:
        log.info("Passed over in %s: %s.", file, listed(row.cells[row.extent - 1] for row in titles))
    reader = CellReader(file, ids, decimal_mark(cell for row in sample[1:] for cell in row.cells[1:_SAMPLE]) or decimal)
    body = itertools.filterfalse(_is_rule, itertools.chain(sample[1:], rows))
    if columns := _leg_columns(sample[0]):
        return _list_of_legs(sample[0], body, columns, reader)
    margin = min(next(index for index, cell in enumerate(row.cells) if cell != "") for row in sample)
    return _grid(sample[0], body, margin, ids, reader)


def _grid(top: Row, rows: Iterator[Row], margin: int, ids: Sequence[str], reader: CellReader) -> Matrix:
    # A large table does not fit in memory as text, so a row keeps only its first cell, which may be an id.
    stubs, tails, width = [], [], top.extent - margin
    for row in rows:
        stubs.append(Row(row.number, row.cells[: margin + 1]))
        tails.append(reader.rest(row, margin + 1))
        width = max(width, row.extent - margin)
    heads = [reader.label(top, column) for column in range(margin, top.extent)]
    firsts = [reader.label(row, margin) for row in stubs]
    if len(firsts) == width and set(ids) <= set(heads) & set(firsts) and not all(map(is_distance, firsts)):
        extra = _total_row(heads, firsts, stubs, reader.file)
        del stubs[extra], tails[extra], firsts[extra]
    has_header, has_side = _edges(heads, firsts, width, ids, reader.file)
    if not has_header:
        stubs.insert(0, top)
        tails.insert(0, reader.rest(top, margin + 1))

    size = len(stubs)
    distances = np.full((size, size), np.nan)
    for index, (row, tail) in enumerate(zip(stubs, tails, strict=True)):
        values = (tail if has_side else np.append(reader.one(row, margin), tail))[:size]
        if len(values) < size and len(tails[0]) > 1:  # Only a triangle has short rows, and it starts with one.
            raise InputError(
                f"{reader.file}, row {row.number} has {len(values)} distances of {size}. Is it cut off?",
                code="bad_row",
                row=row.number,
            )
        distances[index, : len(values)] = values

    origins = [reader.label(row, margin) for row in stubs] if has_side else None
    destinations = heads[-size:] if has_header else None
    if origins and destinations and origins != destinations:
        distances = distances[:, _column_order(origins, destinations, reader.file)]
    scale = reader.scale_of(heads[0], METRES) if has_header and len(heads) > size else None
    if scale and not reader.cells_have_units:
        distances *= scale
    return Matrix(distances, labels=origins or destinations, in_metres=bool(scale) or reader.cells_have_units)


def _total_row(heads: list[str], firsts: list[str], rows: list[Row], file: File) -> int:
    """In a grid with ids on both edges and one row too many: the place of that row, which may only hold totals."""
    extra = match_labels(heads[1:], firsts).missing[0]
    where = f"{file}, row {rows[extra].number}"
    if "total" not in meanings(firsts[extra]):
        why = f"{repr(firsts[extra]) if firsts[extra] else 'it'} has no column of its own, so take the row out"
        raise InputError(f"{where}: {why}.", code="bad_row", row=rows[extra].number)
    log.info("%s is taken as a total, and is passed over.", where)
    return extra


def _edges(heads: list[str], firsts: list[str], width: int, ids: Sequence[str], file: File) -> tuple[bool, bool]:
    """Whether the first row, and whether the first column, holds ids and not distances."""
    height = 1 + len(firsts)

    def are_ids(labels: list[str]) -> bool:
        return set(ids) <= set(labels) or counts_up(labels) or not all(map(is_distance, labels))

    if height == width:
        # Ids such as 1, 2, 3 look like distances. A grid without ids has one row a stop, and a 0 in its corner.
        is_bare = heads[0] == "0" and height == len(ids) and all(map(is_distance, heads))
        is_labelled = not is_bare and (are_ids(firsts) or not is_distance(heads[0]) or set(firsts) <= set(ids))
        return is_labelled, is_labelled
    if height == width + 1 and are_ids(heads):
        return True, False
    if width == height + 1 and heads[0] and are_ids([heads[0], *firsts]) and all(map(is_distance, heads[1:])):
        return False, True
    raise InputError(f"{file} has {height} rows of up to {width} cells, and must be square. Is it cut off?")


def _column_order(origins: list[str], destinations: list[str], file: File) -> list[int]:
    places, missing, extra = match_labels(destinations, origins)
    if odd := [*(origins[place] for place in missing), *(destinations[place] for place in extra)]:
        raise InputError(f"{file}: the ids on top and the ids down the side differ in {listed(dict.fromkeys(odd))}.")
    return places


def _leg_columns(header: Row) -> dict[str, int] | None:
    columns: dict[str, int] = {}
    for index, cell in enumerate(header.cells[:_SAMPLE]):
        for role, names in _LEG_COLUMNS.items():
            if role not in columns and names & meanings(as_text(cell)):
                columns[role] = index
                break
    return columns if {"from", "to", "distance"} <= columns.keys() else None


def _list_of_legs(header: Row, rows: Iterator[Row], columns: dict[str, int], reader: CellReader) -> Matrix:
    metres = reader.scale_of(header.cells[columns["distance"]], METRES)
    seconds = reader.scale_of(header.cells[columns["duration"]], SECONDS) if "duration" in columns else None
    labels: dict[str, int] = {}
    flat = array("d")  # There may be millions of legs, and tuples of them would take ten times the memory.
    for row in rows:
        if not len(header.cells) >= row.extent > max(columns["from"], columns["to"]):
            raise InputError(
                f"{reader.file}, row {row.number} does not have the header's {header.extent} cells.",
                code="bad_row",
                row=row.number,
            )
        ends = [labels.setdefault(reader.label(row, columns[end]), len(labels)) for end in ("from", "to")]
        distance = reader.one(row, columns["distance"], METRES, metres or 1)
        duration = reader.one(row, columns["duration"], SECONDS, seconds or 1) if "duration" in columns else 0
        flat.extend((*ends, distance, duration, row.number))

    if len(labels) > _MOST_PLACES:
        raise InputError(
            f"{reader.file} has legs among {len(labels):,} places, and the limit is {_MOST_PLACES:,}.", code="too_large"
        )
    legs = np.frombuffer(flat).reshape(-1, 5).T
    cells = tuple(legs[:2].astype(np.int32))
    distances, durations = np.full((len(labels),) * 2, np.nan), np.zeros((len(labels),) * 2)
    distances[cells], durations[cells] = legs[2], np.where(np.isnan(legs[3]), 0, legs[3])
    if (overwritten := (distances[cells] != legs[2]) & ~np.isnan(legs[2])).any():
        number = legs[4, overwritten.argmax()]
        raise InputError(
            f"{reader.file}, row {number:.0f}: another row gives this leg another distance.",
            code="bad_row",
            row=int(number),
        )
    in_metres = bool(metres) or reader.cells_have_units
    return Matrix(distances, durations if durations.any() else None, list(labels), in_metres)


def _count_titles(sample: list[Row], ids: Sequence[str]) -> int:
    """Lone words at the top, or else all rows of nothing but words above the row that has the ids."""
    worded = itertools.takewhile(lambda row: not any(is_distance(as_text(c)) for c in row.cells if c != ""), sample)
    headers = (index for index, row in enumerate(worded) if set(ids) <= set(map(as_text, row.cells)))
    return next(headers, 0) or len(list(itertools.takewhile(_is_title, sample)))


def _is_rule(row: Row) -> bool:
    """Such as a line of dashes, or the fence of a block of code."""
    return len(row.cells) == 1 and re.fullmatch(r"([-=`~_*])\1{2,}", text_at(row, 0)) is not None


def _is_title(row: Row) -> bool:
    filled = [as_text(cell) for cell in row.cells if cell != ""]
    return len(filled) == 1 and not is_distance(filled[0])
