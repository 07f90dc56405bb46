"""Compare the methods on every problem at a short and a longer budget: the table that `auto` is chosen from."""

import argparse
from pathlib import Path
from statistics import fmean

from benchmarks import library
from benchmarks.library import Instance
from benchmarks.tables import OUTPUT, machine, note, percent, publish, table

METHODS = ("pt", "pa", "ssmc", "sa")
# For each family a middling and a large instance, hard enough to tell the methods apart.
INSTANCES = {
    "latency": ("rat195", "att532"),
    "tsp": ("pcb442", "pr1002"),
    "atsp": ("ftv170", "rbg443"),
    "qap": ("tai50b", "sko100a"),
    "lop": ("t1d100.01", "stabu1_250"),
    "flowshop": ("ta051", "ta101"),
    "jobshop": ("la29", "ta41"),
}


def compare(instances: list[Instance], seconds: float, arguments: argparse.Namespace) -> list[str]:
    """One row: each method's mean gap with the lowest in bold, and what `auto` picks."""

    def solve(instance: Instance, method: str, seed: int) -> tuple:
        return instance.solve(
            method=method, step=arguments.step, time_limit=seconds, seed=seed, workers=arguments.workers
        )

    family, gaps = instances[0].family, {}
    for method in METHODS:
        gaps[method] = fmean(solve(instance, method, seed)[0] for instance in instances for seed in arguments.seeds)
        note(f"{family:8} {seconds:g} s {method:4} {percent(gaps[method])}")
    _, auto = solve(instances[0], "auto", arguments.seeds[0])
    cells = [f"**{percent(gap)}**" if gap == min(gaps.values()) else percent(gap) for gap in gaps.values()]
    return [family, ", ".join(row.name for row in instances), f"{seconds:g} s", *cells, f"{auto.method}, {auto.step}"]


def main() -> None:
    parser = library.argument_parser(__doc__)
    parser.add_argument("--families", nargs="+", choices=INSTANCES, default=list(INSTANCES))
    parser.add_argument("--budgets", nargs="+", type=float, default=[0.2, 2], metavar="SECONDS")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2], metavar="SEED")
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
        table(["Family", "Instances", "Budget", *METHODS, "auto picks"], rows),
    )


if __name__ == "__main__":
    main()
