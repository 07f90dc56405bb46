"""Costs of the kinds that users write. Each is `cost(order, first, second)`, on two tables of floats."""

import re
from collections.abc import Callable
from pydoc_data.topics import topics
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import float64, int64
from scipy.spatial.distance import cdist

SIGNATURE = float64(int64[::1], float64[:, ::1], float64[:, ::1])
compiled = numba.njit(SIGNATURE, cache=True)
Random = np.random.Generator


class Box(NamedTuple):
    """One instance. `solved_at` is the cost of the planted answer, and `truth` the cost without its noise."""

    cost: Callable[..., float]
    size: int
    args: tuple[Any, Any]
    solved_at: float | None = None
    truth: Callable[..., float] | None = None

    def judge(self, order: Any) -> float:
        return (self.truth or self.cost)(np.asarray(order, np.int64), *self.args)


def box(cost: Callable[..., float], size: int, first: Any, second: Any = 0) -> Box:
    first, second = (np.ascontiguousarray(np.atleast_2d(table), float) for table in (first, second))
    return Box(cost, size, (first, second))


def distances(random: Random, size: int) -> Any:
    points = random.random((size, 2))
    return cdist(points, points)


def edges(random: Random, size: int, density: float) -> Any:
    return np.argwhere(np.triu(random.random((size, size)) < density, 1))


@compiled
def _surprise(key, grams, surprise):
    total = 0.0
    for row in range(len(grams)):
        code = 0
        for column in range(grams.shape[1] - 1):
            code = 26 * code + key[int(grams[row, column])]
        total += grams[row, -1] * surprise[0, code]
    return total


LETTERS = np.frombuffer(re.sub("[^a-z]", "", "".join(topics.values()).lower()).encode(), np.uint8) - ord("a")


def cipher(random: Random, gram: int, letters: int) -> Box:
    """A substitution cipher, scored by the counts of n-grams in Python's own help."""
    windows = np.lib.stride_tricks.sliding_window_view(LETTERS, gram)
    counts = np.bincount(windows @ 26 ** np.arange(gram)[::-1], minlength=26**gram)
    start, key = random.integers(len(windows) - letters), random.permutation(26)
    grams, repeats = np.unique(key.argsort()[windows[start : start + letters - gram + 1]], axis=0, return_counts=True)
    made = box(_surprise, 26, np.column_stack([grams, repeats]), -np.log(counts + 0.1))
    return made._replace(solved_at=_surprise(key, *made.args))


@compiled
def _length(order, distance, _):
    total = 0.0
    for i in range(len(order)):
        total += distance[order[i - 1], order[i]]
    return total


def tour(random: Random, size: int) -> Box:
    return box(_length, size, distances(random, size))


def one_way_tour(random: Random, size: int) -> Box:
    return box(_length, size, distances(random, size) + random.random((size, size)))


@compiled
def _noisy_length(order, distance, noise):
    noise[0, 0] = noise[0, 0] % (noise.shape[1] - 1) + 1  # It counts the calls, so that a run can be repeated.
    return _length(order, distance, noise) + noise[0, int(noise[0, 0])]


def noisy_tour(random: Random, size: int, deviation: float) -> Box:
    noise = np.append(0, random.normal(0, deviation, 100_000))
    return box(_noisy_length, size, distances(random, size), noise)._replace(truth=_length)


@compiled
def _prices(order, price, _):
    total = 0.0
    for i in range(len(order)):
        total += price[i, order[i]]
    return total


def assignment(random: Random, size: int, forbidden: float = 0) -> Box:
    prices = random.random((size, size))
    return box(_prices, size, np.where(random.random(prices.shape) < forbidden, np.inf, prices))


@compiled
def _over_edges(place, ends, between):
    total = 0.0
    for edge in range(len(ends)):
        total += between[place[int(ends[edge, 0])], place[int(ends[edge, 1])]]
    return total


def seating(random: Random, size: int, density: float) -> Box:
    """Minus the likes that are met, at tables of ten."""
    table = np.arange(size) // 10
    return box(_over_edges, size, edges(random, size, density), -1.0 * (table[:, None] == table))


