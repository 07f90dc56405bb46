"""Auditing a route that has been given more stops, within a bound on all such work."""

import copy
import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.model import merged
from permqio.problems.fleets.rule_violations import Rule
from permqio.problems.fleets.timings import exceeds
from permqio.problems.fleets.windows import ALWAYS
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.planner.breaches import Breach, barriers, breaches_of, last_start, visit_length
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.reasons.screen import Job, has_breaks
from permqio.routing.planner.reasons.sizes import size, total_size
from permqio.times import outside

# Work is counted in the stops that are audited.
_ALL_WORK = 400_000  # A few seconds.
_EACH_AUDIT = 40  # What it takes besides its stops.
_WITH_BREAKS = 5  # They make an audit so many times slower.
_NOT_LATENESS = (Code.BREAK, Code.SHIFT, Code.MAX_HOURS)


class Trials:
    """Each of so many `jobs` has an even share of the work that is left."""

    def __init__(self, evaluator: Evaluator, jobs: int) -> None:
        self._evaluator, self._subproblem = evaluator, evaluator.subproblem
        self._work, self._share, self._jobs = _ALL_WORK, 0, jobs
        model = evaluator.auditor.model
        self._kinds = [model.types[number] for number in model.type_of_vehicle]
        self._turns = {node: turn for turn, node in enumerate(model.locked)}
        sets = merged([*model.together, *model.pairs, *model.before]) if model.together else []
        self._companions = {node: nodes for nodes in sets for node in nodes}
        self._handicaps: dict[object, Floats] = {}

    def begin_job(self) -> None:
        self._share, self._jobs = -(-self._work // max(self._jobs, 1)), self._jobs - 1

    @property
    def has_time(self) -> bool:
        """Whether the job's share allows another audit."""
        return self._share > 0

    def breaches(self, vehicle: int, route: list[int], added: Job, served_by: Mapping[int, int]) -> list[Breach]:
        """Of a route that kept the rules without the `added` nodes. `served_by` has the vehicle of each other stop."""
        found = self._audited(self._evaluator.auditor, vehicle, route, added)
        kind = self._kinds[vehicle]
        if any(each.code == Code.CLOSED or (has_breaks(kind) and each.code in _NOT_LATENESS) for each in found):
            # The audit's one timing need not be the easiest to allow: a stop could wait for the break, or to reopen.
            found = min(found, self._audited(self._unhurried, vehicle, route, added), key=total_size)
        return [*found, *self._broken_links(vehicle, route, added, served_by)]

    def _audited(self, auditor: Auditor, vehicle: int, route: list[int], added: Job) -> list[Breach]:
        own, places = self._subproblem.vehicles[vehicle], self._subproblem.places
        work = (_EACH_AUDIT + len(route)) * (_WITH_BREAKS if has_breaks(self._kinds[vehicle]) else 1)
        self._work, self._share = self._work - work, self._share - work
        journey, found = auditor.journey(vehicle, route), []
        for each in journey.violations:
            if each.rule == Rule.RANK:  # It may blame a neighbour.
                marked = [Breach(Code.POSITION, own, places[node]) for node in added if places[node].place_in_route]
                found += marked or [Breach(Code.SEQUENCE, own, places[each.node])]
            else:
                found += breaches_of(each, own, places[each.node], journey.starts[each.position])
        for k in np.flatnonzero(journey.late) if auditor is not self._evaluator.auditor else ():
            stop, start = places[journey.nodes[k]], float(journey.starts[k])
            if journey.nodes[k] in self._subproblem.stops and exceeds(start, limit := last_start(stop)):
                found.append(Breach(Code.LATE, own, stop, start, limit))
        return found

    @cached_property
    def _unhurried(self) -> Auditor:
        """It lets a stop be as late as it must, and keeps every other rule first."""
        auditor, places = copy.copy(self._evaluator.auditor), self._subproblem.places
        model, windows = auditor.model, list(auditor.model.windows)
        for node in self._subproblem.stops:
            *earlier, (opens, _) = places[node].windows or ALWAYS
            windows[node] = outside((*earlier, (opens, math.inf)), places[node].closed, visit_length(places[node]))
            windows[node] = windows[node] or model.windows[node]
        types = [dataclasses.replace(kind, overtime_cost=0.0) for kind in model.types]
        auditor.model = dataclasses.replace(
            model, windows=windows, types=types, lateness=np.ones(model.size), late_cost=1.0, promise_cost=0.0
        )
        return auditor

    def _broken_links(
        self, vehicle: int, route: list[int], added: Job, served_by: Mapping[int, int]
    ) -> Iterator[Breach]:
        subproblem = self._subproblem
        own = subproblem.vehicles[vehicle]
        locked = [node for node in route if node in self._turns and own.keeps_locks(subproblem.places[node])]
        is_shuffled = any(self._turns[a] > self._turns[b] for a, b in itertools.pairwise(locked))
        for node in added:
            stop = subproblem.places[node]
            if is_shuffled and node in locked:
                yield Breach(Code.LOCK, own, stop)
            if stop.same_vehicle and self._vehicles_of_companions(node, served_by) - {vehicle}:
                yield Breach(Code.SAME_VEHICLE, own, stop)
        if subproblem.last_stop is not None and subproblem.stops[-1] in route[:-1]:
            yield Breach(Code.SEQUENCE, own, subproblem.last_stop)

    def _vehicles_of_companions(self, node: int, served_by: Mapping[int, int]) -> set[int]:
        return {served_by[other] for other in self._companions.get(node, ()) if other in served_by}

    def handicaps(self, job: Job, served_by: Mapping[int, int]) -> Floats:
        """For each vehicle, the size of what shuts it out wherever the job goes. Few jobs differ in their needs."""
        stops, vehicles = [self._subproblem.places[node] for node in job], self._subproblem.vehicles
        needs = tuple((s.skills, s.vehicle, s.zone, s.warehouse, s.locked and s.planned_vehicle) for s in stops)
        if needs not in self._handicaps:
            self._handicaps[needs] = np.zeros(len(vehicles))
            for number in np.flatnonzero(~self._subproblem.allowed[:, job].all(axis=1)).tolist():
                found = [each for stop in stops for each in barriers(vehicles[number], stop)]
                self._handicaps[needs][number] = total_size(found)
        is_apart = np.zeros(len(vehicles))
        for number in self._vehicles_of_companions(job[0], served_by) if any(s.same_vehicle for s in stops) else ():
            is_apart[np.arange(len(vehicles)) != number] = 1
        return self._handicaps[needs] + size(Code.SAME_VEHICLE, is_apart)
