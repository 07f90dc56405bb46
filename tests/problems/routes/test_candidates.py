"""Neighbours by α, against spanning trees that are made to hold each leg."""

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from permqio.problems.routes import candidates


def test_the_neighbours_are_those_of_least_alpha(random):
    points = random.random((14, 2))
    legs = np.linalg.norm(points[:, None] - points, axis=2)

    def alpha(origin, node):
        forced = legs.copy()
        forced[origin, node] = forced[node, origin] = 1e-7
        return minimum_spanning_tree(forced).sum() + candidates.LENGTH_WEIGHT * legs[origin, node]

    found = candidates.from_matrix(legs, True, 4)
    for origin in range(14):
        least = sorted(set(range(14)) - {origin}, key=lambda node: alpha(origin, node))[:4]
        assert found.nodes[0, origin].tolist() == sorted(least, key=lambda node: legs[origin, node])


def test_each_side_of_a_one_way_matrix_has_its_own_lengths(random):
    rates, fixed = random.random((2, 9, 9))
    nodes, lengths = candidates.under_load(3.0, rates, fixed, False, 8)
    for side, legs in enumerate([3 * rates + fixed, (3 * rates + fixed).T]):
        assert np.allclose(lengths[side], np.sort(legs[~np.eye(9, dtype=bool)].reshape(9, 8)))
        assert np.allclose(lengths[side], np.take_along_axis(legs, nodes[side], 1))
