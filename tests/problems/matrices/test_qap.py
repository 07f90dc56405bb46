"""Assignments with spare places, equal places and few likes."""

import itertools

import numpy as np
import pytest

import permqio
from permqio import QAP
from permqio.problems.matrices.qap import twins


@pytest.mark.parametrize("method", ["exact", "pa", "memetic"])
def test_spare_places_against_enumeration(method, random):
    flows, distances = random.integers(-2, 9, (4, 4)), random.integers(0, 9, (7, 7))
    least = min((flows * distances[np.ix_(p, p)]).sum() for p in itertools.permutations(range(7), 4))
    problem = QAP(flows, distances)
    result = permqio.solve(problem, method=method, max_evaluations=50_000, seed=0)
    assert result.cost == problem.cost(result.permutation[:4]) == least
    assert sorted(result.order) == list(range(7))


def test_twins_are_the_swaps_that_change_nothing(random):
    for _ in range(50):
        kinds = random.integers(3, size=6)
        matrix = random.integers(2, size=(3, 3))[np.ix_(kinds, kinds)] * 1.0
        np.fill_diagonal(matrix, random.integers(2, size=6))
        for i, j in np.ndindex(6, 6):
            swapped = np.arange(6)
            swapped[[i, j]] = j, i
            assert twins(matrix)[i, j] == (matrix[np.ix_(swapped, swapped)] == matrix).all()


@pytest.mark.parametrize("evaluations", [5e6, 5e7])
def test_seating_with_few_likes_is_as_good_as_a_well_set_annealer(evaluations):
    """One that is set by hand meets 130 or 131."""
    likes, table = np.triu(np.random.default_rng(0).random((120, 120)) < 0.03, 1), np.arange(120) // 10
    seating = QAP(-1.0 * likes, 1.0 * (table[:, None] == table))
    method = "auto" if evaluations < 1e7 else "memetic"
    costs = [permqio.solve(seating, method=method, max_evaluations=evaluations, seed=seed).cost for seed in range(3)]
    assert np.mean(costs) <= (-129 if method == "auto" else -125)
