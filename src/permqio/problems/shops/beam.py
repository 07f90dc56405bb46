"""A beam search that builds a flow shop's order from both ends (Libralesso, Focke, Secardin and Jost, 2022).

A node is an order with its front and its back settled. It grows at the side where fewer jobs can follow. Nodes
are ranked by their idle time at first, and more and more by their bound on the makespan.
"""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Floats, fields, scratch, signed
from permqio.compiler.inlining import with_methods
from permqio.compiler.lanes import LANES, lanes_at, put_lanes, spread
from permqio.compiler.vectors import padded
from permqio.kernel.moves import copy
from permqio.kernel.walk import Walk

FRONT, BACK = 0, 1
WIDEST, MOST_BYTES = 2**14, 2**25
WIDENING = 1.4
IDLE_WEIGHT, WEIGHT_SPREAD = 0.5, 2.0
"""For as many jobs as machines. On a longer line one machine is the bottleneck, and the bound says nearly all."""
TINY = 1e-9
"""Added to each time, so that no share of idle time divides by zero."""
ROUNDING = 1e-6
GATHERING = 8
"""How often to pack the jobs that are still free, in levels."""
OFFER = fields(rank=np.float32, parent=np.int32, place=np.int32, side=np.int32)


@with_methods
class Beam(NamedTuple):
    """Two layers of nodes, which take turns as parents. Seen from the back, the machines are in reverse."""

    times: Array  # [side, machine, job], scaled to fit single precision.
    loads: Array  # [side, machine]
    scale: float
    orders: Array  # [node]
    settled: Array  # [node, side]: jobs
    ends: Array  # [node, side, machine]: how far from that side the settled jobs reach.
    work: Array  # The same without the idle time.
    columns: Array  # [job]: where it is in the arrays below, if any node has it free.
    free_times: Array  # [side, machine, column]
    bounds: Array  # [side, column], for one node with that job settled next.
    idleness: Array
    done: Array
    offers: Array  # A heap with the worst on top.

    @classmethod
    def of(cls, times: Floats) -> Self:
        jobs, machines = times.shape
        scale = 2.0 ** -int(np.frexp(times.max(initial=0))[1])
        sides = padded(np.stack([times.T, times.T[::-1]]) * scale + TINY, np.float32)
        nodes = 2 * int(np.clip(MOST_BYTES // (4 * jobs + 32 * machines + 1), 1, WIDEST))
        ends, work = scratch((2, nodes, 2, machines), np.float32)
        return cls(
            times=sides,
            loads=sides.sum(axis=2),
            scale=scale,
            orders=scratch((nodes, jobs), np.uint16),
            settled=scratch((nodes, 2), np.int32),
            ends=ends,
            work=work,
            columns=scratch(jobs, np.int32),
            free_times=padded(sides, np.float32),
            bounds=scratch((2, sides.shape[2]), np.float32),
            idleness=scratch(sides.shape[2], np.float32),
            done=scratch(sides.shape[2], np.float32),
            offers=scratch(nodes // 2, OFFER),
        )

    def widen(self, walk: Walk, order: Array, makespan: float) -> None:
        """Improve `order` by ever wider searches. Each tries a weight for idle time near the last that did well."""
        weight, width = IDLE_WEIGHT * (self.ends.shape[2] / walk.size) ** 3, 1.0
        while width < WIDENING * len(self.offers) and not walk.stopped():
            affordable = walk.allowance() // (walk.size * (walk.size + 1))
            if not affordable:
                return
            trial = weight * walk.between(1 / WEIGHT_SPREAD, WEIGHT_SPREAD)
            kept = min(int(width) if affordable > 2 * width else affordable, len(self.offers))
            shorter = self.search(walk, kept, trial, order, makespan)
            if shorter < makespan:
                makespan, weight = shorter, trial
            width *= WIDENING

    def search(self, walk: Walk, width: int, idle_weight: float, order: Array, makespan: float) -> float:
        """Put a better order into `order` if one is found, and return its makespan. Each bound is an evaluation."""
        to_beat, layer, count, columns = makespan * self.scale * (1 - ROUNDING), 0, 1, 0
        copy(order, self.orders[0])
        for side in (FRONT, BACK):
            self.settled[0, side] = 0
            for machine in range(self.ends.shape[2]):
                self.ends[0, side, machine] = self.work[0, side, machine] = 0
        for level in range(walk.size):
            if not count or walk.stopped() or not walk.afford(2 * count * (walk.size - level)):
                return makespan
            weight, offers = idle_weight * (walk.size - level - 1) / (level + 1), 0
            columns = self.gather(layer, count) if level % GATHERING == 0 else columns
            for parent in range(layer, layer + count):
                side = self.better_side(parent, columns, to_beat) if level > 1 else level
                self.bound(parent, side, columns, True)
                offers = self.offer(parent, side, to_beat, weight, offers, width)
            layer, count = len(self.offers) - layer, offers
            for k in range(count):
                self.grow(k, layer + k)
        best, least = -1, np.inf
        for k in range(count):
            if self.offers[k].rank < least:
                best, least = layer + k, self.offers[k].rank
        if best < 0:
            return makespan
        copy(self.orders[best], order)
        return float(least / self.scale)

    def free(self, node: int) -> slice:
        return slice(self.settled[node, FRONT], self.orders.shape[1] - self.settled[node, BACK])

    def gather(self, layer: int, count: int) -> int:
        """Nodes are closely related, so most jobs that one has settled all have. Returns how many others there are."""
        for job in range(len(self.columns)):
            self.columns[job] = -1
        columns = 0
        for node in range(layer, layer + count):
            for job in self.orders[node, self.free(node)]:
                if self.columns[job] < 0:
                    for side in (FRONT, BACK):
                        for machine in range(self.ends.shape[2]):
                            self.free_times[side, machine, columns] = self.times[side, machine, job]
                    self.columns[job], columns = columns, columns + 1
        return columns

    def bound(self, node: int, side: int, columns: int, with_idleness: bool) -> None:
        """A machine needs until a job starts on it, then all the free jobs' times, and then what the far side has."""
        ends, work, bounds, last = self.ends[node], self.work[node], self.bounds[side], self.ends.shape[2] - 1
        for k in range(0, columns, LANES):
            for row in (self.done, bounds, self.idleness):
                put_lanes(row, k, spread(row, 0))
        for machine in range(last + 1):
            times, end, worked = self.free_times[side, machine], ends[side, machine], work[side, machine]
            beyond = (
                self.loads[side, machine] - worked + ends[1 - side, last - machine] - work[1 - side, last - machine]
            )
            done, idleness = self.done, self.idleness
            for k in range(0, columns, LANES):
                start = max(lanes_at(done, k), end)
                finish = start + lanes_at(times, k)
                put_lanes(done, k, finish)
                put_lanes(bounds, k, max(lanes_at(bounds, k), start + beyond))
                if with_idleness:
                    put_lanes(idleness, k, lanes_at(idleness, k) + (start - worked) / finish)

    def better_side(self, node: int, columns: int, to_beat: float) -> int:
        """The one with fewer jobs that could beat the makespan, or else with the higher bounds."""
        fewer, higher = 0, 0.0
        for side in (FRONT, BACK):
            self.bound(node, side, columns, False)
        for job in self.orders[node, self.free(node)]:
            column = self.columns[job]
            front, back = min(self.bounds[FRONT, column], to_beat), min(self.bounds[BACK, column], to_beat)
            fewer, higher = fewer + (back < to_beat) - (front < to_beat), higher + (front - back)
        return FRONT if fewer > 0 or (fewer == 0 and higher > 0) else BACK

    def offer(self, node: int, side: int, to_beat: float, idle_weight: float, count: int, width: int) -> int:
        """Add this node's children to the `count` offers, of which the best `width` are kept."""
        far_idleness = 0.0
        for machine in range(self.ends.shape[2] if self.settled[node, 1 - side] else 0):
            far_idleness += 1 - self.work[node, 1 - side, machine] / self.ends[node, 1 - side, machine]
        for place in range(self.free(node).start, self.free(node).stop):
            column = self.columns[self.orders[node, place]]
            rank = self.bounds[side, column] * (1 + idle_weight * (far_idleness + self.idleness[column]))
            if (count < width or rank < self.offers[0].rank) and self.bounds[side, column] < to_beat:
                offer = self.offers[self.room_for(rank, count, width)]
                offer.rank, offer.parent, offer.place, offer.side = rank, node, place, side
                count = min(count + 1, width)
        return count

    def room_for(self, rank: float, count: int, width: int) -> int:
        """Open a hole in the heap where this rank belongs. A full heap loses its worst."""
        heap, hole = self.offers, count if count < width else 0
        while count < width and hole and heap[(hole - 1) >> 1].rank < rank:
            heap[hole], hole = heap[(hole - 1) >> 1], (hole - 1) >> 1
        while count == width and 2 * hole + 1 < count:
            child = 2 * hole + 1
            child += heap[min(child + 1, count - 1)].rank > heap[child].rank
            if heap[child].rank <= rank:
                break
            heap[hole], hole = heap[child], child
        return hole

    def grow(self, offer: int, child: int) -> None:
        parent, place, side = self.offers[offer].parent, self.offers[offer].place, signed(self.offers[offer].side)
        order = self.orders[child]
        copy(self.orders[parent], order)
        for either in (FRONT, BACK):
            self.settled[child, either] = self.settled[parent, either] + (either == side)
            copy(self.ends[parent, either], self.ends[child, either])
            copy(self.work[parent, either], self.work[child, either])
        job, edge = order[place], self.free(parent).start if side == FRONT else self.free(parent).stop - 1
        order[place], order[edge] = order[edge], job
        done, ends = np.float32(0), self.ends[child, side]
        for machine in range(len(ends)):
            ends[machine] = done = max(done, ends[machine]) + self.times[side, machine, job]
            self.work[child, side, machine] += self.times[side, machine, job]
