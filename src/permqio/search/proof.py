"""What a result may claim: a bound, and that it is optimal."""

import logging
import math

from permqio.arrays import Ints
from permqio.compiler.cache import clock_without_compiling
from permqio.kernel.bounds import EXACT_BELOW, Bound
from permqio.kernel.capabilities import BlackBox, Bounded
from permqio.kernel.problem import Problem

log = logging.getLogger("permqio")


class Proof:
    """Any doubt about the cost is logged once, and from then on nothing is claimed."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._bound: Bound | None = None
        self._doubted = False

    def find_bound(self) -> float:
        """Returns the seconds that it took, but for compiling."""
        start = clock_without_compiling()
        self._bound = self._problem.lower_bound() if isinstance(self._problem, Bounded) else None
        return max(clock_without_compiling() - start, 0.0)

    def doubt(self, reason: str | None) -> None:
        if reason and not self._doubted:
            self._doubted = True
            log.warning("%s. So the result will not count as optimal.", reason)

    def vet(self, permutation: Ints) -> None:
        if isinstance(self._problem, BlackBox) and not self._doubted:
            self.doubt(self._problem.doubt_about(permutation))

    def reaches_bound(self, cost: float) -> bool:
        return self._bound is not None and cost <= self._bound.reached_at

    def verdict(self, cost: float, exhausted: bool) -> tuple[bool, float | None]:
        """Whether `cost` is optimal, and the bound. A search has `exhausted` the orders if it has left none out."""
        if exhausted and EXACT_BELOW <= abs(cost) < math.inf and self._problem.order_encoding.log_states:
            self.doubt("The cost is above 2**53, where floats cannot tell whole numbers apart")
        if exhausted and cost < math.inf and not self._doubted:
            return True, cost
        return self.reaches_bound(cost), None if self._bound is None else min(self._bound.value, cost)
