"""Workers in this process: the calling thread, or a pool of threads."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager

from permqio.arrays import Array
from permqio.kernel.batch import Batch
from permqio.kernel.capabilities import BlackBox
from permqio.workers.kernel_runner import BatchReport, Job, KernelRunner
from permqio.workers.stopping import POLL_SECONDS, StopToken

HAND_OVER_SECONDS = 3e-4
"""Work shorter than this is done sooner by the caller than by waking a thread."""


class Threads:
    """Workers that share this process's memory. Without a pool, the caller does all the work."""

    def __init__(self, job: Job, stop_token: StopToken, pool: Executor | None, slots: int) -> None:
        self.slots = slots
        black_box = isinstance(job.problem, BlackBox)
        # A function's search learns between its rounds, so it is worth more of them.
        self.shortest_round = 0.004 if black_box else 0.01
        self._job, self._stop_token, self._pool = job, stop_token, pool
        self._idle: list[KernelRunner] = []
        # A user's function may take any time to return, so Ctrl-C cannot wait for it.
        self._may_stall = black_box

    def warm_up(self) -> None:
        self._idle.append(KernelRunner(self._job, self._stop_token.flag))

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[BatchReport]:
        if self._pool is None or expected_seconds < HAND_OVER_SECONDS:
            return [self._run(batch, mix)]
        # The caller only waits, since Python handles Ctrl-C in the main thread and never inside a kernel.
        parts = batch.split(self.slots)
        lent = [part.copy() for part in parts] if self._may_stall else parts
        futures = [self._pool.submit(self._run, part, mix) for part in lent]
        try:
            self._wait(futures)
        except BaseException:  # From a user's signal handler. No thread may go on writing to the batch.
            self._stop_token.interrupt()
            self._wait(futures)
            raise
        returned = [index for index, future in enumerate(futures) if future.done()]
        if self._may_stall:
            for index in returned:
                parts[index].update(lent[index])
        return [futures[index].result() for index in returned]

    def _wait(self, futures: list[Future[BatchReport]]) -> None:
        while wait(futures, POLL_SECONDS).not_done:
            if self._may_stall and self._stop_token.out_of_grace:
                return

    def _run(self, batch: Batch, mix: Array) -> BatchReport:
        with self._runner() as runner:
            return runner.run(batch, mix)

    @contextmanager
    def _runner(self) -> Iterator[KernelRunner]:
        """One that no other thread is using. They are dear to make, so there are only as many as work at once."""
        try:
            runner = self._idle.pop()
        except IndexError:
            runner = KernelRunner(self._job, self._stop_token.flag)
        yield runner
        self._idle.append(runner)
