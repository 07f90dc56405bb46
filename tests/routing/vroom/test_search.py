"""Plans keep VROOM's rules, in its arithmetic, and are the best by its ranking."""

import itertools
import threading

import pytest

from benchmarks.vroom.generator import KINDS, generate
from benchmarks.vroom.mixes import mixed_request
from benchmarks.vroom.referee import faults, rank
from permqio.routing.vroom import Settings, answer_request, search
from tests.routing.vroom.samples import LINE, refereed, request_with, steps_of

SHIPMENT = {"pickup": {"id": 1, "location_index": 1}, "delivery": {"id": 1, "location_index": 2}}
VAN = {"start_index": 0, "end_index": 0}


def served(answer):
    return {route["vehicle"]: [step["job"] for step in route["steps"] if "job" in step] for route in answer["routes"]}


def best_rank(request):
    """Of every plan. Plan mode, which knows no fleet, says which routes violate nothing."""
    names = [f"job {job['id']}" for job in request["jobs"]]
    names += [f"{end} {each[end]['id']}" for each in request["shipments"] for end in ("pickup", "delivery")]
    plans = {frozenset(): (0, len(names), 0)}
    for vehicle in request["vehicles"]:
        pauses = [f"break {each['id']}" for each in sorted(vehicle.get("breaks", []), key=first_window)]
        routes = {}
        for tasks in (each for size in range(len(names)) for each in itertools.permutations(names, size + 1)):
            for legs in itertools.combinations_with_replacement(range(len(tasks) + 1), len(pauses)):
                steps = list(tasks)
                for leg, pause in reversed(list(zip(legs, pauses, strict=True))):
                    steps.insert(leg, pause)
                alone = request | {"vehicles": [vehicle | {"steps": steps_of(*steps)}]}
                summary = answer_request(alone, Settings(choose_eta=True))["summary"]
                if not summary["violations"]:
                    routes[tasks] = -summary["priority"], -len(tasks), summary["cost"]
        for (done, before), (tasks, own) in itertools.product(list(plans.items()), routes.items()):
            if done.isdisjoint(tasks):
                both = tuple(map(sum, zip(before, own, strict=True)))
                plans[done.union(tasks)] = min(both, plans.get(done.union(tasks), both))
    return min(plans.values())


def first_window(pause):
    return pause.get("time_windows", [[0, 2**32]])[0]


@pytest.mark.parametrize("seed", range(40))
def test_a_small_request_gets_the_best_of_all_plans(seed):
    request = mixed_request(100 + seed, 3)
    found, best = rank(refereed(request)), best_rank(request)
    assert found[:2] == best[:2]
    assert found[2] == pytest.approx(best[2], abs=3)  # Each route's cost is rounded, which the search does not see.


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_keys_satisfies_the_referee(seed):
    assert refereed(mixed_request(1000 + seed, 14), explore=0)["summary"]["unassigned"] < 14


@pytest.mark.parametrize("kind", KINDS)
def test_a_working_day_satisfies_the_referee(kind):
    assert refereed(generate(kind, 60, 0), explore=0)["summary"]["unassigned"] < 25


@pytest.mark.parametrize(("priorities", "kept"), [((10, 6, 6), [2, 3]), ((1, 0, 0), [1]), ((0, 0, 0), [2, 3])])
def test_priorities_add_up_and_come_before_the_number_of_tasks(priorities, kept):
    jobs = [{"delivery": [size], "priority": each} for size, each in zip((2, 1, 1), priorities, strict=True)]
    assert sorted(served(refereed(request_with({"capacity": [2]}, *jobs)))[1]) == kept


def test_the_search_ends_where_every_task_has_a_priority():
    jobs = [{"priority": priority, "location_index": priority % 3} for priority in (13, 88, 33, 87, 7, 51)]
    assert refereed(request_with({}, *jobs))["summary"]["priority"] == 279


def test_a_shipment_counts_twice():
    request = request_with({"max_tasks": 2}, {"priority": 15}, shipments=[SHIPMENT | {"priority": 10}])
    assert refereed(request)["summary"]["priority"] == 20


def test_of_equal_plans_it_takes_the_fewest_vehicles_and_the_first():
    vehicles = [VAN | {"id": number} for number in (5, 4, 3)]
    request = request_with({}, {}, {"location_index": 2}, vehicles=vehicles)
    request["matrices"]["car"]["durations"] = [[0, 100, 100], [100, 0, 200], [100, 200, 0]]
    assert list(served(refereed(request))) == [5]


def test_where_driving_is_free_it_is_still_kept_short():
    matrix = [[100 * abs(a - b) for b in range(13)] for a in range(13)]
    jobs = [{"location_index": 1 + 5 * number % 12} for number in range(12)]
    request = request_with({"costs": {"fixed": 1000, "per_hour": 0}}, *jobs, matrices={"durations": matrix})
    assert rank(refereed(request))[2:5] == (1000, 1, 2400)


