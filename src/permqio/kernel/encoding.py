"""The orders that the engine walks on: how they stand for a problem's permutations, and how to draw or list them."""

import itertools
import math
from functools import cache

import numpy as np

from permqio.arrays import Array, Ints

BLOCK_ELEMENTS = 7


class OrderEncoding:
    """An order has `width` elements, and the first `pinned` never move. Here it is the permutation itself."""

    def __init__(self, width: int, pinned: int = 0) -> None:
        self.width, self.pinned = width, pinned

    def to_order(self, permutation: Ints) -> Array:
        return permutation

    def to_permutation(self, order: Array) -> Ints:
        return order.astype(np.int64)

    def repair(self, orders: Array) -> Array:
        """Each row, or else a row that the workspace can hold in its place."""
        return orders

    def random_orders(self, random: np.random.Generator, count: int) -> Array:
        """Uniform random orders, by the Fisher-Yates shuffle."""
        orders = np.tile(np.arange(self.width, dtype=np.int32), (count, 1))
        orders[:, self.pinned :] = random.permuted(orders[:, self.pinned :], axis=1)
        return self.repair(orders)

    @property
    def log_states(self) -> float:
        """The logarithm of the number of orders."""
        return math.lgamma(max(self.width - self.pinned, 0) + 1)

    def block_of_orders(self, index: int) -> Array:
        """All orders, in blocks of equal length."""
        tails = _permutations(min(max(self.width - self.pinned, 0), BLOCK_ELEMENTS))
        rest = list(range(self.width))
        head = [rest.pop(0) for _ in range(min(self.pinned, self.width))]
        while len(rest) > tails.shape[1]:
            index, choice = divmod(index, len(rest))
            head.append(rest.pop(choice))
        return self.repair(
            np.hstack([np.tile(np.array(head, np.int32), (len(tails), 1)), np.array(rest, np.int32)[tails]])
        )


@cache
def _permutations(length: int) -> Array:
    return np.array(list(itertools.permutations(range(length))), np.intp)
