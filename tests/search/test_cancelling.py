"""`cancel` stops a run from any thread, as Ctrl-C does. A run here would take an hour if it did not."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import permqio
from permqio.problems.routes import held_karp
from tests.samples import LONG_ROUND, Recorded, assignment, delivery, outcome, raising, with_event

HOUR, PATIENCE_SECONDS = 3600, 300


def cancelled_midway(problem, **options):
    """Solve on another thread, and cancel from this one once the run is under way."""
    cancel, begun = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as thread:
        run = thread.submit(permqio.solve, problem, cancel=cancel, progress=lambda _: begun.set(), **options)
        begun.wait(PATIENCE_SECONDS)
        threading.Timer(0.05, cancel.set).start()
        return run.result(PATIENCE_SECONDS)


def setting_and_waiting(cancel):
    """The run looks at the event a few times a second."""
    return lambda: (cancel.set(), threading.Event().wait(0.3))


@pytest.mark.parametrize("step", ["local", "hop"])
def test_a_kernel_on_threads_is_stopped_within_its_round(step):
    problem = delivery(300)
    result = cancelled_midway(problem, method=LONG_ROUND, step=step, workers=2)
    assert result.stop_reason == "interrupted"
    assert result.cost == problem.cost(result.permutation) <= result.history.cost[0]


def test_a_python_cost_is_stopped_and_all_its_answers_count():
    cost = Recorded(assignment(12))
    result = cancelled_midway(permqio.Function(cost, 12), method=LONG_ROUND)
    assert (result.stop_reason, result.evaluations, result.cost) == ("interrupted", len(cost.asked), min(cost.answers))


def test_a_python_cost_in_processes_is_stopped():
    result = cancelled_midway(permqio.Function(assignment(12), 12), time_limit=HOUR, workers=2)
    assert (result.stop_reason, result.cost) == ("interrupted", assignment(12)(result.permutation))


def test_a_listing_of_all_orders_is_stopped_and_proves_nothing():
    result = cancelled_midway(permqio.Function(assignment(11), 11), method="exact")
    assert (result.stop_reason, result.optimal, result.bound) == ("interrupted", False, None)


def test_held_karp_is_stopped_within_its_table_and_proves_nothing(monkeypatch):
    cancel, kernel, calls = threading.Event(), held_karp._kernel(), []

    def slow_kernel(*arguments):
        calls.append(kernel(*arguments))
        setting_and_waiting(cancel)()

    monkeypatch.setattr(held_karp, "_kernel", lambda: slow_kernel)
    result = permqio.solve(delivery(21), method="exact", initial=range(21), cancel=cancel)
    assert (result.stop_reason, result.optimal, result.order) == ("interrupted", False, list(range(21)))
    assert 0 < len(calls) < 2**20 // held_karp.SETS_PER_CALL


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (lambda: delivery(40), {"time_limit": HOUR}),
        (lambda: delivery(12), {"method": "exact"}),
        (lambda: permqio.Function(assignment(12), 12), {"time_limit": HOUR}),
    ],
)
def test_an_event_that_is_set_already_gives_the_initial_order(make, options):
    problem, cancel = make(), threading.Event()
    cancel.set()
    result = permqio.solve(problem, initial=range(problem.size), cancel=cancel, **options)
    assert (result.stop_reason, result.evaluations, result.optimal) == ("interrupted", 1, False)
    assert (result.order, result.cost) == (list(range(problem.size)), problem.cost(range(problem.size)))


def test_the_search_for_a_warm_start_is_stopped_too():
    points, cancel = np.random.default_rng(0).random((200, 2)), threading.Event()
    cancel.set()
    light = permqio.Delivery(None, np.sign(np.arange(200)), 10_000, coordinates=points)
    result = permqio.solve(light, time_limit=HOUR, cancel=cancel)
    assert (result.stop_reason, result.evaluations < 10) == ("interrupted", True)


def test_a_cancelled_run_resumes_as_if_unbroken(tmp_path):
    cost, cancel, settings = assignment(12), threading.Event(), {"max_evaluations": 3000, "seed": 0}
    eventful = with_event(cost, 900, setting_and_waiting(cancel))
    broken = permqio.minimize(eventful, 12, cancel=cancel, checkpoint=tmp_path / "run.npz", **settings)
    assert broken.stop_reason == "interrupted"
    resumed = permqio.minimize(cost, 12, cancel=threading.Event(), checkpoint=tmp_path / "run.npz", **settings)
    assert outcome(resumed) == outcome(permqio.minimize(cost, 12, **settings))


def test_what_is_no_event_is_refused():
    with pytest.raises(permqio.InputError, match=r"cancel must be a threading\.Event, not True"):
        permqio.minimize(raising(AssertionError()), 12, cancel=True)
