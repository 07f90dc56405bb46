"""Held and Karp's bound on a symmetric tour: a spanning tree of the other nodes, and the depot's two shortest legs.

A price on each node changes all tours alike. Raising it where the tree has more than two legs raises the bound.
"""

import numpy as np

from permqio.arrays import Array, Floats
from permqio.compiler.cache import compile_kernel
from permqio.compiler.inlining import inlined
from permqio.problems.routes.legs import read_only

WORK, MOST_TREES = 2e6, 300
"""The legs to look at in all, which take a few milliseconds."""
FIRST_STEP, LAST_STEP = 0.3, 0.001
"""As shares of the first tree's mean leg."""
MOMENTUM = 0.3


def one_tree_bound(legs: Floats, offset: float) -> float:
    """For three nodes or more, where a tour costs its legs and `offset`."""
    size = len(legs)
    numbers, indices = np.zeros((3, size)), np.zeros((3, size), np.int64)
    arguments = (read_only(legs), float(offset), int(np.clip(WORK / size**2, 1, MOST_TREES)), *numbers, *indices)
    return float(compile_kernel(_ascend, *arguments)(*arguments))


@inlined
def _one_tree(legs: Floats, prices: Floats, reach: Floats, outside: Array, parent: Array, excess: Array) -> float:
    """By Prim's algorithm. `excess` gets each node's legs less two."""
    size, length, newest = len(legs), 0.0, 1
    for node in range(size):
        outside[node], reach[node], excess[node] = node, np.inf, -2
    for count in range(2, size):
        closest, row = count, legs[newest]
        for k in range(count, size):
            leg = row[outside[k]] + prices[newest] + prices[outside[k]]
            if leg < reach[k]:
                reach[k], parent[k] = leg, newest
            closest = k if reach[k] < reach[closest] else closest
        newest, length = outside[closest], length + legs[parent[closest], outside[closest]]
        excess[newest] += 1
        excess[parent[closest]] += 1
        outside[closest], reach[closest], parent[closest] = outside[count], reach[count], parent[count]
    taken = 0
    for _ in range(2):
        nearest = 2 if taken == 1 else 1
        for node in range(1, size):
            if node != taken and legs[0, node] + prices[node] < legs[0, nearest] + prices[nearest]:
                nearest = node
        taken, length = nearest, length + legs[0, nearest]
        excess[nearest] += 1
    for node in range(1, size):
        length += prices[node] * excess[node]
    return length


def _ascend(
    legs: Floats,
    offset: float,
    trees: int,
    prices: Floats,
    drift: Floats,
    reach: Floats,
    outside: Array,
    parent: Array,
    excess: Array,
) -> float:
    best, mean_leg = -np.inf, 0.0
    for tree in range(trees):
        bound = offset + _one_tree(legs, prices, reach, outside, parent, excess)
        best, mean_leg = max(best, bound), mean_leg if tree else abs(bound) / len(legs)
        step = mean_leg * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (tree / MOST_TREES if trees < 30 else tree / trees)
        for node in range(1, len(legs)):
            drift[node] = (1 - MOMENTUM) * excess[node] + MOMENTUM * drift[node]
            prices[node] += step * drift[node]
    return best
