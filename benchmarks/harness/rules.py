"""What a race is made of."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

US = "permqio"
UNSEEDED = (None,)


class Case(NamedTuple):
    """An instance. Without a reference, gaps are to the best answer that anyone gave in the race."""

    group: str
    name: str
    load: Callable[[], Any]  # gives the referee's model, and must pickle
    reference: float | None = None
    target: float | None = None  # a cost at which a run may stop


@dataclass(frozen=True)
class Entrant:
    """A solver, run once for each of `budgets` and `seeds`, on the `groups` named or else on all.

    A search that does not depend on its limit has `earlier` readings instead, taken from the log of its one run.
    """

    name: str
    package: str
    function: str  # as "module:name", where a leading dot stands for benchmarks.solvers
    budgets: tuple[float, ...]
    earlier: tuple[float, ...] = ()
    threads: int = 1
    groups: Collection[str] | None = None
    seeds: tuple[int | None, ...] = (1, 2, 3)


class Comparison(NamedTuple):
    """Our gap after the budget `ours`, beside a peer's after `theirs`."""

    peer: str
    ours: float
    theirs: float
    group: str | None = None


@dataclass(frozen=True)
class Race:
    title: str
    selection: str
    cases: Callable[[Path], list[Case]]
    entrants: tuple[Entrant, ...]
    comparisons: tuple[Comparison, ...] = ()
    summary: Callable[..., str] | None = None  # a table of `report`, in place of the comparisons
    unit: Literal["s", "evaluations"] = "s"
    grace: float = 300  # the seconds past its limit after which a peer is ended
    tolerance: float = 1e-9  # the share by which a peer's own figure may differ from the referee's

    def entrants_in(self, group: str) -> list[Entrant]:
        return [entrant for entrant in self.entrants if entrant.groups is None or group in entrant.groups]

    def shortened(self, share: float) -> "Race":
        """The same race with a share of every budget, and one seed."""

        def cut(budgets: tuple[float, ...]) -> tuple[float, ...]:
            return tuple(share * budget for budget in budgets)

        entrants = [
            replace(e, budgets=cut(e.budgets), earlier=cut(e.earlier), seeds=e.seeds[:1]) for e in self.entrants
        ]
        comparisons = [c._replace(ours=share * c.ours, theirs=share * c.theirs) for c in self.comparisons]
        return replace(self, entrants=tuple(entrants), comparisons=tuple(comparisons))
