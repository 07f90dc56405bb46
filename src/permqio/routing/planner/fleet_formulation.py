"""Vehicles that share stops or keep rules, as a `Fleet`."""

import dataclasses
import functools
import math
from collections.abc import Callable

import numpy as np

from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.kernel.problem import Problem
from permqio.problems.fleets.fleet import Fleet
from permqio.routing.model.codes import Objective
from permqio.routing.planner import postprocess
from permqio.routing.planner.constraints import rates
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.leg_costs import LegCosts
from permqio.routing.planner.subproblem import Routes
from permqio.solving import Options

_EFFORT = 1.5  # Sharing stops out is harder than ordering them, so each counts for this many.
_MOST_TABLE_BYTES = 2.5e9


class _OnDemand:
    """A matrix that is worked out when the problem copies it, so that they are not all held twice."""

    def __init__(self, work_out: Callable[[], Floats]) -> None:
        self._work_out = work_out

    def __array__(self, dtype: object = None, copy: object = None) -> Floats:
        return self._work_out()


class FleetFormulation:
    checkpoint_names = ("day-{}-shortest", "day-{}-plan")
    serves_all = False

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._subproblem = evaluator, evaluator.subproblem
        self.effort = _EFFORT * len(self._subproblem.stops)
        models = len(self._subproblem.costs)
        if (1 + 3 * models) * 8 * len(self._subproblem.places) ** 2 > _MOST_TABLE_BYTES:
            raise InputError(
                f"{len(self._subproblem.stops):,} stops with {models} different bases would take too much memory. "
                "Let more vehicles share a base, or split the day.",
                code="too_large",
            )

    def problem(self, objective: Objective, options: Options) -> Fleet:
        subproblem = self._subproblem
        nodes = np.arange(len(subproblem.places))
        first = next(iter(subproblem.costs.values()))
        metres = first.distances(nodes)
        if subproblem.last_stop is not None:
            metres[-1, :-1] = np.inf  # With no way on from it, it comes last.

        by_speed: dict[tuple[int, float], _OnDemand] = {}
        latest_terms = functools.lru_cache(1)(lambda costs: costs.energy_terms(nodes))

        def durations(costs: LegCosts) -> _OnDemand:
            key = (id(costs.roads), costs.vehicle.speed_kmh)
            return by_speed.setdefault(key, _OnDemand(lambda: costs.durations(nodes)))

        @functools.cache
        def energy_term(costs: LegCosts, term: int) -> _OnDemand:
            return _OnDemand(lambda: latest_terms(costs)[term])

        types = []
        for vehicle, kind in self._evaluator.vehicle_rules:
            costs = subproblem.costs[vehicle.model]
            needs_energy = objective == Objective.ENERGY or math.isfinite(vehicle.battery_kwh)
            types.append(
                dataclasses.replace(
                    kind,
                    weight=kind.weight if needs_energy else None,
                    coefficients=energy_term(costs, 0) if needs_energy else None,
                    resistance=energy_term(costs, 1) if needs_energy else None,
                    durations=durations(costs),
                    **rates(vehicle, objective)._asdict(),
                )
            )
        return Fleet(metres, types, durations=durations(first), **self._evaluator.stop_rules)

    def unit(self, objective: Objective) -> float:
        return 1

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
