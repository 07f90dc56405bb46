"""Who may serve a stop and where in the route: first and last, locks, zones, sets and even shares."""

import dataclasses

import numpy as np
import pytest

from permqio.routing import evaluate, read_instance
from tests.routing.planner.places import DEPOT, at, between, orders, ring, van

VANS = [van("V1"), van("V2")]


def marked(stops, **marks):
    return [dataclasses.replace(stop, place_in_route=marks.get(stop.id)) for stop in stops]


def planned(vehicle, *stops, locked=True):
    return [
        dataclasses.replace(
            stop, planned_vehicle=vehicle, planned_position=k, locked=locked is True or stop.id in locked
        )
        for k, stop in enumerate(stops, 1)
    ]


def codes(plan):
    return [violation.code for violation in plan.violations]


@pytest.mark.parametrize("settings", [{}, {"fleet": [van()]}])
def test_a_first_and_a_last_stop_are_kept_against_the_geography(plan_day, settings):
    stops = marked([at(name, km) for km, name in enumerate("abcde", 1)], c="first", d="last")
    day = read_instance([DEPOT, *stops], **settings)
    (route,) = plan_day(day).routes
    assert (route.order[0], route.order[-1], len(route.order)) == ("c", "d", 5)
    assert evaluate(day, {route.name: list("acbed")}).violations


def test_each_first_stop_gets_a_vehicle_if_there_are_enough(plan_day):
    plan = plan_day([DEPOT, *marked(ring(6), s0="first", s1="first")], fleet=VANS)
    assert sorted(route.order[0] for route in plan.routes) == ["s0", "s1"]


@pytest.mark.parametrize("unfit", [{"count": 0}, {"payload_kg": 1}, {"zones": ["far"]}, {"shift_start": "13:00"}])
@pytest.mark.parametrize("mark", ["first", "last"])
def test_with_too_few_vehicles_the_marked_stops_go_in_a_row(plan_day, unfit, mark):
    stops = marked(ring(6, zone="near", windows=between("08:00", "12:00")), s0=mark, s3=mark)
    (route,) = plan_day([DEPOT, *stops], fleet=[van(), van("Unfit", **unfit)]).routes
    assert len(route.order) == 6
    assert set(route.order[:2] if mark == "first" else route.order[-2:]) == {"s0", "s3"}


def test_a_last_stop_comes_before_the_stop_to_end_at(plan_day):
    (route,) = plan_day([DEPOT, *marked(ring(5), s3="last")], end="s1").routes
    assert (len(route.order), route.order[-2:]) == (5, ["s3", "s1"])


def test_a_locked_route_takes_nothing_else(plan_day):
    stops = [*planned("V1", at("a", 9), at("b", 1), at("c", 8)), *planned("V2", at("d", -5), locked=()), at("new", 8.5)]
    plan = plan_day([DEPOT, *stops], fleet=VANS)
    assert (orders(plan)["V1"], sorted(orders(plan)["V2"])) == (["a", "b", "c"], ["d", "new"])


@pytest.mark.parametrize("seed", range(3))
def test_locked_stops_keep_their_vehicle_and_sequence_among_free_ones(plan_day, seed):
    stops = [ring(9)[k] for k in np.random.default_rng(seed).permutation(9)]
    locks = [stop.id for stop in stops[:4]]
    day = read_instance([DEPOT, *planned("V2", *stops[:6], locked=locks), *stops[6:]], fleet=VANS)
    plan = plan_day(day)
    assert [name for name in orders(plan)["V2"] if name in locks] == locks
    assert (plan.totals.stops, plan.violations) == (9, [])
    assert plan.totals.energy_kwh < evaluate(day, {"V2": [stop.id for stop in stops]}).totals.energy_kwh
    assert evaluate(day, {"V2": [*locks[::-1], stops[5].id]}).violations
    assert evaluate(day, {"V1": locks}).violations


@pytest.mark.parametrize("minimize", ["energy", "distance"])
@pytest.mark.parametrize("locked", [True, ("a", "b")])
def test_a_locked_route_that_breaks_a_rule_is_kept_and_shown(plan_day, locked, minimize):
    own = [at("a", 9, kg=600), at("b", 1, kg=600, windows=between("08:00", "08:10")), at("c", 3)]
    plan = plan_day([DEPOT, *planned("V1", *own, locked=locked), at("new", 2)], fleet=VANS, minimize=minimize)
    assert orders(plan)["V1"] == (["a", "b", "c"] if locked is True else ["a", "b"])
    assert (codes(plan), plan.totals.stops) == (["payload", "late"], 4)
    assert "overloaded" in str(plan)


