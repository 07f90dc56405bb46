"""What each leg takes and costs: from the request's own matrices, and from a router for what they lack."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats, Ints
from permqio.diagnostics import Diagnostics
from permqio.errors import InputError
from permqio.routing.model.stops import Stop
from permqio.routing.vroom import polyline
from permqio.routing.vroom.request import TICKS, Location, Request, Vehicle
from permqio.routing.vroom.routers import Routers

NOWHERE = -1
"""The place of a start or an end that a vehicle does not have."""
_FOR_GEOMETRY = "The geometry"


class Network(NamedTuple):
    """A profile's matrices, or some legs from them. Distances that are not known are 0."""

    durations: Ints
    distances: Ints
    costs: Ints | None

    def among(self, origins: Ints, destinations: Ints) -> "Network":
        """The places broadcast. A leg from or to `NOWHERE` is free."""
        is_leg = (origins != NOWHERE) & (destinations != NOWHERE)
        durations, distances = (matrix[origins, destinations] * is_leg for matrix in (self.durations, self.distances))
        return Network(durations, distances, None if self.costs is None else self.costs[origins, destinations] * is_leg)

    def energy_terms(self, vehicle: Vehicle) -> tuple[Floats, Floats]:
        """Joules for each kilogram, and joules whatever the weight, on level ground."""
        assert vehicle.energy_model is not None
        seconds = self.durations.astype(np.float64) * vehicle.pace / TICKS
        return vehicle.energy_model.leg_terms(self.distances.astype(np.float64), seconds, 0)


def place_of(location: Location | None) -> int:
    return NOWHERE if location is None else location.place


class Travel:
    """A router is asked only for what is needed, so a request with all its matrices needs none."""

    def __init__(self, request: Request, geometry: bool, routers: Routers, diagnostics: Diagnostics) -> None:
        self._request, self._routers = request, routers
        measured = {vehicle.profile for vehicle in request.vehicles if geometry or vehicle.needs_distances}
        self.reports_distances = bool(measured) or any(m.distances is not None for m in request.matrices.values())
        if geometry:  # What would fail after the search had better fail now.
            _stops(request.places, _FOR_GEOMETRY)
            for profile in request.matrices:
                routers.open(profile)
        self.networks = {name: self._network(name, name in measured, diagnostics) for name in request.matrices}

    def line(self, vehicle: Vehicle, locations: Sequence[Location]) -> str:
        """An encoded polyline along the roads that join them."""
        stops = _stops([self._request.places[location.place] for location in locations], _FOR_GEOMETRY)
        return polyline.encode(self._routers.line(vehicle.profile, stops))

    def _network(self, profile: str, needs_distances: bool, diagnostics: Diagnostics) -> Network:
        durations, distances, costs = self._request.matrices[profile]
        if durations is None or (distances is None and needs_distances):
            lacking = "durations" if durations is None else "distances"
            stops = _stops(self._request.places, f"The profile {profile} has no matrix of {lacking}, so it")
            seconds, distances = (np.floor(each + 0.5).astype(np.int64) for each in self._routers.table(profile, stops))
            durations = seconds if durations is None else durations
        if distances is None:
            distances = np.zeros_like(durations)
            if any(each.max_distance < math.inf for each in self._request.vehicles if each.profile == profile):
                diagnostics.warn("ignored_key", f"max_distance is ignored, as the profile {profile} has no distances.")
        return Network(durations, distances, costs)


def _stops(places: Sequence[Location], user: str) -> list[Stop]:
    stops = []
    for _, index, position in places:
        if position is None:
            raise InputError(f"{user} needs coordinates, and the index {index} has none.", code="no_location")
        longitude, latitude = position
        stops.append(Stop(f"[{longitude:.6f},{latitude:.6f}]", latitude, longitude))
    return stops
