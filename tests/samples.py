"""Small problems for the tests of the engine, and ways to look at a run."""

import contextlib
import signal
from dataclasses import replace

import numpy as np

import permqio
from permqio.arrays import scratch
from permqio.kernel.batch import UNLIMITED
from permqio.search.operator_selection import OperatorSelection
from permqio.workers.kernel_runner import Job, KernelRunner, new_batch

METHODS = ("pt", "pa", "ssmc", "sa", "memetic")
LONG_ROUND = permqio.SimulatedAnnealing(population=2, hot=0.1, cold=0.1, temperatures=1, steps=10**12)
"""A run of one round, which ends only if something breaks into it."""


def assignment(size, seed=0):
    """A plain Python cost, as a closure: what it costs to put each element in each position."""
    prices = np.random.default_rng(seed).random((size, size))
    positions = np.arange(size)
    return lambda permutation: prices[positions, permutation].sum()


def delivery(size, seed=0):
    random = np.random.default_rng(seed)
    points = random.random((size, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    return permqio.Delivery(distances, [0, *random.random(size - 1)], vehicle_weight=size / 2)


def some_rounds(method, step):
    """Evaluations that take `delivery(20)` past calibration and through tens of rounds."""
    return 300_000 if step == "hop" else 300 if method == "ssmc" else 20_000


def walked(problem, step, steps, temperatures, random, orders=None, quota=UNLIMITED):
    """A batch of new walkers, after each has taken its steps at its temperature."""
    orders = problem.order_encoding.random_orders(random, len(steps)) if orders is None else orders
    batch = new_batch(orders, problem.tuning(step).kinds, 0)
    batch.tickets["cost"], batch.tickets["steps"], batch.tickets["temperature"] = np.nan, steps, temperatures
    return _run(problem, step, batch, random, quota)


def crossed(problem, step, parents, random, steps=0):
    """The child of each parent and the next, after some blind steps."""
    batch = new_batch(parents.orders, problem.tuning(step).kinds, 0)
    batch = replace(batch, mates=np.roll(np.arange(len(parents)), -1), parents=batch.orders.copy())
    batch.tickets["cost"], batch.tickets["steps"], batch.tickets["temperature"] = parents.costs, steps, steps and np.inf
    return _run(problem, step, batch, random).walkers


def _run(problem, step, batch, random, quota=UNLIMITED):
    tickets, mix = batch.tickets, random.permutation(OperatorSelection.even(problem.tuning(step).kinds).table)
    tickets["best"], tickets["quota"], tickets["limit"] = np.inf, quota, UNLIMITED
    tickets["seed"] = random.integers(2**63, size=len(tickets))
    uses_crossover = len(batch.mates) > 0 or problem.breeding(step).worthwhile < np.inf
    KernelRunner(Job(problem, step, False, uses_crossover), scratch(1, np.uint8)).run(batch, mix)
    return batch


def outcome(result):
    """All of a result that the clock may not affect."""
    return {
        "best": (result.permutation.tolist(), result.cost),
        "counts": (result.evaluations, result.unique_evaluations),
        "labels": (result.seed, result.method, result.step, result.stop_reason, result.optimal),
        "history": (result.history.evaluations.tolist(), result.history.cost.tolist()),
        "diagnostics": {name: repr(values.tolist()) for name, values in result.diagnostics.items()},
    }


class Recorded:
    """A cost that keeps each permutation that it is asked for, and its answer."""

    def __init__(self, cost):
        self.cost, self.asked, self.answers = cost, [], []

    def __call__(self, permutation):
        self.asked.append(tuple(permutation.tolist()))
        self.answers.append(self.cost(permutation))
        return self.answers[-1]


def with_event(cost, call, event):
    """`cost`, with `event()` run at the start of that call. Each process counts its own calls."""
    calls = []

    def eventful(permutation):
        calls.append(None)
        if len(calls) == call:
            event()
        return cost(permutation)

    return eventful


def raising(error):
    def event(*_):
        raise error

    return event


def dying_once(cost, call, marker):
    """`cost`, but the first process to reach that call is killed in it, and leaves the file `marker`."""

    def die():
        with contextlib.suppress(FileExistsError):
            marker.touch(exist_ok=False)
            signal.raise_signal(signal.SIGKILL)

    return with_event(cost, call, die)
