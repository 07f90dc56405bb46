"""A given plan is timed and checked with no search. The figures are worked out by hand, on a road with a stop a km."""

import dataclasses
import math

import numpy as np
import pytest

from permqio import InputError
from permqio.routing import FleetRow, Stop, evaluate, plan_routes, read_instance
from permqio.routing.planner import search

HOUR = 3600
METRES = 1000.0 * abs(np.subtract.outer(*[np.arange(4)] * 2))
ROADS = np.array([METRES, METRES / 10])  # 100 s a km.


def day(a=(), b=(), c=(), van=(), roads=ROADS, **settings):
    stops = [
        Stop("depot", service_s=600),
        *(Stop(name, **{"drop_kg": 100} | dict(fields)) for name, fields in zip("ABC", (a, b, c), strict=True)),
    ]
    fleet = [FleetRow(**{"id": "Van", "base": "e-van", "shift_start": 8 * HOUR} | dict(van)), FleetRow(id="Spare")]
    return read_instance(stops, fleet=fleet, matrix=roads, service=1, **settings)


def test_a_plan_is_timed_with_its_waits_and_reloads_and_nothing_is_searched(monkeypatch):
    monkeypatch.delattr(search, "solve")
    instance = day(a={"windows": [(0, 8 * HOUR + 100)]}, b={"windows": [(9 * HOUR, 10 * HOUR)]}, van={"reloads": 1})
    plan = evaluate(instance, {"van": ["depot", "A", "depot", "B", "depot"]})
    (route,) = plan.routes
    times = [(each.kind, each.id, each.arrival_s - 8 * HOUR, each.departure_s - 8 * HOUR) for each in route.activities]
    assert times == [
        ("start", "depot", 0, 0),
        ("stop", "A", 100, 160),
        ("reload", "depot", 260, 860),
        ("stop", "B", 1060, 3660),
        ("end", "depot", 3860, 3860),
    ]
    assert (route.distance_km, route.loads_kg, plan.violations, plan.searched) == (6, [100, 0, 100, 0, 0], [], False)
    assert [(each.id, each.code) for each in plan.unserved] == [("C", "not_planned")]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"c": {"windows": [(0, 8 * HOUR + 300)]}}, [("late", "C", 120)]),
        ({"van": {"payload_kg": 150}}, [("payload", "depot", 150)]),
        ({"van": {"payload_kg": 350}, "b": {"pickup_kg": 400}}, [("payload", "B", 150)]),
        (
            {"van": {"volume_m3": 1, "pieces": 2}, "a": {"drop_m3": 1.5, "drop_pieces": 9}},
            [("volume", "depot", 0.5), ("pieces", "depot", 7)],
        ),
        ({"b": {"skills": ["cold", "crane"]}}, [("skills", "B", 2)]),
        ({"b": {"vehicle": "Spare"}}, [("vehicle", "B", 1)]),
        ({"van": {"shift_end": 8 * HOUR + 700}}, [("shift", None, 80)]),
        ({"van": {"max_hours": 0.2}}, [("max_hours", None, 60)]),
        ({"van": {"range_km": 4.5}}, [("range", None, 1.5)]),
        (
            {
                "a": {"pair": "1", "pair_end": "delivery"},
                "b": {"pair": "1", "pair_end": "pickup", "drop_kg": 0, "pickup_kg": 100},
            },
            [("sequence", "A", 1)],
        ),
    ],
)
def test_a_violation_has_its_code_its_place_and_its_amount(changes, expected):
    plan = evaluate(day(**changes), {"Van": ["A", "B", "C"]})
    assert [(each.code, each.stop, pytest.approx(each.amount)) for each in plan.violations] == expected
    assert all(each.vehicle == "Van" and "'Van'" in each.message for each in plan.violations)


