"""Tabu search on a job shop: make the best move of a critical path that undoes none of the last few."""

import numpy as np

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import Move
from permqio.kernel.walk import Walk

BEFORE, AFTER = 0, 1
BAR_SLOTS = 1 << 14
"""Bars are hashed. Few hold at a time, so two seldom meet."""
SHORTEST_TENURE, LONGEST_TENURE = 9, 18
PATIENCE = 8
"""The moves without a new best, for each operation, that end a search."""


@inlined
def _slot(side: int, operation: int, other: int) -> int:
    """Where the bar is kept on `other` being on this side of `operation`."""
    first, second = (operation, other) if side == AFTER else (other, operation)
    return (first * 40503 + second * 97) & (BAR_SLOTS - 1)


@inlined
def _is_barred(space: Space, move: Move, now: int) -> bool:
    mover, passed = space.ends(move)
    operation = mover
    while operation != passed:
        operation = signed(space.links[move.shape, operation].on_machine)
        if space.bars[_slot(move.shape, operation, mover)] > now:
            return True
    return False


@inlined
def _best_move(space: Space, walk: Walk, cost: float, lowest: float, now: int) -> Move:
    """A bar gives way to a new best. If all moves are barred, any one will do. Ties go any way."""
    best: Move = space.propose(walk, 0, 0)
    least, ties = np.inf, 0
    for choice in space.choices[: space.state.choices]:
        for way in range(4):
            side, inward = way & 1, way >> 1
            mover, passed = signed(choice.operation), signed(choice.last if side == AFTER else choice.first)
            beside = space.links[side, mover].on_machine == passed
            if inward:
                if beside or mover == (choice.first if side == AFTER else choice.last):
                    continue  # Another choice has the same move.
                mover, passed, side = passed, mover, 1 - side
            if mover == passed or not space.is_safe(side, mover, passed):
                continue
            move = space.passing(side, mover, passed)
            price = walk.evaluate(space, move, cost)
            if price <= least and (price < lowest or not _is_barred(space, move, now)):
                ties = ties + 1 if price == least else 1
                if ties == 1 or not walk.below(ties):
                    best, least = move, price
    return best


@inlined
def tabu_search(space: Space, walk: Walk, cost: float) -> float:
    """End at the best order that was seen, and return its makespan."""
    for slot in range(BAR_SLOTS):
        space.bars[slot] = 0
    walk.rest()
    space.store(space.best_seen)
    lowest, now, found_at = cost, 0, 0
    while now - found_at < PATIENCE * walk.size and walk.afford(1) and not walk.stopped():
        now += 1
        move = _best_move(space, walk, cost, lowest, now)
        mover, passed = space.ends(move)  # Barring its return past each of the others too measured worse.
        space.bars[_slot(move.shape, mover, passed)] = now + int(walk.between(SHORTEST_TENURE, LONGEST_TENURE))
        cost = space.apply(move, cost)
        if cost <= lowest:
            found_at = now if walk.improves(lowest, cost) else found_at
            lowest = cost
            space.store(space.best_seen)
    space.load(space.best_seen)
    return lowest
