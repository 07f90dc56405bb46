"""Nodes that are given by their coordinates, so that a leg's length is a formula and needs no matrix."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Array, Floats
from permqio.compiler.cache import compile_kernel
from permqio.compiler.inlining import inlined
from permqio.errors import InputError
from permqio.problems.routes import metrics

ROWS_AT_ONCE = 32
"""Few enough for the temporaries of a formula to stay in the cache."""


class Points:
    """Checked coordinates and their metric. `places` has three numbers a node, in the units that `formula` takes.

    Points of more dimensions are `wide`. They are no use to compiled code, which then needs their matrix.
    """

    def __init__(self, coordinates: ArrayLike, metric: str, owner: str, limit: int) -> None:
        self.formula, dimensions = metrics.METRICS[checks.choice("metric", metric, metrics.METRICS)]
        table = checks.real("coordinates", coordinates)
        self.coordinates = checks.table("coordinates", table[:, None] if table.ndim == 1 else table, (None, None))
        size, given = self.coordinates.shape
        checks.within_limit(f"{owner}, in points,", size, limit)
        if size and dimensions not in (None, given):
            raise InputError(f"{metric} takes {dimensions} coordinates a point, not {given}")
        self.wide = given > 3
        self.places = np.zeros((size, max(given, 3)))
        self.places[:, :given] = metrics.radians(self.coordinates) if metric == "GEO" else self.coordinates

    def lengths(self, origins: Array, destinations: Array) -> Floats:
        """The indices broadcast."""
        if self.wide:
            return np.asarray(np.linalg.norm(self.places[origins] - self.places[destinations], axis=-1))
        x, y, z = self.places.T
        lengths: Floats = metrics.distance(self.formula, *((x[at], y[at], z[at]) for at in (origins, destinations)))
        return lengths

    def rows(self) -> Iterator[Floats]:
        """The matrix of lengths, a few rows at a time, with zeros on the diagonal."""
        nodes = np.arange(len(self.places))
        for start in range(0, len(nodes), ROWS_AT_ONCE):
            origins = nodes[start : start + ROWS_AT_ONCE]
            rows = _between(self.places[origins], self.places) if self.wide else self.lengths(origins[:, None], nodes)
            np.fill_diagonal(rows[:, start:], 0.0)
            yield rows

    def matrix(self) -> Floats:
        """The same, whole."""
        legs = np.empty((len(self.places), len(self.places)))
        for index, rows in enumerate(self.rows()):
            legs[index * ROWS_AT_ONCE :][:ROWS_AT_ONCE] = rows
        return legs

    def compiled_matrix(self) -> Floats:
        """The same in a fraction of the time, once a kernel is compiled."""
        if self.wide:
            return self.matrix()
        legs = np.empty((len(self.places), len(self.places)))
        arguments = (self.formula, *self.places.T.copy(), legs)
        compile_kernel(_tabulate, *arguments)(*arguments)
        return legs


def _between(origins: Floats, destinations: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    return np.asarray(cdist(origins, destinations))


@inlined
def measure(formula: int, places: Floats, origin: int, destination: int) -> float:
    """One length, in compiled code."""
    a, b = places[origin], places[destination]
    return float(metrics.distance(formula, (a[0], a[1], a[2]), (b[0], b[1], b[2])))


def _tabulate(formula: int, x: Floats, y: Floats, z: Floats, legs: Floats) -> None:
    for origin in range(len(legs)):
        here, row = (x[origin], y[origin], z[origin]), legs[origin]
        if formula <= metrics.CEILING:  # A loop without the rarer formulas is vectorised.
            for node in range(len(row)):
                row[node] = metrics.straight_distance(formula, here, (x[node], y[node], z[node]))
        else:
            for node in range(len(row)):
                row[node] = metrics.distance(formula, here, (x[node], y[node], z[node]))
        row[origin] = 0.0
