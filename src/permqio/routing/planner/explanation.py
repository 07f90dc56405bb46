"""Why a stop is not served: the rule that binds, by how much, and the least change that would serve it."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from permqio.problems.fleets.model import merged
from permqio.routing.model.codes import UnservedCode as Code
from permqio.routing.model.codes import ViolationCode as Rule
from permqio.routing.model.solution import Unserved
from permqio.routing.model.stops import Stop
from permqio.routing.planner.breaches import Breach
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.reasons.advice import advice_on
from permqio.routing.planner.reasons.nearest import Miss, NearestMisses
from permqio.routing.planner.reasons.obstacles import Obstacles, Reason
from permqio.routing.planner.reasons.screen import Job
from permqio.routing.planner.reasons.sizes import by_rule, worst
from permqio.routing.planner.reasons.trials import Trials
from permqio.routing.planner.subproblem import Routes
from permqio.tables.labels import folded
from permqio.wording import listed

CUT_SHORT = Reason(Code.SEARCH_CUT_SHORT, "The search was interrupted before it found a place for it.")
NOT_PLANNED = Reason(Code.NOT_PLANNED, "The plan gives it to no vehicle.")
OVERLOOKED = Reason(Code.SEARCH_CUT_SHORT, "The search ended before it found a place for it. Give it more time.")
_LARGEST_SET = 12  # Of jobs that are tried as a whole. Advice for more would be too long to follow.


def explain(evaluator: Evaluator, routes: Routes, otherwise: Reason | None = None) -> Iterator[Unserved]:
    """`otherwise` is the reason for a stop that some vehicle could serve alone. By default it is what crowds it out."""
    subproblem = evaluator.subproblem
    yield from map(unlocated, subproblem.unlocated)
    if not (nodes := subproblem.left_out(routes)):
        return
    shipments = {node: shipment for shipment in subproblem.shipments for node in shipment}
    jobs = {node: shipments.get(node, (node,)) for node in nodes}
    # If there are too many to advise on, the most important come first.
    distinct = sorted(set(jobs.values()), key=lambda job: (-(subproblem.places[job[0]].priority or 0), job))
    explainer = _Explainer(evaluator, routes, distinct, otherwise)
    told = {job: explainer.explained(job) for job in distinct}
    for node, job in jobs.items():
        yield dataclasses.replace(told[job], stop=subproblem.places[node])


class _Explainer:
    def __init__(self, evaluator: Evaluator, routes: Routes, jobs: Sequence[Job], otherwise: Reason | None) -> None:
        self._subproblem, self._otherwise = evaluator.subproblem, otherwise
        self._trials = Trials(evaluator, len(jobs))
        self._misses = NearestMisses(evaluator, routes, self._trials)
        self._obstacle, self._nearest = cache(Obstacles(evaluator, self._trials).of), cache(self._misses.of)
        self._hopeless = cache(self._first_obstacle)
        model, starting = evaluator.auditor.model, {job[0]: job for job in jobs}
        self._sets: dict[Job, tuple[Job, ...]] = {}
        for nodes in merged([*model.all_or_none, *model.pairs]):
            members = tuple(starting[node] for node in sorted(nodes) if node in starting)
            self._sets |= dict.fromkeys(members if len(members) > 1 else (), members)
        self._served = set[int]().union(*routes)
        self._lost = {folded(stop.all_or_none): stop for stop in self._subproblem.unlocated if stop.all_or_none}

    def explained(self, job: Job) -> Unserved:
        self._trials.begin_job()
        stop = self._subproblem.places[job[0]]
        # After Ctrl-C nobody wants to wait, and the plan is too poor to give advice on.
        miss = None if self._otherwise == CUT_SHORT or self._served.intersection(job) else self._nearest_miss(job)
        if miss is not None and not miss.size:
            code, words, _ = self._otherwise or OVERLOOKED
            vehicle, place = self._place_of(job, miss)
            return Unserved(stop, f"{words} It fits {place}.", code, vehicle=vehicle)

        obstacle = self._obstacle(job)
        if miss is not None and obstacle and obstacle.code == Code.NO_ROAD:  # It can be reached by way of other stops.
            obstacle = None
        reason = obstacle or self._held_back(job) or self._otherwise
        if miss is not None:
            return self._advised(job, miss, reason)
        if reason is None:
            code, words, _ = self._crowded_out(job, [])
            reason = Reason(code, f"{words}. Add a vehicle, or raise its priority.")
            if code in (Code.NO_ROOM, Code.NO_TIME) and not self._trials.is_spent:  # All else could have been allowed.
                reason = Reason(Code.NO_ROAD, "No roads join it to any route that could take it. Check the place.")
        return unserved(stop, reason.words, reason.code, reason.breach)

    def _advised(self, job: Job, miss: Miss, reason: Reason | None) -> Unserved:
        breaches = miss.all_breaches
        trouble, remedy = advice_on(breaches)
        code, words, obstacle = reason or self._crowded_out(job, breaches)
        of_its_rule = [breach for breach in breaches if obstacle and breach.code == obstacle.code]
        if reason is None:
            words += f": {trouble}."
        elif obstacle and not of_its_rule:
            words += f" The nearest miss is that {trouble}."
        if job not in self._sets and self._misses.reload_would_do(miss, job):
            remedy += ", or allow it one more reload (reloads)"
        where = f" {self._place_of(job, miss)[1]}" if code == Code.NOT_PLANNED else ""
        binding = worst(by_rule(of_its_rule or breaches)[0])
        return unserved(self._subproblem.places[job[0]], f"{words} To serve it{where}, {remedy}.", code, binding)

    def _nearest_miss(self, job: Job) -> Miss | None:
        """One of an all-or-none set is served with the whole set, or is taken out of it."""
        members, stops = self._sets.get(job, (job,)), [self._subproblem.places[node] for node in job]
        is_whole = not self._unlocated_member(job)
        whole = self._nearest(members) if is_whole and len(members) <= _LARGEST_SET else None
        if (is_whole and len(members) == 1) or (alone := self._nearest((job,))) is None:
            return whole
        ((number, breaches),) = alone.breaches.items()
        vehicle = self._subproblem.vehicles[number]
        parted = [Breach(Rule.ALL_OR_NONE, vehicle, stop) for stop in stops if stop.all_or_none]
        alone = Miss(alone.routes, {number: [*breaches, *parted]})
        return min(whole, alone, key=lambda miss: miss.size) if whole else alone

    def _held_back(self, job: Job) -> Reason | None:
        """By another of its all-or-none set."""
        if lost := self._unlocated_member(job):
            return Reason(Code.ALL_OR_NONE, f"It goes only with {lost.id!r}, whose place is not known.")
        return self._hopeless(self._sets[job]) if job in self._sets else None

    def _unlocated_member(self, job: Job) -> Stop | None:
        labels = (folded(self._subproblem.places[node].all_or_none or "") for node in job)
        return next(filter(None, map(self._lost.get, labels)), None)

    def _first_obstacle(self, members: tuple[Job, ...]) -> Reason | None:
        for job in members:
            if obstacle := self._obstacle(job):
                words = f"It goes only with {self._subproblem.places[job[0]].id!r}, which cannot be served."
                return Reason(Code.ALL_OR_NONE, f"{words} {obstacle.words}")
        return None

    def _crowded_out(self, job: Job, breaches: Sequence[Breach]) -> Reason:
        """The words lack their full stop."""
        if breaches and all(breach.code == Rule.POSITION for breach in breaches):
            return Reason(Code.POSITION_TAKEN, "Its position is taken")
        if job in self._sets and (alone := self._nearest((job,))) and not alone.size:
            return Reason(Code.ALL_OR_NONE, "It fits, but not with the rest of its all-or-none set")
        vehicles, may_take = self._subproblem.vehicles, self._misses.may_take(job)
        if not may_take.any():
            return Reason(Code.SAME_VEHICLE, "The vehicle that has the rest of its set may not take it")
        if not (able := [vehicles[number] for number in np.flatnonzero(may_take & self._misses.is_sound)]):
            return Reason(Code.LOCKED, "Each vehicle that could take it has locked stops that break a rule already")
        where = f" on {listed(vehicle.id for vehicle in able)}" if len(able) < len(vehicles) else ""
        if not self._misses.has_room(job):
            return Reason(Code.NO_ROOM, f"No room left{where}")
        has_range = any(min(vehicle.range_km, vehicle.battery_kwh) < math.inf for vehicle in able)
        return Reason(Code.NO_TIME, f"No {'time or range' if has_range else 'time'} left{where}")

    def _place_of(self, job: Job, miss: Miss) -> tuple[str, str]:
        number, route = next((number, route) for number, route in miss.routes.items() if job[0] in route)
        vehicle, places = self._subproblem.vehicles[number].id, self._subproblem.places
        turns = [f"after {places[route[k - 1]].id!r}" if k else "first" for k in map(route.index, job)]
        if len(job) == 1:
            return vehicle, f"on {vehicle!r} {'as its first stop' if route[0] == job[0] else turns[0]}"
        return vehicle, f"on {vehicle!r} with the pickup {turns[0]} and the delivery {turns[1]}"


def unlocated(stop: Stop) -> Unserved:
    whose = "It" if stop.position is None else "The other end of its pair"
    return Unserved(stop, stop.location_doubt or f"{whose} has no coordinates.", Code.NO_LOCATION)


def unserved(stop: Stop, words: str, code: Code, breach: Breach | None) -> Unserved:
    if breach is None:
        return Unserved(stop, words, code)
    return Unserved(stop, words, code, breach.code, breach.amount, breach.vehicle.id)
