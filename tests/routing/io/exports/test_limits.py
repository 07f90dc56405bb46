"""What a format cannot hold as it stands is cut, replaced or split, as that format's rules say."""

import dataclasses
import io
import json
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from permqio.routing import FleetRow, Stop, evaluate, plan_routes, read_instance

DEPOT = Stop("depot", 50, 6)


def workbook(plan):
    return openpyxl.load_workbook(io.BytesIO(plan.to_bytes("xlsx")))


def test_sheet_names_are_cut_to_31_units_of_utf_16_and_stay_distinct():
    names = ["🚚 Sprinter Nord - Jan de Vries 12", "🚚 Sprinter Nord - Jan de Vries 13", "x" * 30 + "🚚"]
    stops = [DEPOT, *(Stop(name, 50.01, 6, 1) for name in "abc")]
    instance = read_instance(stops, fleet=[FleetRow(id=name) for name in names])
    plan = evaluate(instance, dict(zip(names, (["a"], ["b"], ["c"]), strict=True)))
    assert workbook(plan).sheetnames[1:] == [names[0][:30], f"{names[1][:26]} (2)", "x" * 30]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("file_format", ["html", "xlsx", "csv", "json", "geojson", "gpx", "png"])
def test_half_an_emoji_is_replaced(file_format):
    half = "x\ud83d"
    instance = read_instance(
        [DEPOT, Stop(half, 50.01, 6, 1), Stop(f"{half}🚚", 50.02, 6, 1)], fleet=[FleetRow(id=half)]
    )
    plan = evaluate(instance, {half: [half]})
    content = plan.to_bytes(file_format)
    if file_format == "xlsx":
        assert workbook(plan).sheetnames[1] == "x\ufffd"
    elif file_format == "json":
        assert json.loads(content)["routes"][0]["order"] == [half]  # JSON can hold it, and a program may look it up.
    else:
        assert content.startswith(b"\x89PNG") or "x\ufffd" in content.decode()


def test_a_note_that_looks_like_rich_text_stays_text(write):
    note = "<r>Smith & Sons</r>"
    plan = plan_routes(write(f"id,lat,lon,kg,note\ndepot,50,6,,\nA,50.01,6,1,{note}\n"))
    assert workbook(plan)["Plan"]["E3"].value == note


@pytest.mark.parametrize("note", ["n" * 40_000, "🚚" * 20_000], ids=["letters", "emoji"])
def test_a_note_too_long_for_a_cell_says_where_it_is_cut(write, caplog, note):
    plan = plan_routes(write(f"id,lat,lon,kg,note\ndepot,50,6,,\nA,50.01,6,1,{note}\n"))
    cell = workbook(plan)["Plan"]["E3"].value
    assert 32_700 < len(cell.encode("utf-16-le")) / 2 <= 32_767
    assert "32,767 characters" in cell[-80:]
    assert "row 3 of the sheet 'Plan' is cut" in caplog.text
    assert note in plan.to_bytes("csv").decode()


def test_a_line_is_cut_at_the_180th_meridian_and_gpx_has_no_longitude_of_180():
    stops = [Stop("depot", -16.8, 179.9), Stop("A", -16.6, -179.9, 1), Stop("B", -16.7, 180, 1)]
    plan = evaluate(read_instance(stops), {"Route": ["A", "B"]})
    line = json.loads(plan.to_bytes("geojson"))["features"][0]["geometry"]
    assert line["type"] == "MultiLineString"
    assert line["coordinates"][0] == [[179.9, -16.8], [180, pytest.approx(-16.7)]]
    assert all(len(part) > 1 and np.ptp(part, axis=0).max() < 1 for part in line["coordinates"])
    points = ElementTree.fromstring(plan.to_bytes("gpx")).iterfind(".//*[@lon]")
    assert {float(point.get("lon")) for point in points} == {179.9, -179.9, -180}


@pytest.mark.parametrize("source", ["map", "osrm"])
def test_roads_go_into_geojson_and_gpx_with_their_credit(source):
    plan = plan_routes([DEPOT, Stop("A", 50.01, 6.01, 1)], end="open")
    road = np.array([(50, 6), (50.01, 6), (50.01, 6.01)])
    assert b"OpenStreetMap" not in plan.to_bytes("geojson") + plan.to_bytes("gpx")
    plan = dataclasses.replace(plan, routes=(dataclasses.replace(plan.routes[0], road_line=road),), distances=source)
    document, gpx = json.loads(plan.to_bytes("geojson")), ElementTree.fromstring(plan.to_bytes("gpx"))
    assert document["features"][0]["geometry"]["coordinates"] == road[:, ::-1].tolist()
    assert [[float(each.get(axis)) for axis in ("lat", "lon")] for each in gpx.iterfind(".//{*}trkpt")] == road.tolist()
    assert "OpenStreetMap" in document["attribution"]
    assert "OpenStreetMap" in gpx.findtext("{*}metadata/{*}desc")


def test_a_stop_without_a_location_does_not_cost_the_maps():
    instance = read_instance([DEPOT, Stop("A", 50.01, 6, 1)])
    plan = evaluate(dataclasses.replace(instance, stops=(*instance.stops, Stop("lost", drop_kg=1))), {"Route": ["A"]})
    lost = json.loads(plan.to_bytes("geojson"))["features"][0]
    assert (lost["geometry"], lost["properties"]["code"]) == (None, "no_location")
    assert b"lost" not in plan.to_bytes("gpx")
    assert b'class="pin"' in plan.to_bytes("html")
