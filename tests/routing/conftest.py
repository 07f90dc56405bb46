"""What the routing tests share."""

import itertools
import math

import numpy as np
import pytest

from permqio.routing import Stop


@pytest.fixture
def write(tmp_path):
    """Saves text or bytes, and returns the path."""

    def save(content, name="stops.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def scatter():
    """Makes a depot and some stops at seeded places in a hilly town, with drops and some pickups."""

    def make(count, seed=0, group=""):
        random = np.random.default_rng(seed)
        stops = [Stop("depot", 50.0, 6.0, elevation_m=100, group=group)]
        for number in range(1, count + 1):
            latitude, longitude = np.array([50.0, 6.0]) + random.uniform(-0.03, 0.03, 2)
            drop, pickup, height = random.uniform(0, 120), random.choice([0, 0, 90]), random.uniform(0, 200)
            stops.append(Stop(f"{group}s{number}", latitude, longitude, drop, pickup, height, group=group))
        return stops

    return make


@pytest.fixture
def drive():
    """The kWh and km of the electric van along some stops, worked out one leg at a time without the package."""

    def unit_vector(stop):
        north, east = math.radians(stop.latitude), math.radians(stop.longitude)
        return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)

    def totals(path):
        load, joules, metres, speed = sum(stop.drop_kg for stop in path[1:]), 0, 0, 30 / 3.6
        for here, there in itertools.pairwise(path):
            length = 2 * 6_371_008.8 * math.asin(math.dist(unit_vector(here), unit_vector(there)) / 2)
            if length:
                mass = 2600 + load
                work = mass * 9.81 * (0.01 * length + (there.elevation_m or 0) - (here.elevation_m or 0))
                joules += work / 0.8 if work > 0 else work * 0.6
                joules += (1 + length / 1000) * mass * speed**2 / 2 * (1 / 0.8 - 0.6)
                joules += 1.2041 / 2 * 0.38 * 4.5 * speed**2 * length / 0.8 + 1500 * length / speed
            metres += length
            load += there.pickup_kg - there.drop_kg
        return joules / 3.6e6, metres / 1000

    return totals
