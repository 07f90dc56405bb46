"""Distances, durations and the line along the roads, from the user's own Valhalla server."""

import itertools
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from permqio import servers
from permqio.arrays import Floats
from permqio.errors import RoutingError
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import RoadTable, mark_missing_legs
from permqio.routing.travel.source import Monitor
from permqio.routing.vroom import polyline

_TILE, _WAYPOINTS = 50, 20  # What a server allows unless it was told otherwise.
_SHAPE_DIGITS = 6


class Valhalla:
    """`costing` is its word for a profile, such as "auto"."""

    def __init__(self, connection: servers.Connection, costing: str) -> None:
        self._connection, self._costing = connection, costing

    def table(self, stops: Sequence[Stop], monitor: Monitor) -> RoadTable:
        seconds, kilometres = figures = np.empty((2, len(stops), len(stops)))
        tiles = [slice(start, start + _TILE) for start in range(0, len(stops), _TILE)]
        for origins, destinations in itertools.product(tiles, tiles):
            monitor.report("Asking Valhalla for the roads")
            with self._reply("sources_to_targets", sources=stops[origins], targets=stops[destinations]) as reply:
                cells = [[(cell["time"], cell["distance"]) for cell in row] for row in reply["sources_to_targets"]]
                tile = np.array(cells, np.float64).reshape(*seconds[origins, destinations].shape, 2)
            figures[:, origins, destinations] = np.moveaxis(tile, 2, 0)
        mark_missing_legs(metres := 1000 * kilometres, seconds)
        return RoadTable(metres, seconds)

    def line(self, stops: Sequence[Stop], monitor: Monitor) -> Floats:
        legs: list[Floats] = []
        for start in range(0, len(stops) - 1, _WAYPOINTS - 1):
            monitor.report("Asking Valhalla for the lines")
            with self._reply("route", locations=stops[start : start + _WAYPOINTS]) as reply:
                legs += [polyline.decode(leg["shape"], _SHAPE_DIGITS) for leg in reply["trip"]["legs"]]
        return np.concatenate([legs[0], *(leg[1:] for leg in legs[1:])])

    @contextmanager
    def _reply(self, service: str, **lists: Sequence[Stop]) -> Iterator[Any]:
        """A reply that cannot be read inside the block is the server's fault."""
        points = {
            key: [{"lon": stop.longitude, "lat": stop.latitude} for stop in stops] for key, stops in lists.items()
        }
        query = json.dumps(points | {"costing": self._costing, "directions_type": "none"}, separators=(",", ":"))
        response, name = self._connection.get(service, {"json": query}), self._connection.name
        try:
            reply = response.json()
            if response.is_success:
                yield reply
                return
            reason = reply["error"]
        except (LookupError, TypeError, ValueError):
            reason = "something that is not Valhalla's"
        raise RoutingError(f"{name} answered HTTP {response.status_code}: {reason}")
