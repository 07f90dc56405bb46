"""Any function can be a cost: what it raises arrives, what it returns is checked, and its units do not matter."""

import math
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import permqio
from permqio.problems.functions.function import Cache
from tests.samples import METHODS, Recorded, assignment, outcome, raising, with_event

SIZE = 12
PRICES = np.random.default_rng(0).random((SIZE, SIZE))
SETTINGS = {"max_evaluations": 2000, "seed": 0}


@numba.njit
def priced(permutation, prices, fault=0):
    """A fault strikes whenever 3 comes first."""
    total = 0.0
    for position, element in enumerate(permutation):
        total += prices[position, element]
    if fault == 1 and permutation[0] == 3:
        raise LookupError("three came first")
    if fault == 2 and permutation[0] == 3:
        total = np.nan
    if fault == 3:
        permutation[:] = 0
    return total


def least(prices):
    return prices[linear_sum_assignment(prices)].sum()


@pytest.mark.parametrize("step", ["adjacent", "local", "hop"])
def test_an_njit_cost_gives_the_result_of_the_same_in_python(step):
    problem = permqio.Function(priced, SIZE, args=(PRICES,))
    assert problem.compiled
    plain = permqio.minimize(priced.py_func, SIZE, args=(PRICES,), step=step, **SETTINGS)
    assert outcome(permqio.solve(problem, step=step, **SETTINGS)) == outcome(plain)


def test_a_python_cost_is_never_compiled_so_it_sees_its_data_change():
    prices = PRICES.copy()
    problem = permqio.Function(lambda p: prices[range(SIZE), p].sum(), SIZE)
    before = permqio.solve(problem, **SETTINGS).cost
    prices *= 4
    assert permqio.solve(problem, **SETTINGS).cost == 4 * before


@pytest.mark.parametrize("call", [1, 2, 700])
@pytest.mark.parametrize("error", [LookupError("mine"), StopIteration(), SystemExit(3)], ids=repr)
@pytest.mark.parametrize("step", ["local", "hop"])
def test_an_exception_reaches_the_caller_as_it_is(step, error, call):
    cost = Recorded(with_event(assignment(SIZE), call, raising(error)))
    with pytest.raises(type(error)) as caught:
        permqio.minimize(cost, SIZE, step=step, **SETTINGS)
    assert caught.value is error
    assert (caught.traceback[-1].name, len(cost.asked)) == ("event", call)


@pytest.mark.parametrize("workers", [1, 2])
def test_an_exception_in_an_njit_cost_reaches_the_caller(workers):
    with pytest.raises(LookupError, match="three came first"):
        permqio.minimize(priced, SIZE, args=(PRICES, 1), initial=range(SIZE), workers=workers, **SETTINGS)


@pytest.mark.parametrize("cost", [priced, priced.py_func])
def test_nan_is_an_error_that_shows_the_permutation(cost):
    with pytest.raises(ValueError, match=r"returned nan for the permutation \[3(, \d+){11}\]"):
        permqio.minimize(cost, SIZE, args=(PRICES, 2), initial=range(SIZE), **SETTINGS)


@pytest.mark.parametrize("value", [None, "1.5", -math.inf, np.ones(2), np.complex64(1), (1.0,), 10**400], ids=type)
def test_what_is_no_cost_is_an_error_that_shows_it(value):
    with pytest.raises(permqio.InputError, match=re.escape(f"returned {value!r} for the permutation")):
        permqio.minimize(lambda p: value if p[0] == 3 else 1.0, SIZE, initial=range(SIZE), **SETTINGS)


@pytest.mark.parametrize("kind", [int, bool, np.float32, np.int8, np.array])
def test_any_real_number_is_a_cost(kind):
    result = permqio.minimize(lambda p: kind(p[0]), SIZE, **SETTINGS)
    assert (result.cost, type(result.cost), result.permutation[0]) == (0, float, 0)


@pytest.mark.parametrize(
    ("define", "args", "message"),
    [
        (lambda: priced, (), "missing a required argument: 'prices'"),
        (lambda: priced, ({"a": 1},), "cannot be given a permutation and these args"),
        (lambda: numba.njit(lambda p: p), (), "must return a real number"),
        (lambda: numba.njit("float64(int32[:])")(lambda p: 1.0), (), "only takes.*int32"),
    ],
)
def test_an_njit_cost_that_does_not_fit_is_refused(define, args, message):
    with pytest.raises(permqio.InputError, match=message):
        permqio.Function(define(), SIZE, args=args)


def test_an_njit_cost_may_declare_its_signature_or_gather_its_args():
    declared = numba.njit("int64(int64[:], float64)")(lambda p, scale: p[0] * scale)
    gathering = numba.njit(lambda p, *terms: p[0] * terms[0] + terms[1])
    assert permqio.minimize(declared, SIZE, args=(-2,), **SETTINGS).cost == -22
    assert permqio.minimize(gathering, SIZE, args=(-2, 0.5), **SETTINGS).cost == -21.5


