"""The same requests get the codes, keys and figures that the real program gave, or a plan that ranks higher."""

import json

import pytest

from benchmarks.vroom.referee import faults, rank
from permqio.routing.vroom import Settings, answer_request
from tests.routing.vroom.samples import case_names, load_case

SEVERAL_BEST = {"break-no-window", "break-task-cost", "break-max-load", "diagonal", "setup-once", "steps-do-not-pin"}
"""Their tasks or breaks can stand in another sequence at the same cost."""
BEATEN = {"priority-is-a-sum"}


def comparable(value):
    """Without the times that it took, and with the lists whose sequence means nothing sorted."""
    if isinstance(value, list):
        return list(map(comparable, value))
    if not isinstance(value, dict):
        return value
    unordered = {key for key in ("violations", "unassigned") if isinstance(value.get(key), list)}
    return {
        key: sorted(json.dumps(each, sort_keys=True) for each in part) if key in unordered else comparable(part)
        for key, part in value.items()
        if key != "computing_times"
    }


@pytest.mark.parametrize("name", case_names())
def test_a_case_is_answered_as_vroom_answered_it(name):
    (request, real), plan_mode = load_case(name), name.endswith(".plan")
    ours = answer_request(request, Settings(choose_eta=plan_mode, threads=1))
    assert (ours["code"], ours.keys()) == (real["code"], real.keys())
    if real["code"]:
        return
    assert faults(request, ours, plan_mode=plan_mode) == []
    assert rank(ours) <= rank(real)
    if name in SEVERAL_BEST:
        assert comparable(ours["summary"]) == comparable(real["summary"])
    elif name not in BEATEN and len(request["jobs"]) < 10:
        assert comparable(ours) == comparable(real)
