"""The compiled side of a delivery: running sums along the route, which price any move in O(1)."""

import math
from typing import NamedTuple

import numpy as np

from permqio.engine.arrays import Array, Floats, Record, fields, record, scratch, signed
from permqio.engine.moves import EXCHANGE, FLIP_A, FLIP_B, REVERSE, SWAP, Move, copy, rearrange
from permqio.engine.problem import Route
from permqio.engine.walk import Walk
from permqio.engine.workspace import workspace
from permqio.knobs import ARRAY, K
from permqio.problems.legs import NEGLIGIBLE_LEG, nearest, penalty_for, stand_ins
from permqio.problems.reconnect import (
    AHEAD,
    BEHIND,
    LONGEST_OR_OPT,
    across,
    cut_at,
    near_move,
    nearest_neighbour,
    or_opt,
    three_opt,
    two_opt,
    wake_ends,
)

NEIGHBOURS = int(K("NEIGHBOURS", 8))
ALWAYS_TRIED = int(K("ALWAYS", 5))
"""The nearest neighbours that a node is tried beside even if that makes the route longer, as the load may repay it."""
KICK_SPAN = int(K("SPAN", 30))
KICKS = int(K("KICKS", 2))
FAR = K("FAR", 0.5)
SLACK = K("SLACK", 1.0)

RATE, FIXED = 0, 1
# Sums over the legs up to a position: of C and of the cost, and the same for each leg driven backwards.
# `back_cost` sums ρ − load · C. The load on a reversed block's legs is a constant minus what it was, hence the sign.
SUMS = fields(rate=np.float64, cost=np.float64, back_rate=np.float64, back_cost=np.float64)
MOVE = fields(form=np.int32, start=np.int32, middle=np.int32, stop=np.int32)
CHANGED = fields(start=np.int64, stop=np.int64)


class Network(NamedTuple):
    """What all threads share."""

    legs: Floats  # [origin, destination, RATE or FIXED]. Without any ρ, the last axis has only RATE.
    weights: Floats
    empty: float
    usual_load: float
    near: Array
    near_lengths: Floats
    symmetric: bool
    tolerance: float
    penalty: float


def network(route: Route) -> Network:
    rates, fixed, weights, empty = route
    size = len(weights)
    heaviest = empty + float(weights.clip(min=0).sum())
    usual_load = empty + float(weights.sum()) / 2
    missing = stand_ins(usual_load * rates + fixed)
    rates[missing] = fixed[missing] = 0.0
    longest = heaviest * float(np.abs(rates).max()) + float(np.abs(fixed).max())
    penalty = penalty_for(longest, size) if missing.any() else math.inf
    fixed[missing] = penalty

    lengths = usual_load * rates + fixed
    symmetric = np.array_equal(rates, rates.T) and np.array_equal(fixed, fixed.T)
    ahead = nearest(lengths, int(K("N", 8)))
    near = np.stack([ahead, ahead if symmetric else nearest(lengths.T, int(K("N", 8)))])
    near_lengths = np.stack([np.take_along_axis(m, n, axis=1) for m, n in zip((lengths, lengths.T), near, strict=True)])
    legs = np.stack([rates, fixed], axis=2) if fixed.any() else rates[:, :, None].copy()
    tolerance = NEGLIGIBLE_LEG * size * (penalty if missing.any() else longest)
    return Network(legs, weights, empty, usual_load, near, near_lengths, symmetric, tolerance, penalty)


