"""A TSP's order is a closed tour from 0. For that, a tour's nodes count on from its start, and a path gets one more."""

import math

import numpy as np

from permqio.arrays import Array, Ints
from permqio.kernel.encoding import OrderEncoding
from permqio.problems.tours.ends import Ends


class TourEncoding(OrderEncoding):
    def __init__(self, size: int, first: int) -> None:
        super().__init__(size, pinned=1)
        self._first = first

    def to_order(self, permutation: Ints) -> Array:
        return (permutation - self._first) % max(self.width, 1)

    def to_permutation(self, order: Array) -> Ints:
        return (order.astype(np.int64) + self._first) % max(self.width, 1)


class PathEncoding(OrderEncoding):
    def __init__(self, size: int, ends: Ends, symmetric: bool) -> None:
        super().__init__(size + 1, pinned=1)
        self._ends, self._symmetric = ends, symmetric

    def to_order(self, permutation: Ints) -> Array:
        return np.append(0, permutation + 1)

    def to_permutation(self, order: Array) -> Ints:
        return self._ends.path(order, self._symmetric)

    def repair(self, orders: Array) -> Array:
        if self._ends == (None, None):
            return orders
        return np.array([self.to_order(self.to_permutation(order)) for order in orders], np.int32).reshape(orders.shape)

    @property
    def log_states(self) -> float:
        return math.lgamma(self.width - sum(node is not None for node in self._ends))
