"""A request as a `Fleet`, whose nodes are the vehicles' starts and ends, and then one for each task."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.breaks import Break
from permqio.problems.fleets.checking import checked_constraints
from permqio.problems.fleets.fleet import Fleet
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.vroom.request import TICKS, Durations, Request, Task, Vehicle
from permqio.routing.vroom.travel import NOWHERE, Network, place_of
from permqio.times import HOUR

_NEVER = 2.0**64
_A_VEHICLE_MORE, _A_SECOND_MORE = 0.1, 1e-6
"""Costs are whole numbers, so these decide between plans that cost the same, as where driving is free."""


class Formulation:
    """`groups` has the vehicles of each of the fleet's types, and `vehicles` has them all in the fleet's sequence."""

    def __init__(self, request: Request, networks: dict[str, Network]) -> None:
        alike = defaultdict(list)
        for vehicle in request.vehicles:
            alike[vehicle].append(vehicle)
        self.groups = list(alike.values())
        self.vehicles = [vehicle for group in self.groups for vehicle in group]

        ends = [place_of(vehicle.start) for vehicle in alike] + [vehicle.end.place for vehicle in alike if vehicle.end]
        self._depots = {place: node for node, place in enumerate(dict.fromkeys(ends))}
        self.nodes = {task: node for node, task in enumerate(request.tasks, len(self._depots))}
        self.tasks = {node: task for task, node in self.nodes.items()}
        self._places = np.array([*self._depots, *(task.location.place for task in request.tasks)])
        self._networks = {name: each.among(self._places[:, None], self._places) for name, each in networks.items()}
        self._shared: dict[Hashable, Any] = {}
        self._types = [self._type(group[0], len(group)) for group in self.groups]
        self._rules = self._rules_of(request)

    def fleet(self) -> Fleet:
        first = self._types[0]
        assert first.distances is not None
        return Fleet(first.distances, self._types, durations=first.durations, **self._rules)

    def timekeeper(self) -> Auditor:
        """A fleet's day is as short as it can be, and VROOM's ends as early. So here the whole shift is overtime."""
        types = [
            replace(kind, shift=(begins, begins), overtime=min(ends, _NEVER) - begins, overtime_cost=1)
            for kind in self._types
            for begins, ends in [kind.shift]
        ]
        return Auditor(checked_constraints(len(self._places), types, **self._rules), self._drives)

    def _drives(self, kind: int, path: Sequence[int]) -> PathLegs:
        vehicle, nothing = self.groups[kind][0], np.zeros(len(path) - 1)
        seconds = self._networks[vehicle.profile].durations[path[:-1], path[1:]] * vehicle.pace / TICKS
        return PathLegs(nothing, seconds, nothing, nothing, nothing > 0)

    def _rules_of(self, request: Request) -> dict[str, Any]:
        """The keywords of `Fleet`."""
        first = self.vehicles[0]
        # One step of priority outweighs all the tasks together.
        step, unit = len(self.nodes) + 1, math.gcd(*(task.priority for task in self.nodes)) or 1
        rules = {
            "depots": list(self._depots.values()),
            "windows": [None] * len(self._depots) + [task.windows for task in self.nodes],
            "service_times": self._by_node(lambda task: task.service.of(first.type)),
            "setup_times": self._by_node(lambda task: task.setup.of(first.type)),
            "locations": self._places - NOWHERE,
            "pairs": [(self.nodes[pickup], self.nodes[delivery]) for pickup, delivery in request.shipments],
            "importance": self._by_node(lambda task: task.priority // unit * step + 1),
        }
        if first.capacity:
            rules["demands"] = self._by_node(lambda task: task.delivery)
            rules["pickups"] = self._by_node(lambda task: task.pickup)
        if any(kind.weight is not None for kind in self._types):
            rules["weights"] = self._by_node(lambda task: task.delivery_kg)
            rules["pickup_weights"] = self._by_node(lambda task: task.pickup_kg)
        return rules

    def _type(self, vehicle: Vehicle, count: int) -> VehicleType:
        allowed = [node for task, node in self.nodes.items() if task.skills <= vehicle.skills]
        per_task_second = vehicle.costs.per_task_hour / HOUR
        resting = sum(each.service for each in vehicle.breaks)
        return VehicleType(
            count=count,
            capacity=vehicle.capacity or math.inf,
            start=self._depots[place_of(vehicle.start)],
            end="open" if vehicle.end is None else self._depots[vehicle.end.place],
            shift=vehicle.shift,
            allowed=None if len(allowed) == len(self.nodes) else allowed,
            breaks=[
                Break(each.service, [(a, b + each.service) for a, b in each.windows], True, each.max_load)
                for each in vehicle.breaks
            ],
            max_stops=vehicle.max_tasks,
            max_driving=vehicle.max_travel_time,
            durations=self._networks[vehicle.profile].durations,
            speed=TICKS / vehicle.pace,
            service_times=self._own_times(vehicle, lambda task: task.service),
            setup_times=self._own_times(vehicle, lambda task: task.setup),
            fixed_cost=vehicle.costs.fixed + per_task_second * resting + _A_VEHICLE_MORE,
            service_cost=per_task_second,
            **self._leg_prices(vehicle),
        )

    def _leg_prices(self, vehicle: Vehicle) -> dict[str, Any]:
        """The search is quickest where a leg costs one entry of one matrix, which then stands for the distances."""
        legs, costs = self._networks[vehicle.profile], vehicle.costs
        has_range = vehicle.max_distance < math.inf and bool(legs.distances.any())
        per_second, per_metre = (costs.per_hour / HOUR, costs.per_km / 1000) if legs.costs is None else (0, 0)
        prices: dict[str, Any]
        if has_range or per_metre:
            prices = {"distances": legs.distances, "distance_cost": per_metre, "driving_cost": per_second}
            prices["max_distance"] = vehicle.max_distance
        elif legs.costs is None:
            prices = {
                "distances": legs.durations,
                "distance_cost": (per_second + _A_SECOND_MORE) * vehicle.pace / TICKS,
            }
        else:
            prices = {"distances": legs.costs, "distance_cost": 1}
        return prices | self._energy_prices(vehicle, adds_costs=has_range and legs.costs is not None)

    def _energy_prices(self, vehicle: Vehicle, adds_costs: bool) -> dict[str, Any]:
        """A fleet's energy, in the unit of the costs. It also carries a matrix of those that has no other place."""
        legs, per_joule = self._networks[vehicle.profile], vehicle.costs.per_kwh / JOULES_PER_KWH
        model = vehicle.energy_model if per_joule else None
        if model is None and not adds_costs:
            return {}
        if (key := (vehicle.profile, adds_costs, model and (model, vehicle.pace, per_joule))) not in self._shared:
            per_kg, fixed = legs.energy_terms(vehicle) if model else np.zeros((2, *legs.durations.shape))
            own = legs.costs if adds_costs and legs.costs is not None else 0
            self._shared[key] = {"coefficients": per_joule * per_kg, "resistance": per_joule * fixed + own}
        return {"weight": model.mass_kg if model else 0, **self._shared[key]}

    def _own_times(self, vehicle: Vehicle, times: Callable[[Task], Durations]) -> Floats | None:
        """None if they are those of the first vehicle, which the fleet has."""
        own = self._by_node(lambda task: times(task).of(vehicle.type))
        usual = self._by_node(lambda task: times(task).of(self.vehicles[0].type))
        return None if np.array_equal(own, usual) else own

    def _by_node(self, value: Callable[[Task], Any]) -> Floats:
        rows = np.array([value(task) for task in self.nodes], float)
        return np.concatenate([np.zeros((len(self._depots), *rows.shape[1:])), rows])
