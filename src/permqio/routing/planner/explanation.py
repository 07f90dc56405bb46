"""Why a stop is not served, in words that say what to change. Each reason is a violation that the audit found."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from permqio.arrays import Array, Floats
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.routing.model.codes import UnservedCode as Code
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.solution import Unserved
from permqio.routing.model.stops import Load, Stop
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.subproblem import Routes
from permqio.routing.planner.violations import skills_named
from permqio.wording import amount, clock, duration, figure, listed

Job = tuple[int, ...]
"""The node of a stop, or both nodes of a shipment."""
Reason = tuple[Code, str]

_AUDITS = 5_000  # For all jobs alone: about a second. Each job gets two at least.
_FULL_VEHICLES = 2  # If so many of the emptiest have no room for a job, the others are taken to have none.
_TOO_MUCH = (
    (Code.TOO_HEAVY, "Too heavy"),
    (Code.TOO_BULKY, "Too bulky"),
    (Code.TOO_MANY_PIECES, "Too many pieces"),
)
# Of several vehicles, the one that gets furthest down this list is the nearest miss.
_HURDLES = (Rule.ALLOWED, Rule.CAPACITY, Rule.LEG, Rule.WINDOW, Rule.SHIFT, Rule.DURATION, Rule.DISTANCE, Rule.ENERGY)
CUT_SHORT: Reason = (Code.SEARCH_CUT_SHORT, "The search was interrupted before it found a place for it.")
NOT_PLANNED: Reason = (Code.NOT_PLANNED, "The plan gives it to no vehicle.")


def explain(evaluator: Evaluator, routes: Routes, otherwise: Reason | None = None) -> Iterator[Unserved]:
    """`otherwise` is the reason for a stop that some vehicle could serve alone. By default it is what crowds it out."""
    subproblem = evaluator.subproblem
    for stop in subproblem.unlocated:
        whose = "It" if stop.position is None else "The other end of its pair"
        yield Unserved(stop, stop.location_doubt or f"{whose} has no coordinates.", Code.NO_LOCATION)
    if not (nodes := subproblem.left_out(routes)):
        return
    shipments = {node: shipment for shipment in subproblem.shipments for node in shipment}
    jobs = {node: shipments.get(node, (node,)) for node in nodes}
    explainer = _Explainer(evaluator, routes, audits=max(2, _AUDITS // len(nodes)))
    reasons = {
        job: explainer.obstacle(job) or otherwise or explainer.crowded_out(job) for job in dict.fromkeys(jobs.values())
    }
    for node, job in jobs.items():
        code, words = reasons[job]
        yield Unserved(subproblem.places[node], words, code)


class _Explainer:
    """Audits a job alone, and then within the plan. Rough figures only choose the vehicles and places to try first."""

    def __init__(self, evaluator: Evaluator, routes: Routes, audits: int) -> None:
        self._evaluator, self._subproblem, self._routes, self._audits = evaluator, evaluator.subproblem, routes, audits
        self._model = model = evaluator.auditor.model
        self._kinds = model.type_of_vehicle
        self._firsts = np.flatnonzero(np.diff(self._kinds, prepend=-1))  # One vehicle of each type.
        self._capacities = np.array([kind.capacity for kind in model.types])
        self._parcels = np.maximum(model.drops, model.pickups)[:, :-1]
        self._spans = model.spans

    def obstacle(self, job: Job) -> Reason | None:
        """What keeps every vehicle from the job, given nothing else to do."""
        misses: list[tuple[RuleViolation, Journey]] = []
        candidates = self._likeliest_vehicles(job)
        for vehicle in candidates[: self._audits]:
            journey = self._evaluator.auditor.journey(vehicle, job)
            if not journey.violations:
                return None
            misses.append((min(journey.violations, key=lambda each: self._hurdle(each, job)), journey))
            if len(misses) == 1 and self._hurdle(misses[0][0], job) in self._final_hurdles:
                break
        violation, journey = min(misses, key=lambda miss: (-self._hurdle(miss[0], job), miss[0].amount))
        code, words = self._worded(violation, journey, job)
        if len(misses) > 1 and len(candidates) > len(misses):
            words += f" That is the nearest miss of the {len(misses)} likeliest vehicles."
        return code, words

    @cached_property
    def _final_hurdles(self) -> list[float]:
        """Where the first vehicle falls at one of these, so do all that come after it."""
        return [_HURDLES.index(Rule.ALLOWED), _HURDLES.index(Rule.CAPACITY), _HURDLES.index(Rule.WINDOW)]

    def _hurdle(self, violation: RuleViolation, job: Job) -> float:
        if violation.rule == Rule.WINDOW and violation.node != job[0]:
            # A delivery's window comes after the pickup's, and the depot's hours are as the end of a shift.
            return _HURDLES.index(Rule.WINDOW) + (0.5 if violation.node in job else 1)
        return _HURDLES.index(violation.rule)

    def _likeliest_vehicles(self, job: Job) -> list[int]:
        """One of each type that may carry the job: the first to get there, and then by how well its shift fits."""
        allowed = self._subproblem.allowed[np.ix_(self._firsts, np.array(job))].all(axis=1)
        excess = np.maximum(self._parcels[job[0]] - self._capacities, 0)
        if not (able := allowed & ~excess.any(axis=1)).any():
            return [int(self._firsts[np.lexsort([*excess.T[::-1], ~allowed])[0]])]
        earliest, latest = self._reach
        arrivals = np.where(able, earliest[:, job[0]], np.nan)
        misfits = np.maximum(arrivals - self._spans[1, job[0]], self._spans[0, job[-1]] - latest[:, job[-1]])
        order = [np.nanargmin(arrivals), *np.lexsort([arrivals, misfits, ~able])[: able.sum()]]
        return list(dict.fromkeys(self._firsts[order].tolist()))

    @cached_property
    def _reach(self) -> tuple[Floats, Floats]:
        """For each type and node, when the vehicle could be there, and when it would have to head for its end."""
        nodes, drives = np.arange(len(self._subproblem.places)), {}
        earliest, latest = np.empty((2, len(self._firsts), len(nodes)))
        for number, (vehicle, kind) in enumerate(self._evaluator.vehicle_rules):
            if (key := (vehicle.model, vehicle.speed_kmh, kind.start, kind.last_node)) not in drives:
                costs = self._subproblem.costs_of(vehicle)
                back = 0 if kind.last_node is None else costs.seconds(nodes, np.array([kind.last_node]))
                drives[key] = np.minimum(costs.seconds(np.array([kind.start]), nodes), 1e30), np.minimum(back, 1e30)
            earliest[number] = max(kind.shift[0], self._spans[0, kind.start]) + drives[key][0]
            latest[number] = kind.shift[1] - drives[key][1]
        return earliest, latest

    def _worded(self, violation: RuleViolation, journey: Journey, job: Job) -> Reason:
        stops = [self._subproblem.places[node] for node in job]
        place, value, limit = self._subproblem.places[violation.node], violation.value, violation.limit
        match violation.rule:
            case Rule.ALLOWED:
                return self._nobody_may(stops)
            case Rule.CAPACITY:
                (code, words), unit = _TOO_MUCH[violation.dimension], Load._fields[violation.dimension]
                return code, f"{words} for {_whom(stops)}: {amount(value, unit)}, with room for {amount(limit, unit)}."
            case Rule.LEG:
                roads = self._subproblem.costs_of(self._subproblem.vehicles[violation.vehicle]).roads
                if reason := next(filter(None, map(roads.stranded, job)), None):
                    return Code.OFF_MAP, reason
                origin = self._subproblem.places[journey.nodes[violation.position - 1]]
                return Code.NO_ROAD, f"No road leads from {origin.id!r} to {place.id!r}. Check the place."
            case Rule.WINDOW if violation.node in job:
                what = f"The {place.pair_end}" if place.pair else "It"
                times = f"{what} closes at {clock(limit)}, and the earliest arrival is {clock(value)}"
                return Code.CLOSED, f"Closed before anyone can arrive. {times}."
            case Rule.WINDOW if violation.position == 0:
                return (
                    Code.BEYOND_SHIFT,
                    f"The depot closes at {clock(limit)}, before the shift starts at {clock(value)}.",
                )
            case Rule.WINDOW | Rule.SHIFT:
                times = f"The day would end at {clock(value)}, and must by {clock(limit)}"
                return Code.BEYOND_SHIFT, f"Too late for any shift. {times}."
            case Rule.DURATION:
                times = f"It takes {duration(value)} alone, and the limit is {duration(limit)}"
                return Code.BEYOND_SHIFT, f"Too long for any shift. {times}."
            case Rule.DISTANCE:
                km = f"It takes {figure(value / 1000)} km alone, and the range is {figure(limit / 1000)} km"
                return Code.OUT_OF_RANGE, f"Out of range. {km}."
            case _:
                needed, held = (figure(joules / JOULES_PER_KWH) for joules in (value, limit))
                return (
                    Code.OUT_OF_RANGE,
                    f"Too far for the battery. It takes {needed} kWh alone, and there are {held} kWh.",
                )

    def _nobody_may(self, stops: Sequence[Stop]) -> Reason:
        vehicles = self._subproblem.vehicles
        names = list(dict.fromkeys(stop.vehicle for stop in stops if stop.vehicle))
        if strangers := [name for name in names if not any(vehicle.answers_to(name) for vehicle in vehicles)]:
            return Code.NO_VEHICLE, f"It must go with {strangers[0]!r}, which is not in the fleet."
        if not any(all(map(vehicle.answers_to, names)) for vehicle in vehicles):
            return Code.NO_VEHICLE, "Its pickup and its delivery must go with different vehicles."
        if names:
            return Code.NO_SKILL, f"It needs {_skills(stops)}, unlike {_whom(stops)}."
        offered = sorted(frozenset[str]().union(*(vehicle.skills for vehicle in vehicles)))
        return Code.NO_SKILL, f"Nobody has {_skills(stops)}." + (
            f" The fleet has {listed(offered)}." if offered else ""
        )

    def crowded_out(self, job: Job) -> Reason:
        """What goes wrong if the job is put into the plan, at its shortest detour on the routes with most room."""
        able = np.flatnonzero(self._subproblem.allowed[:, job].all(axis=1))
        overloads = (self._peak_loads + self._parcels[job[0]] > self._capacities[self._kinds]).any(axis=1)
        by_room = able[
            np.lexsort([self._peak_loads[able, 0] - self._capacities[self._kinds[able], 0], overloads[able]])
        ]
        excesses: list[RuleViolation] = []
        for vehicle in by_room[:_FULL_VEHICLES].tolist():
            if not (violations := self._evaluator.auditor.journey(vehicle, self._with_job(vehicle, job)).violations):
                return Code.SEARCH_CUT_SHORT, "The search ended before it found a place for it. Give it more time."
            if not (over := [violation for violation in violations if violation.rule == Rule.CAPACITY]):
                excesses.clear()
                break
            excesses.append(max(over, key=lambda each: (-each.dimension, each.amount)))

        vehicles = self._subproblem.vehicles
        where = f" on {listed(vehicles[number].id for number in able)}" if len(able) < len(vehicles) else ""
        if excesses:
            least = min(excesses, key=lambda each: each.amount / (each.limit or 1))
            excess = (
                f"{vehicles[least.vehicle].id!r} would be {amount(least.amount, Load._fields[least.dimension])} over"
            )
            return Code.NO_ROOM, f"No room left{where}: {excess}. Add a vehicle or a reload, or raise its priority."
        has_range = any(min(vehicles[number].range_km, vehicles[number].battery_kwh) < np.inf for number in able)
        remedies = "Widen its window, add" if any(self._subproblem.places[node].windows for node in job) else "Add"
        lacking = "time or range" if has_range else "time"
        return Code.NO_TIME, f"No {lacking} left{where}. {remedies} a vehicle, or raise its priority."

    @cached_property
    def _peak_loads(self) -> Array:
        peaks = np.zeros((len(self._routes), len(Load._fields)))
        for vehicle, route in enumerate(self._routes):
            if route:
                peaks[vehicle] = self._evaluator.journey(vehicle, route).loads.max(axis=0)
        return peaks

    def _with_job(self, vehicle: int, job: Job) -> list[int]:
        route, kind = self._routes[vehicle], self._model.types[self._kinds[vehicle]]
        costs = self._subproblem.costs_of(self._subproblem.vehicles[vehicle])
        path = np.array([kind.start, *route, kind.start if kind.last_node is None else kind.last_node])
        legs = ((path[:-1], np.array(job[:1])), (np.array(job[-1:]), path[1:]), (path[:-1], path[1:]))
        there, onward, direct = (np.minimum(costs.seconds(*leg), 1e30) for leg in legs)
        position = int((there + onward - direct)[: -1 if self._subproblem.last_stop and route else None].argmin())
        return [*route[:position], *job, *route[position:]]


def _skills(stops: Sequence[Stop]) -> str:
    return skills_named(sorted(frozenset[str]().union(*(stop.skills for stop in stops))))


def _whom(stops: Sequence[Stop]) -> str:
    if names := [stop.vehicle for stop in stops if stop.vehicle]:
        return f"{names[-1]!r}, which it must go with"
    return f"any vehicle with {_skills(stops)}" if any(stop.skills for stop in stops) else "any vehicle"
