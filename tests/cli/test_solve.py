"""`permqio solve` prints and writes an answer that reads back, and meets bad input with one message and status 2."""

import dataclasses
import itertools
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import permqio
import permqio.cli.solve
from benchmarks.fleets import readers as fleet_readers
from permqio.cli import main
from tests import fleet_files

NODES = "DIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 40 30\n3 40 0\n4 0 30\n5 20 0\n"
FILES = {
    "tsp": NODES,
    "latency": "from,$A,B,C\n$A,0,1,9\nB,9,0,1\nC,1,9,0\n",
    "delivery": NODES + "DEMAND_SECTION\n1 4\n2 1\n3 0\n4 9\n5 2\nDEPOT_SECTION\n3\n-1\n",
    "qap": "3\n0 5 1\n2 0 0\n7 3 0\n0 4 2\n1 0 8\n6 3 0\n",
    "lop": "3\n0 5 0\n0 0 0\n7 3 0\n",
    "flowshop": "3 2\n5 6 7\n9 3 8\n",
    "jobshop": "2 2\n0 5 1 9\n1 6 0 3\n",
}
QUICK = ("--max-evaluations", "2000", "--seed", "1", "--workers", "1")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command among the files above, each named after its problem."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["solve", *QUICK, *arguments])
        return (stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def searches(monkeypatch):
    """The keywords of each search that the command starts."""
    calls = []

    def solve(problem, **keywords):
        calls.append(keywords)
        return permqio.solve(problem, **keywords)

    monkeypatch.setattr(permqio.cli.solve, "solve", solve)
    return calls


@pytest.mark.parametrize(
    ("kind", "cost"), [("tsp", 140), ("latency", 6), ("qap", 57), ("lop", 0), ("flowshop", 25), ("jobshop", 15)]
)
def test_json_holds_the_optimum(run, kind, cost):
    status, out, _ = run(kind, "--problem", kind, "--json")
    record = json.loads(out)
    assert (status, record["problem"], record["cost"]) == (0, kind, cost)
    assert permqio.read(kind, kind).cost(record["permutation"]) == cost
    assert record.keys() >= {"size", "evaluations", "seconds", "seed", "method", "stop_reason", "optimal", "version"}
    assert record.get("score") == (15 if kind == "lop" else None)


def test_the_summary_uses_the_files_own_names(run):
    assert "Order:   $A, B, C\nProblem: latency, size 3 (latency)\nCost:    6" in run("latency", "--problem=latency")[1]
    assert "Order:   3 5 1 4 2\n" in run("delivery", "--problem=delivery")[1]


@pytest.mark.parametrize(
    ("kind", "name"),
    [*itertools.product(FILES, ["out.json"]), ("tsp", "out.tour"), ("delivery", "out.tour"), ("qap", "out.sln")],
)
def test_what_is_written_reads_back(run, searches, kind, name):
    record = json.loads(run(kind, "--problem", kind, "--json", "-o", name)[1])
    assert run(kind, "--problem", kind, "--initial", name)[0] == 0
    assert searches[1]["initial"].tolist() == record["permutation"]


def test_the_saving_over_a_given_order_is_shown(run):
    Path("given").write_text("1 2 3 4 5")
    assert "Initial: 186, improved by 46 (24.73%)" in run("tsp", "--initial", "given")[1]


@pytest.mark.parametrize("kind", FILES)
def test_each_problem_has_a_picture(run, kind):
    assert run(kind, "--problem", kind, "-o", "out.svg")[0] == 0
    shows = {"delivery": "depot", "qap": "second matrix", "flowshop": "machine", "jobshop": "machine"}
    assert shows.get(kind, f"{kind}: {kind}") in Path("out.svg").read_text()


def test_several_outputs_at_once(run):
    run("tsp", "-o", "out.PNG", "-o", "out.pdf")
    assert (Path("out.PNG").read_bytes()[:4], Path("out.pdf").read_bytes()[:4]) == (b"\x89PNG", b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.tsp", "Cannot read missing.tsp"),
        ("delivery", "--problem delivery, latency or tsp"),
        ("tsp -o out.sln", "end the name in .json, .tour, .png, .svg or .pdf"),
        ("tsp -o nowhere/out.json", "there is no folder"),
        ("tsp -o .", "it is a folder"),
        ("tsp -o link.tour", "it is an input"),
        ("tsp --checkpoint tsp", "it is an input"),
        ("tsp --initial qap -o qap", "it is an input"),
        ("tsp -o out.json --checkpoint out.json", "written twice"),
        ("tsp --initial qap", "expected 5 numbers"),
    ],
)
def test_bad_input_is_one_message_before_any_search(run, searches, arguments, message):
    Path("link.tour").symlink_to("tsp")
    status, out, err = run(*arguments.split())
    assert (status, out, searches, Path("tsp").read_text()) == (2, "", [], NODES)
    assert message in err
    assert err.count("\n") == 1


