"""The parts of edge assembly crossover (EAX): trying one AB-cycle, and joining up the subtours, or loops, that result.

The workspace has `cycles` and `loops`, and gives legs' lengths by `length` and `link`.
"""

import numpy as np

from permqio.arrays import Array, Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.routes.loops import UNCUT
from permqio.problems.routes.reconnect import AHEAD, BEHIND


@inlined
def length_saved(space: Space, cycle: Array) -> float:
    gain, last = 0.0, cycle[len(cycle) - 1]
    for k in range(0, len(cycle), 2):
        gain += space.length(cycle[k], cycle[k + 1]) - space.length(cycle[k], last)
        last = cycle[k + 1]
    return gain


@inlined
def _end_towards(space: Space, node: int, other: int) -> int:
    here = signed(space.position[node])
    return 2 * here + (BEHIND if space.symmetric and space.loops.after(here) != space.position[other] else AHEAD)


@inlined
def is_intact(space: Space, cycle: Array) -> bool:
    """Whether the tour still has all its legs of this cycle."""
    for k in range(0, len(cycle), 2):
        end = _end_towards(space, cycle[k], cycle[k + 1])
        if space.loops.joined[end] != UNCUT or space.order[space.loops.partner(end) >> 1] != cycle[k + 1]:
            return False
    return True


@inlined
def exchange(space: Space, cycle: Array) -> None:
    """Cut the tour's legs of this cycle, and join the mate's."""
    loops, first = space.loops, _end_towards(space, cycle[0], cycle[1])
    loose = loops.cut(first)
    for k in range(2, len(cycle), 2):
        end = _end_towards(space, cycle[k], cycle[k + 1])
        other = loops.cut(end)
        loops.join(loose, end)
        loose = other
    loops.join(loose, first)


@inlined
def entropy_loss(space: Space) -> float:
    """The entropy that the cuts and joins would cost the population."""
    loops, order, change = space.loops, space.order, 0.0
    for cut in loops.cuts[: loops.counts.cuts]:
        change += space.frequencies.to_remove(order[cut], order[loops.after(cut)])
        for end in (2 * cut + AHEAD, 2 * loops.after(cut) + BEHIND):
            other = signed(loops.joined[end])
            if end < other if space.symmetric else end & 1 == AHEAD:
                change += space.frequencies.to_add(order[end >> 1], order[other >> 1])
    return change


@inlined
def join_loops(space: Space, walk: Walk, gain: float, needed: float) -> float:
    """Join the smallest loop to another until one is left, and return the gain. It is −∞ once that is hopeless."""
    loops = space.loops
    while gain > needed:
        loop, length = loops.smallest()
        if length == walk.size:
            return gain
        loops.mark(loop, space.order)
        least, one, other = _cheapest_bridge(space, walk, length)
        if least == np.inf:
            break
        one_partner, other_partner = loops.cut(one), loops.cut(other)
        loops.join(one, other)
        loops.join(one_partner, other_partner)
        gain -= least
    return -np.inf


@inlined
def _cheapest_bridge(space: Space, walk: Walk, length: int) -> tuple[float, int, int]:
    """The end in the marked loop and the one outside that cost least to join, when their partners are joined too."""
    loops, order = space.loops, space.order
    least, one, other, tried = np.inf, 0, 0, 0
    for node in loops.nodes[:length]:
        for side in range(1 if space.symmetric else 2):
            for i in range(space.near.shape[2]):
                neighbour = space.near[side, node, i]
                if loops.marks[neighbour] == loops.counts.stamp:
                    continue
                for way in range(4 if space.symmetric else 1):
                    at_node, at_neighbour = side ^ (way & 1), (1 - side) ^ (way >> 1)
                    inner = 2 * signed(space.position[node]) + at_node
                    outer = 2 * signed(space.position[neighbour]) + at_neighbour
                    beside, beyond = order[loops.partner(inner) >> 1], order[loops.partner(outer) >> 1]
                    rise = space.near_lengths[side, node, i] + space.link(side, beyond, beside)
                    rise -= space.link(side, node, beside) + space.link(side, beyond, neighbour)
                    tried += 1
                    if rise < least:
                        least, one, other = rise, inner, outer
    return least if walk.afford(tried) else np.inf, one, other
