"""Plans are written in the file's order of vehicles and read back, and published ones cost what was published."""

import json
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchmarks import library
from permqio import InputError
from permqio.formats.fleets.solutions import FleetAnswer, sol_text
from permqio.formats.problem_file import ReadRequest
from permqio.formats.reading import read_problem_file
from permqio.formats.solutions import read_solution
from tests.fleet_files import FILES

PLAN = "Route #1: 1 2\nRoute #2: 3 4\nCost: 180.6\n"


@pytest.fixture
def load(write):
    def load(name, solution):
        instance = read_problem_file(ReadRequest(write(FILES[name])))
        return instance, read_solution(write(solution, "plan.sol"), instance)

    return load


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("vrptw", PLAN),
        ("vrptw", "Route #1: 1 2\nUnserved: 3 4\nCost: 120\n"),
        ("vrptw", "Unserved: 1 2 3 4\nCost: 0\n"),
        ("hfvrp", "Route #1:\nRoute #2: 1 2\nRoute #3: 3\nUnserved: 4\nCost: 314\n"),
        ("mtvrptw", "Route #1: 1 2 0 3 4\nCost: 180.6\n"),
        ("pcvrptw", "Route #1: 4\nCost: 31.2\n"),
        ("sop", "Route #1: 2 1 3\nCost: 14\n"),
    ],
)
def test_a_solution_is_written_as_it_was_read(load, caplog, name, text):
    assert sol_text(*load(name, text)) == text
    assert "Warning" not in caplog.text.title()


@pytest.mark.parametrize(
    ("name", "text", "routes"),
    [
        ("vrptw", "Authors : A B\nDate : 11-mar-03\nSolution\nRoute 1 : 1 2\nRoute 2 : 3 4", [[1, 2], [3, 4], []]),
        ("vrptw", "Route #0: 0 1 2 0\nRoute #2: 0 3 4 0\nCost 1806\n", [[1, 2], [], [3, 4]]),
        ("vrptw", "Route #7: 1 2\nRoute #9: 3 4\n", [[1, 2], [3, 4], []]),
        ("hfvrp", json.dumps({"routes": [[3], [1, 2], [4]]}), [[3], [1, 2], [4]]),
        ("tsptw", "TOUR_SECTION\n2 4 1 3\n-1\n", [[2, 1, 3]]),
        ("sop", "0 2 1 3 4\n", [[2, 1, 3]]),
    ],
)
def test_other_ways_to_write_a_plan(load, name, text, routes):
    answer = FleetAnswer(*load(name, text))
    assert (answer.routes, answer.plan.feasible) == (routes, True)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("vrptw", "Route #1: 1 2\nRoute #2: 3", "line 2: stop 4 is in no route"),
        ("vrptw", "Route #1: 1 2\nRoute #2: 3 4 2\n", "line 2: stop 2 is repeated"),
        ("vrptw", "Route #1: 1 2\nRoute #2: 3 5\n", "line 2: expected a node from 0 to 4, found '5'"),
        ("vrptw", "Route #1: 1 2\nRoute #2: 3 x4\n", "line 2: expected a number, found 'x4'"),
        ("vrptw", "Route #1: 1 2\nRoute #1: 3 4\n", "line 2: route 1 is given twice"),
        ("vrptw", "Route #1: 1 2 0 3 4\n", "line 1: node 0 is a depot"),
        ("vrptw", "".join(f"Route #{stop}: {stop}\n" for stop in (1, 2, 3, 4)), "line 4: this is route 4"),
        ("vrptw", "1 2 3 4\n", "line 1: expected a line such as Route #1"),
        ("pcvrptw", "Route #1: 4\nRoute #2 1 2\n", "line 2: expected Route #k:"),
        ("pcvrptw", "Route #1: 4\nRxute #2: 1\n", "line 2: expected Route #k:"),
        ("hfvrp", '{"routes": [[1, 2], 3]}', "line 1: expected a list of nodes for each vehicle"),
    ],
)
def test_a_fault_is_named_with_its_line(load, name, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(name, text)


def test_a_cost_that_differs_is_pointed_out(load, caplog):
    load("vrptw", PLAN.replace("180.6", "181"))
    assert "line 3: the cost is stated as 181, and here is 180.6" in caplog.text


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(list(FILES)), st.integers(0, len(PLAN)), st.integers(0, 9), st.text("0123 -.e:#\nR", max_size=3))
def test_a_garbled_solution_is_whole_or_refused(load, name, place, lost, slip):
    try:
        answer = FleetAnswer(*load(name, PLAN[:place] + slip + PLAN[place + lost :]))
    except InputError:
        return
    assert not answer.missed


def test_published_solutions_have_the_published_cost(instances, caplog):
    rows = [row for row in library.load(instances).values() if row.path.with_suffix(".sol").exists()]
    assert len({row.family for row in rows}) >= 8
    for row in rows:
        vehicles = int(row.name.partition("/")[2] or 0) or None
        instance = read_problem_file(ReadRequest(row.path, "fleet", vehicles=vehicles))
        plan = instance.problem.plan(read_solution(row.path.with_suffix(".sol"), instance))
        assert plan.feasible, row.path
        assert plan.cost == pytest.approx(row.best_known, abs=0.005), row.path
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
