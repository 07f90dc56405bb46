"""TSPLIB and CVRPLIB files give the distances that their specification defines, or say what is wrong and where."""

import codecs
import gzip
import itertools

import numpy as np
import pytest

from permqio import TSP, Delivery, read

MATRIX = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
LAYOUTS = {
    "FULL_MATRIX": "9 1 2 3 1 9\n4 5 2 4 9 6 3 5 6 9",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}
TRIANGLE = """NAME : triangle
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 0 4
EOF
"""
SIDES = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
ROUND = TRIANGLE.replace("TSP", "CVRP").replace(
    "EOF", "DEMAND_SECTION\n1 0\n2 10\n3 1\nDEPOT_SECTION\n1\n-1\nCAPACITY : 10\nEOF"
)


def explicit(layout, numbers, size=4):
    return (
        f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_all_nine_explicit_formats_read_the_same(write, layout):
    assert read(write(explicit(layout, LAYOUTS[layout]))).matrix().tolist() == MATRIX.tolist()


def test_a_row_is_where_a_leg_starts(write):
    problem = read(write("TYPE: ATSP\n" + explicit("FULL_MATRIX", "9999 1 20\n30 0 2.5\n3 inf 9999999", size=3)))
    assert (problem.cost([0, 1, 2]), problem.cost([0, 2, 1])) == (6.5, np.inf)


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("EUC_2D", "2.5 0", 3),
        ("EUC_2D", "2.4e0 0", 2),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 -1.3", 3),
        ("MAN_3D", "1 -2 3", 6),
        ("MAX_2D", "2.5 -1", 3),
        ("MAX_3D", "1 2 -7", 7),
        ("ATT", "10 0", 4),
        ("GEO", "0.30 0", 56),  # Half a degree is 55.66 km.
        ("GEO", "-0.59 0", 110),  # Degrees are truncated, not rounded.
    ],
)
def test_distance_types(write, metric, point, distance):
    origin = " 0" * len(point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1{origin}\n2 {point}\n"
    assert read(write(text)).matrix()[0, 1] == distance


@pytest.mark.parametrize(
    "content",
    [
        TRIANGLE.replace("SECTION", "SECTION :"),
        TRIANGLE.replace("DIMENSION : 3\n", "").replace("EOF", "DIMENSION:3"),
        TRIANGLE.replace("EOF\n", ""),
        TRIANGLE.replace(" : ", " "),
        TRIANGLE.replace("TSP", "TSP (by someone)\nCOMMENT: a: b\nCOMMENT: c\nEDGE_WEIGHT_FORMAT: FUNCTION"),
        TRIANGLE.replace("1 0 0\n2 3 0", "0002 3.0e+00 0\n\n0001 0 0"),
        TRIANGLE.replace("EOF", "DISPLAY_DATA_SECTION\n1 7 7\n2 8 8\n3 9 9"),
        TRIANGLE.replace(" ", "\t").replace("\n", "\t\r\n"),
        TRIANGLE.lower(),
        codecs.BOM_UTF8 + TRIANGLE.encode(),
        TRIANGLE.encode("utf-16"),
        gzip.compress(TRIANGLE.encode(), mtime=0),
    ],
    ids=itertools.count(),
)
def test_spellings_of_one_file(write, content):
    assert read(write(content)).matrix().tolist() == SIDES


def test_the_matrix_counts_where_there_are_coordinates_too(write):
    text = explicit("UPPER_ROW", "7 8 9", size=3) + TRIANGLE[TRIANGLE.index("NODE") :]
    assert read(write(text)).cost([0, 1, 2]) == 24


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 0 4\nEOF\n", "", "line 7: expected 3 lines .* found 2"),
        ("3 0 4\nEOF\n", "3 0", "line 8: expected 3 numbers .* found 2"),
        ("EOF", "4 1 1", "line 9: expected 3 lines .* found 4"),
        ("EOF", "EOF\n4 1 1", "line 10: expected KEY : value .* '4 1 1'"),
        ("2 3 0", "2 3,5 0", "line 7: expected a number, found '3,5'"),
        ("2 3 0", "two 3 0", "line 7: expected a number, found 'two'"),
        ("2 3 0", "2 nan 0", "line 7: expected a number, found 'nan'"),
        ("2 3 0", "1 3 0", "line 7: node 1 is repeated, and 2 is missing"),
        ("2 3 0", "7 3 0", "line 7: node 7 is not one of 1 to 3"),
        (": 3", ": -3", "line 3: expected the number of nodes, found '-3'"),
        (": 3", ": 3\nDIMENSION: 4", "line 4: DIMENSION is given twice"),
        (": 3", ": 999999999999", f"999,999,999,999 nodes, and the limit is {TSP.MAX_SIZE:,}"),
        ("DIMENSION : 3\n", "", "no DIMENSION"),
        ("EUC_2D", "XRAY1", "line 4: EDGE_WEIGHT_TYPE XRAY1 is not supported"),
        (": TSP", ": GTSP", "line 2: TYPE GTSP is not supported"),
        (": TSP", ": HCP", "line 2: Hamiltonian cycle problems"),
        (": TSP", ": CVRP", "no DEMAND_SECTION"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", "line 9: fixed edges"),
        ("EOF", "TIME_WINDOW_SECTION\n1 0 5", "line 9: time windows"),
        ("EOF", "PRIZE_SECTION\n1 5", "line 9: PRIZE_SECTION is not supported"),
        ("EOF", "EDGE_WEIGHT_SECTION\n1 2 3", "line 9: .* needs EDGE_WEIGHT_TYPE EXPLICIT"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(write, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(write(TRIANGLE.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (explicit("UPPER_ROW", "1 2 3\n4 5"), "line 6: expected 6 numbers for the UPPER_ROW weights .* found 5"),
        (explicit("UPPER_ROW", "1 2 3 4 5 6\n7\n8"), "line 6: expected 6 .* found 8; the surplus starts here"),
        (explicit("SPIRAL", "1"), "line 3: EDGE_WEIGHT_FORMAT SPIRAL is not supported"),
        (explicit("UPPER_ROW", "1", size=TSP.MAX_MATRIX_SIZE + 1), f"the limit is {TSP.MAX_MATRIX_SIZE:,}"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(write, text, message):
    with pytest.raises(ValueError, match=message):
        read(write(text))


def test_an_unknown_header_is_reported(write, caplog):
    read(write("SCALE : 10\n" + TRIANGLE))
    assert "line 1: SCALE is not a TSPLIB keyword" in caplog.text


def test_a_file_that_may_be_cut_inside_its_last_number_is_reported(write, caplog):
    with caplog.at_level("INFO", "permqio"):
        read(write(TRIANGLE))
        assert not caplog.text
        read(write(TRIANGLE.removesuffix("\nEOF\n")))
    assert "check that its last number is not cut short" in caplog.text


def test_latency_sums_the_arrival_times(write):
    assert read(write(TRIANGLE), "latency").cost([0, 1, 2]) == 3 + 8 + 12
    assert read(write(TRIANGLE), "latency", vehicle_weight=0).cost([0, 1, 2]) == 3 + 8


def test_a_delivery_vehicle_weighs_as_much_as_its_load_unless_told(write):
    assert read(write(ROUND), "delivery").cost([0, 1, 2]) == 3 * 22 + 5 * 12 + 4 * 11
    assert read(write(ROUND), "delivery", vehicle_weight=100).cost([0, 1, 2]) == 3 * 111 + 5 * 101 + 4 * 100


def test_the_depot_comes_first_wherever_the_file_has_it(write):
    text = ROUND.replace("1 0\n2 10\n3 1\nDEPOT_SECTION\n1", "1 1\n2 10\n3 0\nDEPOT_SECTION\n3")
    assert read(write(text), "delivery").cost([0, 1, 2]) == 4 * 22 + 3 * 21 + 5 * 11


def test_the_capacity_is_set_aside_aloud(write, caplog):
    with caplog.at_level("INFO", "permqio"):
        read(write(ROUND), "delivery")
    assert "CAPACITY 10 does not apply" in caplog.text


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        (ROUND, {}, "`problem=delivery, latency or tsp"),
        (ROUND, {"problem": "vrp"}, "Unknown problem 'vrp'"),
        (ROUND.replace("2 10", "2 -10"), {"problem": "delivery"}, "line 11: expected a demand .* '-10'"),
        (ROUND.replace("\n1 0\n", "\n1 5\n"), {"problem": "delivery"}, "depot a demand of 5"),
        (ROUND.replace("1\n-1", "1\n2\n-1"), {"problem": "delivery"}, "several depots"),
        (ROUND.replace("1\n-1", "4\n-1"), {"problem": "delivery"}, "line 14: expected a depot from 1 to 3"),
        (ROUND.replace(": 3", f": {Delivery.MAX_SIZE + 1}"), {"problem": "delivery"}, "the limit is"),
        (TRIANGLE, {"problem": "delivery"}, "no DEMAND_SECTION.*=tsp or latency`, not delivery"),
        (TRIANGLE, {"vehicle_weight": 2}, "vehicle weight applies to .* not to tsp"),
        (TRIANGLE, {"instance": 2}, "no instance 2"),
    ],
    ids=itertools.count(),
)
def test_a_request_that_does_not_fit_is_refused(write, text, keywords, message):
    with pytest.raises(ValueError, match=message):
        read(write(text), **keywords)
