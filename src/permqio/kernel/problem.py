"""What the engine asks of a problem, in plain Python."""

import hashlib
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.workspace import RANDOM_KINDS


@dataclass(frozen=True)
class Tuning:
    """How one step suits one kind of problem. Nothing here has the cost's units."""

    hot: float = 0.3
    """The share of uphill steps to accept at first."""
    cold: float = 0.001
    """The share to accept at last, from a quenched state."""
    sweeps: float = 1000
    """The steps per element that one walker can put to use. A larger budget buys more walkers."""
    growth: float = 0.6
    """The population is the budget, in such walkers, to this power. The rest buys slower cooling."""
    melt: float = 1e-9
    """With fewer steps per element than this, a walker could not recover from the hot end, and starts colder."""
    speed: float = 1e7
    """Roughly the evaluations a second. It sizes the rounds of an evaluation budget, which no clock may affect."""
    visit: int = 1
    """The fewest evaluations that are worth loading a walker for."""
    kinds: int = RANDOM_KINDS
    """The kinds of move that the workspace proposes."""
    by_median: bool = False
    """Take `hot` and `cold` as multiples of the median rise. A rate rests on the few smallest, and so is noisy."""
    may_be_coarse: bool = False
    """Cool further if the cost turns out to move in a few large steps."""


@dataclass(frozen=True)
class Breeding:
    """The parameters of the memetic method for one kind of problem, with one step."""

    life: float
    """The evaluations of a child's walk after its crossover, at the least."""
    generations: float = 50
    """How many a population needs, at the least. A larger budget buys more members, and more or longer lives."""
    growth: float = 0.5
    """The population is the budget, in such lineages, to this power."""
    ageing: float = 0.0
    """The same for the length of a life."""
    most: int = 100
    """The largest population. A budget that could afford more is spent on restarts."""
    spacing: float | None = 0.3
    """The distance that members keep at first, as a share of the founders'. With None, the crossover must keep them
    different and never do harm, and each child takes its parent's place."""
    reach: int = 1
    """The most that one diversity feature, of `Problem.traits`, adds to the distance between two orders."""
    steps: int | None = None
    """The steps that a child takes, if not as many as its life allows."""
    founding: float = 0.0
    """The share of the budget that the founders get, in one round, for `construct` to make the most of."""
    temperatures: int = 1
    """How many a child cools through, from the population's down to the cold end."""
    ends: tuple[float, float] | None = None
    """The hot and cold ends as multiples of the median rise, if not those of the step's tuning."""
    worthwhile: float = math.inf
    """The evaluations from which `auto` takes this method."""


class Problem(ABC):
    """Something to minimise over the orders of `size` elements. A subclass gives `size`, `cost` and `workspace`."""

    size: int
    pinned: int = 0
    """How many leading elements stay where they are. A route pins its depot."""
    tolerance: float = 0.0
    """The rounding error that a price may have."""
    penalty: float = math.inf
    """What the workspace charges in place of an infinite cost."""
    compiled: bool = True
    """Whether a step runs without the GIL, so that threads help."""
    black_box: bool = False
    """Whether the workspace holds nothing but an order, and finds each cost in full."""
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
        if self.pinned and self.size and order[0] != 0:
            raise InputError(f"a route starts with the depot, 0, but this one starts with {order[0]}")
        return order

    def best_step(self) -> str:
        """What `step="auto"` means here."""
        return "local"

    def best_step_for(self, method: str) -> str:
        return self.best_step()

    def best_method(self) -> str:
        """What `method="auto"` means here, when neither an exact answer nor breeding fits the budget."""
        return "pa"

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":  # It is soon trapped, so it does best with many walkers that stay warm.
            return Tuning(hot=0.75, cold=0.05, sweeps=15, growth=1, visit=self.width)
        return Tuning(hot=0.1, cold=0.005, sweeps=20) if step == "hop" else Tuning()

    def breeding(self, step: str) -> Breeding:
        return Breeding(life=10 * self.width**2, temperatures=1 if step == "hop" else 8)

    def traits(self, orders: Array) -> Array:
        """Diversity features: whole numbers for each row, which differ as far as the orders do."""
        return orders

    def details(self, permutation: Ints) -> dict[str, Any]:
        """Further fields of the result."""
        return {}

    def fingerprint(self) -> str:
        """What tells this problem from another in a checkpoint: its class, and its public numbers and arrays."""
        digest = hashlib.sha256(type(self).__name__.encode())
        for value in self.defining_data():
            digest.update(
                np.ascontiguousarray(value).tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
            )
        return digest.hexdigest()

    def defining_data(self) -> list[Any]:
        public = [value for name, value in sorted(vars(self).items()) if not name.startswith("_")]
        return [value for value in public if isinstance(value, np.ndarray | int | float | str)]

    def could_cost(self, permutation: Ints, cost: float) -> bool:
        """Whether a checkpoint's best fits this problem, where the fingerprint cannot tell."""
        return True

    def doubt_about(self, permutation: Ints) -> str | None:
        """Why the cost of this permutation may not be what the user means, if there is a sign of that."""
        return None

    def prepare(self) -> None:
        """Build whatever tables all workspaces share, if that has not been done."""
        _ = self.tolerance

    def open_workspace(self) -> tuple[tuple[Any, ...], Callable[[], BaseException | None]]:
        """A workspace, and a function that gives the error for which it called `walk.fail`."""
        return self.workspace(), lambda: None

    # The engine walks on orders. For most problems an order is the permutation itself.

    @property
    def width(self) -> int:
        """The length of an order."""
        return self.size

    def to_order(self, permutation: Ints) -> Array:
        return permutation

    def to_permutation(self, order: Array) -> Ints:
        return order.astype(np.int64)

    def feasible(self, orders: Array) -> Array:
        """Each row, or else a row that the workspace can hold in its place."""
        return orders

    def random_orders(self, random: np.random.Generator, count: int) -> Array:
        """Uniform random orders, by the Fisher-Yates shuffle."""
        orders = np.tile(np.arange(self.width, dtype=np.int32), (count, 1))
        orders[:, self.pinned :] = random.permuted(orders[:, self.pinned :], axis=1)
        return self.feasible(orders)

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
        return self.feasible(
            np.hstack([np.tile(np.array(head, np.int32), (len(tails), 1)), np.array(rest, np.int32)[tails]])
        )


BLOCK_ELEMENTS = 7


@cache
def _permutations(length: int) -> Array:
    return np.array(list(itertools.permutations(range(length))), np.intp)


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
