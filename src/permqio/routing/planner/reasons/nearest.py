"""The nearest miss: the way to put some jobs into a plan, as it stands, that needs the least change of the rules."""

import bisect
import heapq
import itertools
import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.planner.breaches import LOAD_UNITS, Breach
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.reasons.gaps import drafts_of, new_trips, ranks_of
from permqio.routing.planner.reasons.screen import Job, Screen
from permqio.routing.planner.reasons.sizes import total_size
from permqio.routing.planner.reasons.trials import Trials
from permqio.routing.planner.subproblem import Routes

_MOST_AUDITS = 24  # For a job. Without breaks, the screen's bound ends the search after one or two.
_BEAM = 6  # How many ways to place a set's first jobs are followed up.
_TIE = 1e-3  # Of sizes. The screen adds in another sequence than the audit.


class Miss(NamedTuple):
    """The routes that change, and what each would break. It has no size if the jobs fit."""

    routes: Mapping[int, list[int]]
    breaches: Mapping[int, list[Breach]]

    @property
    def all_breaches(self) -> list[Breach]:
        return [breach for breaches in self.breaches.values() for breach in breaches]

    @property
    def size(self) -> float:
        return total_size(self.all_breaches)


class _Candidate(NamedTuple):
    estimate: float
    detour: float
    bound: float
    miss: Miss
    vehicle: int
    route: Callable[[], list[int]]  # Few are ever needed.


class NearestMisses:
    """Audits the insertions that the screen finds likeliest, until its bound rules out the rest.

    A route that breaks a rule as it is takes no part.
    """

    def __init__(self, evaluator: Evaluator, routes: Routes, trials: Trials) -> None:
        self._evaluator, self._routes, self._trials = evaluator, routes, trials
        stops, self._ranks = evaluator.subproblem.stops, ranks_of(evaluator)
        self._served_by = {node: vehicle for vehicle, route in enumerate(routes) for node in route if node in stops}
        # Of idle vehicles that are alike, each is tried only once the one before it is in use.
        idle, kinds = [k for k, route in enumerate(routes) if not route], evaluator.auditor.model.type_of_vehicle
        self._twins = {one: other for one, other in itertools.pairwise(idle) if kinds[one] == kinds[other]}
        sound = [k for k, route in enumerate(routes) if route and not evaluator.journey(k, route).violations]
        self.is_sound = np.isin(np.arange(len(routes)), [*sound, *idle])
        self._screen = self._screen_of({k: routes[k] for k in sorted({*sound, *idle} - set(self._twins.values()))})

    def _screen_of(self, routes: Mapping[int, list[int]]) -> Screen | None:
        drafts = [each for item in routes.items() for each in drafts_of(self._evaluator, *item)]
        return Screen(self._evaluator, drafts, self._ranks) if drafts else None

    def of(self, jobs: Sequence[Job]) -> Miss | None:
        """None if no change would do, or if there is no time left to look."""
        misses = [Miss({}, {})]
        for number, job in enumerate(jobs, 1):
            misses = self._extended(misses, job, keep=1 if number == len(jobs) else _BEAM)
        return misses[0] if misses else None

    def _extended(self, misses: list[Miss], job: Job, keep: int) -> list[Miss]:
        """The nearest of all the ways to add the job to one of these."""
        if self._trials.is_spent:
            return []
        best: list[tuple[float, Miss]] = []
        queues = [queue for miss in misses for queue in self._queues(miss, job)]
        for each in itertools.islice(heapq.merge(*queues, key=lambda each: each[:2]), _MOST_AUDITS):
            if len(best) < keep or each.bound < best[-1][0] - _TIE:
                if math.isfinite((miss := self._audited(each)).size):
                    bisect.insort(best, (miss.size, miss), key=lambda sized: sized[0])
                    del best[keep:]
                if not self._trials.has_time:
                    break
        return [miss for _, miss in best]

    def _queues(self, miss: Miss, job: Job) -> Iterator[Iterator[_Candidate]]:
        if self._screen:
            yield self._candidates(self._screen, miss, job, skipped=list(miss.routes))
        spares: dict[int, list[int]] = {self._twins[k]: [] for k in miss.routes if k in self._twins}
        if screen := self._screen_of({**spares, **miss.routes}):
            yield self._candidates(screen, miss, job, skipped=[])

    def _candidates(self, screen: Screen, miss: Miss, job: Job, skipped: list[int]) -> Iterator[_Candidate]:
        """The likeliest first."""
        handicaps = self._trials.handicaps(job, self._with(miss.routes))
        insertions, so_far = screen.insertions(job, handicaps), np.zeros(len(self._routes))
        so_far[list(miss.breaches)] = list(map(total_size, miss.breaches.values()))
        vehicles = screen.gaps.vehicle[insertions.firsts]
        rest = so_far.sum() - so_far[vehicles]
        sizes = insertions.total + handicaps[vehicles]
        estimates = np.where(np.isin(vehicles, skipped), np.inf, rest + np.maximum(sizes, so_far[vehicles]))
        for k in _least(estimates, insertions.detours):
            first, last = insertions.firsts[k], insertions.lasts[k]
            # A break can move, or fill a wait.
            doubt = (insertions.sizes[Code.LATE][k] + insertions.sizes[Code.SHIFT][k]) * screen.has_breaks[first]
            route = partial(screen.route, job, first, last)
            yield _Candidate(estimates[k], insertions.detours[k], estimates[k] - doubt, miss, int(vehicles[k]), route)

    def _with(self, routes: Mapping[int, list[int]]) -> Mapping[int, int]:
        return ChainMap({node: vehicle for vehicle, route in routes.items() for node in route}, self._served_by)

    def _audited(self, candidate: _Candidate) -> Miss:
        miss, vehicle, route = candidate.miss, candidate.vehicle, candidate.route()
        routes, stops = {**miss.routes, vehicle: route}, self._evaluator.subproblem.stops
        added = tuple(node for node in route if node in stops and node not in self._served_by)
        breaches = self._trials.breaches(vehicle, route, added, self._with(routes))
        return Miss(routes, {**miss.breaches, vehicle: breaches})

    def has_room(self, job: Job) -> bool:
        """Whether any vehicle that may take the job could hold it."""
        if self._screen is None:
            return False
        return bool((self._screen.has_room(job) & self.may_take(job)[self._screen.gaps.vehicle]).any())

    def may_take(self, job: Job) -> Array:
        """For each vehicle."""
        is_free: Array = self._trials.handicaps(job, self._served_by) == 0
        return is_free

    def reload_would_do(self, miss: Miss, job: Job) -> bool:
        """Whether, in place of more room, the vehicle could serve the job on one more trip."""
        (vehicle, breaches), *others = miss.breaches.items()
        if others or not self._routes[vehicle] or any(breach.code not in LOAD_UNITS for breach in breaches):
            return False
        for _, route, (index,) in new_trips(self._evaluator, vehicle, self._routes[vehicle]):
            found = self._trials.breaches(vehicle, [*route[:index], *job, *route[index:]], job, self._served_by)
            if (is_enough := [breach.code for breach in found] == [Code.RELOADS]) or not self._trials.has_time:
                return is_enough
        return False


def _least(estimates: Array, detours: Array) -> list[int]:
    """The indices of the few that might be audited, in order. A full sort of a large plan would take too long."""
    enough = np.partition(estimates, rank := min(_MOST_AUDITS, len(estimates) - 1))[rank]
    few = np.flatnonzero((estimates <= enough) & np.isfinite(estimates))
    order: list[int] = few[np.lexsort([detours[few], estimates[few]])][:_MOST_AUDITS].tolist()
    return order
