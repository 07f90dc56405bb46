"""Distances, durations and the line along the roads, from the user's own OSRM server."""

import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np

from permqio import servers
from permqio.arrays import Floats
from permqio.diagnostics import Diagnostics, log, setting
from permqio.errors import InputError, RoutingError
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import Roads, RoadTable, great_circle, mark_missing_legs, positions_of
from permqio.routing.travel.source import Monitor, shared_by
from permqio.routing.travel.validation import avoid_false_zeros

MAX_SNAP_METRES = 1_000.0  # A long farm track is within this, and a point beyond the map's edge seldom is.

_NOTABLE_SNAP_METRES = 200
_TILE = 100  # A server allows 100 × 100 cells unless it was told otherwise.
_ROUNDING_ERROR = 10  # Old servers give neighbours on one road a few metres or seconds below zero.
_SERVICE_PATH = re.compile(r"(/(?:table|route)(?:/v1(?:/(?P<profile>[^/]+))?)?)?/*$")


class _TooBigError(RoutingError):
    """The server will not take this many points at once."""


class Server:
    """A `TravelSource`. It has one profile, which all vehicles share."""

    name = "osrm"

    def __init__(self, connection: servers.Connection, profile: str, max_snap: float) -> None:
        self._connection = connection
        self._profile = profile
        self._max_snap = max_snap
        self._tile = self._waypoints = _TILE
        self._name = connection.name

    def tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> list[Roads]:
        return shared_by(vehicles, self.table(places, monitor), monitor.diagnostics)

    def table(self, stops: Sequence[Stop], monitor: Monitor) -> RoadTable:
        """All legs among the stops. Each distinct position is asked for once."""
        _, firsts, rows = np.unique(positions_of(stops), axis=0, return_index=True, return_inverse=True)
        points = [stops[index] for index in firsts]
        if len(points) == 1:
            return RoadTable(np.zeros((1, 1)), None, rows.ravel())
        while True:
            try:
                return RoadTable(*self._tiled_table(points, monitor), rows.ravel())
            except _TooBigError:
                if self._tile <= 2:
                    raise
                self._tile = max(2, min(self._tile, len(points)) // 2)

    def line(self, places: Sequence[Stop], vehicle: Vehicle, monitor: Monitor) -> Floats:
        """Latitude and longitude along the roads that join the stops in this order."""
        # A table lets the vehicle turn round at a stop, so the line must too.
        query = "overview=full&geometries=geojson&continue_straight=false"
        stops, pieces = places, []
        while len(stops) > 1:
            monitor.report("Asking OSRM for the lines")
            piece = stops[: self._waypoints]
            try:
                reply = self._ask("route", piece, query)
            except _TooBigError:
                if len(piece) <= 2:
                    raise
                self._waypoints = max(2, len(piece) // 2)
                continue
            with self._answering(), _expecting_osrm(self._name):
                pieces.append(np.array(reply["routes"][0]["geometry"]["coordinates"], dtype=np.float64)[:, [1, 0]])
            stops = stops[len(piece) - 1 :]
        return np.concatenate(pieces)

    def _tiled_table(self, points: list[Stop], monitor: Monitor) -> tuple[Floats, Floats | None]:
        size = len(points)
        metres, seconds, snaps = np.empty((size, size)), np.empty((size, size)), np.zeros(size)
        tiles = [slice(start, start + self._tile) for start in range(0, size, self._tile)]
        log.info("Asking OSRM for the roads among %d places, in %d request(s).", size, len(tiles) ** 2)
        # The diagonal goes first: it shows every point's snap, so a bad point costs few requests.
        requests = sorted(itertools.product(tiles, tiles), key=lambda pair: pair[0] != pair[1])
        for done, (origins, destinations) in enumerate(requests):
            monitor.report("Asking OSRM for the roads", done / len(requests))
            reply = self._ask_tile(points[origins], points[destinations])
            shape = metres[origins, destinations].shape
            with self._answering():
                metres[origins, destinations], durations = read_table(reply, shape, self._name)
            seconds[origins, destinations] = 0 if durations is None else durations  # 0 stands for not known.
            if origins == destinations:
                with self._answering():
                    snaps[origins] = snap_distances(reply, "sources", points[origins], self._name)
                refuse_far_snaps(snaps, points, self._max_snap)
        warn_of_snaps(snaps, points, monitor.diagnostics)
        mark_missing_legs(metres, seconds)
        avoid_false_zeros(RoadTable(metres, seconds, np.arange(size)), points, self._name, monitor.diagnostics, snaps)
        return metres, seconds if seconds.any() else None

    @contextmanager
    def _answering(self) -> Iterator[None]:
        """A fault in a saved reply is the user's input, but one in a server's is the server's."""
        try:
            yield
        except InputError as error:
            raise RoutingError(str(error)) from error

    def _ask_tile(self, origins: list[Stop], destinations: list[Stop]) -> Any:
        query = "annotations=duration,distance"
        if origins == destinations and len(origins) > 1:  # A server wants two coordinates at least.
            return self._ask("table", origins, query)
        numbers = [str(number) for number in range(len(origins) + len(destinations))]
        query += f"&sources={';'.join(numbers[: len(origins)])}&destinations={';'.join(numbers[len(origins) :])}"
        return self._ask("table", origins + destinations, query)

    def _ask(self, service: str, stops: Sequence[Stop], query: str) -> Any:
        coordinates = ";".join(f"{stop.longitude:.6f},{stop.latitude:.6f}" for stop in stops)
        response = self._connection.get(f"{service}/v1/{self._profile}/{coordinates}?{query}")
        self._connection.refuse_redirect(response, f"/{service}/v1/", setting("osrm"))
        try:
            reply = response.json()
            code, message = reply["code"], str(reply.get("message", ""))
        except (ValueError, TypeError, KeyError, RecursionError):
            code, message = None, ""
        if code == "Ok" and response.is_success:
            return reply
        if code == "TooBig" or response.status_code == 414:
            raise _TooBigError(f"{self._name} refuses even {len(stops)} points at once (TooBig).")
        if code is None:
            raise RoutingError(f"{self._name} answered HTTP {response.status_code} with something that is not OSRM's.")
        culprit = re.search(r"coordinate (\d+)", message) if code == "NoSegment" else None
        if culprit and int(culprit[1]) < len(stops):
            stop = stops[int(culprit[1])]
            raise InputError(
                f"{self._name} finds no road near the stop {stop} (NoSegment).", code="no_road", row=stop.row
            )
        raise RoutingError(f"{self._name} answered {code}: {message or 'no reason given'}")


@contextmanager
def connect(url: str, max_snap: float) -> Iterator[Server]:
    """`url` is the server's root. It may go on with /table/v1/PROFILE, for a proxy that picks a server by it."""
    check_max_snap(max_snap)
    address = servers.checked_url(url, "OSRM", "http://localhost:5000")
    service = _SERVICE_PATH.search(address.path)
    assert service is not None  # Every part of the pattern is optional.
    with servers.connect(address.copy_with(path=address.path[: service.start()] + "/"), "OSRM") as connection:
        yield Server(connection, service["profile"] or "driving", max_snap)


def read_table(
    reply: Any, shape: tuple[int, ...] | None, source: str, asking: str | None = None
) -> tuple[Floats, Floats | None]:
    """Metres, and seconds if there are any, from a reply of the table service. A null becomes NaN.

    `asking` is the way to get distances, for another router's reply that has been given OSRM's keys.
    """

    def cells(key: str, shape: tuple[int, ...] | None) -> Floats:
        with _expecting_osrm(source):
            table = np.array(reply[key], dtype=np.float64)
        if table.ndim != 2 or table.shape != (shape or table.shape[::-1]):
            raise InputError(f"{source} has {key} of the shape {table.shape}, where {shape or 'a square'} is needed.")
        if (table < -_ROUNDING_ERROR).any():
            raise InputError(f"{source} has negative {key}, down to {np.nanmin(table):g}.")
        return np.maximum(table, 0)

    if reply.get("distances") is None:
        raise InputError(
            f"{source} gives no distances, and energy cannot be told from durations alone. "
            f"They come with {asking or 'annotations=duration,distance, from OSRM 5.18 on'}."
        )
    metres = cells("distances", shape)
    return metres, None if reply.get("durations") is None else cells("durations", metres.shape)


def snap_distances(reply: Any, side: str, stops: Sequence[Stop], source: str) -> Floats:
    """How far each stop is from the point of road that stands for it. A server snaps at any distance."""
    waypoints = reply.get(side)
    if not waypoints:
        return np.zeros(len(stops))
    with _expecting_osrm(source):
        snapped = np.array([waypoint["location"] for waypoint in waypoints], dtype=np.float64).reshape(len(stops), 2)
        stated = np.array([waypoint.get("distance") or 0 for waypoint in waypoints], dtype=np.float64)
    # Old servers state no distance, and a saved table states it for the points that it was made for.
    return np.maximum(stated, great_circle(positions_of(stops), snapped[:, ::-1]))


def check_max_snap(max_snap: float) -> None:
    if not (isinstance(max_snap, Real) and max_snap >= 0):
        raise InputError(f"{setting('max_snap')} must be 0 metres or more, not {max_snap}.")


def refuse_far_snaps(snaps: Floats, stops: Sequence[Stop], max_snap: float) -> None:
    if (count := int((snaps > max_snap).sum())) > 0:
        others = f", and {count - 1} more stops are too far" if count > 1 else ""
        raise InputError(
            f"The stop {stops[int(snaps.argmax())]} is {snaps.max() / 1000:,.1f} km from the road that OSRM took for it"
            f"{others}. Are latitude and longitude swapped, or is it off the map? "
            f"{setting('max_snap', 'METRES')} raises the limit of {max_snap:g} m.",
            code="far_from_road",
            row=stops[int(snaps.argmax())].row,
        )


def warn_of_snaps(snaps: Floats, stops: Sequence[Stop], diagnostics: Diagnostics) -> None:
    if (count := int((snaps > _NOTABLE_SNAP_METRES).sum())) > 0:
        stop = stops[int(snaps.argmax())]
        others = f", and {count - 1} more are over {_NOTABLE_SNAP_METRES} m from one" if count > 1 else ""
        diagnostics.warn(
            "far_from_road", f"The stop {stop} is {snaps.max():,.0f} m from the nearest road{others}.", row=stop.row
        )


@contextmanager
def _expecting_osrm(source: str) -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{source} does not have the layout of a table of legs ({error}).") from error
