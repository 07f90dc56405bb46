"""What guides a fleet's search: which stops are near each other, and whether its legs behave like distances."""

from typing import Any

import numpy as np

from permqio.arrays import Array, Floats
from permqio.problems.fleets.kernel.operators.insertion import RINGS
from permqio.problems.fleets.kernel.operators.positions import RING
from permqio.problems.fleets.leg_matrices import DISTANCES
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
    stops, matrices = model.stops, model.matrices
    count = max(min(NEIGHBOURS, len(stops) - 1), 0)
    near, reach = np.zeros((1 + len(stops), count), np.int32), np.zeros((1 + len(stops), RINGS))
    guide, places = matrices.choices[0].durations if has_time_windows else DISTANCES, matrices.places[stops]
    legs = matrices.values[guide].astype(np.float32)
    if len(matrices.missing):
        legs[matrices.missing.all(axis=0)] = 4 * legs.max()
    opens, closes = model.spans[:, stops].astype(np.float32)
    first_leaves, last_leaves = (ends + model.service_times[stops].astype(np.float32) for ends in (opens, closes))

    def apart(origins: Any, destinations: Any, drives: Array) -> Array:
        if has_time_windows:
            waits = np.maximum(opens[destinations] - last_leaves[origins] - drives, 0)
            drives += WAITING * waits + LATENESS * np.maximum(first_leaves[origins] - closes[destinations] + drives, 0)
        return drives

    for start in range(0, len(stops) if count else 0, ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        there = apart((rows, None), ..., legs[places[rows]].take(places, axis=1))
        back = apart(..., (rows, None), legs.take(places[rows], axis=1).T.take(places, axis=1))
        block = np.minimum(there, back if has_time_windows else back + ONE_WAY * np.abs(there - back))
        np.fill_diagonal(block[:, start:], np.inf)
        nearest = np.argpartition(block, count - 1, axis=1)[:, :count]
        lengths = np.take_along_axis(block, nearest, axis=1)
        near[1:][rows] = 1 + np.take_along_axis(nearest, lengths.argsort(axis=1, kind="stable"), axis=1)
        reach[1:][rows] = np.sort(lengths)[:, np.minimum(RING * np.arange(1, RINGS + 1), count) - 1]
    return near, reach * _least_rate(model, guide)


def _least_rate(model: Model, guide: int) -> float:
    """What the thriftiest vehicle, empty, pays for a unit of this matrix on average."""
    step = 1 + model.size // 64
    means = np.abs(model.matrices.values[:, ::step, ::step]).mean(axis=(1, 2))
    rates = [
        leg_cost(kind, choice, means, 0.0) for kind, choice in zip(model.types, model.matrices.choices, strict=True)
    ]
    return float(min(rates) / (means[guide] or 1.0))


def is_metric(model: Model) -> bool:
    """Whether a sample of triangles shows no real shortcut."""
    a, b, c = np.random.default_rng(0).integers(model.size, size=(3, TRIANGLES))
    return all(
        (legs[a, b] + legs[b, c] - legs[a, c] >= -SHORTCUT * np.abs(legs[a, c]).mean()).all()
        for legs in model.matrices.values
    )
