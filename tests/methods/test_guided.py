"""Guided annealing needs no settings on a function, and keeps every promise that the other methods make."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numba
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import permqio
from permqio.methods import guided
from permqio.search import context
from tests.samples import Recorded, assignment, delivery, outcome, raising, with_event

SEEDS = range(9)


@numba.njit
def length(order, distances):
    total = 0.0
    for i in range(len(order)):
        total += distances[order[i - 1], order[i]]
    return total


def circle(size):
    """The distances between points on a circle, and the length of the tour round it."""
    angles = np.sort(np.random.default_rng(99).uniform(0, 2 * np.pi, size))
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    return cdist(points, points), length(np.arange(size), cdist(points, points))


def tour_gap(size, evaluations, **options):
    """The median, as one run in five or more ends far off."""
    distances, shortest = circle(size)
    runs = [
        permqio.minimize(length, size, args=(distances,), max_evaluations=evaluations, seed=seed, **options)
        for seed in range(31)
    ]
    return np.median([run.cost for run in runs]) / shortest - 1


def test_auto_takes_it_for_a_function_with_the_local_step_alone():
    runs = [permqio.minimize(assignment(12), 12, step=step, max_evaluations=50) for step in ("auto", "local", "hop")]
    assert [run.method for run in runs] == ["guided", "guided", "pa"]


@pytest.mark.parametrize(("problem", "step"), [(delivery(20), "local"), (permqio.Function(sum, 12), "hop")])
def test_another_problem_or_step_is_refused(problem, step):
    with pytest.raises(permqio.InputError, match=f"not a {type(problem).__name__} with the {step} step"):
        permqio.solve(problem, method="guided", step=step)


def test_screening_finds_a_tour_that_is_out_of_reach_without_it(monkeypatch):
    assert tour_gap(100, 12_000) < 0.03
    monkeypatch.setattr(guided, "MOST_CELLS", 0)
    assert tour_gap(100, 12_000) > 0.06


@pytest.mark.parametrize(("share", "penalty"), [(0.1, math.inf), (0.1, 1e18), (0.4, 1e3), (0.4, 1e18)])
def test_forbidden_pairs_do_not_spoil_an_assignment(share, penalty):
    """A random order costs ten times the least, even without its penalties."""
    random, size = np.random.default_rng(99), 30
    prices = np.where(random.random((size, size)) < share, penalty, random.random((size, size)))
    problem = permqio.Function(lambda p: prices[np.arange(size), p].sum(), size)
    found = [permqio.solve(problem, max_evaluations=10_000, seed=seed).cost for seed in SEEDS]
    assert np.median(found) < 1.6 * prices[linear_sum_assignment(prices)].sum()


def test_calls_are_not_spent_on_moves_that_change_nothing():
    """Only the first four of 40 places count, so four swaps in five change nothing."""
    prices = np.random.default_rng(99).random((4, 40))
    costs = [Recorded(lambda p: prices[np.arange(4), p[:4]].sum()) for _ in SEEDS]
    found = [permqio.minimize(costs[seed], 40, max_evaluations=10_000, seed=seed).cost for seed in SEEDS]
    assert np.median(found) == prices[linear_sum_assignment(prices)].sum()
    assert np.mean([costs[seed].answers[-1000:].count(found[seed]) for seed in SEEDS]) < 500


def test_a_plateau_is_crossed():
    def attacks(columns):
        rows = np.arange(len(columns))
        return 2 * len(rows) - len(set(rows + columns)) - len(set(rows - columns))

    assert np.median([permqio.minimize(attacks, 30, max_evaluations=4000, seed=seed).cost for seed in SEEDS]) == 0


@pytest.mark.parametrize("size", [0, 1, 2, 3, 8])
@pytest.mark.parametrize("evaluations", [1, 3, 7, 400])
@pytest.mark.parametrize(
    "cost", [lambda p: 7.0, lambda p: math.inf, lambda p: 1e300 * p[:1].sum(), lambda p: p @ p[::-1]]
)
def test_any_size_and_budget_ends_with_the_least_answer(cost, evaluations, size):
    cost = Recorded(cost)
    result = permqio.minimize(cost, size, method="guided", max_evaluations=evaluations, seed=0)
    assert result.evaluations == len(cost.asked) == (evaluations if size > 1 else 1)
    assert result.cost == min(cost.answers)
    assert all(sorted(asked) == list(range(size)) for asked in cost.asked)


def test_given_temperatures_bound_the_schedule():
    method = permqio.GuidedAnnealing(hot=0.05, cold=0.02)
    result = permqio.minimize(assignment(12), 12, method=method, max_evaluations=3000, seed=0)
    temperatures = result.diagnostics["temperature"]
    assert (temperatures.max(), temperatures.min()) == (0.05, 0.02)
    shown = [line.get_ydata().tolist() for axes in result.plot().axes[1:] for line in axes.lines]
    assert shown == [result.diagnostics[name].tolist() for name in ("mean_energy", "passed_over")]


@pytest.mark.parametrize("population", [1, 3])
def test_a_run_interrupted_within_its_rounds_ends_as_if_unbroken(population, tmp_path):
    cost, path = Recorded(assignment(15)), tmp_path / "run.npz"
    settings = {"method": permqio.GuidedAnnealing(population=population), "max_evaluations": 4000, "seed": 1}
    for call in (3, 4, 50, 333, 1500, 1000):
        broken = permqio.minimize(with_event(cost, call, raising(KeyboardInterrupt())), 15, checkpoint=path, **settings)
        assert broken.stop_reason == "interrupted"
    resumed = permqio.minimize(cost, 15, checkpoint=path, **settings)
    assert len(cost.asked) == 4000 + 6  # No answer was lost. Each resumption checks one.
    assert outcome(resumed) == outcome(permqio.minimize(cost, 15, **settings))
    assert resumed.diagnostics["passed_over"].max() > 0.5


def test_any_workers_give_one_result_however_often_they_pause(monkeypatch):
    cost = assignment(15)
    settings = {"method": permqio.GuidedAnnealing(population=3), "max_evaluations": 5000, "seed": 0}
    alone = outcome(permqio.minimize(cost, 15, **settings))
    monkeypatch.setattr(context.Search, "_seconds_to_pause", lambda _: 0.002)
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for executor in (threads, processes):
            assert outcome(permqio.minimize(cost, 15, executor=executor, **settings)) == alone


def test_a_time_limit_gives_each_worker_a_walker_and_an_evaluation_budget_warns(caplog):
    with ThreadPoolExecutor(4) as threads:
        permqio.minimize(assignment(12), 12, executor=threads, time_limit=0.05)
        assert not caplog.text
        permqio.minimize(assignment(12), 12, executor=threads, max_evaluations=300)
    assert "GuidedAnnealing(population=4)" in caplog.text
