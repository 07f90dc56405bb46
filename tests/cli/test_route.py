"""`permqio route` prints the answer, writes the files, and ends with the right status."""

import json
import os
import signal
from pathlib import Path

import pytest

from permqio.cli import main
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
    status, output, _ = route(EXAMPLES / "fleet.csv", *arguments)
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
