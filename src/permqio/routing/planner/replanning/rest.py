"""The rest of a day as a group of the planner's, with nothing in it that `Fleet` does not know.

A vehicle that has left starts from a depot of its own, at the place where it stands and at the time when its day began.
Its first stop there, the *anchor*, stands for the day so far. It is locked, lasts until the vehicle is free, and picks
up what is on board for no stop. So shifts and hours hold as they are, and a vehicle with nothing left drives home.

Goods at a depot are released only now, which keeps them off that first trip. Goods on board are drops that only their
vehicle may serve, or shipments from the anchor's place where it matters that a reload does not take them off. Goods on
a vehicle that is out of service are shipments from where it stands, and those share one set-up.
"""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from permqio.arrays import Array
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.constraints import stop_rules
from permqio.routing.planner.evaluation import Evaluator
from permqio.routing.planner.replanning.calls import Call, Plan, without_empty_trips
from permqio.routing.planner.replanning.day import Site, numbered_types
from permqio.routing.planner.replanning.limits import what_is_left
from permqio.routing.planner.replanning.promises import opened_at, promise_rules
from permqio.routing.planner.replanning.situation import Situation
from permqio.routing.planner.replanning.whereabouts import total
from permqio.routing.planner.subproblem import Routes, Subproblem
from permqio.tables.labels import folded

# Calls that no driver sees: an anchor, whose node is its vehicle's number, and the pickup of a stop's goods on board.
_ANCHOR, _ABOARD = ActivityKind.START, ActivityKind.END
_NO_DROP = {"drop_kg": 0.0, "drop_m3": 0.0, "drop_pieces": 0.0}


@dataclass(frozen=True, kw_only=True)
class Terms:
    """How the rest of the day is put.

    Attributes:
        openings: The time before which each of some stops is not served.
        held: The vehicle that each of some stops stays with.
        riding: The stops whose goods count as on board until the next depot, whether they are served or not.
        stops: The most that each of some vehicles may be given, within its own limit.
        transfers: How many each vehicle may make without their counting as stops.
        free_s: When each of some vehicles goes on, if later than it could.
        empty: The vehicles that leave their depots with nothing, only to fetch goods, and so need no time to load.
        is_exact: Whether the loads must be true, and not only safe.
    """

    openings: Mapping[int, float] = field(default_factory=dict)
    held: Mapping[int, int] = field(default_factory=dict)
    riding: frozenset[int] = frozenset()
    stops: Mapping[int, int] = field(default_factory=dict)
    transfers: Mapping[int, float] = field(default_factory=dict)
    free_s: Mapping[int, float] = field(default_factory=dict)
    empty: frozenset[int] = frozenset()
    is_exact: bool = False


