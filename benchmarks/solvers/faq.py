"""SciPy's quadratic_assignment: the FAQ method from random starts, again and again until the time is up."""

import numpy as np
from scipy.optimize import quadratic_assignment

from benchmarks.harness.trial import Trial
from benchmarks.referee import Assignment

# Fewer and deeper descents did a little better than the defaults, 30 and 0.03.
DEPTH = {"maxiter": 100, "tol": 0.01}


def solve(model: Assignment, trial: Trial) -> None:
    flows, distances = model.flows.astype(float), model.distances.astype(float)
    options = {"P0": "randomized", "rng": np.random.default_rng(trial.seed), **DEPTH}
    trial.start()
    while not trial.over:
        result = quadratic_assignment(flows, distances, method="faq", options=options)
        trial.offer(result.fun, result.col_ind)
