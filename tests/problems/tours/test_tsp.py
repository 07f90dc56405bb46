"""Tours, on grids, lines and broken roads."""

import itertools

import numpy as np
import pytest

import permqio
from permqio import TSP
from permqio.kernel.steps import STEPS
from permqio.problems.routes.legs import reduce_by_assignment


def test_fractions_are_kept():
    grid = TSP(coordinates=list(np.ndindex(3, 3)))
    assert permqio.solve(grid, method="pa", max_evaluations=5000, seed=0).cost == pytest.approx(8 + 2**0.5)


@pytest.mark.parametrize("metric", ["euclidean", "EUC_2D", "MAN_2D", "MAX_2D", "CEIL_2D"])
def test_a_large_grid_is_toured_without_a_matrix(metric):
    grid = TSP(coordinates=10 * np.array(list(np.ndindex(40, 40))), metric=metric)
    result = permqio.solve(grid, max_evaluations=20_000_000, target=16_100, seed=0)
    assert 16_000 <= result.cost <= 16_100


def test_many_points_on_one_line_and_at_one_place():
    line = TSP(coordinates=np.repeat([(x, 0) for x in range(300)], 5, axis=0))
    assert permqio.solve(line, max_evaluations=5_000_000, target=598, seed=0).cost == 598


@pytest.mark.parametrize("missing", [np.inf, 1e18])
def test_a_tour_goes_round_missing_legs(missing, random):
    legs = np.where(random.random((15, 15)) < 0.5, missing, random.random((15, 15)))
    exact = permqio.solve(TSP(legs), method="exact").cost
    assert exact < 15
    assert permqio.solve(TSP(legs), method="pa", max_evaluations=100_000, seed=0).cost == pytest.approx(exact)


def test_a_chain_counts_each_tour_that_it_closes_once(random, monkeypatch):
    """Five nodes have 24 tours, and a chain sees them from every end and in both directions."""
    tour = TSP(random.random((5, 5)))
    monkeypatch.setattr(tour, "lower_bound", lambda: None)
    result = permqio.solve(tour, method="sa", step="hop", max_evaluations=20_000, seed=0, count_unique=True)
    assert 10 < result.unique_evaluations <= 24


def test_reducing_a_one_way_matrix_keeps_every_tour_and_levels_the_best_assignment(random):
    legs = random.random((7, 7))
    reduced = legs.copy()
    reduce_by_assignment(reduced)
    tour = [0, *random.permutation(6) + 1]
    assert TSP(reduced).cost(tour) == pytest.approx(TSP(legs).cost(tour))
    assert np.ptp((reduced + np.diag(np.full(7, np.inf))).min(axis=1)) == pytest.approx(0)


@pytest.mark.parametrize(
    ("method", "step"), [("exact", "auto"), *itertools.product(["pt", "pa"], STEPS), ("memetic", "hop")]
)
@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(("start", "end"), [(None, None), (3, None), (None, 0), (5, 2)])
def test_an_open_path_is_the_one_that_enumeration_finds(start, end, symmetric, method, step, random):
    legs = random.uniform(-1, 9, (7, 7))
    legs[1, 4] = np.inf
    legs += legs.T if symmetric else 0
    paths = [p for p in itertools.permutations(range(7)) if start in (None, p[0]) and end in (None, p[-1])]
    least = min(legs[p[:-1], p[1:]].sum() for p in paths)
    path = TSP(legs, closed=False, start=start, end=end)
    result = permqio.solve(path, method=method, step=step, max_evaluations=30_000, seed=0, workers=1)
    assert tuple(result.order) in paths
    assert result.cost == pytest.approx(least)
    assert result.bound <= result.cost


@pytest.mark.parametrize("size", [200, 1500])
def test_a_long_open_path_follows_a_spiral(size, random):
    angles = 2 * np.pi + np.sqrt(np.arange(size))
    spiral = np.c_[angles * np.cos(angles), angles * np.sin(angles)]
    length, shuffled = np.linalg.norm(np.diff(spiral, axis=0), axis=1).sum(), random.permutation(size)
    inner, outer = np.argsort(shuffled)[[0, -1]]
    for ends in ({}, {"start": outer}, {"end": outer}, {"start": inner, "end": outer}):
        path = TSP(coordinates=spiral[shuffled], closed=False, **ends)
        result = permqio.solve(path, max_evaluations=5e6, target=length * (1 + 1e-9), seed=0)
        assert result.cost <= length * (1 + 1e-9)
        assert (result.order[0], result.order[-1]) == (
            ends.get("start", result.order[0]),
            ends.get("end", result.order[-1]),
        )


@pytest.mark.parametrize("method", ["exact", "pa"])
def test_a_closed_tour_is_taken_from_any_node_and_listed_from_its_start(method, random):
    legs = random.random((12, 12))
    turned = permqio.solve(TSP(legs), initial=np.roll(np.arange(12), 3), max_evaluations=1)
    assert turned.order == list(range(12))
    tour, from_five = (
        permqio.solve(TSP(legs, start=s), method=method, max_evaluations=1e5, seed=0).order for s in (0, 5)
    )
    assert from_five == tour[tour.index(5) :] + tour[: tour.index(5)]


@pytest.mark.parametrize("dimensions", [1, 4, 50])
def test_coordinates_have_any_number_of_dimensions(dimensions, random):
    along = random.random(40)
    line = TSP(coordinates=along[:, None] * np.ones(dimensions))
    assert permqio.solve(line, max_evaluations=1e5, seed=0).cost == pytest.approx(2 * np.ptp(along) * dimensions**0.5)


def test_a_tour_that_reaches_its_bound_stops_there():
    result = permqio.solve(TSP(coordinates=10 * np.array(list(np.ndindex(8, 8))), metric="EUC_2D"), time_limit=600)
    assert (result.cost, result.bound, result.optimal, result.stop_reason) == (640, 640, True, "finished")


@pytest.mark.parametrize(("file", "optimum"), [("tsp/kroA100.tsp", 21282), ("atsp/ftv64.atsp", 1839)])
def test_the_bound_is_close_below_a_published_optimum(instances, file, optimum):
    assert (
        0.93 * optimum
        < permqio.solve(permqio.read(instances / file, problem="tsp"), max_evaluations=1).bound
        <= optimum
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": 2}, "closed=False"),
        ({"closed": False, "start": 1, "end": 1}, "closed=True"),
        ({"start": 3}, "start names 3, but must name an index from 0 to 2"),
        ({"closed": "no"}, "True or False"),
    ],
)
def test_impossible_ends_are_named(options, message):
    with pytest.raises(permqio.InputError, match=message):
        TSP(np.ones((3, 3)), **options)
