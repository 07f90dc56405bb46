"""What a plan costs and which rules it breaks, worked out plainly. It shares no code with the search."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.balance import imbalance
from permqio.problems.fleets.journey_check import JourneyCheck
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.links import broken_links
from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.plans import FleetPlan, Journey
from permqio.problems.fleets.schedule import overtime, shortest_day
from permqio.problems.fleets.timings import ROUNDING, Call, toll_for
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.problems.fleets.windows import ALWAYS


class Auditor:
    """Times and checks routes. It asks only for the legs that they drive, so it needs no matrix.

    `legs` takes the number of a vehicle's type and a path of nodes. `preferred_departures` has a time for each type,
    before which its vehicles leave only if they must. They leave early enough to have `margin` in hand at each window,
    where their shifts allow.
    """

    def __init__(
        self,
        model: Constraints,
        legs: Callable[[int, Sequence[int]], PathLegs],
        preferred_departures: Sequence[float] | None = None,
        margin: float = 0.0,
    ) -> None:
        self.model, self._legs, self._margin = model, legs, margin
        self._stays = list(map(model.stays, model.types))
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
        stops = [sum(node not in self._depots for node in route) for route in routes]
        uneven = imbalance(self.model, stops, [journey.duration if journey else 0.0 for journey in journeys])
        return FleetPlan(routes, unserved, journeys, violations, feasible, cost, uneven)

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
        services, setups = (times[nodes] for times in self._stays[number])
        setups[1:] *= np.diff(self.model.locations[nodes]) != 0
        working = float((services + setups).sum())
        setups[0], services[reloads] = kind.loading_time, kind.reload_time
        stays = services + setups
        calls = self._calls(kind, nodes, trips, stays, legs, loads)
        schedule = shortest_day(calls, kind, self._preferred_departures[number], self._margin)
        starts, dues = np.array(schedule.starts[: len(nodes)]), self.model.dues[nodes]

        extra = overtime(kind, schedule.starts[-1], schedule.duration)
        toll = toll_for(extra, kind.overtime, kind.overtime_cost)
        for call, start in zip(calls, schedule.starts, strict=True):
            toll = toll.plus(*call.toll(start)) if start > min(call.due, call.promise) else toll
        distance, driving, energy = float(legs.distances.sum()), float(legs.durations.sum()), float(energies.sum())
        cost = kind.fixed_cost + kind.cost_per_distance * distance + kind.time_cost * schedule.duration
        cost += kind.energy_cost * energy + kind.driving_cost * driving + kind.service_cost * working + toll.price
        if legs.missing.any():
            distance = energy = cost = math.inf
        journey = Journey(
            nodes=nodes,
            arrivals=np.array(schedule.arrivals[: len(nodes)]),
            starts=starts,
            departures=starts + stays,
            setups=setups,
            late=np.where(starts > dues * (1 + ROUNDING), starts - dues, 0.0),
            slacks=np.array(schedule.slacks[: len(nodes)]),
            pauses=schedule.pauses,
            loads=loads[:, :-1],
            weights=loads[:, -1],
            distance=distance,
            duration=schedule.duration,
            driving=driving,
            overtime=extra,
            energy=energy,
            cost=cost,
            concessions=toll.concessions,
            legs=legs,
            leg_energies=energies,
            violations=[],
        )
        journey.violations.extend(JourneyCheck(self.model, vehicle, kind, journey).violations(reloads))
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

    def _calls(
        self, kind: VehicleType, nodes: list[int], trips: list[int], stays: Floats, legs: PathLegs, loads: Floats
    ) -> list[Call]:
        """An open route has one more than `nodes`, for the end of its day."""
        model, (begins, ends) = self.model, kind.shift
        windows = [model.windows[node] for node in nodes]
        for first, stop in itertools.pairwise(trips):
            ready = max(model.release_times[nodes[first:stop]].max() - stays[first], begins)
            opens, closes = windows[first][0]
            windows[first] = ((max(opens, ready), closes),)
        drives = [0.0, *legs.durations.tolist()]
        dues, lateness, promises = (each[nodes].tolist() for each in (model.dues, model.lateness, model.promises))
        rows = zip(windows, stays.tolist(), drives, [None, *loads[:-1]], dues, lateness, promises, strict=True)
        calls = [Call._make((*row, model.late_cost, model.promise_cost)) for row in rows]
        last = Call(ALWAYS, 0.0, 0.0, loads[-1]) if kind.last_node is None else calls.pop()
        ((opens, closes),) = last.windows
        return [*calls, last._replace(windows=((opens, min(closes, ends + kind.overtime)),), due=ends)]
