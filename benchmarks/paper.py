"""The paper's performance vector, each method against simulated annealing, and the four ladders side by side.

    python -m benchmarks.paper [--instances 100]

Every budget is in evaluations, so the figures do not depend on the machine. The defaults were tuned on seeds from
10,000 up, and these are the seeds from 0.
"""

import argparse
import functools
import math
from typing import NamedTuple

import numpy as np

import permqio
from benchmarks.tables import OUTPUT, note, publish, table
from permqio.methods.tempering import LADDERS
from permqio.study.experiments import ADJACENT_QUERIES, PAPER_QUERIES, SHORT_QUERIES
from permqio.study.instances import GENERATORS
from permqio.study.metrics import optimum_of, relative_error, solve_unbroken


class Case(NamedTuple):
    generator: str
    stops: int
    step: str
    queries: int


VECTORS = [
    (Case("geometric", 10, "adjacent", ADJACENT_QUERIES), "pa"),
    (Case("geometric", 10, "auto", SHORT_QUERIES), "pa"),
    *((Case("geometric", 20, "auto", PAPER_QUERIES), method) for method in ("pa", "pt", "ssmc")),
]
CONTESTS = [
    Case(generator, *settings)
    for generator in GENERATORS
    for settings in ((10, "adjacent", PAPER_QUERIES), (10, "auto", SHORT_QUERIES), (20, "auto", PAPER_QUERIES))
]
RESTARTS = 20
"""A second baseline shares the budget among this many walkers, to tell the worth of selection from that of numbers."""

LADDER_STOPS, LADDER_INSTANCES, LADDER_ROUNDS = 20, 3, 4000
LADDER_SETTINGS = {"population": 10, "hot": 100.0, "cold": 1.0, "steps": 60}
"""From molten to frozen: these instances cost a few hundred."""


@functools.cache
def instances(generator: str, stops: int, count: int) -> tuple[list[permqio.Delivery], list[float]]:
    note(f"Solving {count} {generator} instances of {stops} stops exactly")
    problems = [GENERATORS[generator](stops, seed) for seed in range(count)]
    return problems, [optimum_of(problem) for problem in problems]


def vectors(count: int) -> str:
    rows = []
    for case, method in VECTORS:
        problems, optima = instances(case.generator, case.stops, count)
        found = permqio.performance(
            problems, optima=optima, method=method, step=case.step, max_evaluations=case.queries, workers=1
        )
        counts = (f"{found.queries:,.0f}", f"{found.unique_evaluations:,.0f}")
        rows.append([method, case.step, case.stops, *counts, f"{found.span:.3g}", f"{found.error:.5f}"])
    return table(["Method", "Step", "Stops", "Queries", "Unique", "Span", "Error"], rows)


def contests(count: int) -> str:
    methods = {name: name for name in ("pa", "pt", "ssmc", "sa")}
    methods[f"sa × {RESTARTS}"] = permqio.SimulatedAnnealing(population=RESTARTS)
    rows = []
    for case in CONTESTS:
        note(f"Comparing the methods: {case}")
        cells = [mean_error(case, method, count) for method in methods.values()]
        rows.append([case.generator, case.stops, case.step, f"{case.queries:,}", *cells])
    return table(["Instances", "Stops", "Step", "Queries", *methods], rows)


def mean_error(case: Case, method: object, count: int) -> str:
    errors = []
    for seed, (problem, optimum) in enumerate(zip(*instances(case.generator, case.stops, count), strict=True)):
        found = solve_unbroken(
            problem, method=method, step=case.step, max_evaluations=case.queries, seed=seed, workers=1
        )
        errors.append(100 * relative_error(found.cost, optimum))
    return f"{np.mean(errors):.2f} ± {np.std(errors, ddof=1) / math.sqrt(count):.2f}"


def ladders() -> str:
    queries = LADDER_ROUNDS * LADDER_SETTINGS["population"] * LADDER_SETTINGS["steps"]
    problems = [GENERATORS["geometric"](LADDER_STOPS, seed) for seed in range(LADDER_INSTANCES)]
    rows = []
    for ladder in LADDERS:
        note(f"Running the {ladder} ladder")
        method = permqio.ParallelTempering(ladder=ladder, **LADDER_SETTINGS)
        runs = [solve_unbroken(p, method=method, max_evaluations=queries, seed=0, workers=1) for p in problems]
        rates = np.array([run.diagnostics["swap_rate"] for run in runs])
        trips = np.mean([1000 * run.diagnostics["round_trips"] / run.diagnostics["rounds"] for run in runs])
        rows.append([ladder, f"{rates.min(axis=1).mean():.2f}", f"{rates.max(axis=1).mean():.2f}", f"{trips:.1f}"])
    return table(["Ladder", "Lowest swap rate", "Highest swap rate", "Round trips in 1,000 rounds"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--instances", type=int, default=100)
    count = parser.parse_args().instances
    if count < 2:
        parser.error("a standard error needs at least 2 instances")
    publish(
        OUTPUT / "paper.md",
        f"The performance vector over {count} geometric instances:",
        vectors(count),
        f"Mean error in per cent over {count} instances, and its standard error:",
        contests(count),
        f"The ladders on {LADDER_INSTANCES} geometric instances of {LADDER_STOPS} stops, with {LADDER_SETTINGS}:",
        ladders(),
    )


if __name__ == "__main__":
    main()
