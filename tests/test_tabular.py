"""Labelled, condensed and sparse tables, and graphs."""

import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist

import permqio
from permqio import QAP, QUBO, TSP, Delivery, Fleet, FlowShop, InputError, LinearOrdering, VehicleType
from permqio.search.resuming import fingerprint

NAMES = list("abcde")
VALUES = np.random.default_rng(0).integers(1, 99, (5, 5))
OTHERS = np.random.default_rng(1).integers(1, 99, (5, 5))
FRAME, OTHER_FRAME = (pd.DataFrame(values, NAMES, NAMES) for values in (VALUES, OTHERS))
WEIGHTS = pd.Series([0, 1, 2, 3, 4], NAMES)


@pytest.mark.parametrize(
    "build",
    [
        lambda first, second, weights: TSP(first),
        lambda first, second, weights: LinearOrdering(first),
        lambda first, second, weights: QAP(first, first),
        lambda first, second, weights: QUBO(first),
        lambda first, second, weights: Delivery(first, weights, 3, second),
        lambda first, second, weights: Fleet(first, VehicleType(capacity=99), durations=second, demands=weights),
    ],
)
def test_every_table_is_matched_by_label(build):
    shuffled = build(FRAME[list("cdeab")], OTHER_FRAME.loc[list("edbca"), list("baced")], WEIGHTS[::-1])
    assert fingerprint(shuffled) == fingerprint(build(VALUES, OTHERS, WEIGHTS.to_numpy()))


def test_labels_go_in_and_come_out():
    x = np.array([0, 1, 3, 7, 12])
    frame = pd.DataFrame(abs(x[:, None] - x), NAMES, NAMES)[list("cdeab")]
    assert permqio.solve(TSP(frame)).cost == 24
    assert permqio.solve(TSP(frame, closed=False, start="e")).order == list("edcba")
    assert permqio.solve(TSP(frame, closed=False), fixed={-1: "e"}, before=[("b", "a")]).order == list("bacde")
    assert permqio.solve(TSP(coordinates=pd.Series(x, NAMES), closed=False, end="a")).order == list("edcba")
    assert permqio.solve(FlowShop(pd.DataFrame([[3, 2], [1, 4]], ["late", "early"]))).order == ["early", "late"]
    for initial in (list("dacbe"), [3, 0, 2, 1, 4], np.array([3, 0, 2, 1, 4])):
        assert permqio.solve(LinearOrdering(frame), initial=initial, max_evaluations=1).order == list("dacbe")


def test_frames_as_a_csv_file_gives_them():
    numbered = pd.read_csv(io.StringIO(",30,10,20\n10,1,0,2\n20,3,4,0\n30,0,5,6"), index_col=0)
    assert TSP(numbered).matrix().tolist() == [[0, 2, 1], [4, 0, 3], [5, 6, 0]]
    for one_side in (pd.DataFrame(VALUES, columns=NAMES), pd.DataFrame(VALUES, index=NAMES)):
        assert (LinearOrdering(one_side).matrix == VALUES).all()
        assert LinearOrdering(one_side).labels == NAMES
    assert (LinearOrdering(pd.DataFrame(VALUES)[[4, 2, 0, 1, 3]]).matrix == VALUES).all()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: TSP(FRAME.rename(columns={"b": "B"})), "columns of matrix .* 'b' is missing and 'B' is extra"),
        (lambda: TSP(pd.DataFrame(VALUES, list("aabcd"), list("abacd"))), "'a' is there more than once"),
        (lambda: Delivery(FRAME, WEIGHTS.rename({"e": "f"}), 1), "rows of weights .* 'e' is missing"),
        (lambda: TSP(FRAME, start="z"), "start names 'z', which is not among 'a', 'b'"),
        (lambda: TSP(np.ones(7)), "flat list of 7 numbers.* 6 for 4 rows or 10 for 5 rows"),
        (lambda: TSP(sparse.eye_array(3, 4)), r"must be square, not of the shape \(3, 4\)"),
        (lambda: TSP(sparse.eye_array(10**5)), "at most 10,001, and this has 100,000"),
        (lambda: TSP(nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"length": 2})])), r"edge \(1, 2\) .* has no weight"),
        (lambda: TSP([[np.nan, np.nan], [1, np.nan]]), r"matrix\[0, 1\] is nan"),
        (lambda: QAP([[np.nan]], [[1]]), r"flows\[0, 0\] is nan"),
        (lambda: QUBO(np.broadcast_to(1.0, (100_000, 100_000))), "at most 20,000, and this has 100,000"),
    ],
)
def test_what_cannot_be_matched_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_diagonal_that_is_not_used_may_hold_anything():
    holed = np.where(np.eye(5), np.nan, VALUES)
    for build in (
        TSP,
        LinearOrdering,
        lambda legs: Delivery(legs, range(5), 1, legs),
        lambda legs: Fleet(legs, VehicleType()),
    ):
        order = build(VALUES).order_encoding.random_orders(np.random.default_rng(0), 1)[0]
        assert build(holed).cost(order) == build(VALUES).cost(order)


def test_a_condensed_vector_is_its_square():
    points = np.random.default_rng(0).random((300, 4))
    assert TSP(pdist(points)).matrix() == pytest.approx(np.linalg.norm(points[:, None] - points, axis=2))
    assert TSP([1, 2, 3]).matrix().tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_what_a_graph_or_a_sparse_matrix_leaves_out_is_no_road():
    ring = nx.cycle_graph("uvwxyz")
    assert permqio.solve(TSP(ring)).order in (list("uvwxyz"), list("uzyxwv"))
    assert permqio.solve(TSP(nx.to_scipy_sparse_array(ring))).cost == 6
    assert permqio.solve(TSP(nx.cycle_graph(6, nx.DiGraph))).order == list(range(6))
    no_tour = permqio.solve(TSP(nx.path_graph(6)))
    assert (no_tour.cost, no_tour.optimal) == (np.inf, False)
    assert (
        permqio.solve(TSP(nx.path_graph(60), closed=False, start=59), max_evaluations=1e6).order
        == list(range(60))[::-1]
    )
    assert TSP(sparse.csr_array(([0.0, 2.0], ([0, 1], [1, 0])))).cost([0, 1]) == 2  # A stored zero is a road.


def test_parallel_edges_are_a_choice_of_roads_but_add_up_as_votes():
    graph = nx.MultiDiGraph([("a", "b", {"weight": 5}), ("a", "b", {"weight": 2}), ("b", "a", {"weight": 6})])
    assert permqio.solve(TSP(graph)).cost == 8
    assert permqio.solve(LinearOrdering(graph)).order == ["a", "b"]


def test_neither_library_is_needed():
    script = "import sys, permqio; permqio.TSP([[0]]); assert not {'pandas', 'networkx'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("labels", "end"), [([1, 2, 3, 4, 5], 3), (NAMES, "c"), (NAMES, 2), ([9, 8, 7, 6, 5], 7)])
def test_a_deliverys_end_goes_by_label(labels, end):
    by_label = Delivery(pd.DataFrame(VALUES, labels, labels), range(5), 1, end=end)
    assert fingerprint(by_label) == fingerprint(Delivery(VALUES, range(5), 1, end=2))
