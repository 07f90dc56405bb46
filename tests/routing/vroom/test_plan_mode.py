"""Given routes keep their sequence, get the times that miss their windows by least, and are told what they violate."""

import itertools
import threading
from concurrent.futures import CancelledError
from random import Random

import pytest

from benchmarks.vroom.mixes import mixed_request
from benchmarks.vroom.referee import faults
from permqio.routing.vroom import Settings, answer_request
from tests.routing.vroom.samples import LINE, refereed, request_with, steps_of

PLAN_MODE = Settings(choose_eta=True)


def starts_of(route):
    return tuple(step["arrival"] + step["waiting_time"] for step in route["steps"])


def causes_of(owner):
    return {violation["cause"]: violation.get("duration") for violation in owner["violations"]}


@pytest.mark.parametrize("seed", range(40))
def test_the_times_are_the_best_of_all_whole_seconds(seed):
    random = Random(seed)

    def timed(number):
        edges = sorted(random.sample(range(9), random.choice([2, 4])))
        return {
            "id": number,
            "service": random.randint(0, 1),
            "time_windows": [edges[:2], edges[2:]][: len(edges) // 2],
        }

    matrix = [[random.randint(0, 2) for _ in range(3)] for _ in range(3)]
    names = random.sample(["job 1", "job 2", "break 1", "break 2"], 3)
    sources = {f"{kind} {number}": timed(number) for kind in ("job", "break") for number in (1, 2)}
    steps, (begins, ends), forced = steps_of(*names), sorted(random.sample(range(9), 2)), random.randint(0, 6)
    steps[1]["service_after"] = forced
    vehicle = {"time_window": [begins, ends], "breaks": [sources["break 1"], sources["break 2"]], "steps": steps}
    jobs = [sources[f"job {number}"] | {"location_index": number} for number in (1, 2)]
    (route,) = refereed(request_with(vehicle, *jobs, matrices={"durations": matrix}), choose_eta=True)["routes"]

    places = [0, *(int(name[-1]) if "job" in name else None for name in names), 0]
    stays = [0, *(sources[name]["service"] for name in names)]
    windows = [[[begins, 99]], *(sources[name]["time_windows"] for name in names), [[0, ends]]]
    legs = list(itertools.pairwise(k for k, place in enumerate(places) if place is not None))

    def is_possible(times):
        has_stayed = all(times[k] + stay <= times[k + 1] for k, stay in enumerate(stays))
        return has_stayed and all(
            times[a] + sum(stays[a:b]) + matrix[places[a]][places[b]] <= times[b] for a, b in legs
        )

    def price(times):
        misses = [min(max(a - time, time - b, 0) for a, b in spans) for time, spans in zip(times, windows, strict=True)]
        return sum(misses), times[-1] - times[0], sum(times)

    every = (times for times in itertools.combinations_with_replacement(range(17), 5) if times[2] >= forced)
    assert starts_of(route) == min(filter(is_possible, every), key=price)


def test_random_routes_satisfy_the_referee_and_show_every_cause():
    causes = set()
    for seed in range(150):
        request = mixed_request(seed, 8, with_steps=True)
        answer = answer_request(request, PLAN_MODE)
        if answer["code"]:
            assert "cannot all keep" in answer["error"]
        else:
            assert faults(request, answer, plan_mode=True) == [], seed
            causes |= causes_of(answer["summary"]).keys()
    assert len(causes) == 10


def test_a_vehicle_leaves_before_its_shift_rather_than_be_late_twice():
    vehicle = {"time_window": [500, 2000], "steps": steps_of("job 1", "job 2")}
    jobs = [{"time_windows": [[0, 400]]}, {"location_index": 2, "time_windows": [[0, 500]]}]
    (route,) = refereed(request_with(vehicle, *jobs), choose_eta=True)["routes"]
    assert (starts_of(route), causes_of(route)) == ((300, 400, 500, 700), {"lead_time": 200})


def test_a_break_lies_along_its_leg():
    pause = {"id": 1, "service": 30, "time_windows": [[500, 600]]}
    vehicle = {"breaks": [pause], "max_distance": 50, "steps": steps_of("break 1", "job 1")}
    request = request_with(vehicle, {"time_windows": [[560, 560]]}, matrices={"distances": LINE})
    step = refereed(request, choose_eta=True)["routes"][0]["steps"][1]
    assert (step["arrival"], step["duration"], step["distance"], causes_of(step)) == (
        500,
        70,
        70,
        {"max_distance": None},
    )


@pytest.mark.parametrize("forced", [{"service_at": 99}, {"service_after": 300, "service_before": 200}])
def test_forced_times_that_cannot_be_kept_are_refused(forced):
    answer = answer_request(request_with({"steps": [{"type": "job", "id": 1} | forced]}), PLAN_MODE)
    assert answer["code"] == 2
    assert "The steps of vehicle 1 cannot" in answer["error"]


def test_it_can_be_called_off():
    (cancel := threading.Event()).set()
    with pytest.raises(CancelledError):
        answer_request(request_with({"steps": steps_of("job 1")}), PLAN_MODE, cancel=cancel)
