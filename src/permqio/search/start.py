"""Where a run starts: nowhere in particular, at the user's order, or at the answer to an easier problem."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Ints
from permqio.kernel.capabilities import WarmStartable
from permqio.kernel.problem import Problem, cost_of_order
from permqio.result import Result
from permqio.search.budget import Spending
from permqio.search.settings import Choices, Settings

WARM_START_SHARE, WARM_START_EVALUATIONS_PER_PAIR = 0.6, 200
"""The most that a warm start gets: of the budget, and for its size."""
MOST_WARM_START_EVALUATIONS = 200_000_000
"""Some seconds' worth, which is all that may be lost if the run is killed before its first checkpoint."""


class Hint(NamedTuple):
    """An `initial` of permqio's own making. A later release may make another, so no checkpoint depends on it."""

    permutation: Ints


@dataclass(frozen=True)
class Start:
    """An order, if there is one, and what it took to find."""

    order: Array | None = None
    spent: Spending = field(default_factory=Spending)
    interrupted: bool = False
    cost: float | None = None  # If the order has been evaluated.
    seconds_per_call: float = 0.0

    @classmethod
    def given(cls, problem: Problem, initial: ArrayLike | None) -> Self:
        return cls(
            None if initial is None else problem.order_encoding.to_order(problem.check(initial)).astype(np.int32)
        )

    def timed(self, problem: Problem, time_limit: float, quick: float) -> Self:
        """Time the first evaluation. One that is not `quick` may only have been warming up, so another follows."""
        orders = problem.order_encoding.random_orders(np.random.default_rng(0), 2)
        if self.order is not None:
            orders[0] = self.order
        start = self
        for order in orders:
            begun = time.perf_counter()
            cost = cost_of_order(problem, order)
            seconds = time.perf_counter() - begun
            spent = Spending(start.spent.evaluations + 1, start.spent.seconds + seconds)
            better = start.cost is None or cost < start.cost
            start = replace(start, order=order, cost=cost) if better else start
            start = replace(start, spent=spent, seconds_per_call=seconds)
            if seconds <= quick or 2 * seconds > time_limit:
                break
        return start

    @classmethod
    def warm(cls, problem: Problem, settings: Settings, choices: Choices, solve: Callable[..., Result]) -> Self:
        """Spend a share of the budget on the problem's warm start, if all is left to us. No checkpoint covers that."""
        limits = choices.limits(settings.limits)
        evaluations, seconds = limits.max_evaluations, limits.time_limit
        left_to_us = settings.method == settings.step == "auto" and not settings.count_unique
        affordable = (evaluations or math.inf) >= problem.size**2
        warm_start = problem.warm_start() if left_to_us and affordable and isinstance(problem, WarmStartable) else None
        if warm_start is None:
            return cls()
        enough = min(WARM_START_EVALUATIONS_PER_PAIR * problem.size**2, MOST_WARM_START_EVALUATIONS)
        found = solve(
            warm_start.problem,
            time_limit=seconds and WARM_START_SHARE * seconds,
            max_evaluations=min(enough, int(WARM_START_SHARE * evaluations)) if evaluations else enough,
            seed=choices.seed,
            workers=settings.workers,
            cancel=settings.cancel,
        )
        order = warm_start.to_order(found.permutation).astype(np.int32)
        return cls(order, Spending(found.evaluations + 1, found.seconds), found.stop_reason == "interrupted")
