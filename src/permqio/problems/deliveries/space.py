"""The compiled side of a delivery: running sums along the route, which price any move in O(1)."""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Record, fields, record, scratch, signed
from permqio.compiler.vectors import add_to_rows
from permqio.kernel.moves import EXCHANGE, FLIP_A, FLIP_B, REVERSE, SWAP, Move, copy, rearrange
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.deliveries.crossover import edge_assembly_crossover
from permqio.problems.deliveries.kicks import kick
from permqio.problems.deliveries.moves import list_moves, listed_move, room_for_moves
from permqio.problems.deliveries.network import Network
from permqio.problems.routes.cycles import Cycles
from permqio.problems.routes.loops import Loops
from permqio.problems.routes.points import measure
from permqio.problems.routes.reconnect import (
    AHEAD,
    BEHIND,
    NO_MOVE,
    cut_at,
    near_move,
    nearest_neighbour,
    wake_ends,
)

# Sums over the legs up to a position: of C and of the cost, and the same for each leg driven backwards.
# BACK_COST sums ρ − load · C. The load on a reversed block's legs is a constant minus what it was, hence the sign.
FORTH_RATE, FORTH_COST, BACK_RATE, BACK_COST = range(4)
CHANGED = fields(start=np.int64, stop=np.int64)


@workspace
class DeliverySpace(NamedTuple):
    rates: Floats
    fixed: Floats
    places: Floats
    formula: int
    weights: Floats
    empty: float
    usual_load: float
    near: Array
    near_lengths: Floats
    symmetric: bool
    order: Array  # Ends with the depot again.
    position: Array
    kept_position: Array
    load_after: Floats  # The weight, with the vehicle, that leaves each position.
    lengths: Floats  # Of the leg into each position, under the usual load.
    sums: Array
    candidates: Array
    changed: Record  # The positions that differ from the order that was kept.
    cycles: Cycles
    loops: Loops

    def parts(self, origin: int, destination: int) -> tuple[float, float]:
        """C and ρ."""
        if len(self.rates):
            return self.rates[origin, destination], self.fixed[origin, destination] if len(self.fixed) else 0.0
        place = destination if destination else len(self.weights)
        return measure(self.formula, self.places, origin, place) if place < len(self.places) else 0.0, 0.0

    def leg(self, origin: int, destination: int, load: float) -> float:
        rate, fixed = self.parts(origin, destination)
        return load * rate + fixed

    def length(self, origin: int, destination: int) -> float:
        return self.leg(origin, destination, self.usual_load)

    def link(self, side: int, node: int, other: int) -> float:
        """The length of the leg between a node and another, which is on this side of it."""
        origin, destination = (node, other) if side == AHEAD else (other, node)
        return self.length(origin, destination)

    def load(self, order: Array) -> None:
        copy(order, self.order)
        load = self.empty
        for weight in self.weights:
            load += weight
        self.load_after[0] = load
        self.refresh(1, len(order))

    def sums_at(self, position: int) -> tuple[float, float, float, float]:
        sums = self.sums[position]
        return sums[FORTH_RATE], sums[FORTH_COST], sums[BACK_RATE], sums[BACK_COST]

    def refresh(self, start: int, stop: int) -> None:
        """Bring the sums up to date after a change from `start` up to `stop`. Later ones all shift by a constant."""
        origin, load = self.order[start - 1], self.load_after[start - 1]
        rate, cost, back_rate, back_cost = self.sums_at(start - 1)
        old_rate, old_cost, old_back_rate, old_back_cost = self.sums_at(stop)
        for k in range(start, stop + 1):
            node, sums = self.order[k], self.sums[k]
            forth, forth_fixed = self.parts(origin, node)
            back, back_fixed = (forth, forth_fixed) if self.symmetric else self.parts(node, origin)
            sums[FORTH_RATE] = rate = rate + forth
            sums[FORTH_COST] = cost = cost + (forth_fixed + load * forth)
            sums[BACK_RATE] = back_rate = back_rate + back
            sums[BACK_COST] = back_cost = back_cost + (back_fixed - load * back)
            self.lengths[k] = forth_fixed + self.usual_load * forth
            load -= self.weights[node]
            origin, self.load_after[k], self.position[node] = node, load, k
        self.position[0] = 0
        shift = (rate - old_rate, cost - old_cost, back_rate - old_back_rate, back_cost - old_back_cost)
        add_to_rows(self.sums[stop + 1 :], shift)

    def total(self, walk: Walk) -> float:
        return float(self.sums[walk.size, FORTH_COST])

    def drive(self, node: int, load: float, start: int, stop: int, backwards: int) -> tuple[float, int, float]:
        """From `node` with `load`, through a block of positions. Gives the cost, the last node and the load left.

        Forwards, each leg inside carries (load − entered) more than it did. Backwards, it carries (load + left) less
        what it did. `backwards` is 0 or 1 and picks by arithmetic, as a branch on it is mispredicted half of the time.
        """
        last, way = stop - 1, BACK_RATE * backwards
        entered, left = self.load_after[start - 1], self.load_after[last]
        rates = self.sums[last, way + FORTH_RATE] - self.sums[start, way + FORTH_RATE]
        costs = self.sums[last, way + FORTH_COST] - self.sums[start, way + FORTH_COST]
        inside = costs + (load - entered + backwards * (entered + left)) * rates
        turn = backwards * (last - start)
        cost = self.leg(node, self.order[start + turn], load) + inside
        return cost, signed(self.order[last - turn]), load - entered + left

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        shape, start, middle, stop = move
        node, load, after = signed(self.order[start - 1]), self.load_after[start - 1], self.order[stop]
        cost -= self.sums[stop, FORTH_COST] - self.sums[start - 1, FORTH_COST]
        if shape == SWAP:  # The last node, and then an exchange of the first with those between.
            part, node, load = self.drive(node, load, stop - 1, stop, 0)
            cost, shape, stop = cost + part, EXCHANGE, stop - 1
        # The shape's bits say which block comes first, and which way each is driven.
        b_first = shape // REVERSE
        ways = shape ^ (b_first * (FLIP_A | FLIP_B))
        a_length, b_length = b_first * (middle - start), b_first * (stop - middle)
        if middle < stop:
            part, node, load = self.drive(node, load, start + a_length, middle + b_length, ways >> b_first & 1)
            cost += part
        part, node, load = self.drive(node, load, middle - a_length, stop - b_length, ways >> (1 - b_first) & 1)
        return float(cost + part + self.leg(node, after, load))

    def apply(self, move: Move, price: float) -> float:
        rearrange(self.order, move)
        self.refresh(move.start, move.stop)
        self.changed.start, self.changed.stop = min(self.changed.start, move.start), max(self.changed.stop, move.stop)
        return price

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        return near_move(self, walk, kind, anchor)

    def keep(self, walk: Walk) -> None:
        copy(self.order, walk.saved)
        copy(self.position, self.kept_position)
        self.changed.start, self.changed.stop = walk.size, 0

    def revert(self, walk: Walk) -> None:
        start, stop = self.changed.start, self.changed.stop
        if start < stop:
            copy(walk.saved[start:stop], self.order[start:stop])
            self.refresh(start, stop)
        self.changed.start, self.changed.stop = walk.size, 0

    def construct(self, walk: Walk) -> None:
        nearest_neighbour(self, walk, 2)
        self.refresh(1, walk.size)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        return edge_assembly_crossover(self, walk, mate, cost)

    def kick(self, walk: Walk, cost: float) -> float:
        return kick(self, walk, cost)

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        """Make the best move to the nearest neighbour that has one that gains."""
        for side in (AHEAD, BEHIND):
            cut = cut_at(self, element, side)
            for rank in range(0 if walk.kicked() and self.was_kept(cut) else self.near.shape[2]):
                best, least = NO_MOVE, cost
                for index in range(list_moves(self, element, side, rank)):
                    move = listed_move(self, cut, side, index)
                    price = walk.evaluate(self, move, cost) if move.shape else cost
                    if price < least:
                        best, least = move, price
                if walk.improves(cost, least):
                    wake_ends(self, walk, best)
                    walk.rest_if_home(least)
                    return self.apply(best, least)
        return cost

    def was_kept(self, cut: int) -> bool:
        """Whether this leg was there before the kick, when no move was found that removes it."""
        gap = signed(self.kept_position[self.order[cut]]) - signed(self.kept_position[self.order[cut - 1]])
        return gap == 1 or (gap == -1 and self.symmetric)


def new_space(shared: Network) -> DeliverySpace:
    size = len(shared.cargo.weights)
    return DeliverySpace(
        rates=shared.rates,
        fixed=shared.fixed,
        places=shared.places,
        formula=shared.formula,
        weights=shared.cargo.weights,
        empty=shared.cargo.empty,
        usual_load=shared.cargo.usual,
        near=shared.neighbours.nodes,
        near_lengths=shared.neighbours.lengths,
        symmetric=shared.symmetric,
        order=scratch(size + 1, np.uint32),
        position=scratch(size, np.uint32),
        kept_position=scratch(size, np.uint32),
        load_after=scratch(size + 1, np.float64),
        lengths=scratch(size + 1, np.float64),
        sums=scratch((size + 1, 4), np.float64),
        candidates=room_for_moves(shared.neighbours.nodes.shape[2]),
        changed=record(CHANGED),
        cycles=Cycles.of_size(size),
        loops=Loops.of_size(size),
    )
