"""What any layout says about a fleet, and the problem that this makes together with the user's options."""

import logging
import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.formats.problem_file import ProblemFile, ReadRequest
from permqio.problems import Fleet, VehicleType

_log = logging.getLogger(__name__)


class VehicleRow(NamedTuple):
    """The fields of `VehicleType` that a file can set. Equal vehicles compare equal."""

    capacity: tuple[float, ...] | float = math.inf
    start: int = 0
    end: int | Literal["open"] | None = None
    max_duration: float = math.inf
    max_distance: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    allowed: tuple[int, ...] | None = None
    reloads: float = 0
    reload_depots: tuple[int, ...] | None = None


@dataclass
class Draft:
    """`vehicles` are in the file's order, and `rules` are keywords of `Fleet`."""

    name: str
    distances: Floats
    vehicles: list[VehicleRow]
    depots: list[int]
    positions: Floats | None = None
    rules: dict[str, Any] = field(default_factory=dict)

    def instance(self, request: ReadRequest, kind: str) -> ProblemFile:
        request.choose_instance(1)
        vehicles, rules = _capped(self.vehicles, request), self.rules
        energy: dict[str, Any] = {}
        if kind == "cumulative":
            # With a load of 1 for each stop, a leg counts once for every arrival that it delays.
            parcels = np.ones(len(self.distances))
            parcels[self.depots] = 0
            rules = {**rules, "weights": parcels}
            energy = {"weight": request.vehicle_weight or 0.0, "coefficients": self._legs_with_service()}
        elif request.vehicle_weight is not None:
            energy = {"weight": request.vehicle_weight}
            prizes = ", plus the prizes forgone" if "prizes" in rules else ""
            _log.info("The cost is the sum of distance x (%g + load)%s.", request.vehicle_weight, prizes)
        if energy:
            if any(vehicle.fixed_cost or vehicle.distance_cost != 1 for vehicle in vehicles):
                _log.info("The vehicles' fixed costs and costs by distance do not count.")
            vehicles = [vehicle._replace(fixed_cost=0.0, distance_cost=0.0) for vehicle in vehicles]

        counts = Counter(vehicles)
        types = [VehicleType(count=count, **vehicle._asdict(), **energy) for vehicle, count in counts.items()]
        ranks = {vehicle: rank for rank, vehicle in enumerate(counts)}
        places = np.argsort([ranks[vehicle] for vehicle in vehicles], kind="stable")
        fleet = Fleet(self.distances, types, depots=self.depots, **rules)
        optional = frozenset(np.flatnonzero(np.isfinite(rules.get("prizes", []))).tolist())
        return ProblemFile(
            self.name, kind, fleet, self.positions, vehicle_places=places, alike=len(types) == 1, optional=optional
        )

    def _legs_with_service(self) -> Floats | None:
        service = self.rules.get("service_times")
        return self.distances + service[:, None] if service is not None and service.any() else None


def check_fleet_size(request: ReadRequest, nodes: int, vehicles: int = 1) -> None:
    request.check_size(nodes, Fleet.MAX_NODES, "nodes")
    request.check_size(vehicles, Fleet.MAX_VEHICLES, "vehicles")


def _capped(vehicles: list[VehicleRow], request: ReadRequest) -> list[VehicleRow]:
    cap = request.vehicles
    if cap is None:
        return vehicles
    if cap > len(vehicles):
        _log.warning("%s adds no vehicle to the %d of %s.", setting("vehicles", cap), len(vehicles), request.path)
    elif cap < len(vehicles) and len(set(vehicles)) > 1:
        _log.warning(
            "The vehicles of %s differ, and %s keeps the first %d of them.", request.path, setting("vehicles"), cap
        )
    return vehicles[: int(cap)]
