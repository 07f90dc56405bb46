"""The compiled side of a delivery: running sums along the route, which price any move in O(1)."""

import math
from typing import NamedTuple

import numpy as np

from permqio.engine.arrays import Array, Floats, Record, fields, record, scratch, signed
from permqio.engine.moves import EXCHANGE, FLIP_A, FLIP_B, REVERSE, SWAP, Move, copy, rearrange
from permqio.engine.problem import Route
from permqio.engine.walk import Walk
from permqio.engine.workspace import workspace
from permqio.knobs import K, knob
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
from permqio.problems.vectors import add_to_rows

NEIGHBOURS = int(K("NEIGHBOURS", 8))
ALWAYS_TRIED = int(K("ALWAYS", 5))
"""The nearest neighbours that a node is tried beside even if that makes the route longer, as the load may repay it."""
KICK_SPAN = int(K("SPAN", 30))
KICKS = int(K("KICKS", 2))
FAR = K("FAR", 0.5)
SLACK = K("SLACK", 1.0)

RATE, FIXED = 0, 1
# Sums over the legs up to a position: of C and of the cost, and the same for each leg driven backwards.
# BACK_COST sums ρ − load · C. The load on a reversed block's legs is a constant minus what it was, hence the sign.
FORTH_RATE, FORTH_COST, BACK_RATE, BACK_COST = range(4)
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
    kept_position: Array
    load_after: Floats  # The weight, with the vehicle, that leaves each position.
    sums: Array
    shift: Floats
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
        origin, load, sums = self.order[start - 1], self.load_after[start - 1], self.sums
        rate, cost = sums[start - 1, FORTH_RATE], sums[start - 1, FORTH_COST]
        back_rate, back_cost = sums[start - 1, BACK_RATE], sums[start - 1, BACK_COST]
        copy(sums[stop], self.shift)
        for k in range(start, stop + 1):
            node = self.order[k]
            forth, forth_fixed = self.parts(origin, node)
            back, back_fixed = (forth, forth_fixed) if self.symmetric else self.parts(node, origin)
            rate, cost = rate + forth, cost + (forth_fixed + load * forth)
            back_rate, back_cost = back_rate + back, back_cost + (back_fixed - load * back)
            sums[k, FORTH_RATE], sums[k, FORTH_COST], sums[k, BACK_RATE], sums[k, BACK_COST] = (
                rate,
                cost,
                back_rate,
                back_cost,
            )
            load -= self.weights[node]
            origin, self.load_after[k], self.position[node] = node, load, k
        self.position[0] = 0
        old = self.shift
        shift = (rate - old[FORTH_RATE], cost - old[FORTH_COST], back_rate - old[BACK_RATE], back_cost - old[BACK_COST])
        add_to_rows(sums[stop + 1 :], shift)

    def total(self, walk: Walk) -> float:
        return float(self.sums[walk.size, FORTH_COST])

    def drive(self, node: int, load: float, start: int, stop: int, backwards: int) -> tuple[float, int, float]:
        """From `node` with `load`, through a block of positions. Gives the cost, the last node and the load left.

        `backwards` is 0 or 1 and picks by arithmetic, since a branch on it would be mispredicted half of the time.
        """
        last, sums, way = stop - 1, self.sums, BACK_RATE * backwards
        entered, left = self.load_after[start - 1], self.load_after[last]
        extra = load - entered + backwards * (entered + left)
        inside = (
            sums[last, way + FORTH_COST] - sums[start, way + FORTH_COST] + extra * (sums[last, way] - sums[start, way])
        )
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
        ways = shape ^ (FLIP_A | FLIP_B) * b_first
        a_length, b_length = b_first * (middle - start), b_first * (stop - middle)
        if middle < stop:
            part, node, load = self.drive(node, load, start + a_length, middle + b_length, ways >> b_first & 1)
            cost += part
        part, node, load = self.drive(node, load, middle - a_length, stop - b_length, ways >> 1 - b_first & 1)
        return cost + part + self.leg(node, after, load)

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
        if self.knob[9]:
            nearest_neighbour(self, walk, 2)
        self.refresh(1, walk.size)

    def kick(self, walk: Walk, cost: float) -> float:
        """Exchange blocks that are near on the route, or make random moves between nodes that are near on the map."""
        node = self.order[walk.anywhere()]
        on_the_map = walk.uniform() < self.knob[0]
        for _ in range(int(self.knob[1]) if on_the_map else int(self.knob[11])):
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
        for entry in self.candidates[: self.list_moves(walk, element)]:
            move = Move(signed(entry.form), signed(entry.start), signed(entry.middle), signed(entry.stop))
            price = walk.evaluate(self, move, cost)
            if price < least:
                best, least = move, price
        if not walk.improves(cost, least):
            return cost
        wake_ends(self, walk, best)
        walk.rest_if_home(least)
        return self.apply(best, least)

    def list_moves(self, walk: Walk, node: int) -> int:
        """Fill `candidates` with moves that give `node` a near neighbour, and return their number.

        A third cut is sought only while the legs that go are longer than those that come, as Lin and Kernighan do.
        """
        count, size = 0, walk.size
        for at_x in (AHEAD, BEHIND):
            x = cut_at(self, node, at_x)
            if self.knob[10] and walk.tally.home == walk.tally.home and self.was_kept(x):
                continue
            count = self.note(two_opt(x, size), count)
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
                    if self.knob[7]:
                        for at_z in (AHEAD, BEHIND):
                            count = self.note(three_opt(x, at_x, y, at_y, size, at_z), count)
                    if gain > 0:
                        loose = across(self, y, at_y)
                        spare = gain + self.knob[4] * self.length(self.order[y - 1], self.order[y])
                        for j in range(self.near.shape[2]):
                            if self.near_lengths[1 - at_y, loose, j] >= spare or j >= self.knob[8]:
                                break
                            for at_z in (AHEAD, BEHIND):
                                z = cut_at(self, self.near[1 - at_y, loose, j], at_z)
                                count = self.note(three_opt(x, at_x, y, at_y, z, at_z), count)
        return count

    def was_kept(self, cut: int) -> bool:
        """Whether this leg was there before the kick, when no move was found that removes it."""
        gap = signed(self.kept_position[self.order[cut]]) - signed(self.kept_position[self.order[cut - 1]])
        return gap == 1 or (gap == -1 and self.symmetric)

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
        kept_position=scratch(size, np.uint32),
        load_after=scratch(size + 1, np.float64),
        sums=scratch((size + 1, 4), np.float64),
        shift=scratch(4, np.float64),
        candidates=scratch(4 * neighbours * (3 + LONGEST_OR_OPT + 2 * neighbours) + 3, MOVE),
        knob=knob(0.5, 3, 60, 6, 1.3, 3, 0.5, 1, 8, 1, 1, 3),
        changed=record(CHANGED),
    )
