"""The delivery cost by hand, its endings, its missing legs and its refusals."""

import dataclasses
import hashlib
import tracemalloc

import numpy as np
import pytest

import permqio
from permqio import Delivery, InputError
from permqio.problems.deliveries import delivery
from permqio.search.resuming import fingerprint


def distances(points):
    points = np.asarray(points, float).reshape(len(points), -1)
    return np.linalg.norm(points[:, None] - points, axis=2)


def scattered(random, size):
    return distances(random.random((size, 2))), random.random(size) * (np.arange(size) > 0)


def test_the_heavy_parcel_goes_first():
    problem = Delivery(distances([(0, 0), (3, 0), (0, 4)]), [0, 100, 1], 10)
    assert (problem.cost([0, 1, 2]), problem.cost([0, 2, 1])) == (428, 1024)
    assert problem.legs([0, 1, 2]).loads.tolist() == [101, 1, 0]
    assert permqio.solve(problem).permutation.tolist() == [0, 1, 2]


def test_a_heavy_pickup_goes_last():
    problem = Delivery(distances([(0, 0), (3, 0), (0, 4)]), [0, 0, 1], 10, pickups=[0, 100, 0])
    assert problem.cost([0, 2, 1]) == 11 * 4 + 10 * 5 + 110 * 3
    assert permqio.solve(problem).permutation.tolist() == [0, 2, 1]


@pytest.mark.parametrize("method", ["exact", "pa"])
@pytest.mark.parametrize(("end", "length"), [("depot", 14), ("open", 9), (1, 12), (4, 9), (2, 13)])
def test_stops_on_a_line_for_each_ending(end, length, method):
    problem = Delivery(distances([0, -2, 1, 3, 5]), np.zeros(5), 1, end=end)
    assert permqio.solve(problem, method=method, max_evaluations=2000, seed=0).cost == length


@pytest.mark.parametrize("step", ["local", "hop"])
@pytest.mark.parametrize("missing", [np.inf, 1e18])
def test_missing_legs_spoil_neither_sums_nor_temperatures(missing, step, random):
    rates, weights = scattered(random, 14)
    rates[random.random(rates.shape) < 0.4] = missing
    problem = Delivery(rates, weights, 2)
    exact = permqio.solve(problem, method="exact").cost
    assert exact < 100
    assert permqio.solve(problem, method="pa", step=step, max_evaluations=300_000, seed=0).cost == pytest.approx(exact)


def test_a_forbidden_leg_stays_forbidden_under_no_load():
    rates = np.ones((3, 3))
    rates[2, 0] = np.inf
    assert Delivery(rates, [0, 1, 1], 0).cost([0, 1, 2]) == np.inf


@pytest.mark.parametrize("method", ["exact", "pa"])
def test_a_stop_that_cannot_be_reached_gives_an_infinite_cost(method):
    rates = np.ones((5, 5))
    rates[:, 3] = np.inf
    result = permqio.solve(Delivery(rates, np.zeros(5), 1), method=method, max_evaluations=1000)
    assert (result.cost, result.optimal) == (np.inf, False)


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e9 / 16)])
def test_units_do_not_matter(scale, shift, random):
    rates, weights = scattered(random, 16)
    plain, other = Delivery(rates, weights, 2), Delivery(rates * scale, weights, 2, np.full(rates.shape, shift))
    found = permqio.solve(other, method="pa", max_evaluations=50_000, seed=0).permutation
    assert plain.cost(found) == pytest.approx(permqio.solve(plain, method="exact").cost)


