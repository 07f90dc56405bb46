"""What a problem may offer besides its cost and its workspace.

A problem declares each protocol by inheriting it. None is inferred from names, as a user's class may well have a
`labels` or a `lower_bound` that means something else.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from permqio.arrays import Array, Ints, Space
from permqio.kernel.bounds import Bound
from permqio.kernel.problem import Problem
from permqio.labels import Names

OpenWorkspace = tuple[Space, Callable[[], BaseException | None]]
"""A workspace, and a function that gives the error for which it called `walk.fail`."""


class Labelled:
    """Its elements may have names."""

    labels: list[Any] | None = None


class Detailed(ABC):
    @abstractmethod
    def details(self, permutation: Ints) -> dict[str, Any]:
        """Further fields of the result."""


class Prepared(ABC):
    @abstractmethod
    def prepare(self) -> None:
        """Build the tables that all workspaces share, if that has not been done."""


class Bounded(ABC):
    @abstractmethod
    def lower_bound(self) -> Bound | None:
        """A cost that no order is below, if one is known."""


class ExactSolver(Protocol):
    """An exact algorithm that does not list the orders."""

    @property
    def obstacle(self) -> str | None:
        """Why the problem is out of its reach, to follow "the exact method"."""

    @property
    def seconds(self) -> float:
        """The most that it takes."""

    def prepare(self) -> None:
        """Compile, while no clock runs."""

    def solve(self, halt: Array) -> Array | None:
        """A cheapest order, or None if another thread has set `halt[0]`."""


class ExactlySolvable(ABC):
    @abstractmethod
    def exact_solver(self) -> ExactSolver: ...


class WarmStart(NamedTuple):
    """A problem that is quicker to solve, and how its answer becomes a good first order."""

    problem: Problem
    to_order: Callable[[Ints], Array]


class WarmStartable(ABC):
    @abstractmethod
    def warm_start(self) -> WarmStart | None: ...


class Layout(NamedTuple):
    """How a problem's permutations lie in its orders, and how to move there."""

    neighbourhood: Space  # One of problems/rules/neighbourhoods.py.
    elements: Ints | None = None  # For each entry of a permutation, if it is not the same in an order.
    ends: tuple[tuple[int, int], ...] = ()  # Positions of the permutation that the problem itself fixes.
    near: Array = np.zeros((0, 0, 0), np.uint32)


class Ruleable(ABC):
    """A problem that takes `fixed` and `before`. Its workspace goes by its own size, and not by the walk's."""

    @abstractmethod
    def layout(self) -> Layout: ...

    def starting_at(self, first: int) -> Self:
        """The same problem, for permutations that start with this entry."""
        return self


class BlackBox(ABC):
    """Its cost is a user's function, which may be slow, noisy or wrong. Its workspace holds nothing but an order."""

    compiled: bool
    """Whether the function runs without the GIL, so that threads help."""

    @abstractmethod
    def open_workspace(self) -> OpenWorkspace: ...

    @abstractmethod
    def could_cost(self, permutation: Ints, cost: float) -> bool:
        """Whether a checkpoint's best fits this function, which has no fingerprint but its answers."""

    @abstractmethod
    def doubt_about(self, permutation: Ints) -> str | None:
        """Why the cost of this permutation may not be what the user means, if there is a sign of that."""


def names_of(problem: Problem) -> Names:
    return Names(problem.labels if isinstance(problem, Labelled) else None, problem.size)


def details_of(problem: Problem, permutation: Ints) -> dict[str, Any]:
    return problem.details(permutation) if isinstance(problem, Detailed) else {}


def open_workspace(problem: Problem) -> OpenWorkspace:
    return problem.open_workspace() if isinstance(problem, BlackBox) else (problem.workspace(), lambda: None)


def releases_gil(problem: Problem) -> bool:
    return not isinstance(problem, BlackBox) or problem.compiled


def trusts_prices(problem: Problem) -> bool:
    """Whether a workspace's price stands for the cost between rounds, as that may take long to compute."""
    return isinstance(problem, BlackBox) or problem.slow_cost
