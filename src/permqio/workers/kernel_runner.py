"""Running the kernel on a batch, in whichever thread asks."""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, record, scratch
from permqio.compiler.cache import compile_kernel
from permqio.kernel.batch import TICKET, Batch
from permqio.kernel.capabilities import open_workspace
from permqio.kernel.crossover import Crossover, NoCrossover
from permqio.kernel.features import Terms
from permqio.kernel.guide import Guided
from permqio.kernel.problem import Problem
from permqio.kernel.steps import STEPS, Step, advance
from permqio.kernel.swarm import advance_swarms
from permqio.kernel.trace import Collector, NoTrace
from permqio.kernel.walk import MIX_SLOTS, TALLY, Walk


@dataclass(frozen=True)
class Job:
    """What stays the same throughout a run."""

    problem: Problem
    step: str
    count_unique: bool
    uses_crossover: bool = False
    """Whether a walker may begin with a crossover."""
    swarms: bool = False
    """Whether some batches are swarms."""
    guided: bool = False
    """Whether walkers learn which moves to pass over."""


class BatchReport(NamedTuple):
    """What a runner has to say besides the batch that it changed."""

    seconds: float
    seen: set[bytes]
    failure: BaseException | None


def new_batch(orders: Array, kinds: int, samples: int) -> Batch:
    count = len(orders)
    counts, changes = (count, kinds), np.full((count, samples), np.nan)
    orders = np.array(orders, np.int32, order="C")
    return Batch(np.zeros(count, TICKET), orders, np.zeros_like(orders), np.zeros(counts), np.zeros(counts), changes)


class KernelRunner:
    """One thread's workspace and kernel. Making it compiles the kernel, or loads it."""

    def __init__(self, job: Job, halt: Array) -> None:
        problem, size = job.problem, job.problem.order_encoding.width
        space, self._failure = open_workspace(problem)
        self._collector = Collector(size) if job.count_unique else None
        self.walk = Walk(
            size=size,
            pinned=problem.order_encoding.pinned,
            tolerance=float(problem.tolerance),
            tally=record(TALLY),
            halt=halt,
            mix=scratch(MIX_SLOTS, np.uint8),
            best=scratch(size, np.int32),
            saved=scratch(size, np.int32),
            queue=scratch(size, np.uint32),
            queued=scratch(size, np.bool_),
            trace=self._collector.trace if self._collector else NoTrace(),
        )
        self._fixed = (space, self.walk)
        self._job = job
        self._terms = Terms.empty(size if job.guided else 0)
        example = new_batch(np.zeros((1, size)), 1, 1)
        self._advance = compile_kernel(
            advance, self._step(example), *self._fixed, self._crossover(example), *example.rows()
        )
        if job.swarms:
            self._advance_swarms = compile_kernel(
                advance_swarms, self._step(example), *self._fixed, NoCrossover(), example.swarms, *example.rows()
            )

    def _step(self, batch: Batch) -> Step | Guided:
        return Guided.of(batch, self._terms) if self._job.guided else STEPS[self._job.step]

    def _crossover(self, batch: Batch) -> Crossover | NoCrossover:
        return (
            Crossover(np.require(batch.parents, requirements="W"), batch.mates)
            if self._job.uses_crossover
            else NoCrossover()
        )

    def run(self, batch: Batch, mix: Array) -> BatchReport:
        """Advance `batch` in place."""
        self.walk.mix[:] = mix
        # Neighbouring rows belong to other threads, so the counts that change at every step are kept apart.
        tried, travel = scratch((2, *batch.tried.shape), np.float64)
        tried[:], travel[:] = batch.tried, batch.travel
        rows = (batch.tickets, batch.orders, batch.bests, tried, travel, batch.changes)
        start = time.perf_counter()
        if len(batch.swarms):
            self._advance_swarms(self._step(batch), *self._fixed, NoCrossover(), batch.swarms, *rows)
        else:
            self._advance(self._step(batch), *self._fixed, self._crossover(batch), *rows)
        seconds = time.perf_counter() - start
        batch.tried[:], batch.travel[:] = tried, travel
        seen = self._collector.drain() if self._collector else set()
        return BatchReport(seconds, seen, self._failure() if self.walk.tally["failed"] else None)
