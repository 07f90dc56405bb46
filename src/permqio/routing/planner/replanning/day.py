"""One group's whole day with its earlier plan, and the problems that are derived from it on the same roads."""

import copy
import dataclasses
import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.instance import Group, Instance
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.constraints import reload_time, vehicle_rules
from permqio.routing.planner.replanning.progress import State, states_of
from permqio.routing.planner.subproblem import Subproblem
from permqio.routing.travel.roads import Indices, Roads, RoadTable, StraightLines
from permqio.routing.travel.source import Monitor, TravelSource
from permqio.tables.labels import folded

_TRANSFER_S = 600.0  # To park beside a vehicle and move goods across, however many orders they are.
_LOADING_S = 300.0  # For a vehicle that was never meant to reload, so that nothing says how long it takes.


class Site(NamedTuple):
    """A stop of a derived problem, at a node of the day. Those with one `label` share their set-up."""

    stop: Stop
    node: int
    label: Hashable


class Day:
    """A node is an index of `places`, which has the depots and then all stops, whatever has become of them."""

    def __init__(self, group: Group, instance: Instance, source: TravelSource, monitor: Monitor) -> None:
        assert instance.now_s is not None
        if len({vehicle.date for vehicle in instance.vehicles}) > 1:
            raise InputError(
                f"{setting('now')} is a time of one day, and the list has several. Give only today's rows."
            )
        self.instance, self.now, self.vehicles = instance, instance.now_s, group.vehicles
        stops, states = tuple(map(_without_status, group.stops)), states_of(group.stops, self.now)
        self.whole = Subproblem(
            Group(group.name, stops, tuple(map(_unaware, group.vehicles))), instance, source, monitor
        )
        indices = {id(stop): index for index, stop in enumerate(stops)}
        located = [indices[id(self.whole.places[node])] for node in self.whole.stops]
        self.places = (*self.whole.depots, *(group.stops[index] for index in located))
        self.states = {node: states[index] for node, index in zip(self.whole.stops, located, strict=True)}
        self.open = [node for node, state in self.states.items() if state.is_open]
        self.done = [stop for stop, state in zip(group.stops, states, strict=True) if state == State.DONE]
        unlocated = (indices[id(stop)] for stop in self.whole.unlocated)
        self.unlocated = [group.stops[index] for index in unlocated if states[index].is_open]

        self.routes = [list(route) for route in self.whole.initial_routes or [[] for _ in self.vehicles]]
        self.owners = {node: k for k, route in enumerate(self.routes) for node in route if node in self.states}
        self.pickups = {delivery: pickup for pickup, delivery in self.whole.shipments}
        self._jobs = {end: pair for pair in self.whole.shipments if self.states[pair[0]].is_open for end in pair}
        self._numbers = {folded(vehicle.id): number for number, vehicle in enumerate(self.vehicles)}
        self.put_back = dict(self._misplaced())
        """For each stop that was moved by hand away from its goods, the vehicle that it was moved to."""
        for node in self.put_back:
            self._put_back(node)
        self.fetched = {node: holder for node in self.owners if (holder := self._fetched_from(node)) is not None}
        """For each stop whose goods the earlier plan was to fetch, the vehicle that had them."""
        self.stands = dict(self._stands())
        """Where each vehicle is that was out of service already."""
        named = (*map(self.number_of, instance.out_of_service), *self.fetched.values(), *self.stands)
        self.broken = {number for number in named if number is not None}

    def _carrier(self, node: int) -> int | None:
        """The vehicle that the list shows to have a stop's goods, unless they were to be fetched from it."""
        stop, pickup = self.places[node], self.pickups.get(node)
        if stop.goods_on is not None:
            return self.number_of(stop.goods_on) if stop.goods_until_s is None and stop.goods_at is None else None
        return self.owners.get(pickup) if pickup is not None and self.states[pickup] == State.DONE else None

    def _misplaced(self) -> Iterator[tuple[int, int]]:
        out_of_service = set(map(self.number_of, self.instance.out_of_service))
        for node, owner in self.owners.items():
            if self.states[node].is_open and self._carrier(node) not in (None, owner, *out_of_service):
                yield node, owner

    def _put_back(self, node: int) -> None:
        """By its promised time, and after all that is done."""
        carrier, promise = self._carrier(node), self.places[node].planned_start_s or math.inf
        assert carrier is not None
        self.routes[self.owners[node]].remove(node)
        route, self.owners[node] = self.routes[carrier], carrier
        earlier = (
            k + 1
            for k, other in enumerate(route)
            if other in self.states
            and (self.states[other].was_visited or (self.places[other].planned_start_s or 0) <= promise)
        )
        route.insert(max(earlier, default=0), node)

    def _stands(self) -> Iterator[tuple[int, int]]:
        nodes = {place.id: node for node, place in enumerate(self.places)}
        for stop in self.places:
            if (holder := self.number_of(stop.goods_on)) is not None and stop.goods_at in nodes:
                yield holder, nodes[stop.goods_at]

    def _fetched_from(self, node: int) -> int | None:
        holder = self.number_of(self.places[node].goods_on)
        return None if self.places[node].goods_until_s is None or holder == self.owners[node] else holder

    def number_of(self, vehicle: str | None) -> int | None:
        return self._numbers.get(folded(vehicle or ""))

    def home(self, vehicle: int) -> int:
        return self.whole.depots[self.vehicles[vehicle].start]

    def has_goods(self, node: int) -> bool:
        return any(Load.dropped_at(self.places[node]))

    def reload_time(self, vehicle: int) -> float:
        return reload_time(self.vehicles[vehicle]) or (0.0 if self.vehicles[vehicle].reloads else _LOADING_S)

    def job_of(self, node: int) -> tuple[int, ...]:
        """The stop, or both ends of its shipment if that is not picked up yet."""
        return self._jobs.get(node, (node,))

    def site(self, node: int, **changes: Any) -> Site:
        """One of the day's own stops."""
        return Site(dataclasses.replace(self.whole.places[node], **changes), node, self.whole.locations[node])

    def marker(self, node: int, **fields: Any) -> Stop:
        """A stop that has only its place in common with this node."""
        at = self.places[node]
        return Stop(at.id, at.latitude, at.longitude, elevation_m=at.elevation_m, matrix_row=at.matrix_row, **fields)

    def handover(self, delivery: Site, node: int, label: Hashable, **fields: Any) -> tuple[Site, Site]:
        """A shipment that takes a stop's goods on board at this node, and then the stop as its delivery."""
        kg, m3, pieces = Load.dropped_at(delivery.stop)
        pair = f"\0{delivery.node}"  # No list can have this name.
        fields |= {"pickup_kg": kg, "pickup_m3": m3, "pickup_pieces": pieces, "pair": pair, "pair_end": "pickup"}
        stop = dataclasses.replace(delivery.stop, pair=pair, pair_end="delivery")
        return Site(self.marker(node, **fields), node, label), delivery._replace(stop=stop)

    def transfer(self, delivery: Site, node: int, holder: int, **fields: Any) -> tuple[Site, Site]:
        """The same, from a vehicle that stands there."""
        return self.handover(delivery, node, ("transfer", holder), setup_s=_TRANSFER_S, **fields)

    def derived(
        self, sites: Sequence[Site], vehicles: Sequence[FleetVehicle], stands: Sequence[Site] = ()
    ) -> Subproblem:
        """Its nodes are the day's depots, then the `stands` as further depots, and then the sites."""
        nodes = np.array([*self.whole.depots.values(), *(site.node for site in (*stands, *sites))], np.intp)
        group = Group(self.whole.name, tuple(site.stop for site in sites), tuple(vehicles))
        source, depots = _KnownRoads(self.whole, nodes), [stand.stop for stand in stands]
        subproblem = Subproblem(group, self.instance, source, Monitor(), depots)
        numbers: dict[Hashable, int] = {}
        labels = [numbers.setdefault(site.label, len(numbers)) for site in sites]
        subproblem.locations = [*range(-subproblem.stops.start, 0), *labels]
        return subproblem


