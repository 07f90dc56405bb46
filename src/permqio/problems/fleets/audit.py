"""What a plan costs and which rules it breaks, worked out plainly. It shares no code with the search."""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.problems.fleets.schedule import ROUNDING, Schedule, exceeds, shortest_day
from permqio.problems.fleets.vehicle_types import VehicleType


@dataclass(frozen=True, eq=False)
class Journey:
    """One vehicle's day. Each array has an entry for each of `nodes`, which include the start and the end."""

    nodes: list[int]
    arrivals: Floats
    starts: Floats
    """Of service, after any wait."""
    departures: Floats
    loads: Floats
    """Of each amount, on leaving."""
    weights: Floats
    distance: float
    duration: float
    energy: float
    cost: float
    legs: PathLegs = field(repr=False)
    leg_energies: Floats = field(repr=False)
    violations: list[RuleViolation] = field(repr=False)
    """Of the rules that concern this vehicle alone, which leaves out pairs and `before`."""


@dataclass(frozen=True, eq=False)
class FleetPlan:
    """Who serves what. `cost` is that of the routes and of the prizes forgone, whether or not a rule is broken."""

    routes: list[list[int]]
    unserved: list[int]
    journeys: list[Journey | None]
    violations: list[RuleViolation]
    feasible: bool
    """Whether no rule is broken, and each stop without a prize is served."""
    cost: float

    @property
    def faults(self) -> list[RuleViolation]:
        """Another name for `violations`."""
        return self.violations


class Auditor:
    """Times and checks routes. It asks only for the legs that they drive, so it needs no matrix.

    `legs` takes the number of a vehicle's type and a path of nodes. `preferred_departures` has a time for each type,
    before which its vehicles leave only if they must.
    """

    def __init__(
        self,
        model: Constraints,
        legs: Callable[[int, Sequence[int]], PathLegs],
        preferred_departures: Sequence[float] | None = None,
    ) -> None:
        self.model, self._legs = model, legs
        self._preferred_departures = preferred_departures or [0.0] * len(model.types)
        self._types = model.type_of_vehicle.tolist()
        self._depots = set(model.depots.tolist())
        # What a pair carries never sees a depot.
        self._from_depot, self._to_depot = model.drops.copy(), model.pickups.copy()
        for pickup, delivery in model.pairs:
            self._from_depot[delivery] = self._to_depot[pickup] = 0

    def plan(self, routes: list[list[int]], unserved: list[int]) -> FleetPlan:
        journeys = [self.journey(vehicle, route) if route else None for vehicle, route in enumerate(routes)]
        driven = [journey for journey in journeys if journey]
        violations = [violation for journey in driven for violation in journey.violations]
        violations += broken_links(self.model, routes)
        prizes = self.model.prizes[unserved]
        cost = math.fsum([*(journey.cost for journey in driven), *prizes[np.isfinite(prizes)]])
        feasible = not violations and bool(np.isfinite(prizes).all())
        return FleetPlan(routes, unserved, journeys, violations, feasible, cost)

    def journey(self, vehicle: int, route: Sequence[int]) -> Journey:
        number = self._types[vehicle]
        kind = self.model.types[number]
        nodes = [kind.start, *route] if kind.last_node is None else [kind.start, *route, kind.last_node]
        trips = [k for k, node in enumerate(nodes) if node in self._depots]
        reloads = [k for k in trips if 0 < k <= len(route)]
        trips.append(len(nodes))

        legs, loads = self._legs(number, nodes), self._loads(nodes, trips)
        energies = np.zeros(len(nodes) - 1)
        if kind.weight is not None:
            energies = (kind.weight + loads[:-1, -1]) * legs.coefficients + legs.resistance
        stays = self.model.service_times[nodes]
        stays[reloads] = kind.reload_time
        schedule = self._schedule(number, nodes, trips, stays, legs)

        distance, energy = float(legs.distances.sum()), float(energies.sum())
        cost = kind.fixed_cost + kind.cost_per_distance * distance + kind.time_cost * schedule.duration
        cost += kind.energy_cost * energy
        if legs.missing.any():
            distance = energy = cost = math.inf
        starts = np.array(schedule.starts[:-1])
        journey = Journey(
            nodes=nodes,
            arrivals=np.array(schedule.arrivals[:-1]),
            starts=starts,
            departures=starts + stays,
            loads=loads[:, :-1],
            weights=loads[:, -1],
            distance=distance,
            duration=schedule.duration,
            energy=energy,
            cost=cost,
            legs=legs,
            leg_energies=energies,
            violations=[],
        )
        journey.violations.extend(self._violations(vehicle, kind, journey, reloads))
        return journey

    def _loads(self, nodes: list[int], trips: list[int]) -> Floats:
        """On leaving each node: the trip's drops still to come, its pickups so far, and what pairs have on board."""
        from_depot, to_depot = self._from_depot[nodes], self._to_depot[nodes]
        paired = (self.model.pickups[nodes] - to_depot) - (self.model.drops[nodes] - from_depot)
        loads: Floats = np.cumsum(paired, axis=0)
        for first, stop in itertools.pairwise(trips):
            loads[first : stop - 1] += np.cumsum(from_depot[first + 1 : stop][::-1], axis=0)[::-1]
            loads[first:stop] += np.cumsum(to_depot[first:stop], axis=0)
        return loads

    def _schedule(self, number: int, nodes: list[int], trips: list[int], stays: Floats, legs: PathLegs) -> Schedule:
        """It has one entry more than `nodes`, for the end of the shift."""
        model, (begins, ends) = self.model, self.model.types[number].shift
        windows = [model.windows[node] for node in nodes]
        for first, stop in itertools.pairwise(trips):
            ready = max(model.release_times[nodes[first:stop]].max() - stays[first], begins)
            opens, closes = windows[first][0]
            windows[first] = ((max(opens, ready), closes),)
        steps = (stays + np.append(legs.durations, 0)).tolist()
        return shortest_day([*windows, ((0.0, ends),)], steps, self._preferred_departures[number])

    def _violations(
        self, vehicle: int, kind: VehicleType, journey: Journey, reloads: list[int]
    ) -> Iterator[RuleViolation]:
        nodes, last = journey.nodes, len(journey.nodes) - 1

        def at(position: int, rule: Rule, value: float = 1, limit: float = 0, dimension: int = 0) -> RuleViolation:
            return RuleViolation.at(rule, vehicle, nodes[position], position, value, limit, dimension)

        for leg in np.flatnonzero(journey.legs.missing).tolist():
            yield at(leg + 1, Rule.LEG)
        capacity = np.array(kind.capacity)
        for k, dimension in np.argwhere(journey.loads > capacity * (1 + ROUNDING)).tolist():
            yield at(k, Rule.CAPACITY, journey.loads[k, dimension], capacity[dimension], dimension)
        for k, start in enumerate(journey.starts.tolist()):
            if exceeds(start, closes := self.model.windows[nodes[k]][-1][1]):
                yield at(k, Rule.WINDOW, start, closes)
        if exceeds(end := journey.departures[-1], kind.shift[1]):
            yield at(last, Rule.SHIFT, end, kind.shift[1])
        if exceeds(end, journey.starts[0] + kind.max_duration):
            yield at(last, Rule.DURATION, journey.duration, kind.max_duration)
        if exceeds(distance := journey.legs.distances.sum(), kind.max_distance):
            yield at(last, Rule.DISTANCE, distance, kind.max_distance)
        used = journey.leg_energies.cumsum()
        if (is_flat := used > kind.max_energy * (1 + ROUNDING)).any():
            yield at(int(is_flat.argmax()) + 1, Rule.ENERGY, used.max(), kind.max_energy)
        for k, node in enumerate(nodes):
            if kind.allowed is not None and node not in self._depots and not _is_in(kind.allowed, node):
                yield at(k, Rule.ALLOWED)
        for earlier, k in enumerate(reloads):
            if earlier >= kind.reloads or nodes[k] not in kind.reloads_at:
                yield at(k, Rule.RELOAD)


