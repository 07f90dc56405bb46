"""Where a run starts: nowhere in particular, at the user's order, or at the answer to an easier problem."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.capabilities import WarmStartable
from permqio.kernel.problem import Problem, cost_of_order
from permqio.labels import Names
from permqio.result import Result
from permqio.search.budget import Spending
from permqio.search.settings import Choices, Settings
from permqio.wording import listed

WARM_START_SHARE, WARM_START_EVALUATIONS_PER_PAIR = 0.6, 200
"""The most that a warm start gets: of the budget, and for its size."""
MOST_WARM_START_EVALUATIONS = 200_000_000
"""Some seconds' worth, which is all that may be lost if the run is killed before its first checkpoint."""
PLACES_TRIED = 200
"""For the items that an initial order lacks."""


class Hint(NamedTuple):
    """An `initial` of permqio's own making. A later release may make another, so no checkpoint depends on it."""

    permutation: Ints


class Mendable(ABC):
    """A problem that takes an `initial` which breaks its rules, and promises an answer that does not."""

    @abstractmethod
    def mended(self, permutation: Ints) -> Ints:
        """One that keeps the rules, and as much of this one as is quickly saved."""


def initial_permutation(problem: Problem, names: Names, initial: Any) -> Any:
    """From whatever `solve` takes as `initial`."""
    if isinstance(initial, Hint):
        return initial.permutation
    if isinstance(initial, Result):
        initial = initial.order if initial.routes is None else initial.routes
    given = names.permutation("initial", initial)
    is_short = (
        names.labels is not None and isinstance(given, np.ndarray) and given.ndim == 1 and len(given) < problem.size
    )
    return _completed(problem, names, given) if is_short else given


def _completed(problem: Problem, names: Names, given: Ints) -> Ints:
    """With the items that are new, as late as the rules allow."""
    new, faults = np.setdiff1d(np.arange(problem.size), given), []
    last = len(given)
    for place in dict.fromkeys([last, max(last - 1, 0), *np.linspace(last, 0, PLACES_TRIED).astype(int)]):
        try:
            return problem.check(np.insert(given, place, new))
        except InputError as fault:
            faults.append(fault)
    raise InputError(f"initial lacks {listed(map(names.name, new))}. With that at its end, {faults[0]}")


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
