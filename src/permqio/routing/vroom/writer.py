"""From timetables to VROOM's answer, with its keys and its rounding."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from permqio.routing.vroom import violations
from permqio.routing.vroom.itinerary import Itinerary, Timetable, Visit, total
from permqio.routing.vroom.request import TICKS, Break, Location, Request, Task, Vehicle, rounded
from permqio.routing.vroom.travel import Travel
from permqio.times import HOUR

Json = dict[str, Any]
_SUMMED = ("setup", "service", "duration", "waiting_time", "priority")


class Writer:
    def __init__(self, request: Request, travel: Travel, plan_mode: bool) -> None:
        self._request, self._plan_mode, self._reports_distances = request, plan_mode, travel.reports_distances
        self._amounts = len(request.vehicles[0].capacity)
        self._prices_seconds = plan_mode or request.has_windows

    def answer(self, routes: list[Json], timetables: Sequence[Timetable]) -> Json:
        served = {task for timetable in timetables for task in timetable.itinerary.tasks}
        unassigned = [task for task in self._request.tasks if task not in served]
        summed = [*_SUMMED, *["distance"] * self._reports_distances]
        summed += ["energy_wh"] * any(vehicle.energy_model for vehicle in self._request.vehicles)
        summary = {
            "cost": sum(route["cost"] for route in routes),
            "routes": len(routes),
            "unassigned": len(unassigned),
            **self._cargo(list(served)),
            **{key: sum(route.get(key, 0) for route in routes) for key in summed},
            "violations": violations.merged(each for route in routes for each in route["violations"]),
        }
        left = [{"id": task.id, **_where(task.location), "type": task.type, **_described(task)} for task in unassigned]
        return {"code": 0, "summary": summary, "unassigned": left, "routes": routes}

    def route(self, timetable: Timetable) -> Json:
        itinerary, vehicle = timetable.itinerary, timetable.itinerary.vehicle
        steps, found = list(self._steps(timetable)), []
        if self._plan_mode:
            for step, own in zip(steps, violations.by_step(itinerary, steps, self._request.shipments), strict=True):
                step["violations"] = own
                found += own
            found += violations.missing_breaks(itinerary)
        figures: Json = {
            "setup": sum(step["setup"] for step in steps),
            "service": sum(step["service"] for step in steps),
            "duration": steps[-1]["duration"],
            "waiting_time": sum(step["waiting_time"] for step in steps),
            "priority": sum(task.priority for task in itinerary.tasks),
            **{key: steps[-1][key] for key in ("distance", "energy_wh") if key in steps[-1]},
        }
        cost = self._cost(itinerary, figures)
        for each in () if self._reports_distances else (figures, *steps):
            del each["distance"]
        head = {"vehicle": vehicle.id, "cost": cost, **_described(vehicle), **self._cargo(itinerary.tasks)}
        return head | figures | {"steps": steps, "violations": violations.merged(found)}

    def _steps(self, timetable: Timetable) -> Iterator[Json]:
        """Times are cut to seconds first and subtracted then, so that those of the answer add up."""
        itinerary, times = timetable
        running = {"distance": itinerary.legs.distances.tolist()}
        if itinerary.vehicle.energy_model:
            running["energy_wh"] = _leg_watt_hours(itinerary)
        before = {key: [0, *itertools.accumulate(legs)] for key, legs in running.items()}
        drives, stays = itinerary.drives, itinerary.stays
        duration = on_leg = 0
        for k, (visit, (arrival, start)) in enumerate(zip(itinerary.visits, times, strict=True)):
            departure = times[k - 1].start + stays[k - 1] if k else arrival
            duration += arrival // TICKS - departure // TICKS
            on_leg = on_leg + arrival - departure if visit.type == "break" else 0
            share = on_leg / (drives[visit.leg] or 1) if visit.type in ("start", "break") else 1
            yield {
                **self._step(visit, start // TICKS - arrival // TICKS),
                "arrival": arrival // TICKS,
                "duration": duration,
                "violations": [],
                **{key: rounded(before[key][visit.leg] + share * legs[visit.leg]) for key, legs in running.items()},
            }

    def _step(self, visit: Visit, waiting_time: int) -> Json:
        subject = visit.subject
        return {
            "type": visit.type,
            **(_described(subject) if subject else {}),
            **(_where(visit.location) if visit.location else {}),
            **({"id": subject.id} if subject else {}),
            "setup": visit.setup,
            "service": visit.service,
            "waiting_time": waiting_time,
            **({"job": subject.id} if isinstance(subject, Task) else {}),
            **({"load": list(visit.load)} if self._amounts else {}),
        }

    def _cargo(self, tasks: Sequence[Task]) -> Json:
        delivery = total([task.delivery for task in tasks], self._amounts)
        pickup = total([task.pickup for task in tasks], self._amounts)
        return {"delivery": list(delivery), "amount": list(delivery), "pickup": list(pickup)} if self._amounts else {}

    def _cost(self, itinerary: Itinerary, figures: Json) -> int:
        vehicle, legs, costs = itinerary.vehicle, itinerary.legs, itinerary.vehicle.costs
        if legs.costs is not None:
            travel = int(legs.costs.sum())
        elif self._prices_seconds:
            travel = rounded(figures["duration"] * costs.per_hour / HOUR + figures["distance"] * costs.per_km / 1000)
        else:
            # Where it keeps no clock, VROOM applies the speed factor to the price and not to the time.
            a_second = rounded(1 / vehicle.speed_factor * TICKS * costs.per_hour)
            a_metre = TICKS * HOUR // 1000 * costs.per_km
            travel = (int(legs.durations.sum()) * a_second + figures["distance"] * a_metre) // (TICKS * HOUR)
        tasks: int = (figures["setup"] + figures["service"]) * costs.per_task_hour // HOUR
        return costs.fixed + travel + tasks + rounded(figures.get("energy_wh", 0) * costs.per_kwh / 1000)


def _leg_watt_hours(itinerary: Itinerary) -> list[float]:
    vehicle = itinerary.vehicle
    assert vehicle.energy_model is not None
    # In plan mode a delivery may come without its pickup, and still weighs nothing less than nothing.
    on_board = np.maximum([visit.kg for visit in itinerary.visits[:-1] if visit.location], 0)
    per_kg, fixed = itinerary.legs.energy_terms(vehicle)
    return list(((vehicle.energy_model.mass_kg + on_board) * per_kg + fixed) / HOUR)


def _where(location: Location) -> Json:
    position, index = location.position, location.index_given
    return ({} if position is None else {"location": list(position)}) | (
        {} if index is None else {"location_index": index}
    )


def _described(subject: Task | Break | Vehicle) -> Json:
    return {"description": subject.description} if subject.description else {}
