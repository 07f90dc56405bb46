"""The router of each profile: a server at the host and port that it was given, or a map."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from permqio import servers
from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.errors import InputError, RoutingError
from permqio.routing.model.energy import VEHICLES, Vehicle
from permqio.routing.model.stops import Stop
from permqio.routing.travel import osrm
from permqio.routing.travel.roads import RoadTable, positions_of
from permqio.routing.travel.source import Monitor
from permqio.routing.vroom.request import DEFAULT_PROFILE
from permqio.routing.vroom.settings import Settings
from permqio.routing.vroom.valhalla import Valhalla

if TYPE_CHECKING:
    from permqio.routing.travel.maps.source import MapSource

_THIS_MACHINE, _DEFAULT_PORT, _SECURE_PORT = "127.0.0.1", 5000, 443
_SERVER_SNAP_METRES = 35_000  # VROOM lets OSRM move a location this far to a road.
_MAP_PROFILES = {
    **dict.fromkeys(("car", "van", "auto", "driving", "driving-car"), VEHICLES["e-van"]),
    **dict.fromkeys(("truck", "lorry", "hgv", "driving-hgv"), VEHICLES["truck"]),
    **dict.fromkeys(("bike", "bicycle", "cycling", "cycling-regular", "cycling-electric"), VEHICLES["cargo-bike"]),
}
"""Whose roads and speeds a profile has on a map. The names are those that the usual servers know."""


class Router(Protocol):
    """The roads of one profile."""

    def table(self, stops: Sequence[Stop], monitor: Monitor) -> RoadTable: ...

    def line(self, stops: Sequence[Stop], monitor: Monitor) -> Floats | None: ...


class Routers(ExitStack):
    """Each is opened when it is first needed, and stays so inside `with`."""

    def __init__(self, settings: Settings, monitor: Monitor) -> None:
        super().__init__()
        self._settings, self._monitor = settings, monitor
        self._opened: dict[str, Router] = {}
        self._map: MapSource | None = None

    def open(self, profile: str) -> Router:
        """Raises `InputError` for a profile that has no router. Nothing is asked of a server yet."""
        if profile not in self._opened:
            self._opened[profile] = self._server(profile) if self._settings.map is None else self._on_map(profile)
        return self._opened[profile]

    def table(self, profile: str, stops: Sequence[Stop]) -> tuple[Floats, Floats]:
        """Seconds and metres from each stop to each. Raises `RoutingError` unless all of them are joined."""
        with self._asking(profile) as router:
            table, numbers = router.table(stops, self._monitor), np.arange(len(stops))
        metres, seconds = table.between(numbers[:, None], numbers)
        if (missing := ~np.isfinite(metres)).any():
            outward, inward = missing.sum(axis=1), missing.sum(axis=0)
            way, worst = (
                ("from", int(outward.argmax())) if outward.max() > inward.max() else ("to", int(inward.argmax()))
            )
            message = f"The profile {profile} has no route {way} the location {stops[worst].id}."
            raise RoutingError(f"{message} {table.stranded(worst) or ''}".rstrip(), code="no_road")
        return np.zeros_like(metres) if seconds is None else seconds, metres

    def line(self, profile: str, stops: Sequence[Stop]) -> Floats:
        """Latitude and longitude along the roads. A route that stays at one place is that point twice."""
        if len({stop.position for stop in stops}) == 1:
            return positions_of([stops[0], stops[0]])
        with self._asking(profile) as router:
            points = router.line(stops, self._monitor)
        if points is None:
            raise RoutingError(f"The profile {profile} has no roads for the route from {stops[0].id}.", code="no_road")
        return points

    @contextmanager
    def _asking(self, profile: str) -> Iterator[Router]:
        """To VROOM, a location that a server cannot use is the server's trouble. A damaged map stays bad input."""
        router = self.open(profile)
        try:
            yield router
        except InputError as error:
            if self._settings.map is not None:
                raise
            raise RoutingError(str(error), code=error.code) from error

    def _server(self, profile: str) -> Router:
        router, root = self._settings.router, address_of(profile, self._settings)
        if router == "osrm":
            max_snap = self._settings.max_snap or _SERVER_SNAP_METRES
            return _Osrm(self.enter_context(osrm.connect(f"{root}table/v1/{profile}", max_snap)))
        if router == "valhalla":
            address = servers.checked_url(root, "Valhalla", "http://localhost:8002")
            return Valhalla(self.enter_context(servers.connect(address, "Valhalla")), profile)
        raise InputError(
            f"The router {router} is not supported. Give {setting('router', 'osrm')}, "
            f"{setting('router', 'valhalla')} or {setting('map')}, or put the matrices in the request."
        )

    def _on_map(self, profile: str) -> Router:
        from permqio.routing.travel.maps.source import MapSource

        if profile not in _MAP_PROFILES:
            raise InputError(f"A map has no profile {profile!r}. It has {', '.join(_MAP_PROFILES)}.")
        assert self._settings.map is not None
        self._map = self._map or MapSource(self._settings.map, (), self._settings.max_snap or osrm.MAX_SNAP_METRES)
        return _Map(self._map, _MAP_PROFILES[profile])


def address_of(profile: str, settings: Settings) -> str:
    """The root of the profile's server, with a slash at its end."""
    if profile not in {*(settings.hosts or [DEFAULT_PROFILE]), *(settings.ports or [DEFAULT_PROFILE])}:
        raise InputError(
            f"The profile {profile!r} has no server. Give {setting('hosts', f'{profile}:HOST')} and "
            f"{setting('ports', f'{profile}:PORT')}, or {setting('map')}, or put its matrices in the request."
        )
    host, _, path = settings.hosts.get(profile, _THIS_MACHINE).partition("/")
    host, port = _THIS_MACHINE if host == "0.0.0.0" else host, settings.ports.get(profile, _DEFAULT_PORT)
    return f"{'https' if port == _SECURE_PORT else 'http'}://{host}:{port}/{path}".rstrip("/") + "/"


class _Osrm(NamedTuple):
    server: osrm.Server

    def table(self, stops: Sequence[Stop], monitor: Monitor) -> RoadTable:
        return self.server.table(stops, monitor)

    def line(self, stops: Sequence[Stop], monitor: Monitor) -> Floats:
        return self.server.line(stops, _MAP_PROFILES[DEFAULT_PROFILE], monitor)  # Its lines are those of any vehicle.


class _Map(NamedTuple):
    source: "MapSource"
    vehicle: Vehicle

    def table(self, stops: Sequence[Stop], monitor: Monitor) -> RoadTable:
        return self.source.tables(stops, [self.vehicle], monitor)[0]

    def line(self, stops: Sequence[Stop], monitor: Monitor) -> Floats | None:
        return self.source.line(stops, self.vehicle, monitor)
