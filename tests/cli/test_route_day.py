"""`permqio route` plans the demo's day, and refuses flags that do not go together."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


def route(*arguments):
    command = [sys.executable, "-m", "permqio", "route", EXAMPLES / "day.csv", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def test_the_demo_day_accounts_for_every_row_and_exits_with_0(tmp_path):
    search = ["--seed", "0", "--max-evaluations", "6000", "--minimize", "cost", "--json"]
    done = route("--fleet", EXAMPLES / "day-fleet.csv", "-o", tmp_path / "day.xlsx", *search)
    assert done.returncode == 0, done.stderr
    plan = json.loads(done.stdout)
    with (EXAMPLES / "day.csv").open(encoding="utf-8") as file:
        rows = {row["id"]: row for row in csv.DictReader(file) if row["kg"]}
    calls = {call["id"]: (each["name"], call) for each in plan["routes"] for call in each["schedule"]}
    assert [each["id"] for each in plan["unserved"]] == list(rows.keys() - calls.keys()) == ["049"]
    for name, (vehicle, call) in calls.items():
        assert call["departure_s"] - call["start_s"] == pytest.approx(60 * int(rows[name]["service_min"]))
        assert vehicle == "Chiller" or not rows[name]["skills"]
    assert plan["totals"]["cost"] <= plan["baselines"]["shortest"]["cost"]


def test_tiles_need_a_page():
    done = route("--tiles", "https://tiles.example/{z}/{x}/{y}.png")
    assert (done.returncode, "needs -o FILE.html" in done.stderr) == (2, True)


def test_each_driver_gets_a_file_in_a_new_folder(tmp_path):
    search = ["--seed", "0", "--max-evaluations", "2000", "--json"]
    done = route("--fleet", EXAMPLES / "day-fleet.csv", "-o", tmp_path / "sheets" / "{vehicle}.xlsx", *search)
    names = {f"{each['name']}.xlsx" for each in json.loads(done.stdout)["routes"]}
    assert len(names) > 1
    assert {path.name for path in (tmp_path / "sheets").iterdir()} == names


def test_a_drivers_file_that_would_replace_another_is_refused_before_the_search(tmp_path):
    done = route("--fleet", EXAMPLES / "day-fleet.csv", "-o", tmp_path / "{vehicle}.csv", "-o", tmp_path / "Bike.csv")
    assert (done.returncode, done.stdout, "written twice" in done.stderr) == (2, "", True)
