"""Solutions from elsewhere are read as their authors meant them, and one that does not fit is refused."""

import itertools

import numpy as np
import pytest

from permqio import QAP, TSP
from permqio.formats.problem_file import ProblemFile
from permqio.formats.solutions import read_solution

TOUR = ProblemFile("four", "tsp", TSP(np.ones((4, 4))))
# The permutation 1 2 0 costs 6, and its inverse costs 7.
ASSIGNMENT = ProblemFile("three", "qap", QAP([[0, 1, 0], [0, 0, 0], [0, 0, 0]], np.arange(1, 10).reshape(3, 3)))


@pytest.mark.parametrize(
    "text",
    [
        "TYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n1\n3\n4\n2\n-1\nEOF\n",
        "TOUR_SECTION\n4 2 1 3 -1\n-1",
        "1 3 4 2",
        "0, 2, 3, 1",
        "[0, 2, 3, 1]",
        '{"version": 1, "problem": "latency", "permutation": [0, 2, 3, 1]}',
        "Route #1: 2 3\nRoute #2: 1\nCost 9",
    ],
)
def test_ways_to_give_one_tour(write, text):
    assert read_solution(write(text), TOUR).tolist() == [0, 2, 3, 1]


@pytest.mark.parametrize("text", ["3 6\n2 3 1", "3 6\r\n1 2 0\r\n", "3 6\n2,3,\n1", "3 6\n3 1 2", "2 3 1"])
def test_ways_to_give_one_assignment(write, text):
    assert read_solution(write(text), ASSIGNMENT).tolist() == [1, 2, 0]


def test_a_stated_cost_that_fits_neither_way_is_reported(write, caplog):
    assert read_solution(write("3 99\n2 3 1"), ASSIGNMENT).tolist() == [1, 2, 0]
    assert "states a cost of 99, but its permutation costs 6" in caplog.text


@pytest.mark.parametrize(
    ("text", "instance", "message"),
    [
        ("TOUR_SECTION\n1\n3\n3\n2\n-1", TOUR, "line 4: element 3 is repeated, and 4 is missing"),
        ("TOUR_SECTION\n1 3 2\n-1", TOUR, "line 2: expected 4 numbers .* found 3"),
        ("DIMENSION: 5\nTOUR_SECTION\n1 2 3 4 5", TOUR, "the tour has 5 nodes, and the problem has 4"),
        ("DIMENSION: 4\nNODE_COORD_SECTION\n", TOUR, "no TOUR_SECTION"),
        ("1 2 3 4.5", TOUR, "element 4.5 is not one of 1 to 4"),
        ("TOUR_SECTION\n1 2 3", ASSIGNMENT, "no solution for qap"),
        ("4 6\n2 3 1 4", ASSIGNMENT, "the solution has size 4, and the problem has 3"),
        ('{"version": 2, "permutation": [0, 1, 2]}', ASSIGNMENT, "format version 2"),
        ('{"problem": "lop", "permutation": [0, 1, 2]}', ASSIGNMENT, "for lop, not for qap"),
        ('{"permutation": [1, 2, 3]}', ASSIGNMENT, "element 3 is not one of 0 to 2"),
        ('{"order": [0, 1, 2]}', ASSIGNMENT, 'whole numbers under "permutation"'),
        ('{"permutation": [0, 1,', ASSIGNMENT, "cut off"),
    ],
    ids=itertools.count(),
)
def test_a_solution_that_does_not_fit_is_refused(write, text, instance, message):
    with pytest.raises(ValueError, match=message):
        read_solution(write(text), instance)
