"""Workers in other processes. Each is sent the problem once, and after that only walkers."""

import math
import time
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from typing import ClassVar

import cloudpickle
import numpy as np

from permqio.arrays import Array
from permqio.compiler.cache import SOURCES
from permqio.errors import InputError
from permqio.kernel.batch import Batch
from permqio.workers.kernel_runner import BatchReport, Job, new_batch
from permqio.workers.remote_task import Answer, Task, run_task
from permqio.workers.stopping import POLL_SECONDS, StopToken

ATTEMPTS = 3
"""How often one part of a round may be lost before the run gives up. The cost itself may be what kills the worker."""
OVERTIME_SECONDS, OVERTIME_CALLS = 2.0, 2
"""How long a task that is due is still waited for. Its worker may be frozen, but it may also be in a slow call."""

Promise = Future[Answer | None]


class Remote(ABC):
    """Splits each round into one task a slot, and runs a task again if it is lost."""

    shortest_round = 0.1
    losses: ClassVar[tuple[type[BaseException], ...]] = (CancelledError,)
    """The errors that mean that a task was lost, and not that it failed."""

    def __init__(self, job: Job, stop_token: StopToken, slots: int) -> None:
        self.slots = slots
        self._job, self._stop_token = job, stop_token
        self._seconds_per_call = 0.0
        self._key = uuid.uuid4().hex
        try:
            self._pickled: bytes = cloudpickle.dumps(job)
        except Exception as error:
            reason = f"it cannot be pickled: {error}"
            raise InputError(f"the problem cannot be sent to other processes, as {reason}") from error

    @abstractmethod
    def submit(self, tasks: dict[int, Task], with_job: bool) -> dict[Promise, int]:
        """Start `run_task` for each slot's task, and return the slot of each promise."""

    def stalled(self) -> bool:
        """Whether to stop waiting for this round's tasks. Asked while none of them returns."""
        return self._stop_token.overtime > OVERTIME_SECONDS + OVERTIME_CALLS * self._seconds_per_call

    def warm_up(self) -> None:
        """Nothing says how long compiling takes, until one worker is ready. The others then get as long again."""
        idle = new_batch(np.zeros((self.slots, self._job.problem.order_encoding.width)), 1, 0)
        idle.tickets["done"] = True
        self._run(idle, np.zeros(1), warming=True)

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[BatchReport]:
        return self._run(batch, mix, warming=False)

    def _run(self, batch: Batch, mix: Array, warming: bool) -> list[BatchReport]:
        parts = batch.split(self.slots)
        attempts = [1] * len(parts)
        running: dict[Promise, int] = {}
        reports: list[BatchReport] = []
        started, start_without_the_rest = time.perf_counter(), math.inf

        def submit(slots: Iterable[int], with_job: bool) -> None:
            tasks = {
                slot: Task(self._key, SOURCES, parts[slot].copy(), mix, self._stop_token.seconds_left) for slot in slots
            }
            running.update(self.submit(tasks, with_job))

        def collect(future: Promise) -> None:
            slot = running.pop(future)
            try:
                answer = future.result()
            except self.losses:
                if attempts[slot] == ATTEMPTS:
                    raise
                attempts[slot] += 1
                answer = None
            if answer is not None:
                calls = max(answer.batch.spent - parts[slot].spent, 1)
                self._seconds_per_call = max(self._seconds_per_call, answer.seconds / calls)
                parts[slot].update(answer.batch)
                reports.append(answer.report)
            elif not self._stop_token.interrupted:
                submit([slot], with_job=True)

        try:
            submit(range(len(parts)), with_job=warming)
            while running and not self._stop_token.out_of_grace:
                done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
                for future in done:
                    collect(future)
                now = time.perf_counter()
                if warming and reports:
                    start_without_the_rest = min(start_without_the_rest, now + (now - started) + OVERTIME_SECONDS)
                if now > start_without_the_rest:
                    self.start_without(running)
                    running.clear()
                elif not done and self.stalled():
                    break
        except Exception:
            if not self._stop_token.interrupted:  # A terminal sends Ctrl-C to the workers too, and some die of it.
                raise
        finally:
            self.abandon(list(running))
        return reports

    def start_without(self, late: dict[Promise, int]) -> None:
        """Note the slots that are still warming up. In a pool, a process takes no task until it is ready."""
        self.abandon(list(late))

    def abandon(self, futures: list[Promise]) -> None:
        for future in futures:
            future.cancel()


class Pool(Remote):
    """Workers behind any executor that pickles its tasks."""

    def __init__(self, job: Job, stop_token: StopToken, slots: int, executor: Executor) -> None:
        super().__init__(job, stop_token, slots)
        self._executor = executor

    def submit(self, tasks: dict[int, Task], with_job: bool) -> dict[Promise, int]:
        job = self._pickled if with_job else None
        return {self._executor.submit(run_task, task, job): slot for slot, task in tasks.items()}