class Rest:
    """`evaluator` takes routes of its own nodes, which `routes` and `plan` translate."""

    def __init__(self, situation: Situation, terms: Terms) -> None:
        self._situation, self._day, self._where, self.terms = situation, situation.day, situation.where, terms
        day, on_the_road = self._day, self._where.on_the_road
        self._sites = dict(self._all_sites())
        stands = {k: Site(day.marker(each.node, name=f"\0{k}"), each.node, k) for k, each in on_the_road.items()}
        vehicles = list(map(self._vehicle, range(len(day.vehicles))))
        subproblem = day.derived(list(self._sites.values()), vehicles, list(stands.values()))
        self._starts = {vehicle: subproblem.depots[stand.stop] for vehicle, stand in stands.items()}
        self._nodes = dict(zip(self._sites, subproblem.stops, strict=True))
        self.calls = {node: call for call, node in self._nodes.items()}
        self.places = [*day.whole.depots.values(), *(site.node for site in (*stands.values(), *self._sites.values()))]
        """For each node, where in the day it is."""

        subproblem.allowed = self._allowed(len(subproblem.places), subproblem.stops.start)
        subproblem.initial_routes = self.routes(situation.given)
        types = [(vehicles[k], self._type(k, kind)) for k, kind in numbered_types(subproblem)]
        self.evaluator = Evaluator(subproblem, self._stop_rules(subproblem), types)
        self._keep_locked_routes(subproblem.initial_routes)

    def free_s(self, vehicle: int) -> float:
        standing = self._where.on_the_road.get(vehicle)
        return self.terms.free_s.get(vehicle, standing.free_s if standing else self._day.now)

    def routes(self, plan: Plan) -> Routes:
        return [self.route(vehicle, calls) for vehicle, calls in enumerate(plan)]

    def route(self, vehicle: int, calls: list[Call]) -> list[int]:
        if vehicle in self._where.on_the_road:
            aboard = (Call(_ABOARD, call.node) for call in calls if call.kind == ActivityKind.STOP)
            calls = [*filter(self._nodes.__contains__, aboard), Call(_ANCHOR, vehicle), *calls]
        return self.own(calls)

    def own(self, calls: Iterable[Call]) -> list[int]:
        """The node of each."""
        return [self._nodes.get(call, call.node) for call in calls]

    def nodes_of(self, stops: Iterable[int]) -> list[int]:
        return self.own(Call(ActivityKind.STOP, node) for node in stops)

    def plan(self, routes: Routes) -> Plan:
        plan = []
        for vehicle, route in enumerate(routes):
            calls = (self.calls.get(node, Call(ActivityKind.RELOAD, node)) for node in route)
            driven = (call for call in calls if call.kind not in (_ANCHOR, _ABOARD))
            plan.append(without_empty_trips(driven, has_left=vehicle in self._where.on_the_road))
        return plan

    def journey(self, vehicle: int, calls: list[Call]) -> Journey | None:
        """Its last nodes are the calls, and then the end if it has one."""
        return self.evaluator.journey(vehicle, route) if (route := self.route(vehicle, calls)) else None

    def _all_sites(self) -> Iterator[tuple[Call, Site]]:
        day, where = self._day, self._where
        for vehicle in where.on_the_road:
            yield Call(_ANCHOR, vehicle), self._anchor(vehicle)
        for node in day.open:
            site, holder = self._site(node), where.holders.get(node)
            if holder in day.broken:
                pickup, site = day.transfer(site, where.standings[holder].node, holder)
                yield Call(ActivityKind.TRANSFER, node), pickup
            elif holder is not None and node not in self.terms.riding and self._needs_shipments(holder):
                standing = where.standings[holder]
                pickup, site = day.handover(site, standing.node, holder, windows=((standing.began_s,) * 2,))
                yield Call(_ABOARD, node), pickup._replace(label=("aboard", holder))
            yield Call(ActivityKind.STOP, node), site

    def _needs_shipments(self, vehicle: int) -> bool:
        """A drop after a reload counts as loaded there. That is safe if nothing is picked up, and nothing runs flat."""
        if not self._situation.reloads(vehicle):
            return False
        return self.terms.is_exact or self._situation.has_pickups or self._day.vehicles[vehicle].battery_kwh < math.inf

    def _anchor(self, vehicle: int) -> Site:
        day, standing = self._day, self._where.standings[vehicle]
        riding = self.terms.riding.intersection(self._where.aboard(vehicle))
        kg, m3, pieces = total([self._where.ballast(vehicle), *(Load.dropped_at(day.places[node]) for node in riding)])
        lock = {"locked": True, "planned_vehicle": day.vehicles[vehicle].id, "planned_position": 0}
        ballast = {"pickup_kg": kg, "pickup_m3": m3, "pickup_pieces": pieces}
        stop = day.marker(standing.node, windows=((standing.began_s,) * 2,), **lock, **ballast)
        return Site(stop, standing.node, day.whole.locations[standing.node] if standing.has_served else ("at", vehicle))

    def _site(self, node: int) -> Site:
        day, stop = self._day, self._day.places[node]
        changes: dict[str, Any] = {"windows": opened_at(stop, self.terms.openings.get(node, 0.0))}
        changes["locked"] = self._situation.is_locked(node)
        changes["planned_position"] = None if stop.planned_position is None else stop.planned_position + 1
        if len(day.job_of(node)) == 1:
            changes |= {"pair": None, "pair_end": None}
        if node in self.terms.riding:
            changes |= _NO_DROP
        if self._where.is_stranded(node) and stop.place_in_route == "first":
            changes["place_in_route"] = None
        if folded(stop.all_or_none or "") in self._situation.begun_sets:
            changes["all_or_none"] = None
        return day.site(node, **changes)

    def _vehicle(self, number: int) -> FleetVehicle:
        own, last = self._day.vehicles[number], Call(ActivityKind.STOP, self._day.whole.stops.stop - 1)
        last_stop: Stop | None = self._sites[last].stop if self._day.whole.last_stop and last in self._sites else None
        return dataclasses.replace(
            own,
            fixed_cost=0.0 if number in self._where.standings else own.fixed_cost,
            reloads=self._situation.reloads(number),
            max_stops=self._situation.stops_left(number),
            loading_min=0.0 if number in self.terms.empty else own.loading_min,
            initial_route=None,
            last_stop=last_stop,
        )

    def _type(self, vehicle: int, kind: VehicleType) -> VehicleType:
        start, most = self._starts.get(vehicle), self._most_stops(vehicle)
        kind = dataclasses.replace(kind, reload_time=self._day.reload_time(vehicle))
        return what_is_left(kind, self._situation, vehicle, start, most)

    def _most_stops(self, vehicle: int) -> float:
        """Of its nodes that `Fleet` takes for stops."""
        most = min(self._situation.stops_left(vehicle), self.terms.stops.get(vehicle, math.inf))
        aboard = sum(Call(_ABOARD, node) in self._nodes for node in self._where.aboard(vehicle))
        return most + (vehicle in self._starts) + aboard + self.terms.transfers.get(vehicle, 0)

    def _allowed(self, size: int, first_stop: int) -> Array:
        allowed = np.zeros((len(self._day.vehicles), size), bool)
        allowed[:, :first_stop] = True
        held, able = self.terms.held, self._situation.allowed
        for (kind, node), own in self._nodes.items():
            vehicles = [node] if kind == _ANCHOR else [held[node]] if node in held else list(able[node])
            allowed[vehicles, own] = True
        return allowed

    def _stop_rules(self, subproblem: Subproblem) -> dict[str, Any]:
        rules, size = stop_rules(subproblem), len(subproblem.places)
        stops = {node: own for (kind, node), own in self._nodes.items() if kind == ActivityKind.STOP}
        importance, releases, services = np.ones(size), np.zeros(size), list(rules["service_times"])
        for node, own in stops.items():
            ends = [
                self._nodes[call]
                for kind in (ActivityKind.STOP, ActivityKind.TRANSFER, _ABOARD)
                if (call := Call(kind, node)) in self._nodes
            ]
            importance[ends] = self._situation.weights[node] / len(ends)
            releases[own] = max(self._day.now, 1.0) if node in self._where.at_depot else 0.0
        for vehicle, standing in self._where.on_the_road.items():
            services[self._nodes[Call(_ANCHOR, vehicle)]] = self.free_s(vehicle) - standing.began_s
        rules |= {"priorities": None, "importance": importance, "service_times": services}
        if self._where.standings:
            rules |= {"release_times": releases, "balance": None} | self._ranks(rules, size)
        return rules | promise_rules(self._day, stops, size)

    def _ranks(self, rules: dict[str, Any], size: int) -> dict[str, Any]:
        """On a vehicle that has left, a first stop is the next."""
        if rules["ranks"] is None and not rules.get("first"):
            return {}
        ranks = np.zeros(size) if rules["ranks"] is None else rules["ranks"]
        ranks[list(rules.get("first", ()))] = -1
        ranks[[own for call, own in self._nodes.items() if call.kind in (_ANCHOR, _ABOARD)]] = -2
        return {"ranks": ranks, "first": ()}

    def _keep_locked_routes(self, given: Routes) -> None:
        """A vehicle that cannot keep its locks within the rules drives on as it was to, and gives up nothing."""
        held = dict(self.evaluator.held)
        for vehicle, route in held.items():
            has_locks = route != self.route(vehicle, [])
            if has_locks or not self.evaluator.journey(vehicle, given[vehicle]).violations:
                held[vehicle] = given[vehicle]
        self.evaluator.held = held
