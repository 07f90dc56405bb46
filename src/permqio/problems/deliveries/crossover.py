"""Edge assembly crossover under load.

Lengths choose a mate's cycles and join the loops, as on a tour, and the true cost decides. A child so keeps its
parent's overall shape, and takes the details that the mate has found.
"""

import numpy as np

from permqio.arrays import Array, Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import copy
from permqio.kernel.walk import Walk
from permqio.problems.deliveries.moves import spread
from permqio.problems.routes.edge_assembly import exchange, is_intact, join_loops, length_saved
from permqio.problems.routes.reconnect import AHEAD, BEHIND

LEEWAY = 0.3
"""At a spread of 1 in the loads, how much longer a cycle may make the route, as a share of the legs that go."""


@inlined
def edge_assembly_crossover(space: Space, walk: Walk, mate: Array, cost: float) -> float:
    """Take each cycle that lowers the cost."""
    if not walk.afford(walk.size):
        return cost
    cycles = space.cycles
    for k in range(cycles.find(walk, space.order[: walk.size], mate, space.symmetric)):
        cycle = cycles.nodes[cycles.span(k)]
        hope = length_saved(space, cycle) + _leeway(space, cycle)
        if hope <= 0 or walk.stopped() or not is_intact(space, cycle):
            continue
        exchange(space, cycle)
        if join_loops(space, walk, hope, 0.0) > -np.inf:
            cost -= _adopt_if_cheaper(space, walk)
        space.loops.clear()
    return cost


@inlined
def _leeway(space: Space, cycle: Array) -> float:
    removed, low, high = 0.0, np.inf, 0.0
    for k in range(0, len(cycle), 2):
        removed += abs(space.length(cycle[k], cycle[k + 1]))
        load = space.load_after[space.position[cycle[k]]]
        low, high = min(low, load), max(high, load)
    return LEEWAY * spread(low, high) * removed


@inlined
def _adopt_if_cheaper(space: Space, walk: Walk) -> float:
    """Make the one loop that is left the route, if either way round it costs less. Returns the gain."""
    loops = space.loops
    for entered_at in (BEHIND, AHEAD):
        if (entered_at == AHEAD and not space.symmetric) or not walk.afford(loops.counts.cuts):
            break
        gain = float(space.total(walk) - _drive_round(space, entered_at))
        if gain > walk.tolerance:
            _write_out(space, entered_at)
            copy(loops.nodes[1:], space.order[1:])
            space.refresh(1, walk.size)
            walk.trace.add_present(space)
            return gain
    return 0.0


@inlined
def _segment(space: Space, block: int, before_depot: bool) -> tuple[int, int]:
    """A block's start and stop. The last block wraps round the depot, and is taken as the parts on either side."""
    cuts = space.loops.cuts
    if block < space.loops.counts.cuts - 1:
        return signed(cuts[block]) + 1, signed(cuts[block + 1]) + 1
    return (signed(cuts[block]) + 1, space.loops.size) if before_depot else (1, signed(cuts[0]) + 1)


@inlined
def _drive_round(space: Space, side: int) -> float:
    """The cost of the loop, for a vehicle that leaves the depot as if it had come in on this side."""
    cost, node, load, block = 0.0, 0, space.load_after[0], space.loops.counts.cuts - 1
    for k in range(space.loops.counts.cuts + 1):
        start, stop = _segment(space, block, (k == 0) == (side == AHEAD))
        if start < stop:
            part, node, load = space.drive(node, load, start, stop, int(side == AHEAD))
            cost += part
        block, side = space.loops.onward(block, side)
    return float(cost + space.leg(node, 0, load))


@inlined
def _write_out(space: Space, side: int) -> None:
    """List the same route in `loops.nodes`."""
    place, block = 1, space.loops.counts.cuts - 1
    for k in range(space.loops.counts.cuts + 1):
        start, stop = _segment(space, block, (k == 0) == (side == AHEAD))
        for i in range(stop - start):
            space.loops.nodes[place + i] = space.order[start + i if side == BEHIND else stop - 1 - i]
        place += stop - start
        block, side = space.loops.onward(block, side)
