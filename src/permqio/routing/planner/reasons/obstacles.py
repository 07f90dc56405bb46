"""What keeps every vehicle from a job, even with nothing else to do."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from permqio.routing.model.codes import UnservedCode as Code
from permqio.routing.model.codes import ViolationCode as Rule
from permqio.routing.model.stops import Stop
from permqio.routing.planner.breaches import LOAD_UNITS, Breach, barriers, visit_length
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.reasons.gaps import Draft, ranks_of
from permqio.routing.planner.reasons.screen import Job, Screen
from permqio.routing.planner.reasons.trials import Trials
from permqio.routing.planner.subproblem import has_time, needs_of
from permqio.routing.planner.violations import skills_named
from permqio.wording import amount, clock, duration, figure, listed

_MOST_AUDITS = 12  # Of vehicles that pass the screen. Only breaks make it wrong.
_TOO_MUCH = {
    Rule.PAYLOAD: (Code.TOO_HEAVY, "Too heavy"),
    Rule.VOLUME: (Code.TOO_BULKY, "Too bulky"),
    Rule.PIECES: (Code.TOO_MANY_PIECES, "Too many pieces"),
}
# Of several vehicles, the one that gets furthest down this list comes nearest.
_HURDLES = (
    *(Rule.VEHICLE, Rule.SKILLS, Rule.WAREHOUSE, Rule.ZONE, Rule.LOCK),
    *(*LOAD_UNITS, Rule.MAX_STOPS, Rule.NO_ROAD, Rule.LATE, Rule.CLOSED, Rule.SHIFT, Rule.MAX_HOURS),
    *(Rule.BREAK, Rule.DRIVING, Rule.RANGE, Rule.BATTERY),
)


class Reason(NamedTuple):
    code: Code
    words: str
    breach: Breach | None = None


class Obstacles:
    def __init__(self, evaluator: Evaluator, trials: Trials) -> None:
        self._subproblem, self._trials = evaluator.subproblem, trials
        kinds = evaluator.auditor.model.type_of_vehicle
        self._samples = np.flatnonzero(np.diff(kinds, prepend=-1))  # One vehicle of each type.
        drafts = [Draft(vehicle, [], range(1)) for vehicle in self._samples.tolist()]
        self._screen = Screen(evaluator, drafts, ranks_of(evaluator))
        self._refusals: dict[Hashable, Reason] = {}

    def of(self, job: Job) -> Reason | None:
        """None if some vehicle could serve it alone."""
        stops = [self._subproblem.places[node] for node in job]
        for stop in stops:
            if not has_time(stop):
                return _always_closed(stop)
        handicaps = self._trials.handicaps(job, {})
        if handicaps.all():
            if (needs := tuple(map(needs_of, stops))) not in self._refusals:
                self._refusals[needs] = self._nobody_may(stops)
            return self._refusals[needs]
        alone, misses = self._screen.insertions(job, handicaps), []
        shut_out = handicaps[self._samples] > 0
        order = np.lexsort([*(alone.sizes[rule] for rule in _HURDLES[::-1] if rule in alone.sizes), shut_out])
        for k in order[~shut_out[order]][:_MOST_AUDITS].tolist():
            if self._trials.is_spent and not alone.total[k]:
                return None
            found = self._trials.breaches(int(self._samples[k]), list(job), (), {})
            if not (found := [breach for breach in found if breach.code in _HURDLES]):
                return None
            misses.append(min(found, key=_hurdle))
            if alone.total[k] or (len(misses) > 1 and not self._trials.has_time):  # Those after it fall no later.
                break
        breach = min(misses, key=lambda breach: (-_hurdle(breach), breach.amount))
        return Reason(*self._worded(breach, job, _whom(stops, bool(handicaps.any()))), breach)

    def _worded(self, breach: Breach, job: Job, whom: str) -> tuple[Code, str]:
        rule, vehicle, place, value, limit = breach
        match rule:
            case Rule.PAYLOAD | Rule.VOLUME | Rule.PIECES:
                (code, words), unit = _TOO_MUCH[rule], LOAD_UNITS[rule]
                return code, f"{words} for {whom}: {amount(value, unit)}, with room for {amount(limit, unit)}."
            case Rule.MAX_STOPS:
                return Code.TOO_MANY_STOPS, f"Too many stops for {whom}: {value:g}, with a limit of {limit:g}."
            case Rule.NO_ROAD:
                roads = self._subproblem.costs_of(vehicle).roads
                if reason := next(filter(None, map(roads.stranded, job)), None):
                    return Code.OFF_MAP, reason
                path = [vehicle.start, *(self._subproblem.places[node] for node in job), place]
                origin = path[[each is place for each in path].index(True, 1) - 1]
                return Code.NO_ROAD, f"No road leads from {origin.id!r} to {place.id!r}. Check the place."
            case Rule.LATE | Rule.CLOSED if not breach.is_at_depot:
                what = f"The {place.pair_end}" if place.pair else "It"
                if rule == Rule.CLOSED:
                    return (
                        Code.CLOSED,
                        f"{what} closes at {clock(limit)}, and the earliest visit ends at {clock(value)}.",
                    )
                grace = f" and allows {duration(breach.allowance)} more" if breach.allowance else ""
                times = f"{what} closes at {clock(limit - breach.allowance)}{grace}, and the earliest arrival is"
                return Code.CLOSED, f"Closed before anyone can arrive. {times} {clock(value)}."
            case Rule.LATE if place == vehicle.start and (vehicle.shift_start_s or 0) > limit:
                times = f"{clock(limit)}, before the shift starts at {clock(vehicle.shift_start_s or 0)}"
                return Code.BEYOND_SHIFT, f"The depot closes at {times}."
            case Rule.LATE | Rule.SHIFT:
                times = f"The day would end at {clock(value)}, and must by {clock(limit)}"
                return Code.BEYOND_SHIFT, f"Too late for any shift. {times}."
            case Rule.MAX_HOURS:
                times = f"It takes {duration(value)} alone, and the limit is {duration(limit)}"
                return Code.BEYOND_SHIFT, f"Too long for any shift. {times}."
            case Rule.BREAK:
                times = f"That would end at {clock(value)}, and must by {clock(limit)}"
                return Code.NO_BREAK, f"It leaves no time for the driver's break. {times}."
            case Rule.DRIVING:
                times = f"It takes {duration(value)} alone, and the limit is {duration(limit)}"
                return Code.TOO_MUCH_DRIVING, f"Too much driving for {whom}. {times}."
            case Rule.RANGE:
                km = f"It takes {figure(value)} km alone, and the range is {figure(limit)} km"
                return Code.OUT_OF_RANGE, f"Out of range. {km}."
            case _:
                kwh = f"It takes {figure(value)} kWh alone, and there are {figure(limit)} kWh"
                return Code.OUT_OF_RANGE, f"Too far for the battery. {kwh}."

    def _nobody_may(self, stops: Sequence[Stop]) -> Reason:
        vehicles = self._subproblem.vehicles
        samples = [vehicles[number] for number in self._samples]
        falls = [min((each for stop in stops for each in barriers(own, stop)), key=_hurdle) for own in samples]
        breach = max(falls, key=_hurdle)
        stop, are_others_out = breach.place, any(each.code != breach.code for each in falls)
        who = "No vehicle that may take it" if are_others_out else "No vehicle"
        match breach.code:
            case Rule.VEHICLE:
                names = [stop.vehicle for stop in stops if stop.vehicle]
                if strangers := [name for name in names if not any(own.answers_to(name) for own in vehicles)]:
                    return Reason(
                        Code.NO_VEHICLE, f"It must go with {strangers[0]!r}, which is not in the fleet.", breach
                    )
                return Reason(Code.NO_VEHICLE, "Its pickup and its delivery must go with different vehicles.", breach)
            case Rule.SKILLS if any(stop.vehicle for stop in stops):
                return Reason(Code.NO_SKILL, f"It needs {_skills(stops)}, unlike {_whom(stops, True)}.", breach)
            case Rule.SKILLS:
                offered = sorted(frozenset[str]().union(*(own.skills for own in vehicles)))
                has = f" The fleet has {listed(offered)}." if offered else ""
                return Reason(Code.NO_SKILL, f"Nobody has {_skills(stops)}.{has}", breach)
            case Rule.WAREHOUSE:
                return Reason(Code.NO_WAREHOUSE, f"{who} starts from its warehouse, {stop.warehouse!r}.", breach)
            case Rule.ZONE:
                return Reason(Code.NO_ZONE, f"{who} serves the zone {stop.zone!r}.", breach)
            case _ if stop.locked:
                return Reason(Code.LOCKED, f"It is locked to {stop.planned_vehicle!r}, which may not take it.", breach)
            case _:
                return Reason(Code.LOCKED, "Each vehicle that could take it has a locked route.", breach)


def _hurdle(breach: Breach) -> int:
    """A depot's hours are as the end of a shift."""
    return _HURDLES.index(Rule.SHIFT if breach.code == Rule.LATE and breach.is_at_depot else breach.code)


def _always_closed(stop: Stop) -> Reason:
    hours = " and ".join(f"from {clock(shuts)} to {clock(reopens)}" for shuts, reopens in stop.closed)
    what = f"The {stop.pair_end}" if stop.pair else "It"
    visit = f"a visit of {duration(visit_length(stop))}" if visit_length(stop) else "a visit"
    return Reason(Code.CLOSED, f"{what} is closed {hours}, which leaves no time for {visit} within its window.")


def _skills(stops: Sequence[Stop]) -> str:
    return skills_named(sorted(frozenset[str]().union(*(stop.skills for stop in stops))))


def _whom(stops: Sequence[Stop], are_some_shut_out: bool) -> str:
    if names := [stop.vehicle for stop in stops if stop.vehicle]:
        return f"{names[-1]!r}, which it must go with"
    if names := [stop.planned_vehicle for stop in stops if stop.locked and stop.planned_vehicle]:
        return f"{names[-1]!r}, which it is locked to"
    if any(stop.skills for stop in stops) and not any(stop.zone or stop.warehouse for stop in stops):
        return f"any vehicle with {_skills(stops)}"
    return "any vehicle that may take it" if are_some_shut_out else "any vehicle"
