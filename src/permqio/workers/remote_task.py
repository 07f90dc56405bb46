"""A job's side in another process: it is kept there, so that a task needs to bring only walkers."""

import threading
import traceback
from collections import OrderedDict
from typing import NamedTuple

import cloudpickle

from permqio.arrays import Array
from permqio.compiler.cache import SOURCES
from permqio.errors import InputError
from permqio.kernel.batch import Batch
from permqio.workers.kernel_runner import BatchReport, Job, KernelRunner
from permqio.workers.stopping import StopToken

JOBS_KEPT = 4
"""A worker forgets the oldest job beyond these, and asks for it again if it is still running."""


class Task(NamedTuple):
    """One part of a round. It is a pure function of these, so it can be run again anywhere."""

    job_key: str
    sources: str
    batch: Batch
    mix: Array
    seconds: float


class Answer(NamedTuple):
    batch: Batch
    seconds: float
    seen: set[bytes]
    failure: bytes | None  # Pickled here, as an executor breaks on an exception that it cannot carry.

    @property
    def report(self) -> BatchReport:
        return BatchReport(
            self.seconds, self.seen, self.failure if self.failure is None else cloudpickle.loads(self.failure)
        )


class _CachedJob:
    """A job, with the runners that no thread is using."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._idle: list[tuple[KernelRunner, StopToken]] = []

    def run(self, task: Task) -> Answer:
        try:
            runner, stop_token = self._idle.pop()
        except IndexError:
            stop_token = StopToken()
            runner = KernelRunner(self._job, stop_token.flag)
        batch = task.batch.copy()  # What came over the wire may be read-only, or be needed for a second attempt.
        stop_token.set_deadline(task.seconds)
        with stop_token:
            seconds, seen, failure = runner.run(batch, task.mix)
        self._idle.append((runner, stop_token))
        return Answer(batch, seconds, seen, None if failure is None else _pickled(failure))


_jobs: OrderedDict[str, _CachedJob] = OrderedDict()
_lock = threading.Lock()


def run_task(task: Task, pickled_job: bytes | None) -> Answer | None:
    """Advance the task's batch, or return None to ask for the job."""
    if task.sources != SOURCES:
        raise InputError("a worker has another version of permqio: install the same one on every machine")
    with _lock:
        if task.job_key not in _jobs:
            if pickled_job is None:
                return None
            _jobs[task.job_key] = _CachedJob(cloudpickle.loads(pickled_job))
        _jobs.move_to_end(task.job_key)
        job = _jobs[task.job_key]
        if len(_jobs) > JOBS_KEPT:
            _jobs.popitem(last=False)
    return job.run(task)


def _pickled(error: BaseException) -> bytes:
    """The exception as it is, with its traceback as a note. If it holds what cannot be pickled, its text."""
    text = "".join(traceback.format_exception(error))
    error.add_note(f"In a worker process:\n{text}")
    for form in (error, _Unconstructed(error)):
        try:
            pickled: bytes = cloudpickle.dumps(form)
            if str(cloudpickle.loads(pickled)) == str(error):
                return pickled
        except Exception:
            continue
    return bytes(cloudpickle.dumps(RuntimeError(f"the cost function failed in a worker process:\n{text}")))


class _Unconstructed(NamedTuple):
    """Pickle calls an exception's class with its message, which fails if the constructor takes anything else."""

    error: BaseException

    def __reduce__(self) -> tuple[object, ...]:
        return _without_constructor, (type(self.error), self.error.args), vars(self.error)


def _without_constructor(kind: type[BaseException], args: tuple[object, ...]) -> BaseException:
    return kind.__new__(kind, *args)
