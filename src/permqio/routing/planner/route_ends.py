"""Stops that are marked to be the first or the last of a route."""

from typing import Any

import numpy as np

from permqio.arrays import Array, Floats
from permqio.problems.fleets.model import merged
from permqio.problems.fleets.windows import ALWAYS
from permqio.routing.model.stops import Load, Stop
from permqio.routing.planner.subproblem import Subproblem

_RANKS = {"first": -1, "last": 1}


def first_and_last(subproblem: Subproblem) -> dict[str, Any]:
    """The keywords of `Fleet`. With too few vehicles for that, marked stops only precede or follow the rest."""
    rules: dict[str, Any] = {}
    ranks = np.zeros(len(subproblem.places))
    for mark, rank in _RANKS.items():
        if not (nodes := [node for node in subproblem.stops if subproblem.places[node].place_in_route == mark]):
            continue
        is_taken = mark == "last" and subproblem.last_stop is not None
        if not is_taken and _has_vehicle_each(subproblem, nodes):
            rules[mark] = nodes
        else:
            ranks[nodes] = rank
    if ranks.any() and subproblem.last_stop is not None:
        ranks[-1] = ranks.max() + 1
    return rules | {"ranks": ranks if ranks.any() else None}


def _has_vehicle_each(subproblem: Subproblem, nodes: list[int]) -> bool:
    """Whether each of these stops' places can be given a vehicle of its own that is fit for it."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    locations = subproblem.locations
    for linked in merged([*subproblem.same_vehicle, *subproblem.shipments]):
        if len({locations[node] for node in set(nodes).intersection(linked)}) > 1:
            return False
    capacities = np.array([vehicle.capacity for vehicle in subproblem.vehicles])
    shifts = np.array([(vehicle.shift_start_s or 0, vehicle.shift_end_s) for vehicle in subproblem.vehicles])
    able: dict[int, Array] = {}
    for node in nodes:
        fits = _could_take(subproblem.places[node], capacities, shifts)
        if (own := subproblem.allowed[:, node] & fits).any():
            able[locations[node]] = able.get(locations[node], True) & own
    return not able or bool((maximum_bipartite_matching(csr_array(list(able.values())), "column") >= 0).all())


def _could_take(stop: Stop, capacities: Floats, shifts: Floats) -> Array:
    """Which vehicles have the room for it, and work while it is open."""
    has_room = (np.maximum(Load.dropped_at(stop), Load.picked_up_at(stop)) <= capacities).all(axis=1)
    overlaps = [(shifts[:, 0] < closes) & (opens < shifts[:, 1]) for opens, closes in stop.windows or ALWAYS]
    able: Array = has_room & np.any(overlaps, axis=0)
    return able
