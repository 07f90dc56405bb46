"""Making runs, one at a time, in a process that can be ended."""

import importlib
import math
import multiprocessing
from dataclasses import replace
from importlib.metadata import version

import numpy as np

from benchmarks.fleets.day import Day
from benchmarks.harness.rules import US, Case, Entrant, Race
from benchmarks.harness.runs import Run
from benchmarks.harness.trial import Trial

OUR_GRACE = 600  # seconds, which include compiling
OUR_TOLERANCE = 1e-9
# Judging every answer of a large fleet would outlast the run. These shares of the budget are enough for the plot.
JUDGED_AT = np.geomspace(0.01, 1, 100)


class Runner:
    """The process of one entrant. Each has its own, because the peers' native libraries can clash."""

    def __init__(self, race: Race, entrant: Entrant) -> None:
        self.race, self.entrant, self.pool = race, entrant, None

    def run(self, run: Run, case: Case) -> Run:
        """A run that is ended has no answer. A false answer raises an error: that is a fault in a model."""
        race, entrant = self.race, self.entrant
        grace, tolerance = (OUR_GRACE, OUR_TOLERANCE) if entrant.name == US else (race.grace, race.tolerance)
        timeout = grace + (run.budget if race.unit == "s" else 0)
        run = replace(run, version=f"{entrant.package} {version(entrant.package)}")
        self.pool = self.pool or multiprocessing.get_context("spawn").Pool(1)
        try:
            return self.pool.apply_async(_refereed, (run, entrant, case, tolerance)).get(timeout)
        except multiprocessing.TimeoutError:
            self.close()
            return replace(run, spent=max(timeout, run.budget), setting=f"ended after {timeout:g} s")

    def close(self) -> None:
        if self.pool is not None:
            self.pool.terminate()
            self.pool = None


def _refereed(run: Run, entrant: Entrant, case: Case, tolerance: float) -> Run:
    module, _, name = entrant.function.partition(":")
    solve, model = getattr(importlib.import_module(module, "benchmarks.solvers"), name), case.load()
    trial = Trial(run.seed, run.budget, run.threads, case.target)
    solve(model, trial)
    run = replace(run, spent=trial.spent, setting=trial.setting)
    if isinstance(model, Day) and trial.answers:  # Its broken routes count as unserved, so no claim is checked.
        served, cost = model.price(trial.decode(trial.answers[-1].solution))
        return replace(run, log=[(run.spent, cost)], served=served)

    moments = [*(run.budget * JUDGED_AT), *entrant.earlier, math.inf]
    counts = np.searchsorted([answer.spent for answer in trial.answers], moments, side="right")
    log = []
    for count in np.unique(counts[counts > 0]):
        spent, claimed, solution = trial.answers[count - 1]
        cost = model.judge(trial.decode(solution))
        if not math.isclose(cost, claimed, rel_tol=tolerance):
            raise ValueError(f"{run.entrant} claims {claimed} on {run.case}, but its answer costs {cost}")
        log.append((spent, cost))
    return replace(run, log=log)
