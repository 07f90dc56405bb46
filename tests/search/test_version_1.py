"""The checkpoints that release 0.1.0 wrote go on from where they stood."""

import json
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest

import permqio
from permqio.routing import plan_routes
from tests.search.version_1 import CASES, FOLDER, PLANS


def copy_of(name, folder):
    return Path(shutil.copy(FOLDER / f"{name}.npz", folder))


def state_in(path):
    with np.load(path) as archive:
        return json.loads(archive["header"].tobytes())["state"]


def history_in(state):
    """Its seconds would differ in a run that began again."""
    return state["records"]["history"]["rows"]


def names_in(value, path="state"):
    if not isinstance(value, dict):
        return {path}
    if "array" in value:
        return {f"{path} = {value['array']}"}
    return {name for key, inner in value.items() for name in names_in(inner, f"{path}.{key}")}


@pytest.mark.parametrize("name", CASES)
def test_a_run_resumes(name, tmp_path):
    (problem, settings), path = CASES[name], copy_of(name, tmp_path)
    saved = state_in(path)
    assert 1 < saved["spent"]["evaluations"] < 0.9 * settings["max_evaluations"]
    result = permqio.solve(problem, checkpoint=path, **settings)
    assert result.stop_reason == "max_evaluations"
    assert result.cost == pytest.approx(problem.cost(result.permutation))
    assert result.cost <= saved["records"]["cost"]
    assert [list(row) for row in result.history.tolist()][: len(history_in(saved))] == history_in(saved)


@pytest.mark.parametrize("name", CASES)
def test_a_run_is_saved_again_under_the_names_that_it_had(name, tmp_path):
    (problem, settings), path, cancel = CASES[name], copy_of(name, tmp_path), threading.Event()
    before = state_in(path)
    cancel.set()
    permqio.solve(problem, checkpoint=path, cancel=cancel, **settings)
    after = state_in(path)
    assert after["spent"]["seconds"] > before["spent"]["seconds"]
    assert names_in(before) - names_in(after) == set()


def test_a_run_keeps_its_choices_where_auto_has_come_to_mean_another_method(tmp_path, monkeypatch):
    (problem, settings), path = CASES["auto"], copy_of("auto", tmp_path)
    seed = state_in(path)["choices"]["seed"]
    monkeypatch.setattr("permqio.methods.choosing._best_search", lambda *_: "pt")
    assert permqio.solve(problem, **settings).method == "pt"
    result = permqio.solve(problem, checkpoint=path, **settings)
    assert (result.method, result.step, result.seed, result.stop_reason) == ("memetic", "hop", seed, "max_evaluations")


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_resumes_each_of_its_searches(name, tmp_path):
    folder, budget = shutil.copytree(FOLDER / name, tmp_path / name), PLANS[name]["max_evaluations"]
    before = {path: state_in(path) for path in folder.iterdir()}
    assert sum(state["spent"]["evaluations"] for state in before.values()) < 0.7 * budget
    plan = plan_routes(checkpoint=folder, **PLANS[name])
    assert {route.stop_reason for route in plan.routes} == {"max_evaluations"}
    assert not plan.unserved

    after = {path: state_in(path) for path in folder.iterdir()}
    assert after.keys() == before.keys()
    assert sum(state["spent"]["evaluations"] for state in after.values()) > 0.99 * budget
    for path, saved in before.items():
        assert history_in(after[path])[: len(history_in(saved))] == history_in(saved)
