"""How a delivery's hop begins: with a few moves that overlap, as the descent would simply undo one."""

import numpy as np

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import EXCHANGE, Move
from permqio.kernel.walk import Walk
from permqio.problems.routes.reconnect import AHEAD, THREE_OPT, TWO_OPT, near_move, wake_ends

KINDS = ON_THE_MAP, ON_THE_ROUTE, DOUBLE_BRIDGE = (0, 1, 2)
MOVES = 3
LONGEST_BLOCK, LONGEST_BRIDGED = 60, 20
"""Longer blocks cost more to repair than they gain."""
MOST_DRAWS = 4
"""A kick is at the longest of up to this many legs, since long legs settle the route's overall shape."""


@inlined
def kick(space: Space, walk: Walk, cost: float) -> float:
    kind, node = walk.below(len(KINDS)), signed(space.order[_long_leg(space, walk) - (walk.bits() & 1)])
    start = middle = 0
    for _ in range(2 if kind == DOUBLE_BRIDGE else MOVES):
        position = max(signed(space.position[node]), 1)
        if kind == ON_THE_MAP:
            move = near_move(space, walk, THREE_OPT if walk.bits() & 1 else TWO_OPT, position)
            node = signed(space.near[AHEAD, node, walk.below(space.near.shape[2])])
        elif kind == DOUBLE_BRIDGE and middle - start > 1:  # B C D has become C D B, and now becomes D C B.
            move = Move(EXCHANGE, start, start + 1 + walk.below(middle - start - 1), middle)
        else:
            span = LONGEST_BLOCK if kind == ON_THE_ROUTE else LONGEST_BRIDGED
            move = _exchange(walk, position, span, span if kind == ON_THE_ROUTE else 2 * span)
            start, middle = move.start, move.start + move.stop - move.middle
        price = walk.evaluate(space, move, cost)
        if not np.isnan(price):
            wake_ends(space, walk, move)
            cost = space.apply(move, price)
    return cost


@inlined
def _long_leg(space: Space, walk: Walk) -> int:
    longest = 1 + walk.below(walk.size)
    for _ in range(walk.below(MOST_DRAWS)):
        cut = 1 + walk.below(walk.size)
        longest = cut if space.lengths[cut] > space.lengths[longest] else longest
    return longest


@inlined
def _exchange(walk: Walk, position: int, first: int, second: int) -> Move:
    """Of the two blocks from `position` on, with at most these lengths."""
    start = min(position, walk.size - 2)
    middle = start + 1 + walk.below(min(first, walk.size - start - 1))
    return Move(EXCHANGE, start, middle, middle + 1 + walk.below(min(second, walk.size - middle)))
