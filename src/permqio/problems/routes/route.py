"""A problem whose orders are the routes of one vehicle."""

from abc import abstractmethod

import numpy as np

from permqio.arrays import Array, Ints
from permqio.kernel.capabilities import ExactlySolvable, Prepared
from permqio.kernel.problem import Problem
from permqio.problems.routes.held_karp import ClosedRoute, HeldKarp


class RouteProblem(Problem, Prepared, ExactlySolvable):
    """It starts at the depot, and is small enough for the Held-Karp algorithm long after listing has given out."""

    @abstractmethod
    def as_closed_route(self) -> ClosedRoute:
        """The same orders at the same costs, as a closed route."""

    def prepare(self) -> None:
        _ = self.tolerance  # It comes from those tables.

    def exact_solver(self) -> HeldKarp:
        return HeldKarp(self.order_encoding.width - 1, self.as_closed_route)

    def traits(self, orders: Array) -> Array:
        return neighbour_sums(orders, orders)


def backwards(tour: Ints) -> Ints:
    """A closed tour, driven the other way round from the same depot."""
    return np.roll(tour[::-1], 1)


def neighbour_sums(orders: Array, values: Array) -> Array:
    """For each element of each closed order, the sum of the `values` at the positions beside it."""
    sums = np.empty_like(orders)
    np.put_along_axis(sums, orders, np.roll(values, 1, axis=1) + np.roll(values, -1, axis=1), axis=1)
    return sums
