"""The search chooses which vehicles go out."""

import numpy as np
import pytest

import permqio
from permqio import Fleet, VehicleType

SMALL, LARGE = {"count": 30, "capacity": 3}, {"count": 2, "capacity": 30}


def cost(seed, *vehicles):
    points = np.random.default_rng(seed).random((61, 2)) * 100
    fleet = Fleet(np.linalg.norm(points[:, None] - points, axis=2), vehicles, demands=[0] + [1] * 60)
    return permqio.solve(fleet, max_evaluations=30_000, seed=seed, workers=1).cost


@pytest.mark.parametrize(
    ("worse", "better"),
    [
        (VehicleType(**SMALL, fixed_cost=100), VehicleType(**LARGE, fixed_cost=800, distance_cost=2)),
        (VehicleType(**LARGE, fixed_cost=50, distance_cost=9), VehicleType(**SMALL, fixed_cost=100)),
        (VehicleType(**SMALL, weight=100, fixed_cost=5000), VehicleType(**LARGE, weight=200, fixed_cost=40_000)),
    ],
    ids=["merging", "splitting", "for energy"],
)
def test_offering_another_size_of_vehicle_makes_no_plan_dearer(worse, better):
    """The worse size is the one that costs less to send out, which a greedy first plan takes."""
    for seed in range(3):
        alone = cost(seed, better)
        assert cost(seed, worse, better) <= 1.02 * alone < cost(seed, worse)
