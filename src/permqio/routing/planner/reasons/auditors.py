"""The audit, as it is asked what a route would need."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.leg_matrices import PathLegs
from permqio.problems.fleets.model import Constraints
from permqio.routing.planner.breaches import visit_length
from permqio.routing.planner.evaluation import Evaluator
from permqio.times import outside


def plain_auditor(evaluator: Evaluator, model: Constraints | None = None) -> Auditor:
    """It spends no time on a margin or a usual hour to leave at, as neither decides whether a rule is kept."""
    costs = [evaluator.subproblem.costs_of(vehicle) for vehicle, _ in evaluator.vehicle_rules]

    def legs(kind: int, path: Sequence[int]) -> PathLegs:
        return costs[kind].along(path)

    return Auditor(model or evaluator.auditor.model, legs)


def unhurried_auditor(evaluator: Evaluator) -> Auditor:
    """It keeps the breaks, the shift and the closed hours first, and lets the stops be as late as they then must."""
    model = evaluator.auditor.model
    windows = list(model.windows)
    for node in evaluator.subproblem.stops:
        stop = evaluator.subproblem.places[node]
        *earlier, (opens, _) = stop.windows or ((0.0, math.inf),)
        windows[node] = outside((*earlier, (opens, math.inf)), stop.closed, visit_length(stop)) or windows[node]
    types = [dataclasses.replace(kind, overtime_cost=0.0) for kind in model.types]
    # With a price on it, the least lateness wins. Without one, the fewest late stops would.
    relaxed = dataclasses.replace(model, windows=windows, types=types, lateness=np.ones(model.size), late_cost=1.0)
    return plain_auditor(evaluator, relaxed)
