"""Long runs: the gain from processes and Dask, the price of a round and of checkpoints, Ctrl-C, and memory.

python -m benchmarks.long_runs [--seconds 8] [--only PART ...]
python -m benchmarks.long_runs --memory [SECONDS]
"""

import argparse
import itertools
import os
import pickle
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import distributed
import numpy as np
import psutil

import permqio
from benchmarks import tables
from benchmarks.scaling import random_data
from permqio.search import resuming
from permqio.search.proof import Proof
from permqio.workers.cluster import Cluster

Row = tuple[str, str]
HEADER = ("What", "Measured")
SIZE = 30
LARGE = {"TSP": 18_512, "Delivery": 5000, "QAP": 1000, "LinearOrdering": 2000, "FlowShop": 2000, "JobShop": 5000}


def slow_cost(busy: float = 0.0, asleep: float = 0.0) -> permqio.Function:
    def cost(permutation):
        end = time.thread_time() + busy
        while time.thread_time() < end:
            pass
        time.sleep(asleep)
        return abs(np.diff(permutation)).sum()

    return permqio.Function(cost, SIZE)


def built_in(name: str, size: int) -> permqio.Problem:
    return getattr(permqio, name)(**random_data(name, size))


@contextmanager
def dask(threads: int) -> Iterator[distributed.Client]:
    """A scheduler and two worker processes, all on loopback."""
    addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=threads, **addresses) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def gains(seconds: float) -> Iterator[Row]:
    """Evaluations a second over a whole run, against the same run in one thread of this process."""

    def rate(problem: permqio.Problem, seconds: float = seconds, **options) -> float:
        result = permqio.solve(problem, time_limit=seconds, seed=0, **options)
        return result.evaluations / result.seconds

    def row(what: str, gain: float) -> Row:
        return what, f"{gain:.2f} times"

    busy, sleepy = slow_cost(busy=0.01), slow_cost(asleep=0.05)
    alone = rate(busy)
    yield row("10 ms of CPU a call, two processes", rate(busy, workers=2) / alone)
    with dask(threads=1) as client:
        yield row("10 ms of CPU a call, two Dask workers", rate(busy, executor=client) / alone)
    alone = rate(sleepy, seconds / 4)
    with dask(threads=16) as client:
        for limit in (seconds, 3 * seconds):  # A short run has short rounds, so more of it is overhead.
            gain = rate(sleepy, limit, executor=client) / alone
            yield row(f"50 ms asleep a call, 32 Dask threads, {limit:g} s", gain)


def checkpoints(seconds: float) -> Iterator[Row]:
    """The search stands still during a save, so the time in saves is all that they cost."""
    save, saves = resuming.save, []

    def timed(*arguments) -> None:
        start = time.perf_counter()
        save(*arguments)
        saves.append(time.perf_counter() - start)

    for walkers, method in (("default", "pa"), ("1,000", permqio.PopulationAnnealing(population=1000))):
        saves.clear()
        with tempfile.TemporaryDirectory() as folder, mock.patch.object(resuming, "save", timed):
            path = Path(folder, "run.npz")
            problem = built_in("Delivery", 1000)
            result = permqio.solve(problem, method=method, step="local", time_limit=seconds, checkpoint=path)
            share = 100 * sum(saves) / result.seconds
            measured = f"{share:.2f}% ({len(saves)} saves of {path.stat().st_size / 1e3:,.0f} kB)"
        yield f"Checkpoints, 1,000 stops, {walkers} walkers", measured


def seconds_to_answer_ctrl_c(problem: permqio.Problem, delay: float) -> float:
    sent = []

    def interrupt() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    timer = threading.Timer(delay, interrupt)
    with mock.patch.object(Proof, "find_bound", return_value=0.0):  # A random shop would stop at its bound first.
        result = permqio.solve(problem, time_limit=60, callback=lambda _: timer.ident is None and timer.start())
    assert result.stop_reason == "interrupted"
    return time.perf_counter() - sent[0]


