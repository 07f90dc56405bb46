"""One run of one solver: what it may spend, and the answers that it gives along the way."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np


class Answer(NamedTuple):
    spent: float
    claimed: float
    solution: Any


@dataclass
class Trial:
    """`budget` is in seconds, or in evaluations for a solver that uses `counted`."""

    seed: int | None
    budget: float
    threads: int = 1
    target: float | None = None
    # From a solver's own solution to the referee's. It is called after the run, so it costs the solver no time.
    decode: Callable[[Any], Any] = lambda solution: solution
    setting: str = ""  # what the solver chose for this instance, for the report
    answers: list[Answer] = field(default_factory=list)
    best: float = math.inf
    evaluations: int = 0
    started: float = field(default_factory=time.perf_counter)

    def start(self) -> None:
        """Start the clock. Every solver builds its model before this."""
        self.started = time.perf_counter()

    @property
    def spent(self) -> float:
        return self.evaluations or time.perf_counter() - self.started

    @property
    def solved(self) -> bool:
        return self.target is not None and self.best <= self.target

    @property
    def over(self) -> bool:
        return self.solved or self.spent >= self.budget

    def offer(self, cost: float, solution: Any) -> None:
        """Log a solution if it is the best so far. The solver must not change it afterwards."""
        if cost < self.best:
            self.best = cost
            self.answers.append(Answer(self.spent, cost, solution))

    def counted(self, objective: Callable[[np.ndarray], float]) -> Callable[[np.ndarray], float]:
        """The objective as a plain Python function that logs its calls, and ignores those past the budget."""

        def cost(order: np.ndarray) -> float:
            value = float(objective(order))
            if self.evaluations < self.budget:
                self.evaluations += 1
                self.offer(value, order.copy())
            return value

        return cost
