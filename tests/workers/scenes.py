"""What a user's script would define, and what may befall its workers."""

import contextlib
import os
import signal
import threading
from typing import NamedTuple

import numpy as np

import permqio
from permqio.extend import rearrange, workspace

PATIENCE_SECONDS = 60


def own_problem(goal):
    """How far an order is from `goal`. No worker can import these classes, so they travel as a script's do."""

    @workspace
    class Space(NamedTuple):
        goal: np.ndarray
        order: np.ndarray
        trial: np.ndarray

        def distance(self, order):
            total = 0.0
            for k in range(len(order)):
                total += abs(order[k] - self.goal[k])
            return total

        def total(self, walk):
            return self.distance(self.order)

        def price(self, walk, move, cost):
            self.store(self.trial)
            rearrange(self.trial, move)
            return self.distance(self.trial)

    class Distance(permqio.Problem):
        size = len(goal)

        def cost(self, permutation):
            return float(abs(self.check(permutation) - goal).sum())

        def workspace(self):
            return Space(np.array(goal), *np.zeros((2, self.size), np.int64))

    return Distance()


@contextlib.contextmanager
def freezing(folder):
    """Gives a function that stops the first process to call it, or the one that it names, until the block ends.

    The block fails if it waits for that process, which is woken after a long time.
    """
    marker, waited = folder / "frozen", threading.Event()

    def freeze(pid=None):
        with contextlib.suppress(FileExistsError):
            with marker.open("x") as file:
                file.write(str(pid or os.getpid()))
            os.kill(pid or os.getpid(), signal.SIGSTOP)

    def thaw():
        with contextlib.suppress(ProcessLookupError):
            os.kill(int(marker.read_text()), signal.SIGCONT)

    rescue = threading.Timer(PATIENCE_SECONDS, lambda: (waited.set(), thaw()))
    rescue.start()
    try:
        yield freeze
    finally:
        rescue.cancel()
        thaw()
    assert not waited.is_set()


class OnArrival:
    """An argument that has `event()` run in each process that it is sent to."""

    def __init__(self, event):
        self.event = event

    def __reduce__(self):
        return self.event, ()
