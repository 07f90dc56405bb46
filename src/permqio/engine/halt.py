"""Stopping a kernel from outside: at a deadline, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, Self

import numpy as np

from permqio.engine.arrays import scratch

LONGEST_NAP = 0.05


class Halt:
    """A flag that kernels read between steps. Inside `with`, a thread raises it when the deadline passes."""

    def __init__(self) -> None:
        self.flag = scratch(1, np.uint8)
        self.interrupted = False
        self._deadline = math.inf
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        self._closed = threading.Event()
        threading.Thread(target=self._watch, args=(self._closed,), name="permqio-clock", daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._closed.set()
        self.flag[0] = 1

    def after(self, seconds: float) -> None:
        """Lower the flag until this many seconds from now."""
        with self._lock:
            self._deadline = time.perf_counter() + seconds
            self.flag[0] = seconds <= 0
            if self.interrupted:  # Checked last, as a signal can come between any two lines.
                self.flag[0] = 1

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.perf_counter()

    def interrupt(self) -> None:
        self.interrupted = True
        self.flag[0] = 1

    def _watch(self, closed: threading.Event) -> None:
        while not closed.wait(self.seconds_left if 0 < self.seconds_left < LONGEST_NAP else LONGEST_NAP):
            with self._lock:
                if self.seconds_left <= 0:
                    self.flag[0] = 1


def call_interruptibly(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a user's function. Ctrl-C raises KeyboardInterrupt in it, so that a slow one need not be waited for."""
    return function(*arguments)


@contextmanager
def catching_interrupts(halt: Halt) -> Iterator[None]:
    """Have Ctrl-C raise the flag, where KeyboardInterrupt would leave a round half made. A user's handler stays."""

    def handle(number: int, frame: FrameType | None) -> None:
        halt.interrupt()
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
