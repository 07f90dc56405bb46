"""The command line of a set of races: make the chosen runs, and report all that are kept."""

import argparse
import itertools
import os
import traceback
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks import library
from benchmarks.harness import plot, report, runs
from benchmarks.harness.rules import UNSEEDED, Race
from benchmarks.harness.runner import Runner
from benchmarks.harness.standings import Standings
from benchmarks.processes import ONE_THREAD
from benchmarks.tables import OUTPUT, note, publish

QUICK_SHARE = 0.1


def argument_parser(description: str | None, races: dict[str, Race]) -> argparse.ArgumentParser:
    solvers = sorted({entrant.name for race in races.values() for entrant in race.entrants})
    parser = library.argument_parser(description)
    parser.add_argument("--races", nargs="+", choices=races, default=list(races))
    parser.add_argument("--solvers", nargs="+", choices=solvers, default=solvers)
    parser.add_argument("--groups", nargs="+", metavar="GROUP", help="only these, as the report names them")
    parser.add_argument("--seeds", nargs="+", type=int, metavar="SEED", help="default: those of the published tables")
    parser.add_argument("--resume", action="store_true", help="leave out the runs that are kept already")
    parser.add_argument("--report", action="store_true", help="run nothing")
    parser.add_argument("--quick", action="store_true", help="a tenth of each budget, on one instance a group")
    parser.add_argument("--output", type=Path, default=OUTPUT, metavar="FOLDER")
    return parser


def main(title: str, races: dict[str, Race], arguments: argparse.Namespace) -> None:
    """The report and the plot are named by `title`."""
    output = arguments.output / "quick" if arguments.quick else arguments.output
    store = output / "runs.jsonl"
    os.environ.update(ONE_THREAD)
    failures, results = [], []
    for name, race in races.items():
        race = race.shortened(QUICK_SHARE) if arguments.quick else race
        if name in arguments.races and not arguments.report:
            failures += _run_race(name, race, store, arguments)
        if kept := [run for run in runs.load(store) if run.race == name]:
            results.append((race, Standings(kept)))
    if results:
        plot.draw(results, output / f"{title}.png")
        publish(output / f"{title}.md", *report.paragraphs(results, f"{title}.png", quick=arguments.quick))
    if failures:
        raise SystemExit("\n".join(["These runs failed, and nothing of them was kept:", *failures]))
    if not results:
        raise SystemExit(f"Nothing was run, and {store} holds no earlier results.")


def _run_race(name: str, race: Race, store: Path, arguments: argparse.Namespace) -> Iterator[str]:
    """Keeps each run as it ends, and yields the failures."""
    cases = [case for case in race.cases(arguments.folder) if case.group in (arguments.groups or [case.group])]
    if arguments.quick:
        cases = [next(group) for _, group in itertools.groupby(cases, lambda case: case.group)]
    done = {run.key for run in runs.load(store)} if arguments.resume else set()
    for entrant in race.entrants:
        seeds = arguments.seeds if arguments.seeds and entrant.seeds != UNSEEDED else entrant.seeds
        entered = [case for case in cases if entrant in race.entrants_in(case.group)]
        with closing(Runner(race, entrant)) as runner:
            for case, budget, seed in itertools.product(entered, entrant.budgets, seeds):
                run = runs.Run(name, entrant.name, case.group, case.name, seed, budget, entrant.threads, case.reference)
                if entrant.name not in arguments.solvers or run.key in done:
                    continue
                label = f"{name:8} {entrant.name:16} {case.name:18} seed {seed}"
                try:
                    run = runner.run(run, case)
                except Exception as error:  # One fault must not cost the runs after it.
                    note(traceback.format_exc())
                    yield f"{label}: {error!r}"
                else:
                    runs.append(store, run)
                    note(f"{label} {run.cost():>18,.2f} after {run.spent:,.2f} of {budget:,g}")
