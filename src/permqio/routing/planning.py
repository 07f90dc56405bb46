"""The front door of the planner: read a day, find its roads, and plan or evaluate it."""

from collections.abc import Iterator
from contextlib import contextmanager
from inspect import signature
from typing import Any

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.given_routes import GivenRoutes, with_routes
from permqio.routing.io.reader import read_instance
from permqio.routing.model.instance import Instance
from permqio.routing.plan import Plan
from permqio.routing.planner import planner
from permqio.routing.travel.osrm import MAX_SNAP_METRES, connect
from permqio.routing.travel.source import MatrixSource, StraightLineSource, TravelSource

_FOR_THE_READER = signature(read_instance).parameters.keys()


def plan_routes(
    stops: Any,
    *,
    osrm: str | None = None,
    max_snap: float = MAX_SNAP_METRES,
    travel: TravelSource | None = None,
    **options: Any,
) -> Plan:
    """Who takes which stop, in which order and when, beside the plan as given and the shortest one.

    Args:
        stops: An `Instance`, or whatever `read_instance` takes.
        osrm: The address of your own OSRM server. With neither this nor a matrix, distances are straight lines.
        max_snap: The metres that a stop may be from its road.
        travel: A source of travel times of your own.
        **options: The keywords of `read_instance`, and those of `permqio.solve` but `initial`, `fixed` and `before`.
            Limits hold for each group, or for a whole fleet. `target`, and the cost that `callback` and `progress`
            see, are in kWh, km, hours or money. `checkpoint` is a folder.

    Returns:
        The plan. After Ctrl-C, or once `cancel` is set, it is the best so far and is marked as `interrupted`.

    Raises:
        InputError: If the day or a setting cannot be used.
        RoutingError: If the server gives no roads.
        concurrent.futures.CancelledError: If `cancel` is set while roads are being found, when there is no plan yet.
    """
    reading = {name: options.pop(name) for name in options.keys() & _FOR_THE_READER}
    _check_one_source(matrix=reading.get("matrix"), osrm=osrm, travel=travel)
    instance = read_instance(stops, max_snap=max_snap, **reading)
    with _travel_source(instance, osrm, max_snap, travel) as source:
        return Plan(**vars(planner.plan(instance, source, options)))  # type: ignore[arg-type]


def evaluate(
    instance: Instance,
    routes: GivenRoutes | None = None,
    *,
    osrm: str | None = None,
    max_snap: float = MAX_SNAP_METRES,
    travel: TravelSource | None = None,
) -> Plan:
    """Time and check a plan as it stands, with no search. The rules that it breaks are in the result's `violations`.

    Args:
        instance: The day, from `read_instance`.
        routes: For each vehicle's id, the ids of its stops in order, or the `Stop` objects. The id of its start among
            them is a reload. By default the plan that the instance holds.
        osrm, max_snap, travel: As for `plan_routes`.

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
    with _travel_source(instance, osrm, max_snap, travel) as source:
        return Plan(**vars(planner.evaluate(instance, source)))


def _check_one_source(**sources: object) -> None:
    if len(given := [setting(name) for name, source in sources.items() if source is not None]) > 1:
        raise InputError(f"Distances come from {given[0]} or from {given[1]}, not from both.")


@contextmanager
def _travel_source(
    instance: Instance, osrm: str | None, max_snap: float, travel: TravelSource | None
) -> Iterator[TravelSource]:
    _check_one_source(matrix=instance.matrix, osrm=osrm, travel=travel)
    if osrm is not None:
        with connect(osrm, max_snap) as server:
            yield server
    elif instance.matrix is not None:
        yield MatrixSource(instance.matrix)
    else:
        yield travel or StraightLineSource()