@pytest.mark.parametrize("step", ["local", "hop"])
@pytest.mark.parametrize("cost", [priced, priced.py_func])
def test_a_cost_that_changes_its_argument_changes_nothing(cost, step):
    wild, tame = (permqio.minimize(cost, SIZE, args=(PRICES, fault), step=step, **SETTINGS) for fault in (3, 0))
    assert outcome(wild) == outcome(tame)


def test_a_python_cost_may_keep_its_argument():
    kept = []
    permqio.minimize(lambda p: kept.append((p, p.tolist())) or float(p[0]), SIZE, **SETTINGS)
    assert all(array.dtype == np.int64 and array.tolist() == then for array, then in kept)


@pytest.mark.parametrize("step", ["adjacent", "local", "hop"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("cost", "best"), [(lambda p: 7.0, 7), (lambda p: math.inf, math.inf), (lambda p: p[0] // 4, 0)]
)
def test_constant_forbidden_and_stepped_costs_end(cost, best, method, step):
    result = permqio.minimize(cost, 8, method=method, step=step, max_evaluations=400, seed=0)
    assert (result.cost, result.evaluations, result.optimal) == (best, 400, False)


def mean_gap(prices, method, transform=lambda prices: prices):
    """Over a few seeds, in the units of `prices`, when the search sees them transformed."""
    problem = permqio.Function(priced, SIZE, args=(transform(prices),))
    budget = 2000 if method == "ssmc" else 10_000
    runs = [
        permqio.solve(problem, method=method, max_evaluations=budget, seed=seed, workers=1)
        for seed in range(2 if method == "ssmc" else 8)
    ]
    return np.mean([priced(run.permutation, prices) for run in runs]) / least(prices) - 1


# A random order has a gap of about 3, and the best of 10,000 random orders one of about 0.7.
GOOD_GAP = {"pt": 0.08, "pa": 0.08, "sa": 0.08, "ssmc": 0.35, "memetic": 0.08, "guided": 0.04}


@pytest.mark.parametrize("method", [*METHODS, "guided"])
@pytest.mark.parametrize("transform", [lambda x: x, lambda x: x * 1e-6, lambda x: x * 1e6, lambda x: x + 1e9 / SIZE])
def test_quality_does_not_depend_on_the_units(transform, method):
    assert mean_gap(PRICES, method, transform) < GOOD_GAP[method]


@pytest.mark.parametrize("method", [*METHODS, "guided"])
@pytest.mark.parametrize("forbidden", [math.inf, 1e18])
def test_forbidden_entries_and_their_stand_ins_spoil_nothing(forbidden, method):
    prices = np.where(np.random.default_rng(1).random(PRICES.shape) < 0.3, forbidden, PRICES)
    assert mean_gap(prices, method) < 1.5 * GOOD_GAP[method]


@pytest.mark.parametrize("seed", range(4))
def test_stand_ins_do_not_set_the_temperatures_even_where_most_orders_hold_one(seed):
    prices = np.where(np.random.default_rng(1).random(PRICES.shape) < 0.3, 1e18, PRICES)
    result = permqio.minimize(priced, SIZE, args=(prices,), method="sa", max_evaluations=10_000, seed=seed)
    assert result.diagnostics["temperature"].max() < 10


def test_a_cache_asks_once_and_changes_nothing():
    cost = Recorded(assignment(7))
    settings = {"method": "pa", "count_unique": True, **SETTINGS}
    result = permqio.minimize(cost, 7, cache=5040, **settings)
    assert len(cost.asked) == len(set(cost.asked)) == result.unique_evaluations < result.evaluations
    assert outcome(result) == outcome(permqio.minimize(cost, 7, **settings))


def test_a_cache_forgets_what_was_used_longest_ago():
    cost = Recorded(lambda p: float(p[0]))
    cache = Cache(cost, 2)
    assert [cache(np.array([first])) for first in (0, 1, 0, 2, 0, 1)] == [0, 1, 0, 2, 0, 1]
    assert cost.answers == [0, 1, 2, 1]


def test_a_cache_keeps_no_failure():
    cache = Cache(with_event(lambda p: 5.0, 1, raising(OSError())), 2)
    with pytest.raises(OSError, match=r"^$"):
        cache(np.arange(3))
    assert cache(np.arange(3)) == 5


def test_threads_that_want_one_answer_share_one_call():
    arrived = threading.Barrier(4)
    cost = Recorded(lambda p: threading.Event().wait(0.05) or 5.0)
    cache = Cache(cost, 2)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: (arrived.wait(), cache(np.arange(3)))[1], range(4)))
    assert (answers, len(cost.asked)) == ([5] * 4, 1)
