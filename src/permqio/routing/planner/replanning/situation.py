"""What is left to plan: who may serve which stop by now, and how much of the earlier plan still stands."""

import dataclasses

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.stops import Load, Stop
from permqio.routing.planner.replanning.calls import Call, Plan, stops_of, without_empty_trips
from permqio.routing.planner.replanning.day import Day
from permqio.routing.planner.replanning.earlier_plan import EarlierPlan
from permqio.routing.planner.replanning.progress import State
from permqio.routing.planner.replanning.whereabouts import Whereabouts
from permqio.routing.planner.subproblem import has_time
from permqio.tables.labels import folded

# Of stops with one priority, one that was promised is kept before a new one, and one on board before one to be fetched.
# Each edge is too slight for one stop to be kept where two could be.
_EDGE = 1 / 64


class Situation:
    """Vehicles go by their numbers, and stops by their nodes in the day.

    Attributes:
        working: The vehicles that can be given more stops.
        allowed: For each open stop, the vehicles that may serve it.
        weights: What it counts for to leave each of those out.
        begun_sets: The labels of all or none that have a stop done. Of the others, as many as can be are served.
        given: The rest of the earlier plan, without the stops that their vehicles can no longer be held to.
    """

    def __init__(self, day: Day) -> None:
        self.day, earlier = day, EarlierPlan(day)
        self.where = where = Whereabouts(day, earlier)
        self.done = [[node for node in route if day.states.get(node) == State.DONE] for route in day.routes]
        self.working = {k for k in range(len(day.vehicles)) if k not in day.broken and not self._has_closed(k)}
        self.allowed = {node: self._allowed(node) for node in day.open}
        self.given: Plan = [self._rest_of(vehicle) for vehicle in range(len(day.vehicles))]
        self._needs_loading = bool(where.at_depot - (set(stops_of(*self.given)) - earlier.added))
        self.has_pickups = any(where.is_stranded(node) or any(Load.picked_up_at(day.places[node])) for node in day.open)
        self.begun_sets = {folded(stop.all_or_none) for stop in day.done if stop.all_or_none is not None}
        weights = earlier.weights()
        edges = {node: (node in day.owners) + (where.holders.get(node) in where.on_the_road) for node in day.open}
        self.weights = {node: weights[node] * (1 + _EDGE * edge) for node, edge in edges.items()}

    def reloads(self, vehicle: int) -> float:
        """Those not used yet. On the road, it gets one more for goods that nobody was to load, or to go out again."""
        most = self.day.vehicles[vehicle].reloads
        if (standing := self.where.on_the_road.get(vehicle)) is None:
            return most
        planned = sum(call.kind == ActivityKind.RELOAD for call in self.where.ahead[vehicle])
        one_more = self._needs_loading or (bool(self.where.at_depot) and not stops_of(self.given[vehicle]))
        return max(most - standing.used.reloads, planned) + one_more

    def stops_left(self, vehicle: int) -> float:
        return max(self.day.vehicles[vehicle].max_stops - len(self.done[vehicle]), 0)

    def is_locked(self, node: int) -> bool:
        """A lock holds unless the visit has failed, or the vehicle has."""
        stop = self.day.places[node]
        vehicle = self.day.number_of(stop.planned_vehicle)
        return stop.locked and vehicle in self.allowed[node] and self.day.states[node] != State.FAILED

    def _has_closed(self, vehicle: int) -> bool:
        """Whether it has served the stop that had to be its last, and has no other that may be."""
        places, last_stop = self.day.places, self.day.vehicles[vehicle].last_stop
        lasts = [
            node
            for node in self.day.routes[vehicle]
            if places[node].place_in_route == "last" or places[node] == last_stop
        ]
        states = {self.day.states.get(node) for node in lasts}
        return State.DONE in states and State.AHEAD not in states

    def _allowed(self, node: int) -> set[int]:
        day, where = self.day, self.where
        if not has_time(day.places[node]):
            return set()
        if node in where.holders and not where.is_stranded(node):
            return {where.holders[node]}
        stop = self.released(node)
        able = {k for k in self.working if day.vehicles[k].may_serve(stop)}
        return able & (self._serving_companions(stop) or able)

    def released(self, node: int) -> Stop:
        """The stop, with no tie to a vehicle that is out of service, nor to a depot that its goods have left."""
        day, stop = self.day, self.day.places[node]
        named = {k for k, vehicle in enumerate(day.vehicles) if stop.vehicle and vehicle.answers_to(stop.vehicle)}
        if named and named <= day.broken:
            stop = dataclasses.replace(stop, vehicle=None)
        if stop.locked and day.number_of(stop.planned_vehicle) in day.broken:
            stop = dataclasses.replace(stop, locked=False)
        if node in self.where.returned:
            return dataclasses.replace(stop, warehouse=day.vehicles[self.where.returned[node]].start.id)
        return dataclasses.replace(stop, warehouse=None) if self.where.is_stranded(node) else stop

    def _serving_companions(self, stop: Stop) -> set[int]:
        """The vehicles in service that have served a stop which this must share a vehicle with."""
        if stop.same_vehicle is None:
            return set()
        labels = {k: {folded(self.day.places[node].same_vehicle or "") for node in self.done[k]} for k in self.working}
        return {vehicle for vehicle, served in labels.items() if folded(stop.same_vehicle) in served}

    def _rest_of(self, vehicle: int) -> list[Call]:
        """Stops that it passed over come first. One that was put on its route by hand gets the halt that it needs."""
        where, has_left = self.where, vehicle in self.where.standings
        missed = [Call(ActivityKind.STOP, node) for node in stops_of(where.behind[vehicle])]
        reload = Call(ActivityKind.RELOAD, self.day.home(vehicle))
        calls: list[Call] = []
        for call in (*missed, *where.ahead[vehicle]):
            if call != reload and not self._stays_with(vehicle, call.node):
                continue
            fetch = Call(ActivityKind.TRANSFER, call.node)
            if call.kind == ActivityKind.STOP and where.is_stranded(call.node) and fetch not in calls:
                calls.append(fetch)
            if call.node in where.at_depot and has_left and reload not in calls:
                calls.append(reload)
            if call != fetch or where.is_stranded(call.node):
                calls.append(call)
        return without_empty_trips(calls, has_left=has_left)

    def _stays_with(self, vehicle: int, node: int) -> bool:
        """One that failed is for the search to place."""
        day = self.day
        return all(
            day.states[end] in (State.AHEAD, State.OVERDUE)
            and day.owners.get(end) == vehicle
            and vehicle in self.allowed[end]
            for end in day.job_of(node)
        )
