"""The few neighbours that a route tries for each node. The nearest alone would never lead out of a cluster."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.compiler.cache import compile_kernel
from permqio.compiler.inlining import inlined, with_methods
from permqio.kernel.moves import locate
from permqio.problems.routes.legs import NO_MATRIX, read_only

LENGTH_WEIGHT = 1.01
"""Above 1, so that of two legs with one α the shorter is preferred."""


class Neighbours(NamedTuple):
    """For each side (the legs out of a node, and those into it) and node: its neighbours, by rising length."""

    nodes: Array
    lengths: Floats


def by_length(nodes: Array, lengths: Floats) -> Neighbours:
    ranks = lengths.argsort(axis=2, kind="stable")
    return Neighbours(np.take_along_axis(nodes, ranks, 2).astype(np.uint32), np.take_along_axis(lengths, ranks, 2))


def from_matrix(legs: Floats, symmetric: bool, count: int) -> Neighbours:
    """The legs of least α (Helsgaun, 2000): how much longer a minimum spanning tree gets if it must hold the leg."""
    return under_load(1.0, legs, NO_MATRIX, symmetric, count)


def under_load(load: float, rates: Floats, fixed: Floats, symmetric: bool, count: int) -> Neighbours:
    """The same for legs of length load · rates + fixed, without a copy of either matrix. `fixed` may be empty."""
    size = len(rates)
    shape = (1 if symmetric else 2, size, min(count, size - 1))
    near, lengths = np.zeros(shape, np.int64), np.zeros(shape)
    rates, fixed = (read_only(np.ravel(matrix)) for matrix in (rates, fixed))
    for side, steps in enumerate([(size, 1), (1, size)][: len(near)]):
        tree = (*np.zeros((2, size), np.int64), *np.zeros((2, size)))
        arguments = (_Legs(float(load), rates, fixed, *steps), near[side], lengths[side], np.zeros(shape[2]), *tree)
        compile_kernel(_least_alpha, *arguments)(*arguments)
    return by_length(near[[0, -1]], lengths[[0, -1]])


@with_methods
class _Legs(NamedTuple):
    """Flat matrices, which the steps read by rows or by columns."""

    load: float
    rates: Floats
    fixed: Floats
    origin_step: int
    destination_step: int

    def length(self, origin: int, destination: int) -> float:
        cell = origin * self.origin_step + destination * self.destination_step
        return float(self.load * self.rates[cell] + (self.fixed[cell] if len(self.fixed) else 0.0))


@inlined
def _spanning_tree(legs: _Legs, joined: Array, reach: Floats) -> None:
    """Prim's algorithm. `joined` lists the nodes as they join the tree, and `reach` the leg by which each does."""
    size = len(joined)
    for k in range(size):
        joined[k], reach[k] = k, np.inf
    for count in range(1, size):
        newest, closest, least = joined[count - 1], count, np.inf
        for k in range(count, size):
            reach[k] = length = min(reach[k], legs.length(newest, joined[k]))
            if length < least:
                closest, least = k, length
        node = joined[closest]
        for k in range(closest, count, -1):  # The rest stay in order, so that a row is read from left to right.
            joined[k], reach[k] = joined[k - 1], reach[k - 1]
        joined[count], reach[count] = node, least


def _least_alpha(
    legs: _Legs, near: Array, lengths: Floats, alphas: Floats, joined: Array, rank: Array, reach: Floats, row: Floats
) -> None:
    """The longest leg on the tree's path between two nodes is the longest that joined it between the two."""
    size, count = near.shape
    _spanning_tree(legs, joined, reach)
    locate(joined, rank, 0, size)
    for origin in range(size if count else 0):
        for k in range(count):
            alphas[k] = np.inf
        for node in range(size):  # Memory serves a row several times sooner in order than in the tree's sequence.
            row[node] = legs.length(origin, node)
        worst = np.inf
        for step in (1, -1):  # From the origin outwards, so that ties do not all go to the same few nodes.
            longest, here = -np.inf, rank[origin]
            for _ in range(size - 1 - here if step > 0 else here):
                longest = max(longest, reach[max(here, here + step)])
                here += step
                alpha = LENGTH_WEIGHT * row[joined[here]] - longest
                if alpha < worst:
                    k = count - 1
                    while k and alpha < alphas[k - 1]:
                        alphas[k], near[origin, k], k = alphas[k - 1], near[origin, k - 1], k - 1
                    alphas[k], near[origin, k] = alpha, joined[here]
                    worst = alphas[count - 1]
        for k in range(count):
            lengths[origin, k] = legs.length(origin, near[origin, k])


def from_points(points: Floats, lengths: Callable[[Array, Array], Floats], count: int) -> Neighbours:
    """The same without a matrix: the nearest Delaunay neighbour in each quadrant, and then the nearest of all."""
    from scipy.spatial import Delaunay, KDTree

    size = len(points)
    points = points - points.mean(axis=0)
    # The triangulation needs points in general position, which grids and repeated addresses are not.
    jitter = np.random.default_rng(0).normal(0, 1e-7 * (np.ptp(points) or 1), (size, 2))
    starts, linked = Delaunay(points[:, :2] + jitter).vertex_neighbor_vertices
    closest = KDTree(points).query(points, count + 1)[1]
    origins = np.concatenate([np.repeat(np.arange(size), np.diff(starts)), np.repeat(np.arange(size), count + 1)])
    origins, ends = np.divmod(np.unique(origins * size + np.concatenate([linked, closest.ravel()])), size)
    origins, ends = origins[origins != ends], ends[origins != ends]

    length = lengths(origins, ends)
    quadrant = 4 * origins + (points[ends, :2] > points[origins, :2]) @ [1, 2]
    by_quadrant = np.lexsort((length, quadrant))
    leads = np.zeros(len(ends), bool)
    leads[by_quadrant[np.diff(quadrant[by_quadrant], prepend=-1) != 0]] = True
    ranked = np.lexsort((length, ~leads, origins))
    chosen = ranked[np.searchsorted(origins, np.arange(size))[:, None] + np.arange(count)]
    return by_length(np.stack([ends[chosen]] * 2), np.stack([length[chosen]] * 2))
