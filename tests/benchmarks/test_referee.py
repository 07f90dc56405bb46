"""The benchmarks' referee agrees with sums done by hand and with published solutions, and refuses false answers."""

import numpy as np
import pytest

from benchmarks import library, readers
from benchmarks.referee import FlowLine, Ordering, Round, Shop, Tour

TRIANGLE = np.array([[0, 3, 4], [3, 0, 5], [4, 5, 0]])
ROUND = Round(Tour(3, lambda i, j: TRIANGLE[i, j]), parcels=np.array([0, 100, 1]), vehicle=10)
SHOP = Shop(machines=np.array([[0, 1], [1, 0]]), times=np.array([[3, 2], [4, 1]]))
LINE = FlowLine(np.array([[1, 5], [4, 2]]))
ORDERING = Ordering(np.array([[9, 1, 2], [3, 9, 4], [5, 6, 9]]))


@pytest.mark.parametrize(
    ("model", "order", "value"),
    [
        (ROUND, [0, 1, 2], 111 * 3 + 11 * 5 + 10 * 4),
        (ROUND, [0, 2, 1], 111 * 4 + 110 * 5 + 10 * 3),
        (SHOP, [0, 2, 1, 3], 6),
        (SHOP, [0, 1, 2, 3], 10),
        (LINE, [0, 1], 8),
        (LINE, [1, 0], 11),
        (ORDERING, [2, 0, 1], 5 + 6 + 1),
    ],
)
def test_small_cases_match_sums_done_by_hand(model, order, value):
    assert model.judge(order) == value


@pytest.mark.parametrize(
    ("model", "order", "claimed", "complaint"),
    [
        (ROUND, [0, 1, 1], None, "not a permutation"),
        (ROUND, [1, 0, 2], None, "not at the depot"),
        (ROUND, [0, 1, 2], 427, "claims 427"),
        (SHOP, [1, 0, 2, 3], None, "step 1 of job 0"),
    ],
)
def test_false_answers_are_refused(model, order, claimed, complaint):
    with pytest.raises(ValueError, match=complaint):
        model.judge(order, claimed)


@pytest.mark.parametrize("name", ["att48", "bayg29", "bays29", "gr120", "gr666", "pcb442", "pr2392"])
def test_published_tours_have_their_published_length(instances, name):
    instance = library.load(instances)["tsp", name]
    words = instance.path.with_suffix(".opt.tour").read_text().split("TOUR_SECTION")[1].split()
    assert instance.model().judge(np.array(words[: instance.size], dtype=int) - 1) == instance.best_known


@pytest.mark.parametrize("name", ["bur26a", "tai150b"])
def test_published_assignments_have_their_published_cost(instances, name):
    instance = library.load(instances)["qap", name]
    places = np.array(instance.path.with_suffix(".sln").read_text().split()[2:], dtype=int) - 1
    assert instance.model().judge(places) == instance.best_known


def test_a_block_of_a_taillard_file_is_read_as_jobs_by_machines(tmp_path):
    block = "jobs, machines, seed, bounds :\n3 2 1 0 0\nprocessing times :\n{}\n{}\n"
    path = tmp_path / "two.txt"
    path.write_text(block.format("1 1 1", "1 1 1") + block.format("1 2 3", "4 5 6"))
    assert readers.flow_line(path, block=2).times.tolist() == [[1, 4], [2, 5], [3, 6]]
