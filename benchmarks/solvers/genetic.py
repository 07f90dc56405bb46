"""pymoo's genetic algorithm, set up as its manual does for permutations, with a mutation to suit the cost."""

from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

from benchmarks.harness.trial import Trial
from benchmarks.referee import Model, Tour

POPULATION = 20


class Counted(Problem):
    def __init__(self, model: Model, trial: Trial) -> None:
        super().__init__(n_var=model.size, n_obj=1, xl=0, xu=model.size - 1, vtype=int)
        self.cost = trial.counted(model.objective)

    def _evaluate(self, orders: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = np.array([self.cost(order) for order in orders])


class Swap(Mutation):
    def _do(self, problem: Problem, orders: np.ndarray, *, random_state: np.random.Generator, **_: Any) -> np.ndarray:
        mutants = orders.copy()
        for order in mutants:
            pair = random_state.choice(len(order), 2, replace=False)
            order[pair] = order[pair[::-1]]
        return mutants


class ZeroFirst(Repair):
    """Turn each tour to start at node 0, so that its rotations count as duplicates."""

    def _do(self, problem: Problem, tours: np.ndarray, **_: Any) -> np.ndarray:
        return np.array([np.roll(tour, -tour.argmin()) for tour in tours])


def solve(model: Model, trial: Trial) -> None:
    suited = (
        {"mutation": InversionMutation(), "repair": ZeroFirst()} if isinstance(model, Tour) else {"mutation": Swap()}
    )
    algorithm = GA(POPULATION, PermutationRandomSampling(), crossover=OrderCrossover(), **suited)
    minimize(Counted(model, trial), algorithm, ("n_eval", trial.budget), seed=trial.seed)