@workspace
class DeliverySpace(NamedTuple):
    legs: Floats
    weights: Floats
    empty: float
    usual_load: float
    near: Array
    near_lengths: Floats
    symmetric: bool
    order: Array  # Ends with the depot again.
    position: Array
    load_after: Floats  # The weight, with the vehicle, that leaves each position.
    sums: Array
    candidates: Array
    knob: Array
    changed: Record  # The positions that differ from the order that was kept.

    def parts(self, origin: int, destination: int) -> tuple[float, float]:
        """C and ρ."""
        fixed = self.legs[origin, destination, FIXED] if self.legs.shape[2] > FIXED else 0.0
        return self.legs[origin, destination, RATE], fixed

    def leg(self, origin: int, destination: int, load: float) -> float:
        rate, fixed = self.parts(origin, destination)
        return load * rate + fixed

    def length(self, origin: int, destination: int) -> float:
        return self.leg(origin, destination, self.usual_load)

    def load(self, order: Array) -> None:
        copy(order, self.order)
        load = self.empty
        for weight in self.weights:
            load += weight
        self.load_after[0] = load
        self.refresh(1, len(order))

    def refresh(self, start: int, stop: int) -> None:
        """Bring the sums up to date after a change from `start` up to `stop`. Later ones all shift by a constant."""
        origin, load, before = self.order[start - 1], self.load_after[start - 1], self.sums[start - 1]
        rate, cost, back_rate, back_cost = before.rate, before.cost, before.back_rate, before.back_cost
        last = self.sums[stop]
        old = (last.rate, last.cost, last.back_rate, last.back_cost)
        nodes, loads, sums = self.order[start : stop + 1], self.load_after[start:], self.sums[start:]
        for k in range(len(nodes)):
            node = nodes[k]
            forth, forth_fixed = self.parts(origin, node)
            back, back_fixed = (forth, forth_fixed) if self.symmetric else self.parts(node, origin)
            rate, cost = rate + forth, cost + (forth_fixed + load * forth)
            back_rate, back_cost = back_rate + back, back_cost + (back_fixed - load * back)
            sums[k].rate, sums[k].cost, sums[k].back_rate, sums[k].back_cost = rate, cost, back_rate, back_cost
            load -= self.weights[node]
            origin, loads[k], self.position[node] = node, load, start + k
        self.position[0] = 0
        later = self.sums[stop + 1 :]
        for k in range(len(later)):
            later[k].rate += rate - old[0]
            later[k].cost += cost - old[1]
            later[k].back_rate += back_rate - old[2]
            later[k].back_cost += back_cost - old[3]

    def total(self, walk: Walk) -> float:
        return float(self.sums[walk.size].cost)

    def drive(self, node: int, load: float, start: int, stop: int, backwards: bool) -> tuple[float, int, float]:
        """From `node` with `load`, through a block of positions. Gives the cost, the last node and the load left."""
        head, tail = start, stop - 1
        entered, left = self.load_after[start - 1], self.load_after[tail]
        first, last = self.sums[head], self.sums[tail]
        if backwards:
            inside = last.back_cost - first.back_cost + (load + left) * (last.back_rate - first.back_rate)
            head, tail = tail, head
        else:
            inside = last.cost - first.cost + (load - entered) * (last.rate - first.rate)
        return self.leg(node, self.order[head], load) + inside, signed(self.order[tail]), load - entered + left

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        shape, start, middle, stop = move
        before, after = start - 1, stop
        node, load = signed(self.order[before]), self.load_after[before]
        cost -= self.sums[after].cost - self.sums[before].cost
        if shape == SWAP:  # The last node, and then an exchange of the first with those between.
            part, node, load = self.drive(node, load, stop - 1, stop, False)
            cost, shape, stop = cost + part, EXCHANGE, stop - 1
        turned = shape & REVERSE != 0
        a = (start, middle, turned != (shape & FLIP_A != 0))
        b = (middle, stop, turned != (shape & FLIP_B != 0))
        first, second = (b, a) if turned else (a, b)
        if middle < stop:
            part, node, load = self.drive(node, load, first[0], first[1], first[2])
            cost += part
        part, node, load = self.drive(node, load, second[0], second[1], second[2])
        return cost + part + self.leg(node, self.order[after], load)

    def apply(self, move: Move, price: float) -> float:
        rearrange(self.order, move)
        self.refresh(move.start, move.stop)
        self.changed.start, self.changed.stop = min(self.changed.start, move.start), max(self.changed.stop, move.stop)
        return price

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        return near_move(self, walk, kind, anchor)

    def keep(self, walk: Walk) -> None:
        copy(self.order, walk.saved)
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

    def kick(self, walk: Walk, cost: float) -> float:
        """Exchange blocks that are near on the route, or make random moves between nodes that are near on the map."""
        node = self.order[walk.anywhere()]
        on_the_map = walk.uniform() < self.knob[0]
        for _ in range(int(self.knob[1]) if on_the_map else 1):
            position = max(signed(self.position[node]), 1)
            if on_the_map:
                move = near_move(self, walk, 2 * (walk.uniform() < self.knob[6]), position)
                node = self.near[AHEAD, node, walk.below(self.near.shape[2])]
            else:
                start = min(position, walk.size - 2)
                middle = start + 1 + walk.below(min(int(self.knob[2]), walk.size - start - 1))
                move = Move(
                    EXCHANGE, start, middle, middle + 1 + walk.below(min(int(self.knob[2]), walk.size - middle))
                )
            price = walk.evaluate(self, move, cost)
            if price == price:
                wake_ends(self, walk, move)
                cost = self.apply(move, price)
        return cost

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        best, least = Move(0, 0, 0, 0), cost
        for entry in self.candidates[: self.list_moves(element, walk.size)]:
            move = Move(signed(entry.form), signed(entry.start), signed(entry.middle), signed(entry.stop))
            price = walk.evaluate(self, move, cost)
            if price < least:
                best, least = move, price
        if not walk.improves(cost, least):
            return cost
        wake_ends(self, walk, best)
        return self.apply(best, least)

    def list_moves(self, node: int, size: int) -> int:
        """Fill `candidates` with moves that give `node` a near neighbour, and return their number.

        A third cut is sought only while the legs that go are longer than those that come, as Lin and Kernighan do.
        """
        count = 0
        for at_x in (AHEAD, BEHIND):
            x = cut_at(self, node, at_x)
            removed = self.knob[4] * self.length(self.order[x - 1], self.order[x])
            for i in range(self.near.shape[2]):
                gain = removed - self.near_lengths[at_x, node, i]
                if gain <= 0 and i >= self.knob[3]:
                    break
                for at_y in (AHEAD, BEHIND):
                    y = cut_at(self, self.near[at_x, node, i], at_y)
                    if at_y == at_x:
                        count = self.note(two_opt(x, y), count)
                    for length in range(1, int(self.knob[5]) + 1):
                        count = self.note(or_opt(x, at_x, y, at_y, length, size), count)
                    if gain > 0:
                        loose = across(self, y, at_y)
                        spare = gain + self.knob[4] * self.length(self.order[y - 1], self.order[y])
                        for j in range(self.near.shape[2]):
                            if self.near_lengths[1 - at_y, loose, j] >= spare:
                                break
                            for at_z in (AHEAD, BEHIND):
                                z = cut_at(self, self.near[1 - at_y, loose, j], at_z)
                                count = self.note(three_opt(x, at_x, y, at_y, z, at_z), count)
        return count

    def note(self, move: Move, count: int) -> int:
        entry = self.candidates[count]
        entry.form, entry.start, entry.middle, entry.stop = move
        return count + (move.shape != 0)


def new_space(shared: Network) -> DeliverySpace:
    size, neighbours = shared.near.shape[1:]
    return DeliverySpace(
        *shared[:7],
        order=scratch(size + 1, np.uint32),
        position=scratch(size, np.uint32),
        load_after=scratch(size + 1, np.float64),
        sums=scratch(size + 1, SUMS),
        candidates=scratch(4 * neighbours * (1 + LONGEST_OR_OPT + 2 * neighbours) + 1, MOVE),
        knob=ARRAY,
        changed=record(CHANGED),
    )
