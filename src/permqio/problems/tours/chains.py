"""Lin and Kernighan's chains, on the path of a `TourSpace`, with a 3-opt move for each link.

Or-opt and the exchange of two blocks are among those moves. On an asymmetric tour the exchange is the only one, as it
alone keeps every block's direction.
"""

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import EXCHANGE, FLIP_A, FLIP_B, REVERSE, Move
from permqio.kernel.walk import Walk
from permqio.problems.routes.reconnect import AHEAD, BEHIND, NO_MOVE

DEEPEST_CHAIN = 6
"""Deeper chains gained no more in the same time."""


@inlined
def find_chain(space: Space, walk: Walk, t1: int) -> float:
    """Note a chain that starts at either leg of t1 and shortens the tour, and return by how much. Else 0."""
    for side in (AHEAD, BEHIND):
        direction = space.path.heading if side == BEHIND else -space.path.heading
        space.open_path(space.order[space.wrap(space.position[t1] + direction)], direction)
        space.path.stamp += 1
        gain = space.link(side, space.node_at(0), t1)
        for _ in range(DEEPEST_CHAIN):
            move, gain, closed = _extend(space, walk, side, t1, gain)
            if not move.shape:
                break
            space.note(move)
            if closed:
                return gain
    return 0.0


@inlined
def _extend(space: Space, walk: Walk, side: int, t1: int, gain: float) -> tuple[Move, float, bool]:
    """The first move that closes the path with a gain, or else the one that leaves most gain open.

    In Lin and Kernighan's names, the path runs from t2 to t1. Legs t2-t3 and t4-t5 come, t3-t4 and t5-t6 go.
    """
    best, most, ends = NO_MOVE, 0.0, (0, 0, 0, 0)
    t2, last = space.node_at(0), space.size - 1
    for i in range(space.near.shape[2]):
        g1 = gain - space.near_lengths[side, t2, i]
        if g1 <= walk.tolerance:
            break
        t3 = signed(space.near[side, t2, i])
        r3 = space.rank(t3)
        if r3 == last or (r3 == 1 and space.symmetric):
            continue
        for r4 in range(r3 - 1 if space.symmetric else r3 + 1, r3 + 2, 2):
            t4 = space.node_at(r4)
            g2 = g1 + space.link(side, t4, t3)
            if r4 < r3 and _closes(space, walk, Move(REVERSE, 0, 1, r3), g2 - space.link(side, t4, t1)):
                return Move(REVERSE, 0, 1, r3), g2 - space.link(side, t4, t1), True
            for j in range(space.near.shape[2]):
                g3 = g2 - space.near_lengths[side, t4, j]
                if g3 <= walk.tolerance:
                    break
                t5 = signed(space.near[side, t4, j])
                r5 = space.rank(t5)
                for way in range(2 if space.symmetric and r4 > r3 else 1):
                    move, r6 = _three_opt(space, r3, r4, r5, way)
                    if not move.shape:
                        continue
                    t6 = space.node_at(r6)
                    g4 = g3 + space.link(side, t6, t5)
                    closed = g4 - space.link(side, t6, t1)
                    if _closes(space, walk, move, closed):
                        return move, closed, True
                    if g4 > most and not _is_new(space, t3, t4) and not _is_new(space, t5, t6):
                        best, most, ends = move, g4, (t2, t3, t4, t5)
    if best.shape:
        for node in ends:
            space.joined[node] = space.path.stamp
    return best, most, False


@inlined
def _three_opt(space: Space, r3: int, r4: int, r5: int, way: int) -> tuple[Move, int]:
    """The move that these ranks of t3, t4 and t5 call for, and the rank of t6."""
    if r4 < r3:
        if r3 < r5 < space.size - 1:
            return Move(FLIP_A | REVERSE, 0, r3, r5), r5 - 1
        return Move(FLIP_B | REVERSE if r5 < r4 - 1 else 0, 0, r5 + 1, r3), r5 + 1
    # Here t2 to t3 has become a loop, which t5 must break open.
    if way == 0:
        return Move(EXCHANGE if r5 < r3 else 0, 0, r5 + 1, r4), r5 + 1
    return Move(FLIP_A | FLIP_B if 0 < r5 < r3 else 0, 0, r5, r4), r5 - 1


@inlined
def _closes(space: Space, walk: Walk, move: Move, gain: float) -> bool:
    """Count the tour that `move` closes as an evaluation, and say whether it is shorter."""
    if not walk.afford(1):
        return False
    walk.trace.add(space, move)
    return gain > walk.tolerance


@inlined
def _is_new(space: Space, one: int, other: int) -> bool:
    """Whether the chain may have added this leg itself. Taking it out again would lead in a circle."""
    return bool(space.joined[one] == space.path.stamp and space.joined[other] == space.path.stamp)
