"""The penalty form is the paper's J(x), term by term, and its decoder refuses what is no permutation matrix."""

import itertools

import numpy as np
import pytest

from permqio import QAP, TSP, InputError, LinearOrdering, PenaltyForm, solve

FLOWS, DISTANCES = np.random.default_rng(0).normal(size=(2, 4, 4))


def tour_term(x):
    return sum(DISTANCES[i, j] * x[k, i] * x[(k + 1) % 4, j] for k, i, j in np.ndindex(4, 4, 4) if i != j)


def assignment_term(x):
    return np.einsum("ik,jl,ij,kl", FLOWS, DISTANCES, x, x)


@pytest.mark.parametrize(("problem", "term"), [(TSP(DISTANCES), tour_term), (QAP(FLOWS, DISTANCES), assignment_term)])
def test_any_matrix_costs_what_the_formula_says(problem, term):
    form = PenaltyForm(problem, 3.0, 7.0)
    for x in np.random.default_rng(1).integers(2, size=(30, 4, 4)):
        penalties = 3.0 * ((x.sum(axis=0) - 1) ** 2).sum() + 7.0 * ((x.sum(axis=1) - 1) ** 2).sum()
        assert form.cost(x.ravel()) == pytest.approx(term(x) + penalties)


@pytest.mark.parametrize("size", range(5))
def test_a_permutation_keeps_its_cost_and_comes_back(size):
    flows, distances = FLOWS[:size, :size], DISTANCES[:size, :size]
    for problem in (TSP(distances), QAP(flows, distances)):
        form = PenaltyForm(problem, 3.0, 7.0)
        for permutation in itertools.permutations(range(size)):
            if not (problem.order_encoding.pinned and size and permutation[0]):
                assert form.cost(form.encode(permutation)) == pytest.approx(problem.cost(permutation))
                assert tuple(form.decode(form.encode(permutation))) == permutation


def test_a_tour_is_turned_to_start_at_the_depot():
    assert PenaltyForm(TSP(DISTANCES), 1, 1).decode(np.eye(4)[[2, 3, 0, 1]].ravel()).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 0, 0], [0, 0, 0], [0, 0, 1]], "row 1 has 0 ones"),
        ([[1, 0, 0], [0, 1, 0], [0, 1, 1]], "row 2 has 2 ones"),
        ([[1, 0, 0], [0, 1, 0], [0, 1, 0]], "column 1 has 2 ones"),
    ],
)
def test_an_invalid_matrix_is_reported_and_not_repaired(rows, message):
    with pytest.raises(InputError, match=message):
        PenaltyForm(TSP(np.ones((3, 3))), 1, 1).decode(np.ravel(rows))


def test_a_heavy_penalty_gives_the_best_tour_and_a_light_one_gives_none():
    grid = TSP(coordinates=list(np.ndindex(2, 3)))
    heavy, light = PenaltyForm(grid, 1.5, 1.5), PenaltyForm(grid, 0.2, 0.2)
    found = [solve(form, method="pa", max_evaluations=300_000, seed=0, workers=1) for form in (heavy, light)]

    assert grid.cost(heavy.decode(found[0].permutation)) == pytest.approx(6)
    with pytest.raises(InputError, match="no permutation matrix"):
        light.decode(found[1].permutation)


@pytest.mark.parametrize(
    ("problem", "weight", "message"),
    [
        (LinearOrdering(FLOWS), 1, "not from a LinearOrdering"),
        (TSP(DISTANCES), -1, "w1 must be at least 0"),
        (TSP([[0, 1], [np.inf, 0]]), 1, "from 1 to 0 is inf"),
        (TSP(coordinates=np.zeros((5000, 2))), 1, "at most 20,000,000"),
        (QAP(np.ones((70, 70)), np.ones((70, 70))), 1, "at most 20,000,000"),
    ],
)
def test_what_has_no_penalty_form_is_refused(problem, weight, message):
    with pytest.raises(InputError, match=message):
        PenaltyForm(problem, weight, 1)
