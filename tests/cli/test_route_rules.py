"""The flags for a day's rules reach the plan and the saved instance, and are named as flags in a refusal."""

import json
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
DAY = [EXAMPLES / "working-day.csv", "--fleet", EXAMPLES / "working-day-fleet.csv"]


def route(*arguments):
    command = [sys.executable, "-m", "permqio", "route", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def test_the_example_of_a_working_day_keeps_its_rules(tmp_path):
    flags = ["--balance", "stops", "--late", "5", "--late-cost", "90", "--traffic", "1.2", "--margin", "10"]
    search = ["--seed", "0", "--max-evaluations", "2000", "--workers", "1", "--json"]
    done = route(*DAY, *flags, *search, "--save-instance", tmp_path / "day.json")
    assert done.returncode == 0, done.stderr
    plan, saved = json.loads(done.stdout), json.loads((tmp_path / "day.json").read_text())
    settings = [saved[key] for key in ("balance", "cost_per_late_hour", "traffic", "margin_s")]
    assert settings == ["stops", 90, 1.2, 600]
    assert {stop["id"]: stop.get("late_s") for stop in saved["stops"]}["205"] == 300
    assert (plan["unserved"], plan["violations"]) == ([], [])
    north, south = ([call["id"] for call in each["schedule"]] for each in plan["routes"])
    assert {"203", "204", "205", "206", "207"} <= set(north)
    assert {"208", "209", "210", "212"} <= set(south)
    assert "211" not in north + south


def test_a_vehicle_is_out_of_service_only_from_some_time_on():
    done = route(*DAY, "--out-of-service", "Van 1")
    assert (done.returncode, "--out-of-service needs --now HH:MM" in done.stderr) == (2, True)
