"""The permutation flow shop."""

from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints, Record, fields, record, scratch
from permqio.compiler.vectors import narrowest
from permqio.errors import InputError
from permqio.kernel.bounds import Bound
from permqio.kernel.capabilities import Bounded, Detailed, Labelled, Layout, Ruleable
from permqio.kernel.insertions import afford_insertions, cheapest, heat_bath
from permqio.kernel.moves import Move, copy, insertion, rearrange
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import Problem
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.rules.neighbourhoods import Insertions
from permqio.problems.shops.beam import Beam
from permqio.problems.shops.bounds import shop_bound

REMOVED = 4
"""The jobs that a kick takes out."""
WOKEN = 50
"""A change can help any job, but on a long line it pays to try only a stretch of them before the next kick."""
MOST_MACHINES_FOR_BEAM = 25
"""With more, a beam that seconds can buy is behind the hops."""
KNOWN = fields(jobs=np.int64)


@workspace
class FlowSpace(NamedTuple):
    """Taillard's acceleration: the heads and tails of the other jobs price all places of one job in O(nm)."""

    times: Array
    longest_first: Array
    order: Array
    others: Array  # The jobs that the heads and tails are of.
    known: Record  # How many they are.
    heads: Array  # [machine, k]: when the first k of them have left the machine.
    tails: Array  # [machine, n − k]: the time from when the last k reach the machine to the end.
    ready: Array
    makespans: Array
    slack: Array
    prices: Floats
    beam: Beam

    def survey(self, source: int, count: int) -> None:
        """Find the heads and tails of the first `count` + 1 jobs less the one at `source`. Those that hold are kept."""
        size, machines = self.times.shape
        same = min(count, self.known.jobs)
        front = back = 0
        while front < same and self.others[front] == self.order[front + (front >= source)]:
            front += 1
        while (
            back < same
            and self.others[self.known.jobs - 1 - back] == self.order[count - back - (count - back <= source)]
        ):
            back += 1
        copy(self.order[:source], self.others)
        copy(self.order[source + 1 : count + 1], self.others[source:])
        self.known.jobs = count

        number = self.times.dtype.type
        # Two jobs a pass, as the second then takes the first's times from a register. An odd one out counts twice,
        # into a column that is not read.
        for k in range(front, count, 2):
            first, second = self.times[self.others[k]], self.times[self.others[min(k + 1, count - 1)]]
            one = two = number(0)
            for machine in range(machines):
                one = number(max(one, self.heads[machine, k]) + first[machine])
                two = number(max(two, one) + second[machine])
                self.heads[machine, k + 1], self.heads[machine, k + 2] = one, two
        for k in range(back, count, 2):
            first, second = self.times[self.others[count - 1 - k]], self.times[self.others[max(count - 2 - k, 0)]]
            one = two = number(0)
            for machine in range(machines - 1, -1, -1):
                one = number(max(one, self.tails[machine, size - k]) + first[machine])
                two = number(max(two, one) + second[machine])
                self.tails[machine, size - k - 1], self.tails[machine, size - k - 2] = one, two

    def price_places(self, source: int, count: int) -> None:
        """Set prices[k] to the makespan of the first `count` + 1 jobs, with the one at `source` moved to k."""
        self.survey(source, count)
        number, times = self.times.dtype.type, self.times[self.order[source]]
        ready, makespans, slack = self.ready, self.makespans, self.slack
        for k in range(count + 1):
            ready[k] = makespans[k] = slack[k] = 0
        for machine in range(len(times)):
            heads, tails, time = self.heads[machine], self.tails[machine, len(self.order) - count :], times[machine]
            for k in range(count + 1):
                done = number(max(ready[k], heads[k]) + time)
                through = number(done + tails[k])
                ready[k], makespans[k] = done, max(makespans[k], through)
                slack[k] += through
        copy(makespans[: count + 1], self.prices)

    def price_insertions(self, source: int, cost: float) -> None:
        self.price_places(source, len(self.order) - 1)

    def best_place(self, walk: Walk, count: int) -> int:
        """Of the places with the least makespan, the one that leaves the paths through the other machines shortest."""
        best = cheapest(walk, self.makespans, count)
        for k in range(count):
            if self.makespans[k] == self.makespans[best] and self.slack[k] < self.slack[best]:
                best = k
        return best

    def total(self, walk: Walk) -> float:
        return self.price(walk, Move(0, 0, 1, 1), 0.0)

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        """For an insertion, which a swap of neighbours also is."""
        forwards = move.middle == move.start + 1
        self.price_insertions(move.start if forwards else move.middle, cost)
        return float(self.prices[move.stop - 1 if forwards else move.start])

    def local(self, walk: Walk, cost: float, temperature: float) -> float:
        return heat_bath(self, walk, cost, temperature)

    def reinsert(self, walk: Walk, placed: int) -> float:
        """Put each job from position `placed` on where it is best among those before it, and return the makespan."""
        for count in range(placed, walk.size):
            if walk.stopped() and count < walk.size - 1:
                continue  # The job stays where it is. The last one's prices are still those of the whole order.
            self.price_places(count, count)
            place = self.best_place(walk, count + 1)
            if count == walk.size - 1:
                for other in range(walk.size):
                    walk.trace.add(self, insertion(count, other))
            rearrange(self.order, insertion(count, place))
        return float(self.prices[place])

    def can_reinsert(self, walk: Walk, placed: int) -> bool:
        """Each place counts as an evaluation, though all but the last job's are in a part of the order."""
        return walk.afford((walk.size - placed) * (walk.size + placed + 1) // 2)

    def construct(self, walk: Walk) -> None:
        """The heuristic of Nawaz, Enscore and Ham, and then beam searches for as long as the round allows."""
        if 2 * walk.size**2 < walk.tally.limit and self.can_reinsert(walk, 1):
            copy(self.longest_first, self.order)
            self.beam.widen(walk, self.order, self.reinsert(walk, 1))

    def kick(self, walk: Walk, cost: float) -> float:
        """Remove some jobs and reinsert them, as Ruiz and Stützle's iterated greedy does."""
        placed = max(walk.size - REMOVED, 1)
        if not self.can_reinsert(walk, placed):
            return cost
        for last in range(walk.size - 1, placed - 1, -1):
            rearrange(self.order, insertion(walk.below(last + 1), last))
        self.wake_some(walk)
        return self.reinsert(walk, placed)

    def wake_some(self, walk: Walk) -> None:
        start = walk.below(walk.size)
        for k in range(min(WOKEN, walk.size)):
            walk.wake(self.order[(start + k) % walk.size])

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        source = 0
        while self.order[source] != element:
            source += 1
        if not afford_insertions(self, walk, source):
            return cost
        self.price_insertions(source, cost)
        place = self.best_place(walk, walk.size)
        price = float(self.prices[place])
        if walk.improves(cost, price):
            self.wake_some(walk)
        rearrange(self.order, insertion(source, place))
        return price


class FlowShop(Problem, Labelled, Detailed, Bounded, Ruleable):
    """The order of jobs with the least makespan, when job j takes times[j, m] on each machine m in turn."""

    MAX_SIZE: ClassVar[int] = 10_000

    def __init__(self, times: ArrayLike) -> None:
        self.times = checks.table("times", times, (None, None), negative=False)
        self.size, self.labels = len(self.times), tabular.row_labels(times)
        checks.within_limit("a flow shop, in jobs,", self.size, self.MAX_SIZE)
        if self.size and not self.times.shape[1]:
            raise InputError("a flow shop needs at least one machine, and times has no columns")
        self.tolerance = 1e-14 * float(self.times.sum())

    def _end_times(self, permutation: ArrayLike) -> Floats:
        jobs = self.check(permutation)
        ends, arrivals = np.zeros(self.times.shape), np.zeros(self.size)
        for machine, times in enumerate(self.times[jobs].T):
            busy = times.cumsum()
            ends[jobs, machine] = arrivals = busy + np.maximum.accumulate(arrivals - (busy - times))
        return ends

    def cost(self, permutation: ArrayLike) -> float:
        return float(self._end_times(permutation).max(initial=0))

    def start_times(self, permutation: ArrayLike) -> Floats:
        """When each job starts on each machine."""
        return self._end_times(permutation) - self.times

    def details(self, permutation: Ints) -> dict[str, Any]:
        return {"start_times": self.start_times(permutation)}

    def workspace(self) -> FlowSpace:
        jobs, machines = self.times.shape
        dtype = narrowest([self.times], 2 * machines * self.times.sum(), np.int32)
        heads, tails = scratch((2, machines, jobs + 1), dtype)
        ready, makespans, slack = scratch((3, jobs), dtype)
        order, others = scratch((2, jobs), np.uint32)
        return FlowSpace(
            times=self.times.astype(dtype),
            longest_first=np.argsort(-self.times.sum(axis=1), kind="stable"),
            order=order,
            others=others,
            known=record(KNOWN),
            heads=heads,
            tails=tails,
            ready=ready,
            makespans=makespans,
            slack=slack,
            prices=scratch(jobs, np.float64),
            beam=Beam.of(self.times),
        )

    def defining_data(self) -> list[Any]:
        return [self.times]

    def lower_bound(self) -> Bound:
        return shop_bound(list(self.times), np.indices(self.times.shape)[1].ravel())

    def layout(self) -> Layout:
        return Layout(Insertions())

    def search_defaults(self) -> SearchDefaults:
        """Makespans have wide plateaus, where one cooling stalls and reheating keeps bringing new orders."""
        return SearchDefaults(step="hop", reheat=True)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return super().breeding(step)
        founding = 0.9 if self.times.shape[1] <= MOST_MACHINES_FOR_BEAM else 0.2
        life = 30 * self.size**2
        return Breeding(life, generations=30, growth=0.3, reach=self.size, founding=founding, worthwhile=life)

    def traits(self, orders: Array) -> Array:
        """Each job's position."""
        return np.argsort(orders, axis=1)

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return super().tuning(step)
        speed = 1e9 / max(self.times.shape[1], 1)
        if step == "hop":
            return Tuning(hot=0.2, cold=0.08, sweeps=100, speed=speed, visit=10 * self.size, kinds=1)
        return Tuning(hot=0.03, cold=0.001, sweeps=5000, speed=speed, kinds=1)
