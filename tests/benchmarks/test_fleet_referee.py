"""The fleets' referee prices as was summed by hand and as was published, and sees each broken rule."""

import pytest

from benchmarks.fleets import races, readers
from benchmarks.fleets.referee import BrokenRuleError
from tests.fleet_files import FILES, vrplib

PLAN = [[1, 2], [3, 4]]
TEXTS = {
    **FILES,
    "pdptw": FILES["li-lim"],
    "ccvrp": vrplib("CCVRP"),
    # Leaving at 5, as late as the first window allows, the first route of PLAN takes 145.
    "mdvrptw": FILES["vrptw"].replace("SERVICE_TIME: 5", "VEHICLES_MAX_DURATION: 145"),
}


@pytest.fixture
def model(tmp_path):
    def model(family, old="", new=""):
        (tmp_path / family).write_text(TEXTS[family].replace(old, new))
        return readers.read(family, tmp_path / family)

    return model


@pytest.mark.parametrize(
    ("family", "routes", "cost"),
    [
        ("vrptw", PLAN, 180.6),
        ("mdvrptw", PLAN, 180.68),
        ("mtvrptw", [[1, 2, 0, 3, 4]], 180.6),
        ("pcvrptw", [[4]], 31.2),
        ("hfvrp", [[3], [1, 2], [4]], 319 + 2 * 13**0.5),
        ("ccvrp", PLAN, 197),
        ("tsptw", [[2, 1, 3]], 14.5),
        ("sop", [[2, 1, 3]], 14),
    ],
)
def test_costs(model, family, routes, cost):
    assert model(family).judge(routes) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("family", "routes", "complaint"),
    [
        ("vrptw", [[1], [2], [3], [4]], "too many vehicles"),
        ("vrptw", [[1, 2], [3]], "unserved"),
        ("vrptw", [[1, 2], [3, 4], [4]], "served twice"),
        ("vrptw", [[1, 2, 3], [4]], "overloaded"),
        ("vrptw", [[2, 1], [3, 4]], "window"),
        ("vrptw", [[1, 2, 0, 3, 4]], "reload"),
        ("mtvrptw", [[1, 2, 4, 0, 3]], "window"),
        ("sdvrptw", [[1, 2, 4], [3]], "may not serve"),
        ("pdptw", [[1, 2, 3], [4]], "3 does not come before 4"),
        ("pdptw", [[1, 3, 2, 4]], "overloaded"),
        ("sop", [[1, 3, 2]], "2 does not come before 1"),
    ],
)
def test_broken_rules(model, family, routes, complaint):
    with pytest.raises(BrokenRuleError, match=complaint):
        model(family).judge(routes)


def test_a_day_may_be_too_long(model):
    with pytest.raises(BrokenRuleError, match="too long"):
        model("mdvrptw", "145", "144").judge(PLAN)


def test_the_energy_to_beat_drives_each_route_its_better_way(tmp_path):
    (tmp_path / "x.vrp").write_text(vrplib("CVRP"))
    (tmp_path / "x.sol").write_text("Route #1: 2 1\nRoute #2: 3 4\n")
    case = races.energy_case(tmp_path / "x.vrp")
    assert case.reference == 10 * 181 + (40 * 9 + 30 * 5) + (4 * 7 + 27 * 6)


def test_published_solutions(instances):
    models = [(case, case.load()) for case in races.cases(instances)]
    solved = [(case, model) for case, model in models if model.source.path.with_suffix(".sol").exists()]
    assert solved
    for case, model in solved:
        cost = model.judge(readers.solution(model.source.path.with_suffix(".sol")))
        assert cost == pytest.approx(case.reference, abs=0.005), case.name