@pytest.mark.parametrize(("shift", "cost"), [(..., 266), ([0, 9000], 268)])
def test_a_speed_factor_is_rounded_as_vroom_rounds_it(shift, cost):
    summary = refereed(request_with({"speed_factor": 1.5, "time_window": shift}, {"location_index": 2}))["summary"]
    assert (summary["cost"], summary["duration"]) == (cost, 268)


@pytest.mark.parametrize("epoch", [0, 1_790_000_000])
@pytest.mark.parametrize(("seconds", "unassigned"), [(100, 0), (3, 1)])
def test_a_hundredth_of_a_second_too_late_is_too_late(epoch, seconds, unassigned):
    # At 0.67 s for each second, 100 take 67 s, and 3 take 2.01 s.
    vehicle = {"speed_factor": 1.5, "time_window": [epoch, epoch + 900]}
    job = {"time_windows": [[epoch, epoch + int(0.67 * seconds)]]}
    request = request_with(vehicle, job, matrices={"durations": [[0, seconds], [seconds, 0]]})
    assert refereed(request)["summary"]["unassigned"] == unassigned


def test_the_day_ends_as_early_as_it_can_although_a_later_one_is_shorter():
    jobs = [
        {"time_windows": [[100, 100], [5000, 5000]]},
        {"location_index": 2, "time_windows": [[900, 900], [5100, 5100]]},
    ]
    (route,) = refereed(request_with({"end_index": 2}, *jobs))["routes"]
    assert [step["arrival"] for step in route["steps"]] == [0, 100, 200, 900]


def test_a_break_cannot_begin_between_its_windows():
    pause = {"id": 1, "service": 100, "time_windows": [[0, 10], [150, 160]]}
    job = {"service": 100, "time_windows": [[100, 100]]}
    assert refereed(request_with({"breaks": [pause]}, job))["summary"]["unassigned"] == 1
    assert refereed(request_with({"breaks": [pause]}, job | {"service": 60}))["summary"]["unassigned"] == 0


def test_a_matrix_of_costs_is_followed_within_a_limit_on_real_distances():
    matrices = {"costs": [[0, 1, 9], [9, 0, 1], [1, 9, 0]], "distances": [[0, 9, 1], [1, 0, 9], [9, 1, 0]]}
    for max_distance, order in ((27, [1, 2]), (26, [2, 1])):
        request = request_with({"max_distance": max_distance}, {}, {"location_index": 2}, matrices=matrices)
        assert served(refereed(request)) == {1: order}


def test_steps_are_a_start_and_stay_with_their_vehicle():
    vehicles = [VAN | {"id": 1}, VAN | {"id": 2, "steps": steps_of("job 1", "job 2", "job 3")}]
    jobs = [{"location_index": index} for index in (2, 0, 2)]
    answer = refereed(request_with({}, *jobs, vehicles=vehicles))
    assert (answer["summary"]["cost"], list(served(answer))) == (400, [2])


@pytest.mark.parametrize(
    ("vehicle", "job", "cause"),
    [
        ({"capacity": [1]}, {"delivery": [2]}, "violate its capacity"),
        ({}, {"skills": [1]}, "violate its skills, at job 1"),
        ({}, {"time_windows": [[0, 5]]}, "violate a task's time_windows, at job 1"),
        ({"time_window": [0, 150]}, {}, "violate its time_window"),
        ({"max_tasks": 0}, {}, "max_tasks"),
        ({"max_travel_time": 1}, {}, "max_travel_time"),
        ({"max_distance": 1}, {}, "max_distance"),
        ({"steps": steps_of("delivery 1", "pickup 1")}, {}, "precedence"),
        ({"time_window": [0, 610], "breaks": [{"id": 3, "service": 200, "time_windows": [[500, 600]]}]}, {}, "break 3"),
    ],
)
def test_steps_or_breaks_that_violate_a_rule_are_refused(vehicle, job, cause):
    request = request_with(
        {"steps": steps_of("job 1")} | vehicle, job, shipments=[SHIPMENT], matrices={"distances": LINE}
    )
    answer = answer_request(request)
    assert answer["code"] == 2
    assert cause in answer["error"]


def test_a_seed_fixes_the_answer_whatever_the_threads():
    request = generate("uniform-loose", 60, 0)
    settings = [{"threads": 1}, {"threads": 2}, {"seed": 1}]
    one, two, other = (answer_request(request, Settings(explore=0, **each))["routes"] for each in settings)
    assert one == two != other


def test_with_no_time_or_called_off_it_still_answers():
    request, cancel = generate("uniform-loose", 60, 0), threading.Event()
    assert refereed(request, limit=0)["summary"]["unassigned"] < 30
    cancel.set()
    assert faults(request, answer_request(request, cancel=cancel)) == []


def test_a_fault_of_our_own_is_code_1(monkeypatch):
    monkeypatch.setattr(search, "solve", lambda *_, **__: 1 / 0)
    assert answer_request(request_with()) == {"code": 1, "error": "Internal error: ZeroDivisionError: division by zero"}
