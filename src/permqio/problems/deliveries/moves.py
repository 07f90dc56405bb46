"""The moves that a delivery's descent tries at one leg.

Lin and Kernighan only try moves whose new legs are shorter than those that go. Here a longer route may cost less, as
a move also changes the load on all the legs between its cuts. That matters as far as the loads at the cuts differ, so
each of their bounds is widened by the `spread` of those loads. A move within one part of the route gets no leeway.
"""

import numpy as np

from permqio.arrays import Array, Space, fields, scratch
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import Move
from permqio.problems.routes.reconnect import AHEAD, BEHIND, across, cut_at, three_opt, two_opt

FIRST_LEEWAY, SECOND_LEEWAY, LAST_LEEWAY = 2.5, 0.6, 1.0
"""At a spread of 1, how much longer the first one, two and three new legs may be, as a share of those that go."""
TINY_LOAD = 1e-300

CUTS = fields(y=np.int32, at_y=np.int32, z=np.int32, at_z=np.int32)
"""A move's second and third cut, as for `three_opt`. A 2-opt move has z = y."""


def room_for_moves(neighbours: int) -> Array:
    """Enough for `list_moves`, and for the entry that `_note` writes past the last."""
    at_each_cut = 2 + 2 * neighbours
    return scratch(1 + 2 * at_each_cut + 1, CUTS)


@inlined
def spread(one: float, other: float) -> float:
    """How far two loads differ, from 0 to 1."""
    return abs(one - other) / max(one, other, TINY_LOAD)


@inlined
def list_moves(space: Space, node: int, at_x: int, rank: int) -> int:
    """Fill `candidates` with the moves that give `node` its neighbour of this rank, and return how many there are."""
    x, last = cut_at(space, node, at_x), len(space.position)
    # The last leg carries least, so however long it gets, the rest of the route may be better driven backwards.
    count = _note(space, last, at_x, last, at_x, 0, rank == 0)
    added, beside = space.near_lengths[at_x, node, rank], x - 1 if at_x == AHEAD else x + 1
    for at_y in (AHEAD, BEHIND):
        y = cut_at(space, space.near[at_x, node, rank], at_y)
        apart = spread(space.load_after[x - 1], space.load_after[y - 1])
        if x != y and added - space.lengths[x] < FIRST_LEEWAY * apart * abs(space.lengths[x]):
            count = _note(space, y, at_y, y, at_y, count, at_y == at_x)
            count = _note(space, y, at_y, beside, 1 - at_x, count, (beside >= 1) & (beside <= last) & (beside != y))
            count = _list_third_cuts(space, x, at_x, y, at_y, added, apart, count)
    return count


@inlined
def _list_third_cuts(space: Space, x: int, at_x: int, y: int, at_y: int, added: float, apart: float, count: int) -> int:
    """Those beside the neighbours of the node that cut y leaves loose."""
    first, loose = across(space, x, at_x), across(space, y, at_y)
    removed = space.lengths[x] + space.lengths[y]
    longest = removed - added + SECOND_LEEWAY * apart * abs(removed)
    load_x, load_y = space.load_after[x - 1], space.load_after[y - 1]
    low, high = min(load_x, load_y), max(load_x, load_y)
    leeway = LAST_LEEWAY / max(high, TINY_LOAD)
    for rank in range(space.near.shape[2]):
        third, second = space.near[1 - at_y, loose, rank], space.near_lengths[1 - at_y, loose, rank]
        if second >= longest:
            break
        # Joining unlike sides has closed a loop, which either leg of a node in it opens. Else one leg keeps a route.
        between = (space.position[third] >= x) != (space.position[third] >= y)
        if at_x != at_y and between != ((y < x) == (at_x == AHEAD)):
            continue
        for way in range(1 + (at_x != at_y)):
            at_z = (1 - at_y) ^ between ^ way
            z = cut_at(space, third, at_z)
            closing = space.link(AHEAD if space.symmetric else 1 - at_x, first, across(space, z, at_z))
            load, gone = space.load_after[z - 1], removed + space.lengths[z]
            allowed = gone + leeway * (max(high, load) - min(low, load)) * abs(gone)
            count = _note(space, y, at_y, z, at_z, count, (added + second + closing < allowed) & (z != y) & (z != x))
    return count


@inlined
def _note(space: Space, y: int, at_y: int, z: int, at_z: int, count: int, wanted: bool) -> int:
    """It is written even if not wanted, since a branch on that would be mispredicted."""
    entry = space.candidates[count]
    entry.y, entry.at_y, entry.z, entry.at_z = y, at_y, z, at_z
    return count + wanted


@inlined
def listed_move(space: Space, x: int, at_x: int, index: int) -> Move:
    cuts = space.candidates[index]
    return two_opt(x, cuts.y) if cuts.y == cuts.z else three_opt(x, at_x, cuts.y, cuts.at_y, cuts.z, cuts.at_z)
