"""Path relinking: go from one schedule towards another by swaps of neighbours."""

from permqio.arrays import Array
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk


@inlined
def relink(walk: Walk, order: Array, rank: Array, machine: Array, swaps: int) -> None:
    """Swap random neighbours whose `rank` in the mate is the other way round, until `swaps` were on one machine.

    Whatever comes first in both orders still does, so each job keeps its sequence.
    """
    differs = True
    while differs and swaps:
        differs = False
        for k in range(len(order) - 1):
            one, other = order[k], order[k + 1]
            if rank[one] > rank[other] and swaps:
                differs = True
                if walk.bits() & 1:
                    order[k], order[k + 1], swaps = other, one, swaps - (machine[one] == machine[other])
