"""Distances and containment, for points given as latitude and longitude."""

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.travel.roads import in_space


def metres(one: Floats, other: Floats) -> Floats:
    distances: Floats = np.linalg.norm(in_space(one) - in_space(other), axis=-1)
    return distances


def nearest(positions: Floats, among: Floats) -> tuple[Floats, Array]:
    """For each position, the metres to the nearest of the others, and which that is."""
    from scipy.spatial import KDTree

    distances, which = KDTree(in_space(among), balanced_tree=False).query(in_space(positions))
    return distances, which


def middlemost(positions: Floats) -> int:
    """Which position is nearest to their mean. The mean itself may be off the street."""
    return int(metres(positions, positions.mean(axis=0)).argmin())


def clusters(positions: Floats, gap: float) -> Array:
    """A label for each position. Those that steps of about `gap` metres or less can join have the same one."""
    from scipy.sparse import coo_array, csgraph
    from scipy.spatial import KDTree

    points = in_space(positions)
    if np.linalg.norm(np.ptp(points, axis=0)) <= gap:
        return np.zeros(len(points), np.intp)
    _, firsts, cells = np.unique(points // (gap / 8), axis=0, return_index=True, return_inverse=True)
    pairs = KDTree(points[firsts]).query_pairs(gap, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(firsts), len(firsts)))
    labels: Array = csgraph.connected_components(links, directed=False)[1][cells.ravel()]
    return labels


def encloses(edges: Floats, positions: Floats) -> Array:
    """By the even-odd rule, which needs the edges (n, 2, 2) in no order, and copes with holes and exclaves."""
    order = positions[:, 0].argsort()
    first, last = np.searchsorted(positions[order, 0], np.sort(edges[:, :, 0], axis=1).T)
    counts = last - first  # Of the points at the latitudes that an edge spans.
    start, end = np.repeat(edges, counts, axis=0).transpose(1, 2, 0)
    points = order[np.arange(counts.sum()) + np.repeat(first - counts.cumsum() + counts, counts)]
    crossing = start[1] + (positions[points, 0] - start[0]) / (end[0] - start[0]) * (end[1] - start[1])
    inside: Array = np.bincount(points[crossing > positions[points, 1]], minlength=len(positions)) % 2 == 1
    return inside
