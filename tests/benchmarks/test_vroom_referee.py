"""The referee of VROOM's JSON accepts the real program's answers, and no answer with one figure spoiled."""

import copy
import json

import pytest

from benchmarks.vroom.generator import KINDS, generate
from benchmarks.vroom.referee import faults, rank
from tests.routing.vroom.samples import CASES, LINE, case_names, load_case

REQUEST = {
    "vehicles": [
        {
            "id": 7,
            "start_index": 0,
            "end_index": 0,
            "capacity": [5],
            "skills": [1],
            "time_window": [0, 470],
            "breaks": [{"id": 1, "service": 30, "time_windows": [[50, 60]], "max_load": [3]}],
        }
    ],
    "jobs": [
        {"id": 1, "location_index": 2, "setup": 10, "service": 20, "delivery": [3], "time_windows": [[240, 250]]}
        | {"skills": [1]},
        {"id": 2, "location_index": 1, "delivery": [9]},
    ],
    "matrices": {"car": {"durations": LINE, "distances": [[10 * leg for leg in row] for row in LINE]}},
}


def step(kind, arrival, duration, load, **more):
    times = {"arrival": arrival, "duration": duration, "setup": 0, "service": 0, "waiting_time": 0}
    return {"type": kind, "load": [load], "distance": 10 * duration, "violations": []} | times | more


FIGURES = {"cost": 400, "setup": 10, "service": 50, "duration": 400, "waiting_time": 10, "priority": 0}
FIGURES |= {"distance": 4000, "delivery": [3], "amount": [3], "pickup": [0], "violations": []}
STEPS = [
    step("start", 0, 0, 3, location_index=0),
    step("break", 50, 50, 3, id=1, service=30),
    step("job", 230, 200, 0, id=1, job=1, location_index=2, setup=10, service=20, waiting_time=10),
    step("end", 470, 400, 0, location_index=0),
]
TIMES = {"computing_times": {"loading": 0, "solving": 0, "routing": 0}}
ANSWER = {
    "code": 0,
    "summary": FIGURES | {"routes": 1, "unassigned": 1} | TIMES,
    "unassigned": [{"id": 2, "location_index": 1, "type": "job"}],
    "routes": [FIGURES | {"vehicle": 7, "steps": STEPS}],
}


def spoiled(value):
    """Copies with one number changed, or one key or entry left out."""
    if isinstance(value, int):
        yield value + 100
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        for other in spoiled(value[key]) if key != "computing_times" else ():
            changed = copy.copy(value)
            changed[key] = other
            yield changed
        shorter = copy.copy(value)
        del shorter[key]
        yield shorter


def test_an_answer_worked_out_by_hand_is_accepted_and_each_spoiled_copy_is_not():
    assert faults(REQUEST, ANSWER) == []
    copies = list(spoiled(ANSWER))
    assert len(copies) > 100
    assert [each for each in copies if not faults(REQUEST, each)] == []


@pytest.mark.parametrize(
    ("part", "change", "fault"),
    [
        ("vehicles", {"capacity": [2]}, "violates load"),
        ("vehicles", {"skills": []}, "violates skills"),
        ("vehicles", {"time_window": [0, 469]}, "violates delay"),
        ("vehicles", {"time_window": [1, 470]}, "violates lead_time"),
        ("vehicles", {"max_tasks": 0}, "violates max_tasks"),
        ("vehicles", {"max_travel_time": 399}, "violates max_travel_time"),
        ("vehicles", {"max_distance": 3999}, "violates max_distance"),
        ("vehicles", {"speed_factor": 0.99}, "cannot begin before"),
        ("vehicles", {"breaks": [{"id": 1, "service": 30, "max_load": [2]}]}, "violates max_load"),
        ("vehicles", {"breaks": [{"id": 1, "service": 30, "time_windows": [[0, 49]]}]}, "violates delay"),
        ("vehicles", {"breaks": [{"id": 1, "service": 30}, {"id": 2}]}, "violates missing_break"),
        ("vehicles", {"costs": {"fixed": 1}}, "cost is 400, not 401"),
        ("jobs", {"time_windows": [[0, 239], [241, 300]]}, "in no window"),
    ],
)
def test_each_rule_is_held(part, change, fault):
    stricter = REQUEST | {part: [REQUEST[part][0] | change, *REQUEST[part][1:]]}
    assert fault in " ".join(faults(stricter, ANSWER))


@pytest.mark.parametrize("name", case_names(solved=True))
def test_the_real_programs_answers_are_accepted(name):
    request, answer = load_case(name)
    assert faults(request, answer, plan_mode=name.endswith(".plan")) == []
    if (CASES / f"{name}.out.json").stat().st_size < 2000:
        assert all(faults(request, each, plan_mode=name.endswith(".plan")) for each in spoiled(answer))


def test_priority_ranks_before_tasks_and_tasks_before_cost():
    def summary(priority, unassigned, cost):
        return {"summary": {"priority": priority, "unassigned": unassigned, "cost": cost, "routes": 1, "duration": 0}}

    assert rank(summary(2, 9, 9)) < rank(summary(1, 0, 9)) < rank(summary(1, 1, 0)) < rank(summary(1, 1, 1))


@pytest.mark.parametrize("kind", KINDS)
def test_a_generated_request_has_its_size_and_goes_by_its_seed(kind):
    request = generate(kind, 50, 1)
    assert len(request["jobs"]) + 2 * len(request["shipments"]) == 50
    assert json.dumps(request) == json.dumps(generate(kind, 50, 1)) != json.dumps(generate(kind, 50, 2))
