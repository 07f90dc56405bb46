"""A group's rules in the terms of `Fleet`, for the search and for the audit alike."""

import dataclasses
import itertools
import math
from typing import Any

import numpy as np

from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.subproblem import Subproblem
from permqio.times import HOUR


def stop_rules(subproblem: Subproblem) -> dict[str, Any]:
    """The keywords of `Fleet` that have an entry for each node."""
    depots, stops = list(subproblem.depots), subproblem.places[subproblem.stops.start :]
    drops = np.array([*(Load() for _ in depots), *map(Load.dropped_at, stops)])
    pickups = np.array([*(Load() for _ in depots), *map(Load.picked_up_at, stops)])
    # A depot's hours bound leaving and returning, so it has one window.
    windows = [[(depot.windows[0][0], depot.windows[-1][1])] if depot.windows else [] for depot in depots]
    windows += [list(stop.windows) for stop in stops]
    priorities = np.array([place.priority or 0.0 for place in subproblem.places])
    if subproblem.last_stop is not None:
        priorities[-1] = priorities.max() + 1
    return {
        "depots": range(len(depots)),
        "demands": drops,
        "pickups": pickups if pickups.any() else None,
        "windows": windows if any(windows) else None,
        "service_times": [0.0] * len(depots) + [stop.service_s or 0.0 for stop in stops],
        "pairs": subproblem.shipments,
        "priorities": priorities if len(set(priorities[len(depots) :])) > 1 else None,
    }


def vehicle_rules(subproblem: Subproblem) -> list[tuple[FleetVehicle, VehicleType]]:
    """Each run of vehicles that are alike: the first of them, and their limits."""

    def likeness(number: int) -> tuple[FleetVehicle, bytes]:
        nameless = dataclasses.replace(subproblem.vehicles[number], id="", kind="", initial_route=None)
        return nameless, subproblem.allowed[number].tobytes()

    runs = (list(run) for _, run in itertools.groupby(range(len(subproblem.vehicles)), likeness))
    return [(subproblem.vehicles[run[0]], _vehicle_type(subproblem, run[0], len(run))) for run in runs]


def _vehicle_type(subproblem: Subproblem, number: int, count: int) -> VehicleType:
    vehicle, first_stop = subproblem.vehicles[number], subproblem.stops.start
    allowed = subproblem.allowed[number, first_stop:]
    return VehicleType(
        count=count,
        capacity=vehicle.capacity,
        start=subproblem.depots[vehicle.start],
        end="open" if vehicle.end is None else subproblem.depots[vehicle.end],
        shift=(vehicle.shift_start_s or 0.0, vehicle.shift_end_s),
        max_duration=vehicle.max_hours * HOUR,
        max_distance=vehicle.range_km * 1000,
        max_energy=vehicle.battery_kwh * JOULES_PER_KWH,
        weight=vehicle.model.mass_kg,
        allowed=None if allowed.all() else (first_stop + np.flatnonzero(allowed)).tolist(),
        reloads=vehicle.reloads if math.isinf(vehicle.reloads) else int(vehicle.reloads),
        reload_time=vehicle.start.service_s or 0.0,
    )
