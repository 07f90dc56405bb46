"""LKH through elkai, which takes neither a time limit nor a seed and answers only at the end of a run."""

import time

import elkai
import numpy as np

from benchmarks.harness.trial import Trial
from benchmarks.referee import Round, Tour
from benchmarks.solvers.inputs import shuffled_nodes

# A tour knows no weights, so the rounds over the same stops share it, and the time that it took.
_tours: dict[tuple[bytes, int], tuple[np.ndarray, float]] = {}


def solve(model: Tour, trial: Trial) -> None:
    """One run, however long it takes, then more while another is likely to end in time."""
    rng, matrix, runs = np.random.default_rng(trial.seed), model.matrix, 0
    trial.start()
    while runs == 0 or (not trial.solved and trial.spent * (runs + 1) / runs <= trial.budget):
        tour = one_run(matrix, rng)
        trial.offer(model.objective(tour), tour)
        runs += 1


def drive(model: Round, trial: Trial) -> None:
    """The tour of one run, in the direction that takes less energy."""
    key = model.tour.matrix.tobytes(), trial.seed
    if key not in _tours:
        trial.start()
        _tours[key] = one_run(model.tour.matrix, np.random.default_rng(trial.seed)), trial.spent
    tour, seconds = _tours[key]
    trial.started = time.perf_counter() - seconds
    for direction in (tour, np.roll(tour[::-1], 1)):
        trial.offer(model.objective(direction), direction)


def one_run(matrix: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    nodes = shuffled_nodes(len(matrix), rng)
    closed = elkai.DistanceMatrix(matrix[np.ix_(nodes, nodes)].tolist()).solve_tsp(runs=1)
    return nodes[closed[:-1]]
