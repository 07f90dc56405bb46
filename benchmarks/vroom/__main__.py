"""Race `permqio vroom` against VROOM on generated requests, each at its default effort and on one thread.

VROOM's answers and times are kept in a folder, so its slow runs are made once. The referee checks both sides.
"""

import argparse
import statistics
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import tables
from benchmarks.vroom.generator import KINDS, generate
from benchmarks.vroom.referee import faults, rank
from benchmarks.vroom.runs import Run, run, saved_request, stored_run

OURS = [sys.executable, "-m", "permqio", "vroom"]
HEADER = ("Request", "Priority", "Unassigned", "Cost", "Cheaper by", "Rank", "Solving, s", "Command, s")


class Race(NamedTuple):
    name: str
    ours: Run
    theirs: Run

    @property
    def is_lost(self) -> bool:
        return rank(self.ours.answer) > rank(self.theirs.answer)

    @property
    def serves_alike(self) -> bool:
        """Only then do the costs compare: a plan that serves more may well cost more."""
        return rank(self.ours.answer)[:2] == rank(self.theirs.answer)[:2]

    @property
    def saving(self) -> float:
        return 1 - self.ours.answer["summary"]["cost"] / self.theirs.answer["summary"]["cost"]

    def row(self) -> list[str]:
        sides = self.ours, self.theirs
        figures = [[side.answer["summary"][key] for side in sides] for key in ("priority", "unassigned", "cost")]
        seconds = [[side.solving_seconds for side in sides], [side.command_seconds for side in sides]]
        return [
            self.name,
            *(f"{ours} / {theirs}" for ours, theirs in figures),
            f"{self.saving:.1%}",
            "below" if self.is_lost else "same" if rank(self.ours.answer) == rank(self.theirs.answer) else "above",
            *(f"{ours:.1f} / {theirs:.1f}" for ours, theirs in seconds),
        ]


def race(kind: str, tasks: int, seed: int, arguments: argparse.Namespace) -> Race:
    name, request = f"{kind}-{tasks}-{seed}", generate(kind, tasks, seed)
    path = saved_request(request, arguments.folder, name)
    theirs, ours = stored_run([arguments.vroom], path), run([*OURS, *arguments.flags.split()], path)
    for side, each in (("VROOM", theirs), ("permqio", ours)):
        if found := faults(request, each.answer):
            raise SystemExit(f"{side}'s answer to {path} is wrong: {found[0]}")
    result = Race(name, ours, theirs)
    tables.note("  ".join(result.row()))
    return result


def summary(races: Sequence[Race]) -> str:
    alike = [each.saving for each in races if each.serves_alike]
    solving = [each.ours.solving_seconds / each.theirs.solving_seconds for each in races]
    command = [each.ours.command_seconds / each.theirs.command_seconds for each in races]
    return (
        f"Ranked below VROOM on {sum(each.is_lost for each in races)} of {len(races)}. "
        f"Cheaper by {statistics.mean(each.saving for each in races):.1%} on average"
        + (f", and by {statistics.mean(alike):.1%} on the {len(alike)} where both serve as much. " if alike else ". ")
        + f"Solving takes {statistics.mean(solving):.0%} of VROOM's time, and at most {max(solving):.0%}. "
        f"The whole command takes {statistics.mean(command):.0%}, and at most {max(command):.0%}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.vroom", description=__doc__)
    parser.add_argument("--vroom", default="vroom", help="the real program, which pyvroom installs")
    parser.add_argument("--folder", type=Path, default=tables.OUTPUT / "vroom", help="for its stored answers")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 200, 400], help="in tasks")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1], help="of the requests")
    parser.add_argument("--flags", default="", help="more flags for permqio, as in --flags='-x 4'")
    arguments = parser.parse_args()

    run(OURS, saved_request(generate("mixed-fleet", 20, 0), arguments.folder, "compiling"))
    sizes, kinds, seeds = arguments.sizes, arguments.kinds, arguments.seeds
    races = [race(kind, tasks, seed, arguments) for tasks in sizes for kind in kinds for seed in seeds]
    caption = f"permqio / VROOM, in CPU seconds on one thread. {tables.machine()}."
    rows = tables.table(HEADER, (each.row() for each in races))
    tables.publish(tables.OUTPUT / "vroom.md", caption, rows, summary(races))


if __name__ == "__main__":
    main()
