"""Brute force and Held-Karp against each other, and at their limits."""

import math

import numpy as np
import pytest

import permqio
from permqio import Delivery, InputError


@pytest.mark.parametrize("end", ["depot", "open", 3])
@pytest.mark.parametrize("seed", range(3))
def test_held_karp_agrees_with_brute_force(seed, end):
    random = np.random.default_rng(seed)
    rates, fixed = random.uniform(-1, 9, (2, 7, 7))
    rates[random.random((7, 7)) < 0.15] = np.inf
    drops, pickups = random.random((2, 7)) * (np.arange(7) > 0)
    problem = Delivery(rates, drops, 2, fixed, pickups=pickups, end=end)
    last = [end] if isinstance(end, int) else []
    stops = np.setdiff1d(np.arange(1, 7), last)

    brute = permqio.minimize(lambda p: problem.cost([0, *stops[p], *last]), len(stops), method="exact")
    held_karp = permqio.solve(problem, method="exact")
    assert brute.optimal
    assert held_karp.optimal
    assert held_karp.cost == pytest.approx(brute.cost)


def test_brute_force_visits_every_order_across_its_blocks():
    seen = set()
    result = permqio.minimize(lambda p: seen.add(p.tobytes()) or 0.0, 8, method="exact")
    assert result.optimal
    assert len(seen) == math.factorial(8)


def test_a_budget_that_ends_first_proves_nothing():
    result = permqio.minimize(lambda p: float(p[0]), 8, method="exact", max_evaluations=6000)
    assert (result.optimal, result.stop_reason, result.evaluations) == (False, "max_evaluations", 6000)


def test_twenty_stops_on_a_circle_are_toured_round_it():
    angles = np.random.default_rng(0).permutation(21) * 2 * np.pi / 21
    result = permqio.solve(permqio.TSP(coordinates=np.c_[np.cos(angles), np.sin(angles)]), method="exact")
    assert result.cost == pytest.approx(21 * 2 * np.sin(np.pi / 21))


def test_each_refuses_past_its_limit():
    with pytest.raises(InputError, match="at most 22 stops, and this has 23"):
        permqio.solve(permqio.TSP(np.ones((24, 24))), method="exact")
    with pytest.raises(InputError, match="11 elements or 25 bits, and this problem has 12"):
        permqio.minimize(sum, 12, method="exact")
