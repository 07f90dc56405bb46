"""An open path as a closed tour, through one more node that is no distance from any other.

That node is 0, and the path's own nodes count from 1. A pinned end draws it with a leg of −pull, which outweighs
moving any node, and `offset` gives that back.
"""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.problems.routes.candidates import Neighbours, by_length

PULL = 8
"""In longest legs. Taking a node to an end changes six legs at most."""


class Ends(NamedTuple):
    """The path's first and last node, where they are pinned."""

    start: int | None
    end: int | None

    def legs(self, size: int, pull: float, symmetric: bool) -> Floats:
        """[side, node]: the leg from each of the path's nodes to the extra one, and the leg back."""
        legs = np.zeros((2, size))
        for side, node in enumerate((self.end, self.start)):
            if node is not None:
                legs[slice(None) if symmetric else side, node] = -pull
        return legs

    def offset(self, pull: float) -> float:
        return pull * sum(node is not None for node in self)

    def path(self, tour: Array, symmetric: bool) -> Ints:
        """A tour from the extra node, as a path whose pinned ends are where they belong."""
        path = tour[1:].astype(np.int64) - 1
        if symmetric and len(path) and (path[-1] == self.start or path[0] == self.end):
            path = path[::-1]
        first, last = ([] if node is None else [node] for node in self)
        return np.concatenate([first, path[~np.isin(path, first + last)], last], dtype=np.int64, casting="unsafe")


def bordered(legs: Floats, to_extra: Floats) -> Floats:
    matrix = np.pad(legs, (1, 0))
    matrix[1:, 0], matrix[0, 1:] = to_extra
    return matrix


def with_extra_node(near: Neighbours, to_extra: Floats) -> Neighbours:
    """Any node may end the path. The extra node's own neighbours are the pinned ends, and then the loneliest."""
    count = near.nodes.shape[2] + 1
    nodes, lengths = np.pad(near.nodes + 1, [(0, 0), (1, 0), (1, 0)]), np.pad(near.lengths, [(0, 0), (1, 0), (1, 0)])
    lengths[:, 1:, 0] = to_extra
    for side, legs in enumerate(to_extra[::-1]):
        chosen = np.lexsort((-near.lengths[1 - side].sum(axis=1), legs))[:count]
        nodes[side, 0], lengths[side, 0] = chosen + 1, legs[chosen]
    return by_length(nodes, lengths)
