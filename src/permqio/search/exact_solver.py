"""What a problem offers if it can be solved exactly without listing its orders."""

from abc import ABC, abstractmethod
from typing import Protocol

from permqio.arrays import Array
from permqio.workers.stopping import StopToken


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

    def solve(self, stop_token: StopToken) -> Array:
        """A cheapest order."""


class ExactlySolvable(ABC):
    @abstractmethod
    def exact_solver(self) -> ExactSolver: ...
