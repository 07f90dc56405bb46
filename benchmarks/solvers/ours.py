"""permqio, with default settings."""

import permqio
from benchmarks.referee import Assignment, Model, Round, Shop, Tour
from benchmarks.solvers.trial import Trial

WARM_UP_SECONDS = 0.05


def as_problem(model: Model) -> permqio.Problem:
    """The problem from the same arrays that the peers get."""
    match model:
        case Tour():
            return permqio.TSP(model.matrix)
        case Round():
            return permqio.Delivery(model.tour.matrix, model.parcels, model.vehicle)
        case Assignment():
            return permqio.QAP(model.flows, model.distances)
        case Shop():
            return permqio.JobShop(model.machines, model.times)
    raise TypeError(f"no race uses a {type(model).__name__}")


def solve(model: Model, trial: Trial) -> None:
    # Loads the kernels for short and long budgets. The timed run gets a new problem, so it inherits nothing else.
    for method in ("auto", "memetic"):
        permqio.solve(as_problem(model), method=method, time_limit=WARM_UP_SECONDS, seed=0, workers=trial.threads)
    problem = as_problem(model)
    trial.start()
    result = permqio.solve(
        problem, time_limit=trial.budget, target=trial.optimum, seed=trial.seed, workers=trial.threads
    )
    trial.offer(result.cost, lambda: result.permutation)


def minimize(model: Model, trial: Trial) -> None:
    cost = trial.counted(model)
    permqio.minimize(cost, model.size, max_evaluations=int(trial.budget), seed=trial.seed, workers=trial.threads)
