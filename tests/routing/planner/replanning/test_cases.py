"""Small days whose answers can be worked out by hand. All places are on one road, and a kilometre takes two minutes."""

import dataclasses
import json
import threading

import numpy as np
import pytest

from permqio import InputError
from permqio.cli import main
from permqio.routing import evaluate, plan_routes, read_instance
from permqio.routing.osm import cache
from tests.routing.planner.replanning.office import (
    DEPOT,
    SEARCH,
    Office,
    at,
    clock,
    exported,
    goods,
    morning,
    planned,
    promised,
    seconds,
    sheet,
    van,
)
from tests.routing.travel.maps.drawing import osm_xml


def test_a_van_on_a_leg_has_only_the_rest_of_it_to_drive(office):
    plan = office().plan(morning(), now="08:40")
    assert [stop.id for stop in plan.done] == ["E1", "W1"]
    assert sheet(plan, "East") == [
        ("start", "E1", "08:40"),
        ("stop", "E2", "08:50"),
        ("stop", "E3", "09:20"),
        ("end", "depot", "10:30"),
    ]
    assert plan.routes[0].distance_km == pytest.approx(5 + 10 + 30, abs=0.1)
    assert not plan.changes
    assert not plan.baselines


def test_a_van_with_nothing_left_drives_home_and_then_has_no_route(office):
    plan = office().plan(morning(), now="09:25")
    assert sheet(plan, "West") == [("start", "W3", "09:30"), ("end", "depot", "10:30")]
    assert str(plan)
    assert not office().plan(morning(), now="11:00").routes


def test_a_new_order_is_loaded_first_by_a_van_that_may_not_reload(office):
    urgent = at("N", 2, drop_kg=50, opens="08:00", closes="09:10")
    plan = office().plan([*morning(), urgent | {"vehicle": "East"}], now="08:25")
    assert sheet(plan, "East")[:3] == [("start", "E1", "08:30"), ("reload", "depot", "08:50"), ("stop", "N", "08:59")]
    assert goods(plan, "reload") == [{"N"}]
    assert plan.routes[0].loads_kg[:3] == [200, 250, 200]
    assert {change.stop.id for change in plan.changes} == {"N", "E2", "E3"}


def test_a_new_pickup_needs_no_loading_and_moves_no_promise(office):
    plan = office().plan([*morning(), at("P", 15, pickup_kg=50)], now="08:25")
    assert plan.routes[0].order == ["E2", "E3", "P"]
    assert not goods(plan, "reload")
    assert [(change.stop.id, change.old_vehicle, change.vehicle) for change in plan.changes] == [("P", None, "East")]


def test_a_van_that_is_home_waits_there_until_it_must_go_out_again(office):
    new = at("N", 5, drop_kg=50, opens="15:00", closes="16:00", vehicle="East")
    plan = office().plan([*morning(), new], now="12:00")
    assert sheet(plan, "East")[1:3] == [("reload", "depot", "14:45"), ("stop", "N", "15:00")]
    assert goods(office().plan(exported(plan), now="13:00"), "reload") == [{"N"}]


def test_stranded_goods_are_fetched_by_as_many_vans_as_they_need(office):
    spares = [van(name, payload_kg=100, base="e-van") for name in "AB"]
    rows = [row | {"closes": "10:05", "opens": "08:00"} if row["id"][0] == "E" else row for row in morning()]
    plan = office(*spares).plan(rows, now="08:25", out_of_service=["East"])
    assert sorted(map(sorted, goods(plan, "transfer"))) == [["E2"], ["E3"]]
    assert [sheet(plan, name)[1] for name in "AB"] == [("transfer", "E1", "08:45")] * 2
    assert "East" not in [route.name for route in plan.routes]

    later = office(*spares).plan(exported(plan), now="08:30")
    assert promised(later).keys() == promised(plan).keys()
    assert len(goods(later, "transfer")) == 2
    assert "still_out_of_service" in [each.code for each in later.diagnostics]


def test_a_van_that_fails_at_a_failed_stop_is_still_found_there(office):
    plan = office().plan(morning(E2={"status": "failed"}), now="08:55", out_of_service=["East"])
    later = office().plan(exported(plan), now="09:00", out_of_service=["East"])
    assert [place for kind, place, _ in sheet(later, "West") if kind == "transfer"] == ["E2"]


def test_the_orders_of_a_van_that_fails_before_leaving_are_at_the_depot(office):
    plan = office().plan(morning(), now="07:30", out_of_service=["East"])
    assert [each.code for each in plan.unserved] == ["no_room"]
    assert not goods(plan, "transfer")


def test_a_zone_outlasts_its_van_and_the_reason_says_how_to_lift_it(tmp_path):
    own = Office(tmp_path, [van("East", zones="e"), van("West", zones="w")])
    (left,) = own.plan(morning(E3={"zone": "e"}), now="08:25", out_of_service=["East"]).unserved
    assert (left.id, left.rule) == ("E3", "zone")
    assert "add 'e' to the zones of 'West'" in left.reason


