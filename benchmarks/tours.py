"""Tours of 400 to 1,200 nodes on one thread: how often a third of the time of one run of LKH gives as short a tour."""

import time

import numpy as np

import permqio
from benchmarks import library, tables
from benchmarks.solvers.lkh import one_run

SIZES = range(400, 1201)
SHARE_OF_TIME = 1 / 3


def duel(instance: library.Instance, seed: int) -> tuple[float, float, float, float]:
    """LKH's length and seconds, and then ours."""
    model, start = instance.model(), time.perf_counter()
    tour = one_run(model.matrix, np.random.default_rng(seed))
    their_seconds, theirs = time.perf_counter() - start, model.objective(np.roll(tour, -tour.argmin()))
    problem, start = instance.problem(), time.perf_counter()
    found = permqio.solve(problem, time_limit=SHARE_OF_TIME * their_seconds, target=theirs, workers=1, seed=seed)
    our_seconds = time.perf_counter() - start
    return theirs, their_seconds, model.judge(found.permutation, claimed=found.cost), our_seconds


def main() -> None:
    parser = library.argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=4)
    arguments = parser.parse_args()
    instances = [row for row in library.load(arguments.folder).values() if row.family == "tsp" and row.size in SIZES]
    instances[0].solve(time_limit=0.1)  # Compile, before any call is timed.
    rows = []
    for instance in instances:
        tables.note(instance.name)
        theirs, their_seconds, ours, seconds = np.array([duel(instance, seed) for seed in range(arguments.seeds)]).T
        gaps = (tables.percent(100 * (lengths.mean() / instance.best_known - 1)) for lengths in (theirs, ours))
        level = f"{(ours <= theirs).sum()} of {arguments.seeds}"
        rows.append([instance.name, *gaps, f"{their_seconds.mean():.1f} s", f"{seconds.mean():.2f} s", level])
    tables.publish(
        tables.OUTPUT / "tours.md",
        f"We stop at LKH's length, or after a third of its time. {tables.machine()}.",
        tables.table(["Instance", "LKH's gap", "Our gap", "LKH took", "We took", "As short"], rows),
    )


if __name__ == "__main__":
    main()
