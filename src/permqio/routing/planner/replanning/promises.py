"""Keeping promised times: a stop does not open before its time, and each second after that has a price."""

import dataclasses
import math
import statistics
from collections.abc import Mapping
from typing import Any

import numpy as np

from permqio.routing.model.codes import Objective
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.leg_costs import Pace
from permqio.routing.planner.rates import rates
from permqio.routing.planner.replanning.day import Day
from permqio.routing.planner.replanning.progress import State, meant_by
from permqio.routing.planner.subproblem import has_time
from permqio.times import HOUR, Windows

# Whoever was out is seldom back within minutes.
_SECOND_ATTEMPT_S = HOUR


def promise_of(day: Day, node: int) -> float | None:
    """A visit that failed has used its time up."""
    return None if day.states[node] == State.FAILED else day.places[node].planned_start_s


def openings(day: Day) -> dict[int, float]:
    """When each stop that has a time is first wanted."""
    times = {node: meant_by(promise)[0] for node in day.open if (promise := promise_of(day, node)) is not None}
    for node in day.open:
        if day.states[node] == State.FAILED:
            stop = day.places[node]
            closes = stop.windows[-1][1] - day.instance.margin_s if stop.windows else math.inf
            times[node] = min(min(stop.planned_start_s or day.now, day.now) + _SECOND_ATTEMPT_S, closes)
    return times


def opened_at(stop: Stop, time: float) -> Windows:
    """Its windows from then on. The last keeps its end, as lateness counts from that."""
    if not time:
        return stop.windows
    *earlier, (opens, closes) = stop.windows or ((0.0, math.inf),)
    left = [(max(first, time), last) for first, last in earlier if last >= time]
    windows = (*left, (min(max(opens, time), closes), closes))
    return windows if not stop.closed or has_time(dataclasses.replace(stop, windows=windows)) else stop.windows


def promise_rules(day: Day, nodes: Mapping[int, int], size: int) -> dict[str, Any]:
    """The keywords of `Fleet`, in whose problem each stop of the day has one of these `nodes`."""
    promises = np.full(size, math.inf)
    for node, own in nodes.items():
        promises[own] = meant_by(promise_of(day, node))[1]
    # Keeping one customer waiting counts for as much as driving for that long.
    price = statistics.fmean(_second_of_driving(vehicle, day.instance.minimize) for vehicle in day.vehicles)
    return {"promises": promises, "promise_cost": price} if price and np.isfinite(promises).any() else {}


def _second_of_driving(vehicle: FleetVehicle, objective: Objective) -> float:
    model, rate = Pace.of(vehicle).model, rates(vehicle, objective)
    per_kg, fixed = model.leg_terms(np.array([1000.0]), None, 0.0)
    per_metre = rate.distance_cost + rate.energy_cost * float(model.mass_kg * per_kg[0] + fixed[0]) / 1000
    return rate.time_cost + per_metre * model.speed_kmh / 3.6
