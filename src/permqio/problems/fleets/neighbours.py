"""What guides a fleet's search: which stops are near each other, and whether its legs behave like distances."""

from typing import Any

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.problems.fleets.kernel.operators.insertion import RINGS
from permqio.problems.fleets.kernel.operators.positions import RING
from permqio.problems.fleets.leg_matrices import Pick
from permqio.problems.fleets.model import Model
from permqio.problems.fleets.penalties import leg_cost

NEIGHBOURS = 64
ROWS_AT_ONCE = 32
WAITING, LATENESS = 0.2, 1.0
"""What a unit of time counts for, beside a unit of driving (Vidal, Crainic, Gendreau and Prins, 2013)."""
ONE_WAY = 0.15
"""A stop that is near only on the way back is worth less than one that is near on the way there."""
TRIANGLES, SHORTCUT = 2000, 0.1
"""A way round that saves this share of a usual leg is more than rounding."""


def near_stops(model: Model, has_time_windows: bool) -> tuple[Array, Floats]:
    """For each element, the nearest others, and what it costs to reach the last of each ring of them.

    With windows, two stops are near only if one can follow the other.
    """
    stops, first = len(model.stops), model.matrices.choices[0]
    count = max(min(NEIGHBOURS, stops - 1), 0)
    near, reach = np.zeros((1 + stops, count), np.int32), np.zeros((1 + stops, RINGS))
    guide = first.durations if has_time_windows else first.distances
    proximity, ring_ends = _Proximity(model, guide, has_time_windows), RING * np.arange(1, RINGS + 1)
    by_place = np.argsort(model.matrices.places[model.stops])  # So that the columns of a block lie side by side.
    for start in range(0, stops if count else 0, ROWS_AT_ONCE):
        rows = by_place[start : start + ROWS_AT_ONCE]
        block = proximity.of(rows)
        nearest = np.argpartition(block, count - 1, axis=1)[:, :count]
        lengths = np.take_along_axis(block, nearest, axis=1)
        near[1 + rows] = 1 + np.take_along_axis(nearest, lengths.argsort(axis=1, kind="stable"), axis=1)
        reach[1 + rows] = np.sort(lengths)[:, np.minimum(ring_ends, count) - 1]
    return near, reach * _least_rate(model, guide)


class _Proximity:
    """How far apart stops are, in the better of the two directions. Stops count from 0."""

    def __init__(self, model: Model, guide: int, has_time_windows: bool) -> None:
        self._matrices, self._has_time_windows = model.matrices, has_time_windows
        self._places = model.matrices.places[model.stops]
        self._out_of_reach = 4 * np.float32(model.matrices.longest[guide])
        self._opens, self._closes = model.spans[:, model.stops].astype(np.float32)
        service = model.service_times[model.stops].astype(np.float32)
        self._first_leaves, self._last_leaves = self._opens + service, self._closes + service

    def of(self, stops: Ints) -> Array:
        """A row for each of these stops, with a column for every stop."""
        own, places = self._places[stops], self._places
        there = back = self._legs(lambda matrix: matrix[own].take(places, axis=1))
        if not self._matrices.symmetric or len(self._matrices.missing):
            back = self._legs(lambda matrix: matrix.take(own, axis=1).T.take(places, axis=1))
        if self._has_time_windows:
            there, back = self._with_windows(stops[:, None], ..., there), self._with_windows(..., stops[:, None], back)
        else:
            back = back + ONE_WAY * np.abs(there - back)
        block: Array = np.minimum(there, back)
        block[np.arange(len(stops)), stops] = np.inf
        return block

    def _legs(self, pick: Pick) -> Array:
        legs, missing = self._matrices.read_drivable(pick, durations=self._has_time_windows)
        short = legs.astype(np.float32)
        return short if missing is None else np.where(missing, self._out_of_reach, short)

    def _with_windows(self, origins: Any, destinations: Any, drives: Array) -> Array:
        waits = np.maximum(self._opens[destinations] - self._last_leaves[origins] - drives, 0)
        lateness = np.maximum(self._first_leaves[origins] - self._closes[destinations] + drives, 0)
        weighted: Array = drives + (WAITING * waits + LATENESS * lateness)
        return weighted


def _least_rate(model: Model, guide: int) -> float:
    """What the thriftiest vehicle, empty, pays for a unit of this matrix on average."""
    means = model.matrices.means
    rates = [
        leg_cost(kind, choice, means, 0.0) for kind, choice in zip(model.types, model.matrices.choices, strict=True)
    ]
    return float(min(rates) / (means[guide] or 1.0))


def is_metric(model: Model) -> bool:
    """Whether a sample of triangles shows no real shortcut."""
    a, b, c = np.random.default_rng(0).integers(model.size, size=(3, TRIANGLES))
    triangles = model.matrices.read_each(lambda matrix: matrix[[a, b, a], [b, c, c]])
    return all((ab + bc - ac >= -SHORTCUT * np.abs(ac).mean()).all() for ab, bc, ac in triangles)
