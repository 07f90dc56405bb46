"""Show how the time per evaluation and the memory grow from 100 to 10,000 elements, on random instances."""

import argparse
import time
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

import permqio
from benchmarks.processes import in_fresh_process, peak_megabytes
from benchmarks.tables import OUTPUT, machine, note, publish, table

STEPS = ("local", "hop")
MACHINES = 10
PROBLEMS = ("Delivery", "TSP", "QAP", "LinearOrdering", "FlowShop", "JobShop")
# Small enough to take no memory, and too large for an exact method.
WARM_UP_SIZE = 40


def random_data(name: str, size: int) -> dict[str, object]:
    """The arguments of a problem with this many elements."""
    rng = np.random.default_rng(size)
    points = rng.random((size, 2))
    match name:
        case "Delivery":
            weights = np.append(0, rng.lognormal(size=size - 1))
            return {"coefficients": cdist(points, points), "weights": weights, "vehicle_weight": weights.sum()}
        case "TSP":
            return {"coordinates": points}
        case "QAP":
            return {"flows": rng.integers(100, size=(size, size)), "distances": np.rint(100 * cdist(points, points))}
        case "LinearOrdering":
            return {"matrix": rng.integers(100, size=(size, size))}
        case "FlowShop":
            return {"times": rng.integers(1, 100, size=(size, MACHINES))}
        case _:
            machines = rng.permuted(np.tile(np.arange(MACHINES), (size // MACHINES, 1)), axis=1)
            return {"machines": machines, "times": rng.integers(1, 100, size=machines.shape)}


def warm_up(name: str) -> None:
    problem = getattr(permqio, name)(**random_data(name, WARM_UP_SIZE))
    for step in STEPS:
        permqio.solve(problem, step=step, time_limit=0.02, seed=0, workers=1)


def measure(name: str, size: int, seconds: float) -> list[str]:
    """To be run in a fresh process, whose peak memory is then this problem's alone."""
    warm_up(name)
    idle = peak_megabytes()

    data = random_data(name, size)
    started = time.perf_counter()
    problem = getattr(permqio, name)(**data)
    paces, searching = [], 0.0
    for step in STEPS:
        result = permqio.solve(problem, step=step, time_limit=seconds, seed=0, workers=1)
        first = result.history[0]
        elapsed, evaluations = result.seconds - first.seconds, result.evaluations - first.evaluations
        paces.append(f"{1e9 * elapsed / evaluations:,.0f} ns" if evaluations else "out of time")
        searching += elapsed
    set_up = time.perf_counter() - started - searching
    peak = peak_megabytes()
    return [*paces, f"{set_up:.2f} s", f"{peak:,.0f} MB", f"{peak - idle:,.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="INSTANCES", nargs="?", help="not needed, as the instances are generated")
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=PROBLEMS)
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 1000, 10_000], metavar="SIZE")
    parser.add_argument("--seconds", type=float, default=1.0, help="for each step and size")
    parser.add_argument("--output", type=Path, default=OUTPUT, metavar="FOLDER")
    arguments = parser.parse_args()

    columns = [*(f"Per evaluation, {step}" for step in STEPS), "Set-up", "Peak memory", "Above idle"]
    rows = []
    for name in arguments.problems:
        warm_up(name)  # Compile here, where the compiler's memory is not counted.
        limit = getattr(permqio, name).MAX_SIZE
        for size in arguments.sizes:
            if size <= limit:
                cells = in_fresh_process(measure, name, size, arguments.seconds)
            else:
                cells = [f"past its limit of {limit:,}", *[""] * (len(columns) - 1)]
            rows.append([name, f"{size:,}", *cells])
            note("  ".join(rows[-1]))
    publish(
        arguments.output / "scaling.md",
        "# Time and memory by size",
        f"One thread and {arguments.seconds:g} s for each step. The time per evaluation is taken from a run's first "
        "answer to its end, and includes applying the accepted moves. Set-up is the rest: building the problem and "
        "starting both runs. Memory is the peak of a fresh process, input arrays included, and idle is that process "
        f"after a run on {WARM_UP_SIZE} elements. Shops have {MACHINES} machines. {machine()}.",
        table(["Problem", "Elements", *columns], rows),
    )


if __name__ == "__main__":
    main()
