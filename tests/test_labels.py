"""Items in and out, and scores in their own sign."""

import itertools
import math

import networkx as nx
import numba
import numpy as np
import pytest

import permqio
from permqio import InputError


def steps_up(order):
    return sum(max(b - a, 0) for a, b in itertools.pairwise(order))


def test_the_cost_gets_a_list_of_the_items_themselves():
    items, seen = [{"due": due} for due in (3, 1, 2, 1)], []
    result = permqio.minimize(lambda order: seen.append(order) or steps_up([-item["due"] for item in order]), items)
    assert [item["due"] for item in result.order] == [1, 1, 2, 3]
    assert all(type(order) is list and sorted(map(id, order)) == sorted(map(id, items)) for order in seen)
    assert all(item is items[index] for item, index in zip(result.order, result.permutation, strict=True))


@pytest.mark.parametrize("items", [(2, 7, 1), np.array([2, 7, 1]), {2, 7, 1}, iter([2, 7, 1]), {2: 0, 7: 0, 1: 0}])
def test_any_collection_will_do(items):
    assert permqio.minimize(steps_up, items).order == [7, 2, 1]


def test_without_items_the_order_is_a_list_of_indices():
    order = permqio.minimize(steps_up, 3).order
    assert (order, type(order[0])) == ([2, 1, 0], int)


def test_rules_name_equal_and_unhashable_items():
    assert permqio.minimize(lambda order: 0, "aabbc", fixed={0: "a", 1: "c"}, before=[("a", "b")]).order == list(
        "acabb"
    )
    assert permqio.minimize(lambda order: 0, "aab", fixed={0: "a", -1: "a"}).order == list("aba")
    rows = np.arange(6).reshape(3, 2)
    result = permqio.minimize(lambda order: order[0][0], rows, before=[(np.array([4, 5]), rows[0]), (rows[2], rows[1])])
    assert result.order[0].tolist() == [4, 5]


def test_a_result_is_a_start_by_its_order_or_its_permutation():
    items = [2, 0, 3, 1]
    first = permqio.minimize(steps_up, items)
    for initial in (first.order, first.permutation):
        assert permqio.minimize(steps_up, items, initial=initial, max_evaluations=1).order == [3, 2, 1, 0]


@pytest.mark.parametrize("wrap", [lambda function: function, numba.njit])
def test_maximize_speaks_in_the_scores_sign(wrap):
    score, told = wrap(lambda p: float((p * np.arange(20)).sum()) if p[0] != 7 else -math.inf), []
    result = permqio.maximize(score, 20, max_evaluations=50_000, target=2400, callback=told.append, seed=0)
    assert (result.stop_reason, result.cost) == ("target", score(result.permutation))
    assert 2400 <= result.cost <= sum(k * k for k in range(20))
    assert (np.diff(result.history.cost) > 0).all()
    assert (told[-1].cost, told[-1].order, result.history.cost[-1]) == (result.cost, result.order, result.cost)


def test_maximize_proves_with_items_and_rules():
    told = []
    result = permqio.maximize(steps_up, [10, 20, 40], fixed={0: 20}, callback=told.append)
    assert (result.order, result.cost, result.bound, result.optimal) == ([20, 10, 40], 30, 30, True)
    assert told[-1].order == result.order
    assert repr(permqio.maximize(lambda p: 0, 3).cost) == "0.0"


def test_items_and_the_sign_reach_other_processes():
    result = permqio.maximize(lambda order: -steps_up(order), range(5, 17), max_evaluations=4000, workers=2, seed=0)
    assert result.cost == -steps_up(result.order) >= -3


def test_a_minimum_is_not_resumed_as_a_maximum(tmp_path):
    permqio.minimize(lambda p: 0, 3, checkpoint=tmp_path / "run")
    with pytest.raises(InputError, match="another problem"):
        permqio.maximize(lambda p: 0, 3, checkpoint=tmp_path / "run")


def test_refusals():
    with pytest.raises(InputError, match=r"returned inf for the permutation \['a'\].* or -inf to forbid"):
        permqio.maximize(lambda order: math.inf, "a")
    for size in (10**10, range(10**10), itertools.count()):
        with pytest.raises(InputError, match="at most 1,000,000"):
            permqio.minimize(len, size)


def test_an_earlier_order_gains_the_items_that_are_new():
    def start(initial, **rules):
        return permqio.minimize(lambda _: 1.0, list("abcdefghijkl"), initial=initial, max_evaluations=1, **rules)

    yesterday = list("kjihgfedcba")
    assert start(yesterday).order == [*yesterday, "l"]
    assert start(start(yesterday)).order == [*yesterday, "l"]
    assert start(yesterday, fixed={-1: "a"}).order == list("kjihgfedcbla")
    assert start(yesterday, before=nx.DiGraph([("l", "h")]).edges).order == list("kjilhgfedcba")
    with pytest.raises(permqio.InputError, match=r"initial lacks 'l'.* 'a' comes after 'b'"):
        start(yesterday, before=[("a", "b")])
