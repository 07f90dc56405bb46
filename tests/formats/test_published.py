"""The public libraries' files are read as the right problem, and their published solutions cost what was published."""

import csv
import re

import numpy as np
import pytest

from permqio import QAP, TSP, FlowShop, JobShop, LinearOrdering, read
from permqio.formats.problem_file import ReadRequest
from permqio.formats.reading import read_problem_file
from permqio.formats.solutions import read_solution

FAMILIES = {"tsp": TSP, "atsp": TSP, "qap": QAP, "lop": LinearOrdering, "flowshop": FlowShop, "jobshop": JobShop}


@pytest.fixture(scope="module")
def catalogue(instances):
    with (instances / "best-known.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("family", FAMILIES)
def test_each_file_is_read_as_its_problem_and_size(instances, catalogue, family):
    rows = [row for row in catalogue if row["family"] == family and row["instance"] != "linhp318"]
    assert rows
    for row in rows:
        path = instances / row["file"]
        number = (int(row["instance"][2:]) - 1) % 10 + 1 if family == "flowshop" and "tai" in path.name else None
        named = "lop" if family == "lop" and not path.name.startswith("N-") else None
        problem = read(path, named, instance=number)
        shape = problem.times.shape if "shop" in family else [problem.size]
        assert (type(problem), "x".join(map(str, shape))) == (FAMILIES[family], row["size"]), path


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("tsp/linhp318.tsp", "fixed edges"),
        ("cvrp/*.vrp", "`problem=delivery, latency or tsp"),
        ("lop/be75*", "`problem=lop, tsp or latency"),
        ("tsp/*.tour", "`initial"),
        ("qap/*.sln", "`initial"),
        ("cvrp/*.sol", "`initial"),
        ("pdptw/*.sol", "`initial"),
        ("delivery/*", "JSON"),
    ],
)
def test_the_other_files_say_why_not(instances, pattern, message):
    paths = list(instances.glob(pattern))
    assert paths
    for path in paths:
        with pytest.raises(ValueError, match=message):
            read(path)


@pytest.mark.parametrize(("pattern", "suffix"), [("tsp/*.opt.tour", ".tsp"), ("qap/*.sln", ".dat")])
def test_published_solutions_have_the_best_known_cost(instances, catalogue, pattern, suffix):
    best = {row["instance"]: float(row["best_known"]) for row in catalogue if row["family"] == pattern[:3]}
    costs = {}
    for path in instances.glob(pattern):
        name = path.name.partition(".")[0]
        instance = read_problem_file(ReadRequest(path.with_name(name + suffix)))
        costs[name] = instance.problem.cost(read_solution(path, instance))
    assert costs
    assert costs == {name: best[name] for name in costs}


@pytest.mark.parametrize(("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)])
def test_the_lengths_that_tsplib_gives_for_checking(instances, name, length):
    problem = read(instances / "tsp" / f"{name}.tsp")
    assert problem.cost(np.arange(problem.size)) == length


def test_published_fleets_drive_their_stated_distance(instances):
    paths = list(instances.glob("cvrp/*.sol"))
    assert paths
    for path in paths:
        text, distances = path.read_text(), read(path.with_suffix(".vrp"), "tsp").matrix()
        routes = [[0, *map(int, stops.split())] for stops in re.findall(r"Route #\d+:(.*)", text)]
        driven = sum(distances[route, np.roll(route, -1)].sum() for route in routes)
        assert driven == float(re.search(r"Cost:? (\d+)", text)[1]), path
