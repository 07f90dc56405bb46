"""The rules of a working day: timetables by hand and replayed, the violations, and what is refused."""

import math

import numpy as np
import pytest

import permqio
from permqio import Break, Fleet, InputError, VehicleType
from permqio.problems.fleets.audit import Auditor
from tests.problems.fleets.days import random_day
from tests.problems.fleets.test_audit import TRIANGLE, found

HEAVY_BREAK = ("break_load", 1, 1, 2, 1, 1)
LINE = np.abs(np.subtract.outer(*[np.arange(7.0)] * 2))


def journey_of(vehicle, *, margin=0, preferred=0, **data):
    """Round the triangle, whose legs are 3, 5 and 4."""
    model = Fleet(TRIANGLE, VehicleType(**vehicle), **data)._model
    return Auditor(model, model.matrices.legs, [preferred], margin).journey(0, [1, 2])


def searched(fleet):
    return permqio.solve(fleet, method="pa", max_evaluations=4000, seed=0, workers=1)


@pytest.mark.parametrize(
    ("vehicle", "data", "starts", "pauses"),
    [
        ({"breaks": [Break(2, (5, 7))]}, {}, [0, 3, 10, 14], [(1, 2, 5)]),
        ({"breaks": [Break(2, (5, 11))]}, {}, [0, 3, 8, 14], [(2, 0, 8)]),
        ({"breaks": [Break(2, (5, 12))]}, {}, [0, 3, 8, 12], []),
        ({"breaks": [Break(2, (5, 12), always=True)]}, {}, [0, 3, 8, 14], [(2, 0, 8)]),
        ({"breaks": [Break(2, (5, 9))], "shift": (8, 99)}, {}, [8, 11, 16, 20], []),
        ({"breaks": [Break(2, (5, 9))]}, {"windows": [None, (30, 40), None]}, [27, 30, 35, 39], []),
        ({"breaks": [Break(4, (6, 14))]}, {"windows": [None, (0, 3), (13, 20)]}, [0, 3, 13, 17], [(1, 5, 8)]),
        ({"breaks": [Break(2, (4, 9))], "shift": (0, 20)}, {"service_times": [0, 5, 0]}, [1, 6, 16, 20], [(0, 3, 4)]),
        ({"break_after": 7, "break_duration": 2}, {}, [0, 3, 10, 14], [(1, 4, 7)]),
        ({"break_after": 7, "break_duration": 2, "driven_since_break": 3}, {}, [0, 3, 10, 16], [(1, 1, 4), (2, 3, 13)]),
        ({"break_after": 7, "break_duration": 2, "breaks": [Break(2, (2, 8))]}, {}, [0, 3, 10, 14], [(1, 3, 6)]),
        ({"loading_time": 2, "speed": 0.5, "shift": (1, 99)}, {}, [1, 9, 19, 27], []),
        ({}, {"setup_times": [0, 2, 2], "locations": "ABB"}, [0, 3, 10, 14], []),
        ({}, {"service_times": [0, 2, 0], "closed": [None, (4, 9), None]}, [6, 9, 16, 20], []),
    ],
    ids=[
        "on a leg",
        "at a stop if it can",
        "over before it closes",
        "always",
        "shift begins too late",
        "work begins too late",
        "fills a wait",
        "never in a service",
        "after driving",
        "driven already",
        "lunch ends the spell",
        "loading and speed",
        "one set-up for a place",
        "closed",
    ],
)
def test_a_day_is_timed_as_by_hand(vehicle, data, starts, pauses):
    journey = journey_of(vehicle, **data)
    assert (journey.starts.tolist(), journey.violations) == (starts, [])
    assert [(pause.leg, pause.driven, pause.start) for pause in journey.pauses] == pauses


@pytest.mark.parametrize(
    ("vehicle", "departure", "slack"), [({}, 13, 4), ({"shift": (15, 99)}, 15, 2), ({"max_duration": 28}, 16, 1)]
)
def test_a_vehicle_leaves_in_time_to_keep_a_margin_as_far_as_its_shift_allows(vehicle, departure, slack):
    journey = journey_of(vehicle, margin=4, windows=[None, (0, 20), (40, 50)])
    assert (journey.starts[0], journey.slacks[1], journey.slacks[2], journey.end) == (departure, slack, 10, 44)


