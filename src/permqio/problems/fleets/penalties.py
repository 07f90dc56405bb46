"""What it costs to leave out a stop that must be served: more than any plan, so that serving always comes first."""

import math
from typing import NamedTuple

import numpy as np

from permqio import checks
from permqio.arrays import Floats
from permqio.problems.fleets.balance import FEWEST_FOR_BAND
from permqio.problems.fleets.leg_matrices import Choice
from permqio.problems.fleets.model import Constraints, Model
from permqio.problems.fleets.vehicle_types import VehicleType

MARGIN = 16
"""A missing leg is passed through at a quarter of the penalty, which must still outweigh the gap between two plans."""
MOST_WEIGHT = 1e6
"""With a wider span of priorities, the routes' own cost would be lost in the rounding of the sum."""
FINEST_WEIGHT = 2**10
"""Importance counts to one part in this many of its least."""


class Penalties(NamedTuple):
    """Leaving a node out costs `unit` times its weight. The unit is a power of two, so sums of penalties are exact.

    A concession costs more than any plan, and all concessions together less than a stop.
    """

    unit: float
    weights: Floats
    concession: float
    imbalance: float


def plan_penalties(model: Model) -> Penalties:
    imbalance = 0.0
    if model.balance:
        imbalance = _balance_cost(model) if model.balance_cost is None else model.balance_cost
    dearest = _dearest_plan(model) + 4 * len(model.stops) * imbalance
    late_stops = np.count_nonzero(model.lateness) if model.late_cost is None else 0
    late_vehicles = sum(kind.count for kind in model.types if kind.overtime and kind.overtime_cost is None)
    concession = 2 * dearest or 1.0
    dearest += 2 * concession * (late_stops + min(late_vehicles, len(model.stops)))
    return Penalties(
        2.0 ** math.ceil(math.log2(MARGIN * dearest or 1.0)), priority_weights(model), concession, imbalance
    )


def priority_weights(model: Constraints) -> Floats:
    required, weights = model.stops[np.isinf(model.prizes[model.stops])], np.zeros(model.size)
    if model.importance is not None:
        # The search adds and subtracts them without end, which is exact only for multiples of a power of two.
        least = 2.0 ** math.floor(math.log2(model.importance[required].min(initial=checks.LARGEST)))
        weights[required] = np.round(model.importance[required] / least * FINEST_WEIGHT) / FINEST_WEIGHT
        weights[model.locked] = weights.sum()
        return weights
    priorities = np.array(model.priorities)
    priorities[model.locked] = math.inf
    _, levels, counts = np.unique(priorities[required], return_inverse=True, return_counts=True)
    # One stop outweighs all of lower priority together, if the span allows.
    steps = np.log(counts[:-1] + 1.0)
    steps *= min(1.0, math.log(MOST_WEIGHT) / max(steps.sum(), 1.0))
    weights[required] = (np.exp(np.cumsum([0.0, *steps])).round() + np.arange(len(steps) + 1))[levels]
    return weights


def _dearest_plan(model: Model) -> float:
    """A bound on the size of any plan's cost."""
    longest = model.matrices.longest
    payload = float(model.drops[:, -1].sum() + model.pickups[:, -1].sum())
    last_opening = max(*(spans[-1][0] for spans in model.windows), *model.release_times)
    a_leg = a_vehicle = a_day = 0.0
    for kind, choice in zip(model.types, model.matrices.choices, strict=True):
        stay, drive = np.add(*model.stays(kind)).max() + kind.reload_time, longest[choice.durations]
        stay += kind.break_duration * (1 + drive / kind.break_after)
        idle = max([last_opening, *(each.windows[-1][0] for each in kind.breaks)])
        idle += kind.loading_time + sum(each.duration for each in kind.breaks)
        a_leg = max(a_leg, leg_cost(kind, choice, longest, payload) + (kind.time_cost + kind.service_cost) * stay)
        a_vehicle = max(a_vehicle, kind.fixed_cost + kind.time_cost * idle + (kind.overtime_cost or 0) * kind.overtime)
        a_day = max(a_day, min(kind.shift[1] + kind.overtime, kind.shift[0] + idle + 2 * model.size * (drive + stay)))
    tolls = (model.late_cost or 0) * model.lateness.sum() + model.promise_cost * np.maximum(
        a_day - model.promises, 0
    ).sum()
    return len(model.stops) * (2 * a_leg + a_vehicle) + float(model.prizes[np.isfinite(model.prizes)].sum() + tolls)


def _balance_cost(model: Model) -> float:
    """About what it costs to send the dearest vehicle out for one stop.

    Large shares call out every vehicle at half of that, and the search then moves more freely.
    """
    means = model.matrices.means
    costs = (
        kind.fixed_cost + 2 * leg_cost(kind, choice, means, 0.0)
        for kind, choice in zip(model.types, model.matrices.choices, strict=True)
    )
    return max(costs) / (2 if len(model.stops) >= FEWEST_FOR_BAND * len(model.type_of_vehicle) else 1)


def leg_cost(kind: VehicleType, choice: Choice, entries: Floats, load: float) -> float:
    """The cost of a leg that has these entries in the fleet's matrices."""
    energy = 0.0 if kind.weight is None else (kind.weight + load) * entries[choice.coefficients]
    energy += 0.0 if choice.resistance is None else entries[choice.resistance]
    driving = (
        kind.cost_per_distance * entries[choice.distances]
        + (kind.time_cost + kind.driving_cost) * entries[choice.durations]
    )
    return float(driving + kind.energy_cost * energy)
