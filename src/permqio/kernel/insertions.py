"""Steps for problems that price every place of one element in a single pass.

Their workspace has `prices`, and `price_insertions(source, cost)`, which sets `prices[k]` to the cost with the element
at position `source` moved to position k.
"""

import numpy as np

from permqio.arrays import Array, Space
from permqio.compiler.inlining import inlined
from permqio.kernel.moves import insertion
from permqio.kernel.walk import Walk

NEVER = 12.0
"""A rise of this many temperatures has a weight of six in a million, which is not worth an exponential."""


@inlined
def afford_insertions(space: Space, walk: Walk, source: int) -> bool:
    """Count each other place for the element at `source` as an evaluation, if that many are left."""
    if not walk.afford(walk.size - 1):
        return False
    for destination in range(walk.size):
        walk.trace.add(space, insertion(source, destination))
    return True


@inlined
def cheapest(walk: Walk, prices: Array, count: int) -> int:
    """The first least of `count` prices from a random start, so that ties go any way."""
    start = walk.below(count)
    least = prices[0]
    for k in range(count):
        least = min(least, prices[k])
    while prices[start] != least:
        start = start + 1 if start + 1 < count else 0
    return start


@inlined
def draw_place(walk: Walk, prices: Array, cost: float, temperature: float) -> int:
    """Place k with probability ∝ exp(−E_k / T)."""
    walk.tally.change = prices[walk.below(len(prices))] - cost
    chosen = cheapest(walk, prices, len(prices))
    if temperature > 0:
        least, weights = prices[chosen], 0.0
        for k in range(len(prices)):
            rise = prices[k] - least
            if rise < NEVER * temperature:
                weight = np.exp(-rise / temperature)
                weights += weight
                if walk.uniform() * weights < weight:
                    chosen = k
    return chosen


@inlined
def heat_bath(space: Space, walk: Walk, cost: float, temperature: float) -> float:
    """Put a random element in a place that is drawn from all, which keeps detailed balance."""
    source = walk.anywhere()
    if not afford_insertions(space, walk, source):
        return cost
    space.price_insertions(source, cost)
    place = draw_place(walk, space.prices, cost, temperature)
    return cost if place == source else walk.take(space, insertion(source, place), cost, float(space.prices[place]))