def test_a_failed_stop_is_tried_again_later_or_is_told_why_not(office):
    plan = office().plan(morning(E1={"status": "failed"}), now="08:30")
    assert plan.routes[0].order == ["E2", "E3", "E1"]
    assert plan.routes[0].loads_kg[0] == 300
    closed = office().plan(morning(E1={"status": "failed", "opens": "08:00", "closes": "08:25"}), now="08:30")
    assert [(each.id, each.code) for each in closed.unserved] == [("E1", "closed")]
    assert closed.routes[0].loads_kg[-2] == 100


def test_cancelled_goods_ride_home_and_take_up_room(office):
    rows = [*morning(E2={"status": "cancelled"}), at("P", 30, pickup_kg=450, vehicle="East")]
    plan = office().plan(rows, now="08:25")
    assert [(each.id, each.code, each.amount) for each in plan.unserved] == [("P", "no_room", 50)]
    assert ("stop", "E3", "09:20") in sheet(plan, "East")


def test_a_late_van_goes_on_from_its_last_stop_and_an_early_one_from_a_later(office):
    late = {"status": "pending"}
    plan = office().plan(morning(E2=late, E3=late, W2=late, W3={"status": "done"}), now="09:10")
    assert sheet(plan, "East")[:2] == [("start", "E1", "09:10"), ("stop", "E2", "09:30")]
    assert sheet(plan, "West")[:2] == [("start", "W3", "09:10"), ("stop", "W2", "09:30")]


def test_a_van_that_cannot_be_home_in_its_shift_goes_there_and_says_so(office):
    plan = office(shift_end="10:30").plan(morning(E3={"status": "pending"}), now="10:00")
    assert sheet(plan, "East") == [("start", "E2", "10:00"), ("end", "depot", "10:40")]
    assert [violation.code for violation in plan.violations] == ["shift"]


@pytest.mark.parametrize(
    ("limit", "too_little", "enough"),
    [
        ("range_km", 65, 71),
        ("max_hours", 2.9, 3.1),
        ("max_stops", 3, 4),
        ("max_driving_hours", 2.2, 2.4),
        ("battery_kwh", 11.5, 14),
    ],
)
def test_what_a_van_has_used_counts(office, limit, too_little, enough):
    rows = [*morning(), at("P", 35, pickup_kg=1, vehicle="East")]
    assert [each.id for each in office(**{limit: too_little}).plan(rows, now="09:25").unserved] == ["P"]
    assert not office(**{limit: enough}).plan(rows, now="09:25").unserved


@pytest.mark.parametrize("rule", [{"break_window": "08:30-10:00"}, {"break_after_h": 0.9}])
def test_no_break_is_taken_twice_or_lost(office, rule):
    own = office(break_min=20, **rule)
    plan = own.plan([DEPOT, *(at(f"E{k}", 10 * k, drop_kg=9, vehicle="East") for k in (1, 2, 3))])
    breaks = [each.start_s for each in plan.routes[0].activities if each.kind == "break"]
    assert breaks
    for now in range(seconds("08:05"), int(plan.routes[0].end_s), 1080):
        (route,) = own.plan(exported(plan), now=clock(now)).routes
        assert sum(each.kind == "break" for each in route.activities) == sum(start >= now for start in breaks)
        assert route.end_s == pytest.approx(plan.routes[0].end_s, abs=61)


def test_a_promise_gives_way_to_serve_a_stop(office):
    rows = [DEPOT, planned("A", 5, "East", 1, "14:00"), at("N", 60, pickup_kg=1, opens="15:00", closes="15:10")]
    plan = Office.plan(
        office(shift_end="17:15"), [row | {"vehicle": "East"} if row != DEPOT else row for row in rows], now="07:00"
    )
    assert plan.routes[0].order == ["A", "N"]
    assert plan.routes[0].schedule[0].start_s == pytest.approx(seconds("13:10"), abs=601)


def test_a_late_van_hands_its_next_trip_to_one_that_can_keep_the_time(office):
    reload = DEPOT | {"planned_vehicle": "East", "planned_position": 3.5}
    rows = [*morning(E3={"status": "pending"}), reload, planned("T", 5, "East", 4, "10:45")]
    plan = office().plan(rows, now="10:20")
    assert promised(plan)["T"] == ("West", pytest.approx(seconds("10:45"), abs=61))


def test_a_reload_is_known_at_a_depot_that_the_list_lacks(tmp_path):
    own = Office(tmp_path, [van("V", start="50.0,6.01", payload_kg=100, reloads=1, base="e-van")])
    plan = own.plan([DEPOT, at("A", 10, drop_kg=100), at("B", -10, drop_kg=100)])
    second = plan.routes[0].order[1]
    noon = own.plan(exported(plan), now="08:25")
    assert goods(noon, "reload") == [{second}]
    assert goods(own.plan(exported(noon), now="08:35"), "reload") == [{second}]


