"""Small requests, and the cases with the real program's answers, which are not part of the repository."""

import json
from pathlib import Path

import pytest

from benchmarks.vroom.referee import faults
from permqio.routing.vroom import Settings, answer_request

CASES = Path(__file__).parents[4] / "shared" / "cases" / "vroom"
LINE = [[0, 100, 200], [100, 0, 100], [200, 100, 0]]
"""Three places in a row."""


def case_names(*, solved=False):
    answers = [path for path in sorted(CASES.glob("*.out.json")) if not (solved and '"error"' in path.read_text())]
    absent = pytest.param("", marks=pytest.mark.skip("VROOM's answers are not beside the checkout"))
    return [path.name.removesuffix(".out.json") for path in answers] or [absent]


def load_case(name):
    return [json.loads((CASES / f"{name}{ending}").read_text()) for ending in (".json", ".out.json")]


def request_with(vehicle=(), *jobs, matrices=(), **more):
    """One vehicle that starts and ends at the first place, and jobs at the second. `...` leaves a key out."""

    def merged(usual, own):
        return {key: value for key, value in (usual | dict(own)).items() if value is not ...}

    usual = {
        "vehicles": [merged({"id": 1, "start_index": 0, "end_index": 0}, vehicle)],
        "jobs": [merged({"id": number, "location_index": 1}, job) for number, job in enumerate(jobs or [()], 1)],
        "matrices": {"car": merged({"durations": LINE}, matrices)},
    }
    return merged(usual, more)


def refereed(request, **settings):
    answer = answer_request(request, Settings(threads=1, **settings))
    assert answer["code"] == 0, answer
    assert faults(request, answer, plan_mode=settings.get("choose_eta", False)) == []
    return answer


def steps_of(*names):
    """From names such as "job 1"."""
    return [{"type": name.split()[0], "id": int(name.split()[1])} for name in names]
