"""Each limit stops a run where it says, and the counts agree with a cost that records its calls."""

import itertools
import time

import numpy as np
import pytest

import permqio
from permqio.search import context
from permqio.search.series import MOST_ROWS, Series
from tests.samples import LONG_ROUND, METHODS, Recorded, assignment, delivery, outcome, raising, with_event


@pytest.mark.parametrize("step", ["adjacent", "local", "hop"])
@pytest.mark.parametrize("method", [*METHODS, permqio.PopulationAnnealing(population=150), "exact"], ids=str)
def test_the_budget_is_spent_and_never_exceeded(method, step):
    for budget in (1, 2, 3, 17, 701):
        cost = Recorded(assignment(9))
        result = permqio.minimize(cost, 9, method=method, step=step, max_evaluations=budget, seed=budget)
        assert (len(cost.asked), result.evaluations, result.stop_reason) == (budget, budget, "max_evaluations")
        assert result.cost == min(cost.answers) or step == "hop"  # A kick is made without a look at its cost.
        assert result.cost == cost.cost(result.permutation)


@pytest.mark.parametrize("step", ["local", "hop"])
@pytest.mark.parametrize("method", METHODS)
def test_a_compiled_problem_keeps_to_the_budget(method, step):
    problem = delivery(40)
    for budget in (1, 5, 999, 2001 if method == "ssmc" else 20_001):
        result = permqio.solve(problem, method=method, step=step, max_evaluations=budget, seed=0)
        assert 0.9 * budget <= result.evaluations <= budget


@pytest.mark.parametrize("method", METHODS)
def test_unique_evaluations_are_the_distinct_calls(method):
    cost = Recorded(assignment(7))
    settings = {"method": method, "step": "local", "max_evaluations": 2000, "seed": 0}
    result = permqio.minimize(cost, 7, count_unique=True, **settings)
    assert result.unique_evaluations == len(set(cost.asked)) < result.evaluations == len(cost.asked)
    assert outcome(result)["history"] == outcome(permqio.minimize(cost, 7, **settings))["history"]


def test_unique_evaluations_outgrow_the_kernels_buffer():
    cost = Recorded(lambda p: float(p[0]))
    method = permqio.SimulatedAnnealing(population=1, hot=99, cold=99, temperatures=1, steps=600)
    result = permqio.minimize(cost, 300, method=method, step="local", count_unique=True, seed=0)
    assert result.unique_evaluations == len(set(cost.asked))


@pytest.mark.parametrize("method", METHODS)
def test_a_target_alone_ends_the_run_once_it_is_met(method):
    result = permqio.minimize(lambda p: float(abs(p - range(8)).sum()), 8, method=method, target=0, seed=0)
    assert (result.stop_reason, result.permutation.tolist()) == ("target", list(range(8)))


@pytest.mark.parametrize("method", METHODS)
def test_patience_counts_evaluations_since_the_last_best(method):
    cost = Recorded(assignment(15))
    result = permqio.minimize(cost, 15, method=method, patience=400, seed=0)
    assert result.stop_reason == "patience"
    assert 400 <= len(cost.answers) - 1 - np.argmin(cost.answers) < 800


def test_the_first_limit_to_be_reached_is_the_reason():
    def reason(**limits):
        return permqio.minimize(assignment(12), 12, seed=0, **limits).stop_reason

    assert reason(max_evaluations=300, time_limit=600, target=0, patience=10**6) == "max_evaluations"
    assert reason(max_evaluations=10**15, time_limit=0.05, target=0, patience=10**15) == "time_limit"
    assert reason(max_evaluations=10**6, time_limit=600, target=100) == "target"


def test_a_distant_time_limit_does_not_change_an_evaluation_budget():
    settings = {"step": "hop", "max_evaluations": 300_000, "seed": 0}
    limited = permqio.solve(delivery(40), time_limit=1e6, **settings)
    assert outcome(limited) == outcome(permqio.solve(delivery(40), **settings))


@pytest.mark.parametrize("step", ["local", "hop"])
def test_no_call_starts_after_the_one_that_passes_the_time_limit(step):
    cost = Recorded(with_event(assignment(12), 5, lambda: time.sleep(0.6)))
    result = permqio.minimize(cost, 12, method=LONG_ROUND, step=step, time_limit=0.3)
    assert result.stop_reason == "time_limit"
    assert result.evaluations == len(cost.asked) <= 5


def test_the_callback_sees_each_new_best_and_cannot_harm_it():
    seen, cost = [], assignment(12)

    def callback(best):
        seen.append((best.evaluations, best.cost, cost(best.permutation)))
        best.permutation[:] = 0

    result = permqio.minimize(cost, 12, max_evaluations=2000, seed=0, callback=callback)
    assert seen == [(row.evaluations, row.cost, row.cost) for row in result.history]
    assert outcome(result) == outcome(permqio.minimize(cost, 12, max_evaluations=2000, seed=0))


def test_the_callback_stops_the_run_and_is_not_called_again():
    seen = []
    result = permqio.solve(
        delivery(40), step="local", time_limit=600, callback=lambda b: seen.append(b) or len(seen) > 1
    )
    assert (result.stop_reason, len(seen), result.cost) == ("callback", 2, seen[-1].cost)


def test_an_exception_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        permqio.minimize(assignment(12), 12, callback=raising(ZeroDivisionError()))


@pytest.mark.parametrize("reason", ["target", "callback"])
def test_a_slow_round_is_not_waited_for(reason, monkeypatch):
    monkeypatch.setattr(context, "PAUSE_SECONDS", 0.01)
    stop = {"target": 4} if reason == "target" else {"callback": lambda best: best.cost <= 4}
    result = permqio.minimize(assignment(12), 12, method=LONG_ROUND, seed=0, **stop)
    assert result.stop_reason == reason
    assert result.cost <= 4 < result.history.cost[0]


def test_a_series_stays_bounded_and_keeps_both_ends():
    series = Series()
    for value in range(10 * MOST_ROWS + 7):
        series.add(value)
        assert len(series.rows) <= MOST_ROWS
    values = series.columns("value")["value"]
    assert (values[0], values[-1]) == (0, value)
    assert len({b - a for a, b in itertools.pairwise(values[:-1])}) == 1