def test_a_day_with_no_set_start_does_not_begin_at_dawn_to_miss_its_lunch():
    journey = journey_of({"breaks": [Break(2, (24, 28))]}, preferred=20)
    assert (journey.starts[0], len(journey.pauses)) == (20, 1)


def test_lateness_and_overtime_are_shown_and_priced():
    data = {"windows": [None, None, (0, 6)], "lateness": [0, 0, 4]}
    free = journey_of({"shift": (0, 9), "overtime": 12}, **data)
    assert (free.late.tolist(), free.overtime, free.cost, free.concessions) == ([0, 0, 2, 0], 3, 12, 1.5 + 1.25)
    priced = journey_of({"shift": (0, 9), "overtime": 12, "overtime_cost": 10}, late_cost=100, **data)
    assert (priced.cost, priced.concessions, priced.violations) == (12 + 200 + 30, 0, [])


@pytest.mark.parametrize(
    ("data", "vehicle", "violation"),
    [
        ({"windows": [None, None, (0, 4)], "lateness": [0, 0, 3]}, {}, ("window", 2, 2, 8, 7, 1)),
        ({}, {"shift": (0, 9), "overtime": 2}, ("shift", 0, 3, 12, 11, 1)),
        ({}, {"breaks": [Break(1, (0, 2), True)], "loading_time": 4}, ("break", 0, 0, 5, 2, 3)),
        ({"demands": [0, 1, 2], "pickups": [0, 0, 2]}, {"breaks": [Break(1, (3, 4), True, 1)]}, HEAVY_BREAK),
        ({}, {"max_stops": 1}, ("stops", 2, 2, 2, 1, 1)),
        ({}, {"max_driving": 10}, ("driving", 0, 3, 12, 10, 2)),
        ({"first": [2]}, {}, ("rank", 2, 2, 1, 0, 1)),
        ({"last": [1]}, {}, ("rank", 1, 1, 1, 0, 1)),
        ({}, {"locked": [2, 1]}, ("before", 1, 1, 1, 0, 1)),
    ],
)
def test_a_broken_rule_has_its_figures(data, vehicle, violation):
    fleet = Fleet(TRIANGLE, VehicleType(**vehicle), **data)
    (fault,) = found(fleet.plan(fleet.encode([[1, 2]])))
    assert fault == violation


@pytest.mark.parametrize(("rule", "routes"), [("together", [[1], [2]]), ("all_or_none", [[1]])])
def test_a_broken_set_is_named(rule, routes):
    fleet = Fleet(TRIANGLE, VehicleType(count=2), **{rule: [[1, 2]]})
    assert [violation.rule for violation in fleet.plan(fleet.encode(routes)).violations] == [rule]


@pytest.mark.parametrize("seed", range(12))
def test_a_timetable_replays_within_every_rule_whatever_the_margin(seed):
    random = np.random.default_rng(seed)
    rules = {["lunch", "fixed_breaks"][seed % 2], "service", "ends", "loading"}
    rules |= {rule for rule in ("driving_break", "window_gaps", "lateness", "wages") if random.random() < 0.6}
    fleet = Fleet(**random_day(random, 20, rules, vehicles=6))
    model, routes = fleet._model, searched(fleet).routes
    shortest, eased = fleet.plan(fleet.encode(routes)), Auditor(model, model.matrices.legs, None, 3).plan(routes, [])
    assert (eased.violations, eased.concessions) == ([], shortest.concessions)
    assert any(journey.pauses for journey in eased.journeys if journey)
    for kind, journey in zip(fleet.vehicles, eased.journeys, strict=True):
        driven = kind.driven_since_break
        for leg, drive in enumerate(journey.legs.durations if journey else ()):
            time, behind = journey.departures[leg], 0
            for pause in (each for each in journey.pauses if each.leg == leg):
                assert behind <= pause.driven <= drive
                assert pause.start >= pause.arrival == time + pause.driven - behind
                windows = [(0, math.inf)] if pause.number is None else kind.breaks[pause.number].windows
                assert any(opens <= pause.start and pause.end <= closes for opens, closes in windows)
                driven += pause.driven - behind
                assert driven <= kind.break_after
                time, behind, driven = pause.end, pause.driven, driven * (pause.end - pause.start < kind.break_duration)
            driven += drive - behind
            assert driven <= kind.break_after
            assert journey.starts[leg + 1] >= journey.arrivals[leg + 1] == time + drive - behind


