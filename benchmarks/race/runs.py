"""Running an entrant, and keeping the refereed results of a race in a file."""

import json
import math
import pkgutil
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from benchmarks.race import programme
from benchmarks.race.rules import Case, Entrant
from benchmarks.solvers.trial import Trial
from benchmarks.tables import note


@dataclass(frozen=True)
class Run:
    """`log` holds what had been spent at each improvement, and its cost according to the referee."""

    entrant: str
    version: str
    threads: int
    group: str
    case: str
    best_known: float | None
    seed: int
    budget: float
    spent: float
    setting: str
    log: list[tuple[float, float]]

    def cost(self, spent: float = math.inf) -> float:
        """The best cost so far, which is infinite before the first answer."""
        return min((cost for when, cost in self.log if when <= spent), default=math.inf)


def run_entrant(race_name: str, entrant: Entrant, folder: Path, seeds: list[int], quick: bool) -> list[Run]:
    """All runs of one entrant in a race. The quick mode keeps to the first instance of each group."""
    cases = programme.RACES[race_name].cases(folder)
    if quick:
        cases = [case for case in cases if case is next(first for first in cases if first.group == case.group)]
    return [
        _run(entrant, case, seed, budget)
        for case in cases
        if entrant.enters(case)
        for budget in entrant.budgets
        for seed in seeds
    ]


def _run(entrant: Entrant, case: Case, seed: int, budget: float) -> Run:
    solve = pkgutil.resolve_name(f"benchmarks.solvers.{entrant.function}")
    trial = Trial(seed, budget, entrant.threads, optimum=case.best_known if case.proven else None)
    solve(case.model, trial)
    spent = trial.spent
    note(f"{entrant.name:16} {case.name:18} seed {seed} {trial.best:>16,.0f} after {spent:,.2f} of {budget:,g}")
    return Run(
        entrant=entrant.name,
        version=f"{entrant.package} {version(entrant.package)}",
        threads=entrant.threads,
        group=case.group,
        case=case.name,
        best_known=case.best_known,
        seed=seed,
        budget=budget,
        spent=spent,
        setting=trial.setting,
        log=[(answer.spent, case.model.judge(answer.order, answer.claimed)) for answer in trial.answers],
    )


def load(path: Path) -> list[Run]:
    lines = path.read_text().splitlines() if path.exists() else []
    return [Run(**json.loads(line)) for line in lines]


def save(path: Path, runs: list[Run]) -> None:
    """Replace the runs of these entrants, and keep those of the others."""
    entrants = {run.entrant for run in runs}
    kept = [run for run in load(path) if run.entrant not in entrants]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(json.dumps(asdict(run)) + "\n" for run in kept + runs))
