"""What a thread knows of the walker that it is moving: its random numbers, its allowance and its best order."""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Record, Space, fields, signed
from permqio.compiler.inlining import inlined, with_methods
from permqio.kernel.batch import UNLIMITED
from permqio.kernel.moves import Move
from permqio.kernel.trace import NoTrace, Trace

MIX_SLOTS = 128
"""The length of the table of kinds of move. A power of two."""
RUN_LENGTH = 8
"""How many `local` steps in a row propose one kind."""
ROUNDING = 1e-14
"""A change below this share of the cost is the same sum, added up in another sequence."""

TALLY = fields(
    seed=np.uint64,
    spent=np.int64,  # evaluations
    limit=np.int64,  # evaluations that must not be exceeded
    refused=np.bool_,  # whether the limit has cut a step short
    failed=np.bool_,  # whether the cost could not be found
    quota=np.int64,  # evaluations after which no step starts
    row=np.int64,  # of the walker, in its batch
    best=np.float64,
    home=np.float64,  # The cost before the kick.
    change=np.float64,  # in cost, that the last step proposed
    kind=np.int64,  # of the move that the last step proposed
    head=np.int64,  # of the queue
    waiting=np.int64,  # elements in the queue
)

# SplitMix64 (Steele, Lea and Flood, 2014): any 64 bits are a good state, so a walker's generator is one number.
_GOLDEN, _MIX_1, _MIX_2 = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@inlined
def random_bits(state: Record) -> int:
    """53 random bits, from a record with a `seed`."""
    state.seed += _GOLDEN
    z = state.seed
    z = (z ^ (z >> np.uint64(30))) * _MIX_1
    z = (z ^ (z >> np.uint64(27))) * _MIX_2
    return signed((z ^ (z >> np.uint64(31))) >> np.uint64(11))


@inlined
def uniform(state: Record) -> float:
    return random_bits(state) * 2.0**-53


@with_methods
class Walk(NamedTuple):
    """The engine's side of a step. A workspace draws random numbers from it, and has it evaluate moves."""

    size: int
    pinned: int  # Positions below this never move.
    tolerance: float  # A smaller fall in cost may be rounding.
    tally: Record
    halt: Array  # Another thread sets its one element to end the walk.
    mix: Array  # Kinds of move, each as often as it should be proposed.
    best: Array
    saved: Array  # The order to go back to when a hop is rejected.
    queue: Array  # A ring of the elements that the descent has yet to look at.
    queued: Array
    trace: Trace | NoTrace

    def bits(self) -> int:
        """53 random bits."""
        return random_bits(self.tally)

    def uniform(self) -> float:
        """A random number in [0, 1)."""
        return uniform(self.tally)

    def below(self, bound: int) -> int:
        """A random integer in [0, bound)."""
        return ((self.bits() >> 21) * bound) >> 32

    def between(self, low: float, high: float) -> float:
        """A random number whose logarithm is uniform, for a setting whose best value varies by the instance."""
        return float(low * (high / low) ** self.uniform())

    def anywhere(self) -> int:
        """A random position that can move."""
        return self.pinned + self.below(self.size - self.pinned)

    def any_kind(self) -> int:
        """A random kind of move, by the mix."""
        return int(self.mix[self.below(MIX_SLOTS)])

    def next_kind(self) -> int:
        """The kind of move that is due. Kinds come in runs, as a branch on a random one is mispredicted."""
        if self.tally.spent < RUN_LENGTH:  # Or walkers that take one step a round would all take the same kind.
            return self.any_kind()
        return int(self.mix[(self.tally.spent // RUN_LENGTH) & (MIX_SLOTS - 1)])

    def accepts(self, cost: float, price: float, temperature: float) -> bool:
        """Metropolis: go from `cost` to `price` with probability min(1, exp(−ΔE / T))."""
        self.tally.change = price - cost
        if price <= cost or temperature == np.inf:
            return True
        rise, draw = (price - cost) * (1 / temperature), self.uniform()
        # The first terms of the series for exp(rise) settle most rejections.
        return draw * (1 + rise * (1 + rise * (1 / 2 + rise * (1 / 6)))) < 1 and bool(draw < np.exp(-rise))

    def improves(self, cost: float, price: float) -> bool:
        return price < cost - self.tolerance

    def afford(self, evaluations: int) -> bool:
        """Count these evaluations, unless that would pass the limit."""
        if self.tally.spent + evaluations > self.tally.limit:
            self.tally.refused = True
            return False
        self.tally.spent += evaluations
        return True

    def allowance(self) -> int:
        """The evaluations that this round has left for the walker, or 0 if the round is counted in steps."""
        tally = self.tally
        return 0 if tally.quota == UNLIMITED else int(max(min(tally.quota, tally.limit // 2) - tally.spent, 0))

    def fail(self) -> None:
        """End the walk, since a cost could not be found."""
        self.tally.failed = True
        self.tally.limit = -1

    def stopped(self) -> bool:
        return bool(self.tally.refused | self.tally.failed | (self.halt[0] != 0))

    def evaluate(self, space: Space, move: Move, cost: float) -> float:
        """The cost after `move`, as one evaluation. NaN, which nothing accepts, if that may not be spent."""
        if not (space.keeps_rules(move) and self.afford(1)):
            return np.nan
        self.trace.add(space, move)
        return float(space.price(self, move, cost))

    def remember(self, space: Space, cost: float) -> None:
        """Keep the present order if it is the best yet."""
        if cost < self.tally.best:
            self.tally.best = cost
            space.store(self.best)

    def take(self, space: Space, move: Move, cost: float, price: float) -> float:
        """Make a move that has been priced. The best order is copied only when it is about to be left."""
        if price > cost:
            self.remember(space, cost)
        return float(space.apply(move, price))

    def wake(self, element: int) -> None:
        """Have the descent look at `element`."""
        if not self.queued[element]:
            self.queued[element] = True
            end = self.tally.head + self.tally.waiting
            self.queue[end if end < self.size else end - self.size] = element
            self.tally.waiting += 1

    def wake_all(self) -> None:
        """Have the descent look at every element, in a random sequence."""
        for i in range(self.size):
            self.wake(i)
        self.shuffle_awake()

    def shuffle_awake(self) -> None:
        """For a queue that has only grown since it was last empty."""
        for i in range(1, self.tally.waiting):
            j = self.below(i + 1)
            self.queue[i], self.queue[j] = self.queue[j], self.queue[i]

    def kicked(self) -> bool:
        """Whether this descent follows a kick, and is not a walker's first."""
        return not np.isnan(self.tally.home)

    def rest_if_home(self, cost: float) -> None:
        """End the descent if it has only undone the kick, which the cost shows where ties are rare."""
        if abs(cost - self.tally.home) <= self.tolerance:
            self.rest()

    def rest(self) -> None:
        while self.tally.waiting:
            self.next_awake()

    def next_awake(self) -> int:
        element = self.queue[self.tally.head]
        self.queued[element] = False
        self.tally.waiting -= 1
        self.tally.head = self.tally.head + 1 if self.tally.head + 1 < self.size and self.tally.waiting else 0
        return int(element)