def test_repeated_addresses_and_huge_costs_do_not_trap_the_descent(random):
    rates = distances(np.repeat(random.random((6, 2)), 10, axis=0)) * 1e7
    result = permqio.solve(Delivery(rates, np.minimum(np.arange(60), 1.1), 2000), max_evaluations=500_000, seed=0)
    assert np.count_nonzero(np.diff(result.permutation // 10)) == 5


def test_the_descent_takes_a_longer_route_that_the_load_repays():
    """Out along one side of a street and back along the other, with all the payload for the last house."""
    street = [(x, 0) for x in range(20)] + [(x, 2) for x in range(19, -1, -1)]
    problem = Delivery(distances(street), 1000.0 * (np.arange(40) == 39), 1)
    first_descent = permqio.SimulatedAnnealing(population=1, hot=1e-9, cold=1e-9, temperatures=1, steps=1)
    assert permqio.solve(problem, method=first_descent, initial=np.arange(40), seed=0).permutation[1] == 39


@pytest.mark.parametrize("end", ["depot", "open", 7])
@pytest.mark.parametrize("one_way", [0.0, 0.1])
def test_crossing_alone_gains_and_keeps_the_true_cost(one_way, end, random, monkeypatch):
    rates, weights = scattered(random, 120)
    problem = Delivery(rates + one_way * random.random(rates.shape), weights, 20, pickups=weights / 3, end=end)
    only_crossing = dataclasses.replace(problem.breeding("hop"), steps=0)
    monkeypatch.setattr(Delivery, "breeding", lambda *_: only_crossing)
    uncalibrated = permqio.Memetic(population=12, hot=1, cold=1)
    result = permqio.solve(problem, method=uncalibrated, max_evaluations=600_000, seed=0)
    least = result.diagnostics["least_energy"]  # The kernel's own prices.
    assert least.min() < 0.99 * least[0]
    assert least.min() == pytest.approx(problem.cost(result.permutation))


def test_published_latency_optimum(instances):
    problem = permqio.read(instances / "tsp" / "berlin52.tsp", problem="latency")
    assert permqio.solve(problem, max_evaluations=10_000_000, target=143721, seed=0).cost == 143721


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"coefficients": np.ones((3, 2))}, r"coefficients must have the shape \(3, 3\), not \(3, 2\)"),
        ({"coefficients": [[0, 1, 1], [1, 0, np.nan], [1, 1, 0]]}, r"coefficients\[1, 2\] is nan"),
        ({"coefficients": np.full((3, 3), -np.inf)}, r"coefficients\[0, 1\] is -inf"),
        ({"coefficients": [["a"] * 3] * 3}, "coefficients must be an array of real numbers"),
        ({"coefficients": np.broadcast_to(1.0, (10**5, 10**5))}, "at most 10,001"),
        ({"coefficients": None}, "either coefficients or coordinates"),
        ({"coordinates": np.ones((3, 2))}, "and not both"),
        ({"coefficients": None, "coordinates": np.ones((3, 4)), "metric": "EUC_2D"}, "takes 2 coordinates a point"),
        ({"coefficients": None, "coordinates": np.ones((10_002, 2))}, "at most 10,001"),
        ({"metric": "crow"}, "unknown metric 'crow'"),
        ({"weights": None}, "needs weights"),
        ({"vehicle_weight": None}, "needs a vehicle_weight"),
        ({"weights": [0, -2, 1]}, r"weights\[1\] is -2.0"),
        ({"weights": [5, 1, 1]}, r"weights\[0\] is 5.0"),
        ({"weights": [1, 1]}, r"weights must have the shape \(3\)"),
        ({"pickups": [0, np.inf, 1]}, r"pickups\[1\] is inf"),
        ({"vehicle_weight": -1}, "vehicle_weight must be at least 0, not -1"),
        ({"resistance": np.ones(3)}, "resistance must have the shape"),
        ({"end": 3}, "a node from 0 to 2, not 3"),
        ({"end": "home"}, "not 'home'"),
    ],
)
def test_bad_data_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        Delivery(**{"coefficients": np.ones((3, 3)), "weights": [0, 1, 1], "vehicle_weight": 1, **changes})


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ([0, 1, 1, 3], "repeats 1 and is missing 2"),
        ([0, 1, 3], "is missing 2"),
        ([0, 1, 2, 4], "holds 4"),
        ([0, 1.5, 2, 3], "holds 1.5"),
        ([1, 0, 2, 3], "starts with 1"),
        ([0, 3, 1, 2], "must end with node 3"),
    ],
)
def test_a_bad_route_is_named(route, message):
    with pytest.raises(InputError, match=message):
        permqio.solve(Delivery(np.ones((4, 4)), np.zeros(4), 1, end=3), initial=route)


