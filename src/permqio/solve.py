"""The front door: `solve` a problem, or `minimize` a function."""

import dataclasses
import os
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from permqio.engine import checks
from permqio.engine.budget import Budget, Limits
from permqio.engine.checkpoint import Checkpoint
from permqio.engine.halt import Halt, catching_interrupts
from permqio.engine.mix import Mix
from permqio.engine.problem import Problem
from permqio.engine.records import Records
from permqio.engine.runner import Job
from permqio.engine.search import Search
from permqio.engine.steps import STEPS
from permqio.engine.workers import open_workers
from permqio.errors import InputError
from permqio.methods import METHODS, Method, exact, held_karp
from permqio.problems.function import Function
from permqio.progress import progress_bar
from permqio.result import Result
from permqio.run import Callback, Course, Run

SECONDS_PER_ELEMENT = 0.01
SHORTEST_DEFAULT, LONGEST_DEFAULT = 0.5, 30.0


class Options(TypedDict, total=False):
    """The keywords of `solve`."""

    method: str | Method
    step: str
    time_limit: float | None
    max_evaluations: int | None
    target: float | None
    patience: int | None
    seed: int | None
    workers: int | None
    initial: ArrayLike | None
    callback: Callback | None
    progress: bool
    count_unique: bool
    checkpoint: str | os.PathLike[str] | None
    executor: Any


def minimize(
    cost: Callable[..., float], size: int, *, args: tuple[Any, ...] = (), cache: int = 0, **options: Unpack[Options]
) -> Result:
    """Find the permutation of 0..size-1 with the least `cost(permutation, *args)`.

    `cost` is a Python function, or a `numba.njit` function, which then runs inside the compiled loop. It may return
    `inf` to forbid a permutation. With `cache`, a Python function is not asked again for any of that many recent
    permutations. The other keywords are those of `solve`.
    """
    return solve(Function(cost, size, args=args, cache=cache), **options)


def solve(
    problem: Problem,
    *,
    method: str | Method = "auto",
    step: str = "auto",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    patience: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    initial: ArrayLike | None = None,
    callback: Callback | None = None,
    progress: bool = False,
    count_unique: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Result:
    """Find a permutation of least cost.

    Args:
        problem: What to minimise, such as a `Delivery`.
        method: "auto", "pt", "pa", "ssmc", "sa", "exact", or settings such as `PopulationAnnealing(population=200)`.
        step: "auto", "adjacent" (the paper's), "local" (one rich move) or "hop" (kick, then descend).
        time_limit: Seconds, not counting compilation. With no limit of any kind, a short time that grows with the size.
        max_evaluations: Never exceeded. With a seed it fixes the result, whatever the workers.
        target: Stop at this cost or below.
        patience: Stop after this many evaluations without a new best.
        seed: One is drawn, and reported, if none is given.
        workers: Threads for a compiled problem, by default one a core. Processes for a Python cost, by default none.
        initial: A permutation to start from. The result is never worse.
        callback: Is given each new best, as an `Improvement`, and stops the run by returning True.
        progress: Draw a bar on standard error, if that is a terminal.
        count_unique: Also count the distinct permutations evaluated. That takes time and memory.
        checkpoint: A file to save to every few seconds, and to resume from if it is there.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.

    Ctrl-C returns the best so far.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {problem!r}. For a function, use minimize")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}")
    limits = Limits(
        time_limit=None if time_limit is None else checks.number("time_limit", time_limit, above=0),
        max_evaluations=None if max_evaluations is None else checks.whole("max_evaluations", max_evaluations, 1),
        target=None if target is None else checks.number("target", target),
        patience=None if patience is None else checks.whole("patience", patience, 1),
    )
    if not isinstance(method, Method):
        checks.choice("method", method, ["auto", *METHODS, "exact"])
    checks.choice("step", step, ["auto", *STEPS])
    seed = None if seed is None else checks.whole("seed", seed, 0)
    workers = None if workers is None else checks.whole("workers", workers, 1)
    start = None if initial is None else problem.to_order(problem.check(initial)).astype(np.int32)

    saved = None
    if checkpoint is not None:
        identity = {"problem": problem.fingerprint(), "method": _describe(method), "step": step, "seed": seed}
        identity |= dataclasses.asdict(limits)
        identity |= {"count_unique": bool(count_unique), "initial": None if start is None else start.tolist()}
        saved = Checkpoint(Path(checkpoint), identity)
        if "course" in saved:  # What "auto" meant then holds for the rest of the run.
            course = saved.get("course", Course)
            method, step, seed = method if isinstance(method, Method) else course.method, course.step, course.seed

    chosen, limits = _choose(problem, method, limits)
    step = "adjacent" if chosen.name == "exact" else problem.best_step() if step == "auto" else step
    seed = secrets.randbits(32) if seed is None else seed
    random = np.random.default_rng(seed)
    records = Records(problem.random_orders(random, 1)[0] if start is None else start)
    job, halt = Job(problem, step, bool(count_unique)), Halt()

    with halt, catching_interrupts(halt), open_workers(job, halt, workers, executor) as crew:
        if problem.log_states > 0:
            held_karp.prepare() if chosen.name == "exact" and problem.is_route else crew.warm_up()
        mix = Mix.even(problem.tuning(step).kinds)
        search = Search(job, Budget(limits, crew.slots), halt, crew, random, records, mix, start)
        with progress_bar(search, progress) as show_progress:
            return Run(search, chosen, seed, saved).complete(callback, show_progress)


def default_time_limit(size: int) -> float:
    return min(max(SECONDS_PER_ELEMENT * size, SHORTEST_DEFAULT), LONGEST_DEFAULT)


def _choose(problem: Problem, method: str | Method, limits: Limits) -> tuple[Method, Limits]:
    """The method that was asked for, and the limits with their default."""
    fallback = Limits(time_limit=default_time_limit(problem.size)) if limits == Limits() else limits
    if method == "auto":
        if exact.is_quicker(problem, fallback):
            return exact.Exact(), fallback if problem.black_box else limits
        method = problem.best_method()
    if method == "exact":
        exact.require_within_reach(problem)
        return exact.Exact(), limits
    chosen = method if isinstance(method, Method) else METHODS[method]()
    return chosen, limits if chosen.ends_by_itself else fallback


def _describe(method: str | Method) -> Any:
    """The method for a checkpoint's fingerprint. Defaults are left out, so that new settings can be added."""
    if isinstance(method, str):
        return method
    given = {
        f.name: getattr(method, f.name) for f in dataclasses.fields(method) if getattr(method, f.name) != f.default
    }
    return {"name": method.name, **given} if given else method.name
