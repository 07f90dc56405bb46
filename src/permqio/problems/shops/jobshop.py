"""The job shop."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints
from permqio.errors import InputError
from permqio.kernel.bounds import Bound
from permqio.kernel.capabilities import Bounded, Detailed
from permqio.kernel.encoding import OrderEncoding
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import Problem
from permqio.problems.shops.bounds import shop_bound
from permqio.problems.shops.jobshop_space import ShopSpace, new_space


class OperationEncoding(OrderEncoding):
    def __init__(self, jobs: Ints) -> None:
        super().__init__(len(jobs))
        self._jobs = jobs

    def repair(self, orders: Array) -> Array:
        """Keep which job each position is for, and give the job's steps to its positions in sequence."""
        positions = np.argsort(self._jobs[orders], axis=1, kind="stable")
        return np.argsort(positions, axis=1).astype(np.int32)


class JobShop(Problem, Detailed, Bounded):
    """The schedule with the least makespan, when step s of job j takes times[j][s] on machine machines[j][s].

    Jobs may differ in length, and a step of no time needs no machine. A permutation lists the operations, numbered
    job by job, in an order in which they can start.
    """

    MAX_SIZE: ClassVar[int] = 50_000

    def __init__(self, machines: Any, times: Any) -> None:
        self.times: Any = _by_job("times", times)
        self.machines: Any = _by_job("machines", tabular.by_row_labels("machines", machines, tabular.row_labels(times)))
        lengths = [len(job) for job in self.times]
        self.size = sum(lengths)
        checks.within_limit("a job shop, in operations,", self.size, self.MAX_SIZE)
        if len(self.machines) != len(lengths):
            raise InputError(f"times has {len(lengths)} jobs, but machines has {len(self.machines)}")
        for job, numbers in enumerate(self.machines):
            if len(numbers) != lengths[job]:
                raise InputError(f"job {job} has {lengths[job]} times, but {len(numbers)} machines")
            for step in np.flatnonzero((numbers % 1 != 0) | (numbers >= 2**31))[:1]:
                raise InputError(f"machines[{job}, {step}] is {numbers[step]}, but must be the number of a machine")
        self._jobs = np.repeat(np.arange(len(lengths)), lengths)
        self._times, numbers = (np.concatenate([[], *table]) for table in (self.times, self.machines))
        self.machines = self._like_times(numbers.astype(np.int64))
        # A step of no time gets a machine of its own, and so waits for nothing but its job.
        self._machines = np.unique(np.where(self._times, numbers, -1 - np.arange(self.size)), return_inverse=True)[1]
        self.tolerance = 1e-14 * float(self._times.sum())

    def _like_times(self, values: Array) -> Any:
        if isinstance(self.times, np.ndarray):
            return values.reshape(self.times.shape)
        return np.split(values, np.cumsum([len(job) for job in self.times])[:-1])

    def check(self, permutation: ArrayLike) -> Ints:
        order = super().check(permutation)
        for early in np.flatnonzero((np.diff(np.argsort(order)) < 0) & (np.diff(self._jobs) == 0))[:1] + 1:
            job = self._jobs[early]
            raise InputError(f"operation {early} is listed before operation {early - 1}, which it follows in job {job}")
        return order

    def _starts(self, permutation: ArrayLike) -> Floats:
        times, machines, jobs = self._times.tolist(), self._machines.tolist(), self._jobs.tolist()
        starts, job_free, machine_free = [0.0] * self.size, [0.0] * len(self.times), [0.0] * self.size
        for operation in self.check(permutation).tolist():
            job, machine = jobs[operation], machines[operation]
            starts[operation] = max(job_free[job], machine_free[machine])
            job_free[job] = machine_free[machine] = starts[operation] + times[operation]
        return np.array(starts)

    def start_times(self, permutation: ArrayLike) -> Any:
        """[job][step], each as early as the permutation lets it. For jobs of unlike lengths it is a list of arrays."""
        return self._like_times(self._starts(permutation))

    def cost(self, permutation: ArrayLike) -> float:
        return float((self._starts(permutation) + self._times).max(initial=0))

    def details(self, permutation: Ints) -> dict[str, Any]:
        return {"start_times": self.start_times(permutation)}

    @cached_property
    def order_encoding(self) -> OperationEncoding:
        return OperationEncoding(self._jobs)

    def workspace(self) -> ShopSpace:
        return new_space(self._jobs, self._machines, self._times)

    def lower_bound(self) -> Bound:
        return shop_bound(list(self.times), self._machines)

    def defining_data(self) -> list[Any]:
        if isinstance(self.times, np.ndarray):
            return [self.machines, self.times, self.times.shape]
        return [self._jobs, self._machines, self._times]

    def traits(self, orders: Array) -> Array:
        """Each operation's place, when they are listed machine by machine."""
        by_machine = np.argsort(self._machines[orders], axis=1, kind="stable")
        return np.argsort(np.take_along_axis(orders, by_machine, axis=1), axis=1)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return Breeding(life=300 * self.size, generations=15, ageing=0.4, reach=self.size, temperatures=8)
        # With many jobs the blocks are long, and pricing all their moves for each one made is slow to pay.
        worthwhile = 5 * self.size * max(len(self.times), 20) ** 2
        return Breeding(800 * self.size, generations=15, spacing=0.4, reach=self.size, steps=1, worthwhile=worthwhile)

    def search_defaults(self) -> SearchDefaults:
        return SearchDefaults(strong_hops=True)

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return super().tuning(step)
        speed = 1e9 / (self.size + 100)
        if step == "hop":
            return Tuning(hot=0.1, cold=0.005, sweeps=5, speed=1e7, visit=100, kinds=1)
        return Tuning(hot=0.2, cold=0.02, sweeps=10 * self.size, speed=speed, visit=100, kinds=1)


def _by_job(name: str, values: Any) -> Floats | list[Floats]:
    """A table, or a list of rows if they differ in length."""
    is_listed = isinstance(values, list | tuple) or (
        isinstance(values, np.ndarray) and values.dtype.hasobject and values.ndim == 1
    )
    if is_listed and all(map(np.iterable, values)) and len({len(job) for job in values}) > 1:
        return [checks.table(f"{name}[{job}]", steps, (None,), negative=False) for job, steps in enumerate(values)]
    return checks.table(name, values, (None, None), negative=False)
