"""A group's rules in the terms of `Fleet`, for the search and for the audit alike."""

import dataclasses
import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.breaks import Break
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.codes import Balance, Objective
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.routes import overtime_premium
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.locks import bound_stops, locked_stops
from permqio.routing.planner.route_ends import first_and_last
from permqio.routing.planner.shares import shares
from permqio.routing.planner.subproblem import Subproblem, has_time
from permqio.times import HOUR

_BALANCES = {Balance.STOPS: "stops", Balance.HOURS: "duration", None: None}


def stop_rules(subproblem: Subproblem) -> dict[str, Any]:
    """The keywords of `Fleet`, but for the vehicles and the matrices."""
    depots, stops = list(subproblem.depots), subproblem.places[subproblem.stops.start :]
    drops = np.array([*(Load() for _ in depots), *map(Load.dropped_at, stops)])
    pickups = np.array([*(Load() for _ in depots), *map(Load.picked_up_at, stops)])
    # A lock outranks "all or none", so the other stops of its set can only be kept before all the rest.
    bound, sets = bound_stops(subproblem), subproblem.all_or_none
    urgent = [node for nodes in sets if bound.intersection(nodes) for node in nodes]
    return {
        "depots": range(len(depots)),
        "demands": drops,
        "pickups": pickups if pickups.any() else None,
        "pairs": subproblem.shipments,
        "priorities": _priorities(subproblem, urgent),
        "together": subproblem.same_vehicle,
        "all_or_none": [[node for node in nodes if node not in bound] for nodes in sets],
        "balance": _BALANCES[subproblem.day.balance],
        **_times(subproblem),
        **first_and_last(subproblem),
    }


def _priorities(subproblem: Subproblem, urgent: list[int]) -> Floats | None:
    priorities = np.array([place.priority or 0.0 for place in subproblem.places])
    priorities[urgent] = priorities.max() + 1
    if subproblem.last_stop is not None:
        priorities[-1] = priorities.max() + 1
    return priorities if len(set(priorities[subproblem.stops.start :])) > 1 else None


def _times(subproblem: Subproblem) -> dict[str, Any]:
    day, depots, stops = subproblem.day, subproblem.depots, subproblem.places[subproblem.stops.start :]

    def by_node(figures: Iterable[float]) -> list[float]:
        return [*(0.0 for _ in depots), *figures]

    # A depot's hours bound leaving and returning, so it has one window.
    windows = [[(depot.windows[0][0], depot.windows[-1][1])] if depot.windows else [] for depot in depots]
    windows += [list(stop.windows) for stop in stops]
    closed = [*(() for _ in depots), *(stop.closed if has_time(stop) else () for stop in stops)]
    lateness = by_node(stop.late_s if stop.windows else 0.0 for stop in stops)
    late_cost = day.cost_per_late_hour if day.minimize == Objective.COST and any(lateness) else None
    return {
        "windows": windows if any(windows) else None,
        "closed": closed if any(closed) else None,
        "lateness": lateness if any(lateness) else None,
        "late_cost": None if late_cost is None else late_cost / HOUR,
        "service_times": by_node(stop.service_s or 0.0 for stop in stops),
        "setup_times": by_node(stop.setup_s for stop in stops),
        "locations": subproblem.locations,
    }


def vehicle_rules(subproblem: Subproblem) -> list[tuple[FleetVehicle, VehicleType]]:
    """Each run of vehicles that are alike: the first of them, and their limits."""
    vehicles, locks, parts = subproblem.vehicles, locked_stops(subproblem), shares(subproblem)

    def likeness(number: int) -> object:
        nameless = dataclasses.replace(vehicles[number], id="", kind="", driver="", initial_route=None)
        return nameless, subproblem.allowed[number].tobytes(), locks[number], parts[number]

    rules = []
    for _, run in itertools.groupby(range(len(vehicles)), likeness):
        first, *others = run
        limits = _limits(subproblem, first) | _hours(subproblem, first)
        kind = VehicleType(count=1 + len(others), locked=locks[first], share=parts[first], **limits)
        rules.append((vehicles[first], kind))
    return rules


def _limits(subproblem: Subproblem, number: int) -> dict[str, Any]:
    vehicle, first_stop = subproblem.vehicles[number], subproblem.stops.start
    allowed = subproblem.allowed[number, first_stop:]
    return {
        "capacity": vehicle.capacity,
        "start": subproblem.depots[vehicle.start],
        "end": "open" if vehicle.end is None else subproblem.depots[vehicle.end],
        "max_distance": vehicle.range_km * 1000,
        "max_energy": vehicle.battery_kwh * JOULES_PER_KWH,
        "max_stops": _count(vehicle.max_stops),
        "weight": vehicle.model.mass_kg,
        "allowed": None if allowed.all() else (first_stop + np.flatnonzero(allowed)).tolist(),
        "reloads": _count(vehicle.reloads),
    }


def _hours(subproblem: Subproblem, number: int) -> dict[str, Any]:
    vehicle = subproblem.vehicles[number]
    is_priced = subproblem.day.minimize == Objective.COST and vehicle.cost_per_overtime_hour is not None
    return {
        "shift": (vehicle.shift_start_s or 0.0, vehicle.shift_end_s),
        "max_duration": vehicle.max_hours * HOUR,
        "max_driving": vehicle.max_driving_hours * HOUR,
        "overtime": vehicle.overtime_min * 60,
        "overtime_cost": overtime_premium(vehicle) / HOUR if is_priced else None,
        "loading_time": vehicle.loading_min * 60,
        "reload_time": reload_time(vehicle),
        "breaks": [Break(seconds, window, vehicle.break_always) for seconds, window in vehicle.breaks],
        "break_after": vehicle.break_after_h * HOUR,
        "break_duration": vehicle.driving_break_min * 60 if math.isfinite(vehicle.break_after_h) else 0.0,
    }


def reload_time(vehicle: FleetVehicle) -> float:
    return vehicle.start.service_s or vehicle.loading_min * 60


def _count(most: float) -> float:
    return most if math.isinf(most) else int(most)
