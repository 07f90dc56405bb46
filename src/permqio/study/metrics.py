"""The paper's performance vector [span, error] (section 2)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.errors import InputError
from permqio.kernel.problem import Problem
from permqio.methods.exact import require_within_reach
from permqio.problems.routes.route import RouteProblem
from permqio.result import Result
from permqio.solving import Options, solve

ROUNDING = 1e-12
"""Two optimal permutations, such as a tour and its reverse, can differ in cost by this share."""


@dataclass(frozen=True)
class Performance:
    """Means over the instances."""

    span: float
    """The share of all permutations that was evaluated."""
    error: float
    """(cost − optimum) / |optimum|. Missing an optimum of 0 is an infinite error."""
    queries: float
    """Evaluations, counting repeats."""
    unique_evaluations: float

    @property
    def vector(self) -> tuple[float, float]:
        return self.span, self.error


def performance(
    problems: Problem | Iterable[Problem], *, optima: ArrayLike | None = None, **options: Unpack[Options]
) -> Performance:
    """Solve each of `problems` with these keywords of `solve`, and measure how much was searched and how well.

    `optima` are the least costs, or the best known ones. By default the exact method finds them, which takes small
    problems only. Problem k is solved with `seed + k`, and `seed` is 0 unless given.
    """
    instances = list(problems) if isinstance(problems, Iterable) else [problems]
    if not instances or not all(isinstance(problem, Problem) for problem in instances):
        raise InputError("performance takes one Problem or several. For a function, use permqio.Function")
    if options.get("checkpoint") is not None:
        raise InputError("performance makes many runs, so it takes no checkpoint")
    seed = checks.whole("seed", options.get("seed") or 0, 0)
    if optima is None:
        try:
            for problem in instances:
                require_within_reach(problem)
        except InputError as refusal:
            raise InputError(f"{refusal}. Give the best known costs as optima") from None
        optima = [optimum_of(problem) for problem in instances]
    least = checks.table("optima", np.atleast_1d(optima), (len(instances),))

    rows = []
    for k, problem in enumerate(instances):
        settings: Options = {**options, "seed": seed + k, "count_unique": True}
        result = solve_unbroken(problem, **settings)
        if result.method == "exact" and isinstance(problem, RouteProblem):
            raise InputError('the Held-Karp algorithm prices no whole route and has no span: try method="pa"')
        error = relative_error(result.cost, least[k])
        rows.append((span(problem, result), error, result.evaluations, result.unique_evaluations))
    return Performance(*np.mean(np.array(rows), axis=0).tolist())


def span(problem: Problem, result: Result) -> float:
    """𝒮: unique evaluations over the number of permutations, which may be too large for a float."""
    assert result.unique_evaluations is not None
    return min(result.unique_evaluations * math.exp(-problem.order_encoding.log_states), 1.0)


def relative_error(cost: float, optimum: float) -> float:
    """ℰ for one run."""
    if math.isclose(cost, optimum, rel_tol=ROUNDING):
        return 0.0
    return (cost - optimum) / abs(optimum) if optimum else math.copysign(math.inf, cost)


def optimum_of(problem: Problem) -> float:
    return solve_unbroken(problem, method="exact").cost


def solve_unbroken(problem: Problem, **options: Unpack[Options]) -> Result:
    """`solve`, except that Ctrl-C raises, since a run cut short is no measurement."""
    result = solve(problem, **options)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return result
