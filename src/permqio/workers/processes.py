"""The processes that `workers=` starts for a Python cost. Loky's need no `__main__` guard in the user's script."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker

from loky import ProcessPoolExecutor
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

from permqio.workers.kernel_runner import Job
from permqio.workers.remote import Pool, Promise
from permqio.workers.remote_task import Task
from permqio.workers.stopping import StopToken

ORPHAN_SECONDS = 1.0
SHUTDOWN_SECONDS = 1.0
"""A pool that takes longer to end is taken to be stuck."""


class Processes(Pool):
    """A pool of our own, which is started afresh if one of its processes is killed."""

    losses = (BrokenExecutor,)

    def __init__(self, job: Job, stop_token: StopToken, slots: int) -> None:
        super().__init__(job, stop_token, slots, new_pool(slots))

    def submit(self, tasks: dict[int, Task], with_job: bool) -> dict[Promise, int]:
        with holding_interrupts():  # The first task starts the processes.
            try:
                return super().submit(tasks, with_job)
            except BrokenExecutor:
                self.close()
                self._executor = new_pool(self.slots)
                return super().submit(tasks, with_job)

    def abandon(self, futures: list[Promise]) -> None:
        """They end with the pool, which fails on any that has been cancelled."""

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)  # type: ignore[call-arg]


class _Process(LokyProcess):  # type: ignore[misc]
    def kill(self) -> None:
        """Loky falls back on this where it has neither psutil nor pgrep, but its own is broken."""
        if self.exitcode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


class _Context(LokyContext):  # type: ignore[misc]
    Process = _Process


class _Executor(ProcessPoolExecutor):  # type: ignore[misc]
    def shutdown(self, wait: bool = True, kill_workers: bool = False) -> None:
        """Loky would wait for ever for the rest of an answer that a frozen or killed process has half sent."""
        processes, answers = list(self._processes.values()), self._result_queue

        def cut_off() -> None:
            for process in processes:
                process.kill()
            answers._writer.close()

        rescue = threading.Timer(SHUTDOWN_SECONDS, cut_off)
        if kill_workers and processes:
            rescue.start()
        try:
            super().shutdown(wait, kill_workers)
        finally:
            rescue.cancel()


def new_pool(count: int) -> ProcessPoolExecutor:
    warnings.filterwarnings("ignore", "Failed to kill subprocesses", module="loky")  # `_Process.kill` comes next.
    return _Executor(count, context=_Context(), initializer=_serve, initargs=(os.getpid(),))


@contextmanager
def own_pool(count: int) -> Iterator[ProcessPoolExecutor]:
    """Processes that end with the block, whatever they are doing."""
    pool = new_pool(count)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def holding_interrupts() -> Iterator[None]:
    """A process that starts in here is deaf to Ctrl-C from its first line, and not only once its imports are done."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # Or loky would start it in here, which lets the signal through again.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int) -> None:
    """Leave Ctrl-C, which a terminal sends to the workers too, to the parent. End if the parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(ORPHAN_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
