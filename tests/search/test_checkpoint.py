"""A run that is broken and resumed ends as an unbroken one, and a file that is not its own is refused untouched."""

import errno
import itertools
import json
import os
import shutil
import zipfile

import numpy as np
import pytest

import permqio
from permqio.search import checkpoint, context
from tests.samples import METHODS, Recorded, assignment, delivery, outcome, raising, some_rounds, with_event

SETTINGS = {"method": "pa", "step": "local", "max_evaluations": 2000, "seed": 0}


class Killed(BaseException):
    """Stands in for SIGKILL: nothing is written after it."""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.npz"


def interrupted_at(call, cost):
    return with_event(cost, call, raising(KeyboardInterrupt()))


@pytest.mark.usefixtures("saving_every_round")
@pytest.mark.parametrize("step", ["local", "hop"])
@pytest.mark.parametrize("method", [*METHODS, permqio.ParallelTempering(ladder="energy", population=4)], ids=str)
def test_a_run_killed_again_and_again_ends_as_if_unbroken(method, step, path, monkeypatch):
    problem = delivery(20)
    settings = {"method": method, "step": step, "max_evaluations": some_rounds(method, step), "seed": 3}
    for lives in itertools.count(1):
        saves = iter(range(lives**2))

        def write(path, content, saves=saves):
            if next(saves, None) is None:
                raise Killed
            path.write_bytes(content)

        monkeypatch.setattr(checkpoint, "write_atomically", write)
        try:
            result = permqio.solve(problem, checkpoint=path, workers=1 + lives % 2, **settings)
            break
        except Killed:
            continue
    assert lives > 2
    assert outcome(result) == outcome(permqio.solve(problem, **settings))


@pytest.mark.parametrize(
    ("method", "step"), [*itertools.product(METHODS, ["adjacent", "local", "hop"]), ("exact", "auto")]
)
def test_a_run_interrupted_within_its_rounds_ends_as_if_unbroken(method, step, path):
    cost = Recorded(assignment(7))
    settings = {"method": method, "step": step, "max_evaluations": 1500, "seed": 1, "count_unique": step == "local"}
    for call in (3, 4, 50, 333, 500):
        broken = permqio.minimize(interrupted_at(call, cost), 7, checkpoint=path, **settings)
        assert broken.stop_reason == "interrupted"
    resumed = permqio.minimize(cost, 7, checkpoint=path, **settings)
    if step != "hop":
        assert len(cost.asked) == 1500 + 5  # No answer was lost. Each resumption checks one.
    assert outcome(resumed) == outcome(permqio.minimize(cost, 7, **settings))


@pytest.mark.usefixtures("saving_every_round")
def test_a_slow_round_is_saved_while_it_runs(path, tmp_path, monkeypatch):
    monkeypatch.setattr(context.Search, "_seconds_to_pause", lambda _: 0.001)
    method = permqio.SimulatedAnnealing(population=2, hot=0.1, cold=0.1, temperatures=1, steps=20_000)
    cost = assignment(12)
    copying = with_event(cost, 39_000, lambda: shutil.copy(path, tmp_path / "copy.npz"))
    unbroken = permqio.minimize(copying, 12, method=method, seed=0, checkpoint=path)
    rest = Recorded(cost)
    assert outcome(permqio.minimize(rest, 12, method=method, checkpoint=tmp_path / "copy.npz")) == outcome(unbroken)
    assert 1000 < len(rest.asked) < 39_000


def test_an_exception_in_the_cost_loses_nothing(path):
    cost = assignment(12)
    with pytest.raises(MemoryError):
        permqio.minimize(with_event(cost, 900, raising(MemoryError())), 12, checkpoint=path, **SETTINGS)
    rest = Recorded(cost)
    resumed = permqio.minimize(rest, 12, checkpoint=path, **SETTINGS)
    assert outcome(resumed) == outcome(permqio.minimize(cost, 12, **SETTINGS))
    assert len(rest.asked) == 2000 - 899 + 1


@pytest.mark.parametrize("method", [*METHODS, permqio.PopulationAnnealing(population=200)], ids=str)
def test_a_time_limit_counts_all_lives_and_a_finished_run_stays_finished(method, path):
    cost, settings = assignment(12), {"method": method, "time_limit": 0.15, "checkpoint": path}
    runs = [permqio.minimize(interrupted_at(call, cost), 12, **settings) for call in (400, 700, 900, 0, 0)]
    assert len({run.seed for run in runs}) == 1
    for earlier, later in itertools.pairwise(runs):
        assert (later.cost <= earlier.cost, later.evaluations >= earlier.evaluations) == (True, True)
    assert runs[-1].stop_reason == "time_limit"
    assert outcome(runs[-1]) == outcome(runs[-2])


