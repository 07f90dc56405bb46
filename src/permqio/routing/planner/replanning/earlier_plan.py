"""The earlier plan's timetables, rebuilt from its promised times. A list has those, and not the breaks or the legs."""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from permqio.arrays import Floats
from permqio.problems.fleets.penalties import priority_weights
from permqio.problems.fleets.plans import Journey
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.breaches import hours_of
from permqio.routing.planner.constraints import stop_rules
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.replanning.calls import Call, Plan, first_trip, stops_of
from permqio.routing.planner.replanning.day import Day, Site, numbered_types
from permqio.routing.planner.replanning.progress import State, meant_by
from permqio.times import Windows


class Timetable(NamedTuple):
    """`calls` and `places` have an entry for each of the journey's nodes. `turns` has each call's index in the plan."""

    journey: Journey
    calls: list[Call]
    places: list[int]
    turns: list[int]


class EarlierPlan:
    """The audit times each route with its stops held to their promises, which puts the breaks where they were."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self.plan: Plan = [self._calls(vehicle) for vehicle in range(len(day.vehicles))]
        self.added = {node for route in day.routes for node in self._added_to(route)}
        """The stops that were put on a route by hand, after the plan was made."""
        self._sites = dict(self._all_sites())
        vehicles = list(map(self._vehicle, range(len(day.vehicles))))
        subproblem = day.derived(list(self._sites.values()), vehicles)
        self._nodes = dict(zip(self._sites, subproblem.stops, strict=True))

        types = [
            (day.vehicles[k], dataclasses.replace(kind, reload_time=day.reload_time(k)))
            for k, kind in numbered_types(subproblem)
        ]
        rules = stop_rules(subproblem) | {"release_times": self._releases(len(subproblem.places))}
        self._evaluator = Evaluator(subproblem, rules, types)

    def weights(self) -> dict[int, float]:
        """What it counts for to leave each stop out, by its priority."""
        weights = priority_weights(self._evaluator.auditor.model)
        return {node: float(weights[self._nodes[Call(ActivityKind.STOP, node)]]) for node in self._day.states}

    def timetable(self, vehicle: int) -> Timetable:
        day, end, plan = self._day, self._day.vehicles[vehicle].end, self.plan[vehicle]
        roads = day.whole.costs_of(day.vehicles[vehicle]).roads
        turns = [k for k, (_, node) in enumerate(plan) if node not in self.added and not roads.stranded(node)]
        journey = self._evaluator.journey(vehicle, [self._nodes.get(plan[k], plan[k].node) for k in turns])
        ends = [] if end is None else [Call(ActivityKind.END, day.whole.depots[end])]
        calls = [Call(ActivityKind.START, day.home(vehicle)), *(plan[k] for k in turns), *ends]
        return Timetable(journey, calls, [self._sites.get(call, call).node for call in calls], [-1, *turns])

    def _vehicle(self, number: int) -> FleetVehicle:
        """One that left only to fetch goods took no time to load."""
        day, calls = self._day, self.plan[number]
        loaded = [node for node in stops_of(first_trip(calls)) if day.has_goods(node) and node not in day.fetched]
        is_empty = not loaded and any(call.kind == ActivityKind.TRANSFER for call in calls)
        loading_min = 0.0 if is_empty else day.vehicles[number].loading_min
        return dataclasses.replace(day.vehicles[number], loading_min=loading_min, initial_route=None, last_stop=None)

    def _added_to(self, route: list[int]) -> list[int]:
        day = self._day
        stops = [node for node in route if node in day.states and day.places[node].status in (None, "pending")]
        untimed = [node for node in stops if day.places[node].planned_start_s is None]
        return [node for node in untimed if day.states[node].is_open] if len(untimed) < len(stops) else []

    def _calls(self, vehicle: int) -> list[Call]:
        """A transfer has no row, nor has a reload at a depot that the list lacks. They are put in by their times."""
        day = self._day
        # A shipment on one row is listed with the vehicle that delivers it, though another picked it up.
        foreign = {day.pickups.get(node) for node in day.fetched if day.owners[node] == vehicle}
        route = [node for node in day.routes[vehicle] if node not in foreign]
        calls = [Call(ActivityKind.STOP if node in day.states else ActivityKind.RELOAD, node) for node in route]
        times = [day.places[node].planned_start_s or 0.0 if node in day.states else 0.0 for node in route]
        reload = Call(ActivityKind.RELOAD, day.home(vehicle))
        halts = [(reload, node) for node in route if _loaded_at(day.places[node])]
        halts += [(Call(ActivityKind.TRANSFER, node), node) for node in route if node in day.fetched]
        for halt, node in halts:
            time, stop = day.places[node].goods_until_s or 0.0, calls.index(Call(ActivityKind.STOP, node))
            k = next((k for k in range(stop) if times[k] > time), stop)
            if k and calls[k - 1] == halt:
                times[k - 1] = time
            else:
                calls.insert(k, halt)
                times.insert(k, time)
        return calls

    def _all_sites(self) -> Iterator[tuple[Call, Site]]:
        day = self._day
        parted = {day.pickups.get(node) for node in day.fetched}
        for node in day.states:
            unpaired = {"pair": None, "pair_end": None} if node in parted else {}
            site = day.site(node, windows=_as_promised(day.places[node]), late_s=0.0, locked=False, **unpaired)
            if (holder := day.fetched.get(node)) is not None:
                opens, _ = meant_by(day.places[node].goods_until_s)
                pickup, site = day.transfer(site, self._last_place(holder), holder, windows=((opens, math.inf),))
                yield Call(ActivityKind.TRANSFER, node), pickup
            yield Call(ActivityKind.STOP, node), site

    def _last_place(self, vehicle: int) -> int:
        """Of one that was out of service already, so that its route is all behind it."""
        day = self._day
        behind = (node for node in reversed(day.routes[vehicle]) if day.states.get(node, State.DONE).was_visited)
        return day.stands.get(vehicle, next(behind, day.home(vehicle)))

    def _releases(self, size: int) -> Floats:
        """A vehicle that was home did not load again before the plan told it to."""
        releases = np.zeros(size)
        for node, vehicle in self._day.owners.items():
            if loaded := _loaded_at(self._day.places[node]):
                leaves = meant_by(loaded)[0] + self._day.reload_time(vehicle)
                releases[self._nodes[Call(ActivityKind.STOP, node)]] = leaves
        return releases


def _loaded_at(stop: Stop) -> float | None:
    return stop.goods_until_s if stop.goods_on is None else None


def _as_promised(stop: Stop) -> Windows:
    if stop.planned_start_s is None:
        return hours_of(stop)
    first, last = meant_by(stop.planned_start_s)
    within = [(max(opens, first), min(closes, last)) for opens, closes in hours_of(stop)]
    return tuple(window for window in within if window[0] <= window[1]) or ((first, last),)
