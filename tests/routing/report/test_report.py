"""One report says the same of a route and of a day, and says what its figures rest on."""

import dataclasses
import datetime
import json
import math
import re

import pytest

from permqio.routing import Stop, evaluate, plan_routes, read_instance

HOUR = 3600
ROUND = [Stop("depot", 50, 6), Stop("A", 50.01, 6, 30, name="Bakery"), Stop("B", 50.02, 6.01, 5)]


def words(text):
    return " ".join(str(text).split())


def page(plan, **settings):
    return plan.to_bytes("html", **settings).decode()


def sheets(plan):
    return page(plan).split("<section")[1:]


def test_the_report_is_plain_data_whose_sums_are_the_plans(demo):
    data = demo.report().to_dict()
    assert json.loads(json.dumps(data, allow_nan=False)) == data
    for sheet, route in zip(data["sheets"], demo.routes, strict=True):
        assert [entry["kind"] for entry in sheet["entries"]] == [each.kind for each in route.activities]
        assert sheet["entries"][-1]["total_kwh"] == pytest.approx(route.energy_kwh)
    with pytest.raises(dataclasses.FrozenInstanceError):
        demo.report().title = ""


@pytest.mark.parametrize("settings", [{"service": 5}, {"start": "07:30"}, {"vehicles": 1}])
def test_a_time_or_a_fleet_of_one_changes_neither_the_page_nor_the_columns(settings):
    def shape(plan):
        (sheet,) = sheets(plan)
        parts = (
            "Load on board, kg",
            "Energy used, kWh",
            "The first goes in deepest",
            "?q=50.01",
            "maps://?daddr=50.01",
        )
        return [part in sheet for part in parts], plan.to_bytes("csv").splitlines()[0], plan.report().comparison[0]

    plain = shape(plan_routes(ROUND))
    assert all(plain[0])
    assert shape(plan_routes(ROUND, seed=0, max_evaluations=500, **settings)) == plain


def test_the_loading_list_has_the_last_drop_first_with_names_and_weights():
    (loading,) = evaluate(read_instance(ROUND), {"Route": ["B", "A"]}).report().sheets[0].loadings
    assert list(map(dataclasses.astuple, loading.parcels)) == [(2, "Bakery (A)", "30 kg"), (1, "B", "5 kg")]


def test_an_evaluated_plan_leads_with_its_violations_and_marks_only_the_late_parcel():
    parcels = [Stop("A", 50.01, 6, 1, windows=[(0, closes * HOUR)]) for closes in (20, 7)]
    plan = evaluate(read_instance([ROUND[0], *parcels], start="09:00"), {"Route": ["A", "A"]})
    assert str(plan).startswith("This plan breaks 1 rule:\n  'Route' comes 2 h 02 min too late")
    assert [entry.faults for entry in plan.report().sheets[0].entries] == [(), (), ("2 h 02 min late",), ()]
    assert page(plan).index("This plan breaks") < page(plan).index("Stops served")
    assert "optimal" not in str(plan)


@pytest.mark.parametrize("file_format", ["html", "png", "csv", "xlsx", "json", "geojson", "gpx"])
def test_a_leg_with_no_road_is_named_and_is_no_number(file_format):
    roads = [[0, 900, 500], [800, 0, math.inf], [500, 700, 0]]
    plan = evaluate(read_instance(ROUND, matrix=roads), {"Route": ["A", "B"]})
    assert "no road from 'A' to 'B'" in str(plan)
    assert plan.report().to_dict()["sheets"][0]["entries"][-1]["total_km"] == pytest.approx(1.4)
    content = plan.to_bytes(file_format)
    assert file_format in ("png", "xlsx") or not re.search(rb"\b(inf|nan|Infinity|NaN)\b", content)


def test_straight_lines_and_missing_service_times_are_flagged_at_the_top_and_on_each_sheet(town, on_roads):
    plan = town(12, 2, service=None)
    for warning in ("cannot be relied on", "download.geofabrik.de", "leave out parking and unloading"):
        assert warning in words(plan).partition("Van 1 (")[0]
        assert warning in page(plan).partition("Stops served")[0]
        assert [warning in sheet for sheet in sheets(plan)] == [True, True]
        assert warning in page(plan, vehicle="Van 2")
        assert warning not in words(on_roads) + page(on_roads)


def test_hills_are_said_to_be_understated_unless_they_come_from_a_map(scatter):
    hilly = plan_routes(scatter(3))
    plans = (hilly, dataclasses.replace(hilly, distances="map"), plan_routes(ROUND))
    assert ["hills are understated" in str(plan) for plan in plans] == [True, False, False]


def test_the_date_is_the_days_own_or_else_that_of_planning(town):
    assert town(3, 1).report().date == "Tuesday 4 March 2031"
    before, date, after = datetime.date.today(), plan_routes(ROUND).report().date, datetime.date.today()
    assert datetime.datetime.strptime(date, "Planned on %A %d %B %Y").date() in (before, after)


def test_no_mark_that_steers_a_terminal_reaches_it():
    odd = "a\u202e\x1b[2Jb"
    stops = [ROUND[0], Stop(odd, 50.01, 6, 1, group=odd), Stop(f"{odd}2", 50.02, 6, 1, name=odd, group=odd)]
    instance = read_instance(stops)
    idle = dataclasses.replace(instance.vehicles[0], id=f"{odd}3", initial_route=None)
    instance = dataclasses.replace(instance, name=odd, vehicles=(*instance.vehicles, idle))
    text = str(evaluate(instance, {instance.vehicles[0].id: [odd]}))
    assert "Not used: a [2Jb3" in text
    assert not {"\u202e", "\x1b"} & set(text)
