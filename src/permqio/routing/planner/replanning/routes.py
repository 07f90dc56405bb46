"""The rest's timetables as the drivers' own: from where each is, with the day's stops, and with what it takes on."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.routes import Activity, Leg, Route
from permqio.routing.planner.replanning.calls import Call, Plan, first_trip, stops_of
from permqio.routing.planner.replanning.rest import Rest
from permqio.routing.planner.replanning.situation import Situation
from permqio.routing.planner.replanning.standing import Standing


def routes_of(situation: Situation, rest: Rest, plan: Plan) -> dict[int, Route]:
    """By the vehicle's number. One that is back, and is given nothing more, has none."""
    nodes, on_the_road = rest.routes(plan), situation.where.on_the_road
    timetables = zip((k for k, route in enumerate(nodes) if route), rest.evaluator.timetables(nodes), strict=True)
    return {
        vehicle: _Sheet(situation, rest, vehicle, plan[vehicle]).of(route)
        for vehicle, route in timetables
        if plan[vehicle] or not on_the_road[vehicle].is_back
    }


class _Sheet:
    def __init__(self, situation: Situation, rest: Rest, vehicle: int, calls: list[Call]) -> None:
        self._day, self._where, self._vehicle, self._calls = situation.day, situation.where, vehicle, calls
        self._hidden = len(rest.route(vehicle, calls)) - len(calls)
        places = zip(rest.evaluator.subproblem.places, rest.places, strict=True)
        self._places = {id(place): self._day.places[node] for place, node in places}

    def of(self, route: Route) -> Route:
        activities = list(map(self._in_the_day, self._from_anchor(route.activities)))
        activities = list(_numbered(_in_one_halt(self._with_goods(activities))))
        if (standing := self._where.on_the_road.get(self._vehicle)) and standing.approach:
            activities = self._with_approach(activities, standing)
        vehicle = dataclasses.replace(self._day.vehicles[self._vehicle], fixed_cost=route.vehicle.fixed_cost)
        return dataclasses.replace(route, vehicle=vehicle, activities=tuple(activities))

    def _from_anchor(self, activities: Sequence[Activity]) -> Sequence[Activity]:
        if not self._hidden:
            return activities
        k = [k for k, each in enumerate(activities) if each.kind != ActivityKind.BREAK][self._hidden]
        anchor, time = activities[k], activities[k].departure_s
        return [Activity(anchor.stop, ActivityKind.START, 0, None, time, time, time, anchor.load), *activities[k + 1 :]]

    def _in_the_day(self, activity: Activity) -> Activity:
        stop, leg = self._places[id(activity.stop)], activity.leg
        if leg is not None:
            leg = dataclasses.replace(leg, origin=self._places[id(leg.origin)], destination=stop)
        return dataclasses.replace(activity, stop=stop, leg=leg)

    def _with_goods(self, activities: list[Activity]) -> Iterator[Activity]:
        places, calls = self._day.places, list(self._calls)
        for activity in activities:
            kind, node = activity.kind, -1
            if kind in (ActivityKind.STOP, ActivityKind.RELOAD):
                kind, node = calls.pop(0)
            goods = [node] if kind == ActivityKind.TRANSFER else []
            if kind in (ActivityKind.START, ActivityKind.RELOAD):
                goods = [node for node in stops_of(first_trip(calls)) if node in self._where.at_depot]
            yield dataclasses.replace(activity, kind=kind, goods=tuple(places[node] for node in goods))

    def _with_approach(self, activities: list[Activity], standing: Standing) -> list[Activity]:
        """The first leg begins with what is left of the one that it is on."""
        assert standing.approach is not None
        (origin, time, share, pauses), start = standing.approach, activities[0]
        if (first := next((k for k, each in enumerate(activities) if each.leg), None)) is None:
            return activities
        own, onward, stop = self._day.vehicles[self._vehicle], activities[first].leg, self._day.places[origin]
        assert onward is not None
        whole = self._day.whole.costs_of(own).along([origin, standing.node])
        joules = (own.model.mass_kg + start.load.kg) * whole.coefficients[0] + whole.resistance[0]
        figures = (whole.distances[0] / 1000, joules / JOULES_PER_KWH, whole.durations[0])
        km, kwh, seconds = ((1 - share) * float(figure) for figure in figures)
        leg = Leg(
            stop,
            onward.destination,
            km + onward.distance_km,
            onward.load_kg,
            kwh + onward.energy_kwh,
            seconds + onward.duration_s,
        )
        behind = float(whole.durations[0]) - seconds

        def pause_at(driven: float, *times: float) -> Activity:
            arrival, begin, end = times
            part = min(max(driven / leg.duration_s, 0.0), 1.0) if leg.duration_s else 0.0
            return Activity(
                onward.destination, ActivityKind.BREAK, 0, None, arrival, begin, end, start.load, driven_share=part
            )

        return [
            Activity(
                stop,
                ActivityKind.START,
                0,
                None,
                time,
                time,
                time,
                start.load,
                driven_share=behind / (behind + leg.duration_s),
            ),
            *(pause_at(each.driven - behind, max(each.arrival, time), each.start, each.end) for each in pauses),
            *(
                pause_at(
                    seconds + each.driven_share * onward.duration_s, each.arrival_s, each.start_s, each.departure_s
                )
                for each in activities[1:first]
            ),
            dataclasses.replace(activities[first], leg=leg),
            *activities[first + 1 :],
        ]


def _in_one_halt(activities: Iterator[Activity]) -> list[Activity]:
    """Goods that are fetched from one place in a row are one transfer, unless a break parts them."""
    joined: list[Activity] = []
    for activity in activities:
        last = joined[-1] if joined else None
        if last and last.kind == activity.kind == ActivityKind.TRANSFER and not activity.setup_s:
            joined[-1] = dataclasses.replace(last, load=activity.load, goods=last.goods + activity.goods)
        else:
            joined.append(activity)
    return joined


def _numbered(activities: list[Activity]) -> Iterator[Activity]:
    numbers = itertools.accumulate(each.kind in (ActivityKind.STOP, ActivityKind.END) for each in activities)
    return (dataclasses.replace(each, number=int(number)) for each, number in zip(activities, numbers, strict=True))
