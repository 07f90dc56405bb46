"""Problems that are square matrices: QAPLIB and LOLIB files, tables, and NumPy's .npy."""

import gzip
import zlib
from collections.abc import Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.formats.fleets.single import read_tsptw
from permqio.formats.line_reader import LineReader
from permqio.formats.problem_file import ROUTES, ProblemFile, ReadRequest
from permqio.formats.routes import check_route_size, latency
from permqio.formats.tables import least_size, parse_table
from permqio.problems import QAP, TSP, LinearOrdering

MATRIX_KINDS = ("tsp", "latency", "lop")


def read_sized(request: ReadRequest, file: LineReader) -> ProblemFile:
    """A size n, then one matrix (LOLIB) or two (QAPLIB), wrapped freely."""
    header, body = file[:1], file[1:]
    if request.kind == "tsptw":
        return read_tsptw(request, file)
    size = header.size(0, "rows")
    request.choose_instance(1)
    _check_size(request, request.kind, size)

    values, cells = body.numbers(allow_inf=request.kind in ROUTES), size * size
    if len(values) == 2 * cells:
        _check_size(request, request.choose_kind("two matrices", ["qap"], certain=True), size)
        flows, distances = values.reshape(2, size, size)
        return ProblemFile(request.name, "qap", QAP(flows, distances))
    if len(values) == cells + 2 * size and (body.widths()[-size:] == 2).all():
        if request.kind is None:
            return read_tsptw(request, file)
        raise file.error(
            body.locate(cells)[0], f"time windows, which follow the matrix here, need {setting('problem', 'tsptw')}"
        )
    if request.kind == "qap":
        raise body.miscount(2 * cells, f"two {size} x {size} matrices")
    if len(values) != cells:
        if request.kind is None and len(values) > cells:
            raise body.miscount(2 * cells, f"two {size} x {size} matrices (or {cells:,} for one)")
        raise body.miscount(
            cells, f"a {size} x {size} matrix" + ("" if request.kind else f" (or {2 * cells:,} for two)")
        )

    matrix = values.reshape(size, size)
    kind = request.choose_kind("one square matrix", ("lop", "tsp", "latency"), certain=_is_normal_form(matrix))
    _check_size(request, kind, size)
    return _instance(request, kind, matrix)


def read_table(request: ReadRequest, file: LineReader, text: str) -> ProblemFile:
    if request.kind is not None:
        request.choose_kind("a table", MATRIX_KINDS, certain=False)
    _check_size(request, request.kind, least_size(file))
    matrix, labels, _ = parse_table(file, text, allow_inf=request.kind != "lop")
    return _instance(request, _choose_kind(request, len(matrix)), matrix, labels)


def read_npy(request: ReadRequest) -> ProblemFile:
    path = request.path
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            version = np.lib.format.read_magic(file)
            read_header = (
                np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
            )
            shape, _, dtype = read_header(file)
            if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0 or dtype.kind not in "biuf":
                raise InputError(f"{path}: expected a square matrix of real numbers, found shape {shape} of {dtype}.")
            kind = _choose_kind(request, shape[0])
            file.seek(0)
            matrix = np.lib.format.read_array(file, allow_pickle=False)
            if file.read(1):
                raise InputError(f"{path} goes on after its matrix. Save one array to a file.")
    except InputError:
        raise
    except (ValueError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path} is cut off, or is not a NumPy .npy file.") from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    return _instance(request, kind, matrix.astype(np.float64, copy=False))


def _choose_kind(request: ReadRequest, size: int) -> str:
    kind = request.choose_kind("one square matrix", MATRIX_KINDS, certain=False)
    request.choose_instance(1)
    _check_size(request, kind, size)
    return kind


def _check_size(request: ReadRequest, kind: str | None, size: int) -> None:
    limits = {"qap": QAP.MAX_SIZE, "lop": LinearOrdering.MAX_SIZE}
    if kind in limits:
        request.check_size(size, limits[kind], f"rows for {kind}")
    elif kind in MATRIX_KINDS:
        check_route_size(request, kind, size, explicit=True)
    else:
        request.check_size(size, max(TSP.MAX_MATRIX_SIZE, *limits.values()), "rows")


def _is_normal_form(matrix: Floats) -> bool:
    """LOLIB's normal form has a zero in each pair of opposite entries. Distances do so only as half of a matrix."""
    above, below = np.triu(matrix, 1) != 0, np.triu(matrix.T, 1) != 0
    return bool(above.any() and below.any() and not (above & below).any())


def _instance(request: ReadRequest, kind: str, matrix: Floats, labels: Sequence[str] | None = None) -> ProblemFile:
    if kind == "lop":
        return ProblemFile(request.name, kind, LinearOrdering(matrix), labels=labels)
    np.fill_diagonal(matrix, 0)
    above, below = np.triu(matrix).any(), np.tril(matrix).any()
    if len(matrix) > 2 and above != below:
        side = "below" if above else "above"
        raise InputError(f"{request.path} has only zeros {side} the diagonal. Give the distances in both directions.")
    problem = TSP(matrix) if kind == "tsp" else latency(matrix, request)
    return ProblemFile(request.name, kind, problem, labels=labels)
