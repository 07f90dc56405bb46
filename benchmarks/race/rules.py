"""What a race is made of."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from benchmarks.referee import Model

US = "permqio"


@dataclass(frozen=True)
class Case:
    """An instance. Without a best known value, gaps are to the best answer that anyone gave in the race."""

    group: str
    name: str
    model: Model
    best_known: float | None = None
    proven: bool = False


@dataclass(frozen=True)
class Entrant:
    """A solver, run once for each of `budgets`.

    A search that does not depend on its limit has `earlier` readings instead, taken from the log of its one run.
    """

    name: str
    package: str
    function: str  # in benchmarks.solvers, as "module:name"
    budgets: tuple[float, ...]
    earlier: tuple[float, ...] = ()
    threads: int = 1
    only_group: str | None = None

    def enters(self, case: Case) -> bool:
        return self.only_group in (None, case.group)


@dataclass(frozen=True)
class Claim:
    """A target: our gap after `ours` against a peer's after `theirs`.

    `over` says what is compared: the means over all instances, the means on each instance, or on each instance our
    worst run and the peer's best. Ours must be lower, or with a `margin` at most that many points higher.
    """

    peer: str
    ours: float
    theirs: float
    over: Literal["the mean", "each instance", "every run"]
    margin: float | None = None
    group: str | None = None


@dataclass(frozen=True)
class Race:
    title: str
    selection: str
    cases: Callable[[Path], list[Case]]
    entrants: tuple[Entrant, ...]
    claims: tuple[Claim, ...]
    unit: Literal["s", "evaluations"] = "s"

    def shortened(self, share: float) -> "Race":
        """The same race with a share of every budget."""

        def cut(budgets: tuple[float, ...]) -> tuple[float, ...]:
            return tuple(share * budget for budget in budgets)

        entrants = tuple(replace(e, budgets=cut(e.budgets), earlier=cut(e.earlier)) for e in self.entrants)
        claims = tuple(replace(c, ours=share * c.ours, theirs=share * c.theirs) for c in self.claims)
        return replace(self, entrants=entrants, claims=claims)
