"""Preparing a matrix of legs for the search: finding and pricing the missing ones."""

import itertools

import numpy as np

from permqio.arrays import Array, Floats

STAND_IN_BITS = 12
"""Legs that are 2^this × n times all the others stand in for infinity."""
DUAL_PASSES = 30
NEGLIGIBLE_LEG = 1e-13
"""The rounding in a sum of n legs is taken to be at most n times this share of the longest."""
TILE = 128
"""The side of a block that stays in the cache while it is read by columns."""


def read_only(matrix: Floats) -> Floats:
    """A view that cannot be written. To a kernel that is another type, so all the matrices that it takes are such."""
    view = matrix.view()
    view.flags.writeable = False
    return view


NO_MATRIX = read_only(np.zeros((0, 0)))


def is_symmetric(legs: Floats) -> bool:
    tiles = [slice(start, start + TILE) for start in range(0, len(legs), TILE)]
    return all((legs[a, b] == legs[b, a].T).all() for a, b in itertools.combinations_with_replacement(tiles, 2))


def may_have_stand_ins(longest: float, of_one_node: Floats, size: int) -> bool:
    """A quick look, from a bound on the finite legs and the legs at any one node. The usual answer is no."""
    shortest = np.abs(of_one_node).min(where=of_one_node != 0, initial=np.inf)
    return bool(longest >= shortest * size * 2**STAND_IN_BITS)


def stand_ins(legs: Floats) -> Array:
    """Where `legs` is infinite, or so far above the rest that adding it to a sum would wipe them out."""
    missing: Array = np.isinf(legs)
    if not may_have_stand_ins(legs.max(where=~missing, initial=0), np.concatenate([legs[-1], legs[:, -1]]), len(legs)):
        return missing
    sizes = np.abs(legs, where=~missing, out=np.zeros_like(legs))
    exponents = np.flatnonzero(np.bincount((sizes.view(np.int64) >> 52).ravel())[1:]) + 1 - 1023
    for gap in np.flatnonzero(np.diff(exponents) > STAND_IN_BITS + np.log2(len(legs))):
        ceiling = 2.0 ** (exponents[gap] + 1)
        # Below a true gap lies a road network, and not just the specks between points at one address.
        if legs.min() > -ceiling and _mostly_connected(legs < ceiling):
            missing = legs >= ceiling
            break
    return missing


def _mostly_connected(links: Array) -> bool:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    return bool(connected_components(csr_array(links[1:, 1:]), connection="weak")[0] <= 1)


def penalty_for(longest: float, size: int) -> float:
    """A price for a missing leg that exceeds the gap between any two routes without one."""
    return 4.0 * size * longest or 1.0


def largest(values: Floats, where: Array | bool = True) -> float:
    """The largest magnitude, without a copy of the matrix."""
    return float(max(values.max(where=where, initial=0), -values.min(where=where, initial=0)))


def largest_leg(legs: Floats) -> float:
    """The same, off the diagonal."""
    return largest(legs.reshape(-1)[1:].reshape(-1, len(legs) + 1)[:, :-1])


def reduce_by_assignment(legs: Floats) -> float:
    """Subtract the duals of the cheapest assignment of a successor to each node, in place. No tour's length changes.

    In a one-way matrix, a leg that is cheap may still be a bad one to take, as its end is needed by another node.
    After this, the cheap legs are those that good tours are made of. Returns the assignment's cost.
    """
    from scipy.optimize import linear_sum_assignment

    np.fill_diagonal(legs, np.inf)
    successor = linear_sum_assignment(legs)[1]
    assigned = legs[np.arange(len(legs)), successor]
    arrival = np.zeros(len(legs))
    for _ in range(DUAL_PASSES):  # Bellman-Ford. Any potentials keep the lengths, so it need not converge.
        lower = np.minimum(arrival, (legs + (arrival[successor] - assigned)[:, None]).min(axis=0))
        if np.array_equal(lower, arrival):
            break
        arrival = lower
    departure = assigned - arrival[successor]
    legs -= (departure - departure.mean())[:, None] + (arrival - arrival.mean())
    np.fill_diagonal(legs, 0.0)
    return float(assigned.sum())
