"""A route is the best of all orders, priced as a leg-by-leg drive prices it, and never loses to a baseline."""

import dataclasses
import itertools
import math

import numpy as np
import pytest

from permqio.errors import InputError
from permqio.routing import Stop, plan_routes
from permqio.routing.planner import search
from permqio.routing.planner.leg_costs import LegCosts


def on_a_line(*kilometres, kg=1):
    return [Stop("depot", 0, 0), *(Stop(str(km), 0, km / 111.195, kg) for km in kilometres)]


def only_route(stops, **settings):
    (route,) = plan_routes(stops, **settings).routes
    return route


@pytest.mark.parametrize("end", ["depot", "open", "s2"])
@pytest.mark.parametrize("seed", range(3))
def test_a_small_round_and_its_baselines_match_brute_force(scatter, drive, end, seed):
    depot, *stops = scatter(6, seed)
    back = [depot] if end == "depot" else []
    orders = [order for order in itertools.permutations(stops) if end != "s2" or order[-1].id == "s2"]
    totals = [drive([depot, *order, *back]) for order in orders]
    least_km = min(km for _, km in totals)
    given = sorted(stops, key=lambda stop: stop.id == end)

    route = only_route([depot, *stops], end=end)

    assert route.optimal
    assert (route.energy_kwh, route.distance_km) == pytest.approx(min(totals))
    assert route.order == [stop.id for stop in orders[totals.index(min(totals))]]
    assert route.baselines["as_given"].energy_kwh == pytest.approx(drive([depot, *given, *back])[0])
    assert route.baselines["shortest"].energy_kwh == pytest.approx(min(e for e, km in totals if km < least_km + 1e-9))


@pytest.mark.parametrize(
    ("end", "order", "km"),
    [("depot", ["1", "2", "3"], 6), ("open", ["1", "2", "3"], 3), ("2", ["1", "3", "2"], 4), ("1", ["2", "3", "1"], 5)],
)
def test_stops_on_a_line_come_out_right_for_each_ending(end, order, km):
    route = only_route(on_a_line(3, 1, 2), end=end)
    assert (route.order, route.distance_km) == (order, pytest.approx(km, rel=1e-5))


@pytest.mark.parametrize("end", ["depot", "open", "1"])
@pytest.mark.parametrize("count", [1, 2])
def test_the_smallest_rounds_work(count, end):
    assert sorted(only_route(on_a_line(*range(1, count + 1)), end=end).order) == ["1", "2"][:count]


def test_a_heavy_drop_comes_first_and_a_heavy_pickup_last():
    depot, east, north = Stop("depot", 0, 0), Stop("east", 0, 0.03, 500), Stop("north", 0.04, 0, 1)
    route = only_route([depot, north, east])
    assert (route.order, [leg.load_kg for leg in route.legs]) == (["east", "north"], [501, 1, 0])
    route = only_route([depot, dataclasses.replace(east, drop_kg=0, pickup_kg=500), north])
    assert (route.order, [leg.load_kg for leg in route.legs]) == (["north", "east"], [1, 0, 500])


def test_parcels_for_one_place_stay_together_when_that_is_only_a_tie():
    # The way back passes the near place again, and weightless parcels cost the same on either pass.
    stops = [Stop("depot"), Stop("near 1"), Stop("far"), Stop("near 2")]
    metres = 1000 * abs(np.subtract.outer(*[[0, 1, 2, 1]] * 2))
    order = only_route(stops, matrix=metres).order
    assert abs(order.index("near 1") - order.index("near 2")) == 1


def test_many_parcels_for_few_places_are_solved_exactly(scatter, drive):
    depot, *places = scatter(5)
    stops = [dataclasses.replace(place, id=f"{place.id}-{copy}") for copy in range(8) for place in places]
    route = only_route([depot, *stops])
    assert route.optimal
    assert sum(leg.distance_km > 0 for leg in route.legs) == 6
    assert route.energy_kwh == pytest.approx(drive(route.visits)[0])


def test_a_given_order_that_gains_by_two_visits_is_kept():
    heavy = [Stop("drop", 0, 0.01, 900), Stop("far", 0, 0.5, 1), Stop("collect", 0, 0.01, 0, 900)]
    plan = plan_routes([Stop("depot", 0, 0), *heavy])
    assert plan.routes[0].order == ["drop", "far", "collect"]
    assert "comes to one place twice" in plan.warnings[0]


@pytest.mark.parametrize("evaluations", [2, 500, 50_000])
def test_no_budget_is_too_small_to_match_the_baselines(scatter, drive, evaluations):
    route = only_route(scatter(40), max_evaluations=evaluations, seed=1)
    assert route.evaluations <= evaluations
    assert sorted(route.order) == sorted(f"s{number}" for number in range(1, 41))
    assert route.energy_kwh == pytest.approx(drive(route.visits)[0])
    assert all(route.energy_kwh <= baseline.energy_kwh for baseline in route.baselines.values())
    assert route.baselines["shortest"].distance_km <= route.distance_km + 1e-9


def test_the_reported_seed_gives_every_route_again(scatter):
    stops = scatter(30, 1, "a") + scatter(30, 2, "b")
    first = plan_routes(stops, max_evaluations=5000).routes
    again = plan_routes(stops, max_evaluations=5000, seed=first[1].seed).routes
    assert [route.order for route in first] == [route.order for route in again]


