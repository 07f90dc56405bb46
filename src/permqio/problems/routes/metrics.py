"""Distances between points. Each formula serves both NumPy arrays and the compiled code."""

from typing import Any

import numpy as np

from permqio.compiler.inlining import inlined, noinline

Number = Any
"""A float, or an array of them."""

# The names in capitals are TSPLIB's, and so is their rounding to whole numbers.
EUCLIDEAN, ROUNDED, CEILING, MANHATTAN, MAXIMUM, PSEUDO_EUCLIDEAN, GEOGRAPHICAL = range(7)
METRICS: dict[str, tuple[int, int | None]] = {
    "euclidean": (EUCLIDEAN, None),
    "EUC_2D": (ROUNDED, 2),
    "EUC_3D": (ROUNDED, 3),
    "CEIL_2D": (CEILING, 2),
    "MAN_2D": (MANHATTAN, 2),
    "MAN_3D": (MANHATTAN, 3),
    "MAX_2D": (MAXIMUM, 2),
    "MAX_3D": (MAXIMUM, 3),
    "ATT": (PSEUDO_EUCLIDEAN, 2),
    "GEO": (GEOGRAPHICAL, 2),
}
"""Each name's formula, and the number of coordinates that it takes, if not any."""
TSPLIB_PI, TSPLIB_RADIUS = 3.141592, 6378.388


def radians(degrees_and_minutes: Number) -> Number:
    """TSPLIB's DDD.MM."""
    degrees = np.trunc(degrees_and_minutes)
    return TSPLIB_PI * (degrees + 5 * (degrees_and_minutes - degrees) / 3) / 180


@inlined
def distance(formula: int, a: tuple[Number, Number, Number], b: tuple[Number, Number, Number]) -> Number:
    if formula > CEILING:
        return _rarer_distance(formula, a, b)
    return straight_distance(formula, a, b)


@inlined
def straight_distance(formula: int, a: tuple[Number, Number, Number], b: tuple[Number, Number, Number]) -> Number:
    dx, dy, dz = a[0] - b[0], a[1] - b[1], a[2] - b[2]
    straight = np.sqrt(dx * dx + dy * dy + dz * dz)
    return np.floor(straight + 0.5) if formula == ROUNDED else np.ceil(straight) if formula == CEILING else straight


@noinline
def _rarer_distance(formula: int, a: tuple[Number, Number, Number], b: tuple[Number, Number, Number]) -> Number:
    dx, dy, dz = np.abs(a[0] - b[0]), np.abs(a[1] - b[1]), np.abs(a[2] - b[2])
    if formula == MANHATTAN:
        return np.floor(dx + dy + dz + 0.5)
    if formula == MAXIMUM:
        return np.floor(np.maximum(np.maximum(dx, dy), dz) + 0.5)
    if formula == PSEUDO_EUCLIDEAN:
        return np.ceil(np.sqrt((dx * dx + dy * dy) / 10))
    cosine = 0.5 * ((1 + np.cos(dy)) * np.cos(dx) - (1 - np.cos(dy)) * np.cos(a[0] + b[0]))
    return np.floor(TSPLIB_RADIUS * np.arccos(np.minimum(np.maximum(cosine, -1.0), 1.0)) + 1)
