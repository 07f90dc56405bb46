"""A day's files hold every row with its vehicle and times, keep text as text, and can be planned again."""

import csv
import json
from xml.etree import ElementTree

import matplotlib.image
import openpyxl
import pytest

from permqio.errors import InputError
from permqio.routing import plan_routes

MARKUP = "</script><b>Fish</b>"
STOPS = f"""id,lat,lon,kg,window,note
Yard,50,6,,,
=1+1,50.02,6.01,80,09:00-10:00,x;=2+2
007,50.03,6.02,80,09:00-12:00,{MARKUP}
{MARKUP},49.97,5.98,80,10:00-11:00,
piano,50.01,6.03,700,,
d,49.96,6.01,80,,
e,50.05,5.97,80,,
"""
FLEET = "id,payload_kg,base,reloads\nA/B,170,e-van,1\n=B1,90,diesel-van,0\n"
SEARCH = {"seed": 0, "max_evaluations": 2000, "service": 5}


@pytest.fixture
def fleet(write):
    return write(FLEET, "fleet.csv")


@pytest.fixture
def plan(write, fleet):
    return plan_routes(write(STOPS), fleet=fleet, **SEARCH)


def given_orders(plan):
    return {route.vehicle.id: route.order for route in plan.baselines["as_given"].routes}


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_an_export_is_the_plan_as_given_when_it_is_planned_again(plan, fleet, tmp_path, name):
    assert any(call.kind == "reload" for route in plan.routes for call in route.calls)
    plan.write(tmp_path / name)
    again = plan_routes(tmp_path / name, fleet=fleet, **SEARCH)
    assert given_orders(again) == {route.name: route.order for route in plan.routes}
    assert again.baselines["as_given"].totals.energy_kwh == pytest.approx(plan.totals.energy_kwh)
    assert ([each.id for each in again.unserved], again.warnings) == (["piano"], ())


def test_an_edit_that_overloads_a_vehicle_is_named_and_mended(plan, fleet, tmp_path):
    plan.write(path := tmp_path / "plan.csv")
    path.write_text(path.read_text().replace("A/B", "'=B1"))
    again = plan_routes(path, fleet=fleet, **SEARCH)
    assert ("payload", "=B1") in {(each.code, each.vehicle) for each in again.baselines["as_given"].violations}
    assert again.totals.stops == 5


def test_a_pair_on_one_row_stays_on_one(write, tmp_path):
    jobs = "id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,kg\na,50.01,6,50.04,6,5\nb,50.02,6,50.03,6,5\n"
    plan = plan_routes(write(jobs), depot=(50, 6), **SEARCH)
    plan.write(path := tmp_path / "plan.csv")
    with path.open() as file:
        assert sorted(row["id"] for row in csv.DictReader(file) if row["planned_delivery_start"]) == ["a", "b"]
    assert given_orders(plan_routes(path, depot=(50, 6), **SEARCH)) == {"Route": plan.routes[0].order}


def test_a_workbook_has_a_sheet_for_each_vehicle_and_no_formula(plan, tmp_path):
    plan.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Plan", "A B", "=B1"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    rows = {row[0]: row for row in book["Plan"].values}
    assert set(rows) == {line.partition(",")[0] for line in STOPS.splitlines()}
    assert rows["007"][1:4] == (50.03, 6.02, 80)
    assert rows["piano"][-1].startswith("Not served. Too heavy")


def test_a_fleet_on_a_second_sheet_is_found_and_handed_on(tmp_path):
    book = openpyxl.Workbook()
    for sheet, text in ((book.active, STOPS), (book.create_sheet("Vans"), FLEET)):
        for line in text.replace("=", "").splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "day.xlsx")
    plan = plan_routes(tmp_path / "day.xlsx", **SEARCH)
    plan.write(tmp_path / "plan.xlsx")
    again = plan_routes(tmp_path / "plan.xlsx", **SEARCH)
    assert [(van.id, van.capacity.kg, van.reloads) for van in again.vehicles] == [("A/B", 170, 1), ("B1", 90, 0)]


def test_no_piece_of_a_csv_cell_starts_a_formula(plan, tmp_path):
    plan.write(tmp_path / "plan.csv")
    pieces = (tmp_path / "plan.csv").read_text().replace(";", ",").replace("\n", ",").split(",")
    assert "'=2+2" in pieces
    assert not [piece for piece in pieces if piece.startswith("=")]


def test_maps_carry_the_vehicle_the_times_and_what_is_not_served(plan, tmp_path):
    for name in ("plan.geojson", "plan.gpx", "plan.png"):
        plan.write(tmp_path / name)
    features = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    points = {each["properties"].get("id"): each["properties"] for each in features}
    for route in plan.routes:
        for call in route.schedule:
            assert (points[call.id]["vehicle"], points[call.id]["start_s"]) == (route.name, call.start_s)
    assert "Too heavy" in points["piano"]["unserved"]
    texts = [each.text for each in ElementTree.parse(tmp_path / "plan.gpx").iterfind("{*}wpt/{*}desc")]
    assert texts[0].startswith("Not served")
    assert any(text.startswith("A/B, 09:") for text in texts)
    assert matplotlib.image.imread(tmp_path / "plan.png").std() > 0.05


def test_the_page_has_one_script_and_never_the_users_markup(plan, tmp_path):
    plan.write(tmp_path / "plain.html")
    plan.write(tmp_path / "streets.html", tiles="https://{s}.tiles.example/{z}/{x}/{y}.png", tiles_credit=MARKUP)
    plain, streets = ((tmp_path / name).read_text("utf-8") for name in ("plain.html", "streets.html"))
    assert (plain.count("<script"), streets.count("</script>")) == (1, 2)
    assert "<b>Fish" not in plain + streets
    assert "img-src data: https://*.tiles.example" in streets
    assert plain.index("cannot be served") < plain.index("Load for trip 1 in this order")


@pytest.mark.parametrize(
    "url", ["https://t.example/map.png", "ftp://t.example/{z}/{x}/{y}", "http://u:pw@t/{z}/{x}/{y}"]
)
def test_a_bad_tile_address_is_refused(plan, tmp_path, url):
    with pytest.raises(InputError, match="`tiles` takes"):
        plan.write(tmp_path / "plan.html", tiles=url)


def test_a_day_on_which_nothing_can_be_served_is_still_written(write, fleet, tmp_path):
    plan = plan_routes(write("id,lat,lon,kg\ndepot,50,6,\npiano,50.01,6,700\n"), fleet=fleet, **SEARCH)
    for suffix in ("html", "csv", "json", "geojson", "gpx"):
        plan.write(path := tmp_path / f"plan.{suffix}")
        assert "Too heavy" in path.read_text("utf-8")
    plan.write(tmp_path / "plan.png")
    assert "0 of 1 stop" in str(plan)
