"""What a search returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from permqio.arrays import Array, Ints
from permqio.labels import Names

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Best(NamedTuple):
    permutation: Ints
    cost: float
    evaluations: int
    seconds: float


class Improvement(_Best):
    """A new best, as a callback sees it."""

    names = Names(None, 0)

    @property
    def labels(self) -> Sequence[Any] | None:
        return self.names.labels

    @property
    def order(self) -> list[Any]:
        """As in a `Result`."""
        return self.names.order(self.permutation)


@dataclass(frozen=True)
class Progress:
    """How far some long work has come.

    Attributes:
        stage: What is being done, in a few words.
        fraction: How much of the stage is done, from 0 to 1. None if its end is not known.
        cost: In a search, the best so far.
        evaluations: In a search, how many it has spent.
    """

    stage: str
    fraction: float | None = None
    cost: float | None = None
    evaluations: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The best permutation found, and how the search went."""

    permutation: Ints
    cost: float
    optimal: bool
    """True only when that is proved."""
    order: list[Any] = field(default_factory=list, repr=False)
    """The permutation as a list: of items or labels where there are some, and else of indices. For a fleet with
    labels, each vehicle's start and then its route."""
    bound: float | None = None
    """No order costs less, or with `maximize` scores more."""
    stop_reason: str
    """time_limit, max_evaluations, target, patience, callback, interrupted, or finished."""
    evaluations: int
    unique_evaluations: int | None
    """None unless `count_unique` was set."""
    seconds: float
    seed: int
    method: str
    step: str
    history: np.recarray = field(repr=False)  # type: ignore[type-arg,unused-ignore]
    """The `seconds`, `evaluations` and `cost` of new bests, thinned out to at most a thousand."""
    diagnostics: dict[str, Array] = field(repr=False)
    score: float | None = None
    """For linear ordering, the weight above the diagonal."""
    start_times: Any = field(default=None, repr=False)
    """For shops, when each step of each job starts: [job][step]."""
    routes: list[list[Any]] | None = field(default=None, repr=False)
    """For a fleet, each vehicle's nodes without its ends. A depot among them is a reload."""
    unserved: list[Any] | None = field(default=None, repr=False)
    """For a fleet, the stops that are left out. `Fleet.reasons` says why."""
    feasible: bool | None = None
    """For a fleet, whether every rule is kept and every stop without a prize is served."""

    def plot(self) -> "Figure":
        """A Matplotlib figure of the history and the method's diagnostics. `Fleet.plot` draws routes."""
        from permqio.plots import Course, plot_course

        return plot_course(Course(self.method, self.step, self.cost, self.seconds, self.history, self.diagnostics))
