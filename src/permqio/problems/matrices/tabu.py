"""Tabu search on an assignment: make the best swap that was not made lately, even if it is uphill.

Every swap's change in cost is kept, and brought up to date in O(1) as in Taillard (1991). Short searches between large
kicks follow Misevičius (2012).
"""

from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Space, fields, scratch, signed
from permqio.compiler.inlining import inlined, with_methods
from permqio.compiler.lanes import LANES, lanes_at, least_lane, put_lanes, spread
from permqio.kernel.moves import swap
from permqio.kernel.walk import Walk

SHORTEST_TENURE, LONGEST_TENURE = 0.1, 1.0
SHORTEST_SEARCH, LONGEST_SEARCH = 0.5, 8.0
"""Swaps for each facility. Uniform random data likes short tenures and long searches, and real data the opposite."""
FEWEST_SEARCHES = 5
PAIR = fields(one=np.int32, other=np.int32)


@with_methods
class SwapTable(NamedTuple):
    """changes[i, j], for i < j, is what swapping those facilities would add to the cost. It is ∞ if they may not."""

    changes: Array
    barred: Array
    recent: Array  # A ring of the swaps that are barred.
    flow_gaps: Array  # [term, facility]: a and b of the last swap, which adds (a_i − a_j)(b_j − b_i) to changes[i, j].
    distance_gaps: Array

    @classmethod
    def like(cls, flows: Array) -> Self:
        terms, size, width = flows.shape
        changes = scratch((size, width), flows.dtype)
        changes[:] = np.inf
        gaps = scratch((2, terms, width), flows.dtype)
        return cls(changes, scratch((size, size), np.bool_), scratch(size, PAIR), *gaps)

    def shift(self, walk: Walk) -> tuple[int, int, float]:
        """Account for the last swap, and return the best one now with its change. Ties go to any row."""
        one, least, first = 0, np.inf, walk.below(walk.size)
        for term in range(len(self.flow_gaps)):
            a, b, least = self.flow_gaps[term], self.distance_gaps[term], np.inf
            for k in range(first, first + walk.size):
                i = k if k < walk.size else k - walk.size
                row, lowest = self.changes[i], spread(a, np.inf)
                a_i, b_i = spread(a, a[i]), spread(b, b[i])
                for j in range((i + 1) & -LANES, len(row), LANES):
                    changes = lanes_at(row, j) + (a_i - lanes_at(a, j)) * (lanes_at(b, j) - b_i)
                    put_lanes(row, j, changes)
                    lowest = min(lowest, changes)
                if least_lane(lowest) < least:
                    one, least = i, least_lane(lowest)
        other = one
        while self.changes[one, other] != least:
            other += 1
        return one, other, least

    def pending(self, i: int, j: int) -> float:
        """What the next `shift` will add."""
        a, b, change = self.flow_gaps, self.distance_gaps, self.flow_gaps.dtype.type(0)
        for term in range(len(a)):
            change += (a[term, i] - a[term, j]) * (b[term, j] - b[term, i])
        return change  # type: ignore[no-any-return]


@inlined
def _reprice(space: Space, i: int, j: int) -> None:
    """Swapping twins would change nothing, and the search would do nothing else."""
    swaps = space.swaps
    closed = swaps.barred[i, j] | space.twin_places[space.order[i], space.order[j]] | space.twins[i, j]
    swaps.changes[min(i, j), max(i, j)] = np.inf if closed else space.change(i, j) - swaps.pending(i, j)


@inlined
def _bar(swaps: SwapTable, one: int, other: int, barred: bool) -> None:
    swaps.barred[one, other] = swaps.barred[other, one] = barred


@inlined
def _make(space: Space, one: int, other: int) -> None:
    swaps, order = space.swaps, space.order
    space.apply(swap(one, other), 0.0)
    for term in range(len(space.flows)):
        for i in range(len(order)):
            swaps.flow_gaps[term, i] = space.flows[term, one, i] - space.flows[term, other, i]
            swaps.distance_gaps[term, i] = space.difference[term, order[i]]
    for moved in (one, other):
        for i in range(len(order)):
            _reprice(space, moved, i)


@inlined
def _afford_all(space: Space, walk: Walk) -> bool:
    if not walk.afford(walk.size * (walk.size - 1) // 2):
        return False
    for i in range(walk.size):
        for j in range(i):
            walk.trace.add(space, swap(i, j))
    return True


@inlined
def affords_tabu(walk: Walk) -> bool:
    """It prices every swap at each move, so where evaluations are scarce a plain descent gets further."""
    return bool(walk.tally.limit > FEWEST_SEARCHES * walk.size**3)


@inlined
def tabu_search(space: Space, walk: Walk, cost: float) -> float:
    """End at the best order that was seen, and return its cost."""
    swaps, size, best = space.swaps, walk.size, space.best_seen
    if not space.cache.valid:
        space.fill_fields()
    for i in range(size):
        for term in range(len(swaps.flow_gaps)):
            swaps.flow_gaps[term, i] = 0
        for j in range(i + 1):
            _bar(swaps, i, j, False)
            _reprice(space, i, j)
    tenure = 1 + int((size - 1) * walk.between(SHORTEST_TENURE, LONGEST_TENURE))
    lowest, slot = cost, 0
    space.store(best)
    walk.rest()
    for made in range(1 + int(size * walk.between(SHORTEST_SEARCH, LONGEST_SEARCH))):
        if walk.stopped() or not _afford_all(space, walk):
            break
        one, other, change = swaps.shift(walk)
        for pair in swaps.recent[: min(made, tenure)]:  # A bar gives way to a new best.
            barred_change = space.change(pair.one, pair.other)
            if barred_change < change and walk.improves(lowest, cost + barred_change):
                one, other, change = signed(pair.one), signed(pair.other), barred_change
        if change == np.inf:
            break
        oldest = swaps.recent[slot]
        freed_one, freed_other = signed(oldest.one), signed(oldest.other)
        if made >= tenure:
            _bar(swaps, freed_one, freed_other, False)
        oldest.one, oldest.other, slot = one, other, slot + 1 if slot + 1 < tenure else 0
        _bar(swaps, one, other, True)
        _make(space, one, other)
        _reprice(space, freed_one, freed_other)
        cost += change
        if cost <= lowest:
            lowest = cost
            space.store(best)
    space.load(best)
    return lowest
