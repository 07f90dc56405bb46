"""A plan that a program gives by the ids of its vehicles and stops."""

import dataclasses
from collections import deque
from collections.abc import Iterable, Mapping

from permqio.errors import InputError
from permqio.routing.model.instance import Group, Instance
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.tables.labels import folded
from permqio.wording import listed

GivenRoutes = Mapping[str, Iterable[str | int | Stop]]


def with_routes(instance: Instance, routes: GivenRoutes) -> Instance:
    """The instance with these as its initial routes. A vehicle that they do not name stays at home."""
    if not isinstance(routes, Mapping):
        raise InputError(f"The routes must be a dict from each vehicle's id to its stops, not {routes!r}.")
    by_name = {folded(str(name)): route for name, route in routes.items()}
    ids = [folded(vehicle.id) for vehicle in instance.vehicles]
    if strangers := [name for name in routes if folded(str(name)) not in ids]:
        known = listed(vehicle.id for vehicle in instance.vehicles)
        raise InputError(f"There is no vehicle {listed(strangers)}. The ids are {known}.", code="unknown_vehicle")
    if len(by_name) < len(routes) or any(ids.count(name) > 1 for name in by_name):
        raise InputError("Each route must name one vehicle, and each vehicle have one route.", code="unknown_vehicle")
    routed = {}
    for group in instance.groups:
        unused = _by_id(group)
        for vehicle in group.vehicles:
            route = _places(vehicle, by_name.get(folded(vehicle.id), ()), unused)
            routed[id(vehicle)] = dataclasses.replace(vehicle, initial_route=route)
    return dataclasses.replace(instance, vehicles=tuple(routed[id(vehicle)] for vehicle in instance.vehicles))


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
