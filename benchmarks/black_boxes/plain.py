"""The annealer that a user would write: one walker, one kind of move, and geometric cooling."""

# ruff: noqa: NPY002 (a Generator is slower in compiled code)

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import float64, int64, types

from benchmarks.black_boxes.costs import SIGNATURE, Box

MOVES = ("swaps", "reversals", "insertions")
SWAP, REVERSAL, INSERTION = range(len(MOVES))
COST, TABLE = types.FunctionType(SIGNATURE), float64[:, ::1]
FIRST_RUNS = 2
"""The runs of each setting on the coarse grid. The better ones then get more."""


class Plain(NamedTuple):
    move: int
    hot: float
    cold: float

    def run(self, box: Box, evaluations: int, seed: int) -> Any:
        return _anneal(box.cost, box.size, *box.args, *self, evaluations, seed)

    def __str__(self) -> str:
        return f"{MOVES[self.move]}, {self.hot:.3g} to {self.cold:.3g}"


def tune(boxes: Sequence[Box], evaluations: int) -> Plain:
    """The best move and temperatures for these: a coarse grid, then a fine one, each by successive halving."""
    unit, moves = _usual_change(boxes[0]), range(len(MOVES))
    coarse = [Plain(move, hot, hot / 8) for move in moves for hot in unit * 2.0 ** np.arange(-7, 2)]
    move, hot, _ = _race(coarse, boxes, evaluations)
    hots, falls = hot * 1.5 ** np.arange(-2, 3), (1.5, 3, 6, 12, 30, 100)
    return _race([Plain(move, hot, hot / fall) for hot, fall in itertools.product(hots, falls)], boxes, evaluations)


def _race(entrants: list[Plain], boxes: Sequence[Box], evaluations: int) -> Plain:
    totals, seeds = dict.fromkeys(entrants, 0.0), range(FIRST_RUNS)
    while len(totals) > 1:
        for plain, seed in itertools.product(totals, seeds):
            box = boxes[seed % len(boxes)]
            totals[plain] += box.judge(plain.run(box, evaluations, seed))
        totals = dict(sorted(totals.items(), key=lambda entry: entry[1])[: len(totals) // 2])
        seeds = range(seeds.stop, 2 * seeds.stop)
    return next(iter(totals))


def _usual_change(box: Box) -> float:
    """What a swap does to a random order."""
    random, changes = np.random.default_rng(0), []
    while len(changes) < 100:
        order = random.permutation(box.size)
        before, pair = box.judge(order), random.choice(box.size, 2, replace=False)
        order[pair] = order[pair[::-1]]
        if 1e-9 < (change := abs(box.judge(order) - before)) < np.inf:
            changes.append(change)
    return float(np.median(changes))


@numba.njit(int64[::1](COST, int64, TABLE, TABLE, int64, float64, float64, int64, int64), cache=True)
def _anneal(cost, size, first, second, move, hot, cold, evaluations, seed):
    np.random.seed(seed)
    order = np.random.permutation(size)
    trial, best = order.copy(), order.copy()
    least = present = cost(order, first, second)
    temperature, cooling = hot, (cold / hot) ** (1 / evaluations)
    for _ in range(1, evaluations):
        i = np.random.randint(size)
        j = (i + np.random.randint(1, size)) % size
        way = 1 if i < j else -1
        for k in range(size):
            trial[k] = order[k]
        if move == SWAP:
            trial[i] = order[j]
        else:
            for k in range(i, j, way):
                trial[k] = order[i + j - k if move == REVERSAL else k + way]
        trial[j] = order[i]
        price = cost(trial, first, second)
        if price <= present or np.random.random() < np.exp((present - price) / temperature):
            order, trial, present = trial, order, price
            if price < least:
                best, least = order.copy(), price
        temperature *= cooling
    return best
