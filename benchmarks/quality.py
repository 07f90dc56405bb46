"""Measure permqio's gaps to the best known values, by family and size."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks import library
from benchmarks.library import Instance
from benchmarks.processes import in_fresh_process, peak_megabytes
from benchmarks.tables import OUTPUT, machine, note, percent, publish, table

HARD_FLOW_SHOPS = ("ta051", "ta081", "ta101", "ta111")
JOB_SHOPS = ("ft10", "la29", "ta01", "ta21", "ta41", "ta51", "ta71")
MEMORY_WATCHED = ("d18512",)


@dataclass(frozen=True)
class Group:
    """Instances of one family that get the same time."""

    family: str
    scope: str
    seconds: float
    covers: Callable[[Instance], bool] = lambda _: True


GROUPS = (
    Group("latency", "up to 107 nodes", 2, lambda row: row.size <= 107),
    Group("latency", "120 to 1,002 nodes", 10, lambda row: 120 <= row.size <= 1002),
    Group("tsp", "up to 1,002 nodes", 10, lambda row: row.size <= 1002),
    Group("tsp", "above 1,002 nodes", 30, lambda row: row.size > 1002),
    Group("atsp", "all", 10),
    Group("qap", "up to n = 36", 2, lambda row: row.size <= 36),
    Group("qap", "all", 10),
    Group("lop", "proved optima", 2, lambda row: row.proven),
    Group("lop", "the rest", 10, lambda row: not row.proven),
    Group("flowshop", ", ".join(HARD_FLOW_SHOPS), 10, lambda row: row.name in HARD_FLOW_SHOPS),
    Group("flowshop", "other Taillard", 10, lambda row: row.name not in HARD_FLOW_SHOPS),
    Group("jobshop", ", ".join(JOB_SHOPS), 10, lambda row: row.name in JOB_SHOPS),
)


class Run(NamedTuple):
    gap: float
    seconds: float
    evaluations: int
    search: str
    megabytes: float


Runs = dict[Instance, list[Run]]


def run_once(instance: Instance, options: dict[str, Any]) -> Run:
    gap, result = instance.solve(**options)
    return Run(gap, result.seconds, result.evaluations, f"{result.method}/{result.step}", peak_megabytes())


def measure(instance: Instance, seconds: float, arguments: argparse.Namespace) -> list[Run]:
    runs = []
    for seed in arguments.seeds:
        options = {name: getattr(arguments, name) for name in ("method", "step", "workers")}
        options |= {"time_limit": seconds, "seed": seed}
        watched = instance.name in MEMORY_WATCHED
        run = in_fresh_process(run_once, instance, options) if watched else run_once(instance, options)
        note(
            f"{instance.family:8} {instance.name:16} seed {seed} {percent(run.gap):>8} {run.seconds:6.2f} s "
            f"{run.evaluations:>14,} evaluations  {run.search}"
        )
        runs.append(run)
    return runs


def summary_row(group: Group, seconds: float, runs: Runs, covered: int) -> list[str]:
    gaps = [run.gap for repeats in runs.values() for run in repeats]
    scope = f"{group.scope} ({covered if len(runs) == covered else f'only {len(runs)} of {covered}'})"
    reached = f"{sum(gap <= 0 for gap in gaps)} of {len(gaps)} runs"
    return [group.family, scope, f"{seconds:g} s", percent(fmean(gaps)), reached]


def memory_notes(runs: Runs) -> list[str]:
    peaks = {row.name: max(run.megabytes for run in runs[row]) for row in runs if row.name in MEMORY_WATCHED}
    return [f"{name} takes {peak:,.0f} MB." for name, peak in peaks.items()]


def instance_row(instance: Instance, seconds: float, runs: list[Run]) -> list[str]:
    gaps = [run.gap for run in runs]
    took = f"{fmean(run.seconds for run in runs):.2f} s"
    return [instance.family, instance.name, f"{seconds:g} s", percent(fmean(gaps)), percent(max(gaps)), took]


def parse_arguments() -> argparse.Namespace:
    parser = library.argument_parser(__doc__)
    parser.add_argument("--families", nargs="+", choices=library.READERS, default=list(library.READERS))
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="only these instances")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], metavar="SEED")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--step", default="auto")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--scale", type=float, default=1.0, help="multiply every time limit by this")
    parser.add_argument("--output", type=Path, default=OUTPUT, metavar="FOLDER")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    rows = library.load(arguments.folder).values()
    covered = {
        group: [row for row in rows if row.family == group.family and group.covers(row)]
        for group in GROUPS
        if group.family in arguments.families
    }
    available = {row.name for members in covered.values() for row in members}
    names = set(arguments.instances or available)
    if names - available:
        raise SystemExit(f"No group of the chosen families covers {', '.join(sorted(names - available))}.")

    summaries, details, memory = [], [], []
    for group, members in covered.items():
        seconds = group.seconds * arguments.scale
        if runs := {row: measure(row, seconds, arguments) for row in members if row.name in names}:
            summaries.append(summary_row(group, seconds, runs, len(members)))
            memory += memory_notes(runs)
            details += [instance_row(row, seconds, repeats) for row, repeats in runs.items()]
    publish(
        arguments.output / "quality.md",
        "# Gaps to the best known values",
        table(["Family", "Instance", "Limit", "Mean gap", "Worst gap", "Took"], details),
        f"Method {arguments.method}, step {arguments.step}, {arguments.workers} workers, seeds {arguments.seeds}, "
        f"{arguments.scale:g} × each group's time. A run stops early at the best known value. {machine()}.",
        table(["Family", "Instances", "Limit", "Mean gap", "At the best known"], summaries),
        *memory,
    )


if __name__ == "__main__":
    main()
