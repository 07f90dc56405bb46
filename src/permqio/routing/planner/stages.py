"""The searches of one group: one for each baseline, and last that for the plan."""

from typing import NamedTuple

from permqio.routing.model.codes import Objective
from permqio.routing.model.instance import Instance
from permqio.routing.model.solution import CHEAPEST, SHORTEST, UNBALANCED

# A baseline must get enough that a saving over it is real. The plan's own search is the one whose answer is driven.
_BASELINE_PARTS, _PLAN_PARTS = 3, 7
_OBJECTIVES = {SHORTEST: Objective.DISTANCE, CHEAPEST: Objective.COST}


class Stage(NamedTuple):
    """One search.

    Attributes:
        baseline: The name of the one that it looks for. None if it looks for the plan.
        begins, share: The part of the group's budget that the searches before it have, and its own.
        checkpoint: The name of its file, with {} for the group's number.
        prices_time: Whether the drivers' time counts beside the objective.
    """

    objective: Objective
    baseline: str | None
    begins: float
    share: float
    checkpoint: str
    prices_time: bool = False

    @property
    def is_balanced(self) -> bool:
        return self.baseline != UNBALANCED


def wanted_baselines(day: Instance) -> list[str]:
    """Those that are searched for. All groups have the same, as the solution's are their sums."""
    is_wanted = {
        SHORTEST: True,
        CHEAPEST: day.minimize != Objective.COST and any(vehicle.has_costs for vehicle in day.vehicles),
        UNBALANCED: day.balance is not None and len(day.vehicles) > len(day.groups),
    }
    return [name for name in is_wanted if is_wanted[name]]


def basic_stages(objective: Objective, checkpoints: tuple[str, str]) -> list[Stage]:
    """For distance and then for the objective, with nothing else priced. Released checkpoints are of these."""
    aims = _aims(objective, [SHORTEST])
    return _shared_out(aims, list(checkpoints[-len(aims) :]), prices_time=False)


def full_stages(objective: Objective, baselines: list[str], *, prices_time: bool) -> list[Stage]:
    aims = _aims(objective, baselines)
    names = ["day-{}-" + (name if name == UNBALANCED else f"least-{aim}") for aim, name in aims]
    return _shared_out(aims, names, prices_time=prices_time)


def _aims(objective: Objective, baselines: list[str]) -> list[tuple[Objective, str | None]]:
    """A baseline that is the plan itself needs no search."""
    names = [name for name in baselines if _OBJECTIVES.get(name) != objective]
    return [*((_OBJECTIVES.get(name, objective), name) for name in names), (objective, None)]


def _shared_out(aims: list[tuple[Objective, str | None]], checkpoints: list[str], *, prices_time: bool) -> list[Stage]:
    whole = _BASELINE_PARTS * (len(aims) - 1) + _PLAN_PARTS
    return [
        Stage(
            aim,
            name,
            k * _BASELINE_PARTS / whole,
            (_BASELINE_PARTS if name else _PLAN_PARTS) / whole,
            file,
            prices_time,
        )
        for k, ((aim, name), file) in enumerate(zip(aims, checkpoints, strict=True))
    ]
