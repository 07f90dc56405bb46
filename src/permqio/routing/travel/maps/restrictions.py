"""From a turn restriction's members to the steps that it is about."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from permqio.arrays import Array


class Walk(NamedTuple):
    """A whole way in one direction, between two nodes' ids."""

    start: int
    steps: range
    end: int
    is_whole: bool


class WayEnds:
    """Finds a way's segments by its id."""

    def __init__(self, way_ids: Array, ways: Array, tails: Array, heads: Array, node_ids: Array) -> None:
        self._order = np.argsort(way_ids)
        self._sorted_ids = way_ids[self._order]
        self._starts = np.searchsorted(ways, np.arange(len(way_ids) + 1))
        self._tails, self._heads, self._node_ids = tails, heads, node_ids

    def walks(self, way_id: int) -> list[Walk]:
        """Both, or none for a way that the map lacks."""
        place = np.searchsorted(self._sorted_ids, way_id)
        if place == len(self._order) or self._sorted_ids[place] != way_id:
            return []
        first, beyond = self._starts[self._order[place] :][:2]
        if first == beyond:
            return []
        start, end = self._node_ids[[self._tails[first], self._heads[beyond - 1]]]
        is_whole = np.array_equal(self._tails[first + 1 : beyond], self._heads[first : beyond - 1])
        return [
            Walk(start, range(2 * first, 2 * beyond, 2), end, is_whole),
            Walk(end, range(2 * beyond - 1, 2 * first, -2), start, is_whole),
        ]


class Restriction(NamedTuple):
    """The ids of its members. Only no_entry has several to come from, and only no_exit several to go to."""

    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]

    @classmethod
    def of(cls, relation: Any) -> Self:
        members = [(member.role, member.type, member.ref) for member in relation.members]
        roles = (("from", "w"), ("via", "n"), ("via", "w"), ("to", "w"))
        return cls(*([ref for role, kind, ref in members if (role, kind) == wanted] for wanted in roles))

    def paths(self, ends: WayEnds) -> Iterator[list[int]]:
        """The last step before the via, those along it, and the first after. None if the members do not meet."""
        for approach in itertools.chain(*map(ends.walks, self.from_ways)):
            if self.via_ways:
                crossing = self._along_via(approach.end, ends)
            else:
                crossing = ([], approach.end) if approach.end in self.via_nodes else None
            if crossing is not None:
                steps, node = crossing
                for onward in itertools.chain(*map(ends.walks, self.to_ways)):
                    if onward.start == node:
                        yield [approach.steps[-1], *steps, onward.steps[0]]

    def _along_via(self, node: int, ends: WayEnds) -> tuple[list[int], int] | None:
        """The steps from this node along all via ways, in whatever order they are listed, and where they end."""
        steps: list[int] = []
        left = list(self.via_ways)
        while left:
            onward = [(way, walk) for way in left for walk in ends.walks(way) if walk.start == node and walk.is_whole]
            if not onward:
                return None
            way, walk = onward[0]
            left.remove(way)
            steps += walk.steps
            node = walk.end
        return steps, node
