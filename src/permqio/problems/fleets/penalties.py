"""What it costs to leave out a stop that must be served: more than any plan, so that serving always comes first."""

import math
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.leg_matrices import Choice
from permqio.problems.fleets.model import Constraints, Model
from permqio.problems.fleets.vehicle_types import VehicleType

MARGIN = 16
"""A missing leg is passed through at a quarter of the penalty, which must still outweigh the gap between two plans."""
MOST_WEIGHT = 1e6
"""With a wider span of priorities, the routes' own cost would be lost in the rounding of the sum."""


class Penalties(NamedTuple):
    """Leaving a node out costs `unit` times its weight. The unit is a power of two, so sums of penalties are exact."""

    unit: float
    weights: Floats


def unassigned_penalties(model: Model) -> Penalties:
    return Penalties(2.0 ** math.ceil(math.log2(MARGIN * _dearest_plan(model) or 1.0)), priority_weights(model))


def priority_weights(model: Constraints) -> Floats:
    required = model.stops[np.isinf(model.prizes[model.stops])]
    _, levels, counts = np.unique(model.priorities[required], return_inverse=True, return_counts=True)
    # One stop outweighs all of lower priority together, if the span allows.
    steps = np.log(counts[:-1] + 1.0)
    steps *= min(1.0, math.log(MOST_WEIGHT) / max(steps.sum(), 1.0))
    weights = np.zeros(model.size)
    weights[required] = (np.exp(np.cumsum([0.0, *steps])).round() + np.arange(len(steps) + 1))[levels]
    return weights


def _dearest_plan(model: Model) -> float:
    """A bound on the size of any plan's cost."""
    longest = model.matrices.longest
    payload = float(model.drops[:, -1].sum() + model.pickups[:, -1].sum())
    last_opening = max(*(spans[-1][0] for spans in model.windows), *model.release_times)
    longest_service, a_leg, a_vehicle = model.service_times.max(), 0.0, 0.0
    for kind, choice in zip(model.types, model.matrices.choices, strict=True):
        leg = leg_cost(kind, choice, longest, payload) + kind.time_cost * (longest_service + kind.reload_time)
        a_leg, a_vehicle = max(a_leg, leg), max(a_vehicle, kind.fixed_cost + kind.time_cost * last_opening)
    return len(model.stops) * (2 * a_leg + a_vehicle) + float(model.prizes[np.isfinite(model.prizes)].sum())


def leg_cost(kind: VehicleType, choice: Choice, entries: Floats, load: float) -> float:
    """The cost of a leg that has these entries in the fleet's matrices."""
    energy = 0.0 if kind.weight is None else (kind.weight + load) * entries[choice.coefficients]
    energy += 0.0 if choice.resistance is None else entries[choice.resistance]
    driving = kind.cost_per_distance * entries[choice.distances] + kind.time_cost * entries[choice.durations]
    return float(driving + kind.energy_cost * energy)
