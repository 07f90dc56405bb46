"""What a run asks of a method."""

import dataclasses
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from permqio import checks
from permqio.arrays import Array
from permqio.compiler.cache import clock_without_compiling
from permqio.errors import InputError
from permqio.kernel.capabilities import Prepared
from permqio.kernel.problem import Problem
from permqio.search.calibration import Calibration
from permqio.search.context import Search
from permqio.workers.backend import Backend


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    """A method's settings, and its rule. Whatever is left as None is worked out from the problem and the budget."""

    name: ClassVar[str]
    State: ClassVar[type]
    """The dataclass that `start` returns. It holds all that changes during a run, and a checkpoint saves it."""
    uses_crossover: ClassVar[bool] = False
    swarms: ClassVar[bool] = False
    guided: ClassVar[bool] = False
    """What its kernels must do besides moving walkers."""
    selects_optima: ClassVar[bool] = False
    """Whether it does best with a strong descent in each step, where a problem has one."""
    exhaustive: ClassVar[bool] = False
    """Whether it has left no order out when it has finished. It then needs no bound."""

    population: int | None = None
    """How many walkers, or replicas."""
    hot: float | None = None
    """The highest temperature, in the cost's units."""
    cold: float | None = None
    """The lowest temperature."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if value is not None and field.type == int | None:
                object.__setattr__(self, field.name, checks.whole(field.name, value, 1))
            elif value is not None and field.type == float | None:
                object.__setattr__(self, field.name, checks.number(field.name, value, above=0))
        if self.hot is not None and self.cold is not None and self.hot < self.cold:
            raise InputError(f"hot must be at least cold, but hot is {self.hot} and cold is {self.cold}")

    @classmethod
    def step_for(cls, problem: Problem, asked: str) -> str:
        """The step to take, or an InputError if the method does not suit the problem with it."""
        if asked != "auto":
            return asked
        defaults = problem.search_defaults()
        return "hop" if cls.selects_optima and defaults.strong_hops else defaults.step

    @property
    def needs_calibration(self) -> bool:
        return None in (self.population, self.hot, self.cold)

    @property
    def pilots(self) -> int | None:
        """How many walkers to calibrate with, if not the fewest."""
        return self.population

    @property
    def ends_by_itself(self) -> bool:
        """Whether the settings fix the length of the run, so that it needs no budget."""
        return False

    def ends(self, hot: float, cold: float) -> tuple[float, float]:
        """The calibrated temperatures, except where others were given."""
        cold = self.cold or min(cold, self.hot or cold)
        return self.hot or max(hot, cold), cold

    def warm_up(self, problem: Problem, backend: Backend) -> float:
        """Compile, and start the workers, while no clock runs. Returns the seconds that the problem's tables took."""
        start = clock_without_compiling()
        if isinstance(problem, Prepared):
            problem.prepare()
        seconds = max(clock_without_compiling() - start, 0.0)
        backend.warm_up()
        return seconds

    @abstractmethod
    def start(self, search: Search, calibration: Calibration) -> Any:
        """The state before the first round."""

    @abstractmethod
    def round(self, search: Search, state: Any) -> None:
        """Call `search.advance` at most once, and change `state` only after that."""

    def finished(self, state: Any) -> bool:
        return False

    def walker_count(self, state: Any) -> int | None:
        """How many walkers there are to share among the workers, if the method has any."""
        return len(state.walkers)

    def doubt(self, state: Any) -> str | None:
        """Why the costs that it saw cannot be trusted, if there is a sign of that."""
        return None

    @abstractmethod
    def diagnostics(self, state: Any) -> dict[str, Array]:
        """What the result reports of the run."""
