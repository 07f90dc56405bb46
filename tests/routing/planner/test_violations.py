"""The rules of a working day that a given plan breaks. A van takes two minutes for a km, and leaves at 08:00."""

import dataclasses

import pytest

from permqio.routing import Stop, evaluate, read_instance
from tests.routing.planner.places import DEPOT, at, between, van

LOCKED = {"locked": True, "planned_vehicle": "V"}


@pytest.mark.parametrize(
    ("a", "b", "rules", "expected"),
    [
        (
            {},
            {"windows": between("08:00", "08:15"), "late_s": 600},
            {},
            ("late", "B", 300, "comes 15 min late to 'B', which closes at 08:15 and allows 10 min"),
        ),
        (
            {},
            {},
            {"shift_end": "08:45", "overtime_min": 10},
            ("shift", None, 300, "ends at 09:00, and its shift at 08:45: 15 min of overtime, with 10 min allowed"),
        ),
        (
            {},
            {},
            {"max_hours": 0.75, "overtime_min": 10},
            ("max_hours", None, 300, "the limit is 45 min: 15 min of overtime, with 10 min allowed"),
        ),
        (
            {},
            {"windows": between("08:00", "08:35"), "closed": between("08:36", "10:00")},
            {},
            ("closed", "B", 240, "is at 'B' while it is closed, from 08:36 to 10:00"),
        ),
        (
            {"windows": between("08:00", "08:10"), "closed": between("07:00", "08:13")},
            {},
            {},
            ("closed", "A", 180, "is at 'A' while it is closed, from 07:00 to 08:13"),
        ),
        (
            {"windows": between("08:10", "08:10")},
            {"windows": between("08:30", "09:00")},
            {"break_min": 20, "break_windows": between("08:12", "08:35")},
            ("break", None, 300, "cannot end its break before 08:40, and must by 08:35"),
        ),
        ({}, {}, {"max_stops": 1}, ("max_stops", None, 1, "has 2 stops, and the limit is 1")),
        ({}, {}, {"max_driving_hours": 0.5}, ("driving", None, 600, "drives for 40 min, and the limit is 30 min")),
        ({}, {"zone": "east"}, {"zones": "west"}, ("zone", "B", 1, "'B' in the zone 'east', and has only 'west'")),
        ({}, {"warehouse": "annex"}, {}, ("warehouse", "B", 1, "from 'depot', and the goods for 'B' are at 'annex'")),
        ({}, LOCKED | {"planned_vehicle": "W"}, {}, ("lock", "B", 1, "serves 'B', which is locked to 'W'")),
        (
            LOCKED | {"planned_position": 2},
            LOCKED | {"planned_position": 1},
            {},
            ("lock", "A", 1, "serves 'A' out of its locked sequence"),
        ),
        ({}, {"place_in_route": "first"}, {}, ("position", "B", 1, "does not serve 'B' first")),
        ({"place_in_route": "last"}, {}, {}, ("position", "A", 1, "does not serve 'A' last")),
        ({"same_vehicle": "x"}, {}, {}, ("same_vehicle", "C", 1, "'C' apart from stops that it must share a vehicle")),
        ({"all_or_none": "y"}, {}, {}, ("all_or_none", "A", 1, "'A' without 1 other stop of its all-or-none set")),
    ],
)
def test_a_violation_has_its_code_its_place_its_amount_and_its_figures(a, b, rules, expected):
    stops = [at("A", 5, **a), at("B", 10, **b), at("C", 1, same_vehicle="x"), at("D", 2, all_or_none="y")]
    fleet = [van(**rules), van("W", start="annex")]
    day = read_instance([DEPOT, Stop("annex", 0, 0), *stops], fleet=fleet, service=10, depot="depot")
    (violation,) = evaluate(day, {"V": ["A", "B"], "W": ["C"]}).violations
    code, stop, amount, words = expected
    assert (violation.code, violation.stop, violation.amount) == (code, stop, pytest.approx(amount, abs=0.01))
    assert words in violation.message


def test_a_locked_stop_is_not_blamed_for_an_earlier_one_that_strayed():
    stops = [DEPOT, at("A", 5, planned_position=1, **LOCKED), at("B", 6, planned_position=2, **LOCKED)]
    plan = evaluate(read_instance(stops, fleet=[van(), van("W")]), {"V": ["B"], "W": ["A"]})
    assert [(each.code, each.stop) for each in plan.violations] == [("lock", "A")]


def test_a_set_with_a_stop_that_has_no_place_cannot_be_served_in_part():
    day = read_instance([DEPOT, at("A", 5, all_or_none="y")], fleet=[van()])
    plan = evaluate(dataclasses.replace(day, stops=[*day.stops, Stop("B", all_or_none="y")]), {"V": ["A"]})
    assert [(each.code, each.stop) for each in plan.violations] == [("all_or_none", "A")]
