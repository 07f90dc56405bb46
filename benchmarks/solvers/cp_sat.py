"""CP-SAT on the usual job-shop model: an interval for each operation, and no overlap on each machine.

A dispatching rule gives it a hint and a horizon. Without them it needs seconds to find any schedule of a large shop.
"""

from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.harness.trial import Trial
from benchmarks.referee import Shop


class Logger(cp_model.CpSolverSolutionCallback):
    def __init__(self, shop: Shop, starts: list[cp_model.IntVar], trial: Trial) -> None:
        super().__init__()
        self.shop, self.starts, self.trial = shop, starts, trial

    def on_solution_callback(self) -> None:
        # A schedule may hold idle time. Its order is credited with the makespan of the earliest starts, as ours is.
        order = np.argsort([self.value(start) for start in self.starts], kind="stable")
        self.trial.offer(self.shop.objective(order), order)
        if self.trial.solved:
            self.stop_search()


def solve(shop: Shop, trial: Trial) -> None:
    model = cp_model.CpModel()
    hints = _dispatch(shop)
    horizon = int((hints + shop.times).max())
    starts = [model.new_int_var(0, horizon, "") for _ in range(shop.size)]
    times = shop.times.ravel().tolist()
    intervals = [model.new_fixed_size_interval_var(start, time, "") for start, time in zip(starts, times, strict=True)]
    for machine in np.unique(shop.machines):
        model.add_no_overlap(intervals[operation] for operation in np.flatnonzero(shop.machines == machine))
    jobs = np.arange(shop.size).reshape(shop.times.shape)
    for job in jobs:
        for earlier, later in pairwise(job):
            model.add(starts[later] >= intervals[earlier].end_expr())
    makespan = model.new_int_var(0, horizon, "makespan")
    model.add_max_equality(makespan, [intervals[last].end_expr() for last in jobs[:, -1]])
    model.minimize(makespan)
    for variable, hint in zip([*starts, makespan], [*hints.ravel().tolist(), horizon], strict=True):
        model.add_hint(variable, hint)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = trial.budget
    solver.parameters.num_workers = trial.threads
    solver.parameters.random_seed = trial.seed
    trial.start()
    solver.solve(model, Logger(shop, starts, trial))


def _dispatch(shop: Shop) -> np.ndarray:
    """Start times by a classic rule: of the operations that can start soonest, the one whose job has most work left."""
    jobs, steps = shop.times.shape
    starts, work_left = np.zeros_like(shop.times), shop.times.sum(axis=1)
    step, job_free, machine_free = np.zeros(jobs, int), np.zeros(jobs, int), np.zeros(shop.machines.max() + 1, int)
    while (waiting := np.flatnonzero(step < steps)).size:
        machines = shop.machines[waiting, step[waiting]]
        ready = np.maximum(job_free[waiting], machine_free[machines])
        first = np.lexsort((-work_left[waiting], ready))[0]
        job = waiting[first]
        starts[job, step[job]] = ready[first]
        job_free[job] = machine_free[machines[first]] = ready[first] + shop.times[job, step[job]]
        work_left[job] -= shop.times[job, step[job]]
        step[job] += 1
    return starts
