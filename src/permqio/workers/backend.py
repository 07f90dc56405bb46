"""Choosing who runs a batch: this thread, a pool of threads, or other processes."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import Any, Protocol

from permqio.arrays import Array
from permqio.errors import InputError
from permqio.kernel.batch import Batch
from permqio.kernel.capabilities import releases_gil
from permqio.workers.kernel_runner import BatchReport, Job
from permqio.workers.stopping import StopToken
from permqio.workers.threads import Threads


class Backend(Protocol):
    slots: int
    """How many walkers can move at once."""
    shortest_round: float
    """The seconds that a round must last for its overhead to be small."""

    def warm_up(self) -> None:
        """Start the workers and compile their kernel, before the clock starts."""

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[BatchReport]:
        """Advance `batch` in place, until it is done or the stop token is raised."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_backend(job: Job, stop_token: StopToken, workers: int | None, executor: Any) -> Iterator[Backend]:
    """The backend that `workers=` and `executor=` ask for."""
    if isinstance(executor, ThreadPoolExecutor):
        yield Threads(job, stop_token, executor, workers or executor._max_workers)
    elif executor is not None:
        yield _remote(job, stop_token, workers, executor)
    elif releases_gil(job.problem):
        slots = workers or available_cores()
        pool = ThreadPoolExecutor(slots, thread_name_prefix="permqio")
        try:
            yield Threads(job, stop_token, pool, slots)
        finally:
            pool.shutdown(wait=not stop_token.interrupted)
    elif workers is None or workers == 1:
        yield Threads(job, stop_token, None, 1)
    else:
        from permqio.workers.processes import Processes

        with closing(Processes(job, stop_token, workers)) as processes:
            yield processes


def _remote(job: Job, stop_token: StopToken, workers: int | None, executor: Any) -> Backend:
    from permqio.workers.cluster import Cluster
    from permqio.workers.remote import Pool

    if isinstance(executor, Executor):
        return Pool(job, stop_token, workers or getattr(executor, "_max_workers", None) or available_cores(), executor)
    if hasattr(executor, "get_executor"):
        return Cluster(job, stop_token, workers, executor)
    raise InputError(f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}")