@pytest.mark.parametrize(("vans", "late_cost", "late"), [(1, None, 1), (2, None, 0), (2, 0.5, 1), (2, 3, 0)])
def test_a_stop_is_late_only_to_save_a_stop_or_where_that_is_worth_its_price(vans, late_cost, late):
    """One van is 1 late at the second stop. Another costs 2."""
    rules = {"windows": [None, (1, 1), (2, 2)], "service_times": [0, 1, 0], "lateness": [0, 0, 5]}
    fleet = Fleet(LINE[:3, :3], VehicleType(count=vans), late_cost=late_cost, **rules)
    plan = fleet.plan(searched(fleet).permutation)
    assert (plan.feasible, sum(journey.late.sum() for journey in plan.journeys if journey)) == (True, late)


def test_importance_adds_up_where_priorities_are_tiers():
    values, demands = [0, 10, 6.1, 6.1], [0, 2, 1, 1]
    for name, unserved in (("priorities", [2, 3]), ("importance", [1])):
        assert (
            searched(Fleet(LINE[:4, :4], VehicleType(capacity=2), demands=demands, **{name: values})).unserved
            == unserved
        )


def test_a_search_ends_when_all_are_served_whatever_their_importance():
    assert searched(Fleet(LINE, VehicleType(), importance=[0, 0.3, 0.7, 1.1, 13, 1 / 3, 5])).feasible


def test_balance_gives_idle_vehicles_their_shares():
    fleet = Fleet(LINE, [VehicleType(share=2), VehicleType(), VehicleType(share=0, fixed_cost=99)], balance="stops")
    assert list(map(sorted, searched(fleet).routes)) == [[3, 4, 5, 6], [1, 2], []]


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Break(30, (0, 20)), "does not fit into its window"),
        (lambda: Break(-1), "at least 0"),
        (lambda: VehicleType(breaks=[(0, 20)]), "a list of permqio.Break"),
        (lambda: VehicleType(breaks=[Break(1, (5, 9)), Break(1, (0, 3))]), r"breaks\[1\] closes too soon"),
        (lambda: VehicleType(breaks=[Break(1, (0, 3), True), Break(1, (5, 9))]), "always taken, or none"),
        (lambda: VehicleType(break_after=5), "give both"),
        (lambda: VehicleType(count=2, locked=[1]), "one vehicle only"),
        (lambda: VehicleType(speed=0), "speed must be above 0"),
        (lambda: VehicleType(max_stops=2.5), "whole number"),
        (lambda: Fleet(LINE, [VehicleType(locked=[1]), VehicleType(locked=[1])]), "locked to 2 vehicles"),
        (lambda: Fleet(LINE, VehicleType(locked=[0])), "depot and no stop"),
        (lambda: Fleet(LINE, VehicleType(breaks=[Break(1, max_load=[1, 2])])), "each of the 1 amounts"),
        (lambda: Fleet(LINE, VehicleType(service_times=[0, 1])), r"vehicles\[0\].service_times must have the shape"),
        (lambda: Fleet(LINE, VehicleType(), first=[1], last=[1]), "both first and last"),
        (lambda: Fleet(LINE, VehicleType(), together=[1, 2]), "must be a list of nodes"),
        (lambda: Fleet(LINE, VehicleType(), balance="km"), "choose from stops, duration"),
        (lambda: Fleet(LINE, VehicleType(), balance_cost=2), "without balance"),
        (lambda: Fleet(LINE, VehicleType(), late_cost=2), "without lateness"),
        (lambda: Fleet(LINE, VehicleType(), promises=[0] * 7), "give both"),
        (lambda: Fleet(LINE, VehicleType(), importance=[0] * 7), "must be above"),
        (lambda: Fleet(LINE, VehicleType(), importance=[1] * 7, priorities=[1] * 7), "not both"),
        (lambda: Fleet(TRIANGLE, VehicleType(), windows=[None, (2, 3), None], closed=[None, (1, 5), None]), "no time"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(build, words):
    with pytest.raises(InputError, match=words):
        build()
