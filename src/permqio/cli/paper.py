"""`permqio paper`: the paper's study, and two experiments that go past it."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from permqio import checks
from permqio.cli.paths import check_outputs
from permqio.cli.statuses import INTERRUPTED
from permqio.errors import InputError
from permqio.workers.backend import available_cores

log = logging.getLogger("permqio")

SIZES = (6, 8, 10, 12, 16, 20, 30)
FOLDER = Path("paper")
FEWEST_STOPS, MOST_STOPS = 2, 200


def paper_command(
    context: typer.Context,
    sizes: Annotated[
        list[str] | None,
        typer.Option(metavar="N ...", help=f"The numbers of stops. [default: {' '.join(map(str, SIZES))}]"),
    ] = None,
    instances: Annotated[int, typer.Option(metavar="N", help="Instances of each size and generator.")] = 10,
    seconds: Annotated[
        float, typer.Option(metavar="S", help="The time of each run on a tour or its penalty form.")
    ] = 0.1,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes. By default one a core.")] = None,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write to.")] = FOLDER,
) -> None:
    """Run the experiments of arXiv:2212.02669 and two more, and write a CSV and the figures."""
    from permqio.study import experiments, report
    from permqio.study.measurements import Measurements
    from permqio.study.runner import run_tasks

    more_sizes = context.args  # An option takes one value, so those after it come as extra arguments.
    if more_sizes and not sizes:
        raise InputError(f"unexpected argument {more_sizes[0]!r}: sizes follow --sizes, and the folder follows -o")
    stops = _numbers_of_stops(sizes + more_sizes) if sizes else SIZES
    count, seconds = checks.whole("--instances", instances, 1), checks.number("--seconds", seconds, above=0)
    workers = available_cores() if workers is None else checks.whole("--workers", workers, 1)
    if output.exists() and not output.is_dir():
        raise InputError(f"Cannot write into {output}: it is not a folder.")
    output.mkdir(parents=True, exist_ok=True)
    check_outputs([output / name for name in report.FILES], inputs=[])

    tasks = list(experiments.tasks(stops, count, seconds))
    log.info("Running the study. With the default settings that takes a few minutes.")
    rows, interrupted = [], False
    try:
        for row in run_tasks(tasks, workers):
            rows.append(row)  # One by one, so that Ctrl-C keeps them.
    except KeyboardInterrupt:
        interrupted = True
        log.warning("Interrupted. Only the instances that were finished are reported.")
    if rows:
        log.info("Wrote %s", ", ".join(map(str, report.write_files(Measurements(rows), output))))
        typer.echo(report.summary(Measurements(rows)))
    if interrupted:
        raise typer.Exit(INTERRUPTED)


def _numbers_of_stops(arguments: list[str]) -> list[int]:
    """Sizes apart by spaces or commas, in rising order."""
    words = " ".join(arguments).replace(",", " ").split() or [""]
    for word in words:
        if not (word.isdecimal() and FEWEST_STOPS <= int(word) <= MOST_STOPS):
            raise InputError(f"--sizes takes numbers of stops from {FEWEST_STOPS} to {MOST_STOPS}, not {word!r}")
    return sorted(set(map(int, words)))
