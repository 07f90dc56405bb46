"""The three experiments. Each turns one seeded instance into rows of one table."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from permqio.errors import InputError
from permqio.kernel.problem import Problem
from permqio.methods import choosing
from permqio.problems import PenaltyForm
from permqio.result import Result
from permqio.study import instances
from permqio.study.metrics import optimum_of, relative_error, solve_unbroken, span

METHODS = ("pa", "ssmc", "pt", "sa")
PAPER_STOPS, PAPER_QUERIES, PAPER_ERROR = 10, 57_208, 0.00043
ADJACENT_QUERIES = 150_000
"""At ten stops. Most are repeats, and the unique ones then come just under the paper's span."""
SHORT_QUERIES = 2_000
"""At ten stops. With the paper's budget the default step seldom errs, and the methods could not be told apart."""
MOST_EXACT_STOPS = 20
"""Held-Karp then takes half a second and 170 MB. Each further stop doubles both."""
PENALTY_WEIGHTS = (0.2, 0.3, 0.45, 0.7, 1.0, 2.0)
"""w1 and w2, as shares of the longest leg."""
PENALTY_TEMPERATURES = (1 / 2, 1 / 15)
"""As shares of the weight: from constraints that break to none that do. So short a run could not calibrate them."""

# The experiments on deliveries: their step, and their budget at ten stops. It grows in proportion to the stops.
ADJACENT, DEFAULT_STEP, DEFAULT_STEP_SHORT = "adjacent", "default step", "default step, short"
DELIVERY_SETTINGS = {
    ADJACENT: ("adjacent", ADJACENT_QUERIES),
    DEFAULT_STEP: ("auto", PAPER_QUERIES),
    DEFAULT_STEP_SHORT: ("auto", SHORT_QUERIES),
}
DIRECT, PENALTY = "direct", "penalty form"


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """One run. NaN is what is not known or does not apply."""

    experiment: str
    generator: str
    stops: int
    seed: int  # of the instance and of the search
    method: str
    step: str
    penalty_weight: float
    seconds: float
    queries: int
    queries_to_best: int  # at the end of the round that found it
    unique_evaluations: float
    span: float
    valid: bool
    cost: float
    optimum: float
    error: float


Task = Callable[[], list[Measurement]]


def tasks(sizes: Sequence[int], count: int, seconds: float) -> Iterator[Task]:
    """The whole study, seed by seed, so that a part of it is a smaller study. `sizes` are in rising order."""
    solvable = [stops for stops in sizes if stops <= MOST_EXACT_STOPS]
    tour_sizes = sorted({solvable[(len(solvable) - 1) // 2], solvable[-1]}) if solvable else []
    for seed in range(count):
        for stops in sizes:
            for generator in instances.GENERATORS:
                yield partial(delivery_rows, generator, stops, seed)
                if generator == "geometric" and stops in tour_sizes:
                    yield partial(tour_rows, stops, seed, seconds)


def budget(at_ten_stops: int, stops: int) -> int:
    return round(at_ten_stops * stops / PAPER_STOPS)


def delivery_rows(generator: str, stops: int, seed: int) -> list[Measurement]:
    """Experiments 1 and 2: each method with its default settings, on budgets that are linear in the stops."""
    problem = instances.GENERATORS[generator](stops, seed)
    exact = stops <= MOST_EXACT_STOPS
    optimum = optimum_of(problem) if exact else math.nan
    rows = []
    for experiment in DELIVERY_SETTINGS if exact else [ADJACENT]:
        step, queries = DELIVERY_SETTINGS[experiment]
        for method in METHODS:
            limit = budget(queries, stops)
            result = solve_unbroken(
                problem, method=method, step=step, max_evaluations=limit, seed=seed, workers=1, count_unique=True
            )
            rows.append(_row(experiment, generator, problem, result, result.cost, optimum))
    return rows


def tour_rows(stops: int, seed: int, seconds: float) -> list[Measurement]:
    """Experiment 3: each method on a tour and on its penalty forms, for the same time on one core."""
    problem = instances.tour(stops, seed)
    optimum, longest = optimum_of(problem), float(problem.matrix().max())
    forms = {weight: PenaltyForm(problem, weight * longest, weight * longest) for weight in PENALTY_WEIGHTS}
    search = partial(solve_unbroken, time_limit=seconds, seed=seed, workers=1)
    rows = []
    for method in METHODS:
        result = search(problem, method=method)
        rows.append(_row(DIRECT, "tour", problem, result, result.cost, optimum))
        for weight, form in forms.items():
            hot, cold = (share * form.w1 for share in PENALTY_TEMPERATURES)
            result = search(form, method=choosing.METHODS[method](hot=hot, cold=cold))
            rows.append(_row(PENALTY, "tour", problem, result, _tour_length(form, result), optimum, weight))
    return rows


def _tour_length(form: PenaltyForm, result: Result) -> float:
    try:
        return form.problem.cost(form.decode(result.permutation))
    except InputError:
        return math.nan


def _row(
    experiment: str,
    generator: str,
    problem: Problem,
    result: Result,
    cost: float,
    optimum: float,
    penalty_weight: float = math.nan,
) -> Measurement:
    return Measurement(
        experiment=experiment,
        generator=generator,
        stops=problem.size - 1,
        seed=result.seed,
        method=result.method,
        step=result.step,
        penalty_weight=penalty_weight,
        seconds=round(result.seconds, 4),
        queries=result.evaluations,
        queries_to_best=int(result.history.evaluations[-1]),
        unique_evaluations=result.unique_evaluations or math.nan,
        span=span(problem, result) if result.unique_evaluations else math.nan,
        valid=not math.isnan(cost),
        cost=cost,
        optimum=optimum,
        error=relative_error(cost, optimum),
    )
