"""Finding the plan that serves most and changes least.

The first search holds each stop to its vehicle and to its time. Only if that leaves a stop out or long delayed is
there a second, with no such ties. Of its changes, only those are kept that serve more or upset less.
"""

import contextlib
import dataclasses
import math
from collections.abc import Iterable

from permqio.problems.fleets.model import merged
from permqio.result import Result
from permqio.routing.model.codes import ActivityKind, Balance
from permqio.routing.planner.budget import SharedBudget
from permqio.routing.planner.fleet_formulation import FleetFormulation
from permqio.routing.planner.replanning.calls import Call, Plan, stops_of, without_empty_trips
from permqio.routing.planner.replanning.changes import NOTICEABLE_S
from permqio.routing.planner.replanning.promises import openings, promise_of
from permqio.routing.planner.replanning.rest import Rest, Terms
from permqio.routing.planner.replanning.timing import Referee
from permqio.routing.planner.search import search_from
from permqio.routing.planner.stages import Stage
from permqio.workers.stopping import Interruption

_EFFORT = 1.0  # For each open stop. Most are where they belong already, and the dispatcher is waiting.
_FIRST_SHARE = 0.6
_HANDOVER_S = 1800.0  # To give a stop to another driver upsets as much as to move it by so long.


class RestSearch:
    """It has an answer at any time."""

    def __init__(self, referee: Referee, budget: SharedBudget, group: int, cancel: Interruption) -> None:
        self._situation, self._day, self._exact = referee.situation, referee.situation.day, referee.exact
        self._timed = referee.timed
        self._budget, self._group, self._cancel = budget, group, cancel
        self.results: list[Result] = []
        self.is_finished = False
        self.best = self._sound(self._situation.given)

    def run(self) -> None:
        with contextlib.suppress(KeyboardInterrupt):  # From building a problem. A search returns its best so far.
            if not self._is_as_promised():
                self._search_twice()
            self.is_finished = not self._cancel.is_set()

    def _search_twice(self) -> None:
        situation = self._situation
        held = {node: vehicle for vehicle, calls in enumerate(situation.given) for node in stops_of(calls)}
        kept = Terms(openings=openings(self._day), held=held, stops=self._even_shares())
        if not (kept.openings or kept.held or kept.stops):
            self.best = self._search(kept, "rest", 0.0, 1.0)
            return
        self.best = self._search(kept, "rest-as-promised", 0.0, _FIRST_SHARE)
        if self._falls_short(self.best):
            self.best = self._with_gains_of(self._search(Terms(), "rest", _FIRST_SHARE, 1 - _FIRST_SHARE))

    def _left_out(self, plan: Plan) -> set[int]:
        return {node for node, vehicles in self._situation.allowed.items() if vehicles}.difference(stops_of(*plan))

    def _delays(self, plan: Plan, rest: Rest) -> dict[int, float]:
        """How long after its promised time each stop starts that has one."""
        delays = {}
        for vehicle, calls in enumerate(plan):
            journey = rest.journey(vehicle, calls)
            starts = dict(zip(journey.nodes, journey.starts.tolist(), strict=True)) if journey else {}
            for node, own in zip(stops := stops_of(calls), rest.nodes_of(stops), strict=True):
                if (promise := promise_of(self._day, node)) is not None:
                    delays[node] = starts[own] - promise
        return delays

    def _is_as_promised(self) -> bool:
        delays = self._delays(self.best, self._exact(self.best))
        is_whole = not self._left_out(self.best) and len(delays) == len(stops_of(*self.best))
        return is_whole and all(delay <= NOTICEABLE_S for delay in delays.values())

    def _falls_short(self, plan: Plan) -> bool:
        is_late = any(delay > _HANDOVER_S for delay in self._delays(plan, self._exact(plan)).values())
        return is_late or bool(self._left_out(plan) or any(self._concessions(plan)))

    def _concessions(self, plan: Plan) -> list[float]:
        rest = self._exact(plan)
        return [journey.concessions if (journey := rest.journey(k, calls)) else 0.0 for k, calls in enumerate(plan)]

    def _even_shares(self) -> dict[int, int]:
        """Promises come before a balance, so all that is left of it is that new stops go to those who have few."""
        situation, day = self._situation, self._day
        working = [k for k in range(len(day.vehicles)) if k not in day.broken]
        if day.instance.balance != Balance.STOPS or not (situation.where.standings and working):
            return {}
        fair = math.ceil((len(day.open) + sum(len(situation.done[k]) for k in working)) / len(working))
        return {k: max(fair + 1 - len(situation.done[k]), len(stops_of(situation.given[k]))) for k in working}

    def _search(self, terms: Terms, name: str, begins: float, share: float) -> Plan:
        """The search is not told all that a stop left out still takes up. If it has relied on that, it is told."""
        stage = Stage(self._day.instance.minimize, None, begins, share, "day-{}-" + name, prices_time=True)
        found = self._solve(dataclasses.replace(terms, transfers=self._spare_stops()), stage)
        if not self._faulty(found):
            return found
        exact = self._exact(found).terms
        again = stage._replace(checkpoint=stage.checkpoint + "-again")
        found = self._sound(self._solve(dataclasses.replace(terms, riding=exact.riding), again))
        return min(found, self.best, key=lambda plan: self._weight(self._left_out(plan)))

    def _spare_stops(self) -> dict[int, float]:
        """Enough for each vehicle to fetch as many orders as it has stops to spare."""
        situation = self._situation
        own = [sum(not situation.where.is_stranded(node) for node in stops_of(calls)) for calls in self.best]
        return {k: max(situation.stops_left(k) - count, 0) for k, count in enumerate(own)} if self._day.broken else {}

    def _solve(self, terms: Terms, stage: Stage) -> Plan:
        if self._cancel.is_set():
            return self.best
        rest = Rest(self._situation, terms)
        formulation = FleetFormulation(rest.evaluator)
        formulation.effort = _EFFORT * len(self._day.open)
        result, routes = search_from(rest.routes(self.best), formulation, stage, self._budget, self._group)
        self.results.append(result)
        if result.stop_reason == "interrupted":
            self._cancel.set()
        return rest.plan(routes)

    def _faulty(self, plan: Plan) -> set[int]:
        """The vehicles that break a rule, though they need not."""
        rest = self._exact(plan)
        routes, held = rest.routes(plan), rest.evaluator.held
        vehicles = {violation.vehicle for violation in rest.evaluator.violations(routes)}
        return {k for k in vehicles if plan[k] and held.get(k) != routes[k]}

    def _sound(self, plan: Plan) -> Plan:
        """Without as many stops as it takes to keep the rules."""
        plan = list(plan)
        while faulty := self._faulty(plan):
            rest = self._exact(plan)
            for vehicle in faulty:
                plan[vehicle] = self._trimmed(rest, vehicle, plan[vehicle])
        return plan

    def _trimmed(self, rest: Rest, vehicle: int, calls: list[Call]) -> list[Call]:
        """Where a rule is broken, the stop gives way that shows it, or else the last. One at least does."""
        while calls:
            journey = rest.journey(vehicle, calls)
            assert journey is not None
            shown = (rest.calls.get(violation.node) for violation in journey.violations)
            culprits = [call.node for call in shown if call and call.kind in (ActivityKind.STOP, ActivityKind.TRANSFER)]
            suspects = [*culprits, *reversed(stops_of(calls))]
            job = self._day.job_of(min(suspects, key=self._situation.is_locked))
            kept = (call for call in calls if call.node not in job)
            calls = without_empty_trips(kept, has_left=vehicle in self._situation.where.on_the_road)
            if not ((journey := rest.journey(vehicle, calls)) and journey.violations):
                break
        return calls

    def _weight(self, nodes: Iterable[int]) -> float:
        return math.fsum(self._situation.weights[node] for node in nodes)

    def _upset(self, plan: Plan) -> list[float]:
        """For each vehicle, the seconds by which its stops have moved, either way."""
        delays, owners = self._delays(plan, self._timed(plan)), self._day.owners
        return [
            sum(abs(delays.get(node, 0.0)) + _HANDOVER_S * (owners.get(node, k) != k) for node in stops_of(calls))
            for k, calls in enumerate(plan)
        ]

    def _with_gains_of(self, other: Plan) -> Plan:
        """Vehicles that have swapped no stop with one another take the better of their two plans apart."""
        if other == self.best:
            return other
        plans, best = (self.best, other), list(self.best)
        serving: dict[int, list[int]] = {}
        for plan in plans:
            for vehicle, calls in enumerate(plan):
                for node in stops_of(calls):
                    serving.setdefault(node, []).append(vehicle)
        crews = merged(serving.values())
        crews += [[k] for k in range(len(other)) if not any(k in crew for crew in crews)]
        scores = [(plan, self._concessions(plan), self._upset(plan)) for plan in plans]
        for crew in crews:
            old, new = (
                (
                    -self._weight(stops_of(*(plan[k] for k in crew))),
                    math.floor(sum(concessions[k] for k in crew)),
                    sum(upset[k] for k in crew) + _HANDOVER_S * (plan is other),
                )
                for plan, concessions, upset in scores
            )
            for vehicle in crew if new < old else ():
                best[vehicle] = other[vehicle]
        return other if self._faulty(best) else best
