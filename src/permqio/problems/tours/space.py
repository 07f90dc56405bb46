"""The compiled side of a tour.

The `adjacent` and `local` steps keep the depot at position 0. Hops treat `order` as a ring, and see it as a *path*:
the tour less one leg, with ranks that count from its free end. A chain of moves on the path is only noted, as a list of
reversed ranges through which ranks are looked up. The ring changes once a chain is known to gain.
"""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Record, fields, record, scratch, signed
from permqio.kernel.moves import EXCHANGE, FLIP_A, FLIP_B, REVERSE, SWAP, Move, copy, locate, rearrange, reverse
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.routes.cycles import Cycles
from permqio.problems.routes.edge_frequencies import EdgeFrequencies
from permqio.problems.routes.loops import Loops
from permqio.problems.routes.points import measure
from permqio.problems.routes.reconnect import AHEAD, keeping_direction, near_move, nearest_neighbour
from permqio.problems.tours.chains import DEEPEST_CHAIN, find_chain
from permqio.problems.tours.crossover import edge_assembly_crossover
from permqio.problems.tours.maps import Map

KICK_SPAN = 50
KICK_STRIDES = 10
"""The length of the random walk from one cut of a kick to the next, over near neighbours."""
JOURNAL_LENGTH = 4096

RANGE = fields(low=np.int32, high=np.int32)
PATH = fields(
    origin=np.int64,  # The position of rank 0.
    direction=np.int64,  # in which ranks rise along the ring
    heading=np.int64,  # in which the tour is driven
    noted=np.int64,  # reversals
    journalled=np.int64,  # reversals of the ring since the kick, or −1 if there was none
    kept_heading=np.int64,
    stamp=np.int64,  # of the present chain
)


