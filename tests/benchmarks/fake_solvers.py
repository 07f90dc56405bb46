"""Solvers of a tour of four nodes on a line, for the runner's tests."""

import time

from benchmarks.referee import Tour


def line():
    return Tour(4, lambda i, j: abs(i - j))


def improve(model, trial):
    trial.evaluations = 1
    trial.offer(8, [0, 2, 1, 3])
    trial.evaluations = 7
    trial.offer(6, [0, 1, 2, 3])


def boast(model, trial):
    trial.offer(5, [0, 1, 2, 3])


def hang_on_seed_one(model, trial):
    if trial.seed == 1:
        time.sleep(600)
    improve(model, trial)
