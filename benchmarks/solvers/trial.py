"""One run of one solver: what it may spend, and the answers that it gives along the way."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.referee import Model


class Answer(NamedTuple):
    spent: float
    order: np.ndarray
    claimed: float


@dataclass
class Trial:
    """`budget` is in seconds, or in evaluations for a solver that uses `counted`."""

    seed: int
    budget: float
    threads: int = 1
    optimum: float | None = None
    setting: str = ""  # what the solver chose for this instance, for the report
    answers: list[Answer] = field(default_factory=list)
    best: float = math.inf
    evaluations: int = 0
    started: float = field(default_factory=time.perf_counter)

    def start(self) -> None:
        """Start the clock. Every solver builds its model before this."""
        self.started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def spent(self) -> float:
        return self.evaluations or self.seconds

    @property
    def solved(self) -> bool:
        return self.optimum is not None and self.best <= self.optimum

    @property
    def over(self) -> bool:
        return self.solved or self.spent >= self.budget

    def offer(self, cost: float, order: Callable[[], ArrayLike]) -> None:
        """Log an improvement. The order is asked for only then, as reading it out costs the solver time."""
        if cost < self.best:
            self.best = cost
            self.answers.append(Answer(self.spent, np.array(order()), cost))

    def counted(self, model: Model) -> Callable[[np.ndarray], float]:
        """The objective as a plain Python function that logs its calls, and ignores those past the budget."""

        def cost(order: np.ndarray) -> float:
            value = float(model.objective(order))
            if self.evaluations < self.budget:
                self.evaluations += 1
                self.offer(value, lambda: order)
            return value

        return cost


def shuffled_nodes(size: int, rng: np.random.Generator) -> np.ndarray:
    """A new numbering that keeps the depot first: the way to vary the runs of a solver that takes no seed."""
    return np.append(0, 1 + rng.permutation(size - 1))
