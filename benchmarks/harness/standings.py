"""From the runs of a race to gaps."""

import math
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from benchmarks.harness.rules import US, Comparison
from benchmarks.harness.runs import Run

# Gaps in per cent, one for each seed, by group and instance.
Gaps = dict[tuple[str, str], list[float]]

# A run of ours that ends later than this, as a share of its limit, is pointed out.
NOTABLE_OVERRUN = 0.2


class Outcome(NamedTuple):
    ours: float
    theirs: float
    behind_on: list[str]
    unanswered: list[str]
    late: bool


class Standings:
    def __init__(self, runs: list[Run]) -> None:
        self.runs = runs
        self.references: dict[tuple[str, str], float] = {}
        for run in runs:
            key = run.group, run.case
            self.references[key] = run.reference or min(run.cost(), self.references.get(key, math.inf))

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(group for group, _ in self.references))

    def cases(self, group: str) -> list[tuple[str, str]]:
        return [key for key in self.references if key[0] == group]

    def runs_for(self, entrant: str, budget: float, group: str | None) -> list[Run]:
        """The entrant's shortest runs that were allowed at least this budget."""
        runs = [run for run in self.runs if run.entrant == entrant and group in (None, run.group)]
        shortest = min((run.budget for run in runs if run.budget >= budget), default=None)
        return [run for run in runs if run.budget == shortest]

    def gaps(self, entrant: str, budget: float, group: str | None) -> Gaps:
        """The final answers of runs with this budget, or else what the logs of longer runs held by then."""
        gaps: Gaps = {}
        for run in self.runs_for(entrant, budget, group):
            gap = self.gap(run, math.inf if run.budget == budget else budget)
            gaps.setdefault((run.group, run.case), []).append(gap)
        return gaps

    def pooled(self, entrant: str, budget: float, group: str | None) -> list[float]:
        """The gaps of all instances and seeds together."""
        return [gap for gaps in self.gaps(entrant, budget, group).values() for gap in gaps]

    def gap(self, run: Run, spent: float) -> float:
        cost, reference = run.cost(spent), self.references[run.group, run.case]
        return 100 * (cost - reference) / reference if math.isfinite(cost) else math.inf

    def outcome(self, comparison: Comparison) -> Outcome | None:
        """The mean gaps of both sides, or None unless they have run the same instances."""
        ours = self.gaps(US, comparison.ours, comparison.group)
        theirs = self.gaps(comparison.peer, comparison.theirs, comparison.group)
        if not ours or ours.keys() != theirs.keys():
            return None
        behind_on = [key[1] for key in ours if fmean(ours[key]) > fmean(theirs[key])]
        # A peer's missing answer would make its mean infinite, and hide how we fare on the other instances.
        unanswered = [key for key in ours if math.inf in theirs[key] and math.inf not in ours[key]]
        compared = [key for key in ours if key not in unanswered] or list(ours)
        means = mean(ours[key] for key in compared), mean(theirs[key] for key in compared)
        our_runs = self.runs_for(US, comparison.ours, comparison.group)
        late = any(run.spent > (1 + NOTABLE_OVERRUN) * run.budget for run in our_runs)
        return Outcome(*means, behind_on, [name for _, name in unanswered], late)


def mean(gaps: Iterable[list[float]]) -> float:
    return fmean(map(fmean, gaps))
