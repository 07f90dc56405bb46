"""One driver's part of a plan, which names nobody else's customers."""

import dataclasses
from collections.abc import Sequence
from typing import Self

from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.report.replanning import concerns, identity, is_out_of_service, was_on

_IMPERSONAL = {"no_service_times"}  # Any other warning may quote a row of the list.


@dataclasses.dataclass(frozen=True, kw_only=True)
class Excerpt(Solution):
    """Its instance is still the whole day's, so neither the stops nor the vehicles of that may be shown."""

    vehicle: FleetVehicle

    @classmethod
    def of(cls, solution: Solution, vehicle: FleetVehicle, routes: Sequence[Route]) -> Self:
        """`routes` are the vehicle's own. One that has lost all its stops has none."""
        changes = tuple(change for change in solution.changes if concerns(change, vehicle))
        own = {identity(stop) for route in routes for stop in route.stops} | {identity(each.stop) for each in changes}
        return cls(
            tuple(dataclasses.replace(route, baselines={}) for route in routes),
            vehicle=vehicle,
            instance=solution.instance,
            distances=solution.distances,
            diagnostics=tuple(each for each in solution.diagnostics if each.code in _IMPERSONAL),
            searched=solution.searched,
            interrupted=solution.interrupted,
            basemap=solution.basemap,
            done=tuple(stop for stop in solution.done if was_on(stop, vehicle)),
            changes=changes,
            holdings=tuple(holding for holding in solution.holdings if identity(holding.stop) in own),
            past=tuple(each for each in solution.past if each[0].id == vehicle.id),
        )


def fleet_of(solution: Solution) -> tuple[FleetVehicle, ...]:
    """The vehicles that may be shown. A week has each of them once a day."""
    if isinstance(solution, Excerpt):
        return tuple(route.vehicle for route in solution.routes) or (solution.vehicle,)
    return solution.instance.vehicles


def unused_vehicles(solution: Solution) -> list[FleetVehicle]:
    """Those that have no route on any day, once each."""
    used = {route.name for route in solution.routes}
    return list({vehicle.id: vehicle for vehicle in fleet_of(solution) if vehicle.id not in used}.values())


def stranded_vehicles(solution: Solution) -> list[FleetVehicle]:
    """Those that are out of service."""
    return [vehicle for vehicle in unused_vehicles(solution) if is_out_of_service(vehicle, solution.instance)]


def is_off_duty(vehicle: FleetVehicle, solution: Solution) -> bool:
    """Whether it is out of service, or has worked already. With no route, it is then not idle."""
    has_worked = any(places and each.id == vehicle.id for each, places in solution.past)
    return has_worked or is_out_of_service(vehicle, solution.instance)


def set_aside(solution: Solution) -> list[tuple[Stop, str]]:
    """The stops that are no longer to be served, each with its status: "done", "failed" or "cancelled"."""
    routed = (stop for route in solution.routes for stop in route.stops)
    known = set(map(identity, (*solution.done, *routed, *(each.stop for each in solution.unserved))))
    stops = () if isinstance(solution, Excerpt) else solution.instance.stops
    rest = [(stop, stop.status) for stop in stops if stop.status and identity(stop) not in known]
    return [*((stop, "done") for stop in solution.done), *rest]
