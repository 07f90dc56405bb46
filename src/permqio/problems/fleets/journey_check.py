"""The audit of the rules that concern one vehicle alone."""

import bisect
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.problems.fleets.timings import ROUNDING, exceeds
from permqio.problems.fleets.vehicle_types import VehicleType


class JourneyCheck:
    def __init__(self, model: Constraints, vehicle: int, kind: VehicleType, journey: Journey) -> None:
        self._model, self._vehicle, self._kind, self._journey = model, vehicle, kind, journey
        self._last = len(journey.nodes) - 1

    def violations(self, reloads: list[int]) -> Iterator[RuleViolation]:
        """`reloads` are indices of the journey's nodes."""
        stops = sorted(set(range(1, self._last + (self._kind.last_node is None))).difference(reloads))
        return itertools.chain(self._of_loads(), self._of_times(), self._of_range(), self._of_stops(stops, reloads))

    def _at(self, position: int, rule: Rule, value: float = 1, limit: float = 0, dimension: int = 0) -> RuleViolation:
        return RuleViolation.at(rule, self._vehicle, self._journey.nodes[position], position, value, limit, dimension)

    def _of_loads(self) -> Iterator[RuleViolation]:
        loads, capacity = self._journey.loads, np.array(self._kind.capacity)
        for leg in np.flatnonzero(self._journey.legs.missing).tolist():
            yield self._at(leg + 1, Rule.LEG)
        for k, dimension in np.argwhere(loads > capacity * (1 + ROUNDING)).tolist():
            yield self._at(k, Rule.CAPACITY, loads[k, dimension], capacity[dimension], dimension)

    def _of_times(self) -> Iterator[RuleViolation]:
        journey, kind = self._journey, self._kind
        for k, start in enumerate(journey.starts.tolist()):
            if exceeds(start, closes := self._model.windows[journey.nodes[k]][-1][1]):
                yield self._at(k, Rule.WINDOW, start, closes)
        if exceeds(journey.end, latest := kind.shift[1] + kind.overtime):
            yield self._at(self._last, Rule.SHIFT, journey.end, latest)
        if exceeds(journey.end, journey.starts[0] + (longest := kind.max_duration + kind.overtime)):
            yield self._at(self._last, Rule.DURATION, journey.duration, longest)
        if exceeds(journey.driving, kind.max_driving):
            yield self._at(self._last, Rule.DRIVING, journey.driving, kind.max_driving)
        for leg, number, *_, end in journey.pauses:
            if number is None:
                continue
            own = kind.breaks[number]
            if exceeds(end, own.closes):
                yield self._at(leg, Rule.BREAK, end, own.closes, number)
            for dimension, most in enumerate(() if own.max_load is None else np.ravel(own.max_load)):
                if exceeds(load := journey.loads[leg, dimension], most):
                    yield self._at(leg, Rule.BREAK_LOAD, load, most, dimension)

    def _of_range(self) -> Iterator[RuleViolation]:
        if exceeds(distance := self._journey.legs.distances.sum(), self._kind.max_distance):
            yield self._at(self._last, Rule.DISTANCE, distance, self._kind.max_distance)
        used = self._journey.leg_energies.cumsum()
        if (is_flat := used > self._kind.max_energy * (1 + ROUNDING)).any():
            yield self._at(int(is_flat.argmax()) + 1, Rule.ENERGY, used.max(), self._kind.max_energy)

    def _of_stops(self, stops: list[int], reloads: list[int]) -> Iterator[RuleViolation]:
        nodes, model, kind = self._journey.nodes, self._model, self._kind
        for k in stops:
            if kind.allowed is not None and not _is_in(kind.allowed, nodes[k]):
                yield self._at(k, Rule.ALLOWED)
        for earlier, k in enumerate(reloads):
            if earlier >= kind.reloads or nodes[k] not in kind.reloads_at:
                yield self._at(k, Rule.RELOAD)
        if len(stops) > kind.max_stops:
            yield self._at(stops[int(kind.max_stops)], Rule.STOPS, len(stops), kind.max_stops)
        served = np.array(nodes)[stops]
        rises, moves, is_alone = np.diff(model.ranks[served]), np.diff(model.locations[served]), model.is_alone[served]
        for k in np.flatnonzero((rises < 0) | ((rises == 0) & (moves != 0) & (is_alone[1:] > 0))).tolist():
            # Blame the stop that is marked as first or last, if only one of the two is.
            yield self._at(stops[k if is_alone[k] > is_alone[k + 1] else k + 1], Rule.RANK)


def _is_in(ascending: Sequence[int], node: int) -> bool:
    place = bisect.bisect_left(ascending, node)
    return place < len(ascending) and ascending[place] == node