def test_a_flat_battery_a_reload_too_many_and_a_missing_road_are_violations():
    plan = evaluate(day(van={"battery_kwh": 0.5}), {"Van": ["A", "depot", "B", "C"]})
    amounts = {each.code: each.amount for each in plan.violations}
    assert amounts == {"reloads": 1, "battery": pytest.approx(plan.totals.energy_kwh - 0.5)}
    roads = ROADS.copy()
    roads[:, 1, 2] = np.inf
    plan = evaluate(day(roads=roads), {"Van": ["A", "B", "C"]})
    assert ([(each.code, each.stop) for each in plan.violations], plan.totals.distance_km) == (
        [("no_road", "B")],
        math.inf,
    )


def test_a_late_plan_does_not_wait_for_nothing():
    instance = day(a={"windows": [(12 * HOUR, 13 * HOUR)]}, b={"windows": [(0, 11 * HOUR)]}, van={"max_hours": 1})
    plan = evaluate(instance, {"Van": ["A", "B"]})
    assert plan.routes[0].departure_s == 12 * HOUR - 100
    assert [(each.code, each.amount) for each in plan.violations] == [("late", HOUR + 160)]


def test_an_overloaded_plan_still_leaves_at_the_usual_hour():
    assert evaluate(day(van={"shift_start": None, "payload_kg": 1}), {"Van": ["A"]}).routes[0].departure_s == 8 * HOUR


@pytest.mark.parametrize("settings", [{}, {"vehicles": 3, "vehicle": "cargo-bike"}, {"end": "s2", "start": "6:15"}])
def test_a_plan_that_was_searched_for_evaluates_to_itself(scatter, settings):
    instance = read_instance(scatter(12), service=4, **settings)
    plan = plan_routes(instance, max_evaluations=2000, seed=0)
    again = evaluate(instance, {route.name: route.order for route in plan.routes})
    assert [route.activities for route in again.routes] == [route.activities for route in plan.routes]
    assert (again.violations, again.totals) == ([], plan.totals)


def test_parcels_that_share_an_id_are_taken_in_turn_or_by_their_objects():
    depot, light, heavy = Stop("depot", 50, 6), Stop("7", 50, 6.01, 1), Stop("7", 50, 6.01, 90)
    instance = read_instance([depot, light, heavy], vehicles=2)
    for routes, loads in (([[7], [7]], [1, 90]), ([[heavy], ["7"]], [90, 1])):
        plan = evaluate(instance, dict(zip(("e-van 1", "e-van 2"), routes, strict=True)))
        assert [route.peak_load_kg for route in plan.routes] == loads


def test_the_stop_to_end_at_must_come_last(scatter):
    plan = evaluate(read_instance(scatter(2), end="s1"), {"Route": ["s1", "s2"]})
    assert [(each.code, each.stop) for each in plan.violations] == [("sequence", "s1")]


def test_the_plan_that_the_list_holds_is_the_default():
    planned = [{"planned_vehicle": "Spare", "planned_position": position} for position in (2, 1)]
    assert [(route.name, route.order) for route in evaluate(day(*planned)).routes] == [("Spare", ["B", "A"])]


@pytest.mark.parametrize(
    ("routes", "code", "message"),
    [
        ({"Lorry": ["A"]}, "unknown_vehicle", "no vehicle 'Lorry'. The ids are 'Van' and 'Spare'"),
        ({"Van": ["A"], "VAN": ["B"]}, "unknown_vehicle", "one route"),
        ({"Van": ["Z"]}, "unknown_stop", "'Z'"),
        ({"Van": ["A"], "Spare": ["A"]}, "repeated_stop", "served already"),
        ({"Van": "AB"}, "bad_input", "a list of ids"),
        ([["A"]], "bad_input", "a dict"),
        (None, "no_plan", "no plan to evaluate"),
    ],
)
def test_a_plan_that_cannot_be_meant_is_refused(routes, code, message):
    with pytest.raises(InputError, match=message) as refusal:
        evaluate(day(), routes)
    assert refusal.value.code == code


def test_evaluating_changes_nothing():
    instance = day()
    before = dataclasses.replace(instance)
    evaluate(instance, {"Van": ["C", "A"]})
    assert instance == before
