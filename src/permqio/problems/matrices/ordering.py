"""The linear ordering problem."""

import math
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import tabular
from permqio.arrays import Array, Floats, Ints, scratch, signed
from permqio.compiler.lanes import LANES, lanes_at, put_lanes
from permqio.compiler.vectors import narrowest, padded
from permqio.kernel.bounds import Bound, is_whole
from permqio.kernel.capabilities import Bounded, Detailed, Labelled, Layout, Ruleable
from permqio.kernel.crossover import order_crossover
from permqio.kernel.insertions import afford_insertions, heat_bath
from permqio.kernel.moves import Move, copy, insertion, locate, rearrange
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import Problem
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import improve_awake, workspace
from permqio.problems.rules.neighbourhoods import Insertions

KICK_MOVES = 16
"""The descent undoes most random insertions, so it takes about this many to get anywhere."""
SCARCE = 20
"""With evaluations for fewer sweeps than this, none is spent only to look."""
INHERITED = 0.35
"""The share of a child's elements that take their sequence from the mate."""


@workspace
class OrderingSpace(NamedTuple):
    """When element e moves from just before x to just after it, the cost rises by passing[e, x]."""

    passing: Array
    level: float  # The cost is this, less half the sum of `passing` above the diagonal.
    order: Array
    position: Array
    prices: Floats
    sums: Array  # Three rows for `wake_misplaced`.

    def load(self, order: Array) -> None:
        copy(order, self.order)
        locate(self.order, self.position, 0, len(order))

    def apply(self, move: Move, price: float) -> float:
        rearrange(self.order, move)
        locate(self.order, self.position, move.start, move.stop)
        return price

    def total(self, walk: Walk) -> float:
        above = 0.0
        for i in range(len(self.order)):
            for j in range(i + 1, len(self.order)):
                above += self.passing[self.order[i], self.order[j]]
        return self.level - above / 2

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        for element in self.order[move.start : move.middle]:
            for passed in self.order[move.middle : move.stop]:
                cost += self.passing[element, passed]
        return cost

    def price_insertions(self, source: int, cost: float) -> None:
        row = self.passing[self.order[source]]
        change = row[0] * 0  # Whole numbers, if the matrix has them, as they add up faster.
        for place in range(source, len(self.order)):
            change += row[self.order[place]]
            self.prices[place] = cost + change
        change = row[0] * 0
        for place in range(source - 1, -1, -1):
            change -= row[self.order[place]]
            self.prices[place] = cost + change

    def local(self, walk: Walk, cost: float, temperature: float) -> float:
        return heat_bath(self, walk, cost, temperature)

    def kick(self, walk: Walk, cost: float) -> float:
        for _ in range(KICK_MOVES):
            source, other = walk.anywhere(), walk.below(walk.size - 1)
            move = insertion(source, other + (other >= source))
            price = walk.evaluate(self, move, cost)
            if not np.isnan(price):
                cost = self.apply(move, price)
        return cost

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        """The same sums as in `price_insertions`, of which only the least is kept."""
        source, row = signed(self.position[element]), self.passing[element]
        if not afford_insertions(self, walk, source):
            return cost
        least = later = earlier = row[0] * 0
        destination = source
        for place in range(source + 1, walk.size):
            later += row[self.order[place]]
            if later < least:
                least, destination = later, place
        for place in range(source - 1, -1, -1):
            earlier -= row[self.order[place]]
            if earlier < least:
                least, destination = earlier, place
        if not walk.improves(cost, cost + least):
            return cost
        move = insertion(source, destination)
        return self.apply(move, cost + least)

    def wake_misplaced(self, walk: Walk) -> None:
        """Find the elements that have a better place, by moving all of them from the front to the back at once."""
        if walk.tally.limit - walk.tally.spent < SCARCE * walk.size**2:
            walk.wake_all()
            return
        for source in range(walk.size):
            afford_insertions(self, walk, source)
        gain, most, present = self.sums[0], self.sums[1], self.sums[2]
        for e in range(len(gain)):
            gain[e] = most[e] = 0
        for passed in self.order:
            present[passed], row = gain[passed], self.passing[passed]
            for e in range(0, len(gain), LANES):
                gains = lanes_at(gain, e) + lanes_at(row, e)
                put_lanes(gain, e, gains)
                put_lanes(most, e, max(gains, lanes_at(most, e)))
        for e in range(walk.size):
            if most[e] - present[e] > walk.tolerance:
                walk.wake(e)
        walk.shuffle_awake()

    def descend(self, walk: Walk, cost: float) -> float:
        walk.rest()
        before = np.inf
        while walk.improves(before, cost) and cost != walk.tally.home and not walk.stopped():
            self.wake_misplaced(walk)
            before, cost = cost, improve_awake(self, walk, cost)
        return cost

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        """Order-based crossover, on random elements."""
        for element in range(walk.size):
            walk.queued[element] = walk.uniform() < INHERITED
        return order_crossover(self, walk, mate)


