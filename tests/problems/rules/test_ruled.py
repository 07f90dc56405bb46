"""`fixed` and `before`, against enumeration, under every method and step."""

import itertools
import math
import pickle

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import permqio
from permqio import TSP, InputError
from permqio.problems.rules.ruled import under_rules
from permqio.search.resuming import fingerprint
from tests.problems.conftest import atsp, flowshop, ordering, path, qap, tsp
from tests.samples import METHODS, Recorded, assignment, outcome, walked

STEPS = ["adjacent", "local", "hop"]


def function(random, size):
    cost = assignment(size, random.integers(1000))
    return permqio.Function(cost, size), lambda p: cost(np.array(p))


each_kind = pytest.mark.parametrize("kind", [function, tsp, atsp, path, qap, ordering, flowshop])


def rules_of(order, random, fixed, pairs):
    """Some rules that `order` keeps."""
    places = np.sort([random.choice(len(order), 2, replace=False) for _ in range(pairs)]).reshape(-1, 2)
    positions = random.choice(len(order), fixed, replace=False).tolist()
    return {"fixed": {k: order[k] for k in positions}, "before": [(order[a], order[b]) for a, b in places.tolist()]}


def keeps(order, fixed, before):
    order = list(order)
    return all(order[k] == item for k, item in fixed.items()) and all(
        order.index(a) < order.index(b) for a, b in before
    )


def allowed(problem, rules):
    from_depot = isinstance(problem, TSP) and problem.closed
    orders = itertools.permutations(range(problem.size))
    return [list(order) for order in orders if keeps(order, **rules) and not (from_depot and order[0])]


def any_order(problem, random):
    return problem.order_encoding.to_permutation(problem.order_encoding.random_orders(random, 1)[0]).tolist()


@each_kind
@pytest.mark.parametrize("step", STEPS)
def test_every_method_finds_the_best_order_that_keeps_the_rules(kind, step, random):
    # A swarm has a kernel of its own, which holds nothing that the rules or the problem add.
    methods = [method for method in METHODS if kind is function or step == "local" or method not in ("ssmc", "memetic")]
    for method, (fixed, pairs) in itertools.product(methods, [(2, 0), (0, 4), (1, 3)]):
        problem, slow_cost = kind(random, 7)
        rules = rules_of(any_order(problem, random), random, fixed, pairs)
        settings = permqio.SimulatedAnnealing(population=16) if method == "sa" else method
        result = permqio.solve(problem, method=settings, step=step, max_evaluations=20_000, seed=1, workers=1, **rules)
        assert keeps(result.order, **rules)
        assert result.cost == pytest.approx(slow_cost(result.order))
        assert result.cost == pytest.approx(min(map(slow_cost, allowed(problem, rules)))), method


@each_kind
@given(seed=st.integers(0, 2**32), size=st.integers(1, 7))
def test_the_exact_method_proves_what_enumeration_finds(kind, seed, size):
    random = np.random.default_rng(seed)
    problem, slow_cost = kind(random, size)
    rules = rules_of(any_order(problem, random), random, random.integers(size + 1), random.integers(size))
    result = permqio.solve(problem, method="exact", workers=1, **rules)
    assert result.optimal
    assert keeps(result.order, **rules)
    assert result.cost == pytest.approx(min(map(slow_cost, allowed(problem, rules))))


