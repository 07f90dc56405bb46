"""A tour with some legs cut and their ends joined otherwise, which may leave it in several loops.

Nothing changes in the tour until `adopt`. End 2p + side is that side of the node at position p. Cut c is the leg that
leaves position c, and block k runs from after cut k up to cut k + 1.
"""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Record, fields, record, scratch, signed
from permqio.compiler.inlining import with_methods
from permqio.problems.routes.reconnect import AHEAD, BEHIND

UNCUT = -1
COUNTS = fields(cuts=np.int64, stamp=np.int64)


@with_methods
class Loops(NamedTuple):
    size: int
    joined: Array  # for each end
    cuts: Array  # rising
    block_at: Array  # For the first and last position of each block.
    loop_of: Array  # For each block, the first block of its loop.
    marks: Array  # For each node, the stamp of the last loop that it was marked in.
    nodes: Array
    counts: Record

    @classmethod
    def of_size(cls, size: int) -> Self:
        cuts, block_at, loop_of, nodes = scratch((4, size), np.int32)
        joined, marks = np.full(2 * size, UNCUT, np.int32), scratch(size, np.int64)
        return cls(size, joined, cuts, block_at, loop_of, marks, nodes, record(COUNTS))

    def after(self, position: int) -> int:
        return position + 1 if position + 1 < self.size else 0

    def partner(self, end: int) -> int:
        if self.joined[end] != UNCUT:
            return signed(self.joined[end])
        if end & 1 == AHEAD:
            return 2 * self.after(end >> 1) + BEHIND
        return end - 3 if end > BEHIND else 2 * (self.size - 1)

    def cut(self, end: int) -> int:
        """Free this end and its partner to be joined anew, and return the partner."""
        other = self.partner(end)
        if self.joined[end] == UNCUT:
            position, k = (end if end & 1 == AHEAD else other) >> 1, self.counts.cuts
            while k and self.cuts[k - 1] > position:
                self.cuts[k], k = self.cuts[k - 1], k - 1
            self.cuts[k] = position
            self.counts.cuts += 1
            self.join(end, other)
        return other

    def join(self, one: int, other: int) -> None:
        self.joined[one], self.joined[other] = other, one

    def clear(self) -> None:
        for cut in self.cuts[: self.counts.cuts]:
            self.joined[2 * cut + AHEAD] = self.joined[2 * self.after(cut) + BEHIND] = UNCUT
        self.counts.cuts = 0

    def span(self, block: int) -> tuple[int, int, int]:
        """Its first and last positions, and its length."""
        first, last = self.after(self.cuts[block]), signed(self.cuts[block + 1 if block + 1 < self.counts.cuts else 0])
        return first, last, last - first + 1 + (self.size if last < first else 0)

    def onward(self, block: int, entered_at: int) -> tuple[int, int]:
        """The next block of a loop, and the side at which that is entered."""
        first, last, _ = self.span(block)
        end = signed(self.joined[2 * last + AHEAD if entered_at == BEHIND else 2 * first + BEHIND])
        return signed(self.block_at[end >> 1]), end & 1

    def smallest(self) -> tuple[int, int]:
        """Sort the blocks into loops. Returns the loop with the fewest nodes, and their number."""
        for block in range(self.counts.cuts):
            first, last, _ = self.span(block)
            self.block_at[first], self.block_at[last], self.loop_of[block] = block, block, -1
        smallest, fewest = 0, self.size
        for loop in range(self.counts.cuts):
            block, side, nodes = loop, BEHIND, 0
            while self.loop_of[block] < 0:
                self.loop_of[block], nodes = loop, nodes + self.span(block)[2]
                block, side = self.onward(block, side)
            if 0 < nodes < fewest:
                smallest, fewest = loop, nodes
        return smallest, fewest

    def mark(self, loop: int, order: Array) -> None:
        """List the nodes of a loop in `nodes`, and stamp them."""
        self.counts.stamp += 1
        count = 0
        for block in range(self.counts.cuts):
            position, _, length = self.span(block)
            for _ in range(length if self.loop_of[block] == loop else 0):
                self.nodes[count], self.marks[order[position]] = order[position], self.counts.stamp
                count, position = count + 1, self.after(position)

    def adopt(self, order: Array, positions: Array) -> None:
        """Make the one loop that is left the tour. Its longest block stays where it is."""
        kept = count = 0
        for block in range(self.counts.cuts):
            kept = block if self.span(block)[2] > self.span(kept)[2] else kept
        block, side = self.onward(kept, BEHIND)
        while block != kept:
            position, _, length = self.span(block)
            for k in range(length):
                self.nodes[count + (k if side == BEHIND else length - 1 - k)] = order[position]
                position = self.after(position)
            count += length
            block, side = self.onward(block, side)
        position = self.span(kept)[1]
        for node in self.nodes[:count]:
            position = self.after(position)
            order[position], positions[node] = node, position
