"""The job shop."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Array, Floats, Ints
from permqio.errors import InputError
from permqio.kernel.problem import Breeding, Problem, Tuning
from permqio.problems.shops.jobshop_space import ShopSpace, new_space


class JobShop(Problem):
    """The schedule with the least makespan, when step s of job j takes times[j, s] on machine machines[j, s].

    A permutation lists the operations, numbered j · steps + s, in an order in which they can start.
    """

    MAX_SIZE: ClassVar[int] = 50_000

    def __init__(self, machines: ArrayLike, times: ArrayLike) -> None:
        self.times = checks.table("times", times, (None, None), negative=False)
        self.size = self.times.size
        checks.within_limit("a job shop, in operations,", self.size, self.MAX_SIZE)
        numbers = checks.table("machines", machines, self.times.shape, negative=False)
        for job, step in np.argwhere((numbers % 1 != 0) | (numbers >= 2**31))[:1]:
            raise InputError(f"machines[{job}, {step}] is {numbers[job, step]}, but must be the number of a machine")
        self.machines = numbers.astype(np.int64)
        self.machines.flags.writeable = False
        self.tolerance = 1e-14 * float(self.times.sum())
        self._steps = max(self.times.shape[1], 1)

    def check(self, permutation: ArrayLike) -> Ints:
        order = super().check(permutation)
        for job, step in np.argwhere(np.diff(np.argsort(order).reshape(self.times.shape)) < 0)[:1]:
            early = job * self._steps + step + 1
            raise InputError(f"operation {early} is listed before operation {early - 1}, which it follows in job {job}")
        return order

    def start_times(self, permutation: ArrayLike) -> Floats:
        """When each step of each job starts, as early as the permutation lets it."""
        times, machines = self.times.ravel().tolist(), self.machines.ravel().tolist()
        starts, job_free, machine_free = [0.0] * self.size, [0.0] * len(self.times), dict.fromkeys(machines, 0.0)
        for operation in self.check(permutation).tolist():
            job, machine = operation // self._steps, machines[operation]
            starts[operation] = max(job_free[job], machine_free[machine])
            job_free[job] = machine_free[machine] = starts[operation] + times[operation]
        return np.reshape(starts, self.times.shape)

    def cost(self, permutation: ArrayLike) -> float:
        return float((self.start_times(permutation) + self.times).max(initial=0))

    def details(self, permutation: Ints) -> dict[str, Any]:
        return {"start_times": self.start_times(permutation)}

    def feasible(self, orders: Array) -> Array:
        """Keep which job each position is for, and give the job's steps to its positions in sequence."""
        positions = np.argsort(orders // self._steps, axis=1, kind="stable")
        return np.argsort(positions, axis=1).astype(np.int32)

    def workspace(self) -> ShopSpace:
        return new_space(self.machines, self.times)

    def defining_data(self) -> list[Any]:
        return [self.machines, self.times, self.times.shape]

    def traits(self, orders: Array) -> Array:
        """Each operation's place, when they are listed machine by machine."""
        by_machine = np.argsort(self.machines.ravel()[orders], axis=1, kind="stable")
        return np.argsort(np.take_along_axis(orders, by_machine, axis=1), axis=1)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return Breeding(life=300 * self.size, generations=15, ageing=0.4, reach=self.size, temperatures=8)
        # With many jobs the blocks are long, and pricing all their moves for each one made is slow to pay.
        worthwhile = 5 * self.size * max(len(self.times), 20) ** 2
        return Breeding(800 * self.size, generations=15, spacing=0.4, reach=self.size, steps=1, worthwhile=worthwhile)

    def best_step_for(self, method: str) -> str:
        return "hop" if method in ("memetic", "ssmc") else "local"

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return super().tuning(step)
        speed = 1e9 / (self.size + 100)
        if step == "hop":
            return Tuning(hot=0.1, cold=0.005, sweeps=5, speed=1e7, visit=100, kinds=1)
        return Tuning(hot=0.2, cold=0.02, sweeps=10 * self.size, speed=speed, visit=100, kinds=1)
