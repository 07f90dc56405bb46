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
    short = permqio.solve(problem, method="memetic", max_evaluations=2e7, seed=0).diagnostics
    runs = [permqio.solve(problem, method="memetic", max_evaluations=2e8, seed=seed).diagnostics for seed in range(3)]
    assert min(run["population"][0] for run in runs) > 2 * short["population"][0]
    shares = [run["distance"] / run["distance"][0] for run in runs]
    assert np.mean([share[len(share) // 4] for share in shares]) > 0.5 > np.mean([share[-1] for share in shares])


def test_a_small_tour_is_started_afresh_when_all_members_agree():
    tour, method = permqio.TSP(coordinates=np.random.default_rng(3).random((40, 2))), permqio.Memetic(population=10)
    runs = [permqio.solve(tour, method=method, max_evaluations=1e6, seed=seed) for seed in range(3)]
    assert min(run.diagnostics["restarts"] for run in runs) > 10  # There are about 30.


def test_crossover_beats_annealing_on_tours_with_the_same_evaluations():
    """The lead is about 0.1%, which is three times the standard error of five tours."""
    ratios = []
    for seed in range(5):
        tour = permqio.TSP(coordinates=np.random.default_rng(seed).random((1000, 2)))
        auto, annealed = (permqio.solve(tour, method=name, max_evaluations=5e6, seed=seed) for name in ("auto", "sa"))
        assert (auto.method, auto.bound < auto.cost) == ("memetic", True)
        ratios.append(auto.cost / annealed.cost)
    assert np.mean(ratios) < 1
