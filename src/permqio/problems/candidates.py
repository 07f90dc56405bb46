"""The few neighbours that a tour tries for each node. The nearest alone would never lead out of a cluster."""

from collections.abc import Callable

import numpy as np

from permqio.engine.arrays import Array, Floats
from permqio.knobs import K
from permqio.problems.legs import nearest


def from_matrix(legs: Floats, symmetric: bool) -> Array:
    """near[side, node], each row by rising length."""
    if symmetric:
        ahead = behind = _by_length(nearest(_tree_excess(legs), int(K("N", 6))), legs)
    else:
        ahead, behind = nearest(legs, int(K("N", 6))), nearest(legs.T, int(K("N", 6)))
    return np.stack([ahead, behind])


def _by_length(near: Array, legs: Floats) -> Array:
    return np.take_along_axis(near, np.take_along_axis(legs, near, axis=1).argsort(axis=1, kind="stable"), axis=1)


def _tree_excess(legs: Floats) -> Floats:
    """Helsgaun's α: how much longer a minimum spanning tree gets if it must hold a leg. Prim's algorithm finds it."""
    size = len(legs)
    bottleneck = np.full((size, size), -np.inf)  # The longest leg on the tree's path between two nodes.
    joined, parent, reach = np.zeros(size, np.intp), np.zeros(size, np.intp), legs[0].copy()
    outside = np.arange(size) > 0
    for count in range(1, size):
        node = np.where(outside, reach, np.inf).argmin()
        inside = joined[:count]
        bottleneck[node, inside] = bottleneck[inside, node] = np.maximum(bottleneck[parent[node], inside], reach[node])
        joined[count], outside[node] = node, False
        parent[legs[node] < reach] = node
        reach = np.minimum(reach, legs[node])
    return np.subtract(legs * K("AL", 1.01), bottleneck, out=bottleneck)


def from_points(points: Floats, lengths: Callable[[Array, Array], Floats]) -> Array:
    """The same without a matrix: the nearest Delaunay neighbour in each quadrant, and then the nearest of all."""
    from scipy.spatial import Delaunay, KDTree

    size = len(points)
    points = points - points.mean(axis=0)
    # The triangulation needs points in general position, which grids and repeated addresses are not.
    jitter = np.random.default_rng(0).normal(0, 1e-7 * (np.ptp(points) or 1), (size, 2))
    starts, linked = Delaunay(points[:, :2] + jitter).vertex_neighbor_vertices
    closest = KDTree(points).query(points, int(K("N", 6)) + 1)[1]
    origins = np.concatenate(
        [np.repeat(np.arange(size), np.diff(starts)), np.repeat(np.arange(size), int(K("N", 6)) + 1)]
    )
    origins, ends = np.divmod(np.unique(origins * size + np.concatenate([linked, closest.ravel()])), size)
    origins, ends = origins[origins != ends], ends[origins != ends]

    length = lengths(origins, ends)
    quadrant = 4 * origins + (points[ends, :2] > points[origins, :2]) @ [1, 2]
    by_quadrant = np.lexsort((length, quadrant))
    leads = np.zeros(len(ends), bool)
    leads[by_quadrant[np.diff(quadrant[by_quadrant], prepend=-1) != 0]] = True
    ranked = np.lexsort((length, ~leads, origins))
    chosen = ranked[np.searchsorted(origins, np.arange(size))[:, None] + np.arange(int(K("N", 6)))]
    near = ends[np.take_along_axis(chosen, length[chosen].argsort(axis=1, kind="stable"), axis=1)].astype(np.uint32)
    return np.stack([near, near])
