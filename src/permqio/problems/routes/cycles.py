"""AB-cycles: where two tours differ, as legs from one and the other in turn (Nagata and Kobayashi, 2013)."""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Floats, scratch, signed
from permqio.compiler.inlining import with_methods
from permqio.kernel.walk import Walk

OURS, THEIRS = 0, 1
NONE = -1


@with_methods
class Cycles(NamedTuple):
    """A cycle's first leg is ours. On a one-way tour, our legs are followed forwards and theirs backwards."""

    nodes: Array
    starts: Array  # of each cycle, in `nodes`
    gains: Floats
    spare: Array  # [node, OURS or THEIRS, 2]: its neighbours in that tour alone, by legs that no cycle has yet.
    trail: Array
    met_at: Array  # [node, whose leg leaves it]: its place on the trail.

    @classmethod
    def of_size(cls, size: int) -> Self:
        nodes, trail = scratch((2, 2 * size + 1), np.int32)
        met_at = np.full((size, 2), NONE, np.int32)
        starts, gains = scratch(size + 1, np.int32), scratch(size, np.float64)
        return cls(nodes, starts, gains, scratch((size, 2, 2), np.int32), trail, met_at)

    def span(self, cycle: int) -> slice:
        return slice(self.starts[cycle], self.starts[cycle + 1])

    def find(self, walk: Walk, ours: Array, theirs: Array, symmetric: bool) -> int:
        """Split all the differences into cycles, at random, and return how many there are."""
        self.compare(ours, theirs, symmetric)
        count, first = 0, walk.below(walk.size)
        for k in range(first, first + walk.size):
            node = signed(ours[k if k < walk.size else k - walk.size])
            while max(self.spare[node, OURS, 0], self.spare[node, OURS, 1]) != NONE:
                count = self.wander(walk, node, count, symmetric)
        return count

    def compare(self, ours: Array, theirs: Array, symmetric: bool) -> None:
        spare, last = self.spare, len(theirs) - 1
        for k in range(last + 1):
            before, after = k - 1 if k else last, k + 1 if k < last else 0
            spare[ours[k], OURS, 0], spare[ours[k], OURS, 1] = ours[after], ours[before]
            spare[theirs[k], THEIRS, 0], spare[theirs[k], THEIRS, 1] = theirs[after], theirs[before]
        for node in range(last + 1):
            ahead, behind = spare[node, OURS, 0], spare[node, OURS, 1]
            next_one, previous = spare[node, THEIRS, 0], spare[node, THEIRS, 1]
            turned_ahead, turned_behind = symmetric & (ahead == previous), symmetric & (behind == next_one)
            spare[node, OURS, 0] = NONE if (ahead == next_one) | turned_ahead else ahead
            spare[node, OURS, 1] = NONE if (behind == previous) | turned_behind | (not symmetric) else behind
            spare[node, THEIRS, 0] = NONE if (ahead == next_one) | turned_behind | (not symmetric) else next_one
            spare[node, THEIRS, 1] = NONE if (behind == previous) | turned_ahead else previous

    def wander(self, walk: Walk, node: int, count: int, symmetric: bool) -> int:
        """Follow spare legs until the trail is back at `node`, and cut off each cycle that it closes on the way."""
        place = 0
        self.trail[0], self.met_at[node, OURS] = node, 0
        while True:
            node = self.follow(walk, node, place & 1, symmetric)
            place += 1
            self.trail[place], earlier = node, signed(self.met_at[node, place & 1])
            if earlier == NONE:
                self.met_at[node, place & 1] = place
                continue
            start = self.starts[count]
            for k in range(place - earlier):
                self.nodes[start + k] = self.trail[earlier + (earlier & 1) + k]
            for k in range(earlier + (earlier > 0), place):
                self.met_at[self.trail[k], k & 1] = NONE
            count += 1
            self.starts[count], place = start + place - earlier, earlier
            if not place:
                return count

    def follow(self, walk: Walk, node: int, whose: int, symmetric: bool) -> int:
        legs = self.spare[node, whose]
        slot = 1 if legs[0] == NONE else 0 if legs[1] == NONE else walk.bits() & 1
        other, legs[slot] = signed(legs[slot]), NONE
        if symmetric:
            self.spare[other, whose, signed(self.spare[other, whose, 1] == node)] = NONE
        return other
