"""Stopping a kernel from outside: at a deadline, on Ctrl-C, or from another thread."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, Protocol, Self, cast

import numpy as np

from permqio.arrays import scratch
from permqio.errors import InputError

POLL_SECONDS = 0.05
GRACE_SECONDS = 0.3
"""After Ctrl-C, work that cannot be stopped has this long to come back with what it found."""


class Stopped(Exception):
    """The round was cut short. A method changes its state only after `advance` returns, so that state is whole."""


class Cancel(Protocol):
    """Says whether to stop, as a `threading.Event` does."""

    def is_set(self) -> bool: ...


def checked_cancel(cancel: Any) -> Cancel | None:
    if cancel is not None and not callable(getattr(cancel, "is_set", None)):
        raise InputError(f"cancel must be a threading.Event, not {cancel!r}")
    return cast(Cancel | None, cancel)


class StopToken:
    """A flag that kernels read between steps. Inside `with`, a thread raises it at the deadline, or on `cancel`."""

    def __init__(self, cancel: Cancel | None = None) -> None:
        self._cancel = cancel
        self.flag = scratch(1, np.uint8)
        self._interrupted_at = math.inf
        self._deadline = self._end = math.inf
        self._lock = threading.Lock()
        self._closed = False
        self._news = threading.Event()  # Wakes the clock, to close or for a deadline that it would sleep through.

    def __enter__(self) -> Self:
        self._closed = False
        self._heed_cancel()
        self._clock = threading.Thread(target=self._watch, name="permqio-clock", daemon=True)
        self._clock.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.flag[0] = 1
        self._closed = True
        self._news.set()
        self._clock.join()

    def set_deadline(self, seconds: float, pause: float = math.inf) -> None:
        """Lower the flag until the run's end, this many seconds from now, or until a `pause` that comes sooner."""
        with self._lock:
            now = time.perf_counter()
            self._end, self._deadline = now + seconds, now + min(seconds, pause)
            self.flag[0] = seconds <= 0
            if self.interrupted:  # Checked last, as a signal can come between any two lines.
                self.flag[0] = 1
        if self.seconds_left < POLL_SECONDS:
            self._news.set()

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.perf_counter()

    @property
    def overtime(self) -> float:
        """The seconds since the run's end. A pause does not count, as the run goes on after it."""
        return time.perf_counter() - self._end

    def interrupt(self) -> None:
        self._interrupted_at = min(self._interrupted_at, time.perf_counter())
        self.flag[0] = 1

    @property
    def interrupted(self) -> bool:
        return self._interrupted_at < math.inf

    @property
    def out_of_grace(self) -> bool:
        return time.perf_counter() > self._interrupted_at + GRACE_SECONDS

    def _heed_cancel(self) -> None:
        if self._cancel is not None and self._cancel.is_set():
            self.interrupt()

    def _watch(self) -> None:
        while not self._closed:
            self._news.wait(self.seconds_left if 0 < self.seconds_left < POLL_SECONDS else POLL_SECONDS)
            self._news.clear()
            self._heed_cancel()
            with self._lock:
                if self.seconds_left <= 0:
                    self.flag[0] = 1


def call_interruptibly(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call what may be slow and is safe to abandon, such as a user's function. Ctrl-C raises inside it."""
    return function(*arguments)


@contextmanager
def catching_interrupts(interrupt: Callable[[], None]) -> Iterator[None]:
    """Have Ctrl-C call `interrupt`, where KeyboardInterrupt would leave work half done. An earlier handler stays."""

    def handle(number: int, frame: FrameType | None) -> None:
        interrupt()
        while frame is not None:
            if frame.f_code is call_interruptibly.__code__:
                raise KeyboardInterrupt
            frame = frame.f_back

    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


class Interruption:
    """A `Cancel` for work that must lose nothing. Inside `with`, Ctrl-C sets it, and so does the caller's `cancel`."""

    def __init__(self, cancel: Cancel | None = None) -> None:
        self._cancel, self._is_set = checked_cancel(cancel), False
        self._catching = catching_interrupts(self.set)

    def __enter__(self) -> Self:
        self._catching.__enter__()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._catching.__exit__(*exception)

    def set(self) -> None:
        """It takes no lock, so a signal's handler may call it."""
        self._is_set = True

    def is_set(self) -> bool:
        return self._is_set or (self._cancel is not None and self._cancel.is_set())
