"""A type's own distances, and matrices that are worked out or scaled in place of being held."""

import numpy as np
import pytest

import permqio
from permqio import Fleet, InputError, VehicleType
from permqio.problems.fleets.matrix_sources import Computed, Scaled
from permqio.problems.fleets.neighbours import near_stops
from permqio.search.resuming import fingerprint
from tests.samples import outcome

TRIANGLE = np.array([[0, 3, 4], [3, 0, 5], [4, 5, 0]])


def without_roads_to(nodes, distances):
    distances = np.array(distances, float)
    distances[nodes], distances[:, nodes] = np.inf, np.inf
    return distances


def computed(matrix):
    is_symmetric = np.array_equal(matrix, matrix.T)
    return Computed(len(matrix), lambda block: matrix[block.origins, block.destinations], is_symmetric)


@pytest.mark.parametrize(("durations", "duration"), [(None, 24), (np.ones((3, 3)), 3)])
def test_own_distances_give_the_energy_and_the_times_unless_the_fleet_has_times(durations, duration):
    lorry = VehicleType(distances=2 * TRIANGLE, weight=10, distance_cost=1)
    fleet = Fleet(TRIANGLE, [VehicleType(), lorry], durations=durations, demands=[0, 2, 1])
    _, journey = fleet.plan(fleet.encode([[], [1, 2]])).journeys
    energy = 13 * 6 + 11 * 10 + 10 * 8
    assert (journey.distance, journey.duration, journey.energy, journey.cost) == (24, duration, energy, 24 + energy)


def test_a_stop_goes_to_the_dear_vehicle_that_alone_can_reach_it():
    roads = without_roads_to([2], TRIANGLE)
    bike = VehicleType(distances=TRIANGLE, distance_cost=10, capacity=1)
    result = permqio.solve(Fleet(roads, [VehicleType(), bike], demands=[0, 1, 1]), max_evaluations=500, seed=0)
    assert (result.routes, result.cost) == ([[1], [2]], 6 + 80)


@pytest.mark.parametrize("has_time_windows", [False, True])
def test_stops_that_the_first_type_cannot_reach_have_their_true_neighbours(has_time_windows, random):
    points = random.uniform(0, 100, (90, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    lorry, bike = without_roads_to(range(60, 90), distances), without_roads_to([1, 89], distances)
    fleet = Fleet(lorry, [VehicleType(), VehicleType(distances=bike)])
    near, _ = near_stops(fleet._model, has_time_windows)
    drivable = np.minimum(lorry, bike)
    for stop in range(1, 89):
        assert near[stop, :20].tolist() == (1 + drivable[stop, 1:].argsort())[1:21].tolist()


@pytest.mark.parametrize(("missing", "is_symmetric"), [(0, False), (0.02, False), (0.02, True)])
def test_computed_and_scaled_matrices_give_the_fingerprint_and_the_plan_of_plain_ones(missing, is_symmetric, random):
    size = 200  # Several blocks.
    distances = np.where(random.random((size, size)) < missing, np.inf, random.uniform(50, 90, (size, size)))
    rates, opens = distances * random.uniform(1, 2, (size, size)), random.uniform(0, 300, size - 1)
    if is_symmetric:
        distances, rates = distances + distances.T, rates + rates.T

    def fleet(distances, durations, coefficients, resistance):
        van = VehicleType(count=20, weight=3, time_cost=9, coefficients=coefficients, resistance=resistance)
        return Fleet(distances, van, durations=durations, windows=[None, *zip(opens, opens + 60, strict=True)])

    source = computed(distances)
    lean = fleet(source, Scaled(source, speed=8.3), computed(rates), Scaled(source, rate=0.7))
    plain = fleet(distances, distances / 8.3, rates, distances * 0.7)
    assert fingerprint(lean) == fingerprint(plain)
    one, other = (permqio.solve(each, max_evaluations=2000, seed=0, workers=1) for each in (lean, plain))
    assert outcome(one) == outcome(other)
    assert len(lean._model.matrices.values) == 2


def test_a_wrong_entry_of_a_computed_matrix_is_named():
    with pytest.raises(InputError, match=r"durations\[1, 2\] is nan"):
        Fleet(TRIANGLE, VehicleType(), durations=computed(np.array([[0, 1, 1], [1, 0, np.nan], [1, 1, 0]])))
