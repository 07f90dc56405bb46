"""The matrices of a mixed fleet: each model on its own roads, and no more of them than are needed."""

import numpy as np
import pytest

from permqio.errors import InputError
from permqio.routing import FleetRow, RoadTable, Stop, plan_routes
from permqio.routing.planner import fleet_formulation

STOPS = [Stop(name, 52, 5 + k / 100, drop_kg=60 if k else 0) for k, name in enumerate(["depot", "A", "B"])]


class TwoNetworks:
    """A bike's legs are 1 km and a truck's 3 km. B is in a lane that no truck can enter."""

    name = "two networks"

    def tables(self, places, vehicles, monitor):
        bike = 1000 * (1 - np.eye(len(places)))
        truck, lane = 3 * bike, [place.id for place in places].index("B")
        truck[lane], truck[:, lane], truck[lane, lane] = np.inf, np.inf, 0
        return [RoadTable(bike if vehicle.is_slow else truck) for vehicle in vehicles]

    def line(self, places, vehicle, monitor):
        return None


@pytest.mark.parametrize("minimize", ["energy", "distance"])
@pytest.mark.parametrize("bases", [("truck", "cargo-bike"), ("cargo-bike", "truck")])
def test_each_vehicle_is_planned_on_its_own_roads_whichever_comes_first(bases, minimize):
    fleet = [FleetRow(id=base, base=base, reloads=0) for base in bases]
    plan = plan_routes(STOPS, fleet=fleet, travel=TwoNetworks(), minimize=minimize, max_evaluations=500, seed=0)
    driven = {route.vehicle.id: ([stop.id for stop in route.stops], route.distance_km) for route in plan.routes}
    assert driven == {"truck": (["A"], 6), "cargo-bike": (["B"], 2)}


def test_on_straight_lines_a_day_needs_room_for_the_distances_and_one_matrix_a_base(monkeypatch):
    monkeypatch.setattr(fleet_formulation, "_MOST_TABLE_BYTES", (1 + 3) * 8 * len(STOPS) ** 2)
    fleet = [FleetRow(id=base, base=base) for base in ("e-van", "diesel-van", "truck", "cargo-bike")]
    assert not plan_routes(STOPS, fleet=fleet[:3], max_evaluations=500, seed=0).unserved
    with pytest.raises(InputError, match="2 stops with 4 different bases would take too much memory"):
        plan_routes(STOPS, fleet=fleet, max_evaluations=500, seed=0)
