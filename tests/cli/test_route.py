"""`permqio route` prints the answer, writes the files, and ends with the right status."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from permqio.cli import main
from permqio.routing import Plan
from permqio.routing.planner import search

EXAMPLES = Path(__file__).parents[2] / "examples"
STOPS, QUICKLY = EXAMPLES / "stops.csv", ("--max-evaluations", 20_000, "--seed", 0)


@pytest.fixture
def route(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(["route", *map(str, arguments)])
        return ending.value.code, *capsys.readouterr()

    return run


def test_the_answer_goes_to_standard_output_and_the_notes_to_standard_error(route):
    status, output, notes = route(STOPS, *QUICKLY)
    assert status == 0
    assert all(text in output for text in ("Exhibition hall (005)", "Order as given", "Shortest tour", "straight-line"))
    assert "weight = 'kg'" in notes


def test_json_is_one_object_with_a_route_for_each_group(route, tmp_path):
    vehicle = EXAMPLES / "vehicle.toml"
    arguments = ("--group-by", "van", "--end", "open", "--vehicle", vehicle, "--json", "-o", tmp_path / "plan.json")
    status, output, _ = route(EXAMPLES / "rounds.csv", *arguments)
    document = json.loads(output)
    assert status == 0
    assert [(each["name"], len(each["order"]), len(each["legs"])) for each in document["routes"]] == [
        ("North", 6, 6),
        ("South", 6, 6),
    ]
    assert all(each["energy_kwh"] < each["baselines"]["as_given"]["energy_kwh"] for each in document["routes"])
    assert json.loads((tmp_path / "plan.json").read_text()) == document


def test_flags_pick_columns_a_depot_and_a_matrix(route, tmp_path):
    (stops := tmp_path / "stops.csv").write_text("ref,size\nA,1\nB,300\n")
    (matrix := tmp_path / "roads.csv").write_text("0,3,4\n3,0,5\n4,5,0\n")
    flags = ("--column", "weight=size", "--depot", "-22.8,-43.3", "--matrix", matrix, "--matrix-unit", "km", "--json")
    (planned,) = json.loads(route(stops, *flags)[1])["routes"]
    assert (planned["order"], planned["distance_km"]) == (["B", "A"], 12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "route.docx"], ".geojson"),
        (["-o", "nowhere/route.csv"], "no folder"),
        (["-o", "stops.csv"], "an input"),
        (["--column", "weight"], "ROLE=HEADER"),
        (["--column", "colour=note"], "'colour'"),
        (["--group-by", "driver"], "no column 'driver'"),
        (["--vehicle", "missing.toml"], "missing.toml"),
        (["--checkpoint", "stops.csv"], "stops.csv"),
    ],
)
def test_bad_input_ends_with_one_message_before_any_search(route, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(search, "solve")
    (tmp_path / "stops.csv").write_bytes(STOPS.read_bytes())
    status, output, notes = route("stops.csv", *arguments)
    assert (status, output, notes.count("Error: ")) == (2, "", 1)
    assert message in notes.partition("Error: ")[2]
    assert (tmp_path / "stops.csv").read_bytes() == STOPS.read_bytes()


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_prints_and_writes_the_best_so_far(route, tmp_path, monkeypatch, ctrl_c):
    solve = search.solve

    def interrupted_solve(problem, **options):
        return solve(problem, **options | {"method": "sa", "callback": lambda _: signal.raise_signal(signal.SIGINT)})

    monkeypatch.setattr(search, "solve", interrupted_solve)
    status, output, _ = route(STOPS, "--time-limit", 30, "--json", "-o", tmp_path / "route.csv")
    (planned,) = json.loads(output)["routes"]
    assert (status, planned["stop_reason"], len(planned["order"])) == (130, "interrupted", 24)
    assert len((tmp_path / "route.csv").read_text("utf-8").splitlines()) == 27


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_while_the_files_are_written_loses_none(route, tmp_path, monkeypatch, ctrl_c):
    write = Plan.write
    monkeypatch.setattr(
        Plan, "write", lambda *given, **more: signal.raise_signal(signal.SIGINT) or write(*given, **more)
    )
    status, output, _ = route(STOPS, *QUICKLY, "-o", tmp_path / "a.csv", "-o", tmp_path / "b.json")
    assert (status, "Exhibition hall" in output) == (130, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "b.json"]


def test_ctrl_c_during_the_imports_shows_no_traceback():
    script = """
import sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == "numpy":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
from permqio.cli import main
main(["--version"])
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (130, "")


def test_one_file_that_fails_does_not_cost_the_others(route, tmp_path, monkeypatch):
    (folder := tmp_path / "gone").mkdir()
    solve, longest = search.solve, tmp_path / f"{'n' * 250}.json"
    monkeypatch.setattr(search, "solve", lambda *given, **more: shutil.rmtree(folder, True) or solve(*given, **more))
    status, _, notes = route(STOPS, *QUICKLY, "-o", folder / "a.csv", "-o", longest)
    assert (status, f"Error: Cannot write {folder / 'a.csv'}" in notes) == (2, True)
    assert json.loads(longest.read_text())["totals"]["stops"] == 24


def test_a_name_that_is_too_long_is_refused_before_the_search(route, tmp_path, monkeypatch):
    monkeypatch.delattr(search, "solve")
    status, _, notes = route(STOPS, "-o", tmp_path / f"{'n' * 300}.csv")
    assert (status, "too long" in notes) == (2, True)


def test_an_edited_plan_is_checked_as_it_stands(route, tmp_path, monkeypatch):
    (plan := tmp_path / "plan.csv").write_text(
        "id,lat,lon,kg,planned_vehicle,planned_position\ndepot,50,6,,,\nA,50,6.1,80,Bike,2\nB,50,6.2,50,Bike,1\nC,50,6.3,5,Van,1\n"
    )
    (fleet := tmp_path / "fleet.csv").write_text("id,payload_kg\nBike,100\nVan,900\n")
    monkeypatch.delattr(search, "solve")
    status, output, _ = route(plan, "--fleet", fleet, "--evaluate", "--json")
    document = json.loads(output)
    assert (status, [each["order"] for each in document["routes"]]) == (0, [["B", "A"], ["C"]])
    assert [(each["code"], each["vehicle"], each["amount"]) for each in document["violations"]] == [
        ("payload", "Bike", 30)
    ]
    status, _, notes = route(plan, "--evaluate")
    assert (status, "names 2 vehicles, and the day has one. Give --fleet FILE" in notes) == (2, True)


def test_settings_are_named_as_flags_in_warnings_and_in_the_plan(route):
    _, output, notes = route(STOPS, *QUICKLY, "--json")
    assert all("with --service MIN." in text and "`" not in text for text in (notes, *json.loads(output)["warnings"]))
