"""Every objective, written again from its definition without permqio, to judge all solvers alike."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike


class Model:
    """An instance as plain data, with the figure that the literature reports for it."""

    size: int

    def objective(self, order: np.ndarray) -> float:
        raise NotImplementedError

    def judge(self, permutation: ArrayLike, claimed: float | None = None) -> float:
        """The objective of a solver's answer, which must be a permutation and be worth what the solver claims."""
        order = np.asarray(permutation)
        if sorted(order.tolist()) != list(range(self.size)):
            raise ValueError(f"not a permutation of {self.size} elements: {order}")
        value = float(self.objective(order))
        if claimed is not None and not math.isclose(value, claimed, rel_tol=1e-9):
            raise ValueError(f"the solver claims {claimed}, but its answer is worth {value}")
        return value


@dataclass
class Tour(Model):
    """The length of a closed tour. `distance` takes arrays of origins and destinations, so no matrix is needed."""

    size: int
    distance: Callable[[np.ndarray, np.ndarray], np.ndarray]

    @cached_property
    def matrix(self) -> np.ndarray:
        nodes = np.arange(self.size)
        matrix = self.distance(nodes[:, None], nodes[None, :]).astype(np.int64)
        np.fill_diagonal(matrix, 0)
        return matrix

    def objective(self, order: np.ndarray) -> float:
        return self.distance(order, np.concatenate((order[1:], order[:1]))).sum()


@dataclass
class Round(Model):
    """The energy of a delivery round: each leg's distance times the weight that is moved along it."""

    tour: Tour
    parcels: np.ndarray
    vehicle: int

    def __post_init__(self) -> None:
        self.size = self.tour.size

    def objective(self, order: np.ndarray) -> float:
        if order[0] != 0:
            raise ValueError(f"the round starts at node {order[0]}, not at the depot")
        moved = self.vehicle + self.parcels.sum() - self.parcels[order].cumsum()
        return moved @ self.tour.distance(order, np.roll(order, -1))


@dataclass
class Assignment(Model):
    """The sum of each flow times the distance between the places given to its two ends."""

    flows: np.ndarray
    distances: np.ndarray

    def __post_init__(self) -> None:
        self.size = len(self.flows)

    def objective(self, order: np.ndarray) -> float:
        return (self.flows * self.distances[order][:, order]).sum()


@dataclass
class Ordering(Model):
    """The weight above the diagonal of the reordered matrix, which is maximised."""

    matrix: np.ndarray

    def __post_init__(self) -> None:
        self.size = len(self.matrix)

    def objective(self, order: np.ndarray) -> float:
        return np.triu(self.matrix[order][:, order], 1).sum()

    def weight_below(self, score: float) -> float:
        """The weight below the diagonal when `score` is above it."""
        return float(self.matrix.sum() - self.matrix.trace() - score)


@dataclass
class FlowLine(Model):
    """The makespan of jobs that pass all machines in one order. `times` is jobs × machines."""

    times: np.ndarray

    def __post_init__(self) -> None:
        self.size = len(self.times)

    def objective(self, order: np.ndarray) -> float:
        machine_free = [0] * self.times.shape[1]
        for job in self.times[order].tolist():
            done = 0
            for machine, time in enumerate(job):
                done = machine_free[machine] = max(done, machine_free[machine]) + time
        return machine_free[-1]


@dataclass
class Shop(Model):
    """The makespan of a job shop whose operations, numbered job × steps + step, start in the given order."""

    machines: np.ndarray
    times: np.ndarray

    def __post_init__(self) -> None:
        self.size = self.times.size

    def objective(self, order: np.ndarray) -> float:
        machines, times = self.machines.tolist(), self.times.tolist()
        steps_done, job_free, machine_free = defaultdict(int), defaultdict(int), defaultdict(int)
        for operation in order.tolist():
            job, step = divmod(operation, self.times.shape[1])
            if step != steps_done[job]:
                raise ValueError(f"step {step} of job {job} comes before step {steps_done[job]}")
            steps_done[job] += 1
            machine = machines[job][step]
            job_free[job] = machine_free[machine] = max(job_free[job], machine_free[machine]) + times[job][step]
        return max(job_free.values())
