"""One seed and one evaluation budget give one result, on threads, on processes and on any executor."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing.connection import Connection

import numpy as np
import pytest

import permqio
from permqio.search import context
from permqio.workers import remote, remote_task
from permqio.workers import threads as workers
from tests.samples import METHODS, assignment, delivery, dying_once, outcome, raising, some_rounds, with_event
from tests.workers.scenes import OnArrival, freezing, own_problem

SETTINGS = {"method": permqio.PopulationAnnealing(population=6), "step": "local", "max_evaluations": 2000, "seed": 0}


class Wire(Executor):
    """Runs each task at once, on what comes out of a pickle, and keeps the sizes of the pickles."""

    def __init__(self, before_task=lambda: None):
        self.sizes, self.before_task = [], before_task

    def submit(self, function, *arguments):
        self.before_task()
        message = pickle.dumps((function, arguments))
        self.sizes.append(len(message))
        function, arguments = pickle.loads(message)
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(function(*arguments))))
        return future


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("step", ["local", "hop"])
@pytest.mark.parametrize("method", METHODS)
def test_any_workers_give_one_result(method, step, pool, monkeypatch):
    monkeypatch.setattr(workers, "HAND_OVER_SECONDS", 0)
    problem = delivery(20)
    settings = {"method": method, "step": step, "max_evaluations": some_rounds(method, step), "seed": 5}
    alone = outcome(permqio.solve(problem, workers=1, **settings))
    for backend in ({"workers": 2}, {"workers": 5}, {"executor": pool}):
        assert outcome(permqio.solve(problem, **backend, **settings)) == alone


def test_a_python_cost_gives_one_result_on_executors_however_often_it_pauses(pool, monkeypatch):
    method = permqio.SimulatedAnnealing(population=3, hot=1, cold=0.1, temperatures=2, steps=5000)
    cost, settings = assignment(12), {"method": method, "step": "local", "seed": 0, "count_unique": True}
    alone = outcome(permqio.minimize(cost, 12, **settings))
    monkeypatch.setattr(context.Search, "_seconds_to_pause", lambda _: 0.002)
    with ThreadPoolExecutor(3) as threads:
        for executor in (threads, pool):
            assert outcome(permqio.minimize(cost, 12, executor=executor, **settings)) == alone


@pytest.mark.skipif(os.name != "posix", reason="sends SIGKILL")
def test_workers_are_processes_that_take_a_closure_and_outlive_a_kill(tmp_path):
    cost = assignment(12)

    def signed(permutation):
        (tmp_path / f"{os.getpid()}.pid").touch()
        return cost(permutation)

    result = permqio.minimize(dying_once(signed, 300, tmp_path / "died"), 12, workers=2, **SETTINGS)
    assert outcome(result) == outcome(permqio.minimize(cost, 12, **SETTINGS))
    others = {int(file.stem) for file in tmp_path.glob("*.pid")} - {os.getpid()}
    assert (tmp_path / "died").exists()
    assert len(others) >= 2
    for pid in others:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGKILL")
def test_a_cost_that_keeps_killing_its_process_is_an_error_and_the_run_is_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "ATTEMPTS", 1)
    cost, settings = assignment(12), SETTINGS | {"checkpoint": tmp_path / "run.npz"}
    with pytest.raises(BrokenExecutor):
        permqio.minimize(with_event(cost, 300, lambda: signal.raise_signal(signal.SIGKILL)), 12, workers=2, **settings)
    assert settings["checkpoint"].exists()
    assert outcome(permqio.minimize(cost, 12, **settings)) == outcome(permqio.minimize(cost, 12, **SETTINGS))


@pytest.mark.skipif(os.name != "posix", reason="sends SIGSTOP")
@pytest.mark.parametrize("when", ["as the problem arrives", "in a call", "halfway through an answer"])
def test_a_process_that_stops_does_not_outlast_the_time_limit(when, tmp_path):
    cost = assignment(12)

    def send_half(connection, message):
        os.write(connection.fileno(), len(message).to_bytes(4) + bytes(message[: len(message) // 2]))
        freeze()

    with freezing(tmp_path) as freeze:
        arrival, second_call = {
            "as the problem arrives": (freeze, bool),
            "in a call": (bool, freeze),
            "halfway through an answer": (bool, lambda: setattr(Connection, "_send_bytes", send_half)),
        }[when]
        eventful = with_event(cost, 2, second_call)
        result = permqio.minimize(lambda p, _: eventful(p), 12, args=(OnArrival(arrival),), workers=2, time_limit=1)
    assert (result.stop_reason, result.cost) == ("time_limit", cost(result.permutation))


def test_a_slow_call_is_waited_for_while_there_is_time(pool, monkeypatch):
    monkeypatch.setattr(remote, "OVERTIME_SECONDS", 0)
    monkeypatch.setattr(context.Search, "_seconds_to_pause", lambda _: 0.01)
    cost, settings = assignment(12), SETTINGS | {"time_limit": 3600}
    given_up = []
    monkeypatch.setattr(remote.Pool, "abandon", lambda _, futures: given_up.extend(futures))
    result = permqio.minimize(with_event(cost, 50, lambda: time.sleep(0.5)), 12, executor=pool, **settings)
    assert (result.evaluations, given_up) == (2000, [])


BARE_MACHINE = """
import os, pathlib, signal, sys
import permqio

