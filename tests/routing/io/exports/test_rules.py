"""Every export shows lateness and breaks, and none has a break that could be taken for a stop."""

import csv
import io
import json
from xml.etree import ElementTree

import openpyxl

from permqio.routing import FleetRow, evaluate, read_instance
from tests.routing.by_hand import MARKUP, at, morning, noon


def rows(plan):
    return list(csv.DictReader(io.StringIO(plan.to_bytes("csv").decode("utf-8-sig"))))


def test_the_json_has_lateness_slack_and_overtime():
    document = morning().to_dict()
    route = document["routes"][0]
    assert [(each["late_s"], each["slack_s"], each["tight"]) for each in route["schedule"]] == [
        *((0, 300, False), (0, 300, True), (300, 0, False), (0, None, False))
    ]
    times = {"arrival_s": at("11:30"), "start_s": at("11:30"), "departure_s": at("12:00")}
    assert route["activities"][3] == {"kind": "break", "id": None, **times, "driven_share": 0.75}
    assert (route["driver"], route["overtime_s"], route["driving_s"]) == (MARKUP, 300, 6000)
    assert [document["totals"][key] for key in ("late_stops", "late_s", "overtime_s")] == [1, 300, 300]


def test_the_json_has_what_is_done_and_what_has_changed():
    document = noon().to_dict()
    assert (document["done"], document["out_of_service"], document["now_s"]) == (list("ABE"), ["Van 2"], at("11:00"))
    moved = {"old_vehicle": "Van 2", "old_start_s": at("11:30"), "vehicle": "Van 1", "start_s": at("11:50")}
    assert document["changes"][2] == {"id": "F", **moved}
    assert [each["goods"] for each in document["routes"][0]["activities"] if "goods" in each] == [["F"], ["G"]]


def test_a_break_is_a_cell_of_the_next_row_and_no_row():
    first_van = [row for row in rows(morning()) if row["planned_vehicle"] == "Van 1"]
    assert [(row["id"], row["planned_break"], row["planned_late_min"]) for row in first_van] == [
        *(("depot", "", ""), ("A", "", ""), ("B", "", ""), ("C", "11:30-12:00", "5"), ("D", "", ""), ("depot", "", ""))
    ]


def test_what_is_over_keeps_its_row_its_vehicle_and_its_time_and_the_rest_follows_it():
    titles = ("id", "status", "planned_vehicle", "planned_position", "planned_start", "planned_goods_on")
    assert [" ".join(row[title] or "-" for title in titles) for row in rows(noon())][:11] == [
        "depot - Van 1 0 - -",
        "A done Van 1 1 09:00 -",
        "B done Van 1 2 10:00 -",
        "X cancelled Van 1 3 12:00 Van 1",
        "F - Van 1 4 11:50 Van 2",
        "C - Van 1 5 12:20 Van 1",
        "depot - Van 1 5.5000 12:50 -",
        "G - Van 1 6 13:20 -",
        "depot - Van 1 7 13:50 -",
        "depot - Van 2 0 - -",
        "E done Van 2 1 10:30 -",
    ]


def test_a_drivers_worksheet_has_the_break_the_lateness_and_the_changes():
    def cells(plan):
        sheet = openpyxl.load_workbook(io.BytesIO(plan.to_bytes("xlsx")))["Van 1"]
        return {cell for row in sheet.values for cell in row}, sheet.oddHeader.center.text

    first, heading = cells(morning())
    assert {"Break of 30 min", "5 min late", f"Van 1 · {MARKUP}"} <= first
    assert "O'Neil && Co" in heading  # One alone would start a code.
    assert "Shop F (F): taken over from Van 2, was 11:30, now 11:50" in cells(noon())[0]


def test_maps_have_lateness_and_breaks_but_no_point_for_a_break():
    plan = morning()
    line, *points = (each["properties"] for each in json.loads(plan.to_bytes("geojson", vehicle="Van 1"))["features"])
    assert (line["breaks"], line["driver"], line["overtime_s"]) == ("11:30-12:00", MARKUP, 300)
    assert [(each["id"], each["late_s"]) for each in points] == [("depot", 0), ("A", 0), ("B", 0), ("C", 300), ("D", 0)]
    gpx = ElementTree.fromstring(plan.to_bytes("gpx", vehicle="Van 1"))
    texts = [each.text for each in gpx.iterfind("{*}rte/{*}rtept/{*}desc")]
    assert len(texts) == 6
    assert texts[3] == "Van 1, 12:05: Stop 3, drop 10 kg, 5 min late, after the break 11:30-12:00"


def test_a_transfer_is_a_place_to_drive_to_and_no_delivery():
    features = json.loads(noon().to_bytes("geojson", vehicle="Van 1"))["features"][1:]
    assert [(each["properties"]["kind"], each["properties"]["drop_kg"]) for each in features] == [
        *(("start", 0), ("transfer", 0), ("stop", 10), ("stop", 10), ("reload", 0), ("stop", 10))
    ]


def test_a_column_of_the_users_that_has_the_title_of_a_new_one_is_kept(write, tmp_path):
    path = write("id,lat,lon,kg,planned_driver\ndepot,50,6,,\nA,50.01,6,5,Jo\n")
    for name in ("first.csv", "second.csv"):
        plan = evaluate(read_instance(path, fleet=[FleetRow(id="Van", driver="Sam")]), {"Van": ["A"]})
        plan.write(path := tmp_path / name)
        assert [cell for title, cell in rows(plan)[1].items() if "driver" in title] == ["Jo", "Sam"]
