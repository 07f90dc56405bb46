"""Compare the methods on every problem at a short and a longer budget: the table that `auto` is chosen from."""

import argparse
import itertools
from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks import library
from benchmarks.library import Instance
from benchmarks.tables import OUTPUT, machine, note, percent, publish, table

METHODS = ("pt", "pa", "ssmc", "sa", "memetic")
# For each family a middling and a large instance, hard enough to tell the methods apart.
INSTANCES = {
    "latency": ("att532", "pr1002"),
    "tsp": ("dsj1000", "pla7397"),
    "atsp": ("ftv170", "rbg443"),
    "qap": ("sko100a", "tai100a"),
    "lop": ("t1d200.01", "stabu1_250"),
    "flowshop": ("ta051", "ta101"),
    "jobshop": ("la29", "ta41"),
}


def compare(instances: list[Instance], seconds: float, arguments: argparse.Namespace) -> list[str]:
    """One row: each method's mean gap with the lowest in bold, and that of `auto` with what it picks."""
    gaps: dict[str, list[float]] = {method: [] for method in ("auto", *METHODS)}
    picks = {}
    for instance, seed in itertools.product(instances, arguments.seeds):
        solve = partial(instance.solve, step=arguments.step, time_limit=seconds, seed=seed, workers=arguments.workers)
        gap, auto = solve()
        picks[f"{auto.method}, {auto.step}"] = None
        for method, found in gaps.items():  # What `auto` has picked is not run a second time.
            found.append(gap if method in ("auto", auto.method) else solve(method=method)[0])
    means = {method: fmean(found) for method, found in gaps.items()}
    note(f"{instances[0].family:8} {seconds:g} s " + " ".join(f"{name} {percent(gap)}" for name, gap in means.items()))
    cells = [f"**{percent(gap)}**" if gap == min(means.values()) else percent(gap) for gap in means.values()]
    names = ", ".join(row.name for row in instances)
    return [instances[0].family, names, f"{seconds:g} s", *cells[1:], percent(means["auto"]), "; ".join(picks)]


def main() -> None:
    parser = library.argument_parser(__doc__)
    parser.add_argument("--families", nargs="+", choices=INSTANCES, default=list(INSTANCES))
    parser.add_argument("--budgets", nargs="+", type=float, default=[0.2, 2], metavar="SECONDS")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], metavar="SEED")
    parser.add_argument("--step", default="auto")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--output", type=Path, default=OUTPUT, metavar="FOLDER")
    arguments = parser.parse_args()

    index = library.load(arguments.folder)
    rows = [
        compare([index[family, name] for name in INSTANCES[family]], seconds, arguments)
        for family in arguments.families
        for seconds in arguments.budgets
    ]
    publish(
        arguments.output / "methods.md",
        "# Method by problem by budget",
        f"Mean gap to the best known values. Step {arguments.step}, {arguments.workers} workers, "
        f"seeds {arguments.seeds}. {machine()}.",
        table(["Family", "Instances", "Budget", *METHODS, "auto", "auto picks"], rows),
    )


if __name__ == "__main__":
    main()
