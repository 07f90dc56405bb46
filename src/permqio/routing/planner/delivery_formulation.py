"""One vehicle with no rule to keep, as a `Delivery`. That kernel is quicker, and proves small rounds optimal."""

import math
from typing import Literal

import numpy as np

from permqio import checks
from permqio.arrays import Array, Ints
from permqio.diagnostics import Diagnostics
from permqio.kernel.problem import Problem
from permqio.problems.deliveries.delivery import MOST_STOPS_FOR_LOCAL, Delivery
from permqio.problems.tours.tsp import TSP
from permqio.routing.model.codes import Objective
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.instance import Group
from permqio.routing.model.stops import Stop
from permqio.routing.planner.stages import Stage
from permqio.routing.planner.subproblem import Routes, Subproblem
from permqio.routing.travel.roads import RoadTable
from permqio.solving import Options


def is_plain_round(group: Group) -> bool:
    """Whether all that is left to find is the order. The times of service, set-up and loading change none."""
    vehicle = group.vehicles[0]
    limits: tuple[float, ...] = (
        *vehicle.capacity,
        vehicle.shift_end_s,
        vehicle.max_hours,
        vehicle.range_km,
        vehicle.battery_kwh,
    )
    limits += (vehicle.max_stops, vehicle.max_driving_hours, vehicle.break_after_h)
    is_free = min(limits) == math.inf and not (vehicle.reloads or vehicle.breaks or vehicle.start.windows)
    has_rules = any(_has_rules(stop) or not vehicle.may_serve(stop) for stop in group.stops)
    return len(group.vehicles) == 1 and is_free and vehicle.end in (None, vehicle.start) and not has_rules


def _has_rules(stop: Stop) -> bool:
    return bool(stop.windows or stop.closed or stop.pair or stop.place_in_route or stop.locked or stop.all_or_none)


class DeliveryFormulation:
    """All parcels for one place are one element, so that no order can part them.

    The depot stays an element of its own: a parcel for its address is best dropped first, and a pickup there made last.
    Stops that no road reaches are left out.
    """

    checkpoint_names = ("route-{}-shortest", "route-{}-energy")
    serves_all = True

    def __init__(self, subproblem: Subproblem, diagnostics: Diagnostics) -> None:
        self._subproblem = subproblem
        (self._costs,) = subproblem.costs.values()
        members: dict[int, list[int]] = {}
        for node in _reachable(subproblem, diagnostics):
            members.setdefault(subproblem.locations[node], []).append(node)
        self._end: Literal["depot", "open"] | int = "open" if subproblem.vehicles[0].end is None else "depot"
        if subproblem.last_stop is not None and (last := subproblem.locations[-1]) in members:
            members[last] = members.pop(last)
            self._end = len(members) - 1
        self._members = list(members.values())
        self._elements = {node: element for element, nodes in enumerate(self._members) for node in nodes}
        self.effort = len(self._members) - 1

    def problem(self, stage: Stage, options: Options) -> Problem:
        nodes = np.array([nodes[0] for nodes in self._members])
        if stage.objective == Objective.ENERGY:
            parcels = np.array([(0, 0), *((stop.drop_kg, stop.pickup_kg) for stop in self._subproblem.places[1:])])
            drops, pickups = ([kg[nodes].sum() for nodes in self._members] for kg in parcels.T)
            per_kg, fixed = map(checks.handed_over, self._costs.energy_terms(nodes))
            mass = self._costs.vehicle.mass_kg
            return Delivery(per_kg, drops, mass, fixed, pickups=pickups if any(pickups) else None, end=self._end)
        metres = checks.handed_over(self._costs.distances(nodes))
        # Given time, a delivery's kernel finds a small tour as well as a TSP's, which then need not be compiled.
        # It takes more evaluations to do so, and a checkpoint belongs to one class of problem.
        by_the_clock = options.get("time_limit") and not (options.get("max_evaluations") or options.get("checkpoint"))
        if self._end == "depot" and not (by_the_clock and self.effort <= MOST_STOPS_FOR_LOCAL):
            return TSP(metres)
        return Delivery(metres, np.zeros(len(nodes)), 1.0, end=self._end)

    def scale(self, problem: Problem, stage: Stage) -> float:
        return JOULES_PER_KWH if stage.objective == Objective.ENERGY else 1000

    def encode(self, problem: Problem, routes: Routes) -> Ints:
        return np.array(self._completed(routes))

    def decode(self, problem: Problem, permutation: Ints) -> Routes:
        return self._routes(permutation.tolist())

    def merge_colocated(self, routes: Routes, objective: Objective) -> Routes:
        return self._routes(self._completed(routes))

    def _routes(self, elements: list[int]) -> Routes:
        return [[node for element in elements[1:] for node in self._members[element]]]

    def _completed(self, routes: Routes) -> list[int]:
        """The elements as the route first comes to them, and then those that it lacks."""
        visited = (self._elements[node] for node in routes[0] if node in self._elements)
        elements = dict.fromkeys([0, *visited, *range(len(self._members))])
        return sorted(elements, key=lambda element: element == self._end)


def _reachable(subproblem: Subproblem, diagnostics: Diagnostics) -> list[int]:
    """The nodes that the vehicle can get to from the depot, and go on from to its end."""
    (costs,), nodes = subproblem.costs.values(), np.arange(len(subproblem.places))
    if not isinstance(roads := costs.roads, RoadTable):
        return list(range(len(nodes)))
    has_road = np.isfinite(roads.metres)[np.ix_(roads.rows, roads.rows)]
    reached = _reached_from(0, has_road)
    if subproblem.vehicles[0].end is not None:
        reached &= _reached_from(0, has_road.T)
    elif subproblem.last_stop is not None and reached[-1]:
        reached &= _reached_from(nodes[-1], has_road.T)
    if len(gaps := np.argwhere(~has_road & reached & reached[:, None])):
        origin, destination = (subproblem.places[node].id for node in gaps[0])
        others = f", nor for {len(gaps) - 1:,} more legs" if len(gaps) > 1 else ""
        message = f"There is no road from {origin!r} to {destination!r}{others}. The route does without."
        diagnostics.warn("missing_legs", message)
    return list(map(int, nodes[reached]))


def _reached_from(start: int, has_road: Array) -> Array:
    reached: Array = np.arange(len(has_road)) == start
    frontier = reached
    while frontier.any():
        frontier = has_road[frontier].any(axis=0) & ~reached
        reached = reached | frontier
    return reached
