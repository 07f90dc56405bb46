"""The compiled side of a job shop: moves within the blocks of a critical path, priced from heads and tails.

A move takes the operation at one end of its range past the one at the other end, towards the side that is its `shape`.
Time runs both ways alike, so each rule is written for one `side` and serves heads and tails, forwards and backwards.
"""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints, Record, fields, record, scratch, signed
from permqio.compiler.vectors import narrowest
from permqio.kernel.batch import GIVEN
from permqio.kernel.moves import Move, copy, locate
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.shops.jobshop_tabu import AFTER, BAR_SLOTS, BEFORE, tabu_search
from permqio.problems.shops.relinking import relink

STAY = Move(AFTER, 0, 0, 1)
DRAWS = 8
"""How often to draw a move that turns out to be infeasible, before settling for a swap of neighbours."""
STATE = fields(makespan=np.float64, choices=np.int64)
CHOICE = fields(operation=np.int32, first=np.int32, last=np.int32)
INWARD = 0.3
"""The share of moves that take an end of a block inside it, which seldom gains but keeps the walk moving."""


@workspace
class ShopSpace(NamedTuple):
    """`links[side, operation]` has its neighbours on that side, and `reach`: the longest path from there through it.

    So reach is head + time on the BEFORE side, and tail + time on the AFTER side. Operation n stands for none.
    """

    machine: Array
    lasts: Array  # Each job's last operation.
    order: Array
    position: Array
    links: Array
    latest: Array  # on each machine, while loading
    carried: Array  # Whether an operation must go along with the one that moves.
    train: Array  # Those operations, or the ones that a price is found for.
    train_reach: Array
    choices: Array  # The operations of one critical path that are in a block, with that block's ends.
    state: Record
    bars: Array
    best_seen: Array  # in a tabu search. While crossing, it has the positions in the mate.

    def load(self, order: Array) -> None:
        copy(order, self.order)
        none = len(order)
        for machine in range(len(self.latest)):
            self.latest[machine] = none
        for k in range(len(order)):
            operation = self.order[k]
            self.position[operation] = k
            self.join(AFTER, self.latest[self.machine[operation]], operation)
            self.join(AFTER, operation, none)
            self.latest[self.machine[operation]] = operation
        self.refresh(0, len(order))

    def join(self, side: int, operation: int, neighbour: int) -> None:
        self.links[side, operation].on_machine = neighbour
        self.links[1 - side, neighbour].on_machine = operation

    def refresh(self, start: int, stop: int) -> None:
        """Heads change from `start` on, and tails up to `stop`."""
        heads, tails = self.links[BEFORE], self.links[AFTER]
        for operation in self.order[start:]:
            link = heads[operation]
            link.reach = link.time + max(heads[link.in_job].reach, heads[link.on_machine].reach)
        for k in range(stop):
            link = tails[self.order[stop - 1 - k]]
            link.reach = link.time + max(tails[link.in_job].reach, tails[link.on_machine].reach)
        makespan = heads[0].reach
        for last in self.lasts:
            makespan = max(makespan, heads[last].reach)
        self.state.makespan, self.state.choices = makespan, -1

    def total(self, walk: Walk) -> float:
        return float(self.state.makespan)

    def trace_critical_path(self, walk: Walk) -> None:
        heads, none = self.links[BEFORE], walk.size
        job = walk.below(len(self.lasts))
        while heads[self.lasts[job]].reach != self.state.makespan:
            job = job + 1 if job + 1 < len(self.lasts) else 0
        operation = signed(self.lasts[job])
        count = block = 0
        ties = walk.bits()
        while operation != none:
            self.choices[count].operation = operation
            count += 1
            link = heads[operation]
            by_job, by_machine = heads[link.in_job].reach, heads[link.on_machine].reach
            if link.on_machine != none and (by_machine > by_job or (by_machine == by_job and ties >> count % 53 & 1)):
                operation = signed(link.on_machine)
                continue
            if count - block == 1:
                count = block
            for choice in self.choices[block:count]:
                choice.first, choice.last = operation, self.choices[block].operation
            block, operation = count, signed(link.in_job)
        self.state.choices = count

    def is_safe(self, side: int, mover: int, passed: int) -> bool:
        """Whether there is surely no path from the mover's neighbour in its job to `passed`, to close into a cycle."""
        follower = self.links[side, mover].in_job
        if follower == len(self.order):
            return True
        if self.machine[follower] == self.machine[mover]:
            return False
        # Written as the sums that `refresh` makes, so that rounding cannot hide a path.
        onward, back = self.links[side], self.links[1 - side]
        return bool(
            onward[follower].reach < onward[follower].time + onward[passed].reach
            or back[passed].reach < back[passed].time + back[follower].reach
        )

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        """Move an operation to an end of its block, or an end to it: neighbourhood N7 of Zhang and others (2007)."""
        if self.state.choices < 0:
            self.trace_critical_path(walk)
        for _ in range(DRAWS if self.state.choices else 0):
            choice = self.choices[walk.below(self.state.choices)]
            side = walk.bits() & 1
            mover, passed = choice.operation, choice.last if side == AFTER else choice.first
            if walk.uniform() < INWARD:
                mover, passed, side = passed, mover, 1 - side
            if mover != passed and self.is_safe(side, mover, passed):
                return self.passing(side, mover, passed)
        return self.adjacent(walk)

    def passing(self, side: int, mover: int, passed: int) -> Move:
        one, other = signed(self.position[mover]), signed(self.position[passed])
        return Move(side, min(one, other), 0, max(one, other) + 1)

    def adjacent(self, walk: Walk) -> Move:
        k = walk.below(walk.size - 1)
        return STAY if self.links[AFTER, self.order[k]].in_job == self.order[k + 1] else Move(AFTER, k, 0, k + 2)

    def ends(self, move: Move) -> tuple[int, int]:
        """The operation that moves, and the last one that it passes."""
        first, last = signed(self.order[move.start]), signed(self.order[move.stop - 1])
        return (first, last) if move.shape == AFTER else (last, first)

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        """The longest path through the operations that change places, as Balas and Vazacopoulos estimate it.

        No other path gets longer, so this decides whether the makespan rises. `apply` finds how far it falls.
        """
        mover, passed = self.ends(move)
        if mover == passed or self.machine[mover] != self.machine[passed]:
            return cost
        onward, back = self.links[move.shape], self.links[1 - move.shape]
        reach, operation, count = back[back[mover].on_machine].reach, mover, 0
        while count == 0 or operation != mover:
            operation = mover if operation == passed else signed(onward[operation].on_machine)
            reach = max(reach, back[back[operation].in_job].reach) + back[operation].time
            self.train[count], self.train_reach[count] = operation, reach
            count += 1
        longest, reach = 0.0, onward[onward[passed].on_machine].reach
        for k in range(count - 1, -1, -1):
            link = onward[self.train[k]]
            reach = max(reach, onward[link.in_job].reach)
            longest = max(longest, reach + self.train_reach[k])
            reach += link.time
        critical = back[mover].reach + onward[onward[mover].on_machine].reach >= cost - walk.tolerance
        return longest if critical else max(longest, cost)

    def reorder(self, move: Move, order: Array) -> None:
        """Carry the mover, and all in the range that must follow it, past the rest."""
        mover, _ = self.ends(move)
        back, way = self.links[1 - move.shape], 1 if move.shape == AFTER else -1
        read = write = move.start if move.shape == AFTER else move.stop - 1
        count = 0
        for _ in range(move.stop - move.start):
            operation = np.uint32(order[read])
            link = back[operation]
            follows = self.carried[link.in_job] | self.carried[link.on_machine]
            goes = (operation == mover) | (follows & (self.machine[operation] != self.machine[mover]))
            self.carried[operation], self.train[count], order[write] = goes, operation, operation
            count, write, read = count + goes, write + way * (not goes), read + way
        for operation in self.train[:count]:
            order[write], self.carried[operation] = operation, False
            write += way

    def preview(self, move: Move, order: Array) -> None:
        copy(self.order, order)
        self.reorder(move, order)

    def apply(self, move: Move, price: float) -> float:
        side = move.shape
        mover, passed = self.ends(move)
        self.reorder(move, self.order)
        locate(self.order, self.position, move.start, move.stop)
        if mover != passed and self.machine[mover] == self.machine[passed]:
            self.join(side, self.links[1 - side, mover].on_machine, self.links[side, mover].on_machine)
            self.join(side, mover, self.links[side, passed].on_machine)
            self.join(side, passed, mover)
            self.refresh(move.start, move.stop)
        return float(self.state.makespan)

    def descend(self, walk: Walk, cost: float) -> float:
        return tabu_search(self, walk, cost)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        """Crossover by path relinking: half way to the mate, in pairs of operations that are the other way round."""
        locate(mate, self.best_seen, 0, walk.size)
        apart = 0
        for operation in range(walk.size):
            other = signed(self.links[AFTER, operation].on_machine)
            while other != walk.size:
                apart += self.best_seen[other] < self.best_seen[operation]
                other = signed(self.links[AFTER, other].on_machine)
        copy(self.order, walk.saved)
        relink(walk, walk.saved, self.best_seen, self.machine, apart // 2)
        self.load(walk.saved)
        return GIVEN


def new_space(jobs: Ints, machines: Ints, times: Floats) -> ShopSpace:
    """Each has an entry for each operation."""
    size, is_first, is_last = len(times), np.diff(jobs, prepend=-1) != 0, np.diff(jobs, append=-1) != 0
    number = narrowest([times], times.sum(), np.int32)
    links = scratch((2, size + 1), fields(in_job=np.uint32, on_machine=np.uint32, time=number, reach=number))
    operations = np.arange(size)
    links["time"][:, :size] = times
    links["in_job"][BEFORE, :size] = np.where(is_first, size, operations - 1)
    links["in_job"][AFTER, :size] = np.where(is_last, size, operations + 1)
    return ShopSpace(
        machine=machines.astype(np.uint32),
        lasts=operations[is_last],
        order=scratch(size, np.uint32),
        position=scratch(size, np.uint32),
        links=links,
        latest=scratch(machines.max() + 1, np.uint32),
        carried=scratch(size + 1, np.bool_),
        train=scratch(size + 1, np.uint32),
        train_reach=scratch(size, number),
        choices=scratch(size, CHOICE),
        state=record(STATE),
        bars=scratch(BAR_SLOTS, np.int32),
        best_seen=scratch(size, np.int32),
    )
