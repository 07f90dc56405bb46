"""The Held-Karp algorithm. The load depends only on the set of stops visited, so it solves deliveries as well."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.compiler.cache import compile_kernel

MOST_STOPS = 22
"""The table then takes 740 MB, and doubles with each further stop."""
SETS_PER_CALL = 1 << 15
SECONDS_PER_CELL = 5e-8
"""With room to spare."""


class ClosedRoute(NamedTuple):
    """A closed route from node 0, on which leg i → j costs load · rates[i, j] + fixed[i, j].

    The load is `empty`, plus the weights of the nodes yet to be visited. A forbidden leg has an infinite fixed part.
    """

    rates: Floats
    fixed: Floats
    weights: Floats
    empty: float


@dataclass(frozen=True)
class HeldKarp:
    """A route's `ExactSolver`. The matrices are only made once it is known to be within reach."""

    stops: int
    route: Callable[[], ClosedRoute]

    @property
    def obstacle(self) -> str | None:
        return f"takes at most {MOST_STOPS} stops, and this has {self.stops}" if self.stops > MOST_STOPS else None

    @property
    def seconds(self) -> float:
        return SECONDS_PER_CELL * max(self.stops, 0) * 2.0**self.stops

    def prepare(self) -> None:
        _kernel()

    def solve(self, halt: Array) -> Array | None:
        return held_karp(self.route(), halt)


def fill(rest: Floats, rates: Floats, fixed: Floats, weights: Floats, empty: float, first: int, stop: int) -> None:
    """rest[S, i] = min over j in S of load(S) · C_ij + ρ_ij + rest[S − j, j], for the sets from `first` up to `stop`.

    That is the least cost from stop i through the set S and home. Here row j of a matrix holds the legs *into* j.
    """
    stops = rest.shape[1]
    for unvisited in range(first, stop):
        load = empty
        for j in range(stops):
            load += weights[j] * (unvisited >> j & 1)
        row = rest[unvisited]
        for i in range(stops):
            row[i] = np.inf
        for j in range(stops):
            if unvisited >> j & 1:
                onward, rate, toll = rest[unvisited ^ (1 << j), j], rates[j], fixed[j]
                for i in range(stops):
                    row[i] = min(row[i], load * rate[i] + toll[i] + onward)


def _kernel() -> Callable[..., None]:
    matrix = np.zeros((1, 1))
    return compile_kernel(fill, matrix, matrix, matrix, np.zeros(1), 0.0, 0, 0)


def held_karp(route: ClosedRoute, halt: Array) -> Array | None:
    """A cheapest order of the route's nodes, starting with the depot. None if `halt` is set meanwhile."""
    rates, fixed, weights, empty = route
    stops = len(weights) - 1
    rest = np.empty((1 << stops, stops))
    rest[0] = empty * rates[1:, 0] + fixed[1:, 0]
    data = (rates[1:, 1:].T.copy(), fixed[1:, 1:].T.copy(), weights[1:].copy(), float(empty))
    for first in range(1, len(rest), SETS_PER_CALL):
        if halt[0]:
            return None
        _kernel()(rest, *data, first, min(first + SETS_PER_CALL, len(rest)))

    order, unvisited = [0], np.arange(1, stops + 1)
    while len(unvisited):
        bits = 1 << (unvisited - 1)
        load = empty + weights[unvisited].sum()
        costs = (
            load * rates[order[-1], unvisited] + fixed[order[-1], unvisited] + rest[bits.sum() ^ bits, unvisited - 1]
        )
        order.append(int(unvisited[costs.argmin()]))
        unvisited = unvisited[unvisited != order[-1]]
    return np.array(order, np.int32)