def numbered_types(subproblem: Subproblem) -> Iterator[tuple[int, VehicleType]]:
    """Each with the number of its first vehicle."""
    first = 0
    for _, kind in vehicle_rules(subproblem):
        yield first, kind
        first += kind.count


def _without_status(stop: Stop) -> Stop:
    return dataclasses.replace(stop, status=None)


def _unaware(vehicle: FleetVehicle) -> FleetVehicle:
    route, last = vehicle.initial_route, vehicle.last_stop
    if route is not None:
        route = tuple(_without_status(place) if place.status else place for place in route)
    return dataclasses.replace(vehicle, initial_route=route, last_stop=last and _without_status(last))


@dataclasses.dataclass(frozen=True)
class _KnownRoads:
    """A source that looks nothing up again. Each place that it is asked for is at one of the day's `nodes`."""

    whole: Subproblem
    nodes: Indices
    name = "known"

    def tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> list[Roads]:
        views = {id(costs.roads): self._view(costs.roads) for costs in self.whole.costs.values()}
        return [views[id(costs.roads)] for costs in self.whole.costs.values()]

    def _view(self, roads: Roads) -> Roads:
        if isinstance(roads, StraightLines):
            return StraightLines(roads.positions[self.nodes])
        assert isinstance(roads, RoadTable)
        view = copy.copy(roads)
        view.rows = roads.rows[self.nodes]
        return view

    def line(self, places: Sequence[Stop], vehicle: Vehicle, monitor: Monitor) -> None:
        return None
