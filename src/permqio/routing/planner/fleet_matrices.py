"""The matrices of each model of vehicle, described so that a `Fleet` holds as few as it can."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.matrix_sources import Block, Computed, Scaled
from permqio.routing.planner.leg_costs import LegCosts, Pace
from permqio.routing.planner.subproblem import Subproblem
from permqio.routing.travel.roads import Roads, RoadTable, StraightLines

_LIGHT_KG = 500  # In the fingerprints of released checkpoints, lighter vehicles share no durations with heavier ones.


class ModelMatrices(NamedTuple):
    distances: Computed
    durations: Computed | Scaled
    coefficients: Computed
    resistance: Computed | Scaled


def matrices_by_pace(subproblem: Subproblem) -> dict[Pace, ModelMatrices]:
    """Models on the same roads share their distances, and at the same speed their durations too."""
    size, has_last_stop = len(subproblem.places), subproblem.last_stop is not None
    by_roads: dict[Hashable, Computed] = {}
    by_speed: dict[Hashable, Computed | Scaled] = {}
    matrices = {}
    for pace, costs in subproblem.costs.items():
        distances = by_roads.setdefault(_identity(costs.roads), _distances(costs.roads, size, has_last_stop))
        own = _worked_out(costs, distances)
        if costs.goes_by_length and not has_last_stop:
            durations, resistance = Scaled(distances, speed=costs.speed), Scaled(distances, rate=costs.resistance_rate)
            own = own._replace(durations=durations, resistance=resistance)
        timing = (id(costs.roads), costs.speed, pace.is_stated, pace.model.mass_kg < _LIGHT_KG)
        matrices[pace] = own._replace(durations=by_speed.setdefault(timing, own.durations))
    return matrices


def _identity(roads: Roads) -> Hashable:
    """Of the lengths alone, which a table shares with its `untimed` copy."""
    return (id(roads.metres), roads.rows.tobytes()) if isinstance(roads, RoadTable) else id(roads)


def _distances(roads: Roads, size: int, has_last_stop: bool) -> Computed:
    def metres(block: Block) -> Floats:
        lengths, _ = block.once(_between, roads)
        if not has_last_stop:
            return lengths
        # With no way on from it, it comes last.
        return np.where((block.origins == size - 1) & (block.destinations != size - 1), np.inf, lengths)

    return Computed(size, metres, is_symmetric=isinstance(roads, StraightLines) and not has_last_stop)


def _worked_out(costs: LegCosts, distances: Computed) -> ModelMatrices:
    size, is_symmetric = distances.size, distances.is_symmetric and costs.is_flat
    return ModelMatrices(
        distances,
        durations=Computed(size, lambda block: costs.durations(*block.once(_between, costs.roads))),
        coefficients=Computed(size, lambda block: block.once(_energy_terms, costs)[0], is_symmetric),
        resistance=Computed(size, lambda block: block.once(_energy_terms, costs)[1]),
    )


def _between(block: Block, roads: Roads) -> tuple[Floats, Floats | None]:
    return roads.between(block.origins, block.destinations)


def _energy_terms(block: Block, costs: LegCosts) -> tuple[Floats, Floats]:
    return costs.energy(block.origins, block.destinations, *block.once(_between, costs.roads))