def test_the_solver_names_a_bad_setting(run):
    status, _, err = run("tsp", "--method", "magic")
    assert status == 2
    assert "magic" in err


def test_an_interrupted_run_prints_and_writes_its_best(run, monkeypatch):
    def interrupted(problem, **keywords):
        return dataclasses.replace(permqio.solve(problem, **keywords), stop_reason="interrupted")

    monkeypatch.setattr(permqio.cli.solve, "solve", interrupted)
    status, out, _ = run("tsp", "--json", "-o", "out.json")
    assert (status, json.loads(out)["cost"], Path("out.json").read_text()) == (130, 140, out)


def test_a_failed_write_costs_neither_the_answer_nor_the_other_files(run, monkeypatch):
    def solve_and_lose_the_folder(problem, **keywords):
        Path("folder").rmdir()
        return permqio.solve(problem, **keywords)

    Path("folder").mkdir()
    monkeypatch.setattr(permqio.cli.solve, "solve", solve_and_lose_the_folder)
    status, out, err = run("tsp", "--json", "-o", "folder/out.tour", "-o", "out.json")
    assert (status, Path("out.json").read_text()) == (2, out)
    assert "Cannot write folder/out.tour" in err


def test_the_module_runs_without_loading_the_heavy_libraries():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "permqio", "solve", "--help"], capture_output=True, text=True
    )
    assert "--vehicle-weight" in done.stdout
    assert not any(name in done.stderr for name in (" matplotlib", " httpx", " scipy.spatial", " distributed"))


@pytest.mark.parametrize("name", ["hfvrp", "mtvrptw", "pcvrptw", "li-lim", "tsptw", "sop"])
def test_a_fleet_is_solved_drawn_and_read_back(run, name):
    Path(name).write_text(fleet_files.FILES[name])
    record = json.loads(run(name, "--json", "-o", "plan.sol", "-o", "plan.json", "-o", "plan.svg")[1])
    referee = fleet_readers.read(name, Path(name))
    assert record["feasible"]
    assert len(record["routes"]) == len(referee.vehicles)
    assert referee.judge(record["routes"]) == pytest.approx(record["cost"])
    assert "<svg" in Path("plan.svg").read_text()
    for solution in ("plan.sol", "plan.json"):
        assert re.search(rf"Initial: +{record['cost']:.12g}, not improved", run(name, "--initial", solution)[1])


def test_stops_that_cannot_be_served_are_said_first_and_not_charged(run):
    Path("fleet").write_text(fleet_files.VRPTW)
    status, out, _ = run("fleet", "--vehicles", "1", "-o", "plan.json")
    record = json.loads(Path("plan.json").read_text())
    assert status == 0
    assert out.startswith("Unserved: the best plan found leaves out 1 of the stops that must be served: 3\n")
    assert (record["feasible"], record["routes"], record["unserved"]) == (False, [[1, 2, 4]], [3])
    assert record["cost"] == pytest.approx(40 + 30 + 46.6 + 3.6)
    assert "120.2 (not feasible" in out


def test_the_gap_to_the_bound_is_printed(run):
    """The votes go in a circle, so one majority is overruled, which no single pair shows."""
    Path("votes").write_text("3\n0 5 1\n1 0 5\n5 1 0\n")
    arguments = ("votes", "--problem", "lop", "--method", "sa")
    assert "Cost:    7\nBound:   3 (a gap of 57.14%)" in run(*arguments)[1]
    assert json.loads(run(*arguments, "--json")[1])["bound"] == 3