def _is_in(ascending: Sequence[int], node: int) -> bool:
    place = bisect.bisect_left(ascending, node)
    return place < len(ascending) and ascending[place] == node


def broken_links(model: Constraints, routes: list[list[int]]) -> Iterator[RuleViolation]:
    places = {node: (vehicle, k) for vehicle, route in enumerate(routes) for k, node in enumerate(route, 1)}
    for pickup, delivery in model.pairs:
        ends = [places[node] for node in (pickup, delivery) if node in places]
        if ends and (len(ends) == 1 or ends[0][0] != ends[1][0] or ends[0] > ends[1]):
            vehicle, position = ends[-1]
            yield RuleViolation.at(Rule.PAIR, vehicle, delivery if delivery in places else pickup, position)
    if not model.before:
        return
    earlier: dict[int, list[int]] = defaultdict(list)
    groups = np.arange(model.size)
    for first, second in (*model.pairs, *model.before):
        earlier[second].append(first)
        if groups[first] != groups[second]:
            groups[groups == groups[first]] = groups[second]
    vehicles: dict[int, int] = {}
    reached: dict[int, int] = {}  # The last place of the stop, or of any that must come before it.
    for node in TopologicalSorter(earlier).static_order():
        reached[node] = max((reached[first] for first in earlier.get(node, ())), default=-1)
        if node in places:
            vehicle, place = places[node]
            if vehicles.setdefault(groups[node], vehicle) != vehicle or reached[node] > place:
                yield RuleViolation.at(Rule.BEFORE, vehicle, node, place)
            reached[node] = max(reached[node], place)
