"""The rules of a working day, from two lists and some settings to an instance."""

import datetime
import json
from pathlib import Path

import pytest

from permqio.errors import InputError
from permqio.routing import FleetRow, Stop, evaluate, instance_to_dict, plan_routes, read_instance, read_stops

H = 3600
VANS = b"id,payload_kg,driver\nV1,900,Ada\nV2,900,Ben"
QUICK = {"max_evaluations": 200, "workers": 1, "seed": 1}


def day(header, *rows, fleet=VANS, **settings):
    """A depot, and the stops A, B, ... with these further columns."""
    lines = [f"{'ABCDEF'[number]},48.0{number + 1},11.5,5,{row}" for number, row in enumerate(rows)]
    text = "\n".join([f"id,lat,lon,kg,{header}", "depot,48.0,11.5,,", *lines])
    return read_instance(text.encode(), fleet=fleet, **settings)


def takers(instance):
    return {stop.id: [each.id for each in instance.vehicles if each.may_serve(stop)] for stop in instance.stops}


def warned(instance):
    return [(each.code, each.row) for each in instance.diagnostics]


def test_done_and_cancelled_rows_are_passed_over_and_failed_ones_are_not():
    instance = day("Status", "open", "delivered", "cancelled", "not home")
    assert [stop.id for stop in instance.stops] == ["A", "D"]
    assert warned(instance) == [("skipped_row", 4), ("skipped_row", 5)]


def test_a_day_under_way_keeps_what_is_done_and_what_was_loaded():
    instance = day("status,planned_vehicle", "done,V1", "cancelled,V1", "cancelled,", "failed,V2", now="11:00")
    assert {stop.id: stop.status for stop in instance.stops} == {"A": "done", "B": "cancelled", "D": "failed"}
    assert [stop.id for stop in instance.vehicles[0].initial_route] == ["A", "B"]


def test_a_day_of_the_past_is_planned_again():
    instance = day("Status", "delivered", "delivered", "cancelled")
    assert [(stop.id, stop.status) for stop in instance.stops] == [("A", None), ("B", None)]


def test_a_matrix_still_has_a_row_for_a_cancelled_stop():
    metres = [[0, 1100, 2300], [1100, 0, 1200], [2300, 1200, 0]]
    (stop,) = day("status", "cancelled", "", matrix=metres).stops
    assert (stop.id, stop.matrix_row) == ("B", 2)


def test_a_pair_is_cancelled_whole():
    instance = day("type,pair,status", "pickup,p,", "delivery,p,cancelled", "delivery,,")
    assert [stop.id for stop in instance.stops] == ["C"]


def test_statuses_that_were_never_brought_up_to_date_are_warned_of():
    instance = day("status,planned_vehicle,planned_start", "open,V1,09:00", "open,V1,12:00", now="11:00")
    assert warned(instance) == [("guessed_column", 3)]


def test_a_stop_goes_with_its_driver_and_an_unknown_one_binds_nothing():
    instance = day("Driver", "ben", "Dan", "")
    assert takers(instance) == {"A": ["V2"], "B": ["V1", "V2"], "C": ["V1", "V2"]}
    assert warned(instance) == [("idle_rule", 4)]


def test_numbered_drivers_are_not_the_vehicles_with_those_numbers():
    instance = day("Driver ID", "1", "2", fleet=b"id,payload_kg\n1,900\n2,900")
    assert takers(instance) == {"A": ["1", "2"], "B": ["1", "2"]}
    crossed = b"id,payload_kg,driver\n1,900,2\n2,900,1"
    assert takers(day("Driver ID,vehicle", "1,", ",1", fleet=crossed)) == {"A": ["2"], "B": ["1"]}


@pytest.mark.parametrize(
    ("zones", "expected", "warnings"),
    [
        (("north", "North; South"), {"A": ["V1", "V2"], "B": ["V2"]}, []),
        (("North", "all"), {"A": ["V1", "V2"], "B": ["V2"]}, [("idle_rule", 4)]),
        (("Bavaria", "Hesse"), {"A": ["V1", "V2"], "B": ["V1", "V2"]}, [("idle_rule", None)]),
        (("", ""), {"A": ["V1", "V2"], "B": ["V1", "V2"]}, []),
    ],
)
def test_zones_bind_only_where_both_lists_name_the_same(zones, expected, warnings):
    instance = day("Zone", "North", "South", fleet="id,payload_kg,zones\nV1,900,{}\nV2,900,{}".format(*zones).encode())
    assert (takers(instance), warned(instance)) == (expected, warnings)
    assert ("Zone", "North") in instance.stops[0].details


def test_an_order_leaves_from_its_own_warehouse():
    stops = b"id,name,lat,lon,kg,warehouse\nW1,North,48.1,11.5,,\nW2,South,47.9,11.5,,\n"
    stops += b"A,a,47.91,11.5,5,north\nB,b,48.09,11.5,5,W2\nC,c,48.0,11.5,5,East"
    instance = read_instance(stops, fleet=b"id,payload_kg,start\nV1,900,W1\nV2,900,W2")
    assert takers(instance) == {"A": ["V1"], "B": ["V2"], "C": ["V1", "V2"]}
    assert warned(instance) == [("idle_rule", 6)]


