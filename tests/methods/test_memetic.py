"""The memetic method keeps its members apart, fits its budget, and starts again when it stalls."""

import numpy as np

import permqio
from permqio.methods.memetic import mates, survivors


def test_survivors_are_the_best_that_keep_their_distance_and_then_the_farthest():
    features = np.array([[0, 0], [0, 1], [5, 0], [5, 2], [9, 9]])
    assert survivors(features, 99, 0, 3).tolist() == [0, 1, 2]
    assert survivors(features, 99, 3, 4).tolist() == [0, 2, 4, 3]
    assert survivors(features, 1, 1, 2).tolist() == [0, 3]


def test_each_member_gives_once_and_never_to_itself():
    chosen = mates(9, np.random.default_rng(0))
    assert sorted(chosen) == list(range(9))
    assert (chosen != np.arange(9)).all()


def test_the_population_grows_with_the_budget_and_comes_together_at_its_end():
    problem = permqio.LinearOrdering(np.random.default_rng(0).random((60, 60)))
    short, long = (permqio.solve(problem, method="memetic", max_evaluations=n, seed=0).diagnostics for n in (2e7, 2e8))
    assert long["population"][0] > 2 * short["population"][0]
    distance = long["distance"]
    assert distance[len(distance) // 4] > distance[0] / 3 > distance[-1]


def test_a_small_tour_is_started_afresh_when_all_members_agree():
    tour = permqio.TSP(coordinates=np.random.default_rng(3).random((40, 2)))
    result = permqio.solve(tour, method=permqio.Memetic(population=10), max_evaluations=3e6, seed=0)
    assert result.diagnostics["restarts"] > 0


def test_crossover_beats_annealing_on_a_tour_with_the_same_evaluations():
    tour = permqio.TSP(coordinates=np.random.default_rng(0).random((1000, 2)))
    auto, annealed = (permqio.solve(tour, method=method, max_evaluations=5e6, seed=0) for method in ("auto", "sa"))
    assert auto.method == "memetic"
    assert auto.bound < auto.cost < annealed.cost
