"""A plan's true loads and times. Stops wait for their promised times wherever that harms nothing."""

import dataclasses
import math
from collections.abc import Hashable, Iterator

import numpy as np

from permqio.problems.fleets.plans import Journey
from permqio.routing.model.codes import ActivityKind
from permqio.routing.planner.replanning.calls import Call, Plan, first_trip, stops_of
from permqio.routing.planner.replanning.progress import meant_by
from permqio.routing.planner.replanning.promises import openings, promise_of
from permqio.routing.planner.replanning.rest import Rest, Terms
from permqio.routing.planner.replanning.situation import Situation


class Referee:
    """Gives the problem in which a plan has its true loads. Most plans of a day have the same one."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        where = situation.where
        self._aboard = frozenset(node for vehicle in where.on_the_road for node in where.aboard(vehicle))
        self._known: dict[Hashable, Rest] = {}
        self._timed: dict[Hashable, Rest] = {}

    def exact(self, plan: Plan) -> Rest:
        """The goods of a stop that the plan leaves out ride to the next depot."""
        riding, limited = self._aboard.difference(stops_of(*plan)), self.situation.stops_left
        counts = {k: sum(call.kind == ActivityKind.TRANSFER for call in calls) for k, calls in enumerate(plan)}
        transfers = {vehicle: count for vehicle, count in counts.items() if count and limited(vehicle) < math.inf}
        empty = frozenset(k for k, calls in enumerate(plan) if counts[k] and self._leaves_empty(k, calls))
        if (key := (riding, tuple(transfers.items()), empty)) not in self._known:
            terms = Terms(riding=riding, transfers=transfers, empty=empty, is_exact=True)
            self._known[key] = Rest(self.situation, terms)
        return self._known[key]

    def _leaves_empty(self, vehicle: int, calls: list[Call]) -> bool:
        where = self.situation.where
        return vehicle not in where.standings and where.at_depot.isdisjoint(stops_of(first_trip(calls)))

    def timed(self, plan: Plan) -> Rest:
        """The same, with the times that the drivers are given."""
        if (key := tuple(map(tuple, plan))) not in self._timed:
            self._timed[key] = _Timing(self.situation, plan, self.exact(plan)).rest()
        return self._timed[key]


class _Timing:
    def __init__(self, situation: Situation, plan: Plan, soonest: Rest) -> None:
        self._situation, self._day, self._plan = situation, situation.day, plan
        self._wanted = openings(situation.day)
        self._soonest = {k: journey for k, calls in enumerate(plan) if calls and (journey := soonest.journey(k, calls))}
        self._rest = soonest

    def rest(self) -> Rest:
        """Each vehicle takes the first way to wait that does it no harm."""
        waiting = list(self._soonest)
        for within_slack in (False, True):
            times = {k: dict(self._openings(k, within_slack=within_slack)) for k in waiting}
            waiting = self._try({k: Terms(openings=each) for k, each in times.items() if each})
        on_the_road = self._situation.where.on_the_road
        back = [k for k in self._soonest if k in on_the_road and on_the_road[k].is_back]
        self._try({k: Terms(free_s={k: time}) for k in back if (time := self._setting_out(k))})
        return self._rest

    def _try(self, wishes: dict[int, Terms]) -> list[int]:
        """Grants those that are harmless, and returns the vehicles of the others."""
        if not wishes:
            return []
        rest = Rest(self._situation, self._with(wishes))
        harmed = [k for k in wishes if _is_worse(rest.journey(k, self._plan[k]), self._soonest[k])]
        if harmed:
            rest = Rest(self._situation, self._with({k: wishes[k] for k in wishes if k not in harmed}))
        self._rest = rest
        return harmed

    def _with(self, wishes: dict[int, Terms]) -> Terms:
        every = [self._rest.terms, *wishes.values()]
        return dataclasses.replace(
            self._rest.terms,
            openings={node: time for terms in every for node, time in terms.openings.items()},
            free_s={vehicle: time for terms in every for vehicle, time in terms.free_s.items()},
        )

    def _indices(self, vehicle: int, journey: Journey) -> range:
        """Of its calls among the journey's nodes."""
        end = len(journey.nodes) - (self._day.vehicles[vehicle].end is not None)
        return range(end - len(self._plan[vehicle]), end)

    def _openings(self, vehicle: int, *, within_slack: bool) -> Iterator[tuple[int, float]]:
        """From the last stop to the first. None waits so long that a later one is further from its promise."""
        journey, latest = self._soonest[vehicle], math.inf
        steps = journey.departures - journey.starts + np.append(journey.legs.durations, 0.0)
        calls: list[tuple[int, Call]] = list(zip(self._indices(vehicle, journey), self._plan[vehicle], strict=True))
        for k, (kind, node) in reversed(calls):
            promise = promise_of(self._day, node) if kind == ActivityKind.STOP else None
            latest = max(min(latest - steps[k], meant_by(promise)[1]), journey.starts[k])
            if kind == ActivityKind.STOP and node in self._wanted:
                room = journey.starts[k] + journey.slacks[k] if within_slack else math.inf
                yield node, float(min(self._wanted[node], latest, room))

    def _setting_out(self, vehicle: int) -> float | None:
        """One that is back waits where it is, and not at its first stop."""
        calls = self._plan[vehicle]
        journey = self._rest.journey(vehicle, calls)
        assert journey is not None
        indices = self._indices(vehicle, journey)
        first = next(k for k, call in zip(indices, calls, strict=True) if call.kind == ActivityKind.STOP)
        work = journey.departures[indices[0] : first] - journey.starts[indices[0] : first]
        idle = journey.starts[first] - self._rest.free_s(vehicle) - work.sum() - journey.legs.durations[:first].sum()
        idle -= sum(pause.end - pause.start for pause in journey.pauses if pause.leg < first)
        return self._rest.free_s(vehicle) + float(idle) if idle > 1 else None


def _is_worse(journey: Journey | None, other: Journey) -> bool:
    assert journey is not None
    excess, allowed = (math.fsum(violation.amount for violation in each.violations) for each in (journey, other))
    return excess > allowed + 1e-6 or journey.concessions > other.concessions + 1e-6