def cost(order):
    if os.getpid() != here and not os.path.exists("died"):
        pathlib.Path("died").touch()
        signal.raise_signal(signal.SIGKILL)
    return abs(order - range(9)).sum()

here, sys.modules["psutil"], os.environ["PATH"] = os.getpid(), None, ""
method = permqio.SimulatedAnnealing(population=2)
print(permqio.minimize(cost, 9, method=method, workers=2, max_evaluations=3000, seed=0).cost)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends SIGKILL")
def test_processes_are_replaced_and_ended_quietly_with_neither_psutil_nor_pgrep(tmp_path):
    ended = subprocess.run([sys.executable, "-c", BARE_MACHINE], cwd=tmp_path, capture_output=True, timeout=120)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, b"0.0\n", b"")
    assert (tmp_path / "died").exists()


def test_a_problem_and_workspace_that_no_process_can_import_are_solved(pool):
    goal = [3, 1, 4, 0, 5, 2]
    assert permqio.solve(own_problem(goal), executor=pool, workers=1, **SETTINGS).permutation.tolist() == goal


def test_an_exception_in_another_process_keeps_its_class_and_fields(pool):
    class Diverged(Exception):
        def __init__(self, step, value):
            super().__init__(f"{value} at step {step}")
            self.step = step

    def diverge():
        raise Diverged(7, 1e9)

    with pytest.raises(Diverged, match="at step 7") as caught:
        permqio.minimize(with_event(assignment(12), 50, diverge), 12, executor=pool, **SETTINGS)
    assert caught.value.step == 7
    assert "in diverge" in caught.value.__notes__[0]


def test_an_exception_that_cannot_be_pickled_arrives_as_text(pool):
    cost = with_event(assignment(12), 50, lambda: raising(KeyError("held", threading.Lock()))())
    with pytest.raises(RuntimeError, match=r"KeyError: \('held'"):
        permqio.minimize(cost, 12, executor=pool, **SETTINGS)


def test_a_cost_that_cannot_be_pickled_is_refused():
    with pytest.raises(permqio.InputError, match=r"cannot be sent to other processes.*lock"):
        permqio.minimize(lambda p, lock: 0.0, 12, args=(threading.Lock(),), workers=2)


def test_the_problem_is_sent_once_to_each_worker_and_then_only_walkers():
    problem, wire = delivery(200), Wire()
    permqio.solve(problem, executor=wire, workers=2, **SETTINGS)
    assert len(wire.sizes) > 20
    assert min(wire.sizes[:2]) > problem.coefficients.nbytes > 20 * max(wire.sizes[2:])


def test_a_worker_that_has_forgotten_the_problem_asks_for_it():
    random = np.random.default_rng(0)
    wire = Wire(lambda: random.random() < 0.2 and remote_task._jobs.clear())
    result = permqio.solve(delivery(30), executor=wire, workers=2, **SETTINGS)
    assert outcome(result) == outcome(permqio.solve(delivery(30), **SETTINGS))


def test_a_worker_with_another_version_is_refused(monkeypatch):
    monkeypatch.setattr(remote_task, "SOURCES", "other")
    with pytest.raises(permqio.InputError, match="another version of permqio"):
        permqio.solve(delivery(30), executor=Wire(), **SETTINGS)


@pytest.mark.parametrize(("limit", "warned"), [({"max_evaluations": 300}, True), ({"time_limit": 0.05}, False)])
def test_workers_that_have_no_walker_are_a_warning(limit, warned, caplog):
    with ThreadPoolExecutor(8) as threads:
        permqio.minimize(assignment(12), 12, method="pa", executor=threads, **limit)
    assert ("PopulationAnnealing(population=8)" in caplog.text) == warned


def test_no_thread_outlives_a_run():
    permqio.solve(delivery(30), workers=3, **SETTINGS)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("permqio")]
