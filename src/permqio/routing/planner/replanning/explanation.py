"""Why a stop is not served in what is left of the day. The words are the planner's, for detours that only noon has."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.codes import UnservedCode as Code
from permqio.routing.model.codes import ViolationCode as Rule
from permqio.routing.model.solution import Unserved
from permqio.routing.planner.breaches import LOAD_UNITS, Breach, barriers, last_start
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.explanation import CUT_SHORT, OVERLOOKED, unlocated, unserved
from permqio.routing.planner.reasons.advice import advice_on
from permqio.routing.planner.reasons.obstacles import Obstacles, Reason
from permqio.routing.planner.reasons.screen import Job
from permqio.routing.planner.reasons.sizes import by_rule, total_size, worst
from permqio.routing.planner.reasons.trials import Trials
from permqio.routing.planner.replanning.calls import Call, Plan, first_trip, stops_of
from permqio.routing.planner.replanning.rest import Rest
from permqio.routing.planner.replanning.situation import Situation
from permqio.times import HOUR
from permqio.wording import clock

_ALL_AUDITS, _FEWEST_AUDITS = 120, 3  # Of places in the plan, for all jobs and for each. The dispatcher is waiting.


def explain(situation: Situation, rest: Rest, plan: Plan, otherwise: Reason | None) -> Iterator[Unserved]:
    """`otherwise` is the reason for a stop that some vehicle could serve alone. By default it is what crowds it out."""
    day = situation.day
    yield from map(unlocated, day.unlocated)
    if not (nodes := sorted(set(day.open).difference(stops_of(*plan)))):
        return
    jobs = list(dict.fromkeys(map(day.job_of, nodes)))
    explainer = _Explainer(situation, rest, plan, len(jobs))
    for job in jobs:
        code, words, breach = explainer.reason(job, otherwise)
        if (holder := situation.where.holders.get(job[0])) is not None:
            words += f" Its goods are on {day.vehicles[holder].id!r}."
        yield from (unserved(day.places[node], words, code, breach) for node in job)


class _Explainer:
    def __init__(self, situation: Situation, rest: Rest, plan: Plan, jobs: int) -> None:
        self._situation, self._day, self._where, self._plan = situation, situation.day, situation.where, plan
        self._rest = rest
        self._trials, self._audits = Trials(self._rest.evaluator, jobs), max(_ALL_AUDITS // jobs, _FEWEST_AUDITS)
        self._served_by = {node: k for k, route in enumerate(self._rest.routes(plan)) for node in route}

    @cached_property
    def _obstacles(self) -> Obstacles:
        """Those that the morning had already."""
        evaluator = Evaluator(self._day.whole)
        return Obstacles(evaluator, Trials(evaluator, 1))

    def reason(self, job: Job, otherwise: Reason | None) -> Reason:
        vehicles = sorted(set.intersection(*(self._situation.allowed[node] for node in job)))
        closed = self._closed(job, vehicles)
        if job[0] not in self._where.holders or not vehicles:
            obstacle = self._obstacles.of(job)
            if obstacle and not (closed and obstacle.code == Code.CLOSED):
                return obstacle
        if not vehicles:
            return self._nobody_left(job)
        if otherwise == CUT_SHORT:
            return closed or CUT_SHORT
        likeliest = sorted((each for k in vehicles for each in self._insertions(k, job)), key=lambda each: each[0])
        misses = [self._breaches(vehicle, calls, job) for _, vehicle, calls in likeliest[: self._audits]]
        breaches = min(misses, key=total_size)
        if not closed and (otherwise or not breaches):
            return otherwise or self._held_back(job) or OVERLOOKED
        if not breaches or math.isinf(total_size(breaches)):
            return closed or Reason(Code.NO_TIME, "No vehicle that may take it can still get there and back.")
        trouble, remedy = advice_on(breaches)
        if closed:
            return closed._replace(words=f"{closed.words} To serve it, {remedy}.")
        rules, code, lack = {breach.code for breach in breaches}, Code.NO_TIME, "time"
        if rules <= {*LOAD_UNITS, Rule.MAX_STOPS}:
            code, lack = Code.NO_ROOM, "room"
        elif rules <= {Rule.RANGE, Rule.BATTERY}:
            lack = "range"
        return Reason(code, f"No {lack} left: {trouble}. To serve it, {remedy}.", worst(by_rule(breaches)[0]))

    def _nobody_left(self, job: Job) -> Reason:
        words = "Each vehicle that may take it is out of service, or has served its last stop."
        stops, others = list(map(self._situation.released, job)), sorted(self._situation.working)
        shut_out = ([each for stop in stops for each in barriers(self._day.vehicles[k], stop)] for k in others)
        if not (breaches := min(filter(None, shut_out), key=total_size, default=None)):
            return Reason(Code.NO_VEHICLE, words)
        return Reason(Code.NO_VEHICLE, f"{words} To let another take it, {advice_on(breaches).remedy}.", breaches[0])

    def _held_back(self, job: Job) -> Reason | None:
        places = self._rest.evaluator.subproblem.places
        if any(places[own].all_or_none for own in self._rest.nodes_of(job)):
            return Reason(Code.ALL_OR_NONE, "It fits, but not with the rest of its all-or-none set.")
        return None

    def _closed(self, job: Job, vehicles: list[int]) -> Reason | None:
        """If no vehicle is in time, even one that goes straight there."""
        stop, soonest = self._day.places[job[0]], []
        if not vehicles or math.isinf(last_start(stop)):
            return None
        for vehicle in vehicles:
            journey = self._rest.journey(vehicle, self._way(vehicle, job, []))
            assert journey is not None
            soonest.append((float(journey.starts[journey.nodes.index(self._rest.nodes_of(job)[0])]), vehicle))
        arrival, vehicle = min(soonest)
        if arrival <= last_start(stop):
            return None
        breach = Breach(Rule.LATE, self._day.vehicles[vehicle], stop, arrival, last_start(stop))
        times = f"It closes at {clock(stop.windows[-1][1])}, and the earliest arrival is {clock(arrival)}"
        return Reason(Code.CLOSED, f"Closed before anyone can arrive. {times}.", breach)

    def _way(self, vehicle: int, job: Job, before: list[Call]) -> list[Call]:
        """The job's calls, with the halt that its goods need after these."""
        calls = [Call(ActivityKind.STOP, node) for node in job]
        if self._where.is_stranded(job[0]):
            return [Call(ActivityKind.TRANSFER, job[0]), *calls]
        if job[0] in self._where.at_depot and vehicle in self._where.standings and first_trip(before) == before:
            return [Call(ActivityKind.RELOAD, self._day.home(vehicle)), *calls]
        return calls

    def _insertions(self, vehicle: int, job: Job) -> Iterator[tuple[float, int, list[Call]]]:
        """The vehicle's route with the job in each gap, and a guess at the seconds by which that goes wrong."""
        calls, stop = self._plan[vehicle], self._day.places[job[0]]
        costs, journey = self._day.whole.costs_of(self._day.vehicles[vehicle]), self._rest.journey(vehicle, calls)
        hidden = len(self._rest.route(vehicle, calls)) - len(calls)
        places = [self._rest.places[node] for node in journey.nodes[hidden:]] if journey else [self._day.home(vehicle)]
        for k in range(len(calls) + 1):
            way = self._way(vehicle, job, calls[:k])
            path = [places[k], *(self._rest.places[node] for node in self._rest.own(way)), *places[k + 1 : k + 2]]
            drives = costs.seconds(np.array(path[:-1]), np.array(path[1:]))
            leaves = journey.departures[hidden + k] if journey else self._day.now
            arrival = leaves + drives[: len(way)].sum()
            delay = max(stop.windows[0][0] - arrival if stop.windows else 0.0, 0.0) + drives.sum()
            if journey and k + 1 < len(places):
                delay -= journey.starts[hidden + k + 1] - leaves + journey.slacks[hidden + k + 1]
            misfit = max(arrival - last_start(stop), 0.0) + max(delay, 0.0) + drives.sum() / 10
            yield float(np.nan_to_num(misfit, nan=math.inf)), vehicle, [*calls[:k], *way, *calls[k:]]

    def _breaches(self, vehicle: int, calls: list[Call], job: Job) -> list[Breach]:
        """With the figures of the whole day, as those are what the fleet's sheet has."""
        own, route = self._day.vehicles[vehicle], self._rest.route(vehicle, calls)
        limits = {
            Rule.RANGE: own.range_km,
            Rule.BATTERY: own.battery_kwh,
            Rule.DRIVING: own.max_driving_hours * HOUR,
        }
        found = self._trials.breaches(vehicle, route, tuple(self._rest.nodes_of(job)), self._served_by)
        whole = [
            each._replace(value=limits[each.code] + each.amount, limit=limits[each.code])
            if each.code in limits
            else each
            for each in found
            if each.code not in (Rule.RELOADS, Rule.MAX_STOPS)
        ]
        stops = len(self._situation.done[vehicle]) + len(stops_of(calls))
        return whole + [Breach(Rule.MAX_STOPS, own, self._day.places[job[0]], stops, own.max_stops)] * (
            stops > own.max_stops
        )
