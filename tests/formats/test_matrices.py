"""QAPLIB files, LOLIB files and plain matrices, however they were saved, give the same numbers or a clear error."""

import gzip
import io
import itertools

import numpy as np
import pytest

from permqio import QAP, LinearOrdering, read
from permqio.formats.problem_file import ReadRequest
from permqio.formats.reading import read_problem_file

MATRIX = [[0, 1.5, 2000], [4, 0, 5], [7, 8, 0]]
PLAIN = "0,1.5,2000\n4,0,5\n7,8,0\n"
NAMED = "from,Köln,Bad Ems,Ulm\nKöln,0,1.5,2000\nBad Ems,4,0,5\nUlm,7,8,0\n"
NAMES = ["Köln", "Bad Ems", "Ulm"]


def npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


@pytest.mark.parametrize("text", ["2\n\n1 2\n3 4\n\n5 6\n7 9\n", "2\n1 2 3\n4 5 6 7\n9", "2 60\n1 2 3 4 5 6 7 9"])
def test_two_matrices_are_a_qap(write, text):
    assert read(write(text)).cost([1, 0]) == 1 * 9 + 2 * 7 + 3 * 6 + 4 * 5


def test_a_qap_may_stand_on_one_line(write):
    assert read(write("2 1 2 3 4 5 6 7 9"), "qap").cost([0, 1]) == 1 * 5 + 2 * 6 + 3 * 7 + 4 * 9


def test_normal_form_is_an_ordering(write):
    problem = read(write("TRADE IN 1975\n3\n9 2 0 0 9\n3 4 0 9\n"))
    assert isinstance(problem, LinearOrdering)
    assert problem.score([0, 1, 2]) == 5


@pytest.mark.parametrize("text", [PLAIN, "3\n0 1 2\n4 0 5\n7 8 0", "3\n0 1 2\n0 0 5\n0 0 0", "2 2\n3 4\n"])
def test_any_other_single_matrix_needs_its_problem_named(write, text):
    with pytest.raises(ValueError, match=r"Say which problem to solve: `problem=(?=.*tsp)(?=.*lop)"):
        read(write(text))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (PLAIN, None),
        (PLAIN.replace(",", " "), None),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), None),
        (PLAIN.replace(",", ";").replace(".", ","), None),
        (PLAIN.replace(",", ";"), None),
        (PLAIN.replace(",", ",,").replace("\n", ",\n,,\n"), None),
        ('\ufeff"0","1,5","2000"\n"4","0","5"\n"7","8","0"', None),
        ("sep=,\nDistances, in km\n# by road\n" + PLAIN, None),
        ("3\n" + PLAIN, None),
        (",1.5,2000\n4,,5\n7,8,\n", None),
        ("\t1.5\t2000\n4\t\t5\n7\t8\t\n", None),
        ("-,1.5,2000\n4,-,5\n7,8,-\n", None),
        (NAMED, NAMES),
        (NAMED.replace(",", "\t"), NAMES),
        (NAMED.replace("from,", ""), NAMES),
        (NAMED.replace("from,Köln", "#,KO\u0308LN"), NAMES),
        (NAMED.partition("\n")[2], NAMES),
        ("Köln,Bad Ems,Ulm\n" + PLAIN, NAMES),
        ("Ulm,from,Köln,Bad Ems\n2000,Köln,0,1.5\n5,Bad Ems,4,0\n0,Ulm,7,8\n", NAMES),
        (",Köln,Bad Ems,Ulm\n0,0,1.5,2000\n1,4,0,5\n2,7,8,0\n", NAMES),
        (",0,1,2\n0,0,1.5,2000\n1,4,0,5\n2,7,8,0\n", ["0", "1", "2"]),
        ("id,007,12,3\n007,0,1.5,2000\n12,4,0,5\n3,7,8,0\n", ["007", "12", "3"]),
        ("0,1,2\n" + PLAIN, ["0", "1", "2"]),
        ("id,3,1,2\n1,2000,0,1.5\n2,5,4,0\n3,0,7,8\n", ["1", "2", "3"]),
        ("from,K,B,U\n" + NAMED.partition("\n")[2], NAMES),
        (f"```\n{NAMED}```\n", NAMES),
    ],
    ids=itertools.count(),
)
def test_ways_to_save_one_table(write, text, labels):
    instance = read_problem_file(ReadRequest(write(text), "lop"))
    assert (instance.problem.matrix.tolist(), instance.labels) == (MATRIX, labels)


def test_the_last_cell_of_a_large_table_can_settle_the_decimal_mark(write):
    rows = [["0" if row == column else "1.250" for column in range(40)] for row in range(40)]
    rows[-1][-2] = "2.5"
    matrix = read(write("".join(";".join(row) + "\n" for row in rows)), "lop").matrix
    assert np.unique(matrix).tolist() == [0, 1.25, 2.5]


