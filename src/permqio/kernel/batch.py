"""Walkers, and a batch of them on its way through the kernel."""

import itertools
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from permqio.arrays import Array, Floats, fields

TICKET = fields(
    temperature=np.float64,
    steps=np.int64,  # left to take
    quota=np.int64,  # No step starts once this many evaluations are spent.
    limit=np.int64,  # A step is cut short rather than pass this many.
    spent=np.int64,
    taken=np.int64,  # steps
    seed=np.uint64,
    cost=np.float64,
    best=np.float64,  # The cost to beat, and then that of the walker's best order.
    done=np.bool_,
)

SWARM = fields(
    ratio=np.float64,  # a / b
    size=np.int64,  # N0, the count to stay near
    count=np.int64,
    due=np.int64,  # walkers that were last told to step
    quota=np.int64,
    limit=np.int64,
    spent=np.int64,
    seed=np.uint64,
    mean_energy=np.float64,
    threshold=np.float64,
    done=np.bool_,
)
NO_MATE = -1
UNLIMITED = 2**62

# What a walker has for a cost until it is evaluated. Hops may rebuild a random order, but start from a given one.
RANDOM, GIVEN = np.nan, -np.inf


@dataclass(frozen=True)
class Walkers:
    """One order a row, and its cost."""

    orders: Array
    costs: Floats

    @classmethod
    def fresh(cls, orders: Array) -> Self:
        return cls(orders.astype(np.int32, copy=False), np.full(len(orders), RANDOM))

    @property
    def evaluated(self) -> bool:
        return bool((self.costs > GIVEN).all())

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, rows: Array | slice) -> Self:
        return type(self)(self.orders[rows], self.costs[rows])

    def __add__(self, other: Self) -> Self:
        return type(self)(np.concatenate([self.orders, other.orders]), np.concatenate([self.costs, other.costs]))


@dataclass(frozen=True)
class Batch:
    """All that a kernel reads and writes, one row a walker. No row depends on another, unless they form a swarm."""

    tickets: Array
    orders: Array
    bests: Array
    tried: Array  # Moves of each kind.
    travel: Array  # The changes in cost that they made, without their signs.
    changes: Array  # The change in cost that each of the first steps proposed.
    mates: Array = field(default_factory=lambda: np.zeros(0, np.int64))  # Rows of `parents`, for crossover.
    swarms: Array = field(default_factory=lambda: np.zeros(0, SWARM))  # Each has an equal block of the rows.
    notes: Array = field(default_factory=lambda: np.zeros(0))  # With `beliefs`, the `Memory` of guided walkers.
    beliefs: Array = field(default_factory=lambda: np.zeros(0))
    parents: Array = field(default_factory=lambda: np.zeros((0, 0), np.int32), metadata={"saved_as": "kin"})
    """The population that mates come from. It is only read, and is whole in every part of a split batch."""

    def rows(self) -> list[Array]:
        """The arrays that every walker has a row of."""
        return [self.tickets, self.orders, self.bests, self.tried, self.travel, self.changes]

    def arrays(self) -> list[Array]:
        """All that a kernel changes."""
        return [*self.rows(), self.mates, self.swarms, self.notes, self.beliefs]

    def split(self, parts: int) -> list["Batch"]:
        """At most this many batches of near-equal length. They are views of this one."""
        count = len(self.swarms) or len(self.tickets)
        parts, arrays = min(parts, count), self.arrays()
        edges = [count * k // parts for k in range(parts + 1)]
        return [
            Batch(*[*(a[len(a) // count * start : len(a) // count * stop] for a in arrays), self.parents])
            for start, stop in itertools.pairwise(edges)
        ]

    def copy(self) -> "Batch":
        return Batch(*[*(array.copy() for array in self.arrays()), self.parents])

    def update(self, other: "Batch") -> None:
        for mine, theirs in zip(self.arrays(), other.arrays(), strict=True):
            mine[...] = theirs

    @property
    def done(self) -> bool:
        return bool((self.swarms if len(self.swarms) else self.tickets)["done"].all())

    @property
    def spent(self) -> int:
        return int(self.tickets["spent"].sum() + self.swarms["spent"].sum())

    @property
    def walkers(self) -> Walkers:
        return Walkers(self.orders, self.tickets["cost"])
