"""The one call in which methods, steps and problems meet: advance these walkers, at these temperatures, this far."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.kernel.batch import UNLIMITED, Batch, Walkers
from permqio.kernel.capabilities import BlackBox
from permqio.kernel.memory import Memory
from permqio.search.budget import Budget
from permqio.search.operator_selection import OperatorSelection
from permqio.search.records import Records
from permqio.workers.backend import Backend
from permqio.workers.kernel_runner import BatchReport, Job, new_batch
from permqio.workers.spreading import spread, worth_spreading
from permqio.workers.stopping import Stopped, StopToken

LONGEST_ROUND = 0.05
"""Seconds. A round is how often the best, the target and the callback are looked at."""
NOMINAL_SHORTEST_ROUND = 0.002
FEWEST_ROUNDS, FEWEST_REMOTE_ROUNDS = 20, 10
FEWEST_HURRIED_ROUNDS = 4
"""For a time limit that would otherwise be spent between the rounds."""
PAUSE_SECONDS, PAUSE_CALLS = 1.0, 10
"""A slow cost's round pauses this often for a checkpoint, but not so often that workers wait long for each other."""


@dataclass
class Search:
    """All that a method needs and does not own: the backend, the budget, random numbers and the best so far."""

    job: Job
    budget: Budget
    stop_token: StopToken
    backend: Backend
    random: np.random.Generator
    records: Records
    operators: OperatorSelection
    initial: Array | None
    unfinished: Batch | None = None
    """The round that is under way, or that was cut short."""
    starved: bool = False
    """Whether too few evaluations are left for a step."""
    on_pause: Callable[[], None] = field(default=lambda: None)

    def __post_init__(self) -> None:
        self.problem, self.encoding = self.job.problem, self.job.problem.order_encoding
        self.black_box = isinstance(self.problem, BlackBox)
        self.tuning = self.problem.tuning(self.job.step)
        self.hops = self.job.step == "hop"
        # Where a walker is nothing but its row of the batch, a round can stop anywhere and go on as if it had not.
        self.pausable = self.black_box and not self.hops

    def fresh(self, count: int) -> Walkers:
        """Walkers at random orders."""
        return Walkers.fresh(self.encoding.random_orders(self.random, count))

    def evaluate(self, walkers: Walkers) -> Walkers:
        """Give fresh walkers their costs. For hops, that is the cost after a first descent."""
        return self.advance(walkers, 0.0, steps=int(self.hops)).walkers

    def quota(self, walkers: int, rounds: float) -> int:
        """The evaluations for each walker in a round, if the stage is to have about this many rounds."""
        budget, speed, fewest = self.budget, self.tuning.speed, float(FEWEST_ROUNDS)
        if budget.timed:
            rate = budget.spent.rate * min(budget.slots, walkers)
            least = rate * self.backend.shortest_round
            most = max(rate * LONGEST_ROUND, least)
            if self.backend.shortest_round > LONGEST_ROUND:
                fewest = FEWEST_REMOTE_ROUNDS
            elif not self.black_box:
                fewest = min(fewest, max(FEWEST_HURRIED_ROUNDS, budget.stage_size / least))
        else:
            least, most = speed * NOMINAL_SHORTEST_ROUND, speed * LONGEST_ROUND
        size = budget.stage_size
        least = min(max(least, walkers * self.tuning.visit), size / fewest)
        return max(1, round(max(min(size / rounds, most), least) / walkers))

    def advance(
        self,
        walkers: Walkers,
        temperatures: float | Floats,
        *,
        quota: int = UNLIMITED,
        steps: int = UNLIMITED,
        samples: int = 0,
        mates: Ints | None = None,
        own_bests: bool = False,
        memory: Memory | None = None,
    ) -> Batch:
        """Move each walker until it has spent `quota` evaluations or taken `steps` steps.

        With `mates`, each first has a crossover with that one of them. With `own_bests`, the batch has each walker's
        best order, and not only those that beat the record. A `memory` is written to.
        """
        batch = new_batch(walkers.orders, self.operators.kinds, samples)
        if mates is not None:
            batch = replace(batch, mates=mates.astype(np.int64), parents=batch.orders.copy())
        if memory is not None:
            batch = replace(batch, notes=memory.notes, beliefs=memory.beliefs)
        tickets = batch.tickets
        tickets["cost"], tickets["temperature"] = walkers.costs, temperatures
        tickets["quota"], tickets["steps"], tickets["best"] = quota, steps, np.inf if own_bests else self.records.bar
        self._share_out(batch, tickets)
        return self._take_round(batch, math.inf if self.hops else min(quota, steps + 1) * len(walkers))

    def advance_swarms(self, batch: Batch, quota: int) -> Batch:
        """Run each swarm of the batch until it has spent `quota` evaluations. Its steps are blind, and single."""
        tickets = batch.tickets
        tickets["temperature"], tickets["steps"], tickets["quota"] = np.inf, 1, UNLIMITED
        tickets["best"], tickets["done"], batch.swarms["quota"] = self.records.bar, True, quota
        self._share_out(batch, batch.swarms)
        return self._take_round(batch, math.inf)

    def _share_out(self, batch: Batch, tickets: Array) -> None:
        """Give each of the batch's walkers, or swarms, a seed and its share of the evaluations that are left."""
        if self.unfinished is not None and list(map(len, self.unfinished.arrays())) != list(map(len, batch.arrays())):
            self.settle(self.unfinished)  # Under a time limit, a round that is taken again need not be the same.
            self.unfinished = None
        tickets["seed"] = self.random.bit_generator.random_raw(len(tickets))
        share, extra = divmod(int(min(self.budget.evaluations_left, UNLIMITED)), len(tickets))
        tickets["limit"] = share
        tickets["limit"][:extra] += 1

    def _take_round(self, batch: Batch, expected_evaluations: float) -> Batch:
        self.unfinished = batch = self.unfinished or batch
        mix = self.random.permutation(self.operators.table) if self.operators.kinds > 1 else self.operators.table
        reports = self._run(batch, mix, expected_evaluations / self.budget.spent.rate)
        self.unfinished = None
        self.settle(batch, sum(report.seconds for report in reports))
        if self.job.step == "local" and not self.job.guided:
            self.operators.learn(batch)
        self.starved = not batch.spent
        return batch

    def _run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[BatchReport]:
        reports: list[BatchReport] = []
        run = self.backend.run
        if len(batch.swarms) == 1 and worth_spreading(self.backend, self.budget.spent.rate):
            run = partial(spread, self.backend, self.stop_token)
        while True:
            self.stop_token.set_deadline(self.budget.seconds_left, pause=self._seconds_to_pause())
            latest = run(batch, mix, expected_seconds)
            reports += latest
            for report in latest:
                self.records.seen |= report.seen
            for report in latest:
                if report.failure is not None:
                    raise report.failure
            if batch.done:
                return reports
            if self.stop_token.interrupted or self.budget.seconds_left <= 0 or not self.pausable:
                raise Stopped
            self.on_pause()

    def _seconds_to_pause(self) -> float:
        if not self.pausable:
            return math.inf
        spent = self.budget.spent
        calls = PAUSE_CALLS / spent.rate if spent.measured and self.budget.slots > 1 else 0.0
        return max(PAUSE_SECONDS, calls, 2 * self.backend.shortest_round)

    def settle(self, batch: Batch, kernel_seconds: float = 0.0) -> None:
        """Count a batch's evaluations, and note its best order."""
        self.budget.charge(batch.spent, kernel_seconds)
        row = int(batch.tickets["best"].argmin())
        self.records.offer(self.problem, batch.bests[row], float(batch.tickets["best"][row]), self.budget.spent)
