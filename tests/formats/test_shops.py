"""Every layout of a shop gives the same jobs, and a damaged one is never taken for another layout."""

import itertools

import pytest

from permqio import FlowShop, JobShop, read

TIMES = [[5, 9], [6, 3], [7, 8]]
BY_MACHINE = "5 6 7\n9 3 8\n"
TAILLARD = (
    "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    " 3 2 12345 30 20\nprocessing times :\n" + BY_MACHINE
)
JOB_SHOP = "3 2\n0 5 1 9\n1 6 0 3\n0 7 1 8\n"


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        *(f"{header}\n{BY_MACHINE}" for header in ("3 2", "3 2 12345", "3 2 12345 30", "3 2 12345 30 20")),
        "3 2\n5 6\n7\n9 3\n8\n",
        "3 2\n5 9\n6 3\n7 8\n",
        "3\t2\r\n0\t5\t1\t9\r\n0\t6\t1\t3\r\n0\t7\t1\t8\r\n",
    ],
    ids=itertools.count(),
)
def test_flow_shop_layouts(write, text):
    problem = read(write(text), "flowshop")
    assert problem.times.tolist() == TIMES


@pytest.mark.parametrize(
    "text",
    [
        JOB_SHOP,
        "#++++\n# a 3x2 shop\n" + JOB_SHOP,
        "+++++\n instance tiny\n+++++\n Someone's 3x2 instance (Table 1)\n" + JOB_SHOP + "+++ END OF DATA +++\n",
        "3 2\n1 5 2 9\n2 6 1 3\n1 7 2 8\n",
        "Nb of jobs, Nb of Machines\n3 2 111 222 30 20\nTimes\n5 9\n6 3\n7 8\nMachines\n1 2\n2 1\n1 2\n",
    ],
    ids=itertools.count(),
)
def test_job_shop_layouts(write, text):
    problem = read(write(text))
    assert (problem.machines.tolist(), problem.times.tolist()) == ([[0, 1], [1, 0], [0, 1]], TIMES)


def test_a_flow_shop_is_recognised_and_may_be_solved_as_a_job_shop(write):
    assert isinstance(read(write(TAILLARD)), FlowShop)
    assert read(write(TAILLARD), "jobshop").machines.tolist() == [[0, 1]] * 3


def test_a_square_flow_shop_has_a_row_for_each_machine(write):
    assert read(write("2 2\n5 6\n7 8\n")).times.tolist() == [[5, 7], [6, 8]]


def test_instances_count_from_one(write):
    path = write(TAILLARD + TAILLARD.replace("5 6 7", "50 6 7"))
    assert [read(path, instance=number).times[0, 0] for number in (1, 2)] == [5, 50]
    with pytest.raises(ValueError, match=r"holds 2 instances\. Choose one: `instance=1` to 2"):
        read(path)
    with pytest.raises(ValueError, match="no instance 0: it holds instances 1 to 2"):
        read(path, instance=0)


@pytest.mark.parametrize(
    ("text", "problem", "message"),
    [
        (TAILLARD[:-2], None, "line 5: expected 6 numbers for the times of 3 jobs on 2 machines, found 5"),
        (TAILLARD + "1\n", None, "line 6: expected 6 numbers .* found 7"),
        (TAILLARD.replace("9 3 8", "x 3 8"), None, "line 5: expected a number, found 'x'"),
        (TAILLARD.replace("9 3 8", "9 -3 8"), None, "line 5: expected a number of 0 or more, found '-3'"),
        (TAILLARD.replace("9 3 8", "to do"), None, "line 5: expected more of 3 jobs on 2 machines, found 'to do'"),
        (TAILLARD.replace("7\n9", "\n7 9"), None, "line 5: expected 3 numbers .* found 4"),
        (JOB_SHOP[:-2], None, "line 4: expected 12 numbers for the machines and times .* found 11"),
        (JOB_SHOP.replace("1 6", "2 6"), None, "line 3: expected a machine from 0 to 1, found '2'"),
        (JOB_SHOP, "flowshop", "different orders, which suits `problem=jobshop`, not flowshop"),
        (JOB_SHOP, "tsp", "suits `problem=jobshop`, not tsp"),
        ("2 2\n0 5 1 9\n1 6 0 3\n", "qap", "suits `problem=jobshop`, not qap"),
        # Half of this job shop has the shape of a whole flow shop.
        ("6 3\n0 5 1 9 2 4\n2 6 0 3 1 1\n1 7 0 8 2 2\n", None, "line 4: expected 36 numbers .* found 18"),
        ("3 2 99\n5 6 7\n9 3 8\n", None, "`problem=tsp, latency, lop, flowshop or jobshop"),
        ("9000000 5\n1 2 3\n", "flowshop", f"9,000,000 jobs, and the limit is {FlowShop.MAX_SIZE:,}"),
        ("9000 9000\n1 2 3\n", "jobshop", f"81,000,000 operations, and the limit is {JobShop.MAX_SIZE:,}"),
    ],
    ids=itertools.count(),
)
def test_a_bad_file_is_refused_with_its_cause(write, text, problem, message):
    with pytest.raises(ValueError, match=message):
        read(write(text), problem)
