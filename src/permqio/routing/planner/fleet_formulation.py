"""Vehicles that share stops or keep rules, as a `Fleet`."""

import dataclasses
import math

from permqio.arrays import Ints
from permqio.errors import InputError
from permqio.kernel.problem import Problem
from permqio.problems.fleets.fleet import Fleet
from permqio.problems.fleets.matrix_sources import Computed
from permqio.routing.model.codes import Objective
from permqio.routing.planner import postprocess
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.fleet_matrices import matrices_by_pace
from permqio.routing.planner.leg_costs import Pace
from permqio.routing.planner.rates import rates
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
        for vehicle, kind in self._evaluator.vehicle_rules:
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
                    **rates(vehicle, objective, time_price)._asdict(),
                )
            )
        first = next(iter(self._matrices.values()))
        return Fleet(first.distances, types, durations=first.durations, **self._evaluator.stop_rules)

    def scale(self, problem: Problem, stage: Stage) -> Scale:
        assert isinstance(problem, Fleet)

        def figure(permutation: Ints) -> float:
            plan = problem.plan(permutation)
            driven = zip(self._subproblem.vehicles, plan.journeys, strict=True)
            measure = math.fsum(rates(vehicle, stage.objective).of(journey) for vehicle, journey in driven if journey)
            return measure + problem.penalty * self._evaluator.unserved(plan.routes)

        return figure if stage.prices_time else 1.0

    def encode(self, problem: Problem, routes: Routes) -> Ints:
        assert isinstance(problem, Fleet)
        return problem.encode(map(self._within_reloads, range(len(routes)), routes))

    def decode(self, problem: Problem, permutation: Ints) -> Routes:
        assert isinstance(problem, Fleet)
        return problem.plan(permutation).routes

    def merge_colocated(self, routes: Routes, objective: Objective) -> Routes:
        return postprocess.merge_colocated(self._evaluator, routes, objective)

    def _within_reloads(self, vehicle: int, route: list[int]) -> list[int]:
        """A given plan may reload more often than the problem has elements for."""
        stops, most = self._subproblem.stops, self._subproblem.vehicles[vehicle].reloads
        reloads = [k for k, node in enumerate(route) if node not in stops and k and route[k - 1] in stops]
        kept = {k for earlier, k in enumerate(reloads) if earlier < most}
        return [node for k, node in enumerate(route) if node in stops or k in kept]
