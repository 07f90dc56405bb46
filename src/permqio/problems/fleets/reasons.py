"""Why a plan leaves a stop out, as far as the audit of a route for that stop alone can tell."""

import math
from collections.abc import Callable
from functools import cache

from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.model import merged
from permqio.problems.fleets.plans import FleetPlan
from permqio.problems.fleets.rule_violations import Rule
from permqio.problems.fleets.vehicle_types import Node

_OBSTACLES = {
    Rule.LEG: "a road is missing",
    Rule.CAPACITY: "the load is over the capacity",
    Rule.WINDOW: "a window is missed",
    Rule.SHIFT: "the shift is too short",
    Rule.DURATION: "max_duration is passed",
    Rule.DISTANCE: "max_distance is passed",
    Rule.ENERGY: "max_energy is passed",
    Rule.DRIVING: "max_driving is passed",
    Rule.STOPS: "max_stops is passed",
    Rule.BREAK: "a break is missed",
    Rule.BREAK_LOAD: "the load is too much for a break",
    Rule.RANK: "its pair is out of rank",
}


class Reasons:
    """For one plan by rows. `name` gives what a reader calls a row."""

    def __init__(self, auditor: Auditor, plan: FleetPlan, name: Callable[[int], Node]) -> None:
        model = auditor.model
        self._auditor, self._plan, self._name, self._unserved = auditor, plan, name, set(plan.unserved)
        self._pairs = {node: pair for pair in model.pairs for node in pair}
        self._all_or_none = {node: nodes for nodes in merged([*model.all_or_none, *model.pairs]) for node in nodes}
        self._sharing = {
            node: nodes for nodes in merged([*model.together, *model.before, *model.pairs]) for node in nodes
        }
        by_type: dict[int, int] = {}
        for vehicle, kind in enumerate(model.type_of_vehicle.tolist()):
            if kind not in by_type or plan.routes[by_type[kind]]:
                by_type[kind] = vehicle
        self._vehicles = sorted(by_type.values(), key=lambda vehicle: bool(plan.routes[vehicle]))
        """One of each type, idle if any is, and those first."""
        self._alone = cache(self._try_alone)

    def of(self, stop: int) -> str:
        vehicle, obstacles = self._alone(stop)
        if vehicle is None:
            alone = "for its pair alone" if stop in self._pairs else "of its own"
            return f"on a route {alone}, {' or '.join(obstacles)}" if obstacles else "no vehicle may serve it"
        for other in self._all_or_none.get(stop, ()):
            if self._alone(other)[0] is None:
                return f"it goes with {self._name(other)!r}, which no vehicle can serve alone"
        if (prize := self._auditor.model.prizes[stop]) < math.inf:
            return f"it is optional, and no place was found that is worth its prize of {prize:g}"
        for other in self._sharing.get(stop, ()):
            if other not in self._unserved:
                return f"it must share a vehicle with {self._name(other)!r}, and no place was found there"
        if self._plan.routes[vehicle]:
            return "the vehicles that could serve it are all in use, and no place was found on them"
        return f"no place was found, though vehicle {vehicle} is idle and could serve it alone"

    def _try_alone(self, stop: int) -> tuple[int | None, list[str]]:
        """A vehicle that can serve it alone, or else an obstacle for each that may."""
        obstacles = []
        for vehicle in self._vehicles:
            rules = [each.rule for each in self._auditor.journey(vehicle, self._pairs.get(stop, [stop])).violations]
            if not rules:
                return vehicle, []
            if Rule.ALLOWED not in rules:
                obstacles.append(_OBSTACLES[rules[0]])
        return None, list(dict.fromkeys(obstacles))
