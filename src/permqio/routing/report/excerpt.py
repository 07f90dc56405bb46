"""One driver's part of a plan, which names nobody else's customers."""

import dataclasses
from typing import Self

from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.vehicles import FleetVehicle

_IMPERSONAL = {"no_service_times"}  # Any other warning may quote a row of the list.


class Excerpt(Solution):
    """Its instance is still the whole day's, so neither the stops nor the vehicles of that may be shown."""

    @classmethod
    def of(cls, solution: Solution, route: Route) -> Self:
        return cls(
            (dataclasses.replace(route, baselines={}),),
            instance=solution.instance,
            distances=solution.distances,
            diagnostics=tuple(each for each in solution.diagnostics if each.code in _IMPERSONAL),
            searched=solution.searched,
            interrupted=solution.interrupted,
            basemap=solution.basemap,
        )


def fleet_of(solution: Solution) -> tuple[FleetVehicle, ...]:
    """The vehicles that may be shown."""
    return (solution.routes[0].vehicle,) if isinstance(solution, Excerpt) else solution.instance.vehicles


def idle_vehicles(solution: Solution) -> list[str]:
    used = {(route.vehicle.group, route.name) for route in solution.routes}
    return [vehicle.id for vehicle in fleet_of(solution) if (vehicle.group, vehicle.id) not in used]
