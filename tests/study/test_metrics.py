"""The performance vector counts what a cost function itself sees, and the paper's vector is within reach."""

import math

import numpy as np
import pytest

from permqio import QUBO, Function, InputError, performance, solve
from permqio.study import geometric
from permqio.study.metrics import relative_error


@pytest.mark.parametrize("method", ["pt", "pa", "ssmc", "sa"])
def test_queries_and_unique_evaluations_are_those_that_the_function_saw(method):
    calls = {}

    def cost(permutation):
        calls.setdefault(tuple(permutation), []).append(10.0 + permutation @ np.arange(7) ** 2 % 31)
        return calls[tuple(permutation)][0]

    found = performance(Function(cost, 7), optima=8.0, method=method, max_evaluations=600)

    assert found.queries == sum(map(len, calls.values())) == 600
    assert found.unique_evaluations == len(calls) < 600
    assert found.vector == pytest.approx((len(calls) / 5040, min(map(min, calls.values())) / 8 - 1))


def test_the_means_are_over_instances_with_their_own_optima_and_seeds():
    problems = [geometric(8, seed) for seed in range(3)]
    options = {"method": "pa", "step": "adjacent", "max_evaluations": 200, "workers": 1}
    found = performance(iter(problems), seed=5, **options)

    runs = [solve(problem, seed=5 + k, count_unique=True, **options) for k, problem in enumerate(problems)]
    errors = [run.cost / solve(problem, method="exact").cost - 1 for run, problem in zip(runs, problems, strict=True)]
    assert found.error == pytest.approx(np.mean(errors))
    assert found.error > 0
    assert found.span == pytest.approx(np.mean([run.unique_evaluations for run in runs]) / math.factorial(8))


def test_the_span_of_bits_is_a_share_of_all_bit_strings():
    found = performance(QUBO(-np.eye(6)), optima=-6, method="exact")

    assert found.vector == pytest.approx((1, 0))
    assert found.unique_evaluations == 64


def test_perm_pa_reaches_the_papers_vector():
    problems = [geometric(10, seed) for seed in range(5)]
    found = performance(problems, method="pa", step="adjacent", max_evaluations=150_000, workers=1)

    assert found.span <= 0.02
    assert found.error <= 0.00043


@pytest.mark.parametrize(("cost", "optimum", "error"), [(-9, -10, 0.1), (0, 0, 0), (1, 0, math.inf), (9, 10, -0.1)])
def test_the_error_is_relative_to_the_size_of_the_optimum(cost, optimum, error):
    assert relative_error(cost, optimum) == pytest.approx(error)


@pytest.mark.parametrize(
    ("problems", "options", "message"),
    [
        ([], {}, "one Problem or several"),
        (len, {}, "permqio.Function"),
        (geometric(30, 0), {}, "at most 22 stops.*optima"),
        (geometric(5, 0), {"optima": [1, 2]}, "optima must have the shape"),
        (geometric(5, 0), {"method": "exact"}, "no span"),
        (geometric(5, 0), {"checkpoint": "run.npz"}, "no checkpoint"),
    ],
)
def test_what_cannot_be_measured_is_refused(problems, options, message):
    with pytest.raises(InputError, match=message):
        performance(problems, **options)
