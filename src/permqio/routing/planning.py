"""The front door of the planner: read a day, find its roads, and plan or evaluate it."""

from collections.abc import Callable, Sequence
from inspect import signature
from typing import Any

from permqio.errors import InputError
from permqio.result import Progress
from permqio.routing.io.given_routes import GivenRoutes, with_routes
from permqio.routing.io.reader import read_instance
from permqio.routing.model.instance import Instance
from permqio.routing.plan import Plan
from permqio.routing.planner import planner
from permqio.routing.sources import File, RoadSettings
from permqio.routing.travel.osrm import MAX_SNAP_METRES
from permqio.routing.travel.source import TravelSource

_FOR_THE_READER = signature(read_instance).parameters.keys()
_FOR_BOTH = ("progress", "cancel")


def plan_routes(
    stops: Any,
    *,
    map: File | None = None,
    elevation: File | Sequence[File] = (),
    osrm: str | None = None,
    max_snap: float = MAX_SNAP_METRES,
    travel: TravelSource | None = None,
    **options: Any,
) -> Plan:
    """Who takes which stop, in which order and when, beside the plan as given and the shortest one.

    Args:
        stops: An `Instance`, or whatever `read_instance` takes.
        map: An OpenStreetMap file, whose roads are driven and in which addresses are looked up.
        elevation: Files of the ground's heights for that map, as SRTM's .hgt or as GeoTIFF.
        osrm: The address of your own OSRM server. With no map, server or matrix, distances are straight lines.
        max_snap: The metres that a stop may be from its road.
        travel: A source of travel times of your own.
        **options: The keywords of `read_instance`, and those of `permqio.solve` but `initial`, `fixed` and `before`.
            Limits hold for each group, or for a whole fleet. `target`, and the cost that `callback` and `progress`
            see, are in kWh, km, hours or money. `checkpoint` is a folder.

    Returns:
        The plan. After Ctrl-C, or once `cancel` is set, it is the best so far and is marked as `interrupted`.

    Raises:
        InputError: If the day or a setting cannot be used.
        RoutingError: If a server gives no roads or addresses.
        concurrent.futures.CancelledError: If `cancel` is set while addresses or roads are found, before any plan.
    """
    reading = {name: value for name, value in options.items() if name in _FOR_THE_READER}
    searching = {name: value for name, value in options.items() if name in _FOR_BOTH or name not in reading}
    roads = RoadSettings(map, elevation, osrm, max_snap, travel)
    roads.check(reading.get("matrix"))
    instance = read_instance(stops, map=map, max_snap=max_snap, **reading)
    with roads.opened(instance.matrix) as source:
        return Plan(**vars(planner.plan(instance, source, searching)))  # type: ignore[arg-type]


def evaluate(
    instance: Instance,
    routes: GivenRoutes | None = None,
    *,
    map: File | None = None,
    elevation: File | Sequence[File] = (),
    osrm: str | None = None,
    max_snap: float = MAX_SNAP_METRES,
    travel: TravelSource | None = None,
    progress: bool | Callable[[Progress], object] = False,
) -> Plan:
    """Time and check a plan as it stands, with no search. The rules that it breaks are in the result's `violations`.

    Args:
        instance: The day, from `read_instance`.
        routes: For each vehicle's id, the ids of its stops in order, or the `Stop` objects. The id of its start among
            them is a reload. By default the plan that the instance holds.
        map, elevation, osrm, max_snap, travel, progress: As for `plan_routes`.

    Raises:
        InputError: If a route names a vehicle or a stop that the day lacks, or a stop twice.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"evaluate takes an Instance, as read_instance gives it, and not {type(instance).__name__}.")
    if routes is not None:
        instance = with_routes(instance, routes)
    elif merged := [each for each in instance.diagnostics if each.code == "several_vehicles"]:
        raise InputError(merged[0].message.replace("is planned for one", "the day has one"), code="no_plan")
    elif all(vehicle.initial_route is None for vehicle in instance.vehicles):
        raise InputError(
            "There is no plan to evaluate. Give each stop a planned_vehicle and a planned_position.", code="no_plan"
        )
    with RoadSettings(map, elevation, osrm, max_snap, travel).opened(instance.matrix) as source:
        return Plan(**vars(planner.evaluate(instance, source, progress)))
