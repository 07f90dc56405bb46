"""OR-Tools' routing solver with guided local search. Matrices are handed over whole, so it never calls Python."""

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import FirstSolutionStrategy, LocalSearchMetaheuristic

from benchmarks.referee import Round, Tour
from benchmarks.solvers.trial import Trial, shuffled_nodes


def solve(model: Tour | Round, trial: Trial) -> None:
    nodes = shuffled_nodes(model.size, np.random.default_rng(trial.seed))
    distances = (model.tour if isinstance(model, Round) else model).matrix[np.ix_(nodes, nodes)]
    manager = pywrapcp.RoutingIndexManager(model.size, 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    arc_costs = distances
    if isinstance(model, Round):
        arc_costs = model.vehicle * distances
        _charge_for_parcels(routing, distances, model.parcels[nodes])
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(arc_costs.tolist()))
    successors = [routing.NextVar(index) for index in range(routing.Size())]

    def route() -> np.ndarray:
        indices = [routing.Start(0)]
        while len(indices) < model.size:
            indices.append(successors[indices[-1]].Value())
        return nodes[[manager.IndexToNode(index) for index in indices]]

    def on_solution() -> None:
        trial.offer(routing.CostVar().Min(), route)
        if trial.solved:
            routing.CancelSearch()

    routing.AddAtSolutionCallback(on_solution)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = _best_start(distances)
    parameters.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * trial.budget))
    routing.CloseModelWithParameters(parameters)
    trial.start()
    routing.SolveWithParameters(parameters)


def _charge_for_parcels(routing: pywrapcp.RoutingModel, distances: np.ndarray, parcels: np.ndarray) -> None:
    """Add load × distance. This form got further in 10 s than soft upper bounds on the distance to each stop."""
    payload = int(parcels.sum())
    routing.AddMatrixDimension(distances.tolist(), int(distances.max()) * len(distances), True, "distance")
    routing.AddVectorDimension((-parcels).tolist(), payload, False, "load")
    routing.GetDimensionOrDie("load").CumulVar(routing.Start(0)).SetValue(payload)
    routing.SetPathEnergyCostOfVehicle("load", "distance", 1, 0)


def _best_start(distances: np.ndarray) -> int:
    """The first solutions that led furthest in trial runs. Nearest neighbour often trails by several per cent."""
    symmetric = np.array_equal(distances, distances.T)
    return FirstSolutionStrategy.CHRISTOFIDES if symmetric else FirstSolutionStrategy.GLOBAL_CHEAPEST_ARC
