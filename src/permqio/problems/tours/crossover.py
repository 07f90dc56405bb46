"""Edge assembly crossover (Nagata and Kobayashi, 2013): take a mate's legs a cycle at a time, and join up the loops.

They keep the one best child of thirty. Here a tour takes every cycle that lowers the population's free energy, its
length − T · entropy, so the generations that it needs do not grow with its size, and cooling fits them to the budget.
"""

from permqio.arrays import Array, Space
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.routes.edge_assembly import entropy_loss, exchange, is_intact, join_loops, length_saved


@inlined
def edge_assembly_crossover(space: Space, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
    """Each leg that is compared counts as an evaluation, and so does each way to join two loops."""
    if not walk.afford(walk.size):
        return cost
    cycles, loops = space.cycles, space.loops
    count = cycles.find(walk, space.order, mate, space.symmetric)
    for k in range(count):
        cycles.gains[k] = length_saved(space, cycles.nodes[cycles.span(k)])
    for k in range(count):
        if cycles.gains[k] <= 0 or walk.stopped() or not is_intact(space, cycles.nodes[cycles.span(k)]):
            continue
        exchange(space, cycles.nodes[cycles.span(k)])
        gain = join_loops(space, walk, cycles.gains[k], max(temperature * entropy_loss(space), 0.0))
        if gain > walk.tolerance and gain > temperature * entropy_loss(space):
            loops.adopt(space.order, space.position)
            walk.trace.add_present(space)
            cost -= gain
        loops.clear()
    return cost
