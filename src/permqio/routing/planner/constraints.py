"""A group's rules in the terms of `Fleet`, for the search and for the audit alike."""

import dataclasses
import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.codes import Objective
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.subproblem import Subproblem
from permqio.times import HOUR

# Waiting can make a detour free in hours, and a fixed cost makes it free in money. Of equal plans, take the shorter.
_TIE_BREAK_PER_KM = 1e-7


class Rates(NamedTuple):
    """What a vehicle's day counts for, in the units that the user sees: kWh, km, hours or money."""

    fixed_cost: float
    distance_cost: float  # For a metre.
    time_cost: float  # For a second.
    energy_cost: float  # For a joule.


def rates(vehicle: FleetVehicle, objective: Objective) -> Rates:
    fixed_cost, per_km, per_hour, per_kwh = {
        Objective.ENERGY: (0, 0, 0, 1),
        Objective.DISTANCE: (0, 1, 0, 0),
        Objective.TIME: (0, _TIE_BREAK_PER_KM, 1, 0),
        Objective.COST: (vehicle.fixed_cost, vehicle.cost_per_km or _TIE_BREAK_PER_KM, vehicle.cost_per_hour, 0),
    }[objective]
    return Rates(fixed_cost, per_km / 1000, per_hour / HOUR, per_kwh / JOULES_PER_KWH)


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