@workspace
class TourSpace(NamedTuple):
    legs: Floats
    points: Floats
    to_extra: Floats
    formula: int
    offset: float
    symmetric: bool
    near: Array
    near_lengths: Floats
    size: int
    order: Array  # One longer than the tour, and that last entry is the depot.
    position: Array
    path: Record
    notes: Array
    journal: Array
    joined: Array  # The stamp of the last chain that gave each node a new leg.
    cuts: Array
    cycles: Cycles
    loops: Loops
    frequencies: EdgeFrequencies

    def length(self, origin: int, destination: int) -> float:
        if len(self.legs):
            return float(self.legs[origin, destination])
        if len(self.to_extra) and not min(origin, destination):
            return float(self.to_extra[origin + destination])
        return measure(self.formula, self.points, origin, destination)

    def link(self, side: int, node: int, other: int) -> float:
        """The length of the leg between a node and another, which is on this side of it."""
        return self.length(node, other) if side == AHEAD else self.length(other, node)

    def load(self, order: Array) -> None:
        copy(order, self.order)
        locate(self.order, self.position, 0, self.size)
        self.path.origin, self.path.direction, self.path.heading, self.path.noted = 0, 1, 1, 0

    def store(self, order: Array) -> None:
        depot = self.position[0]
        copy(self.order[depot : self.size], order)
        copy(self.order[:depot], order[self.size - depot :])
        if self.path.heading < 0 and not self.symmetric:
            reverse(order, 1, self.size)

    def preview(self, move: Move, order: Array) -> None:
        for rank in range(self.size):
            order[rank] = self.node_at(rank)
        rearrange(order, move)
        depot = 0
        while order[depot]:
            depot += 1
        rearrange(order, Move(EXCHANGE, 0, depot, self.size))
        if self.path.direction != (1 if self.symmetric else self.path.heading):
            reverse(order, 1, self.size)

    def total(self, walk: Walk) -> float:
        cost = self.offset + self.length(self.order[self.size - 1], self.order[0])
        for k in range(1, self.size):
            cost += self.length(self.order[k - 1], self.order[k])
        return cost

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        move = near_move(self, walk, kind, anchor)
        return move if self.symmetric else keeping_direction(move)

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        shape, start, middle, stop = move
        order = self.order
        before, a_first, a_last = order[start - 1], order[start], order[middle - 1]
        b_first, b_last, after = order[middle], order[stop - 1], order[stop]
        cost -= self.length(before, a_first) + self.length(a_last, b_first) + self.length(b_last, after)
        if shape == SWAP and stop - start > 2:
            inner = order[stop - 2]
            cost += self.length(inner, a_first) - self.length(inner, b_last)
            return cost + self.length(before, b_last) + self.length(b_last, b_first) + self.length(a_first, after)
        if shape & FLIP_A:
            a_first, a_last = a_last, a_first
        if shape & FLIP_B:
            b_first, b_last = b_last, b_first
        if shape & (REVERSE | SWAP):
            a_first, a_last, b_first, b_last = b_last, b_first, a_last, a_first
        return cost + self.length(before, a_first) + self.length(a_last, b_first) + self.length(b_last, after)

    def apply(self, move: Move, price: float) -> float:
        rearrange(self.order, move)
        locate(self.order, self.position, move.start, move.stop)
        return price

    def construct(self, walk: Walk) -> None:
        nearest_neighbour(self, walk, 2)

    def meet(self, population: Array) -> None:
        self.frequencies.tally(population)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        cost = edge_assembly_crossover(self, walk, mate, cost, temperature)
        if self.position[0]:  # Single moves need the depot back in front.
            self.store(walk.saved)
            self.load(walk.saved)
        return cost

    # The path.

    def wrap(self, position: int) -> int:
        """For a position within one turn of the ring."""
        return position + self.size if position < 0 else position - self.size if position >= self.size else position

    def open_path(self, node: int, direction: int) -> None:
        self.path.origin, self.path.direction, self.path.noted = self.position[node], direction, 0

    def rank(self, node: int) -> int:
        rank = self.wrap((self.position[node] - self.path.origin) * self.path.direction)
        for note in self.notes[: self.path.noted]:
            rank = note.low + note.high - rank if (note.low <= rank) & (rank <= note.high) else rank
        return rank

    def node_at(self, rank: int) -> int:
        k = self.path.noted
        while k:
            k -= 1
            note = self.notes[k]
            rank = note.low + note.high - rank if (note.low <= rank) & (rank <= note.high) else rank
        return signed(self.order[self.wrap(self.path.origin + self.path.direction * rank)])

    def note_reversal(self, start: int, stop: int) -> None:
        if stop - start > 1:
            self.notes[self.path.noted].low, self.notes[self.path.noted].high = start, stop - 1
            self.path.noted += 1

    def note(self, move: Move) -> None:
        if move.shape & FLIP_A:
            self.note_reversal(move.start, move.middle)
        if move.shape & FLIP_B:
            self.note_reversal(move.middle, move.stop)
        if move.shape & REVERSE:
            self.note_reversal(move.start, move.stop)

    def commit(self, walk: Walk) -> None:
        """Make the noted reversals. Reversing the rest of the ring gives the mirror image, and may be less work."""
        path = self.path
        for note in self.notes[: path.noted]:
            low, high = signed(note.low), signed(note.high)
            one, other = (self.wrap(path.origin + path.direction * low), self.wrap(path.origin + path.direction * high))
            first, last = (one, other) if path.direction > 0 else (other, one)
            for position in (first - 1, first, last, last + 1):
                walk.wake(self.order[self.wrap(position)])
            count = high - low + 1
            if 2 * count > self.size:
                first, count = self.wrap(last + 1), self.size - count
                path.origin = (path.origin + path.direction * (low + high)) % self.size
                path.direction, path.heading = -path.direction, -path.heading
            self.turn(first, count)
            if path.journalled >= 0:
                self.journal[path.journalled].low, self.journal[path.journalled].high = first, count
                path.journalled += 1
        path.noted = 0

    def turn(self, first: int, count: int) -> None:
        """Reverse `count` nodes of the ring."""
        i, j = first, self.wrap(first + count - 1)
        pairs = count // 2
        while pairs:
            run = min(pairs, self.size - i, j + 1)
            for k in range(run):
                left, right = i + k, j - k
                a, b = self.order[left], self.order[right]
                self.order[left], self.order[right], self.position[b], self.position[a] = b, a, left, right
            i, j, pairs = self.wrap(i + run), self.wrap(j - run), pairs - run

    def keep(self, walk: Walk) -> None:
        self.path.journalled, self.path.kept_heading = -1, self.path.heading

    def revert(self, walk: Walk) -> None:
        for k in range(self.path.journalled - 1, -1, -1):
            self.turn(self.journal[k].low, self.journal[k].high)
        self.path.journalled, self.path.heading = -1, self.path.kept_heading

    def kick(self, walk: Walk, cost: float) -> float:
        """A double bridge, A B C D to A D C B, with its four cuts near each other on the tour or on the map."""
        if not walk.afford(1):
            return cost
        node, cuts = walk.below(self.size), self.cuts
        self.open_path(node, self.path.heading)
        on_the_map = walk.bits() & 1
        cuts[0] = 0
        for k in range(1, 4):
            cut = min(cuts[k - 1] + 1 + walk.below(min(KICK_SPAN, self.size // 3)), self.size - 1)
            if on_the_map:
                for _ in range(KICK_STRIDES):
                    node = signed(self.near[AHEAD, node, walk.below(self.near.shape[2])])
                cut = self.rank(node)
            while k and cuts[k - 1] > cut:
                cuts[k], k = cuts[k - 1], k - 1
            cuts[k] = cut
        # Two cuts may coincide. The block between them is then empty, and the others are exchanged.
        before, after = self.node_at(self.size - 1), self.node_at(cuts[3])
        last = before
        for k in (2, 1, 0):
            if cuts[k] < cuts[k + 1]:
                first = self.node_at(cuts[k])
                cost += self.length(last, first) - self.length(self.node_at(self.wrap(cuts[k] - 1)), first)
                last = self.node_at(cuts[k + 1] - 1)
        cost += self.length(last, after) - self.length(self.node_at(self.wrap(cuts[3] - 1)), after)
        for k in range(3):
            self.note_reversal(cuts[k], cuts[k + 1])
        self.note_reversal(0, cuts[3])
        self.path.journalled = 0
        self.commit(walk)
        walk.trace.add_present(self)
        return cost

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        if self.path.journalled + len(self.notes) > JOURNAL_LENGTH:
            return cost
        gain = find_chain(self, walk, element)
        if gain > 0:
            self.commit(walk)
            walk.rest_if_home(cost - gain)
        return cost - gain


def new_space(shared: Map) -> TourSpace:
    size = shared.near.shape[1]
    return TourSpace(
        legs=shared.legs,
        points=shared.points,
        to_extra=shared.to_extra,
        formula=shared.formula,
        offset=shared.offset,
        symmetric=shared.symmetric,
        near=shared.near,
        near_lengths=shared.near_lengths,
        size=size,
        order=scratch(size + 1, np.uint32),
        position=scratch(size, np.uint32),
        path=record(PATH),
        notes=scratch(3 * DEEPEST_CHAIN + 1, RANGE),
        journal=scratch(JOURNAL_LENGTH, RANGE),
        joined=scratch(size, np.int64),
        cuts=scratch(4, np.int64),
        cycles=Cycles.of_size(size),
        loops=Loops.of_size(size),
        frequencies=EdgeFrequencies.of_size(size, shared.symmetric),
    )
