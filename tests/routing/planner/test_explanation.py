"""A stop that is not served has a code, and finding it takes few audits however large the fleet."""

import pytest

from permqio.problems.fleets.audit import Auditor
from permqio.routing import FleetRow, Stop, evaluate, plan_routes, read_instance

HOUR = 3600
DEPOT = Stop("depot", 0, 0)


def east(name, km, **fields):
    """Two minutes a km from the depot."""
    return Stop(name, 0, km / 111.195, **{"drop_kg": 10} | fields)


def codes(stops, *fleet):
    rows = [FleetRow(**{"id": f"V{number}", "base": "e-van"} | fields) for number, fields in enumerate(fleet)]
    plan = plan_routes([DEPOT, *stops], fleet=rows, max_evaluations=2000, seed=0)
    return {each.id: each.code for each in plan.unserved}


@pytest.mark.parametrize(
    ("stop", "van", "code"),
    [
        ({"drop_kg": 901}, {}, "too_heavy"),
        ({"pickup_m3": 3}, {"volume_m3": 2}, "too_bulky"),
        ({"drop_pieces": 3}, {"pieces": 2}, "too_many_pieces"),
        ({"skills": "cold"}, {}, "no_skill"),
        ({"vehicle": "Ghost"}, {}, "no_vehicle"),
        ({"windows": [(0, 8.3 * HOUR)]}, {"shift_start": "08:00"}, "closed"),
        ({}, {"shift_start": "08:00", "shift_end": "08:30"}, "beyond_shift"),
        ({}, {"max_hours": 0.5}, "beyond_shift"),
        ({}, {"range_km": 19}, "out_of_range"),
        ({}, {"battery_kwh": 1}, "out_of_range"),
    ],
)
def test_a_stop_that_no_vehicle_could_serve_alone(stop, van, code):
    assert codes([east("near", 0.1), east("far", 10, **stop)], van) == {"far": code}


def test_full_vehicles_are_told_from_busy_ones():
    assert codes([east("A", 1, priority=1), east("B", 2)], {"payload_kg": 15}) == {"B": "no_room"}
    at_nine = {"windows": [(9 * HOUR, 9 * HOUR)], "service_s": 600}
    assert codes([east("A", 1, priority=1, **at_nine), east("B", 2, **at_nine)], {}) == {"B": "no_time"}


def test_a_vehicle_that_could_serve_it_is_found_among_many_that_could_not():
    shifts = [FleetRow(id=hour, shift_start=hour * HOUR, shift_end=(hour + 1) * HOUR) for hour in range(20)]
    stops = [east(f"s{number}", 1, windows=[(12.4 * HOUR, 12.6 * HOUR)]) for number in range(3000)]
    plan = evaluate(read_instance([DEPOT, *stops], fleet=shifts), {})
    assert {each.code for each in plan.unserved} == {"not_planned"}


def test_the_audits_do_not_grow_with_the_fleet(monkeypatch):
    audits, journey = [], Auditor.journey
    monkeypatch.setattr(Auditor, "journey", lambda *arguments: audits.append(1) or journey(*arguments))
    fleet = [FleetRow(id=number, shift_start=9 * HOUR - number, payload_kg=500 + number) for number in range(200)]
    stops = [east(f"s{number}", 1, windows=[(0, 8 * HOUR)]) for number in range(300)]
    plan = evaluate(read_instance([DEPOT, *stops], fleet=fleet), {})
    assert len(audits) <= 200 + 3 * 300  # Each vehicle's empty day, and a few for each stop.
    assert all("the earliest arrival is 08:59" in each.reason for each in plan.unserved)
