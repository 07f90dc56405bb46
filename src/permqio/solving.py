"""The front door: `solve` a problem, or `minimize` or `maximize` a function."""

import logging
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from permqio import tabular
from permqio.errors import InputError
from permqio.kernel.capabilities import details_of, names_of
from permqio.kernel.problem import Problem
from permqio.labels import Names, SelfNamed
from permqio.methods.choosing import as_method, check_method, choose, listing_in_doubt
from permqio.problems.functions.function import Function, Score
from permqio.problems.rules.ruled import under_rules
from permqio.result import Progress, Result
from permqio.search.budget import StoppingCriteria
from permqio.search.method import Method
from permqio.search.result_mapper import ResultMapper
from permqio.search.resuming import open_checkpoint, saved_choices
from permqio.search.run import run
from permqio.search.settings import Callback, Settings
from permqio.search.start import Hint, Mendable, Start, initial_permutation
from permqio.workers.stopping import Cancel

log = logging.getLogger("permqio")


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
    initial: Any
    fixed: Mapping[int, Any] | None
    before: Iterable[Any] | None
    callback: Callback | None
    cancel: Cancel | None
    progress: bool | Callable[[Progress], object]
    count_unique: bool
    checkpoint: str | os.PathLike[str] | None
    executor: Any


def minimize(
    cost: Callable[..., float],
    size: int | Iterable[Any],
    *,
    args: tuple[Any, ...] = (),
    cache: int = 0,
    **options: Unpack[Options],
) -> Result:
    """Find the order with the least `cost(order, *args)`.

    With a number for `size`, an order is an array of 0..size-1. With a sequence of items, it is a list of them.
    `cost` is a Python function, or a `numba.njit` function, which then runs inside the compiled loop. It may return
    `inf` to forbid an order. With `cache`, a Python function is not asked again for any of that many recent orders.
    The other keywords are those of `solve`.
    """
    return solve(Function(cost, size, args=args, cache=cache), **options)


def maximize(
    score: Callable[..., float],
    size: int | Iterable[Any],
    *,
    args: tuple[Any, ...] = (),
    cache: int = 0,
    **options: Unpack[Options],
) -> Result:
    """Find the order with the greatest `score`, as `minimize` finds the least. Here `-inf` forbids an order.

    The result's `cost`, its history, the `target` and the callback all have the score's own sign.
    """
    return solve(Score(score, size, args=args, cache=cache), **options)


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
    initial: Any = None,
    fixed: Mapping[int, Any] | None = None,
    before: Iterable[Any] | None = None,
    callback: Callback | None = None,
    cancel: Cancel | None = None,
    progress: bool | Callable[[Progress], object] = False,
    count_unique: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Result:
    """Find a permutation of least cost.

    Args:
        problem: What to minimise, such as a `Delivery`.
        method: "auto", "pt", "pa", "ssmc", "sa", "memetic", "guided", "exact", or settings such as `Memetic()`.
        step: "auto", "adjacent" (the paper's), "local" (one rich move) or "hop" (kick, then descend).
        time_limit: Seconds, not counting compilation. With no limit of any kind, a short time that grows with the size.
        max_evaluations: Never exceeded. With a seed it fixes the result, whatever the workers.
        target: Stop at this cost or below.
        patience: Stop after this many evaluations without a new best.
        seed: One is drawn, and reported, if none is given.
        workers: Threads for a compiled problem, by default one a core. Processes for a Python cost, by default none.
        initial: An order, a permutation or a result to start from, or a fleet's routes. The result is never worse.
            Named items that it lacks are added as late as the rules allow.
        fixed: {position: item}, for items that must stand there. A negative position counts from the end.
        before: Pairs (a, b), where a must come somewhere before b, or a directed graph. No order that breaks a rule is
            ever evaluated.
        callback: Is given each new best, as an `Improvement`, and stops the run by returning True.
        cancel: A `threading.Event`. Set from any thread, it stops the run as Ctrl-C does.
        progress: True draws a bar on standard error, if that is a terminal. A function is given a `Progress` instead,
            after each round.
        count_unique: Also count the distinct permutations evaluated. That takes time and memory.
        checkpoint: A file to save to every few seconds, and to resume from if it is there.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.

    Ctrl-C returns the best so far.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {problem!r}. For a function, use minimize")
    names = problem.own_names() if isinstance(problem, SelfNamed) else names_of(problem)
    mapper = ResultMapper(names, problem.SIGN if isinstance(problem, Function) else 1)
    limits = StoppingCriteria.checked(time_limit, max_evaluations, target, patience)
    limits = replace(limits, target=mapper.cost(limits.target))
    settings = Settings(
        check_method(method), step, limits, seed, workers, executor, callback, cancel, progress, count_unique, mapper
    )
    problem = under_rules(problem, fixed, tabular.pairs("before", before))
    is_hint = isinstance(initial, Hint)
    start = Start.given(problem, initial_permutation(problem, names, initial))
    saved = None if checkpoint is None else open_checkpoint(checkpoint, problem, settings, start.order, is_hint)

    resumed = None if saved is None else saved_choices(saved, settings.seed)
    if not resumed and (listing := listing_in_doubt(problem, settings)):
        start = start.timed(problem, *listing)
    choices = resumed or choose(problem, settings, start.seconds_per_call)
    if start.order is None and not resumed:
        start = Start.warm(problem, settings, choices, solve)
    result = run(problem, as_method(method, choices.method), settings, choices, start, saved)
    if choices.default_time_limit and result.stop_reason == "time_limit":
        log.info(
            "With no limit given, the search took %.2g s, and proved nothing. Another seed may end far from this cost: "
            "if it does, give a longer time_limit.",
            choices.default_time_limit,
        )
    return result if is_hint else _within_rules(problem, names, result)


def _within_rules(problem: Problem, names: Names, result: Result) -> Result:
    """A search may end before it has mended its `initial`."""
    if result.cost < math.inf or not isinstance(problem, Mendable):
        return result
    permutation, history = problem.mended(result.permutation), result.history.copy()
    history.cost[-1:] = cost = problem.cost(permutation)
    order, details = names.order(permutation), details_of(problem, permutation)
    return replace(result, permutation=permutation, order=order, cost=cost, history=history, **details)
