"""Exact answers: every order in turn, or the problem's own exact solver where it has one."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permqio.arrays import Array, Floats
from permqio.errors import InputError
from permqio.kernel.batch import Walkers
from permqio.kernel.bounds import NEGLIGIBLE
from permqio.kernel.capabilities import ExactlySolvable, trusts_prices
from permqio.kernel.problem import Problem, cost_of_order
from permqio.search.budget import StoppingCriteria
from permqio.search.calibration import Calibration
from permqio.search.context import Search
from permqio.search.method import Method
from permqio.workers.backend import Backend
from permqio.workers.stopping import Stopped

MOST_ELEMENTS = 11
MOST_ORDERS = math.factorial(MOST_ELEMENTS)
ALWAYS_QUICK_ORDERS, ALWAYS_QUICK_SECONDS = 720, 0.02
CONFIRMATIONS, TIES_CHECKED = 3, 8
SECONDS_PER_ORDER = 3e-7
"""For a compiled cost, with room to spare."""


@dataclass
class Enumeration:
    block: int = 0
    offset: int = 0
    complete: bool = False
    listed: bool = False  # The last order has been tried, and the best is yet to be confirmed.
    doubt: str | None = None


@dataclass(frozen=True, kw_only=True)
class Exact(Method):
    """Proves its answer optimal, if the budget lets it finish."""

    name: ClassVar[str] = "exact"
    State: ClassVar[type] = Enumeration
    exhaustive: ClassVar[bool] = True

    @classmethod
    def step_for(cls, problem: Problem, asked: str) -> str:
        require_within_reach(problem)
        return "adjacent"  # It takes no step, and this kernel is the quickest to compile.

    @property
    def needs_calibration(self) -> bool:
        return False

    @property
    def ends_by_itself(self) -> bool:
        return True

    def warm_up(self, problem: Problem, backend: Backend) -> float:
        if not isinstance(problem, ExactlySolvable):
            return super().warm_up(problem, backend)
        problem.exact_solver().prepare()
        return 0.0

    def start(self, search: Search, calibration: Calibration) -> Enumeration:
        return Enumeration()

    def round(self, search: Search, state: Enumeration) -> None:
        problem = search.problem
        if isinstance(problem, ExactlySolvable):
            search.stop_token.set_deadline(search.budget.seconds_left)
            if (order := problem.exact_solver().solve(search.stop_token.flag)) is None:
                raise Stopped
            cost = cost_of_order(problem, order)
            if cost <= search.records.cost:
                search.records.note(order, cost, search.budget.spent)
            state.complete = True
            return
        if state.listed:
            self._confirm(search, state)
            return
        block = problem.order_encoding.block_of_orders(state.block)
        orders = block[state.offset :][: int(min(search.budget.evaluations_left, len(block)))]
        known, cost = search.records.order, search.records.cost
        tried = search.evaluate(Walkers.fresh(orders))
        if search.black_box:
            state.doubt = state.doubt or _noise(cost, tried.costs[(orders == known).all(axis=1)])
        else:
            state.doubt = state.doubt or _rounding(search, tried)
        state.offset += len(orders)
        if state.offset == len(block):
            state.block, state.offset = state.block + 1, 0
            state.listed = state.block * len(block) >= round(math.exp(problem.order_encoding.log_states))
        state.complete = state.listed and not (search.black_box and search.budget.evaluations_left > 0)

    def _confirm(self, search: Search, state: Enumeration) -> None:
        """The best of a noisy cost was a lucky draw, which seldom comes again."""
        cost, count = search.records.cost, int(min(CONFIRMATIONS, search.budget.evaluations_left))
        again = search.evaluate(Walkers.fresh(np.tile(search.records.order, (count, 1))))
        state.doubt, state.complete = state.doubt or _noise(cost, again.costs), True

    def finished(self, state: Enumeration) -> bool:
        return state.complete

    def walker_count(self, state: Enumeration) -> None:
        return None

    def doubt(self, state: Enumeration) -> str | None:
        return state.doubt

    def diagnostics(self, state: Enumeration) -> dict[str, Array]:
        return {}


def _noise(cost: float, again: Floats) -> str | None:
    others = again[~np.isclose(again, cost, rtol=NEGLIGIBLE, atol=0)]
    return (
        f"The cost is noisy: its answers for one order differ by {abs(others[0] - cost):.3g}" if len(others) else None
    )


def _rounding(search: Search, tried: Walkers) -> str | None:
    """The orders that the kernel cannot tell from the best must truly cost the same."""
    problem, best = search.problem, search.records
    tied = tried[(tried.costs <= best.bar + 3 * problem.tolerance) & (tried.costs < problem.penalty)]
    for order in tied.orders[:: len(tied) // TIES_CHECKED + 1]:
        if abs(cost_of_order(problem, order) - best.cost) > min(NEGLIGIBLE * abs(best.cost), 0.5):
            return "Some entries are so large that sums with them round away the rest"
    return None


def _obstacle(problem: Problem) -> str | None:
    if isinstance(problem, ExactlySolvable):
        return problem.exact_solver().obstacle
    if problem.order_encoding.log_states < math.log(MOST_ORDERS + 1):
        return None
    return (
        f"tries at most {MOST_ORDERS:,} answers, which is {MOST_ELEMENTS} elements or "
        f"{MOST_ORDERS.bit_length() - 1} bits, and this problem has {problem.size}"
    )


def require_within_reach(problem: Problem) -> None:
    if obstacle := _obstacle(problem):
        raise InputError(f"the exact method {obstacle}")


def is_quicker(problem: Problem, limits: StoppingCriteria) -> bool:
    """Whether an exact answer is sure to fit well inside the budget."""
    if _obstacle(problem):
        return False
    seconds = max(ALWAYS_QUICK_SECONDS, (limits.time_limit or 0) / 2 if limits.max_evaluations is None else 0)
    if isinstance(problem, ExactlySolvable):
        return problem.exact_solver().seconds <= seconds
    orders = round(np.exp(problem.order_encoding.log_states))
    if limits.max_evaluations is not None:
        return bool(orders < limits.max_evaluations)
    quick = not trusts_prices(problem)  # Nothing is known of how long a user's function takes.
    return bool(orders <= ALWAYS_QUICK_ORDERS or (quick and orders * SECONDS_PER_ORDER <= seconds))
