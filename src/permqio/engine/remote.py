"""Workers in other processes. Each is sent the problem once, and after that only walkers."""

import threading
import uuid
from collections import OrderedDict
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from typing import Any

import cloudpickle
import numpy as np

from permqio.engine.arrays import Array
from permqio.engine.batch import Batch
from permqio.engine.halt import Halt
from permqio.engine.runner import Job, Report, Runner, new_batch
from permqio.errors import InputError

POLL_SECONDS = 0.05
ATTEMPTS = 5
"""How often one part of a round may be lost before the run gives up."""
JOBS_KEPT = 4
"""A worker forgets the oldest job beyond these, and asks for it again if it is still running."""


class Remote:
    """Workers behind any executor that pickles its tasks."""

    shortest_round = 0.1

    def __init__(self, job: Job, halt: Halt, executor: Executor, slots: int) -> None:
        self.slots = slots
        self._halt = halt
        self._executor = executor
        self._key = uuid.uuid4().hex
        try:
            self._pickled = cloudpickle.dumps(job)
        except Exception as error:
            raise InputError(
                f"the problem cannot be sent to other processes, as it cannot be pickled: {error}"
            ) from error
        self._width = job.problem.width

    def warm_up(self) -> None:
        idle = new_batch(np.zeros((self.slots, self._width)), 1, 0)
        idle.tickets["done"] = True
        self.run(idle, np.zeros(1), 0.0)

    def parcel(self, renew: bool) -> Any:
        """The pickled job, in the form that a task takes it in."""
        return self._pickled

    def run(self, batch: Batch, mix: Array, expected_seconds: float) -> list[Report]:
        running: dict[Future[Any], tuple[Batch, int]] = {}

        def submit(part: Batch, attempt: int, parcel: Any) -> None:
            arguments = (self._key, parcel, part.copy(), mix, self._halt.seconds_left)
            running[self._executor.submit(run_remotely, *arguments)] = (part, attempt)

        for part in batch.split(self.slots):
            submit(part, 1, None)
        reports = []
        try:
            while running and not self._halt.interrupted:
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    part, attempt = running.pop(future)
                    try:
                        answer = future.result()
                    except CancelledError:
                        if attempt == ATTEMPTS:
                            raise
                        submit(part, attempt + 1, self.parcel(renew=True))
                        continue
                    if answer is None:
                        submit(part, attempt, self.parcel(renew=False))
                    else:
                        part.update(answer[0])
                        reports.append(answer[1])
        finally:
            for future in running:
                future.cancel()
        return reports


class _Guest:
    """A job in a worker process, with the runners that are not in use."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.idle: list[tuple[Runner, Halt]] = []


_guests: OrderedDict[str, _Guest] = OrderedDict()
_lock = threading.Lock()


def run_remotely(
    key: str, pickled: bytes | None, batch: Batch, mix: Array, seconds: float
) -> tuple[Batch, Report] | None:
    """In a worker: advance `batch`, or return None to ask for the job."""
    with _lock:
        if key not in _guests:
            if pickled is None:
                return None
            _guests[key] = _Guest(cloudpickle.loads(pickled))
            while len(_guests) > JOBS_KEPT:
                _guests.popitem(last=False)
        guest = _guests[key]
        spare = guest.idle.pop() if guest.idle else None
    halt = spare[1] if spare else Halt()
    runner = spare[0] if spare else Runner(guest.job, halt.flag)
    batch = batch.copy()  # What came over the wire may be read-only, or be needed for a second attempt.
    halt.after(seconds)
    with halt:
        report = runner.run(batch, mix)
    guest.idle.append((runner, halt))
    if report.failure is not None:
        raise report.failure  # The executor then brings its traceback along.
    return batch, report
