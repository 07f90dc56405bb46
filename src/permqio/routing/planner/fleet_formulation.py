"""Vehicles that share stops or keep rules, as a `Fleet`."""

import dataclasses
import math
from collections.abc import Iterator

from permqio.arrays import Ints
from permqio.errors import InputError
from permqio.kernel.problem import Problem
from permqio.problems.fleets.fleet import Fleet
from permqio.problems.fleets.matrix_sources import Computed
from permqio.problems.fleets.model import merged
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.codes import Objective
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner import postprocess
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.fleet_matrices import matrices_by_pace
from permqio.routing.planner.leg_costs import Pace
from permqio.routing.planner.locks import bound_stops
from permqio.routing.planner.rates import figure_of, rates
from permqio.routing.planner.stages import Stage
from permqio.routing.planner.subproblem import Routes
from permqio.routing.planner.time_price import FREE
from permqio.routing.planner.units import Scale
from permqio.solving import Options

_EFFORT = 1.5  # Sharing stops out is harder than ordering them, so each counts for this many.
_MOST_TABLE_BYTES = 2.5e9


class FleetFormulation:
    checkpoint_names = ("day-{}-shortest", "day-{}-plan")
    serves_all = False

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._subproblem = evaluator, evaluator.subproblem
        self.effort = _EFFORT * len(self._subproblem.stops)
        self._matrices = matrices_by_pace(self._subproblem)
        held = {matrix for own in self._matrices.values() for matrix in own if isinstance(matrix, Computed)}
        if len(held) * 8 * len(self._subproblem.places) ** 2 > _MOST_TABLE_BYTES:
            raise InputError(
                f"{len(self._subproblem.stops):,} stops with {len(self._matrices)} different bases would take too "
                "much memory. Let more vehicles share a base, or split the day.",
                code="too_large",
            )

    def problem(self, stage: Stage, options: Options) -> Fleet:
        objective, time_price = stage.objective, self._evaluator.time_price if stage.prices_time else FREE
        types = []
        for vehicle, kind in self._without_held():
            own = self._matrices[Pace.of(vehicle)]
            needs_energy = objective == Objective.ENERGY or math.isfinite(vehicle.battery_kwh)
            types.append(
                dataclasses.replace(
                    kind,
                    weight=kind.weight if needs_energy else None,
                    distances=own.distances,
                    durations=own.durations,
                    coefficients=own.coefficients if needs_energy else None,
                    resistance=own.resistance if needs_energy else None,
                    overtime_cost=kind.overtime_cost if objective == Objective.COST else None,
                    **rates(vehicle, objective, time_price)._asdict(),
                )
            )
        first = next(iter(self._matrices.values()))
        rules = self._evaluator.stop_rules.copy()
        if objective != Objective.COST:
            rules["late_cost"] = None
        if not stage.is_balanced:
            rules["balance"] = None
        return Fleet(first.distances, types, durations=first.durations, **rules)

    def scale(self, problem: Problem, stage: Stage) -> Scale:
        assert isinstance(problem, Fleet)
        evaluator, vehicles, day = self._evaluator, self._subproblem.vehicles, self._subproblem.day

        def figure(permutation: Ints) -> float:
            routes = self.decode(problem, permutation)
            journeys = [(vehicles[k], evaluator.auditor.journey(k, route)) for k, route in enumerate(routes) if route]
            measure = math.fsum(figure_of(journey, vehicle, day, stage.objective) for vehicle, journey in journeys)
            return measure + problem.penalty * evaluator.unserved(routes)

        may_concede = evaluator.stop_rules["lateness"] or any(vehicle.overtime_min for vehicle in vehicles)
        return figure if stage.prices_time or day.balance or may_concede or evaluator.held else 1.0

    def encode(self, problem: Problem, routes: Routes) -> Ints:
        assert isinstance(problem, Fleet)
        held = self._evaluator.held
        taken = set[int]().union(*held.values()).intersection(self._subproblem.stops)
        routes = [[] if k in held else [node for node in route if node not in taken] for k, route in enumerate(routes)]
        return problem.encode(map(self._within_reloads, range(len(routes)), routes))

    def decode(self, problem: Problem, permutation: Ints) -> Routes:
        assert isinstance(problem, Fleet)
        routes = problem.plan(permutation).routes
        return [self._evaluator.held.get(vehicle, route) for vehicle, route in enumerate(routes)]

    def merge_colocated(self, routes: Routes, objective: Objective) -> Routes:
        return postprocess.merge_colocated(self._evaluator, routes, objective)

    def _without_held(self) -> Iterator[tuple[FleetVehicle, VehicleType]]:
        """A vehicle whose route is held may serve nothing, and no other its stops or those that must go with them."""
        subproblem, held = self._subproblem, self._evaluator.held
        taken = set[int]().union(*held.values())
        linked = merged([*subproblem.same_vehicle, *subproblem.shipments])
        taken = taken.union(*(nodes for nodes in linked if taken.intersection(nodes)))
        idle, bound = self._evaluator.auditor.model.type_of_vehicle[list(held)], bound_stops(subproblem)
        taken -= bound.difference(*held.values())
        for number, (vehicle, kind) in enumerate(self._evaluator.vehicle_rules):
            if number in idle:
                yield vehicle, dataclasses.replace(kind, allowed=[], locked=None, share=0)
            elif held:
                allowed = set(subproblem.stops if kind.allowed is None else kind.allowed) - taken
                yield vehicle, dataclasses.replace(kind, allowed=list(allowed))
            else:
                yield vehicle, kind

    def _within_reloads(self, vehicle: int, route: list[int]) -> list[int]:
        """A given plan may reload more often than the problem has elements for."""
        stops, most = self._subproblem.stops, self._subproblem.vehicles[vehicle].reloads
        reloads = [k for k, node in enumerate(route) if node not in stops and k and route[k - 1] in stops]
        kept = {k for earlier, k in enumerate(reloads) if earlier < most}
        return [node for k, node in enumerate(route) if node in stops or k in kept]
