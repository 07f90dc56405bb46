"""What the engine asks of every problem, in plain Python. `capabilities.py` has what only some offer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.encoding import OrderEncoding
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning


class Problem(ABC):
    """Something to minimise over the orders of `size` elements. A subclass gives `size`, `cost` and `workspace`."""

    size: int
    tolerance: float = 0.0
    """The rounding error that a price may have."""
    penalty: float = math.inf
    """What the workspace charges in place of an infinite cost."""
    slow_cost: ClassVar[bool] = False
    """Whether `cost` would take a good part of each round. Prices are then trusted until the result is made."""

    @abstractmethod
    def cost(self, permutation: ArrayLike) -> float:
        """The cost of a permutation, computed from scratch."""

    @abstractmethod
    def workspace(self) -> tuple[Any, ...]:
        """A new `@workspace` for one thread."""

    def check(self, permutation: ArrayLike) -> Ints:
        """`permutation` as an array, or an InputError that says what is wrong with it."""
        order = each_once(permutation, self.size)
        if self.size and order[0] != 0 and self.order_encoding.pinned:
            raise InputError(f"a route starts with the depot, 0, but this one starts with {order[0]}")
        return order

    def defining_data(self) -> Iterable[Any]:
        """What tells this problem from another of its class in a checkpoint: here, its public numbers and arrays."""
        public = [value for name, value in sorted(vars(self).items()) if not name.startswith("_")]
        return [value for value in public if isinstance(value, np.ndarray | int | float | str)]

    @property
    def order_encoding(self) -> OrderEncoding:
        """How the engine's orders stand for the permutations. A subclass may have an `encoding` of its own."""
        return OrderEncoding(self.size)

    def search_defaults(self) -> SearchDefaults:
        """What "auto" goes by."""
        return SearchDefaults()

    def tuning(self, step: str) -> Tuning:
        """The rates of acceptance to aim at with this step, and how many steps a walker can put to use."""
        if step == "adjacent":  # It is soon trapped, so it does best with many walkers that stay warm.
            return Tuning(hot=0.75, cold=0.05, sweeps=15, growth=1, visit=self.order_encoding.width)
        return Tuning(hot=0.1, cold=0.005, sweeps=20) if step == "hop" else Tuning()

    def breeding(self, step: str) -> Breeding:
        """The parameters of the memetic method with this step."""
        return Breeding(life=10 * self.order_encoding.width**2, temperatures=1 if step == "hop" else 8)

    def traits(self, orders: Array) -> Array:
        """Diversity features: whole numbers for each row, which differ as far as the orders do."""
        return orders


def cost_of_order(problem: Problem, order: Array) -> float:
    return problem.cost(problem.order_encoding.to_permutation(order))


def each_once(permutation: ArrayLike, size: int) -> Ints:
    order = whole_numbers(permutation)
    outside = order[(order < 0) | (order >= size)]
    if len(outside):
        raise InputError(f"the permutation holds {outside[0]}, but indices run from 0 to {size - 1}")
    counts = np.bincount(order, minlength=size)
    if (counts != 1).any():
        faults = {"repeats": np.flatnonzero(counts > 1), "is missing": np.flatnonzero(counts == 0)}
        found = " and ".join(f"{fault} {indices[0]}" for fault, indices in faults.items() if len(indices))
        raise InputError(f"the permutation {found}: it must hold each of 0 to {size - 1} once")
    return order


def whole_numbers(values: ArrayLike) -> Ints:
    """A permutation's entries as a flat array of integers."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"a permutation is a flat list of whole numbers: {error}") from None
    if array.ndim != 1:
        raise InputError(f"a permutation is a flat list of whole numbers, but this has the shape {array.shape}")
    if array.dtype.kind not in "biu":
        for value in array.tolist():
            if not (isinstance(value, float) and value.is_integer()):
                raise InputError(f"a permutation holds whole numbers, but this holds {value!r}")
    return array.astype(np.int64)