def interrupts(seconds: float) -> Iterator[Row]:
    """The worst of three: early in the first round, and later."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for name, size in LARGE.items():
        problem = built_in(name, size)
        worst = max(seconds_to_answer_ctrl_c(problem, delay) for delay in (0.02, 0.3, seconds / 8))
        yield f"Ctrl-C, {name} of {size:,}", f"{worst:.3f} s"


def round_trip(client: distributed.Client, problem: permqio.Problem, walkers: int, tasks: int) -> list[str]:
    """Rounds of one step, so that all of their time is overhead."""
    method = permqio.SimulatedAnnealing(population=walkers, hot=1, cold=1, temperatures=10, steps=1)
    submit, rounds, clocks = Cluster.submit, [], []

    def keeping(cluster, tasks, with_job):
        clocks.append((time.perf_counter(), time.process_time()))
        rounds.append((tasks, submit(cluster, tasks, with_job)))
        return rounds[-1][1]

    with mock.patch.object(Cluster, "submit", keeping):
        permqio.solve(problem, method=method, step="local", executor=client, workers=tasks)
    sent, promises = rounds[-1]
    messages = [*sent.values(), *(promise.result() for promise in promises)]
    kilobytes = sum(len(pickle.dumps(message)) for message in messages) / 1e3
    milliseconds = 1e3 * np.median(np.diff(clocks, axis=0), axis=0)
    return [f"{problem.size:,}", f"{walkers:,}", str(tasks), f"{kilobytes:,.0f}", *(f"{ms:.0f}" for ms in milliseconds)]


def rounds() -> str:
    small, large = built_in("Delivery", 100), built_in("Delivery", 1000)
    cases = [(small, 2, 2), (small, 8, 8), (small, 32, 32), (small, 128, 128), (large, 32, 32), (large, 1024, 32)]
    with dask(threads=16) as client:
        rows = [round_trip(client, *case) for case in cases]
    return tables.table(
        ["Elements", "Walkers", "Tasks", "kB, both ways", "ms a round", "CPU ms, caller and scheduler"], rows
    )


def memory(seconds: float) -> Iterator[Row]:
    """Two checkpointed runs at once: a compiled problem on threads, and a cached Python cost on processes."""

    def megabytes() -> float:
        return sum(each.memory_info().rss for each in (psutil.Process(), *psutil.Process().children())) / 1e6

    jobs = [built_in("Delivery", 200), permqio.Function(lambda p: abs(np.diff(p)).sum(), SIZE, cache=1000)]
    for problem in jobs:
        permqio.solve(problem, max_evaluations=1)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        runs = [
            pool.submit(permqio.solve, problem, time_limit=seconds, workers=2, checkpoint=Path(folder, f"{index}.npz"))
            for index, problem in enumerate(jobs)
        ]
        samples = []
        while len(samples) < 19 and not wait(runs, seconds / 20).done:
            samples.append(megabytes())
        for run in runs:
            run.result()
    early, growth = samples[3], max(samples[3:]) - samples[3]
    measured = f"{early:.0f} MB after a fifth, at most {growth:.1f} MB more later"
    yield f"Memory over {seconds:g} s", measured


PARTS: dict[str, Callable[[float], Iterator[Row]]] = {part.__name__: part for part in (gains, checkpoints, interrupts)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=8, help="for each run")
    parser.add_argument("--only", nargs="+", choices=[*PARTS, "rounds"], default=[*PARTS, "rounds"])
    parser.add_argument("--memory", type=float, nargs="?", const=600, metavar="SECONDS", help="watch memory instead")
    arguments = parser.parse_args()
    if arguments.memory:
        report = tables.table(HEADER, memory(arguments.memory))
        tables.publish(tables.OUTPUT / "memory.md", tables.machine(), report)
        return
    rows = []
    for row in itertools.chain(*(part(arguments.seconds) for name, part in PARTS.items() if name in arguments.only)):
        tables.note(f"{row[0]}: {row[1]}")
        rows.append(row)
    reports = [tables.table(HEADER, rows), *([rounds()] if "rounds" in arguments.only else [])]
    tables.publish(tables.OUTPUT / "long_runs.md", tables.machine(), *reports)


if __name__ == "__main__":
    main()
