"""What several solvers need of an instance: whole numbers, kinds of vehicle, or another numbering."""

import math
from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.fleets.referee import Model, Vehicle


def shuffled_nodes(size: int, rng: np.random.Generator) -> np.ndarray:
    """A new numbering that keeps the depot first: the way to vary the runs of a solver that takes no seed."""
    return np.append(0, 1 + rng.permutation(size - 1))


def whole(model: Model, values: ArrayLike) -> np.ndarray:
    return np.round(model.scale * np.asarray(values)).astype(np.int64)


def travel_times(model: Model) -> np.ndarray:
    """Rounded up where the legs are finer than the scale, so that a plan which is on time for a peer is on time."""
    return np.ceil(model.scale * model.legs - 1e-6).astype(np.int64)


def vehicle_types(model: Model) -> dict[Vehicle, list[int]]:
    """Each kind of vehicle, with its places in the file."""
    places = defaultdict(list)
    for place, vehicle in enumerate(model.vehicles):
        places[vehicle].append(place)
    return places


def enough_vehicles(model: Model) -> list[int]:
    """Places in the file. OR-Tools and VROOM slow down with every vehicle, and some files list thousands.

    Where only the load calls for vehicles, each kind gets a fifth more than could carry it all, and three besides.
    """
    if model.windows is not None or model.cumulative:
        return list(range(len(model.vehicles)))
    return [
        place
        for vehicle, places in vehicle_types(model).items()
        for place in places[: math.ceil(1.2 * model.demands.sum() / vehicle.capacity) + 3]
    ]
