"""Auditing a route that has been given more stops, within a bound on all such work."""

import itertools
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.model import merged
from permqio.problems.fleets.rule_violations import Rule
from permqio.problems.fleets.timings import exceeds
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.planner.breaches import Breach, barriers, breaches_of, last_start
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.reasons.auditors import plain_auditor, unhurried_auditor
from permqio.routing.planner.reasons.screen import Job, has_breaks
from permqio.routing.planner.reasons.sizes import by_rule, size, total_size
from permqio.routing.planner.subproblem import needs_of

# Work is counted in the stops that are audited, at some 10 µs each.
_ALL_WORK = 80_000
_LITTLE_WORK = 10_000  # What nobody would notice. A few jobs share this.
_WORK_FOR_A_JOB = 1_000  # And more jobs get this each, while all the work allows.
_EACH_AUDIT = 20  # What one takes besides its stops.
_WITH_BREAKS = 5  # They make it so many times slower.
_OF_THE_CLOCK = (Code.LATE, Code.CLOSED, Code.BREAK, Code.SHIFT, Code.MAX_HOURS)


class Trials:
    """The work is shared among so many `jobs`."""

    def __init__(self, evaluator: Evaluator, jobs: int) -> None:
        self._evaluator, self._subproblem, self._auditor = evaluator, evaluator.subproblem, plain_auditor(evaluator)
        self._work, self._jobs_left = _ALL_WORK, jobs
        self._share = self._most = max(_LITTLE_WORK // jobs, _WORK_FOR_A_JOB)
        model = evaluator.auditor.model
        self._kinds = [model.types[number] for number in model.type_of_vehicle]
        self._turns = {node: turn for turn, node in enumerate(model.locked)}
        sets = merged([*model.together, *model.pairs, *model.before]) if model.together else []
        self._companions = {node: nodes for nodes in sets for node in nodes}
        self._handicaps: dict[Hashable, Floats] = {}

    def begin_job(self) -> None:
        self._share = min(self._most, self._work // self._jobs_left)
        self._jobs_left -= 1

    @property
    def is_spent(self) -> bool:
        """Whether all the work is done, so that no further job gets even one audit in the plan."""
        return self._work <= 0

    @property
    def has_time(self) -> bool:
        """Whether the job's share allows another audit."""
        return self._share > 0

    def breaches(self, vehicle: int, route: list[int], added: Job, served_by: Mapping[int, int]) -> list[Breach]:
        """Of a route that kept the rules without the `added` nodes. `served_by` has the vehicle of each other stop."""
        found = self._audited(self._auditor, vehicle, route, added)
        untimely = [each.code for each, *_ in by_rule(found) if each.code in _OF_THE_CLOCK]
        # The audit's one timing need not be the easiest to allow: a stop could wait for the break, or until it reopens.
        if (
            Code.CLOSED in untimely
            or Code.BREAK in untimely
            or (len(untimely) > 1 and has_breaks(self._kinds[vehicle]))
        ):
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
        for k in np.flatnonzero(journey.late) if auditor is not self._auditor else ():  # It calls no lateness a fault.
            stop, start = places[journey.nodes[k]], float(journey.starts[k])
            if journey.nodes[k] in self._subproblem.stops and exceeds(start, limit := last_start(stop)):
                found.append(Breach(Code.LATE, own, stop, start, limit))
        return found

    @cached_property
    def _unhurried(self) -> Auditor:
        return unhurried_auditor(self._evaluator)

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
        if (needs := tuple(map(needs_of, stops))) not in self._handicaps:
            self._handicaps[needs] = np.zeros(len(vehicles))
            for number in np.flatnonzero(~self._subproblem.allowed[:, job].all(axis=1)).tolist():
                found = [each for stop in stops for each in barriers(vehicles[number], stop)]
                self._handicaps[needs][number] = total_size(found)
        is_apart = np.zeros(len(vehicles))
        for number in self._vehicles_of_companions(job[0], served_by) if any(s.same_vehicle for s in stops) else ():
            is_apart[np.arange(len(vehicles)) != number] = 1
        return self._handicaps[needs] + size(Code.SAME_VEHICLE, is_apart)
