"""`optimal` and `bound` can be relied on."""

import itertools
import time
from fractions import Fraction

import numba
import numpy as np
import pytest

import permqio
from permqio import QAP, FlowShop, JobShop, LinearOrdering
from permqio.search import start
from tests.samples import Recorded

WEIGHTS = np.arange(5.0)


def doubted(result, caplog, reason):
    return (result.method, result.optimal, result.bound) == ("exact", False, None) and reason in caplog.text


def test_an_njit_cost_that_reads_out_of_range(caplog):
    cost = numba.njit(lambda p, w: sum([i * w[p[i] + 1] for i in range(len(p))]))
    assert doubted(permqio.minimize(cost, 5, args=(np.arange(9.0)[:5],)), caplog, "IndexError")


def test_an_njit_cost_with_a_stale_global(caplog, monkeypatch):
    cost = numba.njit(lambda p: (WEIGHTS * p).sum())
    assert permqio.minimize(cost, 5).optimal
    assert not caplog.text
    monkeypatch.setitem(globals(), "WEIGHTS", WEIGHTS[::-1].copy())
    assert doubted(permqio.minimize(cost, 5), caplog, "where its Python gives")


@pytest.mark.parametrize("budget", [None, 121])
def test_a_noisy_cost_is_not_proved(budget, caplog):
    random = np.random.default_rng(0)
    noisy = permqio.minimize(lambda p: abs(p - np.arange(5)).sum() + random.normal(0, 5), 5, max_evaluations=budget)
    assert doubted(noisy, caplog, "noisy")


def test_a_cost_that_is_seldom_wrong_is_not_proved(caplog):
    calls = itertools.count()
    assert doubted(permqio.minimize(lambda p: -1 if next(calls) == 50 else p[0], 5), caplog, "noisy")


def test_whole_numbers_that_a_float_cannot_hold_are_not_proved(caplog):
    assert doubted(permqio.minimize(lambda p: 2**60 + int(abs(p - [3, 1, 4, 0, 2]).sum()), 5), caplog, "2**53")
    exact = permqio.minimize(lambda p: 2**52 + int(abs(p - [3, 1, 4, 0, 2]).sum()), 5)
    assert (exact.order, exact.optimal) == ([3, 1, 4, 0, 2], True)


@pytest.mark.parametrize("huge", [1e12, 1e15, 1e18])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_one_huge_entry_gives_no_false_proof(huge, unit):
    random = np.random.default_rng(0)
    matrix, other = random.integers(0, 9, (2, 5, 5)) * unit
    matrix[0, 1], other[2, 3] = huge, 0
    for problem in (LinearOrdering(matrix), QAP(matrix, other)):
        result = permqio.solve(problem, seed=0)
        least = min(map(problem.cost, itertools.permutations(range(5))))
        assert not result.optimal or result.cost == pytest.approx(least, rel=1e-12)


def test_a_bound_allows_for_rounding():
    """In floats, 0.1 + 0.2 + 0.3 is above the true sum of those three, and 0.3 + 0.2 + 0.1 is not."""
    times = [[0.1], [0.2], [0.3]] * 9
    for shop in (FlowShop(times), JobShop([[0]] * 27, times)):
        result = permqio.solve(shop, time_limit=600)
        assert (result.optimal, result.stop_reason) == (True, "finished")
        assert 5.39999 < Fraction(result.bound) <= sum(Fraction(time) for (time,) in times)


def test_an_ordering_without_a_cycle_stops_at_its_bound():
    random = np.random.default_rng(0)
    rank, both_ways = random.permutation(60), random.integers(9, size=(60, 60))
    matrix = both_ways + both_ways.T + (rank[:, None] < rank)
    result = permqio.solve(LinearOrdering(matrix), time_limit=600)
    assert (result.order, result.optimal) == (np.argsort(rank).tolist(), True)
    assert result.cost == result.bound == both_ways.sum() - both_ways.trace()
    ruled = permqio.solve(LinearOrdering(matrix), max_evaluations=1e5, fixed={0: rank.argmax()})
    assert (ruled.bound, ruled.optimal) == (result.bound, False)


@pytest.mark.parametrize(("answer", "stops"), [(True, True), (np.True_, True), (4, False), ("yes", False)])
def test_only_true_from_the_callback_stops_the_run(answer, stops):
    result = permqio.minimize(lambda p: abs(np.diff(p)).sum(), 30, max_evaluations=500, callback=lambda best: answer)
    assert (result.evaluations, result.stop_reason) == ((1, "callback") if stops else (500, "max_evaluations"))


@pytest.mark.parametrize(
    ("size", "seconds", "limits", "method"),
    [
        (8, [0.005], {"max_evaluations": 100_000}, "guided"),
        (6, [0.02], {}, "guided"),
        (4, [0.02], {}, "exact"),
        (6, [0.5, 1e-6], {}, "exact"),
    ],
)
def test_auto_lists_only_what_it_has_time_for(size, seconds, limits, method, monkeypatch):
    """The calls only seem to take these times."""
    cost = Recorded(lambda p: abs(p - np.arange(size)).sum())

    class Clock:
        def perf_counter():
            return sum(seconds[min(call, len(seconds) - 1)] for call in range(len(cost.asked)))

    assert start.time is time
    monkeypatch.setattr(start, "time", Clock)
    result = permqio.minimize(cost, size, time_limit=2, target=0, **limits)
    assert (result.method, result.cost, result.evaluations) == (method, 0, len(cost.asked))


def test_fractions_and_ties_alone_do_not_stand_in_the_way_of_a_proof():
    for seed in range(20):
        matrix, other = np.random.default_rng(seed).integers(0, 3, (2, 6, 6)) * 0.1
        for problem in (LinearOrdering(matrix), QAP(matrix, other), FlowShop(matrix), permqio.QUBO(matrix - other)):
            assert permqio.solve(problem, method="exact").optimal