def test_a_depots_closed_hours_are_not_set_aside_in_silence():
    instance = read_instance(b"id,lat,lon,kg,closed\ndepot,48,11,,12-13\nA,48.1,11,5,")
    assert (instance.depots[0].closed, warned(instance)) == ((), [("idle_rule", 2)])


def test_a_programs_unknown_warehouse_is_refused():
    with pytest.raises(InputError, match="loaded at 'East'"):
        read_instance([Stop("depot", 48, 11), Stop("A", 48.1, 11, 5, warehouse="East")])


def test_a_wholly_locked_route_takes_no_other_stop():
    instance = day("planned_vehicle,locked", "V1,yes", "V2,yes", "V2,no", ",yes", "V9,yes")
    assert takers(instance) == {"A": ["V1"], "B": ["V2"], "C": ["V2"], "D": ["V2"], "E": ["V2"]}
    assert {("idle_rule", 6), ("idle_rule", 7)} <= set(warned(instance))


@pytest.mark.parametrize(
    ("row", "breaks", "from_driving", "warnings"),
    [
        ({"break_min": 30, "shift_start": "06:00"}, [(1800, (9 * H, 12 * H))], 0, ["guessed_break"]),
        ({"break_min": 30, "break_after_h": 4}, [], 30, []),
        ({"break_after_h": 4.5}, [], 45, []),
        ({"break_windows": ("12:00", "12:40")}, [(2400, (12 * H, 12 * H + 2400))], 0, []),
        ({"break_windows": [("12:00", "13:00")], "break_min": 0}, [], 0, []),
        ({"break_windows": [("1:00", "2:00")], "shift_start": "22:00"}, [(H, (25 * H, 26 * H))], 0, []),
        ({"break_windows": [("1:00", "2:00")]}, [(H, (13 * H, 14 * H))], 0, ["guessed_break"]),
        (
            {"break_windows": [(11.5 * H, 25.5 * H)], "break_min": 30},
            [(1800, (11.5 * H, 13.5 * H))],
            0,
            ["guessed_break"],
        ),
        ({"break_windows": [("12:00", "13:00")], "shift_end": "11:00"}, [(H, (12 * H, 13 * H))], 0, ["idle_rule"]),
        ({"driving_break_min": 45}, [], 45, ["idle_rule"]),
    ],
)
def test_no_break_is_dropped_in_silence(row, breaks, from_driving, warnings):
    instance = day("note", "", fleet=[FleetRow(id="V", **row)])
    assert (instance.vehicles[0].breaks, instance.vehicles[0].driving_break_min) == (breaks, from_driving)
    assert [each.code for each in instance.diagnostics] == warnings


def test_the_days_lateness_is_for_stops_that_give_none_and_can_be_changed_later():
    instance = day("window,late_min,planned_vehicle", "9-10,,V1", "9-10,0,V1", "9-10,5,V1", ",,V1", late=10)
    assert [stop.late_s for stop in instance.stops] == [600, 0, 300, 0]
    again = read_instance(instance_to_dict(instance), late=20)
    assert [stop.late_s for stop in again.vehicles[0].initial_route] == [1200, 0, 300, 0]


def test_the_settings_change_a_saved_instance():
    saved = instance_to_dict(day("window,late_min", "9-10,5", balance="stops", traffic=1.5))
    instance = read_instance(saved, balance="hours", margin=5, late_cost=60, now="11:00", out_of_service="v2")
    assert (instance.balance, instance.traffic, instance.margin_s) == ("hours", 1.5, 300)
    assert (instance.cost_per_late_hour, instance.now_s, instance.out_of_service) == (60, 11 * H, ("V2",))
    assert read_instance(saved, balance="none").balance is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"balance": "kg"}, "takes stops or hours"),
        ({"late": -1}, "`late` must be from 0"),
        ({"traffic": 0}, "`traffic` must be from 0.1"),
        ({"margin": float("nan")}, "`margin` must be a finite number"),
        ({"now": "noon"}, "`now` takes a time of day"),
        ({"out_of_service": ["V1"]}, "needs `now"),
        ({"out_of_service": ["V9"], "now": "11:00"}, "names 'V9', and the vehicles are 'V1' and 'V2'"),
    ],
)
def test_a_setting_that_cannot_be_used_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        day("note", "", **settings)


def test_now_is_after_midnight_in_a_night_shift():
    night = [FleetRow(id="V", shift_start="22:00", shift_end="06:00")]
    assert [day("note", "", fleet=night, now=now).now_s / H for now in ("21:00", "23:00", "02:00")] == [21, 23, 26]


