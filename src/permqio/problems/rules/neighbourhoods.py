"""The neighbourhood that suits each kind of problem under rules. Each is a type, so a kernel holds only its own."""

from typing import NamedTuple

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined, with_methods
from permqio.kernel.insertions import draw_place
from permqio.kernel.moves import EXCHANGE, SWAP, Move, insertion
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import FAMILIES, INSERTIONS, SWAPS, metropolis, random_move
from permqio.problems.routes.reconnect import keeping_direction, near_move

BATH, ANY_SWAP = 0, 2
"""Kinds of move of `Insertions`. The one between them is any insertion."""


class Neighbourhood:
    """The defaults: any move, which the problem prices."""

    def draw(self, space: Space, walk: Walk, kind: int, anchor: int) -> Move:
        return random_move(walk, kind, anchor)

    def can_price(self, move: Move) -> bool:
        return True

    def step(self, space: Space, walk: Walk, cost: float, temperature: float) -> float:
        return _one_move(space, walk, cost, temperature)


@inlined
def _one_move(space: Space, walk: Walk, cost: float, temperature: float) -> float:
    return metropolis(space, walk, space.propose(walk, walk.tally.kind, walk.anywhere()), cost, temperature)


class AnyMoves(NamedTuple):
    kinds: int = 2 * len(FAMILIES)


class Swaps(NamedTuple):
    """Over any span, and over a short one."""

    kinds: int = 2

    def draw(self, space: Space, walk: Walk, kind: int, anchor: int) -> Move:
        return random_move(walk, SWAPS + kind * len(FAMILIES), anchor)


class NearMoves(NamedTuple):
    kinds: int
    symmetric: bool

    def draw(self, space: Space, walk: Walk, kind: int, anchor: int) -> Move:
        move = near_move(space, walk, kind, anchor)
        return move if self.symmetric else keeping_direction(move)


class Insertions(NamedTuple):
    """A heat bath among the places that an element can slide to, and single moves to get past a fixed one."""

    kinds: int = 3

    def draw(self, space: Space, walk: Walk, kind: int, anchor: int) -> Move:
        return random_move(walk, SWAPS if kind == ANY_SWAP else INSERTIONS, anchor)

    def can_price(self, move: Move) -> bool:
        return move.shape == EXCHANGE or (move.shape == SWAP and move.stop - move.start == 2)

    def step(self, space: Space, walk: Walk, cost: float, temperature: float) -> float:
        source = walk.anywhere()
        low, high = (_farthest(space, source, -1), _farthest(space, source, 1)) if walk.tally.kind == BATH else (0, 0)
        if low == high or not walk.afford(high - low):
            return _one_move(space, walk, cost, temperature)
        for place in range(low, high + 1):
            walk.trace.add(space, insertion(source, place))
        space.inner.price_insertions(space.slots[source], cost)
        prices = space.inner.prices[space.slots[low] : space.slots[high] + 1]
        place = low + draw_place(walk, prices, cost, temperature)
        return cost if place == source else walk.take(space, insertion(source, place), cost, prices[place - low])


@inlined
def _farthest(space: Space, source: int, way: int) -> int:
    """How far the element at `source` can slide, without breaking a rule or passing a fixed one."""
    rules, element, place = space.rules, signed(space.order[source]), source
    while rules.earliest[element] <= place + way <= rules.latest[element]:
        passed = signed(space.order[place + way])
        in_range = rules.earliest[passed] <= place <= rules.latest[passed]
        paired = rules.follows(element, passed) if way > 0 else rules.follows(passed, element)
        if paired or not in_range or space.slots[place + way] != space.slots[place] + way:
            break
        place += way
    return place


for _neighbourhood in (AnyMoves, Swaps, NearMoves, Insertions):
    with_methods(_neighbourhood, Neighbourhood)
