"""Workers in this process: the calling thread, or a pool of threads."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager

from permqio.arrays import Array
from permqio.kernel.batch import Batch
from permqio.workers.halt import POLL_SECONDS, Halt
from permqio.workers.runner import Job, Report, Runner

HAND_OVER_SECONDS = 3e-4
"""Work shorter than this is done sooner by the caller than by waking a thread."""


class Threads:
    """Workers that share this process's memory. Without a pool, the caller does all the work."""

    def __init__(self, job: Job, halt: Halt, pool: Executor | None, slots: int) -> None:
        self.slots = slots
        # A function's search learns between its rounds, so it is worth more of them.
        self.shortest_round = 0.004 if job.problem.black_box else 0.01
        self._job, self._halt, self._pool = job, halt, pool
        self._idle: list[Runner] = []
        # A user's function may take any time to return, so Ctrl-C cannot wait for it.
        self._may_stall = job.problem.black_box

    def warm_up(self) -> None:
        self._idle.append(Runner(self._job, self._halt.flag))

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[Report]:
        if self._pool is None or expected_seconds < HAND_OVER_SECONDS:
            return [self._run(batch, mix)]
        # The caller only waits, since Python handles Ctrl-C in the main thread and never inside a kernel.
        parts = batch.split(self.slots)
        lent = [part.copy() for part in parts] if self._may_stall else parts
        futures = [self._pool.submit(self._run, part, mix) for part in lent]
        try:
            self._wait(futures)
        except BaseException:  # From a user's signal handler. No thread may go on writing to the batch.
            self._halt.interrupt()
            self._wait(futures)
            raise
        returned = [index for index, future in enumerate(futures) if future.done()]
        if self._may_stall:
            for index in returned:
                parts[index].update(lent[index])
        return [futures[index].result() for index in returned]

    def _wait(self, futures: list[Future[Report]]) -> None:
        while wait(futures, POLL_SECONDS).not_done:
            if self._may_stall and self._halt.out_of_grace:
                return

    def _run(self, batch: Batch, mix: Array) -> Report:
        with self._runner() as runner:
            return runner.run(batch, mix)

    @contextmanager
    def _runner(self) -> Iterator[Runner]:
        """One that no other thread is using. They are dear to make, so there are only as many as work at once."""
        try:
            runner = self._idle.pop()
        except IndexError:
            runner = Runner(self._job, self._halt.flag)
        yield runner
        self._idle.append(runner)
