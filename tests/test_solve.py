"""`solve` and `minimize` keep the conventions of their keywords, and name whatever they cannot use."""

import dataclasses
import io
import math
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import permqio
from tests.samples import METHODS, Recorded, assignment, delivery, outcome


@pytest.mark.parametrize("method", METHODS)
def test_minimize_agrees_with_the_hungarian_method(method):
    points = np.random.default_rng(1).random((2, 9))
    prices = (points[0][:, None] - points[1]) ** 2
    result = permqio.minimize(
        lambda p, table: table[range(9), p].sum(), 9, args=(prices,), method=method, max_evaluations=4000, seed=0
    )
    assert result.cost == prices[range(9), result.permutation].sum()
    assert result.cost == pytest.approx(prices[linear_sum_assignment(prices)].sum(), abs=0.01)
    assert (result.method, result.optimal, result.unique_evaluations) == (method, False, None)


@pytest.mark.parametrize("step", ["local", "hop"])
def test_a_route_starts_at_the_depot_and_its_cost_is_recomputed(step):
    problem = delivery(40)
    result = permqio.solve(problem, step=step, max_evaluations=100_000, seed=0)
    assert (result.permutation[0], sorted(result.permutation), result.step) == (0, list(range(40)), step)
    assert result.cost == problem.cost(result.permutation) == result.history.cost[-1]
    assert (np.diff(result.history.cost) < 0).all()
    assert (np.diff(result.history.evaluations) > 0).all()


def test_a_drawn_seed_is_reported_and_repeats_the_run():
    first, other = (permqio.minimize(assignment(12), 12, max_evaluations=500) for _ in range(2))
    assert first.seed != other.seed
    assert outcome(permqio.minimize(assignment(12), 12, max_evaluations=500, seed=first.seed)) == outcome(first)


def test_with_no_limit_a_short_default_holds():
    result = permqio.solve(delivery(40), step="local")
    assert result.stop_reason == "time_limit"
    assert result.seconds >= 0.5


def test_auto_proves_a_tiny_problem():
    cost = Recorded(assignment(5))
    result = permqio.minimize(cost, 5, max_evaluations=1000)
    assert (result.method, result.optimal, result.stop_reason) == ("exact", True, "finished")
    assert (len(set(cost.asked)), result.cost) == (120, min(cost.answers))


