"""What the user asked of a run, once it has been checked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from permqio import checks
from permqio.errors import InputError
from permqio.kernel.steps import STEPS
from permqio.result import Improvement, Progress
from permqio.search.budget import StoppingCriteria
from permqio.search.method import Method
from permqio.search.result_mapper import ResultMapper
from permqio.workers.stopping import Cancel, checked_cancel

Callback = Callable[[Improvement], object]


@dataclass
class Settings:
    """The keywords of `solve`, which documents them."""

    method: str | Method
    step: str
    limits: StoppingCriteria
    seed: int | None
    workers: int | None
    executor: Any
    callback: Callback | None
    cancel: Cancel | None
    progress: bool | Callable[[Progress], object]
    count_unique: bool
    mapper: ResultMapper

    def __post_init__(self) -> None:
        if self.callback is not None and not callable(self.callback):
            raise InputError(f"callback must be a function, not {self.callback!r}")
        checked_cancel(self.cancel)
        checks.choice("step", self.step, ["auto", *STEPS])
        self.seed = None if self.seed is None else checks.whole("seed", self.seed, 0)
        self.workers = None if self.workers is None else checks.whole("workers", self.workers, 1)
        self.count_unique = bool(self.count_unique)


@dataclass(frozen=True)
class Choices:
    """What "auto" and a missing seed came to. They hold for the rest of the run, however often it is resumed."""

    seed: int
    method: str
    step: str
    default_time_limit: float | None

    def limits(self, asked: StoppingCriteria) -> StoppingCriteria:
        return replace(asked, time_limit=asked.time_limit or self.default_time_limit)
