"""Moves on a route that join a node to one of its near neighbours.

Cut c is the leg into position c. A node lies before the cut on its AHEAD side, and after the one on its BEHIND side.
The depot is at position 0 for the leg ahead of it, and at position n for the leg behind it.
The workspace has `order`, which ends with the depot again, its inverse `position`, and `near[side, node]`.
"""

import itertools

import numpy as np

from permqio.arrays import Array, Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import EXCHANGE, FLIP_A, FLIP_B, REVERSE, SWAP, Move, swap
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import RANDOM_KINDS, random_move

AHEAD, BEHIND = 0, 1
NO_MOVE = Move(0, 0, 0, 0)
TWO_OPT, OR_OPT, THREE_OPT, NEAR_SWAP, ANY_MOVE = range(5)
ROUTE_KINDS = 5
LONGEST_OR_OPT = 3
DRAWS = 4
"""How often to draw a near move that turns out to be none, before taking any move."""


def _three_opt_shapes() -> Array:
    """shapes[rank of cut x, rank of cut y, side at x, side at y, side at z], or 0 where the result is no route."""
    # The three new legs of each shape. An end is (the rank of its cut, the side of that node that is cut).
    p0, p1, q0, q1, r0, r1 = itertools.product(range(3), (AHEAD, BEHIND))
    legs = {
        EXCHANGE: [{p0, q1}, {r0, p1}, {q0, r1}],
        FLIP_B | REVERSE: [{p0, q1}, {r0, q0}, {p1, r1}],
        FLIP_A | REVERSE: [{p0, r0}, {q1, p1}, {q0, r1}],
        FLIP_A | FLIP_B: [{p0, q0}, {p1, r0}, {q1, r1}],
    }
    shapes = np.zeros((3, 3, 2, 2, 2), np.uint8)
    for (x, y, z), (at_x, at_y, at_z) in itertools.product(itertools.permutations(range(3)), np.ndindex(2, 2, 2)):
        for shape, new in legs.items():
            if {(x, at_x), (y, at_y)} in new and {(y, 1 - at_y), (z, at_z)} in new:
                shapes[x, y, at_x, at_y, at_z] = shape
    return shapes


SHAPES = _three_opt_shapes()


@inlined
def cut_at(space: Space, node: int, side: int) -> int:
    position = signed(space.position[node])
    return int(position + 1 if side == AHEAD else position if position else len(space.order) - 1)


@inlined
def across(space: Space, cut: int, side: int) -> int:
    """The node at the other end of a cut, from the one that has it on this side."""
    return signed(space.order[cut - side])


@inlined
def two_opt(x: int, y: int) -> Move:
    """Reverse what lies between two cuts."""
    start, stop = min(x, y), max(x, y)
    return Move(REVERSE if stop - start > 1 else 0, start, start + 1, stop)


@inlined
def three_opt(x: int, at_x: int, y: int, at_y: int, z: int, at_z: int) -> Move:
    """Join the given end of cut x to that of y, y's other end to that of z, and the two ends that are left."""
    start, stop = min(x, y, z), max(x, y, z)
    shape = signed(SHAPES[(x > y) + (x > z), (y > x) + (y > z), at_x, at_y, at_z])
    return Move(int(shape) if (x != y) & (y != z) & (z != x) else 0, start, x + y + z - start - stop, stop)


@inlined
def or_opt(x: int, at_x: int, y: int, at_y: int, length: int, size: int) -> Move:
    """Move the `length` nodes that end at cut x into cut y."""
    z = x - length if at_x == AHEAD else x + length
    move = three_opt(x, at_x, y, at_y, z, 1 - at_x)
    return move if 1 <= z <= size else NO_MOVE


@inlined
def any_near(space: Space, node: int, side: int, bits: int) -> int:
    """A near neighbour by the lowest eight of some random bits, the nearer ones more often."""
    return signed(space.near[side, node, (bits & 255) * (bits & 255) * space.near.shape[2] >> 16])


@inlined
def near_move(space: Space, walk: Walk, kind: int, position: int) -> Move:
    """A random move of one of the `ROUTE_KINDS`, which gives the node at `position` a new neighbour."""
    node = signed(space.order[position])
    for _ in range(DRAWS if kind != ANY_MOVE else 0):
        bits = walk.bits()
        at_x, at_y, at_z = bits & 1, bits >> 1 & 1, bits >> 2 & 1
        neighbour = any_near(space, node, at_x, bits >> 3)
        at_y = at_x if kind == TWO_OPT else 1 - at_x if kind == NEAR_SWAP else at_y
        x, y = position + 1 - at_x, cut_at(space, neighbour, at_y)
        if kind == TWO_OPT:
            move = two_opt(x, y)
        elif kind == OR_OPT:
            move = or_opt(x, at_x, y, at_y, 1 + ((bits >> 21) * LONGEST_OR_OPT >> 32), walk.size)
        elif kind == THREE_OPT:
            third = any_near(space, across(space, y, at_y), 1 - at_y, bits >> 11)
            move = three_opt(x, at_x, y, at_y, cut_at(space, third, at_z), at_z)
        else:
            move = swap(position, y - at_y) if 0 < y - at_y < walk.size and y - at_y != position else NO_MOVE
        if move.shape:
            return move
    return random_move(walk, walk.below(RANDOM_KINDS), position)


@inlined
def keeping_direction(move: Move) -> Move:
    """The move with the same cuts that turns no block round."""
    return move if move.shape == SWAP else Move(EXCHANGE, move.start, move.middle, move.stop)


@inlined
def wake_ends(space: Space, walk: Walk, move: Move) -> None:
    """Wake the nodes at the cuts that `move` is about to make."""
    for cut in (move.start, move.middle, move.stop):
        walk.wake(space.order[cut - 1])
        walk.wake(space.order[cut])


@inlined
def nearest_neighbour(space: Space, walk: Walk, first: int) -> None:
    """Reorder `order` from position `first` on, by always going to the nearest node that is left."""
    order, position = space.order, space.position
    for k in range(first, walk.size):
        here, chosen = order[k - 1], -1
        for neighbour in space.near[AHEAD, here]:
            if position[neighbour] >= k:
                chosen = signed(position[neighbour])
                break
        if chosen < 0 and walk.stopped():
            return
        if chosen < 0:
            least = np.inf
            for j in range(k, walk.size):
                length = space.length(here, order[j])
                if length < least:
                    chosen, least = j, length
        order[k], order[chosen] = order[chosen], order[k]
        position[order[k]], position[order[chosen]] = k, chosen
