"""The user's own distances: read, matched to the stops, and checked against what is known of them."""

import io
import tokenize
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Floats
from permqio.decoding import File, Readable, blame, decode, is_readable, load
from permqio.diagnostics import Diagnostics, log, setting
from permqio.errors import InputError
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.io.sheets.matrix_cells import Matrix
from permqio.routing.io.sheets.matrix_replies import read_reply
from permqio.routing.io.sheets.matrix_text import parse_matrix
from permqio.routing.model.energy import TOP_SPEED
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import Indices, RoadTable, great_circle, mark_missing_legs, positions_of
from permqio.routing.travel.validation import avoid_false_zeros
from permqio.tables.cells.units import METRES
from permqio.tables.containers import table as tables
from permqio.tables.containers.json_files import is_json, parse_json
from permqio.tables.containers.workbooks import is_workbook
from permqio.tables.labels import counts_up
from permqio.wording import listed

_NPY_MARK = b"\x93NUMPY"
_UNNAMED = "The matrix"
_SAMPLED_STOPS = 200
# The median leg over the straight line. A road is never shorter, and seldom several times as long.
_PLAUSIBLE_DETOUR = (0.8, 5)
_WRONG_UNIT_DETOUR = 0.01
_FEW_METRES = 50  # With a typical leg below this, the numbers are surely km.
_SHORT_METRES = 300  # Below this, they may be.
_SHORTFALL_METRES = 300  # Moving two stops onto the road can bring them this much closer.


def read_matrix(
    source: Readable | ArrayLike,
    stops: Sequence[Stop],
    table: StopTable,
    unit: str | None,
    max_snap: float,
    diagnostics: Diagnostics,
) -> RoadTable:
    """The legs among `stops`, from a file or an array. Without ids, its rows are taken to be in the stops' order."""
    if unit is not None and unit not in METRES:
        raise InputError(f"The matrix's unit must be m, km, mi or ft, not {unit!r}.")
    file = load(source, _UNNAMED) if is_readable(source) else None
    name = str(file or _UNNAMED)
    with blame(name, code="bad_matrix"):
        matrix = _from_array(source, name) if file is None else _parse(file, stops, table, max_snap, diagnostics)
        roads = _roads(matrix, stops, unit, name)
        unit_known = matrix.in_metres or unit is not None
        _check_plausible(roads, stops, name, unit_known, diagnostics)
        if unit is None and not all(stop.position for stop in stops):
            _check_scale(roads, name, unit_known or file is None, diagnostics)
    avoid_false_zeros(roads, stops, name, diagnostics)
    if not unit_known:
        log.info("%s names no unit, and is read in metres.", name)
    return roads


def _roads(matrix: Matrix, stops: Sequence[Stop], unit: str | None, name: str) -> RoadTable:
    rows = _rows_of(stops, matrix, name)
    metres = matrix.distances
    if not matrix.in_metres:
        metres *= METRES[unit or "m"]
    _mirror_one_way_table(metres, matrix.seconds, name)
    mark_missing_legs(metres, matrix.seconds)
    return RoadTable(metres, matrix.seconds, rows)


def _parse(file: File, stops: Sequence[Stop], table: StopTable, max_snap: float, diagnostics: Diagnostics) -> Matrix:
    content = file.content
    ids = [stop.id for stop in stops]
    if content.startswith(_NPY_MARK):
        try:
            array = np.load(io.BytesIO(content), allow_pickle=False)
        except (ValueError, EOFError, MemoryError, OverflowError, SyntaxError, TypeError, tokenize.TokenError) as error:
            raise InputError(f"{file} is cut off, or is not an array of numbers ({error}).") from error
        return _from_array(array, str(file))
    if is_workbook(content):
        sheets = [sheet for sheet in tables.read_sheets(file) if sheet.rows]
        if len(sheets) != 1:
            raise InputError(f"{file} has {len(sheets)} sheets with cells in them. Save the distances on their own.")
        return parse_matrix(file, lambda: sheets[0].rows, ids, table.decimal)
    text = decode(file, table.encoding, diagnostics)
    if not is_json(file, text):
        decimal = "." if tables.delimited_rows(file, text)[0] == "," else table.decimal
        return parse_matrix(file, lambda: tables.delimited_rows(file, text)[1], ids, decimal)

    reply = parse_json(file, text)
    if not isinstance(reply, dict):
        return _from_array(reply, str(file))
    return read_reply(reply, str(file), stops, max_snap, diagnostics)


def _from_array(source: object, name: str) -> Matrix:
    try:
        array = np.asarray(source).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is not an array of real numbers with rows of equal length.") from error
    if array.ndim < 2 or array.shape[-1] != array.shape[-2] or array.shape[:-2] not in ((), (2,)):
        raise InputError(f"{name} has the shape {array.shape}. It must be (n, n), or (2, n, n) with seconds second.")
    wrong = ~(array >= 0) & ~np.eye(array.shape[-1], dtype=bool)
    if wrong.any():
        index = tuple(map(int, np.argwhere(wrong)[0]))
        raise InputError(f"{name} has {array[index]} at {index}. Write inf where there is no road.")
    return Matrix(array) if array.ndim == 2 else Matrix(*array)


