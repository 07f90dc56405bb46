"""PyVRP's iterated local search, with one vehicle and no capacity.

It starts from the nearest-neighbour tour, as its own random start takes seconds to untangle on one long route.
"""

import numpy as np
import pyvrp

from benchmarks.referee import Tour
from benchmarks.solvers.trial import Trial

# Twice the default. On one long route that came closer after both 1 s and 10 s.
NEIGHBOURS = 100


class Logger(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(self, trial: Trial) -> None:
        self.trial = trial

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        self.trial.offer(best.distance(), lambda: [0, *(v.idx + 1 for v in best.routes()[0] if v.is_client())])


def solve(model: Tour, trial: Trial) -> None:
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(model.size)],  # the search reads only the matrix
        clients=[pyvrp.Client(node) for node in range(1, model.size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(num_available=1)],
        distance_matrices=[model.matrix],
        duration_matrices=[np.zeros_like(model.matrix)],
    )
    params = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(callbacks=Logger(trial)),
        neighbourhood=pyvrp.search.NeighbourhoodParams(num_neighbours=NEIGHBOURS),
    )
    start = pyvrp.Solution(data, [[node - 1 for node in _nearest_neighbours(model.matrix)[1:]]])
    trial.start()
    pyvrp.solve(data, lambda _: trial.over, trial.seed, collect_stats=False, params=params, initial_solution=start)


def _nearest_neighbours(matrix: np.ndarray) -> list[int]:
    tour, unvisited = [0], list(range(1, len(matrix)))
    while unvisited:
        tour.append(unvisited.pop(matrix[tour[-1], unvisited].argmin()))
    return tour
