"""An exported list reads back as the same day, with all of its rules, wherever that day came from."""

import dataclasses

import openpyxl
import pytest

from permqio.routing import FleetRow, evaluate, plan_routes, read_instance, save_instance
from tests.routing.by_hand import DEPOT, hours, stop

SEARCH = {"seed": 0, "max_evaluations": 2000}
FILES = pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
FLEET = [FleetRow(id="Van", count=2, payload_kg=500, shift_start="08:00", shift_end="18:00", zones=["north"])]
STOPS = [
    stop("A", 1, place_in_route="first", setup_s=300, zone="north", warehouse="depot"),
    stop("B", 2, windows=hours("08:00-09:00"), late_s=900, same_vehicle="x", all_or_none="y"),
    stop("C", 3, closed=hours("08:00-09:00", "12:00-13:00"), same_vehicle="x", all_or_none="y"),
    stop("D", 4, locked=True, planned_vehicle="Van 2", planned_position=1),
    stop("E", 5, place_in_route="last"),
]
RULES = ("windows", "closed", "late_s", "setup_s", "place_in_route", "locked", "zone", "same_vehicle", "all_or_none")


def rules_of(stops):
    return {each.id: [getattr(each, name) for name in (*RULES, "warehouse")] for each in stops}


@FILES
@pytest.mark.parametrize("is_saved", [False, True], ids=["Python", "JSON"])
def test_a_day_with_no_columns_of_its_own_keeps_its_rules(tmp_path, name, is_saved):
    instance = read_instance([DEPOT, *STOPS], fleet=FLEET)
    if is_saved:
        save_instance(instance, tmp_path / "day.json")
        instance = read_instance(tmp_path / "day.json")
    plan = plan_routes(instance, **SEARCH)
    plan.write(tmp_path / name)
    again = evaluate(read_instance(tmp_path / name, fleet=FLEET))
    assert rules_of(again.instance.stops) == rules_of(STOPS)
    assert [route.order for route in again.routes] == [route.order for route in plan.routes]


@FILES
def test_a_plan_with_breaks_reads_back_with_the_same_stops_and_times(tmp_path, name):
    fleet = [FleetRow(id="Van", shift_start="08:00", break_min=20, break_windows=("08:20", "08:50"), loading_min=10)]
    plan = plan_routes([DEPOT, *(stop(f"S{n}", n) for n in range(1, 6))], fleet=fleet, **SEARCH)
    assert "break" in [each.kind for each in plan.routes[0].activities]
    plan.write(tmp_path / name)
    again = evaluate(read_instance(tmp_path / name, fleet=fleet)).to_dict()
    assert (again["routes"][0]["activities"], again["unserved"]) == (plan.to_dict()["routes"][0]["activities"], [])


@FILES
def test_rows_that_are_passed_over_stay_even_at_a_place_that_is_served(write, tmp_path, name):
    text = "id,lat,lon,kg,status\ndepot,50,6,,\nA,50.01,6,5,\nA,50.01,6,7,Storniert\nB,50.02,6,9,delivered\n"
    plan_routes(write(text), fleet=FLEET, **SEARCH).write(tmp_path / name)
    table = plan_routes(tmp_path / name, fleet=FLEET, **SEARCH).table
    rows = [(each.drop_kg, table.cell(each, "status")) for each in table.stops if each.has_parcel]
    assert rows == [(5, ""), (7, "Storniert"), (9, "delivered")]


def test_a_locked_stop_that_is_not_served_keeps_its_vehicle(tmp_path):
    instance = read_instance([DEPOT, STOPS[0], STOPS[3]], fleet=FLEET)
    vans = [dataclasses.replace(van, initial_route=None) for van in instance.vehicles]
    plan = evaluate(dataclasses.replace(instance, vehicles=vans), {"Van 1": ["A"]})
    assert [each.id for each in plan.unserved] == ["D"]
    plan.write(tmp_path / "plan.csv")
    locks = [each.planned_vehicle for each in read_instance(tmp_path / "plan.csv", fleet=FLEET).stops if each.locked]
    assert locks == ["Van 2"]


