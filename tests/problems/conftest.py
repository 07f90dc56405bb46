"""Random problems of each kind, with every awkward feature that the kind allows, and costs written the slow way."""

import itertools
import math

import numpy as np
import pytest

import permqio


def delivery(random, size):
    """Asymmetric and partly negative, with a diagonal, pickups and any ending."""
    rates, fixed = random.uniform(-1, 9, (2, size, size))
    drops, pickups = random.uniform(0, 5, (2, size)) * (np.arange(size) > 0)
    end = random.choice(["depot", "open", "node"]) if size > 1 else "depot"
    end = int(random.integers(1, size)) if end == "node" else str(end)

    def cost(route):
        load, energy = 3 + sum(drops), 0
        for here, there in itertools.pairwise([*route, 0] if end == "depot" and size > 1 else route):
            energy += load * rates[here, there] + fixed[here, there]
            load += pickups[there] - drops[there]
        return energy

    return permqio.Delivery(rates, drops, 3, fixed, pickups=pickups, end=end), cost


def plain_delivery(random, size):
    """Symmetric and without resistance, which the workspace has shorter paths for."""
    points, drops = random.random((size, 2)), random.random(size) * (np.arange(size) > 0)
    rates = np.linalg.norm(points[:, None] - points, axis=2)

    def cost(route):
        stops = [*route, 0]
        return sum((1 + drops[route[k + 1 :]].sum()) * rates[stops[k], stops[k + 1]] for k in range(size))

    return permqio.Delivery(rates, drops, 1), cost


def tsp(random, size):
    points = random.random((size, 2))
    return permqio.TSP(coordinates=points), lambda p: sum(
        math.dist(points[p[k - 1]], points[p[k]]) for k in range(size)
    )


def atsp(random, size):
    legs = random.uniform(-1, 9, (size, size))
    return permqio.TSP(legs), lambda p: sum(legs[p[k - 1], p[k]] for k in range(size) if size > 1)


def path(random, size):
    """Symmetric or not."""
    legs = random.uniform(-1, 9, (size, size))
    legs += legs.T * random.integers(2)
    return permqio.TSP(legs, closed=False), lambda p: sum(legs[here, there] for here, there in itertools.pairwise(p))


def assignment(flows, distances):
    pairs = list(np.ndindex(flows.shape))
    return permqio.QAP(flows, distances), lambda p: sum(flows[i, j] * distances[p[i], p[j]] for i, j in pairs)


def qap(random, size):
    """Either matrix, both or neither may be symmetric."""
    matrices = random.integers(-3, 9, (2, size, size))
    return assignment(*(matrix + matrix.T * random.integers(2) for matrix in matrices))


def fractional_qap(random, size):
    return assignment(*random.uniform(-3, 9, (2, size, size)))


def weight_below(matrix):
    return permqio.LinearOrdering(matrix), lambda p: sum(matrix[p[i], p[j]] for i in range(len(p)) for j in range(i))


def ordering(random, size):
    return weight_below(random.integers(-9, 99, (size, size)))


def fractional_ordering(random, size):
    return weight_below(random.uniform(-1, 9, (size, size)))


def flow_line(times):
    def makespan(jobs):
        free = [0] * (times.shape[1] + 1)
        for job, machine in itertools.product(jobs, range(times.shape[1])):
            free[machine + 1] = max(free[machine + 1], free[machine]) + times[job, machine]
        return free[-1]

    return permqio.FlowShop(times), makespan


def flowshop(random, size):
    return flow_line(random.integers(0, 99, (size, random.integers(1, 6))))


def fractional_flowshop(random, size):
    return flow_line(random.random((size, 3)))


def shop(random, size, draw_times):
    """Some steps take no time, and a job may come back to a machine."""
    steps = next(steps for steps in (4, 3, 2, 1) if size % steps == 0)
    shape = (size // steps, steps)
    machines, times = random.integers(0, 4, shape), draw_times(shape)

    def makespan(operations):
        end = {}
        for job, step in (divmod(operation, steps) for operation in operations):
            rivals = [
                time
                for other, time in end.items()
                if machines[other] == machines[job, step] and times[other] and times[job, step]
            ]
            end[job, step] = max([end[job, step - 1] if step else 0, *rivals]) + times[job, step]
        return max(end.values(), default=0)

    return permqio.JobShop(machines, times), makespan


def jobshop(random, size):
    return shop(random, size, lambda shape: random.integers(0, 6, shape))


def fractional_jobshop(random, size):
    return shop(random, size, random.random)


KINDS = [delivery, plain_delivery, tsp, atsp, path, qap, ordering, flowshop, jobshop]
FRACTIONAL = [fractional_qap, fractional_ordering, fractional_flowshop, fractional_jobshop]


def pytest_generate_tests(metafunc):
    """`make(random, size)` gives a problem and its slow cost. Fractions compile apart, so they take one step only."""
    if "make" in metafunc.fixturenames and "step" in metafunc.fixturenames:
        cases = [*itertools.product(KINDS, ["adjacent", "local", "hop"]), *itertools.product(FRACTIONAL, ["local"])]
        metafunc.parametrize(("make", "step"), cases)
    elif "make" in metafunc.fixturenames:
        metafunc.parametrize("make", KINDS)


@pytest.fixture
def random():
    return np.random.default_rng(0)
