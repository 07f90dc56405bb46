"""A plan that a program gives by the ids of its vehicles and stops."""

import dataclasses
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any

from permqio.errors import InputError
from permqio.routing.model.instance import Group, Instance
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.tables.labels import folded
from permqio.wording import listed

GivenRoutes = Mapping[Any, Iterable[str | int | Stop]]


def with_routes(instance: Instance, routes: GivenRoutes) -> Instance:
    """The instance with these as its initial routes. A vehicle that they do not name stays at home."""
    if not isinstance(routes, Mapping):
        raise InputError(f"The routes must be a dict from each vehicle's id to its stops, not {routes!r}.")
    by_vehicle = {id(_vehicle_called(instance, name)): route for name, route in routes.items()}
    if len(by_vehicle) < len(routes):
        raise InputError("Each route must name one vehicle, and each vehicle have one route.", code="unknown_vehicle")
    routed = {}
    for group in instance.groups:
        unused = _by_id(group)
        for vehicle in group.vehicles:
            route = _places(vehicle, by_vehicle.get(id(vehicle), ()), unused)
            routed[id(vehicle)] = dataclasses.replace(vehicle, initial_route=route)
    return dataclasses.replace(instance, vehicles=tuple(routed[id(vehicle)] for vehicle in instance.vehicles))


def _vehicle_called(instance: Instance, name: object) -> FleetVehicle:
    """By its id, or by (group, id) where the groups share their ids, as the days of a week do."""
    wanted = tuple(folded(str(part)) for part in (name if isinstance(name, tuple) else (name,)))
    found = [
        each
        for each in instance.vehicles
        if wanted in ((folded(each.id),), (folded(each.group or ""), folded(each.id)))
    ]
    if not found:
        known = listed(dict.fromkeys(vehicle.id for vehicle in instance.vehicles))
        raise InputError(f"There is no vehicle {name!r}. The ids are {known}.", code="unknown_vehicle")
    if len(found) > 1:
        example = (found[0].group, found[0].id)
        raise InputError(
            f"Each route must name one vehicle. Give {name!r} its group, as in {example}.", code="unknown_vehicle"
        )
    return found[0]


def _by_id(group: Group) -> dict[str, deque[Stop]]:
    stops: dict[str, deque[Stop]] = {}
    for stop in group.stops:
        stops.setdefault(stop.id, deque()).append(stop)
    return stops


def _places(vehicle: FleetVehicle, route: Iterable[object], unused: dict[str, deque[Stop]]) -> tuple[Stop, ...]:
    """Parcels that share an id are taken in turn. The vehicle's own ends may be listed, or left out."""
    if isinstance(route, str) or not isinstance(route, Iterable):
        raise InputError(f"The route of {vehicle.id!r} must be a list of ids, not {route!r}.")
    entries, places = list(route), []
    for position, entry in enumerate(entries):
        name = entry.id if isinstance(entry, Stop) else str(entry)
        if left := unused.get(name):
            places.append(entry if isinstance(entry, Stop) and entry in left else left[0])
            left.remove(places[-1])
        elif position == len(entries) - 1 and vehicle.end is not None and name == vehicle.end.id:
            continue
        elif name == vehicle.start.id:
            places += [vehicle.start] if position else []
        elif name in unused:
            raise InputError(
                f"The route of {vehicle.id!r} has {name!r}, which is served already.", code="repeated_stop"
            )
        else:
            raise InputError(f"The route of {vehicle.id!r} has {name!r}, which is no stop for it.", code="unknown_stop")
    return tuple(places)
