"""One vehicle with rules: a matrix followed by time windows, and TSPLIB's sequential ordering."""

import numpy as np

from permqio.arrays import Floats
from permqio.formats.fleets.distances import round_legs
from permqio.formats.fleets.draft import Draft, VehicleRow, check_fleet_size
from permqio.formats.fleets.keywords import refuse_others
from permqio.formats.fleets.nodes import Rows
from permqio.formats.line_reader import LineReader
from permqio.formats.problem_file import ProblemFile, ReadRequest
from permqio.formats.tsplib import Document


def read_tsptw(request: ReadRequest, file: LineReader) -> ProblemFile:
    """A size n, the matrix, and n lines of earliest and latest time."""
    kind = request.choose_kind("a matrix with time windows", ["tsptw"], certain=True)
    size, body = file[:1].size(0, "nodes"), file[1:]
    check_fleet_size(request, size)
    file[:1].exactly(1, "the number of nodes")
    values = body.exactly(size * (size + 2), f"a {size} x {size} matrix and {size} time windows", allow_inf=True)
    body.require(values >= 0, "a number of 0 or more")
    windows = Rows(body, values[-2 * size :].reshape(size, 2), size * size + np.arange(2 * size).reshape(size, 2))
    legs = values[: size * size].reshape(size, size)
    np.fill_diagonal(legs, 0)  # Some files have the service time there, which each leg includes as well.
    rules = {"windows": windows.windows()}
    return Draft(request.name, _as_asked(legs, request), [VehicleRow()], [0], rules=rules).instance(request, kind)


def read_sop(request: ReadRequest, document: Document) -> ProblemFile:
    """A path from the first node to the last, where -1 in row i and column j puts j before i."""
    kind = request.choose_kind("a matrix with precedence constraints", ["sop"], certain=True)
    refuse_others(document, headers=(), sections=["EDGE_WEIGHT_SECTION"])
    size = document.dimension()
    check_fleet_size(request, size)
    document.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT"])
    document.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX"])
    if size < 3:
        raise document.file.error(
            document.headers["DIMENSION"].number, "expected a node between the first and the last"
        )
    section = document.section("EDGE_WEIGHT_SECTION")
    # TSPLIB repeats the dimension, and some copies do not. The matrix itself starts with its diagonal's 0.
    skipped = int(next(iter(section), "") == str(size))
    values = section.exactly(skipped + size * size, f"the weights of {size:,} nodes", allow_inf=True)
    matrix = Rows(section, values[skipped:].reshape(size, size), skipped + np.arange(size * size).reshape(size, size))
    legs = matrix.values
    np.fill_diagonal(legs, 0)
    follows = legs == -1
    matrix.require(follows | (legs >= 0), "-1 or a weight of 0 or more")

    misplaced = follows.copy()
    misplaced[1:, :-1] = False
    matrix.require(~misplaced, "no node before the first and none after the last")
    from scipy.sparse.csgraph import connected_components

    _, circles = connected_components(follows, connection="strong")
    matrix.require(~(follows & (circles[:, None] == circles)), "no precedence that leads in a circle")

    legs[follows] = np.inf
    rules = {"before": (np.argwhere(follows[1:-1, 1:-1])[:, ::-1] + 1).tolist()}
    name, last = document.name(request.name), size - 1
    return Draft(name, _as_asked(legs, request), [VehicleRow(end=last)], [0, last], rules=rules).instance(request, kind)


def _as_asked(legs: Floats, request: ReadRequest) -> Floats:
    return round_legs(legs, request, "none", "a matrix")
