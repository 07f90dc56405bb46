"""Plans to report on. They are evaluated and not searched for, so they are quick and always the same."""

import dataclasses
import datetime
from pathlib import Path

import numpy as np
import pytest

from permqio.routing import FleetRow, Stop, evaluate, plan_routes, read_instance
from permqio.routing.model.solution import Basemap

EXAMPLES = Path(__file__).parents[3] / "examples"
MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="session")
def town():
    """Makes a day with two thirds of its stops in the town centre, dealt to the vans by bearing. One is left out."""

    def make(count=130, vans=12, **settings):
        random = np.random.default_rng(0)
        offsets = random.normal(size=(count, 2)) * np.where(np.arange(count) % 3, 0.004, 0.03)[:, None]
        stops = [
            Stop(
                f"S{number}",
                *(offset + np.array([50, 6])),
                50,
                name=f"Customer {number}" if number else MARKUP,
                windows=[(8 * 3600, 12 * 3600), (13 * 3600, 23 * 3600)],
                details=(("phone", f"0241 {number:06}"),),
            )
            for number, offset in enumerate(offsets)
        ]
        places = [Stop("depot", 50.03, 5.95), Stop("piano", 50.02, 6.03, 5000), *stops]
        fleet = [FleetRow(id="Van", count=vans, payload_kg=50 * count)]
        instance = read_instance(places, fleet=fleet, **{"service": 5} | settings)
        instance = dataclasses.replace(instance, date=datetime.date(2031, 3, 4))
        shares = np.array_split(np.argsort(np.arctan2(*offsets.T)), vans)
        return evaluate(
            instance, {van.id: [f"S{n}" for n in share] for van, share in zip(instance.vehicles, shares, strict=True)}
        )

    return make


@pytest.fixture(scope="session")
def demo():
    return plan_routes(EXAMPLES / "day.csv", fleet=EXAMPLES / "day-fleet.csv", seed=0, max_evaluations=4000)


@pytest.fixture(scope="session")
def on_roads(town):
    """A plan whose routes turn a corner on each leg, in a grid of streets."""
    plan = town(12, 2)

    def along_streets(route):
        points = np.array([stop.position for stop in route.visits]).repeat(2, axis=0)
        return dataclasses.replace(route, road_line=np.column_stack([points[1:, 0], points[:-1, 1]]))

    streets = [np.array([(49.9, east), (50.1, east)]) for east in np.arange(5.7, 6.3, 0.004)]
    basemap = Basemap([np.array([(50.0, 5.8), (50.0, 6.2)])], streets, [], [np.array([(49.9, 5.9), (50.1, 6.1)])])
    return dataclasses.replace(plan, routes=tuple(map(along_streets, plan.routes)), distances="map", basemap=basemap)
