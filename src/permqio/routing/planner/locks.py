"""Stops that the dispatcher has fixed to a vehicle, and in their sequence."""

import itertools
import math

from permqio.routing.planner.subproblem import Routes, Subproblem
from permqio.tables.labels import folded


def locked_stops(subproblem: Subproblem) -> Routes:
    """Those of each vehicle, by their planned positions. Stops without one come last."""
    places = subproblem.places
    positions = {
        node: math.inf if (position := places[node].planned_position) is None else position
        for node in subproblem.stops
        if places[node].locked
    }
    for pickup, delivery in subproblem.shipments:
        if pickup in positions and delivery in positions:
            positions[pickup] = min(positions[pickup], positions[delivery])
    locks: dict[str, list[int]] = {folded(vehicle.id): [] for vehicle in subproblem.vehicles}
    for node in sorted(positions, key=lambda node: (positions[node], places[node].pair_end == "delivery")):
        locks.get(folded(places[node].planned_vehicle or ""), []).append(node)
    return list(locks.values())


def bound_stops(subproblem: Subproblem) -> set[int]:
    """The locked stops, with the other ends of their pairs."""
    locked = {node for node in subproblem.stops if subproblem.places[node].locked}
    return locked.union(*(pair for pair in subproblem.shipments if locked.intersection(pair)))


def locked_routes(subproblem: Subproblem) -> Routes:
    """The least that each vehicle must drive: its bound stops, with the reloads between them in the plan as given."""
    locks = locked_stops(subproblem)
    given = subproblem.initial_routes or locks
    return [_route(subproblem, locked, route) if locked else [] for locked, route in zip(locks, given, strict=True)]


def _route(subproblem: Subproblem, locked: list[int], given: list[int]) -> list[int]:
    pairs = [pair for pair in subproblem.shipments if pair[0] in locked or pair[1] in locked]
    own = set(locked).union(*pairs)
    route = [node for node in given if node in own or node not in subproblem.stops]
    if list(filter(set(locked).__contains__, route)) != locked:
        route = list(locked)
    for pickup, delivery in pairs:
        if pickup not in route:
            route.insert(route.index(delivery), pickup)
        elif delivery not in route:
            route.insert(route.index(pickup) + 1, delivery)
    route = [node for node, _ in itertools.groupby(route)]  # A trip without stops needs no reload.
    return route[route[0] not in own : len(route) - (route[-1] not in own)]
