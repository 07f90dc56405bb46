"""What must hold for every built-in problem, under every step and method."""

import contextlib
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import permqio
from tests.samples import METHODS, crossed, walked


def methods_for(problem, step):
    """SSMC's law is the same around any step, and each pair is a kernel to compile."""
    return [
        method
        for method in METHODS
        if method != "ssmc" or step == permqio.SubstochasticMonteCarlo.step_for(problem, "auto")
    ]


def all_permutations(problem):
    for permutation in itertools.permutations(range(problem.size)):
        with contextlib.suppress(permqio.InputError):
            yield problem.check(permutation).tolist()


@given(seed=st.integers(0, 2**32), size=st.integers(4, 24))
def test_the_running_cost_is_the_true_cost_after_any_steps(make, step, seed, size):
    """Blind walkers take every move that is priced, and cold ones also undo hops. A wrong price would stay."""
    random = np.random.default_rng(seed)
    problem, slow_cost = make(random, size)
    batch = walked(problem, step, [0, 1, 2, 5, 60, 3, 20, 60], [np.inf] * 5 + [0.0, 0.0, 1.0], random)
    tickets = batch.tickets
    assert (tickets["taken"] == tickets["steps"]).all()
    for orders, costs in ((batch.orders, tickets["cost"]), (batch.bests, tickets["best"])):
        for order, cost in zip(orders, costs, strict=True):
            permutation = problem.check(problem.order_encoding.to_permutation(order))
            assert cost == pytest.approx(slow_cost(permutation.tolist()), rel=1e-9, abs=1e-9)
            assert cost == pytest.approx(problem.cost(permutation), rel=1e-9, abs=1e-9)


@given(seed=st.integers(0, 2**32), size=st.integers(4, 40))
def test_a_child_is_an_order_with_its_true_cost(make, step, seed, size):
    random = np.random.default_rng(seed)
    problem, slow_cost = make(random, size)
    parents = walked(problem, step, [0, 0, 0, 1, 1, 2], np.inf, random).walkers
    children = crossed(problem, step, parents, random) + crossed(problem, step, parents, random, steps=9)
    for order, cost in zip(children.orders, children.costs, strict=True):
        permutation = problem.check(problem.order_encoding.to_permutation(order))
        assert cost == pytest.approx(slow_cost(permutation.tolist()), rel=1e-9, abs=1e-9)


def test_no_order_is_below_the_bound(make, random):
    for size in [4, 5, 6] * 5:
        problem, slow_cost = make(random, size)
        result = permqio.solve(problem, method="sa", max_evaluations=20, seed=0)
        least = min(map(slow_cost, all_permutations(problem)))
        assert result.bound is None or result.bound <= least
        assert not result.optimal or result.cost == pytest.approx(least)


def test_each_method_finds_the_optimum_that_enumeration_finds(make, step, random):
    problem, slow_cost = make(random, 6)
    least = min(map(slow_cost, all_permutations(problem)))
    for method in methods_for(problem, step):
        result = permqio.solve(problem, method=method, step=step, max_evaluations=6000, seed=1, workers=1)
        assert result.cost == pytest.approx(least), method
        assert result.cost == problem.cost(result.permutation)
        assert result.evaluations <= 6000
        assert result.optimal == (result.stop_reason == "finished")


@pytest.mark.parametrize("size", range(4))
def test_sizes_up_to_three_work(make, step, size, random):
    problem, slow_cost = make(random, size)
    for method in [*methods_for(problem, step), "exact", "auto"]:
        result = permqio.solve(problem, method=method, step=step, max_evaluations=200, seed=0, workers=1)
        assert result.cost == pytest.approx(min(map(slow_cost, all_permutations(problem)))), method


@pytest.mark.parametrize("budget", [1, 2, 7, 50, 999])
def test_a_tiny_budget_is_kept_and_gives_a_true_answer(make, step, budget, random):
    problem, slow_cost = make(random, 24)
    for method in methods_for(problem, step):
        result = permqio.solve(problem, method=method, step=step, max_evaluations=budget, seed=0, workers=1)
        assert 1 <= result.evaluations <= budget
        assert result.cost == pytest.approx(slow_cost(result.permutation.tolist()))


def test_the_workers_do_not_change_the_result(make, step, random):
    problem, _ = make(random, 40)
    one, three = (permqio.solve(problem, step=step, max_evaluations=200_000, seed=3, workers=w) for w in (1, 3))
    assert one.permutation.tolist() == three.permutation.tolist()
    assert one.history.evaluations.tolist() == three.history.evaluations.tolist()


def test_the_result_is_never_worse_than_the_initial_order(make, random):
    problem, _ = make(random, 40)
    good = permqio.solve(problem, max_evaluations=200_000, seed=0)
    again = permqio.solve(problem, max_evaluations=300, seed=1, initial=good.permutation)
    assert again.cost <= good.cost


def test_auto_proves_small_problems(make, random):
    problem, slow_cost = make(random, 6)
    result = permqio.solve(problem)
    assert (result.method, result.optimal, result.stop_reason) == ("exact", True, "finished")
    assert result.cost == pytest.approx(min(map(slow_cost, all_permutations(problem))))
