"""Containment and clusters agree with independent answers."""

import numpy as np
import pytest
from matplotlib.path import Path

from permqio.routing.geocoding.geometry import clusters, encloses


@pytest.mark.parametrize("seed", range(3))
def test_a_ragged_ring_encloses_what_matplotlib_says(seed):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    ring = random.uniform(0.2, 1, (40, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    edges = random.permutation(np.stack([ring, np.roll(ring, 1, axis=0)], axis=1))
    points = random.uniform(-1, 1, (500, 2))
    assert encloses(edges, points).tolist() == Path(ring).contains_points(points).tolist()


def test_a_long_chain_is_one_cluster_until_it_has_a_gap():
    kilometres = np.array([0, 1, 2, 3, 6, 7])
    assert clusters(np.column_stack([kilometres / 111.2, 0 * kilometres]), 1500).tolist() == [0, 0, 0, 0, 1, 1]