@pytest.mark.parametrize(
    ("header", "cells", "group_by", "days"),
    [
        ("date", ("2027-03-02", "2027-02-28", "2027-03-02"), "date", ["2027-02-28", "2027-03-02"]),
        ("Lieferdatum", ("01.03.2027", "28.02.2027", "1.3.2027"), "date", ["28.02.2027", "01.03.2027"]),
        ("Delivery day", ("Wed", "Mon", "Wednesday"), "weekday", ["Mon", "Wed"]),
        ("Day", ("10", "9", "10"), "Day", ["9", "10"]),
        (
            "window",
            ("2027-03-02 9:00-12:00", "2027-03-01 9:00-12:00", "2027-03-02 9:00-11:00"),
            "date",
            ["2027-03-01", "2027-03-02"],
        ),
    ],
)
def test_each_day_has_the_whole_fleet_and_they_go_by_the_calendar(header, cells, group_by, days):
    instance = day(header, *cells, group_by=group_by)
    assert instance.groups_are_days
    assert [group.name for group in instance.groups] == days
    assert [[stop.id for stop in group.stops] for group in instance.groups] == [["B"], ["A", "C"]]
    assert [[each.id for each in group.vehicles] for group in instance.groups] == [["V1", "V2"]] * 2
    assert all(closes <= 12 * H for stop in instance.stops for _, closes in stop.windows)


def test_numbered_days_are_not_the_vehicles_with_those_numbers():
    assert day("Day", "1", "2", group_by="Day", fleet=b"id,payload_kg\n1,900\n2,900").groups_are_days


def test_a_cell_with_several_days_is_no_day_of_its_own():
    with pytest.raises(InputError, match="'Mon Wed' is not one day"):
        day("Day", "Mon", "Mon Wed", group_by="Day")


def test_the_advice_for_several_days_works():
    rows = ("Delivery date,window", "2027-03-01,9-12", "2027-03-02,9-12")
    with pytest.raises(InputError, match="`group_by=E`"):
        day(*rows)
    assert [group.date for group in day(*rows, group_by="E").groups] == [datetime.date(2027, 3, n) for n in (1, 2)]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_weeks_plan_reads_back_with_each_days_reloads(tmp_path, suffix):
    stops = "id,lat,lon,kg,date\nW1,48.1,11.5,,\nW2,47.9,11.5,,\n" + "\n".join(
        f"S{n},48.0{n},11.5{n},60,2027-03-0{1 + (n < 3)}" for n in range(8)
    )
    fleet = b"id,payload_kg,start,reloads,base\nV1,130,W1,2,e-van\nV2,70,W2,1,e-van"
    plan = plan_routes(stops.encode(), fleet=fleet, group_by="date", **QUICK)
    plan.write(tmp_path / f"week.{suffix}")
    again = evaluate(read_instance(tmp_path / f"week.{suffix}", fleet=fleet, group_by="date"))

    def routes(plan):
        return [(route.vehicle.date, route.vehicle.id, [stop.id for stop in route.visits]) for route in plan.routes]

    assert routes(again) == routes(plan)
    assert not plan.unserved
    assert not again.violations


def test_a_weeks_routes_are_given_by_day_and_vehicle():
    instance = day("Day", "Mon", "Tue", group_by="Day")
    assert [each.stop.id for each in evaluate(instance, {("Tue", "V2"): ["B"]}).unserved] == ["A"]
    with pytest.raises(InputError, match=r"as in \('Mon', 'V2'\)"):
        evaluate(instance, {"V2": ["B"]})


@pytest.mark.parametrize("name", ["day.csv", "day.xlsx", "night.csv", "night.xlsx"])
def test_a_released_export_reads_back_with_its_times(name):
    exported = Path(__file__).parents[2] / "golden" / "outputs" / name
    routes = json.loads(exported.with_suffix(".json").read_text())["routes"]
    promised = {entry["id"]: (route["name"], entry["start_s"]) for route in routes for entry in route["schedule"]}
    stops = [stop for stop in read_stops(exported).stops if stop.has_parcel and stop.planned_vehicle]
    assert len(stops) > 2
    for stop in stops:
        assert (stop.planned_vehicle, stop.planned_start_s) == pytest.approx(promised[stop.id], abs=30)


def test_an_exported_drivers_sheet_is_no_fleet_whatever_its_vehicle_is_called(tmp_path):
    stops = b"id,lat,lon,kg,window\nYard,48,11.5,,\nA,48.01,11.5,5,9-12"
    plan_routes(stops, fleet=[FleetRow(id="Van")], **QUICK).write(tmp_path / "plan.xlsx")
    assert [each.id for each in read_instance(tmp_path / "plan.xlsx").vehicles] == ["Route"]


@pytest.mark.parametrize(("hours", "warnings"), [("1:00-2:00", ["idle_rule"]), ("13:00-14:00", []), ("22:00-4:00", [])])
def test_closed_hours_that_may_mean_the_afternoon_are_warned_of(hours, warnings):
    instance = day("closed", hours, fleet=[FleetRow(id="V")])
    assert [each.code for each in instance.diagnostics] == warnings
