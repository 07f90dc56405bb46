"""A QUBO is solved by the same methods as a permutation problem, and agrees with a plain sum over all bit strings."""

import itertools

import numpy as np
import pytest
from scipy import sparse

from permqio import QUBO, InputError, PopulationAnnealing, solve
from permqio.search.resuming import fingerprint


def random_matrix(size, seed=0):
    random = np.random.default_rng(seed)
    return random.normal(size=(size, size)) * (random.random((size, size)) < 0.6)


def all_costs(matrix, offset=0.0):
    bits = np.array(list(itertools.product((0, 1), repeat=len(matrix))))
    return np.einsum("ki,ij,kj->k", bits, matrix, bits) + offset


@pytest.mark.parametrize("size", [0, 1, 2, 3, 14])
@pytest.mark.parametrize("method", ["exact", "auto", "pt", "pa", "ssmc", "sa"])
def test_every_method_finds_the_least_cost(method, size):
    matrix = random_matrix(size) - np.eye(size)
    result = solve(QUBO(matrix, 2.5), method=method, max_evaluations=200 + 1200 * size, seed=0, workers=1)

    assert result.cost == pytest.approx(all_costs(matrix, 2.5).min())
    assert result.cost == pytest.approx(result.permutation @ matrix @ result.permutation + 2.5)
    assert result.optimal == (method in ("exact", "auto") or size == 0)


def test_hops_find_the_least_cost():
    matrix = random_matrix(16)
    result = solve(QUBO(matrix), method="sa", step="hop", max_evaluations=5000, seed=0, workers=1)

    assert result.cost == pytest.approx(all_costs(matrix).min())
    assert result.diagnostics["mean_energy"].min() >= result.cost - 1e-9  # The running sums have not drifted.


def test_flips_sample_the_boltzmann_distribution():
    matrix = random_matrix(8)
    method = PopulationAnnealing(population=4000, hot=5, cold=0.7, temperatures=10, steps=20)
    found = solve(QUBO(matrix, 3.0), method=method, seed=0, workers=1).diagnostics

    costs = all_costs(matrix, 3.0)
    weights = np.exp(-costs / 0.7)
    assert found["mean_energy"][-1] == pytest.approx(weights @ costs / weights.sum(), abs=0.08)
    assert found["free_energy"][-1] == pytest.approx(-0.7 * np.log(weights.sum()), abs=0.08)


def test_the_dictionary_has_every_bit_and_the_same_costs():
    matrix = random_matrix(5)
    matrix[3], matrix[:, 3] = 0, 0
    terms = QUBO(matrix).to_dict()

    assert terms[3, 3] == 0
    assert all(type(i) is type(j) is int and i <= j and type(value) is float for (i, j), value in terms.items())
    costs = [sum(v * x[i] * x[j] for (i, j), v in terms.items()) for x in itertools.product((0, 1), repeat=5)]
    assert costs == pytest.approx(all_costs(matrix))


def test_a_sparse_matrix_is_the_same_problem():
    matrix = random_matrix(6)

    assert QUBO(sparse.coo_matrix(matrix)).to_dict() == QUBO(matrix).to_dict()
    assert fingerprint(QUBO(matrix)) != fingerprint(QUBO(2 * matrix))


def test_the_result_is_no_worse_than_the_initial_bits():
    result = solve(QUBO(-np.eye(40)), method="sa", initial=[True] * 40, max_evaluations=5, seed=0, workers=1)

    assert result.cost == -40


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: QUBO(np.ones((2, 3))), r"shape \(2, 2\)"),
        (lambda: QUBO(sparse.eye(2, 3)), "must be square"),
        (lambda: QUBO([[0, np.inf], [0, 0]]), r"matrix\[0, 1\] is inf"),
        (lambda: QUBO(sparse.eye(2) * np.nan), "is nan"),
        (lambda: QUBO(np.eye(2), np.nan), "offset"),
        (lambda: QUBO(np.eye(2)).cost([1, -1]), r"bits\[1\] is -1"),
        (lambda: QUBO(np.eye(2)).cost([1]), "shape"),
        (lambda: solve(QUBO(np.eye(26)), method="exact"), "at most"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
