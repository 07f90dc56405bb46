"""One group of an instance, with its places numbered and its roads known."""

import dataclasses
import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

import numpy as np

from permqio.arrays import Array
from permqio.errors import InputError
from permqio.routing.model.instance import Group, Instance, shipments
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.leg_costs import LegCosts, Pace
from permqio.routing.travel.source import Monitor, TravelSource
from permqio.tables.labels import folded
from permqio.times import outside

Routes = list[list[int]]
"""The nodes of each vehicle, without its ends. A depot among them is a reload."""


class Subproblem:
    """A node is an index of `places`, which has the depots and then the stops. A last stop comes last.

    The stops and the vehicles are those of `group`, which need not be one of `day`. That gives only the settings.
    `depots` are any that it has besides its vehicles' own.
    """

    def __init__(
        self, group: Group, day: Instance, source: TravelSource, monitor: Monitor, depots: Sequence[Stop] = ()
    ) -> None:
        self.name, self.vehicles, self.day = group.name, group.vehicles, day
        to_do = _to_do(group.stops)
        stops = _located(to_do, day.matrix is not None)
        located = set(map(id, stops))
        self.unlocated = [stop for stop in to_do if id(stop) not in located]
        self.last_stop = self.vehicles[0].last_stop if self.vehicles[0].last_stop in stops else None
        if self.last_stop is not None:
            stops.append(stops.pop(len(stops) - 1 - stops[::-1].index(self.last_stop)))
        self.depots = {depot: node for node, depot in enumerate((*group.depots, *depots))}
        self.places = (*self.depots, *stops)
        self.stops = range(len(self.depots), len(self.places))
        self.shipments = [(self.stops[pickup], self.stops[delivery]) for pickup, delivery in shipments(stops)]
        self.same_vehicle, self.all_or_none = self._sets("same_vehicle"), self._sets("all_or_none")
        self.costs = self._leg_costs(source, monitor)

    def _sets(self, field: str) -> list[list[int]]:
        """The stops that have one label in it."""
        sets: dict[str, list[int]] = {}
        for node in self.stops:
            if (label := getattr(self.places[node], field)) is not None:
                sets.setdefault(folded(label), []).append(node)
        return list(sets.values())

    def costs_of(self, vehicle: FleetVehicle) -> LegCosts:
        return self.costs[Pace.of(vehicle)]

    def _leg_costs(self, source: TravelSource, monitor: Monitor) -> dict[Pace, LegCosts]:
        """Vehicles of one pace share their roads, so a limit on weight holds for the one that may carry most."""
        payloads: dict[Pace, float] = {}
        for vehicle in self.vehicles:
            payload = vehicle.capacity.kg if 0 < vehicle.capacity.kg < math.inf else vehicle.model.payload_kg
            pace = Pace.of(vehicle)
            payloads[pace] = max(payload, payloads.get(pace, 0))
        laden = [
            dataclasses.replace(model, payload_kg=kg, profile=model.road_profile) for (model, _), kg in payloads.items()
        ]
        tables = dict(zip(payloads, source.tables(self.places, laden, monitor), strict=True))
        for vehicle in self.vehicles:
            for depot in filter(None, (vehicle.start, vehicle.end)):
                if reason := tables[Pace.of(vehicle)].stranded(self.depots[depot]):
                    message = f"{vehicle.id!r} cannot use the depot {depot}. {reason}"
                    raise InputError(message, code="off_map", row=depot.row)
        return {pace: LegCosts(self.places, roads, pace, self.day.traffic) for pace, roads in tables.items()}

    @cached_property
    def allowed(self) -> Array:
        """Whether each vehicle may serve each node. Few stops differ in their needs, so each need is tried once."""
        needs = list(map(needs_of, self.places))
        samples = dict(zip(needs, self.places, strict=True))
        numbers = {need: number for number, need in enumerate(samples)}
        by_need = np.array([[vehicle.may_serve(stop) for stop in samples.values()] for vehicle in self.vehicles])
        allowed: Array = by_need[:, [numbers[need] for need in needs]]
        incomplete = {folded(stop.all_or_none) for stop in self.unlocated if stop.all_or_none is not None}
        for node, place in enumerate(self.places):
            if not has_time(place) or (folded(place.all_or_none or "") in incomplete and not place.locked):
                allowed[:, node] = False
        allowed[:, : len(self.depots)] = True
        return allowed

    @cached_property
    def locations(self) -> list[int]:
        """A label for each node, which stops at one place share. A parcel for the depot's own address is no reload."""
        labels = next(iter(self.costs.values())).roads.places().tolist()
        return [label if node in self.stops else -1 - node for node, label in enumerate(labels)]

    @cached_property
    def initial_routes(self) -> Routes | None:
        """The plan as given, if there is one."""
        if all(vehicle.initial_route is None for vehicle in self.vehicles):
            return None
        unused: dict[Stop, deque[int]] = defaultdict(deque)
        for node in self.stops:
            unused[self.places[node]].append(node)
        routes: Routes = []
        for vehicle in self.vehicles:
            routes.append([])
            for place in vehicle.initial_route or ():
                if unused[place]:
                    routes[-1].append(unused[place].popleft())
                elif place == vehicle.start:
                    routes[-1].append(self.depots[place])
        return [route if any(node in self.stops for node in route) else [] for route in routes]

    def left_out(self, routes: Routes) -> list[int]:
        return sorted(set(self.stops).difference(*routes))


def has_time(stop: Stop) -> bool:
    """Whether its closed hours leave room for a visit."""
    if not stop.closed:
        return True
    *earlier, (opens, closes) = stop.windows or ((0.0, math.inf),)
    return bool(outside((*earlier, (opens, closes + stop.late_s)), stop.closed, (stop.service_s or 0.0) + stop.setup_s))


def _to_do(stops: Sequence[Stop]) -> list[Stop]:
    """A shipment is over once it is delivered, or cancelled at either end. Until then both of its ends are to do."""
    over = {
        stop.pair for stop in stops if stop.status == "cancelled" or (stop.is_settled and stop.pair_end != "pickup")
    }
    return [stop for stop in stops if not (stop.is_settled if stop.pair is None else stop.pair in over)]


def needs_of(stop: Stop) -> Hashable:
    """All that decides which vehicles may serve it."""
    return stop.skills, stop.vehicle, stop.zone, stop.warehouse, stop.locked and stop.planned_vehicle


def _located(stops: Iterable[Stop], has_matrix: bool) -> list[Stop]:
    """Those whose place is known. A shipment needs both of its ends."""
    lost = {stop.pair for stop in stops if stop.position is None} - {None}
    return [stop for stop in stops if has_matrix or (stop.position and stop.pair not in lost)]
