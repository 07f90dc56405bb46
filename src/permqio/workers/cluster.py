"""Workers on a Dask cluster."""

import asyncio
import logging
import math
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from permqio.arrays import Array
from permqio.errors import InputError
from permqio.kernel.batch import Batch
from permqio.workers.kernel_runner import BatchReport, Job
from permqio.workers.remote import OVERTIME_SECONDS, Promise, Remote
from permqio.workers.remote_task import Task, run_task
from permqio.workers.stopping import POLL_SECONDS, StopToken, call_interruptibly

log = logging.getLogger("permqio")

CONNECT_SECONDS = 3
FIRST_WORKER_SECONDS = 10
"""A cluster that is known only by its address may be adaptive. This is enough for it to start a process."""
SMALL_JOB_BYTES = 2**16
"""A job up to this size goes with the tasks, so that no worker has to fetch it from one that may have frozen."""
SLOWEST_BYTES_PER_SECOND = 1e6
"""A worker that takes a job more slowly than this is given up on."""
ROLL_CALL_SECONDS = 1.0
"""How often the scheduler is asked which workers it has."""
SHORTEST_ROUND, ROUND_SECONDS_PER_TASK = 1.0, 0.03
"""Dask takes a few milliseconds for a task, and one scheduler handles them all in turn."""


class Cluster(Remote):
    """Dask reruns the tasks of a worker that dies. A task is a pure function, so the result stays the same."""

    def __init__(self, job: Job, stop_token: StopToken, slots: int | None, client: Any) -> None:
        if client.status != "running" or client.asynchronous:
            raise InputError(f"the Dask client must be running and not asynchronous, but it is {client!r}")
        super().__init__(job, stop_token, slots or 1)
        self._client, self._slots_given = client, slots
        self._scattered: Any = None
        self._threads: list[str] = []
        self._warming: dict[Promise, str | None] = {}
        self._places: dict[int, str | None] = {}
        self._next_roll_call = 0.0

    def warm_up(self) -> None:
        threads = self._call_the_roll() or self._first_threads()
        self.slots = self._slots_given or len(threads)
        self.shortest_round = max(SHORTEST_ROUND, ROUND_SECONDS_PER_TASK * self.slots)
        super().warm_up()

    def _first_threads(self) -> list[str]:
        """Wait for a worker. An adaptive cluster starts one only for a task that is waiting."""
        cluster, started = self._client.cluster, time.perf_counter()
        adaptive = getattr(cluster, "_adaptive", None) is not None
        patience = math.inf if adaptive else FIRST_WORKER_SECONDS if cluster is None else CONNECT_SECONDS
        log.info("Waiting for the Dask cluster's first worker.")
        with self._talking():
            demand = self._client.submit(int, pure=False)
        try:
            while not self._call_the_roll(now=True):
                if time.perf_counter() - started > patience:
                    raise InputError("the Dask cluster has no workers: start some, or wait for them first")
                time.sleep(POLL_SECONDS)
        finally:
            demand.release()
        return self._threads

    def start_without(self, late: dict[Promise, int]) -> None:
        """Their workers are left off the roll until they answer."""
        self._warming = {promise: self._places[slot] for promise, slot in late.items()}
        self._call_the_roll(now=True)

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[BatchReport]:
        self._call_the_roll()
        return super().run(batch, mix, expected_seconds)

    def submit(self, tasks: dict[int, Task], with_job: bool) -> dict[Promise, int]:
        """Left to itself, Dask may queue two tasks behind one thread, or run them all where the job already is."""
        places: dict[str | None, list[int]] = {}
        for slot in tasks:
            self._places[slot] = self._threads[slot % len(self._threads)] if self._threads else None
            places.setdefault(self._places[slot], []).append(slot)
        promises: dict[Promise, int] = {}
        with self._talking():
            job = self._job_on_cluster() if with_job else None
            for worker, slots in places.items():  # One `map` takes a quarter of the time of a `submit` for each.
                futures = self._client.map(
                    run_task,
                    [tasks[slot] for slot in slots],
                    [job] * len(slots),
                    pure=False,
                    workers=worker,
                    allow_other_workers=worker is not None,
                )
                promises.update(zip(map(self._promise, futures), slots, strict=True))
        return promises

    def _promise(self, future: Any) -> Future[Any]:
        async def fetch() -> Any:
            return await future

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def stalled(self) -> bool:
        """With no worker left the run waits for a new one, but not past its time limit."""
        self._call_the_roll()
        return super().stalled() or (not self._threads and self._stop_token.seconds_left <= 0)

    def _job_on_cluster(self) -> Any:
        """A large job crosses to the cluster once, and again only if every worker that held it has died."""
        if self._scattered is None or self._scattered.status != "finished":
            self._scattered = self._scatter() if len(self._pickled) > SMALL_JOB_BYTES else None
        return self._pickled if self._scattered is None else self._scattered

    def _scatter(self) -> Any:
        """The job's future, or None if there is no worker to hold it, or the first does not take it."""
        if not self._call_the_roll(now=True):
            return None
        holder = self._threads[0]
        sent = self._promise(self._client.scatter(self._pickled, workers=holder, hash=False, asynchronous=True))
        try:
            return call_interruptibly(sent.result, OVERTIME_SECONDS + len(self._pickled) / SLOWEST_BYTES_PER_SECOND)
        except OSError:  # A timeout is one too.
            return None
        finally:
            sent.cancel()

    def _call_the_roll(self, now: bool = False) -> list[str]:
        """The address of each worker thread. Workers take turns, so that a few tasks spread over all of them."""
        if now or time.perf_counter() >= self._next_roll_call:
            with self._talking():
                workers = call_interruptibly(self._client.nthreads)
            if self._threads and not workers:
                log.warning("The Dask cluster has lost all its workers. The run goes on when one joins.")
            late = {address for promise, address in self._warming.items() if not promise.done()}
            ready = workers.keys() - late or workers.keys()
            turns = sorted((turn, address) for address in ready for turn in range(workers[address]))
            self._threads = [address for _, address in turns]
            self._next_roll_call = time.perf_counter() + ROLL_CALL_SECONDS
        return self._threads

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """A client that has lost its scheduler fails in many ways. Make them one."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            raise ConnectionError("the connection to the Dask scheduler was lost") from error


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    if not address.strip():
        raise InputError("the scheduler's address is empty")
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install permqio with the extra "dask"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Each kind of bad address has an exception of its own.
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client