class LinearOrdering(Problem, Labelled, Detailed, Bounded, Ruleable):
    """Permute the rows and columns of `matrix` alike, for the least weight below the diagonal."""

    MAX_SIZE: ClassVar[int] = 10_000

    def __init__(self, matrix: Any) -> None:
        self.matrix, self.labels = tabular.square("matrix", matrix, "a linear ordering", self.MAX_SIZE, diagonal=False)
        self.size = len(self.matrix)
        self.tolerance = 1e-14 * float(np.abs(self.matrix).sum())

    def cost(self, permutation: ArrayLike) -> float:
        return self._weight_above(self.check(permutation)[::-1])

    def score(self, permutation: ArrayLike) -> float:
        """The weight above the diagonal, which the literature maximises."""
        return self._weight_above(self.check(permutation))

    def _weight_above(self, order: Ints) -> float:
        rank = np.argsort(order)
        return float((self.matrix * (rank[:, None] < rank)).sum())

    def details(self, permutation: Ints) -> dict[str, Any]:
        return {"score": self.score(permutation)}

    @cached_property
    def _passing(self) -> Array:
        passing = self.matrix - self.matrix.T
        return padded(passing, narrowest([passing], np.abs(passing).sum(axis=1).max(), np.int32))

    def workspace(self) -> OrderingSpace:
        level = float(self.matrix.sum() - self.matrix.trace()) / 2
        order, position = scratch((2, self.size), np.uint32)
        prices = scratch(self.size, np.float64)
        return OrderingSpace(
            passing=self._passing,
            level=level,
            order=order,
            position=position,
            prices=prices,
            sums=scratch((3, self._passing.shape[1]), self._passing.dtype),
        )

    def defining_data(self) -> list[Any]:
        return [self.matrix]

    def lower_bound(self) -> Bound:
        """Of each pair's two entries, one ends up below the diagonal."""
        lesser = [np.minimum(self.matrix[k, :k], self.matrix[:k, k]) for k in range(self.size)]
        value, magnitude = (math.fsum(part(row).sum() for row in lesser) for part in (np.positive, np.abs))
        return Bound.of_sum(value, magnitude, self.size, is_whole(self.matrix))

    def layout(self) -> Layout:
        return Layout(Insertions())

    def search_defaults(self) -> SearchDefaults:
        return SearchDefaults(step="hop")

    def traits(self, orders: Array) -> Array:
        """Each element's position."""
        return np.argsort(orders, axis=1)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return super().breeding(step)
        life = 20 * self.size**2
        return Breeding(life, generations=20, spacing=0.5, reach=self.size, steps=1, worthwhile=500 * life)

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return super().tuning(step)
        if step == "hop":
            return Tuning(hot=0.4, cold=0.02, sweeps=5, speed=2e9, visit=100 * self.size, kinds=1)
        return Tuning(hot=0.1, cold=0.001, sweeps=500, speed=2e8, visit=self.size, kinds=1)