def test_a_round_of_another_size_is_counted_and_not_resumed(path, monkeypatch):
    """Under a time limit the clock decides how many walkers a round has."""
    cost, method = assignment(12), permqio.PopulationAnnealing(population=50, hot=1, cold=0.1, temperatures=9, steps=2)
    permqio.minimize(interrupted_at(300, cost), 12, method=method, seed=0, checkpoint=path)
    monkeypatch.setattr("permqio.methods.population.copies", lambda tau, *_: np.arange(len(tau)) > 0)
    rest = Recorded(cost)
    result = permqio.minimize(rest, 12, method=method, checkpoint=path)
    assert (result.stop_reason, result.evaluations) == ("finished", 299 + len(rest.asked) - 1)


def test_a_noisy_cost_is_resumed_also_through_a_cache(path):
    random, cost = np.random.default_rng(0), assignment(12)
    for call, reason in ((500, "interrupted"), (0, "max_evaluations")):
        noisy = interrupted_at(call, lambda p: cost(p) + random.random())
        assert permqio.minimize(noisy, 12, cache=100, checkpoint=path, **SETTINGS).stop_reason == reason


def test_a_full_disk_costs_neither_the_last_checkpoint_nor_the_result(path, monkeypatch, caplog, saving_every_round):
    cost = assignment(12)
    permqio.minimize(interrupted_at(500, cost), 12, checkpoint=path, **SETTINGS)
    last = path.read_bytes()
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "No space left on device")))
    result = permqio.minimize(cost, 12, checkpoint=path, **SETTINGS)
    assert outcome(result) == outcome(permqio.minimize(cost, 12, **SETTINGS))
    assert (path.read_bytes(), list(path.parent.iterdir())) == (last, [path])
    assert caplog.text.count("No space left on device") == 1


def rewrite(path, change):
    with np.load(path) as archive:
        arrays = dict(archive)
    header = json.loads(arrays["header"].tobytes())
    change(header, arrays)
    np.savez(path, **arrays | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)})


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[300] ^= 1
    path.write_bytes(content)


def assert_refused(path, message, problem=None, **changes):
    before = path.read_bytes()
    with pytest.raises(permqio.InputError, match=message) as refusal:
        permqio.solve(problem or delivery(20), checkpoint=path, **SETTINGS | changes)
    assert str(path) in str(refusal.value)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: path.write_bytes(b""), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-100]), "is damaged"),
        (flip_a_bit, "is damaged"),
        (lambda path: rewrite(path, lambda _, arrays: arrays["records.order"].fill(10**6)), "checksum"),
        (lambda path: rewrite(path, lambda _, arrays: arrays.pop("records.order")), "checksum"),
        (lambda path: rewrite(path, lambda header, _: header.update(version=2)), "version 2, from a newer permqio"),
        (lambda path: path.write_text("id,latitude,longitude\n"), "not a permqio checkpoint"),
        (lambda path: np.savez(path, data=np.arange(3)), "not a permqio checkpoint"),
        (lambda path: np.savez(path, header=np.array([{}])), "not a permqio checkpoint"),
    ],
)
def test_a_damaged_newer_or_foreign_file_is_refused(harm, message, path):
    permqio.solve(delivery(20), checkpoint=path, **SETTINGS)
    harm(path)
    assert_refused(path, message)


def test_another_problem_or_setting_is_refused(path):
    permqio.solve(delivery(20), checkpoint=path, **SETTINGS)
    assert_refused(path, "another problem", delivery(20, seed=1))
    assert_refused(path, "seed was 0, and is 1", seed=1)
    assert_refused(path, "method was pa, and is pt", method="pt")
    assert_refused(path, "'population': 7", method=permqio.PopulationAnnealing(population=7))
    assert_refused(path, "step was local, and is hop", step="hop")
    assert_refused(path, "max_evaluations was 2000, and is 3000", max_evaluations=3000)
    assert_refused(path, "initial was None", initial=range(20))


def test_another_function_is_refused(path):
    permqio.minimize(assignment(12), 12, checkpoint=path, **SETTINGS)
    assert_refused(path, "another cost function", permqio.Function(assignment(12, seed=1), 12))


@pytest.mark.parametrize(("name", "message"), [(".", "it is a folder"), ("absent/run.npz", "there is no folder")])
def test_a_path_that_cannot_be_written_is_refused_before_the_run(name, message, tmp_path):
    with pytest.raises(permqio.InputError, match=message):
        permqio.minimize(raising(AssertionError()), 12, checkpoint=tmp_path / name)


def test_the_file_is_plain_arrays_and_json(path):
    permqio.minimize(interrupted_at(900, assignment(12)), 12, checkpoint=path, **SETTINGS)
    with zipfile.ZipFile(path) as archive:
        arrays = {name: np.load(archive.open(name), allow_pickle=False) for name in archive.namelist()}
    header = json.loads(arrays["header.npy"].tobytes())
    assert (header["format"], header["version"], header["settings"]["method"]) == ("permqio checkpoint", 1, "pa")
    assert sorted(arrays["records.order.npy"]) == list(range(12))
