"""Flow shops and job shops, against rules and sums by hand."""

import itertools

import numpy as np
import pytest

import permqio
from permqio import FlowShop, InputError, JobShop
from tests.samples import crossed, walked


def test_two_machines_follow_johnsons_rule(random):
    times = random.integers(1, 50, (30, 2))
    early = times[:, 0] < times[:, 1]
    johnson = np.lexsort((np.where(early, times[:, 0], -times[:, 1]), ~early))
    assert permqio.solve(FlowShop(times), max_evaluations=200_000, seed=0).cost == FlowShop(times).cost(johnson)


def test_start_times_by_hand():
    assert permqio.solve(FlowShop([[3, 2], [1, 4]])).start_times.tolist() == [[1, 5], [0, 1]]
    assert permqio.solve(JobShop([[0, 1], [1, 0]], [[3, 2], [4, 1]])).start_times.tolist() == [[0, 4], [0, 4]]


def test_a_job_must_keep_its_sequence():
    with pytest.raises(InputError, match="operation 3 is listed before operation 2, which it follows in job 1"):
        JobShop([[0, 1], [1, 0]], [[3, 2], [4, 1]]).cost([0, 1, 3, 2])


def test_a_step_of_no_time_waits_for_no_machine():
    result = permqio.solve(JobShop([[0, 0, 0], [1, 0, 2]], [[10, 0, 0], [5, 0, 5]]))
    assert (result.cost, result.optimal) == (10, True)


@pytest.mark.parametrize("step", ["adjacent", "local", "hop"])
def test_jobs_of_different_lengths_cost_what_padded_ones_do(step, random):
    machines, times = ([random.integers(1, top, length).tolist() for length in (3, 0, 1, 4)] for top in (4, 20))
    padded = JobShop(*([row + [0] * (4 - len(row)) for row in table] for table in (machines, times)))
    shop = JobShop(machines, times)
    best, found = (
        permqio.solve(shop, method="exact"),
        permqio.solve(shop, method="pa", step=step, max_evaluations=20_000, seed=0),
    )
    assert best.cost == found.cost == permqio.solve(padded, method="memetic", max_evaluations=50_000, seed=0).cost
    assert [len(starts) for starts in found.start_times] == [3, 0, 1, 4]
    assert max(found.start_times[job][-1] + times[job][-1] for job in (0, 2, 3)) == best.cost


def test_a_job_needs_a_machine_for_each_time():
    with pytest.raises(InputError, match="job 1 has 1 times, but 2 machines"):
        JobShop([[0, 1], [1, 0]], [[3, 2], [4]])


def test_bounds_by_hand():
    """The second machine waits 1 for its first job, works for 12, and its last job goes on for 2."""
    assert FlowShop([[1, 4, 3], [2, 4, 2], [3, 4, 5]]).lower_bound().value == 15
    assert JobShop([[0, 1, 2], [1]], [[4, 1, 4], [3]]).lower_bound().value == 9


@pytest.mark.parametrize("scale", [1, 1e-30, 1e30 / 7])
def test_a_beam_that_is_wide_enough_builds_the_optimum(scale, random):
    for machines in (1, 3, 9):
        shop = FlowShop(random.integers(0, 99, (7, machines)) * scale)
        built = walked(shop, "hop", [0], 0.0, random, quota=10**7).walkers
        assert built.costs[0] == pytest.approx(min(map(shop.cost, itertools.permutations(range(7)))), rel=1e-5, abs=0)


def test_relinking_goes_half_way_to_the_mate(random):
    shop = JobShop(random.permuted(np.tile(np.arange(5), (8, 1)), axis=1), random.integers(1, 9, (8, 5)))
    shared = shop.machines.reshape(-1, 1) == shop.machines.ravel()

    def apart(one, other):
        first, second = (np.argsort(order)[:, None] < np.argsort(order) for order in (one, other))
        return (shared & first & ~second).sum()

    parents = walked(shop, "hop", [0, 0], 0.0, random).walkers
    child, distance = crossed(shop, "hop", parents, random).orders[0], apart(*parents.orders)
    assert [apart(child, parent) for parent in parents.orders] == [distance // 2, distance - distance // 2]