@pytest.mark.parametrize("step", ["adjacent", "local", "hop"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", range(4))
def test_tiny_sizes_work(size, method, step):
    result = permqio.minimize(
        lambda p: float(p @ range(size)), size, method=method, step=step, max_evaluations=150, seed=0
    )
    assert result.permutation.tolist() == list(range(size))[::-1]


def test_settings_can_fix_the_length_of_a_run():
    method = permqio.SimulatedAnnealing(population=3, hot=2.0, cold=0.5, temperatures=3, steps=10)
    result = permqio.minimize(assignment(8), 8, method=method, step="adjacent")
    assert result.diagnostics["temperature"] == pytest.approx([2, 1, 0.5])
    assert (result.stop_reason, result.evaluations) == ("finished", 1 + 3 + 3 * 3 * 10)
    with pytest.raises(dataclasses.FrozenInstanceError):
        method.population = 4


@pytest.mark.parametrize("budget", [1, 2, 300])
@pytest.mark.parametrize("step", ["local", "hop"])
@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_never_worse_than_initial(method, step, budget):
    needle = [3, 1, 4, 0, 5, 9, 2, 6, 8, 7]
    start = np.array(needle)
    result = permqio.minimize(
        lambda p: -1.0 if p.tolist() == needle else float(p[0]),
        10,
        method=method,
        step=step,
        initial=start,
        max_evaluations=budget,
        seed=0,
    )
    assert (result.cost, result.permutation.tolist(), start.tolist()) == (-1, needle, needle)


def test_solve_can_be_called_from_several_threads():
    shared, function = delivery(40), permqio.Function(assignment(12), 12)
    jobs = [(shared, "hop", 200_000), (shared, "local", 200_000), (function, "local", 1000)] * 2

    def run(job):
        return outcome(permqio.solve(job[0], step=job[1], max_evaluations=job[2], seed=1))

    with ThreadPoolExecutor(len(jobs)) as pool:
        assert list(pool.map(run, jobs)) == [run(job) for job in jobs]


@pytest.mark.parametrize(("progress", "terminal"), [(False, True), (True, False), (True, True)])
def test_progress_shows_only_when_asked_and_on_a_terminal(progress, terminal, monkeypatch, capsys):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "120")
    permqio.minimize(assignment(12), 12, max_evaluations=1234, progress=progress)
    assert "after 1,234 evaluations" in screen.getvalue() if progress and terminal else not screen.getvalue()
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "genetic"}, "unknown method 'genetic': choose from auto, pt, pa, ssmc, sa, memetic, guided, exact"),
        ({"method": permqio.PopulationAnnealing}, "PopulationAnnealing"),
        ({"method": "exact"}, "this problem has 12"),
        ({"step": "2opt"}, "unknown step '2opt'"),
        ({"time_limit": 0}, "time_limit must be above 0, not 0"),
        ({"time_limit": math.nan}, "time_limit must be a finite number, not nan"),
        ({"time_limit": "2"}, "not '2'"),
        ({"max_evaluations": 0}, "max_evaluations must be a whole number of at least 1, not 0"),
        ({"max_evaluations": 2.5}, "not 2.5"),
        ({"target": math.nan}, "target must be a finite number, not nan"),
        ({"patience": -1}, "patience must be a whole number of at least 1, not -1"),
        ({"seed": -1}, "seed must be a whole number of at least 0, not -1"),
        ({"workers": True}, "workers must be a whole number of at least 1, not True"),
        ({"callback": 3}, "callback must be a function, not 3"),
        ({"checkpoint": True}, "checkpoint must be the path of a file, not True"),
        ({"executor": "dask"}, "not 'dask'"),
        ({"initial": [*range(11), 4]}, "repeats 4 and is missing 11"),
        ({"initial": range(11)}, "is missing 11"),
        ({"initial": range(1, 13)}, "holds 12, but indices run from 0 to 11"),
        ({"initial": [0.5, *range(1, 12)]}, "holds 0.5"),
        ({"initial": [range(12)]}, "shape (1, 12)"),
        ({"args": [1]}, "args must be a tuple"),
        ({"cache": -1}, "cache must be a whole number of at least 0, not -1"),
    ],
)
def test_a_bad_keyword_is_named_before_the_cost_is_called(keywords, message):
    cost = Recorded(assignment(12))
    with pytest.raises(permqio.InputError, match=re.escape(message)):
        permqio.minimize(cost, 12, **keywords)
    assert not cost.asked


SQUARE = np.ones((3, 3))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: permqio.solve(len), "For a function, use minimize"),
        (lambda: permqio.minimize(5, len), "the cost must be a function, not 5"),
        (lambda: permqio.minimize(len, -2), "size must be a whole number of at least 0, not -2"),
        (lambda: permqio.PopulationAnnealing(population=0), "population must be a whole number of at least 1, not 0"),
        (lambda: permqio.ParallelTempering(hot=1, cold=2), "hot is 1.0 and cold is 2.0"),
        (lambda: permqio.solve(delivery(3), initial=[1, 0, 2]), "this one starts with 1"),
        (lambda: permqio.Delivery(np.ones((3, 2)), [0, 1, 1], 1), "shape (3, 3), not (3, 2)"),
        (lambda: permqio.Delivery([[0, 1], [1]], [0, 1], 1), "coefficients must be an array of real numbers"),
        (lambda: permqio.Delivery(SQUARE * 1j, [0, 1, 1], 1), "complex"),
        (lambda: permqio.Delivery([[0, 1], [math.nan, 0]], [0, 1], 1), "coefficients[1, 0] is nan"),
        (lambda: permqio.Delivery([[0, -math.inf], [1, 0]], [0, 1], 1), "coefficients[0, 1] is -inf"),
        (lambda: permqio.Delivery(SQUARE, [0, 1], 1), "weights must have the shape (3), not (2,)"),
        (lambda: permqio.Delivery(SQUARE, [0, 1, -4], 1), "weights[2] is -4.0"),
    ],
)
def test_a_bad_problem_or_setting_is_named(attempt, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        attempt()