def arrangement(random: Random, size: int) -> Box:
    """The total length of a graph's edges, with its nodes on a line."""
    line = np.arange(size)
    return box(_over_edges, size, edges(random, size, 4 / size), abs(line[:, None] - line))


@compiled
def _flows(place, flow, distance):
    total = 0.0
    for i in range(len(place)):
        for j in range(i):
            total += flow[i, j] * distance[place[i], place[j]]
    return total


def layout(random: Random, size: int) -> Box:
    """Quadratic assignment."""
    return box(_flows, size, random.random((size, size)) ** 4, distances(random, size))


@compiled
def _upsets(order, wins, _):
    total = 0.0
    for i in range(len(order)):
        for j in range(i):
            total += wins[order[i], order[j]]
    return total


def ranking(random: Random, size: int) -> Box:
    """Linear ordering."""
    return box(_upsets, size, random.random((size, size)) ** 4)


@compiled
def _lateness(order, jobs, setup):
    clock = total = 0.0
    for i, job in enumerate(order):
        clock += jobs[job, 0] + (setup[order[i - 1], job] if i else 0.0)
        total += jobs[job, 1] * max(clock - jobs[job, 2], 0.0)
    return total


def tardiness(random: Random, size: int, setup: float = 0) -> Box:
    """Weighted tardiness on one machine, with setups of up to this long between jobs."""
    durations, weights = random.uniform(1, 100, size), random.uniform(1, 10, size)
    jobs = np.column_stack([durations, weights, random.uniform(0.1, 0.7, size) * durations.sum()])
    return box(_lateness, size, jobs, setup * random.random((size, size)))


@compiled
def _makespan(order, times, _):
    free = np.zeros(times.shape[1])
    for job in order:
        clock = 0.0
        for machine in range(len(free)):
            clock = free[machine] = max(clock, free[machine]) + times[job, machine]
    return free[-1]


def flow_shop(random: Random, size: int) -> Box:
    return box(_makespan, size, random.integers(1, 100, (size, 10)))


@compiled
def _attacks(column, _, __):
    size, total = len(column), 0
    queens = np.zeros((2, 2 * size), np.int64)
    for row in range(size):
        total += queens[0, row + column[row]] + queens[1, size + row - column[row]]
        queens[0, row + column[row]] += 1
        queens[1, size + row - column[row]] += 1
    return total


def queens(_: Random, size: int) -> Box:
    return box(_attacks, size, 0)


@compiled
def _waits(order, distance, _):
    clock = total = 0.0
    here = len(order)
    for stop in order:
        clock += distance[here, stop]
        total += clock
        here = stop
    return total


def latency(random: Random, size: int) -> Box:
    """The sum of the arrival times, from a depot."""
    return box(_waits, size, distances(random, size + 1))


@compiled
def _trips(order, distance, loads):
    depot = here = len(order)
    total = aboard = 0.0
    for stop in order:
        if aboard + loads[0, stop] > 1:
            total += distance[here, depot]
            here, aboard = depot, 0.0
        total += distance[here, stop]
        here, aboard = stop, aboard + loads[0, stop]
    return total + distance[here, depot]


def trips(random: Random, size: int) -> Box:
    """A van that goes back to the depot whenever the next load would not fit."""
    return box(_trips, size, distances(random, size + 1), random.uniform(0, 0.2, size))


@compiled
def _imbalance(order, skills, _):
    total = 0.0
    for first in range(0, len(order), 5):
        for skill in range(skills.shape[1]):
            team = 0.0
            for member in order[first : first + 5]:
                team += skills[member, skill]
            total += team**2
    return total


def teams(random: Random, size: int) -> Box:
    """Teams of five that are alike in four skills."""
    skills = random.normal(size=(size, 4))
    return box(_imbalance, size, skills - skills.mean(axis=0))


@compiled
def _longest_edge(place, ends, _):
    longest = 0
    for edge in range(len(ends)):
        longest = max(longest, abs(place[int(ends[edge, 0])] - place[int(ends[edge, 1])]))
    return longest


def bandwidth(random: Random, size: int) -> Box:
    return box(_longest_edge, size, edges(random, size, 3 / size))
