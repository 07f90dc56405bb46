"""A vehicle's energy is reported where it has a model, and counts in the cost at its price."""

import pytest

from permqio.routing.vroom import Settings, answer_request
from tests.routing.vroom.samples import request_with

SECONDS = [[0, 1000, 1000], [1000, 0, 1000], [990, 1010, 0]]
MATRICES = {"durations": SECONDS, "distances": [[10 * leg for leg in row] for row in SECONDS]}
JOBS = [{"delivery_kg": 10, "pickup_kg": 200}, {"location_index": 2, "delivery_kg": 800}]


def watt_hours(mass, seconds):
    """Of the electric van at 10 m/s."""
    metres = 10 * seconds
    joules = mass * (9.81 * 0.01 * metres / 0.8 + (1 + metres / 1000) * 50 * (1 / 0.8 - 0.6))
    return (joules + 1.2041 / 2 * 0.38 * 4.5 * 100 * metres / 0.8 + 1500 * seconds) / 3600


def route_of(vehicle, **matrices):
    answer = answer_request(request_with(vehicle, *JOBS, matrices=MATRICES | matrices), Settings(threads=1))
    (route,) = answer["routes"]
    assert answer["summary"].get("energy_wh") == route.get("energy_wh") == route["steps"][-1].get("energy_wh")
    return route, [step["job"] for step in route["steps"][1:-1]]


def test_without_a_model_there_is_none_and_without_a_price_it_is_only_reported():
    assert "energy_wh" not in route_of({})[0]
    route, order = route_of({"energy_model": "e-van"})
    assert (order, route["cost"]) == ([1, 2], 2990)
    assert route["energy_wh"] == round(watt_hours(3410, 1000) + watt_hours(3600, 1000) + watt_hours(2800, 990))


@pytest.mark.parametrize(
    ("limits", "matrices"), [({}, {}), ({}, {"costs": SECONDS}), ({"max_distance": 99_999}, {"costs": SECONDS})]
)
def test_at_a_price_the_heavy_load_is_dropped_first(limits, matrices):
    vehicle = {"energy_model": {"name": "e-van", "mass_kg": 2000}, "costs": {"per_kwh": 100}}
    route, order = route_of(vehicle | limits, **matrices)
    energy = round(watt_hours(2810, 1000) + watt_hours(2010, 1010) + watt_hours(2200, 1000))
    assert (order, route["energy_wh"]) == ([2, 1], energy)
    assert route["cost"] == pytest.approx(3010 + energy / 10, abs=0.5)
