"""Timing, pricing and checking routes, all by the fleet's audit."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.checking import checked_constraints
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.links import broken_links
from permqio.problems.fleets.penalties import priority_weights
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.routing.model.codes import ActivityKind, Objective
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.routes import Activity, Leg, Route
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import USUAL_START, FleetVehicle
from permqio.routing.planner.constraints import stop_rules, vehicle_rules
from permqio.routing.planner.rates import rates
from permqio.routing.planner.subproblem import Routes, Subproblem
from permqio.routing.planner.time_price import FREE, TimePrice, time_price
from permqio.routing.planner.violations import described

TIE = 1e-12  # Relative. Sums of the same legs in another order differ by less.

Changes = Mapping[int, list[int]]
"""Some vehicles' routes, by the vehicle's number."""


class Rank(NamedTuple):
    """Serving comes first, by priority, and then the objective."""

    unserved: float
    cost: float

    def beats(self, other: Self) -> bool:
        """By more than rounding, so that a plan is not changed for nothing."""
        return self < other and not (
            self.unserved == other.unserved and math.isclose(self.cost, other.cost, rel_tol=TIE)
        )


class Evaluator:
    """Looks only at the legs that are driven, so it is quick however large the group."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem = subproblem
        self.stop_rules, self.vehicle_rules = stop_rules(subproblem), vehicle_rules(subproblem)
        self.time_price = time_price(subproblem)
        self._samples = [vehicle for vehicle, _ in self.vehicle_rules]
        types = [kind for _, kind in self.vehicle_rules]
        constraints = checked_constraints(len(subproblem.places), types, **self.stop_rules)
        self.auditor = Auditor(constraints, self._legs, list(map(_preferred_departure, self._samples)))
        self._weights = priority_weights(constraints)
        self._in_shipments = {node for shipment in subproblem.shipments for node in shipment}
        self._journeys: dict[tuple[int, ...], Journey] = {}

    def _legs(self, kind: int, path: Sequence[int]) -> PathLegs:
        return self.subproblem.costs_of(self._samples[kind]).along(path)

    def journey(self, vehicle: int, route: list[int]) -> Journey:
        """Plans that are compared share most of their routes, so each is audited once."""
        if (key := (vehicle, *route)) not in self._journeys:
            self._journeys[key] = self.auditor.journey(vehicle, route)
        return self._journeys[key]

    def violations(self, routes: Changes) -> list[RuleViolation]:
        found = [each for vehicle, route in routes.items() if route for each in self.journey(vehicle, route).violations]
        if any(not self._in_shipments.isdisjoint(route) for route in routes.values()):
            found += broken_links(self.auditor.model, [routes.get(vehicle, []) for vehicle in range(max(routes) + 1)])
        last = self.subproblem.stops.stop - 1
        if self.subproblem.last_stop is not None and last in routes[0][:-1]:
            found.append(RuleViolation.at(Rule.BEFORE, 0, last, 1 + routes[0].index(last)))
        return found

    def cost(self, routes: Changes, objective: Objective) -> float:
        """Of these vehicles alone, with the price of their drivers' time. It is inf if they break a rule."""
        return self._sum(routes, objective, self.time_price)

    def measure(self, routes: Changes, objective: Objective) -> float:
        """The same without that price, as the user sees it."""
        return self._sum(routes, objective, FREE)

    def _sum(self, routes: Changes, objective: Objective, price: TimePrice) -> float:
        if self.violations(routes):
            return math.inf
        return math.fsum(
            rates(self.subproblem.vehicles[vehicle], objective, price).of(self.journey(vehicle, route))
            for vehicle, route in routes.items()
            if route
        )

    def unserved(self, routes: Routes) -> float:
        """The stops that are left out, weighed by their priority."""
        return float(self._weights[self.subproblem.left_out(routes)].sum())

    def score(self, routes: Routes, objective: Objective, *, prices_time: bool = True) -> Rank:
        cost = (self.cost if prices_time else self.measure)(dict(enumerate(routes)), objective)
        return Rank(math.inf if math.isinf(cost) else self.unserved(routes), cost)

    def timetables(self, routes: Routes) -> list[Route]:
        """Those of the vehicles that are used."""
        broken: dict[int, list[RuleViolation]] = {}
        for violation in self.violations(dict(enumerate(routes))):
            broken.setdefault(violation.vehicle, []).append(violation)
        timetables = []
        for number, (vehicle, route) in enumerate(zip(self.subproblem.vehicles, routes, strict=True)):
            if route:
                activities = self._activities(self.journey(number, route), len(route))
                violations = described(broken.get(number, []), vehicle, activities)
                timetables.append(Route(vehicle=vehicle, activities=activities, violations=violations))
        return timetables

    def _activities(self, journey: Journey, length: int) -> tuple[Activity, ...]:
        places = [self.subproblem.places[node] for node in journey.nodes]
        loads = [Load(*load) for load in np.maximum(np.round(journey.loads, 9), 0.0).tolist()]
        driven = [journey.legs.distances / 1000, journey.leg_energies / JOULES_PER_KWH, journey.legs.durations]
        km, kwh, seconds = np.where(journey.legs.missing, np.inf, driven).tolist()
        times = np.column_stack([journey.arrivals, journey.starts, journey.departures]).tolist()

        departure = times[0][-1]
        activities = [Activity(places[0], ActivityKind.START, 0, None, departure, departure, departure, loads[0])]
        number = 0
        for k, node in enumerate(journey.nodes[1:], 1):
            leg = Leg(places[k - 1], places[k], km[k - 1], loads[k - 1].kg, kwh[k - 1], seconds[k - 1])
            kind = ActivityKind.STOP if node in self.subproblem.stops else ActivityKind.RELOAD
            kind, load = (ActivityKind.END, Load()) if k > length else (kind, loads[k])
            number += kind != ActivityKind.RELOAD
            arrival, start, departure = times[k]
            activities.append(Activity(places[k], kind, number, leg, arrival, start, departure, load))
        return tuple(activities)


def _preferred_departure(vehicle: FleetVehicle) -> float:
    """With no time given to start at, the search may use the small hours. Most days have no need of them."""
    hours = vehicle.start.windows
    return 0.0 if vehicle.shift_start_s is not None or (hours and hours[0][0]) else USUAL_START