def test_a_light_round_starts_from_a_tour_within_the_same_budget(random):
    """Round a circle, the right way is the one that drops the only heavy parcel first."""
    angles = np.r_[0, 1, 2 + random.permutation(148)] * 2 * np.pi / 150
    problem = Delivery(distances(np.c_[np.cos(angles), np.sin(angles)]), 1.0 * (np.arange(150) == 1), 10)
    result = permqio.solve(problem, max_evaluations=100_000, seed=0)
    assert result.history.cost[0] == pytest.approx(problem.cost(np.argsort(angles)))
    assert problem.size < result.history.evaluations[0] <= 60_002 < result.evaluations <= 100_000


@pytest.mark.parametrize("tabled", [True, False])
@pytest.mark.parametrize("end", ["depot", "open", 7])
@pytest.mark.parametrize("metric", ["euclidean", "MAN_2D", "GEO"])
def test_coordinates_are_the_same_problem_as_their_matrix(metric, end, tabled, random, monkeypatch):
    monkeypatch.setattr(delivery, "MOST_NODES_TABLED", 100 if tabled else 10)
    points, (drops, pickups) = random.uniform(0, 60, (40, 2)), random.random((2, 40)) * (np.arange(40) > 0)
    matrix = permqio.TSP(coordinates=points, metric=metric).matrix()
    cargo = {"weights": drops, "vehicle_weight": 9, "pickups": pickups, "end": end}
    ours, given = Delivery(coordinates=points, metric=metric, **cargo), Delivery(matrix, **cargo)
    result = permqio.solve(ours, method="sa", max_evaluations=100_000, seed=0)
    assert result.cost == pytest.approx(given.cost(result.permutation))
    assert result.diagnostics["mean_energy"][-1] == pytest.approx(result.cost, rel=0.02)  # The kernel's own prices.
    assert fingerprint(ours) == fingerprint(given)
    assert "coefficients" not in vars(ours)
    assert np.array_equal(ours.coefficients, matrix)


def test_the_fingerprint_is_that_of_the_whole_matrices(random):
    rates, weights = scattered(random, 50)
    data = [b"Delivery", rates.tobytes(), b"None", weights.tobytes(), np.zeros(50).tobytes(), b"2.0", b"'depot'"]
    assert fingerprint(Delivery(rates, weights, 2)) == hashlib.sha256(b"".join(data)).hexdigest()


@pytest.mark.parametrize("vehicle", [1, 1e6])
def test_a_large_round_from_coordinates_makes_no_matrix(vehicle, random):
    points, weights = random.random((2000, 2)), np.minimum(np.arange(2000), 1)
    permqio.solve(Delivery(None, weights, vehicle, coordinates=points), max_evaluations=10)  # It may compile.
    problem = Delivery(None, weights, vehicle, coordinates=points)
    tracemalloc.start()
    problem.prepare()
    fingerprint(problem)
    if warm_start := problem.warm_start():
        warm_start.problem.prepare()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2000**2 / 3


def test_a_matrix_is_copied_once_and_a_read_only_one_never(random):
    rates, weights = scattered(random, 40)
    first = Delivery(rates, weights, 2)
    assert not np.shares_memory(first.coefficients, rates)
    assert np.shares_memory(Delivery(first.coefficients, weights, 3).workspace().rates, first.coefficients)


@pytest.mark.parametrize("diagonal", [np.inf, 1e18, -5])
def test_the_diagonal_changes_nothing(diagonal, random):
    rates, weights = scattered(random, 40)
    other = np.where(np.eye(40), diagonal, rates)
    one, two = (permqio.solve(Delivery(table, weights, 2), max_evaluations=20_000, seed=0) for table in (rates, other))
    assert one.permutation.tolist() == two.permutation.tolist()
