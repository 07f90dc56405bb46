"""What a fleet tells of a plan, and that no plan that breaks a rule comes back."""

import io

import numpy as np
import pytest

import permqio
from permqio import Fleet, VehicleType
from tests.problems.fleets.days import RULES, WORKDAY, random_day

CORNERS = {"coordinates": [[0, 0], [3, 0], [3, 4], [0, 4]], "labels": ["hub", "a", "b", "$c_$"]}


@pytest.mark.parametrize("seed", range(40))
def test_a_broken_plan_is_mended_whatever_the_rules(seed):
    random = np.random.default_rng(seed)
    fleet = Fleet(**random_day(random, 12, set(random.choice([*RULES, *WORKDAY], 6).tolist())))
    routes = [part.tolist() for part in np.array_split(random.permutation(fleet.stops), len(fleet.vehicles))]
    plan = fleet.plan(fleet.mended(fleet.encode(routes)))
    assert not plan.violations
    assert all(
        kept == [stop for stop in route if stop in kept] for kept, route in zip(plan.routes, routes, strict=True)
    )
    assert list(fleet.reasons(plan)) == plan.unserved


def test_an_initial_that_breaks_a_rule_never_comes_back():
    fleet = Fleet(vehicles=VehicleType(capacity=2), demands=1, **CORNERS)
    result = permqio.solve(fleet, initial=[["b", "a", "$c_$"]], method="sa", max_evaluations=1, workers=1)
    assert (result.routes, result.unserved, result.order) == ([["b", "a"]], ["$c_$"], ["hub", "b", "a"])
    assert result.cost == result.history.cost[-1] == fleet.cost(result.permutation) < np.inf


@pytest.mark.parametrize(
    ("vehicles", "data", "reason"),
    [
        ([{"allowed": ["a"]}], {}, "no vehicle may serve it"),
        ([{"capacity": 4}], {"demands": [0, 1, 5, 1]}, "on a route of its own, the load is over the capacity"),
        ([{"max_distance": 9}, {"shift": (0, 9)}], {}, "the shift is too short or max_distance is passed"),
        ([{}], {"windows": [None, None, (0, 4), None]}, "a window is missed"),
        ([{"max_stops": 1}], {"pairs": [("$c_$", "b")]}, "for its pair alone, max_stops is passed"),
        ([{"allowed": ["a", "b"]}], {"all_or_none": [["b", "$c_$"]]}, "it goes with '$c_$'"),
        ([{}], {"prizes": 1}, "worth its prize of 1"),
        ([{"count": 2}], {"together": [["a", "b"]]}, "must share a vehicle with 'a'"),
        ([{"max_stops": 1}, {"allowed": ["a"]}], {}, "the vehicles that could serve it are all in use"),
        ([{"count": 3}], {}, "vehicle 1 is idle"),
    ],
)
def test_an_unserved_stop_has_its_reason(vehicles, data, reason):
    fleet = Fleet(vehicles=[VehicleType(**each) for each in vehicles], **data, **CORNERS)
    assert reason in fleet.reasons([["a"]])["b"]


def test_a_plan_as_text_and_as_a_table():
    van = VehicleType(count=2, capacity=1, reloads=1, reload_time=2)
    fleet = Fleet(vehicles=van, demands=[0, 1, 2, 1], service_times=1, windows=[None, None, None, (20, 30)], **CORNERS)
    assert str(fleet.plan([[], ["a", "b"]])).splitlines() == [
        "1 of 2 vehicles, cost 12, not feasible",
        "vehicle 1: hub > a > b > hub (distance 12, time 0 to 14, cost 12)",
        "unserved: $c_$",
        "broken: vehicle 1 is overloaded on leaving node hub",
        "broken: vehicle 1 is overloaded on leaving node a",
    ]
    visits = fleet.visits([["a", "hub", "$c_$"]])
    assert list(visits[0]) == ["vehicle", "node", "kind", "distance", "arrival", "start", "departure", "late", "load"]
    assert [tuple(visit.values()) for visit in visits] == [
        (0, "hub", "start", 0, 7, 7, 7, 0, 1),
        (0, "a", "stop", 3, 10, 10, 11, 0, 0),
        (0, "hub", "reload", 3, 14, 14, 16, 0, 1),
        (0, "$c_$", "stop", 4, 20, 20, 21, 0, 0),
        (0, "hub", "end", 4, 25, 25, 25, 0, 0),
    ]


def test_a_plot_has_the_legs_and_the_names():
    figure = Fleet(vehicles=[VehicleType(), VehicleType(start="open")], **CORNERS).plot([["a"], ["b"]])
    figure.savefig(io.BytesIO())
    (axes,) = figure.axes
    assert [leg.tolist() for leg in axes.collections[0].get_segments()] == [[[0, 0], [3, 0]], [[3, 0], [0, 0]]]
    assert [text.get_text() for text in axes.texts] == CORNERS["labels"]
    assert figure.get_suptitle() == "cost 6, 1 not served"
    (axes,) = Fleet([[0, 2], [2, 0]], VehicleType()).plot([[1]]).axes
    assert (axes.get_xlabel(), axes.lines[1].get_xdata().tolist()) == ("time", [0, 2, 4])
