"""The real OSRM with its car profile, as `make test-osrm` installs it, and how far we agree with it."""

import json
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np

from permqio.routing import Monitor, Stop, read_vehicle
from permqio.routing.osm.extract import Extract
from permqio.routing.travel.maps.source import MapSource

_STREETS = ("residential", "unclassified", "tertiary", "secondary", "primary", "living_street")
_DOOR_METRES = 10
_LEAST_METRES, _TOLERANCE = 500, 0.1

# In-process, so that no time goes to HTTP.
_TABLE = """
import json, sys, time, osrm
points, is_wanted = json.load(sys.stdin)
engine = osrm.OSRM(sys.argv[1])
request = osrm.TableParameters(coordinates=[tuple(point) for point in points], annotations=["duration", "distance"])
start = time.perf_counter()
reply = engine.Table(request)
seconds = time.perf_counter() - start
print(json.dumps([seconds, [list(row) for row in reply["distances"]] if is_wanted else []]))
"""


class Osrm:
    """Extracts and contracts a map in `folder`."""

    def __init__(self, environment: Path, path: Path, folder: Path) -> None:
        self._python, self._folder = environment.absolute() / "bin/python", folder
        shutil.copy(path, folder / "map.osm.pbf")
        start = time.perf_counter()
        self._run(
            "-m", "osrm", "extract", "-p", packages_of(environment) / "osrm/share/profiles/car.lua", "map.osm.pbf"
        )
        self._run("-m", "osrm", "contract", "map.osrm")
        self.preparing_seconds = time.perf_counter() - start

    def seconds_for(self, stops: list[Stop]) -> float:
        return self._table(stops, is_wanted=False)[0]

    def metres(self, stops: list[Stop]) -> np.ndarray:
        """NaN where it has no road."""
        return np.array(self._table(stops, is_wanted=True)[1], float)

    def _table(self, stops: list[Stop], is_wanted: bool) -> list:
        question = json.dumps([[(stop.longitude, stop.latitude) for stop in stops], is_wanted])
        return json.loads(self._run("-c", _TABLE, "map.osrm", question=question).splitlines()[-1])

    def _run(self, *arguments: object, question: str = "") -> str:
        command = [self._python, *arguments]
        return subprocess.run(
            command, cwd=self._folder, input=question, check=True, capture_output=True, text=True
        ).stdout


def packages_of(environment: Path) -> Path:
    (packages,) = environment.absolute().glob("lib/python*/site-packages")
    return packages


def doors(path: Path, count: int, seed: int = 0) -> list[Stop]:
    """Seeded stops beside the map's streets, whatever their access."""
    segments = []
    for way in Extract(path).objects(ways=["highway"]):
        if way.tags["highway"] in _STREETS:
            nodes = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
            if len(nodes) > 1:
                segments.append(nodes[len(nodes) // 2 - 1 :][:2])
    random = np.random.default_rng(seed)
    positions = random.choice(np.mean(segments, axis=1), count) + random.normal(0, _DOOR_METRES / 111_000, (count, 2))
    return [Stop(str(number), *position) for number, position in enumerate(positions.round(6))]


def agreement(path: Path, osrm: Osrm, stops: list[Stop]) -> tuple[float, float]:
    """The share of pairs over 500 m within 10% of OSRM's distance, and the share of all pairs that were compared.

    A pair counts if both have a road for it. OSRM moves a stop any distance to a road, where we strand it.
    """
    (table,) = MapSource(path).tables(stops, [read_vehicle("e-van")], Monitor())
    nodes = np.arange(len(stops))
    ours, theirs = table.between(nodes[:, None], nodes)[0], osrm.metres(stops)
    compared = np.isfinite(ours) & (theirs > _LEAST_METRES)
    return float(np.mean(np.abs(ours[compared] / theirs[compared] - 1) <= _TOLERANCE)), float(compared.mean())
