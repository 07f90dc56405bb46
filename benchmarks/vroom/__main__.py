"""Race `permqio vroom` against VROOM on generated requests, each at its default effort and on one thread.

VROOM's answers and times are kept in a folder, so its slow runs are made once. The referee checks both sides.
"""

import argparse
import math
import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import tables
from benchmarks.vroom.generator import KINDS, generate
from benchmarks.vroom.referee import faults, rank
from benchmarks.vroom.runs import Run, run, saved_request, stored_run

OURS = [sys.executable, "-m", "permqio", "vroom"]
HEADER = ("Request", "Priority", "Unassigned", "Cost", "Rank", "Saving on its tasks", "Solving, s", "Command, s")


class Race(NamedTuple):
    """A plan that serves more may well cost more, so `alike` is our answer for just the tasks that VROOM serves."""

    name: str
    ours: Run
    theirs: Run
    alike: Run

    @property
    def place(self) -> str:
        ours, theirs = rank(self.ours.answer), rank(self.theirs.answer)
        return "below" if ours > theirs else "same" if ours == theirs else "above"

    @property
    def saving(self) -> float | None:
        """None if we cannot serve all of those."""
        ours, theirs = self.alike.answer["summary"], self.theirs.answer["summary"]
        return None if ours["unassigned"] else 1 - ours["cost"] / theirs["cost"]

    def row(self) -> list[str]:
        sides = self.ours, self.theirs
        figures = [[side.answer["summary"][key] for side in sides] for key in ("priority", "unassigned", "cost")]
        seconds = [[side.solving_seconds for side in sides], [side.command_seconds for side in sides]]
        return [
            self.name,
            *(f"{ours} / {theirs}" for ours, theirs in figures),
            self.place,
            "not all served" if self.saving is None else f"{self.saving:.1%}",
            *(f"{ours:.1f} / {theirs:.1f}" for ours, theirs in seconds),
        ]


def race(kind: str, tasks: int, seed: int, arguments: argparse.Namespace) -> Race:
    name, request = f"{kind}-{tasks}-{seed}", generate(kind, tasks, seed)

    def refereed(request: dict, running: Callable[[Sequence[str], Path], Run], command: Sequence[str]) -> Run:
        result = running(command, path := saved_request(request, arguments.folder, name))
        if found := faults(request, result.answer):
            raise SystemExit(f"{' '.join(command)} answers {path} wrongly: {found[0]}")
        return result

    command = [*OURS, *arguments.flags.split()]
    theirs, ours = refereed(request, stored_run, [arguments.vroom]), refereed(request, run, command)
    left = theirs.answer["unassigned"]
    result = Race(name, ours, theirs, refereed(without(left, request), run, command) if left else ours)
    tables.note("  ".join(result.row()))
    return result


def without(tasks: list[dict], request: dict) -> dict:
    left = {(task["type"], task["id"]) for task in tasks}
    return request | {
        "jobs": [job for job in request["jobs"] if ("job", job["id"]) not in left],
        "shipments": [each for each in request["shipments"] if ("pickup", each["pickup"]["id"]) not in left],
    }


def summary(races: Sequence[Race]) -> str:
    savings = [each.saving for each in races if each.saving is not None]
    solving = [each.ours.solving_seconds / each.theirs.solving_seconds for each in races]
    command = [each.ours.command_seconds / each.theirs.command_seconds for each in races]
    return (
        f"Ranked below VROOM on {sum(each.place == 'below' for each in races)} of {len(races)}. "
        f"On its tasks, cheaper by {statistics.mean(savings or [math.nan]):.1%} on average, over {len(savings)}. "
        f"Solving takes {statistics.mean(solving):.0%} of VROOM's time, and at most {max(solving):.0%}. "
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