def test_a_target_is_in_kilowatt_hours(scatter):
    route = only_route(scatter(30), max_evaluations=10**5, target=1000, seed=0)
    assert route.stop_reason == "target"


def test_one_missing_leg_is_routed_around():
    metres = 1000 * abs(np.subtract.outer(*[np.arange(4.0)] * 2))
    metres[1, 2] = np.inf
    plan = plan_routes(on_a_line(1, 2, 3), matrix=metres)
    (route,) = plan.routes
    assert route.distance_km == 6
    assert math.isinf(route.baselines["as_given"].energy_kwh)
    assert plan.to_dict()["routes"][0]["baselines"]["as_given"]["energy_kwh"] is None
    assert "as given cannot be driven" in str(plan)


def test_a_stop_without_roads_is_left_out_and_the_rest_are_planned():
    stops, metres = [Stop(name) for name in ("depot", "A", "B")], np.full((3, 3), 100.0)
    metres[2] = np.inf
    assert only_route(stops, matrix=metres, end="open").order == ["A", "B"]
    for matrix, leg in ((metres, "from 'B' to 'depot'"), (metres.T, "from 'depot' to 'B'")):
        plan = plan_routes(stops, matrix=matrix)
        assert (plan.routes[0].order, [(each.id, each.code) for each in plan.unserved]) == (["A"], [("B", "no_road")])
        assert leg in plan.unserved[0].reason


def test_a_stop_is_left_out_where_no_order_of_all_keeps_to_the_roads():
    stops = [Stop(name) for name in ("depot", "A", "B")]
    plan = plan_routes(stops, matrix=[[0, 100, 200], [100, 0, np.inf], [200, np.inf, 0]], max_evaluations=1000)
    assert (plan.routes[0].order, [each.id for each in plan.unserved]) == (["A"], ["B"])


def test_a_load_over_the_payload_gets_a_warning_also_when_pickups_cause_it():
    assert not plan_routes(on_a_line(1, 2, kg=50), vehicle="cargo-bike", service=1).warnings
    stops = [*on_a_line(1), Stop("crates", 0, 0.02, pickup_kg=101)]
    assert "reaches 101 kg" in plan_routes(stops, vehicle="cargo-bike").warnings[0]


def test_a_nil_saving_is_said():
    text = " ".join(str(plan_routes(on_a_line(1, 2, 3))).split())
    assert "no saving over the order as given" in text
    assert "no saving over the shortest tour" in text
    assert "straight-line estimates" in text


def test_ctrl_c_between_searches_keeps_what_was_found_and_every_group(scatter, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(LegCosts, "energy_terms", interrupt)
    first, second = plan_routes(scatter(9, 1, "a") + scatter(9, 2, "b")).routes
    assert (first.stop_reason, second.stop_reason) == ("interrupted", "interrupted")
    assert first.distance_km < first.baselines["as_given"].distance_km
    assert (len(second.order), second.evaluations) == (9, 0)


@pytest.mark.parametrize(
    ("stops", "settings", "tour"),
    [(24, {}, "Delivery"), (31, {}, "TSP"), (24, {"max_evaluations": 100}, "TSP"), (24, {"checkpoint": "a"}, "TSP")],
)
def test_a_small_round_by_the_clock_needs_one_kernel(scatter, monkeypatch, tmp_path, stops, settings, tour):
    solved, solve = [], search.solve
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(search, "solve", lambda problem, **options: solved.append(problem) or solve(problem, **options))
    plan_routes(scatter(stops, 1), time_limit=0.02, **settings)
    assert [type(problem).__name__ for problem in solved] == [tour, "Delivery"]


def test_a_resumed_plan_equals_an_unbroken_one(scatter, tmp_path):
    stops, settings = scatter(30, 1, "a") + scatter(30, 2, "b"), {"max_evaluations": 50_000}

    def interrupt(_):
        raise KeyboardInterrupt

    broken = plan_routes(stops, checkpoint=tmp_path / "saved", callback=interrupt, **settings).routes
    resumed = plan_routes(stops, checkpoint=tmp_path / "saved", **settings).routes
    unbroken = plan_routes(stops, seed=broken[0].seed, **settings).routes
    assert broken[1].stop_reason == "interrupted"
    assert [route.order for route in resumed] == [route.order for route in unbroken]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time_limit": -1}, "not -1"),
        ({"max_evaluations": 0}, "not 0"),
        ({"method": "magic"}, "magic"),
        ({"initial": [0, 1]}, "Give the plan in the list of stops"),
        ({"fixed": {1: "2"}}, "A plan takes no 'fixed'"),
        ({"before": [("1", "2")]}, "make them a pair"),
        ({"cancel": True}, "must be a threading.Event"),
        ({"matrix": [[0]], "osrm": "http://127.0.0.1"}, "not from both"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        plan_routes(on_a_line(1, 2), **settings)


@pytest.mark.parametrize("values", [{"drop_kg": -1}, {"pickup_kg": math.nan}, {"latitude": 91, "longitude": 0}])
def test_a_bad_stop_is_refused_when_it_is_made(values):
    with pytest.raises(InputError, match=f"'A': {next(iter(values))}"):
        Stop("A", **values)
