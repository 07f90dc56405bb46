"""Timing, pricing and checking routes, all by the fleet's audit."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.balance import imbalance
from permqio.problems.fleets.checking import checked_constraints
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.links import broken_links
from permqio.problems.fleets.penalties import priority_weights
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.codes import Objective
from permqio.routing.model.routes import Route
from permqio.routing.model.vehicles import USUAL_START, FleetVehicle
from permqio.routing.planner.constraints import stop_rules, vehicle_rules
from permqio.routing.planner.locks import locked_routes
from permqio.routing.planner.rates import figure_of
from permqio.routing.planner.subproblem import Routes, Subproblem
from permqio.routing.planner.time_price import FREE, TimePrice, time_price
from permqio.routing.planner.timetable import timetable

TIE = 1e-12  # Relative. Sums of the same legs in another order differ by less.

Changes = Mapping[int, list[int]]
"""Some vehicles' routes, by the vehicle's number."""


class Rank(NamedTuple):
    """Serving comes first, by priority, then being on time, then even shares, and then the objective."""

    unserved: float
    concessions: float
    imbalance: float
    cost: float

    def beats(self, other: Self) -> bool:
        """By more than rounding, so that a plan is not changed for nothing."""
        differing = (pair for pair in zip(self, other, strict=True) if not math.isclose(*pair, rel_tol=TIE))
        return next((ours < theirs for ours, theirs in differing), False)


_BROKEN = Rank(math.inf, math.inf, math.inf, math.inf)


class Evaluator:
    """Looks only at the legs that are driven, so it is quick however large the group.

    `stops` and `vehicles` are its rules in the terms of `Fleet`, where those are not just the subproblem's own.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        stops: dict[str, Any] | None = None,
        vehicles: list[tuple[FleetVehicle, VehicleType]] | None = None,
    ) -> None:
        self.subproblem = subproblem
        self.stop_rules, self.vehicle_rules = stops or stop_rules(subproblem), vehicles or vehicle_rules(subproblem)
        self.time_price = time_price(subproblem)
        self._samples = [vehicle for vehicle, _ in self.vehicle_rules]
        types = [kind for _, kind in self.vehicle_rules]
        constraints = checked_constraints(len(subproblem.places), types, **self.stop_rules)
        departures = list(map(_preferred_departure, self._samples))
        self.auditor = Auditor(constraints, self._legs, departures, subproblem.day.margin_s)
        self._weights = priority_weights(constraints)
        self._linked = set[int]().union(*constraints.pairs, *constraints.before, *constraints.together)
        self._journeys: dict[tuple[int, ...], Journey] = {}

    def _legs(self, kind: int, path: Sequence[int]) -> PathLegs:
        return self.subproblem.costs_of(self._samples[kind]).along(path)

    def journey(self, vehicle: int, route: list[int]) -> Journey:
        """Plans that are compared share most of their routes, so each is audited once."""
        if (key := (vehicle, *route)) not in self._journeys:
            self._journeys[key] = self.auditor.journey(vehicle, route)
        return self._journeys[key]

    @cached_property
    def held(self) -> Changes:
        """The routes whose locked stops alone break a rule. They are driven as they stand, and no search sees them."""
        routes = locked_routes(self.subproblem)
        broken = {violation.vehicle for violation in self.violations(routes)}
        # With its other stops a route may be sound, as where no road joins two of the locked ones.
        if (given := self.subproblem.initial_routes) and broken and not self.violations(given):
            broken = {vehicle for vehicle in broken if not set(routes[vehicle]).issubset(given[vehicle])}
        return {vehicle: routes[vehicle] for vehicle in sorted(broken)}

    def violations(self, routes: Routes) -> list[RuleViolation]:
        found = [each for vehicle, route in enumerate(routes) if route for each in self._own_violations(vehicle, route)]
        return [*found, *broken_links(self.auditor.model, routes)]

    def _own_violations(self, vehicle: int, route: list[int]) -> list[RuleViolation]:
        found, last = self.journey(vehicle, route).violations, self.subproblem.stops.stop - 1
        if self.subproblem.last_stop is not None and last in route[:-1]:
            return [*found, RuleViolation.at(Rule.BEFORE, vehicle, last, 1 + route.index(last))]
        return found

    def keeps_rules(self, routes: Routes) -> bool:
        """A held route is excused."""
        return all(self.held.get(each.vehicle) == routes[each.vehicle] for each in self.violations(routes))

    def cost(self, routes: Changes, objective: Objective) -> float:
        """Of these vehicles alone, with the price of their drivers' time. It is inf if one breaks a rule of its own."""
        return self._sum(routes, objective, self.time_price)

    def measure(self, routes: Changes, objective: Objective) -> float:
        """The same without that price, as the user sees it."""
        return self._sum(routes, objective, FREE)

    def _sum(self, routes: Changes, objective: Objective, price: TimePrice) -> float:
        day, vehicles = self.subproblem.day, self.subproblem.vehicles
        return math.fsum(
            math.inf
            if self._own_violations(vehicle, route)
            else figure_of(self.journey(vehicle, route), vehicles[vehicle], day, objective, price)
            for vehicle, route in routes.items()
            if route and route != self.held.get(vehicle)
        )

    def unserved(self, routes: Routes) -> float:
        """The stops that are left out, weighed by their priority."""
        return float(self._weights[self.subproblem.left_out(routes)].sum())

    def score(
        self, routes: Routes, objective: Objective, *, prices_time: bool = True, is_balanced: bool = True
    ) -> Rank:
        if not self.keeps_rules(routes):
            return _BROKEN
        whole = dict(enumerate(routes))
        cost = (self.cost if prices_time else self.measure)(whole, objective)
        return Rank(
            self.unserved(routes), self._concessions(whole), self._imbalance(routes) if is_balanced else 0, cost
        )

    def is_as_sound(self, routes: Routes, changes: Changes) -> bool:
        """Whether the plan stays as punctual and as even with these changes, and keeps the rules that link stops."""
        before, after = {vehicle: routes[vehicle] for vehicle in changes}, changed(routes, changes)
        if self._concessions(changes) > self._concessions(before) or self._imbalance(after) > self._imbalance(routes):
            return False
        return all(map(self._linked.isdisjoint, changes.values())) or self.keeps_rules(after)

    def _concessions(self, routes: Changes) -> float:
        return math.fsum(self.journey(vehicle, route).concessions for vehicle, route in routes.items() if route)

    def _imbalance(self, routes: Routes) -> int:
        """In whole stops, so that a few minutes beyond an even share do not outweigh any cost."""
        if self.auditor.model.balance is None:
            return 0
        stops = [sum(node in self.subproblem.stops for node in route) for route in routes]
        durations = [self.journey(vehicle, route).duration if route else 0.0 for vehicle, route in enumerate(routes)]
        return round(imbalance(self.auditor.model, stops, durations))

    def timetables(self, routes: Routes) -> list[Route]:
        """Those of the vehicles that are used."""
        broken: dict[int, list[RuleViolation]] = {}
        for violation in self.violations(routes):
            broken.setdefault(violation.vehicle, []).append(violation)
        return [
            timetable(self.subproblem, vehicle, self.journey(number, route), broken.get(number, []))
            for number, (vehicle, route) in enumerate(zip(self.subproblem.vehicles, routes, strict=True))
            if route
        ]


def changed(routes: Routes, changes: Changes) -> Routes:
    return [changes.get(vehicle, route) for vehicle, route in enumerate(routes)]


def _preferred_departure(vehicle: FleetVehicle) -> float:
    """With no time given to start at, the search may use the small hours. Most days have no need of them."""
    hours = vehicle.start.windows
    return 0.0 if vehicle.shift_start_s is not None or (hours and hours[0][0]) else USUAL_START
