"""simanneal, with the move that suits the cost. Its own `auto` finds the temperatures, outside the budget."""

import random
from collections.abc import Callable

import numpy as np
from simanneal import Annealer

from benchmarks.harness.trial import Trial
from benchmarks.referee import Model, Tour


class Walk(Annealer):
    """Reverses a stretch of a tour, and swaps two elements of anything else."""

    copy_strategy = "method"
    updates = 0

    def __init__(self, model: Model, cost: Callable[[np.ndarray], float]) -> None:
        super().__init__(np.array(random.sample(range(model.size), model.size)))
        self.cost, self.reverses = cost, isinstance(model, Tour)

    def move(self) -> None:
        order = self.state
        i, j = sorted(random.sample(range(len(order)), 2))
        if self.reverses:
            order[i : j + 1] = order[i : j + 1][::-1]
        else:
            order[i], order[j] = order[j], order[i]

    def energy(self) -> float:
        return self.cost(self.state)

    def update(self, *_: object) -> None:
        """Print nothing."""


def solve(model: Model, trial: Trial) -> None:
    random.seed(trial.seed)
    schedule = Walk(model, model.objective).auto(minutes=1)
    walk = Walk(model, trial.counted(model.objective))
    walk.set_schedule(schedule | {"steps": trial.budget})
    walk.anneal()
