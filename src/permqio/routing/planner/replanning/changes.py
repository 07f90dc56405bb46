"""What the drivers must be told, and what the next plan must know."""

import itertools
from collections.abc import Iterator, Mapping

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Change, Holding
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.replanning.calls import Plan, stops_of
from permqio.routing.planner.replanning.progress import State
from permqio.routing.planner.replanning.situation import Situation

NOTICEABLE_S = 300.0
"""A promised time that moves by no more than this is kept."""


def changes(situation: Situation, plan: Plan, routes: Mapping[int, Route]) -> Iterator[Change]:
    """None if there was no plan before."""
    day = situation.day
    planned = {
        node: (route.name, activity.start_s)
        for vehicle, route in routes.items()
        for node, activity in zip(stops_of(plan[vehicle]), route.schedule, strict=True)
    }
    for node, state in day.states.items() if day.owners else ():
        stop, (vehicle, start) = day.places[node], planned.get(node, (None, None))
        old_vehicle = day.vehicles[day.owners[node]].id if node in day.owners else None
        old_start = stop.planned_start_s if old_vehicle else None
        has_moved = start is not None and old_start is not None and abs(start - old_start) > NOTICEABLE_S
        if state != State.DONE and (vehicle != old_vehicle or has_moved or (vehicle and state == State.FAILED)):
            yield Change(stop, old_vehicle, old_start, vehicle, start)


def holdings(situation: Situation, plan: Plan, routes: Mapping[int, Route]) -> Iterator[Holding]:
    day, where, served = situation.day, situation.where, set(stops_of(*plan))
    halts = [activity for route in routes.values() for activity in route.activities[1:]]
    taken = {id(stop): activity.start_s for activity in halts for stop in activity.goods}
    for node, holder in where.holders.items():
        activities = routes[holder].activities if holder in routes and node not in served else ()
        unloaded = next((each.start_s for each in activities if each.kind == ActivityKind.RELOAD), None)
        stop, place = day.places[node], day.places[where.standings[holder].node] if holder in day.broken else None
        yield Holding(stop, day.vehicles[holder].id, taken.get(id(stop), unloaded), place)
    for node in sorted(where.at_depot):
        if (time := taken.get(id(day.places[node]))) is not None:
            yield Holding(day.places[node], None, time)


def past(situation: Situation, plan: Plan) -> Iterator[tuple[FleetVehicle, tuple[Stop, ...]]]:
    day = situation.day
    for vehicle, standing in situation.where.standings.items():
        calls = (call for call in situation.where.behind[vehicle] if call.kind != ActivityKind.TRANSFER)
        nodes = [node for _, node in calls if day.states.get(node, State.DONE) == State.DONE]
        # To one that goes out again, having been home is as a reload.
        if standing.has_ended and plan[vehicle] and plan[vehicle][0].kind != ActivityKind.RELOAD:
            nodes += [standing.node] * (standing.node == day.home(vehicle))
        yield day.vehicles[vehicle], tuple(day.places[node] for node, _ in itertools.groupby(nodes))