def test_a_lock_outranks_priority_and_brings_the_other_end_of_its_pair(plan_day):
    pickup = at("from", 3, kg=0, pickup_kg=50, pair="job", pair_end="pickup")
    own = planned("V", pickup, at("to", 1, kg=50, pair="job", pair_end="delivery"), locked=("to",))
    plan = plan_day([DEPOT, *own, at("urgent", 2, priority=9)], fleet=[van(max_stops=2)])
    assert (orders(plan), plan.violations) == ({"V": ["from", "to"]}, [])


def test_zones_and_warehouses_choose_the_vehicle(plan_day):
    stops = [at("north", 9, kg=0), at("south", -9, kg=0), at("a", 8, warehouse="south"), at("b", -8, zone="hills")]
    fleet = [van("N", start="north"), van("S", start="south", zones=["coast"])]
    assert orders(plan_day(stops, fleet=fleet)) == {"N": ["b"], "S": ["a"]}


def test_stops_with_one_label_share_a_vehicle(plan_day):
    stops = [at(f"{side}{k}", km + k / 10) for side, km in (("n", 9), ("s", -9)) for k in (1, 2)]
    stops[::2] = [dataclasses.replace(stop, same_vehicle=label) for stop, label in zip(stops[::2], "Xx", strict=True)]
    plan = plan_day([DEPOT, *stops], fleet=[van(count=2, max_stops=2)])
    assert sorted(sorted(route.order) for route in plan.routes) == [["n1", "s1"], ["n2", "s2"]]


@pytest.mark.parametrize("obstacle", [{"drop_kg": 5000}, {"latitude": None, "longitude": None}, {}])
def test_a_set_is_served_all_or_none(plan_day, obstacle):
    day = read_instance([DEPOT, at("a", 1, all_or_none="x"), at("b", 2, all_or_none="x"), at("c", 3)], fleet=VANS)
    a, b, c = day.stops
    plan = plan_day(dataclasses.replace(day, stops=(a, dataclasses.replace(b, **obstacle), c)))
    assert sorted(each.id for each in plan.unserved) == (["a", "b"] if obstacle else [])


@pytest.mark.parametrize("statuses", [("done", "cancelled", "failed"), ("done", "done", "done")])
def test_what_is_done_or_cancelled_is_neither_served_nor_missed(plan_day, statuses):
    day = read_instance([DEPOT, *ring(3)], fleet=VANS)
    stops = [dataclasses.replace(stop, status=status) for stop, status in zip(day.stops, statuses, strict=True)]
    plan = plan_day(dataclasses.replace(day, stops=stops))
    assert (plan.totals.stops, plan.unserved) == (statuses.count("failed"), ())


def town(seed, count=36):
    random = np.random.default_rng(seed)
    return [DEPOT, *(at(k, *random.normal(1, 3, 2), service_s=60 * random.integers(2, 20)) for k in range(count))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("balance", ["stops", "hours"])
def test_shares_are_even_and_the_baseline_shows_what_that_costs(plan_day, balance, seed):
    plan = plan_day(town(seed), fleet=[van(count=3)], balance=balance, max_evaluations=20_000)
    work = [len(route.order) if balance == "stops" else route.hours for route in plan.routes]
    assert len(work) == 3
    assert max(work) - min(work) <= (2 if balance == "stops" else 0.15 * np.mean(work))
    uneven = plan.baselines["unbalanced"].totals
    assert (uneven.vehicles, uneven.stops) == (1, 36)
    assert uneven.energy_kwh < plan.totals.energy_kwh <= plan.baselines["shortest"].totals.energy_kwh


@pytest.mark.parametrize(("ends", "stops"), [("12:00", 12), ("15:00", 18)])
def test_a_half_day_gets_half_a_share_and_a_locked_route_none(plan_day, ends, stops):
    fleet = [van("Full", shift_end="16:00"), van("Short", shift_end=ends), van("Locked")]
    day = [DEPOT, *ring(36, km=2), *planned("Locked", at("own", 1))]
    counts = {name: len(order) for name, order in orders(plan_day(day, fleet=fleet, balance="stops")).items()}
    assert (counts["Locked"], counts["Short"]) == (1, pytest.approx(stops, abs=1))