def test_a_fleet_in_the_workbook_is_handed_on_with_all_of_its_rules(tmp_path):
    rules = {
        **{"driver": "Ann", "shift_start": "20:00", "shift_end": "06:00", "break_min": 30, "break_always": "yes"},
        **{"break_window": "22:00-23:00; 01:00-02:00", "break_after_h": 4.5, "driving_break_min": 45, "max_stops": 9},
        **{"max_driving_hours": 8, "overtime_min": 30, "cost_per_hour": 20, "cost_per_overtime_hour": 30},
        **{"speed_kmh": 40, "loading_min": 15, "zones": "north, south"},
    }
    book = openpyxl.Workbook()
    for row in (["id", "lat", "lon", "kg"], ["depot", 50, 6], ["A", 50.01, 6, 5]):
        book.active.append(row)
    vans = book.create_sheet("Vans")
    vans.append(["id", "payload_kg", *rules])
    vans.append(["Van 1", 500, *rules.values()])
    book.save(tmp_path / "day.xlsx")
    plan = plan_routes(tmp_path / "day.xlsx", **SEARCH)
    plan.write(tmp_path / "plan.xlsx")
    assert len(plan.fleet_sheet[0].break_windows) == 2
    assert plan_routes(tmp_path / "plan.xlsx", **SEARCH).fleet_sheet == plan.fleet_sheet


@FILES
def test_a_week_reads_back_day_by_day(write, tmp_path, name):
    def days(plan):
        return [(route.vehicle.date, route.name, route.order) for route in plan.routes]

    rows = [f"S{n},50.0{n},6,5,{day}.3.2031" for day in (13, 14) for n in (1, 2, 3)]
    week = write("\n".join(["id,lat,lon,kg,date", "depot,50,6,,", *rows]))
    plan = plan_routes(week, fleet=FLEET, group_by="date", **SEARCH)
    plan.write(tmp_path / name)
    assert days(evaluate(read_instance(tmp_path / name, fleet=FLEET, group_by="date"))) == days(plan)
    assert [day.heading for day in plan.report().days] == ["Thursday 13 March 2031", "Friday 14 March 2031"]


@FILES
@pytest.mark.parametrize("is_saved", [False, True], ids=["list", "JSON"])
def test_a_plan_from_noon_reads_back_with_its_past_its_goods_and_nothing_changed(tmp_path, name, is_saved):
    def orders(plan):
        return {route.name: [(each.kind, each.id) for each in route.activities] for route in plan.routes}

    stops = [dataclasses.replace(stop(f"S{n}", n), service_s=1800) for n in range(1, 9)]
    routes = {"Van 1": ["S1", "S2", "S3", "S4"], "Van 2": ["S5", "S6", "S7", "S8"]}
    evaluate(read_instance([DEPOT, *stops], fleet=FLEET), routes).write(morning := tmp_path / f"morning-{name}")
    noon = {"fleet": FLEET, "now": "09:00", "out_of_service": ["Van 2"]}
    instance = read_instance(morning, **noon)
    if is_saved:
        save_instance(instance, tmp_path / "day.json")
        instance = read_instance(tmp_path / "day.json")
    plan = plan_routes(instance, **SEARCH)
    assert "transfer" in dict(orders(plan)["Van 1"])
    plan.write(tmp_path / name)
    again = evaluate(read_instance(tmp_path / name, **noon))
    assert {each.id: each.status for each in again.done} == dict.fromkeys(["S1", "S2", "S5", "S6"], "done")
    assert (orders(again), again.changes) == (orders(plan), ())


def test_a_pair_on_one_row_is_not_done_until_it_is_delivered(write, tmp_path):
    jobs = write("id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,kg\na,50.01,6,50.4,6,5\n")
    day = {"depot": (50, 6), "fleet": FLEET, "service": 5}
    plan_routes(jobs, **day, **SEARCH).write(path := tmp_path / "morning.csv")
    for now in ("08:30", "08:40"):
        plan = plan_routes(path, now=now, **day, **SEARCH)
        assert [each.pair_end for each in plan.done] == ["pickup"]
        assert [each.pair_end for route in plan.routes for each in route.stops] == ["delivery"]
        plan.write(path := tmp_path / f"{now[-2:]}.csv")
