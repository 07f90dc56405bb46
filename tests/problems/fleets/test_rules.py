"""Each rule, and random mixes of them, against costs worked out the slow way and against enumeration."""

import math

import numpy as np
import pytest

import permqio
from tests.problems.fleets.clock import CONCESSION
from tests.problems.fleets.days import RULES, WORKDAY, best_score, random_day, score
from tests.samples import crossed, walked

MIXES = [{rule for rule in RULES if np.random.default_rng([k, RULES.index(rule)]).random() < 0.3} for k in range(40)]


def workday_mix(seed):
    """Two things are left out that the clock does not try, as the manual says: to be late so as to shorten the day,
    and to move both the departure and a break that ends a spell of driving."""
    random = np.random.default_rng(seed)
    rules = {rule for rule in RULES if random.random() < 0.2} | {rule for rule in WORKDAY if random.random() < 0.17}
    if rules & {"lateness", "late_cost", "promises"}:
        rules -= {"duration"}
    if "driving_break" in rules and rules & {"lunch", "fixed_breaks", "break_load"}:
        rules -= {"duration", "wages", "even_hours"}
    return rules


WORKDAYS = [*({rule} for rule in WORKDAY), *map(workday_mix, range(40))]
CASES = list(enumerate([set(), *({rule} for rule in RULES), *MIXES, *WORKDAYS]))
each_mix = pytest.mark.parametrize(("seed", "rules"), CASES, ids=["+".join(sorted(rules)) for _, rules in CASES])


def audited(fleet, permutation, day):
    plan = fleet.plan(permutation)
    missing, cost = score(day, plan.routes)
    assert bool(plan.faults) == (cost == math.inf), (plan.routes, plan.faults)
    assert plan.feasible == (missing == 0)
    penalties = CONCESSION * plan.concessions + day.get("balance_cost", 0) * plan.imbalance
    assert plan.faults or plan.cost + penalties == pytest.approx(cost, rel=1e-9, abs=1e-7)
    return missing, cost


@each_mix
def test_any_permutation_gets_one_verdict_from_the_audit_the_kernel_and_the_slow_way(seed, rules):
    random = np.random.default_rng(seed)
    day = random_day(random, 5, rules)
    fleet = permqio.Fleet(**day)
    orders = np.array([[0, *(1 + random.permutation(fleet.size - 1))] for _ in range(40)])
    prices = walked(fleet, "hop", 0, 0.0, random, orders).tickets["cost"]
    for order, price in zip(orders, prices, strict=True):
        audited(fleet, order, day)
        assert price == pytest.approx(fleet.cost(order), rel=1e-12, abs=1e-7)


@each_mix
def test_steps_keep_the_rules_and_the_running_cost_is_the_true_cost(seed, rules):
    """From nothing and from broken plans. Blind walkers keep every step, and cold ones undo most."""
    random = np.random.default_rng(seed)
    day = random_day(random, [12, 50][seed % 2], rules, vehicles=[3, 9][seed % 2])
    fleet = permqio.Fleet(**day)
    orders = fleet.order_encoding.random_orders(random, 6)
    orders[::2, 1:] = random.permuted(orders[::2, 1:], axis=1)
    batch = walked(fleet, "hop", [1, 1, 300, 300, 300, 300], [1, 1, np.inf, 0, 1, 30], random, orders)
    for rows, prices in ((batch.orders, batch.tickets["cost"]), (batch.bests, batch.tickets["best"])):
        for order, price in zip(rows, prices, strict=True):
            assert audited(fleet, order, day)[1] < math.inf
            assert all(route[0] > 1 and route[-1] > 1 for route in fleet.plan(order).routes if route)
            assert price == pytest.approx(fleet.cost(order), rel=1e-12, abs=1e-6)


@each_mix
def test_a_child_of_two_plans_keeps_the_rules_and_has_its_true_cost(seed, rules):
    random = np.random.default_rng(seed)
    day = random_day(random, [12, 50][seed % 2], rules, vehicles=[3, 9][seed % 2])
    fleet = permqio.Fleet(**day)
    parents = walked(fleet, "hop", 30, np.inf, random, fleet.order_encoding.random_orders(random, 12)).walkers
    children = crossed(fleet, "hop", parents, random)
    for order, price in zip(children.orders, children.costs, strict=True):
        assert audited(fleet, order, day)[1] < math.inf
        assert price == pytest.approx(fleet.cost(order), rel=1e-12, abs=1e-6)


@each_mix
def test_the_search_finds_what_enumeration_finds(seed, rules):
    """Of three runs, one may be unlucky. None can be better."""
    day = random_day(np.random.default_rng(seed), 4, rules)
    fleet, (fewest, least) = permqio.Fleet(**day), best_score(day)
    results = [permqio.solve(fleet, method="pa", max_evaluations=5000, seed=run, workers=1) for run in range(3)]
    scores = [audited(fleet, result.permutation, day) for result in results]
    assert [result.feasible for result in results] == [missing == 0 for missing, _ in scores]
    assert sorted(scores)[:2] == [(fewest, pytest.approx(least, abs=1e-6))] * 2
