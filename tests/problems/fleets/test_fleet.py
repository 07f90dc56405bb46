"""A fleet as users meet it: sums by hand, days that cannot all be served, bad data, and the engine's options."""

import math
import pickle

import numpy as np
import pytest

import permqio
from permqio import Fleet, InputError, VehicleType
from permqio.search.resuming import fingerprint
from tests.problems.fleets.days import RULES, best_score, random_day
from tests.samples import METHODS, outcome, raising, with_event

TRIANGLE = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
LINE = np.abs(np.arange(6.0)[:, None] - np.arange(6))


def searched(fleet, **options):
    return permqio.solve(fleet, **{"method": "pa", "max_evaluations": 3000, "seed": 0, "workers": 1, **options})


@pytest.fixture(scope="module")
def busy():
    return Fleet(**random_day(np.random.default_rng(0), 40, {"capacity", "windows", "energy", "pairs"}, vehicles=8))


def test_the_papers_example_by_hand():
    fleet = Fleet(TRIANGLE, VehicleType(weight=10), demands=[0, 100, 1])
    assert [fleet.cost(fleet.encode([route])) for route in ([1, 2], [2, 1])] == [428, 1024]
    assert searched(fleet).routes == [[1, 2]]


@pytest.mark.parametrize("end", ["depot", "open"])
def test_one_vehicle_without_rules_is_a_delivery(end, random):
    rates, fixed = random.uniform(-1, 9, (2, 9, 9))
    drops, pickups = random.uniform(0, 5, (2, 9)) * (np.arange(9) > 0)
    delivery = permqio.Delivery(rates, drops, 3, fixed, pickups=pickups, end=end)
    van = VehicleType(weight=3, coefficients=rates, resistance=fixed, end="open" if end == "open" else None)
    fleet = Fleet(np.ones((9, 9)), van, demands=drops, pickups=pickups)
    for route in ([0, *(1 + random.permutation(8))] for _ in range(5)):
        assert fleet.cost(fleet.encode([route[1:]])) == pytest.approx(delivery.cost(route))
    assert searched(fleet).cost == pytest.approx(permqio.solve(delivery, method="exact").cost)


def test_a_vehicle_leaves_as_late_as_shortens_its_day_even_by_a_later_window():
    fleet = Fleet(TRIANGLE, VehicleType(), windows=[None, [(10, 20), (33, 34)], (40, 50)], service_times=[0, 1, 2])
    (journey,) = fleet.plan(fleet.encode([[1, 2]])).journeys
    assert (journey.departures.tolist(), journey.duration) == ([31, 35, 42, 46], 15)


def test_a_broken_rule_is_named():
    fleet = Fleet(TRIANGLE, VehicleType(capacity=5), demands=[0, 3, 3], windows=[None, None, (0, 7)])
    plan = fleet.plan(fleet.encode([[1, 2]]))
    assert [(fault.rule, fault.node) for fault in plan.faults] == [("capacity", 0), ("window", 2)]
    assert str(plan.faults[1]) == "vehicle 0 comes to node 2 after it has closed"
    assert (plan.cost, plan.feasible, fleet.cost(fleet.encode([[1, 2]]))) == (12, False, math.inf)


def test_limits_that_decimals_meet_exactly_are_met():
    fleet = Fleet(LINE[:4, :4] / 10, VehicleType(capacity=0.6, shift=(0.1, 0.7)), demands=[0, 0.1, 0.2, 0.3])
    assert searched(fleet).feasible


def test_what_cannot_be_served_is_left_and_low_priorities_go_first():
    fleet = Fleet(LINE, VehicleType(capacity=3), demands=[0, 1, 1, 1, 9, 2], priorities=[0, 1, 1.5, 1, 9, 2])
    result = searched(fleet)
    assert (sorted(result.routes[0]), result.unserved, result.feasible) == ([2, 5], [1, 3, 4], False)
    assert not fleet.plan(result.permutation).faults


def test_a_one_way_ring_is_found_and_a_stop_without_a_road_is_left():
    legs = np.full((8, 8), np.inf)
    ring = [0, 4, 2, 6, 1, 5, 3]
    legs[ring, np.roll(ring, -1)], legs[7] = 1, 1
    result = searched(Fleet(legs, VehicleType(count=2)))
    assert (max(result.routes), result.unserved) == (ring[1:], [7])


def test_stops_that_repay_a_route_only_together_are_served():
    places = np.array([0, 100, 101, 102, 103, -60.0])
    result = searched(Fleet(np.abs(places[:, None] - places), VehicleType(count=2), prizes=np.full(6, 70)))
    assert (result.unserved, result.cost, result.feasible) == ([5], 206 + 70, True)


@pytest.mark.parametrize("stops", range(3))
def test_tiny_fleets_are_proved(stops):
    result = permqio.solve(Fleet(LINE[: stops + 1, : stops + 1], VehicleType(count=2)))
    assert (result.cost, result.feasible, result.optimal) == (2 * stops, True, True)


@pytest.mark.parametrize("rule", RULES)
def test_the_exact_method_agrees_with_enumeration(rule):
    day = random_day(np.random.default_rng(1), 3, {rule})
    fleet = Fleet(**day)
    result = permqio.solve(fleet, method="exact", workers=1)
    assert fleet.plan(result.permutation).cost == pytest.approx(best_score(day)[1])


@pytest.mark.parametrize("step", ["adjacent", "local", "hop"])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_and_step_gives_one_sound_plan_whatever_the_workers(busy, method, step):
    one, three = (searched(busy, method=method, step=step, max_evaluations=1500, workers=w) for w in (1, 3))
    assert outcome(one) == outcome(three)
    assert one.cost == busy.cost(one.permutation) < busy.cost(busy.encode([]))


