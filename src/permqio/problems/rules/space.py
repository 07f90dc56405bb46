"""The compiled side of a problem under rules.

The engine walks on the order of the free elements alone, so no move can disturb a fixed one. A move that would break
a pair is never priced. The problem's own workspace holds the whole order, and prices the rest.
"""

from typing import NamedTuple

from permqio.arrays import Array, Ints, Space
from permqio.kernel.batch import GIVEN
from permqio.kernel.crossover import mark_segment, order_crossover
from permqio.kernel.moves import SWAP, Move, copy, locate, rearrange, swap
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import SWAPS, random_move, workspace
from permqio.problems.rules.precedence import Precedence

STAY = Move(0, 0, 0, 0)
DRAWS = 16
"""Of one kind of move, before any swap will do. Swaps lead from every allowed order to every other."""
LEAP_SHARE = 0.1
"""Of `adjacent` steps that swap any two, where swaps of neighbours might not reach every order."""


@workspace
class RuledSpace(NamedTuple):
    inner: Space
    neighbourhood: Space  # One of neighbourhoods.py.
    rules: Precedence
    elements: Ints  # For each free element, the problem's own.
    slots: Ints  # For each position among the free, that in the whole order.
    near: Array
    fenced: bool  # Whether a pair has a fixed element in it.
    order: Array  # After a depot's position, a route has it once more.
    position: Array
    trial: Array
    whole: Array

    def show(self, move: Move) -> None:
        """Load the problem's workspace with the whole order, as it would be after `move`."""
        copy(self.order, self.trial)
        rearrange(self.trial, move)
        for k in range(len(self.slots)):
            self.whole[self.slots[k]] = self.elements[self.trial[k]]
        self.inner.load(self.whole)

    def load(self, order: Array) -> None:
        copy(order, self.order)
        locate(self.order, self.position, 0, len(self.slots))
        self.show(STAY)

    def total(self, walk: Walk) -> float:
        return float(self.inner.total(walk))

    def keeps_rules(self, move: Move) -> bool:
        return self.rules.allows(move, self.order, self.position)

    def in_whole(self, move: Move) -> Move:
        """The same move on the whole order, or STAY if the problem has no price for it."""
        start, last = self.slots[move.start], self.slots[move.stop - 1]
        same = (
            swap(start, last)
            if move.shape == SWAP
            else Move(move.shape, start, start + move.middle - move.start, last + 1)
        )
        unbroken = move.shape == SWAP or last + 1 - start == move.stop - move.start
        return same if unbroken and self.neighbourhood.can_price(same) else STAY

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        same = self.in_whole(move)
        if same.shape:
            return float(self.inner.price(walk, same, cost))
        self.show(move)
        price = self.total(walk)
        self.show(STAY)
        return price

    def apply(self, move: Move, price: float) -> float:
        same = self.in_whole(move)
        if same.shape:
            self.inner.apply(same, price)
        else:
            self.show(move)
        rearrange(self.order, move)
        locate(self.order, self.position, move.start, move.stop)
        return price

    def adjacent(self, walk: Walk) -> Move:
        move = STAY
        while not (move.shape and (self.keeps_rules(move) or walk.stopped())):
            first = walk.pinned + walk.below(walk.size - walk.pinned - 1)
            leaps = self.fenced and walk.uniform() < LEAP_SHARE
            move = random_move(walk, SWAPS, walk.anywhere()) if leaps else swap(first, first + 1)
        return move

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        for draw in range(DRAWS):
            move: Move = self.neighbourhood.draw(self, walk, kind, walk.anywhere() if draw else anchor)
            if self.keeps_rules(move):
                return move
        return self.adjacent(walk)

    def local(self, walk: Walk, cost: float, temperature: float) -> float:
        walk.tally.kind = walk.next_kind()
        return float(self.neighbourhood.step(self, walk, cost, temperature))

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        """Order crossover keeps every pair of free elements. If the child leaves one's slots, the parent stays."""
        copy(self.order, walk.queue)  # Nothing is awake yet.
        mark_segment(self, walk)
        order_crossover(self, walk, mate)
        for element in self.rules.ruled:
            if not self.rules.earliest[element] <= self.position[element] <= self.rules.latest[element]:
                self.load(walk.queue)
                return cost
        return GIVEN