@each_kind
@pytest.mark.parametrize("step", STEPS)
@given(seed=st.integers(0, 2**32), size=st.integers(8, 30))
def test_steps_keep_the_rules_and_the_running_cost_is_the_true_cost(kind, step, seed, size):
    random = np.random.default_rng(seed)
    problem, slow_cost = kind(random, size)
    rules = rules_of(any_order(problem, random), random, random.integers(4), 1 + random.integers(size // 2))
    ruled = under_rules(problem, **rules)
    walkers = walked(ruled, step, [1, 5, 40, 40], [np.inf, np.inf, np.inf, 0.0], random).walkers
    for order, cost in zip(walkers.orders, walkers.costs, strict=True):
        permutation = ruled.order_encoding.to_permutation(order).tolist()
        assert keeps(permutation, **rules)
        assert cost == pytest.approx(slow_cost(permutation), rel=1e-9, abs=1e-9)


@given(seed=st.integers(0, 2**32))
def test_any_rules_are_refused_or_else_listed_in_full(seed):
    random = np.random.default_rng(seed)
    for _ in range(10):
        positions, items = random.permutation(6)[: random.integers(3)], random.permutation(6)
        before = [random.choice(6, 2, replace=False).tolist() for _ in range(random.integers(1, 6))]
        rules = {"fixed": dict(zip(positions.tolist(), items.tolist(), strict=False)), "before": before}
        cost = Recorded(assignment(6))
        if expected := allowed(permqio.Function(cost, 6), rules):
            assert permqio.minimize(cost, 6, method="exact", **rules).optimal
            assert sorted(map(list, set(cost.asked))) == expected
            assert len(cost.asked) <= len(expected) + 4
        else:
            with pytest.raises(InputError, match="no order keeps the rules"):
                permqio.minimize(cost, 6, **rules)
            assert not cost.asked


@pytest.mark.parametrize(("method", "step"), [*itertools.product(METHODS, STEPS), ("guided", "local")])
def test_a_cost_never_sees_a_forbidden_order_and_tight_rules_still_move(method, step, random):
    """Two chains that may interleave, around a fixed item that has one of each on either side."""
    before = [*itertools.pairwise(range(10)), *itertools.pairwise(range(10, 20)), (0, 20), (10, 20), (20, 9), (20, 19)]
    rules, cost = {"fixed": {10: 20}, "before": before}, Recorded(assignment(21))
    result = permqio.minimize(cost, 21, method=method, step=step, max_evaluations=3000, seed=0, **rules)
    assert all(keeps(order, **rules) for order in cost.asked)
    assert len(cost.asked) == result.evaluations == 3000
    assert len(set(cost.asked)) > 100


@pytest.mark.parametrize("step", STEPS)
def test_two_items_can_trade_sides_over_others_that_are_fenced_in(step):
    """Only a swap of the two ends leads from one allowed order to the other."""
    rules = {"fixed": {1: "a", 3: "c"}, "before": [("a", "b"), ("b", "c")]}
    options = {"method": "sa", "step": step, "max_evaluations": 100, "initial": list("xabcy"), **rules}
    assert permqio.minimize(lambda order: order.index("y"), "abcxy", **options).order == list("yabcx")


def test_rules_that_leave_one_order_take_one_call():
    cost = Recorded(assignment(40))
    result = permqio.minimize(cost, 40, method="pa", before=list(itertools.pairwise(range(40))))
    assert (result.order, result.optimal, len(cost.asked)) == (list(range(40)), True, 1)


def test_an_njit_cost_stays_compiled_and_any_workers_agree():
    cost = numba.njit(lambda p: float(np.abs(np.diff(p)).sum()))
    rules = {"fixed": {0: 15, -1: 0}, "before": [(29, 3)]}
    assert under_rules(permqio.Function(cost, 30), **rules).compiled
    one, two = (permqio.minimize(cost, 30, max_evaluations=60_000, seed=0, workers=w, **rules) for w in (1, 2))
    assert one.cost == 14 + 29
    assert outcome(one) == outcome(two)


def test_a_tour_round_a_circle_under_rules():
    angles = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    circle = TSP(coordinates=np.c_[np.cos(angles), np.sin(angles)])
    result = permqio.solve(circle, fixed={0: 30, 60: 90}, before=[(20, 40)], max_evaluations=1e6, seed=0)
    assert result.order == [(30 - k) % 120 for k in range(120)]
    assert result.cost == pytest.approx(240 * math.sin(math.pi / 120))


def test_a_ruled_problem_can_be_sent_to_a_worker_and_resumed(tmp_path, random):
    problem, _ = flowshop(random, 20)
    ruled = under_rules(problem, {3: 4}, [(1, 0)])
    assert fingerprint(pickle.loads(pickle.dumps(ruled))) == fingerprint(ruled)
    options = {"max_evaluations": 500, "checkpoint": tmp_path / "run", "fixed": {3: 4}}
    assert outcome(permqio.solve(problem, **options)) == outcome(permqio.solve(problem, **options))
    with pytest.raises(InputError, match="another problem"):
        permqio.solve(problem, **options, before=[(1, 0)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"before": [("a", "b"), ("b", "c"), ("c", "a")]}, "circle: ('.' before ){3}'.'"),
        ({"before": [("a", "a")]}, "'a' cannot come before itself"),
        ({"before": [("a", "z")]}, "before names 'z', which is not among 'a', 'b', 'c', 'd'"),
        ({"before": ("a", "b")}, "list of pairs.*holds 'a'"),
        ({"before": {"a": "b"}}, "list of pairs"),
        ({"before": [("a", "b")], "fixed": {0: "b"}}, "'a' cannot come before 'b', which is at position 0"),
        ({"before": [("a", "b")], "fixed": {3: "a"}}, "no position for 'b'"),
        ({"fixed": {0: "a", 1: "a"}}, "names 'a' 2 times, but there is only 1"),
        ({"fixed": {3: "a", -1: "b"}}, "both 'a' and 'b' at position 3"),
        ({"fixed": {4: "a"}}, "positions from 0 to 3, but one is 4"),
        ({"fixed": {"a": 0}}, "positions from 0 to 3, but one is 'a'"),
        ({"fixed": ["a"]}, "a dict of position: item"),
        ({"fixed": {0: "b"}, "initial": list("abcd")}, "breaks a rule: position 0 has 'a', not 'b'"),
        ({"before": [("b", "a")], "initial": list("abcd")}, "breaks a rule: 'b' comes after 'a'"),
    ],
)
def test_bad_rules_are_named(options, message):
    with pytest.raises(InputError, match=message):
        permqio.minimize(len, "abcd", **options)


def test_rules_that_a_problem_contradicts_or_does_not_take():
    with pytest.raises(InputError, match="starts with 0, but fixed puts 0 at position 2"):
        permqio.solve(TSP(np.ones((4, 4))), fixed={2: 0})
    with pytest.raises(InputError, match="ends with 1, but fixed puts 2 at position 3"):
        permqio.solve(TSP(np.ones((4, 4)), closed=False, end=1), fixed={-1: 2})
    with pytest.raises(InputError, match="not for a JobShop"):
        permqio.solve(permqio.JobShop([[0], [0]], [[1], [1]]), fixed={0: 1})