@pytest.mark.parametrize("budget", [1, 2, 7])
def test_a_tiny_budget_is_kept_and_breaks_no_rule(busy, budget):
    result = searched(busy, max_evaluations=budget)
    assert result.evaluations <= budget
    assert not busy.plan(result.permutation).faults


def test_a_given_plan_is_never_worsened_and_a_broken_one_is_mended(busy):
    good = searched(busy, max_evaluations=30_000)
    assert searched(busy, max_evaluations=50, initial=busy.encode(good.routes)).cost <= good.cost
    assert searched(busy, max_evaluations=50, initial=busy.encode([busy.stops])).cost < math.inf


def test_an_interrupted_run_resumes_as_if_unbroken_in_a_fleet_that_has_travelled(busy, tmp_path):
    options = {"max_evaluations": 20_000, "checkpoint": tmp_path / "run.npz"}
    broken = searched(busy, callback=with_event(lambda _: None, 3, raising(KeyboardInterrupt)), **options)
    assert broken.stop_reason == "interrupted"
    assert outcome(searched(pickle.loads(pickle.dumps(busy)), **options)) == outcome(
        searched(busy, max_evaluations=20_000)
    )


def test_a_cluster_gives_the_result_that_threads_give(busy):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=2, dashboard_address=None, set_as_default=False) as client:
        assert outcome(searched(busy, executor=client, workers=None)) == outcome(searched(busy))


def test_a_fingerprint_tells_any_change_of_the_rules():
    changes = [{}, {"windows": [None, (0, 9), None]}, {"before": [(1, 2)]}, {"vehicles": VehicleType(reloads=1)}]
    changes += [{"vehicles": VehicleType(**{name: np.ones((3, 3))})} for name in ("distances", "durations")]
    prints = [fingerprint(Fleet(**{"distances": TRIANGLE, "vehicles": VehicleType(), **change})) for change in changes]
    assert len(set(prints)) == len(changes)


@pytest.mark.parametrize(
    ("data", "vehicle", "message"),
    [
        ({"windows": [None, (5, 4), None]}, {}, r"windows\[1\] closes at 4, before it opens at 5"),
        ({"windows": [None, (1, 2, 3), None]}, {}, r"windows\[1\] must have the shape"),
        ({"windows": [[(0, 1), (2, 3)], None, None]}, {}, "a depot can have only one"),
        ({"windows": [(0, 1)]}, {}, "each of the 3 nodes"),
        ({"demands": [1, 1, 1]}, {}, r"demands\[0\] is 1.0, but that node is a depot"),
        ({"demands": [0, -1, 1]}, {}, r"demands\[1\] is -1"),
        ({"demands": [[0, 0], [1, 1], [1, 1]]}, {"capacity": 5}, "1 capacities, but the stops have 2 amounts"),
        ({"weights": [0, 1, 1]}, {}, "give the vehicles a weight"),
        ({"pairs": [(1, 2)], "pickups": [0, 2, 0], "demands": [0, 0, 3]}, {}, r"pairs\[0\] picks up \[2.0\]"),
        ({"pairs": [(1, 2), (2, 1)]}, {}, "node 1 is in 2 pairs"),
        ({"pairs": [(1, 2)], "before": [(2, 1)]}, {}, "in a circle"),
        ({"before": [(0, 1)]}, {}, r"before\[0\] names node 0, which is a depot"),
        ({"durations": [[0, 1, np.nan]] * 3}, {}, r"durations\[0, 2\] is nan"),
        ({}, {"distances": [[0, 1, -1]] * 3}, r"vehicles\[0\].distances\[0, 2\] is -1"),
        ({}, {"distances": [[0, 1]] * 2}, r"vehicles\[0\].distances must have the shape \(3, 3\)"),
        ({}, {"start": 3}, "only 3 rows"),
        ({}, {"allowed": [7]}, "allowed names node 7"),
        ({}, {"shift": (9, 8)}, "the shift ends at 8"),
        ({}, {"max_energy": 5}, "needs a weight"),
        ({}, {"reload_depots": [0]}, "reloads is 0"),
        ({}, {"end": "home"}, "not 'home'"),
        ({}, {"count": 0}, "with some vehicle"),
        ({}, {"count": 10**9}, "at most 100,000"),
        ({"distances": np.broadcast_to(1.0, (20_000, 20_000))}, {}, "at most 10,001"),
    ],
)
def test_bad_data_is_named(data, vehicle, message):
    with pytest.raises(InputError, match=message):
        Fleet(**{"distances": TRIANGLE, "vehicles": VehicleType(**vehicle), **data})


@pytest.mark.parametrize(
    ("routes", "message"), [([[1, 1]], "already served"), ([[1, 0, 2]], "nor a depot to"), ([[1], [2]], "only 1")]
)
def test_routes_that_are_no_plan_are_refused(routes, message):
    with pytest.raises(InputError, match=message):
        Fleet(TRIANGLE, VehicleType()).encode(routes)


@pytest.mark.parametrize(("weights", "amounts"), [("weights", "demands"), ("pickup_weights", "pickups")])
def test_a_load_that_a_capacity_would_not_see_is_refused(weights, amounts):
    van, load = VehicleType(capacity=20, weight=100), {weights: [0, 15, 10]}
    with pytest.raises(InputError, match=f"Give the load as {amounts}"):
        Fleet(TRIANGLE, van, **load)
    for fleet in (Fleet(TRIANGLE, van, **load, **{amounts: [0, 1, 1]}), Fleet(TRIANGLE, van, **{weights: [0, 9, 9]})):
        assert fleet.plan(fleet.encode([[1, 2]])).feasible
