"""A fleet that is given by labels, coordinates or locations is the fleet that is given by rows."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import permqio
from permqio import Fleet, InputError, VehicleType
from permqio.search.resuming import fingerprint

POINTS = np.random.default_rng(0).integers(0, 50, (9, 2))
LEGS = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
LINE = np.abs(np.subtract.outer(*[np.array([0.0, 10, 11, 12])] * 2))
LABELS = {
    "from one": list(range(1, 10)),
    "shuffled rows": [4, 2, 0, 8, 1, 3, 7, 5, 6],
    "ids": [900 - 7 * k for k in range(9)],
    "texts": list("ihgfedcba"),
    "tuples": [("town", k) for k in range(9)],
    "mixed": ["hub", -3, 2.5, "b", 7, "c", 0, "d", 11],
}


def solved(fleet, **options):
    return permqio.solve(fleet, **{"workers": 1, "seed": 0, "max_evaluations": 2000, **options})


def frame(legs, labels):
    index = pd.Index(labels, tupleize_cols=False)
    return pd.DataFrame(legs, index, index)


def with_every_rule(distances, n):
    van = VehicleType(start=n[1], end=n[0], reloads=1, reload_depots=[n[0]], locked=[n[3], n[2]])
    bike = VehicleType(start=n[0], allowed=[n[8], n[4], n[5], n[6]])
    links = {"pairs": [(n[4], n[5])], "before": [(n[6], n[7])], "together": [[n[2], n[8]]], "all_or_none": [n[6:8]]}
    return Fleet(distances, [van, bike], depots=n[:2], first=[n[4]], last=[n[7]], **links)


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
def test_every_argument_that_names_a_node_goes_by_label(labels):
    by_row, by_label = with_every_rule(LEGS, range(9)), with_every_rule(frame(LEGS, labels), labels)
    assert fingerprint(by_label) == fingerprint(by_row)
    rows = [[3, 0, 2, 7], [5, 4]]
    routes = [[labels[row] for row in route] for route in rows]
    plan, expected = by_label.plan(routes), by_row.plan(rows)
    assert (plan.routes, plan.unserved, plan.cost) == (routes, [labels[6], labels[8]], expected.cost)
    assert plan.journeys[0].nodes == [labels[1], *routes[0], labels[0]]
    assert len(plan.violations) > 2
    assert [(*each, each.position) for each in plan.violations] == [
        (each.rule, each.vehicle, labels[each.node], each.position) for each in expected.violations
    ]
    assert (by_label.stops.tolist(), by_label.vehicles[0].locked) == (labels[2:], (labels[3], labels[2]))


@pytest.mark.parametrize("labels", [[1, 2, 3, 4], list("abcd"), [3, 0, 2, 1]])
def test_labels_come_back_and_any_form_of_an_answer_goes_in_again(labels):
    fleet, seen = Fleet(frame(LINE, labels), VehicleType(start=labels[0], end="open")), []
    result = solved(pickle.loads(pickle.dumps(fleet)), method="sa", callback=lambda best: seen.append(best.order))
    assert (result.cost, result.routes, result.order, seen[-1]) == (12, [labels[1:]], labels, labels)
    permutation = result.permutation
    for given in (result, result.order, result.routes, permutation, permutation.tolist(), fleet.plan(result)):
        assert fleet.plan(given).routes == result.routes
        assert solved(fleet, initial=given, method="sa", max_evaluations=1).cost == 12


@pytest.mark.parametrize("labels", [list("abcd"), [101, 102, 103, 104], [0, 1, 2, 3], [1, 1, 2, 3]])
def test_a_program_that_can_only_mean_rows_still_gets_rows(labels):
    result = solved(Fleet(frame(LINE, labels), VehicleType(end="open"), before=[(2, 1)]))
    assert (result.routes, result.order) == ([[2, 1, 3]], result.permutation.tolist())


def test_a_vehicles_own_tables_are_matched_by_label():
    labels, times = LABELS["texts"], np.arange(9.0)
    own = {"service_times": pd.Series(times, labels)[::-1], "durations": frame(2 * LEGS, labels)[::-1]}
    van = VehicleType(allowed=pd.Series(times > 5, labels)[::-1], **own)
    plain = VehicleType(allowed=[6, 7, 8], service_times=times, durations=2 * LEGS)
    for fleet in (Fleet(frame(LEGS, labels), van), Fleet(LEGS, van, labels=labels)):
        assert fingerprint(fleet) == fingerprint(Fleet(LEGS, plain))


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ({"service_times": 5, "demands": 1}, {"service_times": [0, 5, 5, 5], "demands": [0, 1, 1, 1]}),
        ({"prizes": 7.5, "lateness": 1}, {"prizes": [0, 7.5, 7.5, 7.5], "lateness": [0, 1, 1, 1]}),
        (
            {"windows": [None, (3, None), (None, 9), [(None, 1), (4, None)]]},
            {"windows": [None, (3, np.inf), (0, 9), [(0, 1), (4, np.inf)]]},
        ),
        ({"vehicles": VehicleType(shift=(8, None))}, {"vehicles": VehicleType(shift=(8, np.inf))}),
        ({"vehicles": VehicleType(allowed=np.arange(4) > 1)}, {"vehicles": VehicleType(allowed=[2, 3])}),
        ({"promises": [None, 4, None, 6], "promise_cost": 1}, {"promises": [0, 4, np.inf, 6], "promise_cost": 1}),
        ({"last": [False, True, False, False]}, {"last": [1]}),
        ({"before": nx.DiGraph([(3, 1)])}, {"before": [(3, 1)]}),
        ({"before": nx.MultiDiGraph([(3, 1)]).edges}, {"before": [(3, 1)]}),
        ({"pairs": pd.DataFrame({"from": [3], "to": [1]})}, {"pairs": [(3, 1)]}),
        ({"distances": LINE[np.triu_indices(4, 1)]}, {}),
        ({"distances": nx.from_numpy_array(LINE)}, {}),
        ({"distances": None, "coordinates": [0, 10, 11, 12]}, {}),
    ],
)
def test_a_short_form_is_its_long_one(short, long):
    one, other = (Fleet(**{"distances": LINE, "vehicles": VehicleType(), **each}) for each in (short, long))
    assert fingerprint(one) == fingerprint(other)


def test_stops_share_the_rows_of_their_locations():
    towns, rows = list("wxyz"), [0, 3, 1, 3]
    legs, hills = LINE + np.triu(LINE) + 5 * np.eye(4), -LINE
    spread = [(table * (1 - np.eye(4)))[np.ix_(rows, rows)] + 0 for table in (legs, hills)]
    expected = Fleet(spread[0], VehicleType(weight=1, resistance=spread[1]), locations=rows, setup_times=2)
    orders = pd.Series([towns[row] for row in rows], ["hub", "A1", "A2", "A3"])
    for table, locations in ((legs, rows), (frame(legs, towns), orders)):
        van = VehicleType(weight=1, resistance=hills)
        fleet = Fleet(table, van, locations=locations, by_location=True, setup_times=2)
        assert fingerprint(fleet) == fingerprint(expected)
    assert fleet.plan([["A1", "A3"]]).unserved == ["A2"]
    more = Fleet(coordinates=[[0, 0], [3, 4]], vehicles=VehicleType(), locations=[0, 1, 1, 1], by_location=True)
    assert solved(more).cost == 10


@pytest.mark.parametrize("end", [None, 0])
@pytest.mark.parametrize("method", ["exact", "sa"])
def test_an_open_start_is_the_best_first_stop(end, method):
    legs = (LEGS + np.triu(LEGS))[:7, :7]
    fleet = Fleet(legs, VehicleType(start="open", end=end, service_times=1), demands=1)
    paths = [[*order, 0] if end == 0 else order for order in itertools.permutations(range(end == 0, 7))]
    result = solved(fleet, method=method, max_evaluations=None if method == "exact" else 5000)
    assert result.cost == pytest.approx(min(legs[path[:-1], path[1:]].sum() for path in paths))
    assert fleet.plan(result).journeys[0].nodes[:2] == [None, result.routes[0][0]]
    assert [visit["kind"] for visit in fleet.visits(result)] == ["stop"] * 6 + ["stop" if end is None else "end"]


@pytest.mark.parametrize(
    ("data", "vehicle", "message"),
    [
        ({}, {"start": "A"}, r"vehicles\[0\].start names 'A', which is not among 'a', 'b'"),
        ({"first": [2]}, {"start": "a"}, "first names 2, which is not among"),
        ({"last": ["a"]}, {}, "last names node 'a', which is a depot"),
        ({"demands": [0, 1, 1, 1]}, {"start": "b"}, r"demands\['b'\] is 1.0, but that node is a depot"),
        ({"before": ["bc"]}, {}, "must be a list of nodes"),
        ({"before": nx.Graph([("b", "c")])}, {}, "needs a directed graph"),
        ({}, {"allowed": [True, False]}, "needs an entry for each of 4 nodes, not 2"),
        ({"labels": list("wxyz")}, {}, "other labels already"),
        ({"distances": LINE, "labels": list("wxyw")}, {}, "'w' more than once"),
        ({"distances": LINE}, {"allowed": ["b"]}, "must name a row of the distances, from 0 to 3, not 'b'"),
        ({"distances": LINE}, {"start": -1}, "not -1"),
        ({"distances": None}, {}, "needs distances or coordinates"),
        ({"locations": list("aab")}, {}, "each of the 4 nodes, not 3.* by_location"),
        ({"locations": dict(zip("abcd", "wwxx", strict=True))}, {}, "not a dict"),
        ({"locations": list("aaz"), "by_location": True}, {}, "locations names 'z'"),
        ({"by_location": True}, {}, "needs locations"),
        ({}, {"start": "open", "reloads": 1}, "needs reload_depots"),
    ],
)
def test_what_names_no_node_is_refused(data, vehicle, message):
    with pytest.raises(InputError, match=message):
        Fleet(**{"distances": frame(LINE, list("abcd")), "vehicles": VehicleType(**vehicle), **data})


def test_an_order_that_a_reload_makes_ambiguous_is_refused():
    fleet = Fleet(LINE, VehicleType(count=2, reloads=1), labels=list("abcd"))
    assert fleet.plan(list("abacd")).routes == [["b"], ["c", "d"]]
    with pytest.raises(InputError, match="Give a list of routes"):
        fleet.plan(list("abacad"))
