"""The plan that the list of stops already holds."""

import dataclasses
import math
from collections import Counter
from collections.abc import Sequence

from permqio.diagnostics import Diagnostics
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.tables.labels import folded
from permqio.wording import listed


def planned_position(stop: Stop) -> float:
    """Stops without one come last."""
    return math.inf if stop.planned_position is None else stop.planned_position


def with_initial_routes(
    vehicles: Sequence[FleetVehicle], stops: Sequence[Stop], rows: Sequence[Stop], diagnostics: Diagnostics
) -> list[FleetVehicle]:
    """An earlier plan's routes, or else the stops from top to bottom if it is clear whose each is."""
    is_replanned = any(stop.planned_vehicle for stop in stops)
    routes: dict[str, list[Stop]] = {folded(vehicle.id): [] for vehicle in vehicles}
    drivers = Counter(
        folded(vehicle.driver) for vehicle in vehicles if vehicle.driver and vehicle.answers_to(vehicle.driver)
    )
    named = {folded(each.driver): routes[folded(each.id)] for each in vehicles if drivers[folded(each.driver)] == 1}
    named = routes if is_replanned else named | routes
    if len(vehicles) > 1 and not is_replanned and any(folded(stop.vehicle or "") not in named for stop in stops):
        return list(vehicles)

    strangers: dict[str, None] = {}
    for stop in stops:
        name = (stop.planned_vehicle if is_replanned else stop.vehicle) or ""
        if is_replanned and not name:
            continue
        if (route := named.get(folded(vehicles[0].id if len(vehicles) == 1 else name))) is None:
            strangers[name] = None
        else:
            route.append(stop)
    if strangers:
        diagnostics.warn(
            "unknown_vehicle",
            f"The earlier plan has stops on {listed(strangers)}, which the fleet lacks. They count as not planned.",
            column="planned_vehicle",
        )
    return [
        dataclasses.replace(vehicle, initial_route=_in_order(vehicle, route, rows))
        for vehicle, route in zip(vehicles, routes.values(), strict=True)
    ]


def _in_order(vehicle: FleetVehicle, stops: list[Stop], rows: Sequence[Stop]) -> tuple[Stop, ...]:
    """With the reloads, which are rows of the vehicle's start between its stops, or at a position such as 7.5."""
    visits = [(planned_position(stop), stop) for stop in stops]
    first, last = (extreme((position for position, _ in visits), default=0) for extreme in (min, max))
    visits += [
        (planned_position(row), vehicle.start)
        for row in rows
        if row.id == vehicle.start.id and not row.has_parcel
        if folded(row.planned_vehicle or "") == folded(vehicle.id) and not any(row.row == stop.row for stop in stops)
        if (row.planned_position or 0) % 1 or (vehicle.reloads and first < planned_position(row) < last)
    ]
    visits.sort(key=lambda visit: (visit[1] is vehicle.last_stop, visit[0]))
    return tuple(place for _, place in visits)
