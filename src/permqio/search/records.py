"""The best order so far, and how it came to be."""

import math
from dataclasses import dataclass, field

from permqio.arrays import Array
from permqio.kernel.capabilities import trusts_prices
from permqio.kernel.problem import Problem, cost_of_order
from permqio.search.budget import Spending
from permqio.search.series import Series


@dataclass
class Records:
    """`cost` is computed from `order`, unless that is slow. `bar` is the running sum that a kernel has to beat."""

    order: Array
    cost: float = math.inf
    bar: float = math.inf
    found_at: int = 0  # evaluations
    history: Series = field(default_factory=Series)
    seen: set[bytes] = field(default_factory=set)

    def offer(self, problem: Problem, order: Array, price: float, spent: Spending) -> None:
        if not price < self.bar:
            return
        self.bar = price - problem.tolerance
        cost = price if trusts_prices(problem) else cost_of_order(problem, order)
        # Of two forbidden orders, the one with fewer forbidden parts is the better one to show.
        if cost < self.cost or self.cost == math.inf:
            self.note(order, cost, spent)

    def note(self, order: Array, cost: float, spent: Spending) -> None:
        self.order, self.cost, self.found_at = order.copy(), cost, spent.evaluations
        self.history.add(spent.seconds, spent.evaluations, cost)
