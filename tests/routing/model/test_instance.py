"""An instance is checked, and is planned as it stands: nothing in it is guessed at."""

import dataclasses

import numpy as np
import pytest

from permqio import InputError
from permqio.routing import FleetVehicle, Instance, Stop, TravelMatrix, evaluate, plan_routes

YARD, A, B = Stop("yard", 50, 6), Stop("A", 50, 6.01), Stop("B", 50, 6.02, 5)
VAN = FleetVehicle(id="Van", start=YARD, end=YARD)
PICKUP = Stop("P", 50, 6.01, pickup_kg=5, pair="1", pair_end="pickup")


def van(**changes):
    return [dataclasses.replace(VAN, **changes)]


def test_a_first_stop_without_a_load_is_no_depot_and_an_early_window_stays_on_its_day():
    early = dataclasses.replace(B, windows=[(3600, 7200)])
    instance = Instance(stops=[A, early], vehicles=van(shift_start_s=22 * 3600, shift_end_s=30 * 3600))
    plan = plan_routes(instance, max_evaluations=100)
    assert (plan.routes[0].order, [(each.id, each.code) for each in plan.unserved]) == (["A"], [("B", "closed")])


def test_a_stop_without_coordinates_is_left_out_with_the_other_end_of_its_pair():
    lost = Stop("D", drop_kg=5, pair="1", pair_end="delivery")
    plan = plan_routes(Instance(stops=[A, PICKUP, lost], vehicles=[VAN]), max_evaluations=100)
    assert plan.routes[0].order == ["A"]
    assert [(each.id, each.code) for each in plan.unserved] == [("P", "no_location"), ("D", "no_location")]


@pytest.mark.parametrize("rules", [{}, {"windows": [(0, 50_000)]}])
def test_a_day_of_which_no_stop_is_located_has_no_routes(rules):
    plan = plan_routes(Instance(stops=[Stop("lost", **rules)], vehicles=[VAN]), max_evaluations=100)
    assert (plan.routes, len(plan.unserved), plan.interrupted) == ((), 1, False)
    assert "lost" in str(plan)


def test_a_part_of_an_instance_keeps_its_rows_of_the_matrix():
    yard, a, b = (Stop(name, matrix_row=row) for row, name in enumerate(("yard", "A", "B")))
    matrix = TravelMatrix(np.array([[0, 1000, 7000], [1000, 0, 6000], [5000, 6000, 0]]))
    instance = Instance(stops=[a, b], vehicles=van(start=yard, end=yard), matrix=matrix)
    assert evaluate(dataclasses.replace(instance, stops=[b]), {"Van": ["B"]}).totals.distance_km == 12


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"stops": []}, "no stops"),
        ({"stops": ["A"]}, "list of Stop objects"),
        ({"vehicles": []}, "no vehicle"),
        ({"vehicles": [VAN, *van(id="VAN")]}, "More than one vehicle has the id 'van'"),
        ({"vehicles": [VAN, *van(id="Other", group="x")]}, "'Van' has no group"),
        ({"vehicles": van(group="x")}, "group '', which has no vehicle"),
        ({"vehicles": van(start=Stop("nowhere"))}, "depot 'nowhere' has no coordinates"),
        ({"vehicles": van(initial_route=[A, A])}, "on a route already"),
        ({"vehicles": van(initial_route=[PICKUP])}, "neither a stop"),
        ({"vehicles": van(end=None, last_stop=PICKUP)}, "last_stop"),
        ({"stops": [PICKUP]}, "one pickup and one delivery"),
        ({"stops": [PICKUP, Stop("D", 50, 6, 4, pair="1", pair_end="delivery")]}, "just what it picks up"),
        ({"stops": [dataclasses.replace(A, elevation_m=5)]}, "only one has an elevation"),
        ({"minimize": "noise"}, "one of energy, distance, time, cost"),
        ({"minimize": "cost"}, "fixed_cost"),
        ({"matrix": TravelMatrix(np.zeros((2, 2)))}, "needs a matrix_row from 0 to 1"),
    ],
)
def test_an_instance_that_contradicts_itself_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"stops": [A, B], "vehicles": [VAN]} | fields)


@pytest.mark.parametrize("metres", [[[0, 1]], [[0, -1], [1, 0]], [[0, np.nan], [1, 0]], [[5, 1], [1, 0]]])
def test_a_bad_matrix_is_refused(metres):
    with pytest.raises(InputError, match="metres"):
        TravelMatrix(metres)
