"""Who runs a batch: this thread, a pool of threads, or other processes."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol

from permqio.engine.arrays import Array
from permqio.engine.batch import Batch
from permqio.engine.halt import Halt
from permqio.engine.runner import Job, Report, Runner, per_thread
from permqio.errors import InputError

HAND_OVER_SECONDS = 3e-4
"""Work shorter than this is done sooner by the caller than by waking a thread."""


class Workers(Protocol):
    slots: int
    """How many walkers can move at once."""
    shortest_round: float
    """The seconds that a round must last for its overhead to be small."""

    def warm_up(self) -> None:
        """Start the workers and compile their kernel, before the clock starts."""

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[Report]:
        """Advance `batch` in place, until it is done or the halt is raised."""


class Threads:
    """Workers that share this process's memory. Without a pool, the caller does all the work."""

    shortest_round = 0.004

    def __init__(self, job: Job, halt: Halt, pool: Executor | None, slots: int) -> None:
        self.slots = slots
        self._pool = pool
        self._runner = per_thread(lambda: Runner(job, halt.flag))

    def warm_up(self) -> None:
        self._runner()

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[Report]:
        if self._pool is None or expected_seconds < HAND_OVER_SECONDS:
            return [self._run(batch, mix)]
        # The caller only waits, since Python handles Ctrl-C in the main thread and never inside a kernel.
        futures = [self._pool.submit(self._run, part, mix) for part in batch.split(self.slots)]
        wait(futures)
        return [future.result() for future in futures]

    def _run(self, batch: Batch, mix: Array) -> Report:
        return self._runner().run(batch, mix)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_workers(job: Job, halt: Halt, workers: int | None, executor: Any) -> Iterator[Workers]:
    """The workers that `workers=` and `executor=` ask for."""
    with ExitStack() as stack:
        if executor is None and job.problem.compiled:
            workers = workers or available_cores()
            executor = stack.enter_context(ThreadPoolExecutor(workers, thread_name_prefix="permqio"))
            stack.callback(halt.flag.fill, 1)  # Or an exception would wait for the round to end.
        elif executor is None and workers is not None and workers > 1:
            executor = stack.enter_context(_processes(workers))

        if executor is None:
            yield Threads(job, halt, None, 1)
        elif isinstance(executor, ThreadPoolExecutor):
            yield Threads(job, halt, executor, workers or executor._max_workers)
        else:
            yield _remote(job, halt, workers, executor)


def _remote(job: Job, halt: Halt, workers: int | None, executor: Any) -> Workers:
    from permqio.engine.cluster import Cluster
    from permqio.engine.remote import Remote

    if isinstance(executor, Executor):
        return Remote(job, halt, executor, workers or getattr(executor, "_max_workers", None) or available_cores())
    if hasattr(executor, "get_executor"):
        return Cluster(job, halt, executor, workers)
    raise InputError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}")


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    from loky import ProcessPoolExecutor

    # A terminal sends Ctrl-C to the workers too, but it is this process that decides what happens then.
    pool = ProcessPoolExecutor(count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
