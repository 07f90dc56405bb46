"""The sequences in which a fleet's removed stops are placed."""

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.problems.fleets.kernel.operators.recreate import RANDOM, SEQUENCES
from permqio.problems.fleets.model import Model

RANDOM_SHARE = 4
SAVINGS_NEIGHBOURS = 16


def sort_keys(model: Model, near: Array, has_time_windows: bool) -> tuple[Floats, Array]:
    """Each element's rank by each key, and the table that keys are drawn from."""
    stops, places = model.stops, model.matrices.places
    opens, closes = model.spans[:, stops]
    amounts = (model.drops + model.pickups)[stops, :-1]
    from_depots, _ = model.matrices.read_drivable(lambda matrix: matrix[np.ix_(places[model.depots], places[stops])])
    away = from_depots.min(axis=0)
    loads, room = amounts[:, 0].tolist(), max(np.ravel(kind.capacity)[0] for kind in model.types)
    groups = (
        _clusters(near[1:] - 1, away, loads, room)
        if has_time_windows
        else _savings(model, near[1:] - 1, away, loads, room)
    )
    shares = [
        (0, np.argsort([stop for group in groups for stop in group])),  # For the first plan.
        (4, -(amounts / amounts.sum(axis=0).clip(1e-300)).sum(axis=1)),
        (2, -away),
        (1, away),
        (2, closes - opens),
        (1, opens),
        (1, -closes),
    ]
    keys, sequences = np.zeros((1 + len(shares), 1 + len(stops))), [RANDOM] * RANDOM_SHARE
    for key, (share, values) in enumerate(shares, 1):
        distinct, ranks = np.unique(values, return_inverse=True)
        keys[key, 1:] = ranks / max(len(distinct), 1)
        sequences += [key] * share * (len(distinct) > 1)
    return keys, np.array(sequences, np.int32)[np.arange(SEQUENCES) * len(sequences) // SEQUENCES]


def _clusters(near: Ints, away: Floats, loads: list[float], capacity: float) -> list[list[int]]:
    """One vehicle's load after another, each around the farthest stop that is left."""
    left, clusters = set(range(len(loads))), []
    for seed in np.argsort(-away, kind="stable").tolist():
        room, cluster = capacity, []
        for stop in [seed, *near[seed].tolist()] if seed in left else []:
            if stop == seed or (stop in left and loads[stop] <= room):
                cluster.append(stop)
                room -= loads[stop]
        left.difference_update(cluster)
        clusters.append(cluster)
    return clusters


def _savings(model: Model, near: Ints, away: Floats, loads: list[float], capacity: float) -> list[list[int]]:
    """Clarke and Wright's routes, fullest first: join the two ends that save most over going by way of a depot."""
    places, near = model.matrices.places[model.stops], near[:, :SAVINGS_NEIGHBOURS]
    between, _ = model.matrices.read_drivable(lambda matrix: matrix[places[:, None], places[near]])
    savings = away[:, None] + away[near] - between
    ranked = np.argsort(-savings, axis=None, kind="stable")
    routes, carried = [[stop] for stop in range(len(loads))], list(loads)  # Both are kept true at a route's ends.
    for one, other in zip((ranked // max(near.shape[1], 1)).tolist(), near.ravel()[ranked].tolist(), strict=True):
        first, second, load = routes[one], routes[other], carried[one] + carried[other]
        if first and second and first is not second and load <= capacity:
            joined = (first if first[-1] == one else first[::-1]) + (second if second[0] == other else second[::-1])
            routes[one] = routes[other] = []
            for end in (joined[0], joined[-1]):
                routes[end], carried[end] = joined, load
    whole = [route for stop, route in enumerate(routes) if route and route[0] == stop]
    return sorted(whole, key=lambda route: -carried[route[0]])