def test_a_shipment_stays_with_the_van_that_picked_it_up(office):
    ends = {"E1": {"pair": "p", "drop_kg": 0, "pickup_kg": 100}, "E3": {"pair": "p", "planned_vehicle": "West"}}
    plan = office().plan(morning(**ends), now="08:25")
    assert promised(plan)["E3"][0] == "East"


def test_locks_first_stops_and_sets_hold_on_the_road(office):
    rules = {"E1": {"position": "first", "same_vehicle": "g"}, "E2": {"locked": "yes"}, "E3": {"locked": "yes"}}
    plan = office().plan([*morning(**rules), at("P", -29, pickup_kg=1, same_vehicle="g")], now="08:10")
    assert plan.routes[0].order == ["E1", "E2", "E3", "P"]
    assert office().plan(exported(plan), now="08:40").routes[0].order == ["E2", "E3", "P"]
    assert not office().plan(morning(**rules), now="08:25", out_of_service=["East"]).unserved


def test_a_fixed_cost_that_is_spent_does_not_count_again(office):
    own = office(van("Spare", fixed_cost=40, cost_per_km=1), fixed_cost=100, cost_per_km=1)
    plan = own.plan([*morning(), at("N", 5, drop_kg=9)], now="11:00", minimize="cost")
    assert plan.totals.cost == pytest.approx(10, abs=0.1)


def test_a_matrix_serves_as_well(office, tmp_path):
    km = np.array([0, 10, 20, 30, -10, -20, -30])
    own = office()
    settings = {"fleet": own.saved(own.fleet, "fleet.csv"), "matrix": 1000.0 * abs(km - km[:, None]), "now": "08:25"}
    rows = [{title: cell for title, cell in row.items() if "itude" not in title} for row in morning()]
    plan = plan_routes(own.saved(rows, "stops.csv"), out_of_service=["East"], **settings, **SEARCH)
    assert sheet(plan, "West")[3] == ("transfer", "E1", "10:50")
    assert goods(plan, "transfer") == [{"E2", "E3"}]


def test_so_does_a_map(office, write, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path / "cache")
    corners = {40 + km: (50.0, at("", km)["longitude"]) for km in range(-35, 36, 5)}
    road = write(osm_xml(corners, {1: (list(corners), {"highway": "primary"})}), "map.osm")
    plan = office().plan(morning(), now="08:25", out_of_service=["East"], map=road)
    (route,) = plan.routes
    assert goods(plan, "transfer") == [{"E2", "E3"}]
    assert route.distance_km == pytest.approx(20 + 60 + 30, rel=0.01)
    assert [place.id for place in route.visits] == ["W1", "W2", "W3", "E1", "E2", "E3", "depot"]
    assert route.road_line[:, 1].max() == pytest.approx(at("", 30)["longitude"])


def test_evaluating_times_the_rest_as_it_stands(office):
    own, late = office(), {"status": "pending", "opens": "08:00", "closes": "09:00"}
    day = read_instance(own.saved(morning(E2=late), "stops.csv"), fleet=own.saved(own.fleet, "fleet.csv"), now="09:00")
    (violation,) = evaluate(day).violations
    assert (violation.stop, violation.amount) == ("E2", pytest.approx(1200, abs=5))
    assert [each.id for each in evaluate(dataclasses.replace(day, out_of_service=("West",))).unserved] == ["W3"]


def test_a_run_that_is_called_off_keeps_the_earlier_plan(office):
    (cancel := threading.Event()).set()
    plan = office().plan([*morning(), at("N", 5, drop_kg=9)], now="08:25", cancel=cancel)
    assert plan.interrupted
    assert [route.order for route in plan.routes] == [["E2", "E3"], ["W2", "W3"]]


def test_a_week_is_refused(office):
    rows = [DEPOT, *(at(f"s{k}", k, date=f"2027-03-0{k}") for k in (1, 2))]
    with pytest.raises(InputError, match="one day"):
        office().plan(rows, now="11:00", group_by="date")


def test_the_command_writes_every_kind_of_file(office, tmp_path, capsys):
    own = office()
    files = [own.saved([*morning(), at("N", 5, drop_kg=9)], "stops.csv"), "--fleet", own.saved(own.fleet, "fleet.csv")]
    outputs = [part for kind in ("html", "xlsx", "geojson", "gpx") for part in ("-o", tmp_path / f"noon.{kind}")]
    flags = ["--now", "08:40", "--out-of-service", "East", "--max-evaluations", "2000", "--json"]
    with pytest.raises(SystemExit, match="0"):
        main(list(map(str, ["route", *files, *flags, *outputs])))
    assert json.loads(capsys.readouterr().out)["done"] == ["E1", "W1"]
    again = plan_routes(tmp_path / "noon.xlsx", fleet=files[2], now="09:00", out_of_service=["East"], **SEARCH)
    assert not again.changes
