"""When a run stops, and how much of it is left."""

import math
import time
from dataclasses import dataclass
from typing import Any, Self

from permqio import checks

ASSUMED_RATE = 1.0
"""Evaluations a second, until there is a measurement. A low guess keeps the first round short."""
RATE_MEMORY = 0.7


@dataclass(frozen=True)
class StoppingCriteria:
    """The run stops at whichever comes first. `patience` counts evaluations since the last new best."""

    time_limit: float | None = None
    max_evaluations: int | None = None
    target: float | None = None
    patience: int | None = None

    @classmethod
    def checked(cls, time_limit: Any, max_evaluations: Any, target: Any, patience: Any) -> Self:
        return cls(
            time_limit=None if time_limit is None else checks.number("time_limit", time_limit, above=0),
            max_evaluations=None if max_evaluations is None else checks.whole("max_evaluations", max_evaluations, 1),
            target=None if target is None else checks.number("target", target),
            patience=None if patience is None else checks.whole("patience", patience, 1),
        )


@dataclass
class Spending:
    """What has been spent. A checkpoint holds this."""

    evaluations: int = 0
    seconds: float = 0.0
    rate: float = ASSUMED_RATE  # One worker's evaluations a second, in the kernel.
    measured: bool = False
    # A stage is one schedule from hot to cold. With no limit on time or evaluations it has a horizon instead.
    stage_evaluations: int = 0
    stage_seconds: float = 0.0
    horizon: float = math.inf


class Budget:
    """The limits, against what has been spent. Under an evaluation budget, nothing here depends on the clock."""

    def __init__(self, limits: StoppingCriteria, slots: int) -> None:
        self.limits = limits
        self.slots = slots
        self.spent = Spending()
        self._started = time.perf_counter()

    def resume(self, spent: Spending) -> None:
        self.spent = spent
        self._started = time.perf_counter() - spent.seconds

    def charge(self, evaluations: int, kernel_seconds: float) -> None:
        spent = self.spent
        spent.evaluations += evaluations
        spent.seconds = self.seconds
        if evaluations and kernel_seconds > 0:
            memory = RATE_MEMORY if spent.measured else 0.0
            spent.rate = memory * spent.rate + (1 - memory) * evaluations / kernel_seconds
            spent.measured = True

    def begin_stage(self, horizon: float) -> None:
        self.spent.stage_evaluations, self.spent.stage_seconds = self.spent.evaluations, self.seconds
        self.spent.horizon = horizon if self.open_ended else math.inf

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return math.inf if self.limits.time_limit is None else self.limits.time_limit - self.seconds

    @property
    def evaluations_left(self) -> float:
        return math.inf if self.limits.max_evaluations is None else self.limits.max_evaluations - self.spent.evaluations

    @property
    def open_ended(self) -> bool:
        return self.limits.time_limit is None and self.limits.max_evaluations is None

    @property
    def timed(self) -> bool:
        """Whether the time will run out before the evaluations do."""
        if self.limits.time_limit is None or self.limits.max_evaluations is None:
            return self.limits.time_limit is not None
        return self.spent.measured and self.seconds_left * self.spent.rate * self.slots < self.evaluations_left

    @property
    def stage_size(self) -> float:
        """The evaluations that this stage is expected to get."""
        spent = self.spent
        if self.timed:
            return max(self.seconds_left + self.seconds - spent.stage_seconds, 0.0) * spent.rate * self.slots
        return min(self.evaluations_left + spent.evaluations - spent.stage_evaluations, spent.horizon)

    @property
    def progress(self) -> float:
        """The share of this stage that has passed."""
        if self.timed:
            passed = self.seconds - self.spent.stage_seconds
            return passed / (passed + max(self.seconds_left, 1e-9))
        return min((self.spent.evaluations - self.spent.stage_evaluations) / max(self.stage_size, 1), 1.0)
