"""Preparing a matrix of legs for the search: what stands in for a missing leg, and which legs are worth trying."""

import numpy as np

from permqio.engine.arrays import Array, Floats

STAND_IN_BITS = 12
"""Legs that are 2^this × n times all the others stand in for infinity."""
NEGLIGIBLE_LEG = 1e-13
"""The rounding in a sum of n legs is taken to be at most n times this share of the longest."""


def stand_ins(legs: Floats) -> Array:
    """Where `legs` is infinite, or so far above the rest that adding it to a sum would wipe them out."""
    missing: Array = np.isinf(legs)
    sizes = np.abs(legs, where=~missing, out=np.zeros_like(legs))
    exponents = np.flatnonzero(np.bincount((sizes.view(np.int64) >> 52).ravel())[1:]) + 1 - 1023
    for gap in np.flatnonzero(np.diff(exponents) > STAND_IN_BITS + np.log2(len(legs))):
        ceiling = 2.0 ** (exponents[gap] + 1)
        # Below a true gap lies a road network, and not just the specks between points at one address.
        if legs.min() > -ceiling and _mostly_connected(legs < ceiling):
            return np.greater_equal(legs, ceiling, out=missing)
    return missing


def _mostly_connected(links: Array) -> bool:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    return bool(connected_components(csr_array(links[1:, 1:]), connection="weak")[0] <= 1)


def penalty_for(longest: float, size: int) -> float:
    """A price for a missing leg that exceeds the gap between any two routes without one."""
    return 4.0 * size * longest or 1.0


def nearest(legs: Floats, count: int) -> Array:
    """For each row, the `count` other columns of least cost, in rising order. Ties go to the following columns."""
    size = len(legs)
    count = min(count, size - 1)
    near = np.empty((size, count), np.uint32)
    for node in range(size):
        row = np.concatenate([legs[node, node + 1 :], legs[node, :node]])
        close = np.flatnonzero(row <= np.partition(row, count - 1)[count - 1])
        near[node] = (close[np.argsort(row[close], kind="stable")[:count]] + node + 1) % size
    return near
