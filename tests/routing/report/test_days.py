"""A week is shown day by day, with one fleet."""

import io
import re

import openpyxl

from tests.routing.by_hand import week

DAYS = ["Monday 3 March 2031", "Tuesday 4 March 2031", "Wednesday 5 March 2031"]


def test_each_day_is_headed_in_the_text_and_on_the_page_and_each_sheet_has_its_own():
    plan = week()
    assert re.findall(r"^(.*): .*\n=+$", str(plan), re.MULTILINE) == DAYS
    assert re.findall(r"<h2>(\w+day.*)</h2>", plan.to_bytes("html").decode()) == DAYS
    assert [sheet.date for sheet in plan.report().sheets] == [DAYS[n] for n in (0, 0, 1, 2, 2)]


def test_a_vehicle_counts_once_and_keeps_its_letter():
    plan = week()
    report = plan.report()
    assert report.headline.startswith("5 stops on 2 of 3 vehicles over 3 days")
    assert [sheet.letter for sheet in report.sheets] == list("ABBAB")
    assert (report.idle, report.days[1].idle) == (("Spare",), ("Van 1", "Spare"))
    assert (plan.to_dict()["totals"]["vehicles"], plan.to_dict()["unused_vehicles"]) == (2, ["Spare"])


def test_each_driver_has_a_file_and_a_worksheet_for_each_day(tmp_path):
    plan = week()
    plan.write(tmp_path / "{vehicle}.csv")
    names = [f"{route.vehicle.group} {route.name}" for route in plan.routes]
    assert sorted(path.stem for path in tmp_path.iterdir()) == names
    for name, route in zip(names, plan.routes, strict=True):
        assert re.findall(r",(S\d),", (tmp_path / f"{name}.csv").read_text()) == route.order
    assert openpyxl.load_workbook(io.BytesIO(plan.to_bytes("xlsx"))).sheetnames == ["Plan", *names]


def test_a_vehicles_id_gives_its_whole_week():
    assert re.findall(r'class="date">(.*)<', week().to_bytes("html", vehicle="van 1").decode()) == DAYS[::2]
