"""How many tours of a population use each leg, and so how much entropy a crossover would cost it."""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Floats, fields, scratch, signed
from permqio.compiler.inlining import with_methods

LEGS_COUNTED = 8
"""For each node. Any further legs are rare, and count as unused."""
MOST_USERS = 1024
USE = fields(node=np.int32, users=np.int32)


@with_methods
class EdgeFrequencies(NamedTuple):
    """A population's entropy is −Σ F ln F over the legs, where F tours use each."""

    uses: Array  # [origin, k]. A two-way leg is listed under its lower end.
    one_more: Floats  # [F]: the entropy that one more user takes away.
    symmetric: bool

    @classmethod
    def of_size(cls, size: int, symmetric: bool) -> Self:
        users = np.arange(MOST_USERS + 2.0)
        return cls(scratch((size, LEGS_COUNTED), USE), np.diff(users * np.log(np.maximum(users, 1))), symmetric)

    def tally(self, population: Array) -> None:
        for node in range(len(self.uses)):
            for use in self.uses[node]:
                use.node, use.users = -1, 0
        for tour in population:
            origin = tour[len(tour) - 1]
            for destination in tour:
                one, other = self.ends(origin, destination)
                for use in self.uses[one]:
                    if use.node == other or not use.users:
                        use.node, use.users = other, use.users + 1
                        break
                origin = destination

    def ends(self, origin: int, destination: int) -> tuple[int, int]:
        turned = self.symmetric & (origin > destination)
        return (destination, origin) if turned else (origin, destination)

    def users(self, origin: int, destination: int) -> int:
        one, other = self.ends(origin, destination)
        users = 0
        for use in self.uses[one]:
            users += use.users if use.node == other else 0
        return min(signed(users), MOST_USERS)

    def to_add(self, origin: int, destination: int) -> float:
        return float(self.one_more[self.users(origin, destination)])

    def to_remove(self, origin: int, destination: int) -> float:
        return float(-self.one_more[max(self.users(origin, destination) - 1, 0)])
