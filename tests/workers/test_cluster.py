"""A real Dask scheduler with two worker processes, all on loopback, gives the single machine's result."""

import json
import os
import signal
import socket
import time

import numpy as np
import pytest

import permqio
from permqio.cli import main
from permqio.workers import cluster
from tests.samples import assignment, delivery, dying_once, outcome, with_event
from tests.workers.scenes import OnArrival, freezing, own_problem

distributed = pytest.importorskip("distributed")

POPULATION = permqio.PopulationAnnealing(population=6, hot=1.0, cold=0.05, temperatures=10, steps=30)
SETTINGS = {"method": POPULATION, "step": "local", "max_evaluations": 1500, "seed": 0}


def local_cluster(workers, **keywords):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        **keywords,
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as machines, distributed.Client(machines, set_as_default=False) as client:
        yield client


def test_both_workers_share_one_population_and_the_problem_is_sent_once(client, tmp_path, monkeypatch):
    cost, ballast = assignment(12), np.zeros(100_000)

    def signed(permutation, ballast):
        with (tmp_path / str(os.getpid())).open("a") as file:
            file.write(".")
        return cost(permutation)

    scattered, scatter = [], client.scatter
    monkeypatch.setattr(client, "scatter", lambda data, **keywords: scattered.append(data) or scatter(data, **keywords))
    jobs, send = [], client.map
    monkeypatch.setattr(client, "map", lambda f, *lists, **kw: jobs.extend(lists[1]) or send(f, *lists, **kw))

    result = permqio.minimize(signed, 12, args=(ballast,), executor=client, **SETTINGS)
    assert outcome(result) == outcome(permqio.minimize(cost, 12, **SETTINGS))
    calls = {int(file.name): file.stat().st_size for file in tmp_path.iterdir()}
    assert calls.pop(os.getpid()) == 1
    assert (set(calls), sum(calls.values())) == (set(client.run(os.getpid).values()), 1499)
    assert [len(data) > ballast.nbytes for data in scattered] == [True]
    assert [type(job) for job in jobs if job is not None] == [distributed.Future] * 2


def test_the_command_takes_a_scheduler(client, tmp_path, capsys):
    np.save(tmp_path / "matrix.npy", delivery(40).coefficients)

    def run(*flags):
        arguments = ["solve", str(tmp_path / "matrix.npy"), "--problem", "latency", "--json", "--seed", "0"]
        with pytest.raises(SystemExit, match="0"):
            main([*arguments, "--step", "hop", "--max-evaluations", "100000", *flags])
        return json.loads(capsys.readouterr().out) | {"seconds": None}

    with distributed.get_task_stream(client) as stream:
        remote = run("--scheduler", client.scheduler.address)
    assert len(stream.data) > 10
    assert remote == run()


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_does_not_wait_for_the_cluster(client, tmp_path):
    here, released = os.getpid(), tmp_path / "released"

    def hang():
        os.kill(here, signal.SIGINT)
        while not released.exists():
            time.sleep(0.01)

    result = permqio.minimize(with_event(assignment(12), 200, hang), 12, executor=client, workers=1, **SETTINGS)
    released.touch()
    assert result.stop_reason == "interrupted"
    assert result.cost == assignment(12)(result.permutation) < result.history.cost[0]


def test_a_problem_and_workspace_that_no_worker_can_import_are_solved(client):
    goal = [3, 1, 4, 0, 5, 2]
    assert permqio.solve(own_problem(goal), executor=client, workers=1, **SETTINGS).permutation.tolist() == goal


@pytest.mark.skipif(os.name != "posix", reason="sends SIGSTOP")
def test_a_worker_that_stops_midway_does_not_outlast_the_time_limit(client, tmp_path):
    cost = assignment(12)
    with freezing(tmp_path) as freeze:
        result = permqio.minimize(with_event(cost, 2, freeze), 12, executor=client, time_limit=1)
    assert (result.stop_reason, result.cost) == ("time_limit", cost(result.permutation))


@pytest.mark.skipif(os.name != "posix", reason="sends SIGSTOP")
@pytest.mark.parametrize("when", ["before the run", "as the problem arrives"])
def test_a_worker_that_stops_at_the_start_is_done_without(client, tmp_path, when):
    cost = assignment(12)
    with freezing(tmp_path) as freeze:
        extra = OnArrival(freeze)
        if when == "before the run":
            extra = np.zeros(cluster.SMALL_JOB_BYTES)
            freeze(min(client.run(os.getpid).items())[1])  # The first that the problem is offered to.
        result = permqio.minimize(lambda p, _: cost(p), 12, args=(extra,), executor=client, **SETTINGS)
    assert outcome(result) == outcome(permqio.minimize(cost, 12, **SETTINGS))


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    cost = assignment(12)
    result = permqio.minimize(dying_once(cost, 200, tmp_path / "died"), 12, executor=client, **SETTINGS)
    assert (tmp_path / "died").exists()
    assert outcome(result) == outcome(permqio.minimize(cost, 12, **SETTINGS))


def test_a_cluster_without_workers_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.1)
    refusal = pytest.raises(permqio.InputError, match="has no workers")
    with local_cluster(0) as machines, cluster.connect(machines.scheduler_address) as client, refusal:
        permqio.solve(delivery(30), executor=client, **SETTINGS)
    with pytest.raises(permqio.InputError, match="must be running"):
        permqio.solve(delivery(30), executor=client, **SETTINGS)


@pytest.mark.parametrize("by_address", [False, True])
def test_an_adaptive_cluster_is_given_work_so_that_it_grows(by_address, monkeypatch):
    if not by_address:  # One that is known to grow may take as long as it likes.
        monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0)
    with local_cluster(0, processes=False) as machines:
        machines.adapt(minimum=0, maximum=2, interval="100ms", wait_count=100)
        with distributed.Client(machines.scheduler_address if by_address else machines, set_as_default=False) as client:
            result = permqio.minimize(assignment(12), 12, executor=client, **SETTINGS)
    assert outcome(result) == outcome(permqio.minimize(assignment(12), 12, **SETTINGS))


def test_a_cluster_that_loses_all_its_workers_still_ends_at_the_time_limit():
    with local_cluster(1, processes=False) as machines, distributed.Client(machines, set_as_default=False) as client:

        def lose_the_worker(_):
            machines.scale(0)
            while client.nthreads():
                time.sleep(0.01)

        result = permqio.solve(delivery(30), step="local", executor=client, time_limit=1, callback=lose_the_worker)
    assert result.stop_reason == "time_limit"


def test_a_scheduler_that_goes_away_is_an_error_and_the_run_is_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    settings = SETTINGS | {"checkpoint": tmp_path / "run.npz"}
    loss = pytest.raises(ConnectionError, match="Dask scheduler was lost")
    with local_cluster(1, processes=False) as machines, cluster.connect(machines.scheduler_address) as client, loss:
        permqio.solve(delivery(30), executor=client, callback=lambda _: machines.close(), **settings)
    assert settings["checkpoint"].exists()
    assert outcome(permqio.solve(delivery(30), **settings)) == outcome(permqio.solve(delivery(30), **SETTINGS))


def test_an_unreachable_scheduler_is_one_message(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    np.save(tmp_path / "matrix.npy", np.ones((3, 3)))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # Ours, and not listening.
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(SystemExit, match="2"):
            main(["solve", str(tmp_path / "matrix.npy"), "--problem", "latency", "--scheduler", address])
    assert capsys.readouterr().err.startswith(f"Error: no Dask scheduler answers at {address}")
