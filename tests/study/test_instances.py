"""The generators are seeded, and make what the docs say that they make."""

import numpy as np
import pytest

from permqio import InputError, solve
from permqio.search.resuming import fingerprint
from permqio.study import geometric, unstructured


@pytest.mark.parametrize("generator", [geometric, unstructured])
def test_a_seed_fixes_an_instance_whose_payload_is_two_thirds_of_the_vehicle(generator):
    problem = generator(12, 3)

    assert problem.size == 13
    assert problem.weights.sum() == pytest.approx(2 / 3 * problem.vehicle_weight)
    assert fingerprint(problem) == fingerprint(generator(12, 3)) != fingerprint(generator(12, 4))


def test_geometric_legs_are_distances_and_parcels_are_log_normal():
    problem = geometric(150, 0)
    legs, logs = problem.coefficients, np.log(problem.weights[1:])

    assert (legs[:, None, :] <= legs[:, :, None] + legs + 1e-12).all()  # No detour is shorter.
    assert legs.mean() == pytest.approx(0.521, abs=0.03)  # Between two random points of the unit square.
    assert problem.resistance == pytest.approx(0.5 * problem.vehicle_weight * legs)
    assert (logs.mean(), logs.std()) == pytest.approx((0, 1), abs=0.2)


def test_unstructured_legs_are_independent():
    problem = unstructured(150, 0)
    draws = [problem.coefficients.ravel(), problem.coefficients.T.ravel(), problem.resistance.ravel()]

    assert np.corrcoef(draws) == pytest.approx(np.eye(3), abs=0.04)


@pytest.mark.parametrize("generator", [geometric, unstructured])
def test_no_walker_believes_in_a_cost_below_the_optimum(generator):
    """A wrongly priced move would make the running costs drift, and every error in the study would be off."""
    for seed in range(3):
        problem = generator(10, seed)
        result = solve(problem, method="pa", max_evaluations=20_000, seed=0, workers=1, count_unique=True)

        assert result.diagnostics["mean_energy"].min() >= solve(problem, method="exact").cost - 1e-6


@pytest.mark.parametrize(("stops", "seed"), [(0, 0), (2.5, 0), (5, -1), (10**6, 0)])
def test_bad_sizes_and_seeds_are_refused(stops, seed):
    with pytest.raises(InputError):
        geometric(stops, seed)
