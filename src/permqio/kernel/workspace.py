"""What the engine asks of a problem's compiled side, and what it does where the problem is silent."""

import numpy as np

from permqio.arrays import Array, Space
from permqio.compiler.inlining import Class, inlined, with_methods
from permqio.kernel.crossover import mark_segment, order_crossover
from permqio.kernel.moves import EXCHANGE, REVERSE, SWAP, Move, copy, rearrange, swap
from permqio.kernel.walk import Walk

FAMILIES = SWAPS, REVERSALS, INSERTIONS, EXCHANGES = (0, 1, 2, 3)
RANDOM_KINDS = 2 * len(FAMILIES)
"""Each family over any span, and then over a short one."""
SHORT_SPAN = 4
KICK_MOVES = 2


class Workspace:
    """One thread's copy of a problem, which holds one order at a time and whatever makes its moves cheap to price.

    A workspace is a `NamedTuple` of numbers and arrays, marked with `@workspace`. Its methods are compiled, and may
    not allocate. It must have `order`, `total` and `price`. Each other method here is a default that it may replace.
    """

    order: Array

    def total(self, walk: Walk) -> float:
        """The cost of the present order, in full."""
        raise NotImplementedError

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        """Delta evaluation: what the cost, now `cost`, would be after `move`."""
        raise NotImplementedError

    def load(self, order: Array) -> None:
        """Make `order` the present order."""
        copy(order, self.order)

    def store(self, order: Array) -> None:
        """Write the present order into `order`."""
        copy(self.order, order)

    def preview(self, move: Move, order: Array) -> None:
        """Write the order that `move` would give into `order`."""
        self.store(order)
        rearrange(order, move)

    def apply(self, move: Move, price: float) -> float:
        """Make the move that was priced at `price`, and return the new cost."""
        rearrange(self.order, move)
        return price

    def keeps_rules(self, move: Move) -> bool:
        """Whether `move` may be priced at all."""
        return True

    def adjacent(self, walk: Walk) -> Move:
        """The paper's move: swap a random pair of neighbours."""
        position = walk.pinned + walk.below(walk.size - walk.pinned - 1)
        return swap(position, position + 1)

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        """A random move of this kind that involves `anchor`, which counts positions unless the workspace differs."""
        return random_move(walk, kind, anchor)

    def local(self, walk: Walk, cost: float, temperature: float) -> float:
        """Take one `local` step, and return the new cost."""
        walk.tally.kind = walk.next_kind()
        return metropolis(self, walk, self.propose(walk, walk.tally.kind, walk.anywhere()), cost, temperature)

    def hop(self, walk: Walk, cost: float, temperature: float) -> float:
        """Take one `hop`, a step of iterated local search, and return the new cost."""
        walk.remember(self, cost)
        walk.tally.home = np.nan if walk.tally.waiting else cost
        price = self.descend(walk, cost if walk.tally.waiting else self.kick(walk, cost))
        if walk.accepts(cost, price, temperature):
            self.keep(walk)
            return price
        self.revert(walk)
        return cost

    def construct(self, walk: Walk) -> None:
        """The construction heuristic: turn the present order, a random one, into a better start for hops."""

    def kick(self, walk: Walk, cost: float) -> float:
        """The perturbation: disturb the present order, wake the elements that were touched, and return the new cost."""
        return random_kick(self, walk, cost, KICK_MOVES)

    def descend(self, walk: Walk, cost: float) -> float:
        """The local search: go down until no element is awake (don't-look bits), and return the new cost."""
        return improve_awake(self, walk, cost)

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        """Make a move at `element` that lowers the cost, if one is found; wake what it touched; return the cost."""
        for _ in range(walk.size):
            move = self.propose(walk, walk.any_kind(), max(element, walk.pinned))
            price = walk.evaluate(self, move, cost)
            if walk.improves(cost, price):
                price = self.apply(move, price)
                if walk.improves(cost, price):
                    self.wake_around(walk, move)
                return price
            if walk.stopped():
                break
        return cost

    def wake_around(self, walk: Walk, move: Move) -> None:
        """Wake the elements that `move`, just made, has touched."""
        walk.wake(move.start)
        walk.wake(move.stop - 1)

    def keep(self, walk: Walk) -> None:
        """Mark the present order as the one that `revert` returns to."""
        self.store(walk.saved)

    def revert(self, walk: Walk) -> None:
        self.load(walk.saved)

    def meet(self, population: Array) -> None:
        """Note whatever the crossover should know of the parents, such as their edge frequencies."""

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        """The crossover: make the present order a child of it and `mate`. Return its cost, or `GIVEN` if unknown.

        Hops descend from the elements that it wakes, or with `GIVEN` from all. Here half of the order, in one
        segment, takes the sequence that it has in the mate. So whatever comes first in both parents still does.
        """
        mark_segment(self, walk)
        return order_crossover(self, walk, mate)


def workspace(cls: Class) -> Class:
    """Mark a `NamedTuple` as a problem's compiled side. `Workspace` lists its methods."""
    missing = [name for name in ("order", "total", "price") if not hasattr(cls, name)]
    if missing:
        raise TypeError(f"the workspace {cls.__name__} needs {' and '.join(missing)}")
    return with_methods(cls, Workspace)


@inlined
def metropolis(space: Space, walk: Walk, move: Move, cost: float, temperature: float) -> float:
    """Price `move`, make it or not, and return the new cost."""
    price = walk.evaluate(space, move, cost)
    if not np.isnan(price) and walk.accepts(cost, price, temperature):
        return walk.take(space, move, cost, price)
    return cost


@inlined
def random_kick(space: Space, walk: Walk, cost: float, moves: int) -> float:
    for _ in range(moves):
        move = space.propose(walk, walk.any_kind(), walk.anywhere())
        price = walk.evaluate(space, move, cost)
        if not np.isnan(price):
            cost = space.apply(move, price)
            space.wake_around(walk, move)
    return cost


@inlined
def improve_awake(space: Space, walk: Walk, cost: float) -> float:
    while walk.tally.waiting and not walk.stopped():
        cost = space.improve(walk, walk.next_awake(), cost)
    return cost


@inlined
def random_move(walk: Walk, kind: int, anchor: int) -> Move:
    """One of the `RANDOM_KINDS`, with one end at `anchor`. A move and its inverse are equally likely."""
    movable = walk.size - walk.pinned
    offset = 1 + walk.below(min(movable - 1, SHORT_SPAN) if kind >= len(FAMILIES) else movable - 1)
    other = anchor + offset if anchor + offset < walk.size else anchor + offset - movable
    return move_between(walk, kind, anchor, other)


@inlined
def move_between(walk: Walk, kind: int, one: int, other: int) -> Move:
    """A random move of this kind that has these two positions for its ends."""
    start, stop = min(one, other), max(one, other) + 1
    family = kind & (len(FAMILIES) - 1)
    inner = stop - start - 1
    draw = walk.bits()
    cut = (
        ((draw >> 21) * inner) >> 32 if family == EXCHANGES else (draw & 1) * (inner - 1) if family == INSERTIONS else 0
    )
    return Move(SWAP if family == SWAPS else REVERSE if family == REVERSALS else EXCHANGE, start, start + 1 + cut, stop)