def _rows_of(stops: Sequence[Stop], matrix: Matrix, name: str) -> Indices:
    size, labels, ids = len(matrix.distances), matrix.labels, [stop.id for stop in stops]
    if labels is not None and labels != ids:
        row = {label: index for index, label in enumerate(labels)}
        rows = [row.get(identity) for identity in ids]
        if None not in rows:
            if repeated := [label for label, count in Counter(labels).items() if count > 1]:
                raise InputError(f"{name} has more than one row for {listed(repeated)}.")
            if len({(stop.id, stop.position) for stop in stops}) > len(set(ids)):
                raise InputError(f"{name} has one row an id, but stops at different places share an id.")
            return np.array(rows, dtype=np.intp)
        # Labels that merely count the rows are no ids, unless that would move a stop whose id is among them.
        if not counts_up(labels) or any(found not in (None, place) for place, found in enumerate(rows)):
            absent = dict.fromkeys(identity for identity, found in zip(ids, rows, strict=True) if found is None)
            raise InputError(f"{name} has no row for {listed(absent)}. Its ids are {listed(labels)}.")
    if size != len(stops):
        raise InputError(
            f"{name} is {size} × {size}, and there are {len(stops)} stops with the depot. "
            "Give it a row for each, in the same order, or put the stops' ids along its edges."
        )
    if labels != ids:
        log.info("%s does not have the stops' ids, so its rows are taken in the order of the stops.", name)
    return np.arange(size)


def _mirror_one_way_table(metres: Floats, seconds: Floats | None, name: str) -> None:
    """A triangle, or a list with each pair once, means that the way back is as long as the way there."""
    given, blank = metres > 0, np.isnan(metres)
    for mask in (given, blank):
        np.fill_diagonal(mask, False)
    if len(metres) > 2 and given.any() and not (given & given.T).any() and not (blank & blank.T).any():
        lacking = given.T | blank
        for table in (metres,) if seconds is None else (metres, seconds):
            table[lacking] = table.T[lacking]
        log.info("%s gives each leg one way only, so it is taken to be the same both ways.", name)


def _check_scale(roads: RoadTable, name: str, unit_known: bool, diagnostics: Diagnostics) -> None:
    """Without coordinates, only the legs' own length can show a wrong unit."""
    sample = roads.rows[:: 1 + len(roads.rows) // _SAMPLED_STOPS]
    metres = roads.metres[np.ix_(sample, sample)]
    legs = metres[np.isfinite(metres) & (metres > 0)]
    if not legs.size or (typical := float(np.median(legs))) >= (_FEW_METRES if unit_known else _SHORT_METRES):
        return
    doubt = (
        f"{name} makes a typical leg {typical:.3g} m long. Say its unit with {setting('matrix_unit', 'km')}, mi or m."
    )
    if typical < _FEW_METRES and not unit_known:
        raise InputError(doubt, code="unknown_unit")
    diagnostics.warn("implausible_matrix", doubt, source=name)


def _check_plausible(
    roads: RoadTable, stops: Sequence[Stop], name: str, unit_known: bool, diagnostics: Diagnostics
) -> None:
    sample = np.unique(np.linspace(0, len(stops) - 1, _SAMPLED_STOPS).astype(np.intp))
    metres, seconds = roads.between(sample[:, None], sample)
    real = np.isfinite(metres) & (metres > 0)
    if seconds is not None and (timed := real & (seconds > 0)).any():
        speed = float(np.median(metres[timed] / seconds[timed]))
        if speed > TOP_SPEED:
            raise InputError(f"{name} has the vehicle drive at {speed * 3.6:,.0f} km/h. Durations must be in seconds.")
    if not all(stop.position for stop in stops):
        return
    positions = positions_of(stops)[sample]
    straight = great_circle(positions[:, None], positions)
    if not (apart := np.isfinite(metres) & (straight > 0)).any():
        return
    detour = float(np.median(metres[apart] / straight[apart]))
    finding = f"{name} makes a typical leg {detour:.2g} times as long as the straight line between its stops."
    if detour == 0:
        raise InputError(f"{name} is mostly zeros, although the stops are at different places.")
    if detour < _WRONG_UNIT_DETOUR and not unit_known:
        choices = f"{setting('matrix_unit', 'km')} or {setting('matrix_unit', 'mi')}"
        raise InputError(f"{finding} If it is not in metres, say so with {choices}.", code="unknown_unit")
    if not _PLAUSIBLE_DETOUR[0] <= detour <= _PLAUSIBLE_DETOUR[1]:
        advice = "Check that it holds distances, and check its unit."
        diagnostics.warn("implausible_matrix", f"{finding} {advice}", source=name)
    elif (shortfall := np.where(real, _PLAUSIBLE_DETOUR[0] * straight - metres, 0)).max() > _SHORTFALL_METRES:
        leg = np.unravel_index(shortfall.argmax(), shortfall.shape)
        origin, destination = (stops[sample[index]] for index in leg)
        diagnostics.warn(
            "implausible_matrix",
            f"{name} has {metres[leg]:,.0f} m from {origin} to {destination}, which are {straight[leg]:,.0f} m apart. "
            "Check the order of its rows, and its decimal mark.",
            source=name,
        )