def test_inf_forbids_a_leg(write):
    problem = read(write(PLAIN.replace("2000", "inf")), "tsp")
    assert (problem.cost([0, 1, 2]), problem.cost([0, 2, 1])) == (13.5, np.inf)


@pytest.mark.parametrize(
    ("text", "problem", "message"),
    [
        ("2\n1 2\n3 4\n5 6\n7", "qap", "line 5: expected 8 numbers for two 2 x 2 matrices, found 7"),
        ("2\n1 2\n3 4\n", "qap", "line 3: expected 8 numbers"),
        ("2\n1 2\n3 4\n5 6\n7 8\n9", None, "line 6: expected 8 numbers .* found 9"),
        ("2\n1 2\n3 4\n5 6\n7 8", "lop", "two matrices.*qap`, not lop"),
        ("2\n1 2\n3", None, r"line 3: expected 4 numbers for a 2 x 2 matrix \(or 8 for two\), found 3"),
        ("2\n1 2\n3 x\n5 6\n7 8", None, "line 3: expected a number, found 'x'"),
        ("2.5\n1 2\n3 4", "lop", "line 1: expected the number of rows, found '2.5'"),
        ("900000\n1 2\n", "qap", f"900,000 rows for qap, and the limit is {QAP.MAX_SIZE:,}"),
        ("900000\n1 2\n", None, "900,000 rows, and the limit"),
        ("3\n0 1 2\n1 0 3\n2 3 0\n0 9\n0 9\n0 9", "tsp", "line 5: time windows"),
        ("Dear reader,\nthere is nothing here.", None, "no lines of numbers"),
        (PLAIN.replace("7,8,0\n", ""), "tsp", "row 2: the matrix must be square, and has 2 x 3"),
        (PLAIN + "5,5,5\n", "tsp", "row 4: the matrix must be square, and has 4 x 3"),
        (PLAIN.replace("4,0,5", "4,0"), "tsp", "row 2: expected 3 cells, .* found 2"),
        (PLAIN.replace("4,0,5", "4,0,5,6"), "tsp", "row 2: expected 3 cells, .* found 4"),
        (PLAIN.replace("2000", ""), "tsp", "row 1, column C: an empty cell is not a number"),
        (PLAIN.replace("2000", "NaN"), "tsp", "row 1, column C: 'NaN' is not a number"),
        (PLAIN.replace("2000", "inf"), "lop", "row 1, column C: 'inf' is not a number"),
        (PLAIN.replace("2000", '"2,000"'), "tsp", "'2,000' has a ',' that may mark decimals or thousands"),
        ("0;2.000\n3;0", "tsp", "'2.000' has a '.' that may mark decimals or thousands"),
        (NAMED + "Total,11,9.5,2005\n", "tsp", "row 5, column A: 'Total' has no column"),
        (NAMED.replace("Ulm,7,8,0\n", ""), "tsp", "row 1, column D: 'Ulm' has no row"),
        ("A,B,C\n0,1,2\n1,0,5\n", "tsp", "row 3: the matrix must be square, and has 2 x 3"),
        ("0;\nNA;\n", "tsp", "must be square"),
        (",1,2\n1,,5\n2,5,\n", "tsp", "may be headings or values"),
        ("0,1,2\n0,0,5\n0,0,0", "tsp", "only zeros below the diagonal"),
        (PLAIN, "flowshop", "a table, which suits `problem=tsp, latency or lop`, not flowshop"),
    ],
    ids=itertools.count(),
)
def test_a_bad_file_is_refused_with_its_cause(write, text, problem, message):
    with pytest.raises(ValueError, match=message):
        read(write(text), problem)


def test_a_table_past_the_limit_is_refused_before_its_cells_are_read(write, monkeypatch):
    monkeypatch.setattr(LinearOrdering, "MAX_SIZE", 2)
    with pytest.raises(ValueError, match="3 rows for lop, and the limit is 2"):
        read(write(PLAIN.replace("4", "x")), "lop")


def test_npy_files(write):
    content = npy(np.asfortranarray(MATRIX, dtype=">f4"))
    assert read(write(content, "m.npy"), "lop").matrix.tolist() == MATRIX
    assert read(write(gzip.compress(content), "m.npy.gz"), "tsp").cost([0, 1, 2]) == 13.5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.ones((2, 3))), r"found shape \(2, 3\)"),
        (npy(np.array([[None]])), "of object"),
        (npy(np.array([[0, np.nan], [1, 0]])), r"(?i)m\.npy.*nan"),
        (npy(np.ones((3, 3)))[:-8], "cut off"),
        (npy(np.ones((3, 3))) * 2, "goes on after its matrix"),
        (npy(np.ones((3, 3))).replace(b"(3, 3), }" + b" " * 10, b"(900000, 900000), }"), "the limit is"),
        (PLAIN.encode(), "not a NumPy"),
    ],
    ids=itertools.count(),
)
def test_a_bad_npy_file_is_refused_with_its_cause(write, content, message):
    with pytest.raises(ValueError, match=message):
        read(write(content, "m.npy"), "tsp")
