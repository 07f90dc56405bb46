"""What the audit says of a broken rule, and when it has a vehicle leave, against sums by hand."""

import numpy as np
import pytest

from permqio import Fleet, VehicleType
from permqio.problems.fleets.audit import Auditor

# The route 0, 1, 2, 0 has legs of 3, 5 and 4.
TRIANGLE = np.array([[0, 3, 4], [3, 0, 5], [4, 5, 0.0]])
SHIPMENT = {"pairs": [(2, 1)], "pickups": [0, 0, 1], "demands": [0, 1, 0]}
DOWNHILL_HOME = np.array([[0, 3, 4], [3, 0, 5], [-6, 5, 0]])


def found(plan):
    return [(each.rule, each.node, each.position, each.value, each.limit, each.amount) for each in plan.violations]


@pytest.mark.parametrize(
    ("data", "vehicle", "violation"),
    [
        ({}, {"distances": np.where(TRIANGLE == 5, np.inf, TRIANGLE)}, ("leg", 2, 2, 1, 0, 1)),
        ({"demands": [0, 4, 3]}, {"capacity": 5}, ("capacity", 0, 0, 7, 5, 2)),
        ({"demands": [0, 1, 3], "pickups": [0, 5, 0]}, {"capacity": 5}, ("capacity", 1, 1, 8, 5, 3)),
        ({"windows": [None, (6, 9), (0, 10)], "service_times": [0, 2, 0]}, {}, ("window", 2, 2, 13, 10, 3)),
        ({"windows": [None, None, [(0, 1), (5, 7)]]}, {}, ("window", 2, 2, 8, 7, 1)),
        ({"windows": [(0, 20), None, None], "release_times": [0, 0, 10]}, {}, ("window", 0, 3, 22, 20, 2)),
        ({"service_times": [0, 1, 1]}, {"shift": (2, 11)}, ("shift", 0, 3, 16, 11, 5)),
        ({}, {"shift": (2, 7), "end": "open"}, ("shift", 2, 2, 10, 7, 3)),
        ({"windows": [None, (0, 5), (20, 30)]}, {"max_duration": 15}, ("duration", 0, 3, 22, 15, 7)),
        ({}, {"max_distance": 9}, ("distance", 0, 3, 12, 9, 3)),
        ({}, {"max_distance": 20, "distances": 2 * TRIANGLE}, ("distance", 0, 3, 24, 20, 4)),
        # It runs flat on the second leg, at 13 · 3 + 11 · 5, and the whole day takes 40 more.
        ({"demands": [0, 2, 1]}, {"weight": 10, "max_energy": 90}, ("energy", 2, 2, 134, 90, 44)),
        ({}, {"weight": 1, "coefficients": DOWNHILL_HOME, "max_energy": 7}, ("energy", 2, 2, 8, 7, 1)),
        ({}, {"allowed": [1]}, ("allowed", 2, 2, 1, 0, 1)),
        (SHIPMENT, {}, ("pair", 1, 1, 1, 0, 1)),
        ({"before": [(2, 1)]}, {}, ("before", 1, 1, 1, 0, 1)),
    ],
)
def test_a_violation_has_its_place_its_value_its_limit_and_the_excess(data, vehicle, violation):
    fleet = Fleet(TRIANGLE, VehicleType(**vehicle), **data)
    assert found(fleet.plan(fleet.encode([[1, 2]]))) == [violation]


def test_an_overload_names_its_amount_and_its_vehicle():
    fleet = Fleet(TRIANGLE, VehicleType(count=2, capacity=(9, 2)), demands=[[0, 0], [4, 1], [4, 3]])
    (violation,) = fleet.plan(fleet.encode([[1], [2]])).violations
    assert (violation.vehicle, violation.dimension, violation.amount) == (1, 1, 1)


def test_only_the_reload_that_is_one_too_many_is_a_violation():
    fleet = Fleet(np.ones((4, 4)), VehicleType(count=2, reloads=1))
    assert found(fleet.plan(fleet.encode([[1, 0, 2, 0, 3]]))) == [("reload", 0, 4, 1, 0, 1)]


@pytest.mark.parametrize(
    ("windows", "shift", "departure", "duration"),
    [
        (None, (0, 99), 20, 12),
        (None, (30, 99), 30, 12),
        (None, (0, 25), 13, 12),
        ([None, None, (0, 15)], (0, 99), 7, 12),
        ([None, (50, 60), None], (0, 99), 47, 12),
        ([None, (0, 5), (30, 40)], (0, 99), 2, 32),
        ([None, None, (0, 6)], (0, 99), 0, 12),
    ],
    ids=["free", "late shift", "shift ends", "window closes", "window opens", "must wait", "late anyway"],
)
def test_a_vehicle_leaves_at_its_preferred_time_as_far_as_that_costs_nothing(windows, shift, departure, duration):
    model = Fleet(TRIANGLE, [VehicleType(), VehicleType(shift=shift)], windows=windows)._model
    journey = Auditor(model, model.matrices.legs, preferred_departures=[5, 20]).journey(1, [1, 2])
    assert (journey.departures[0], journey.duration) == (departure, duration)
