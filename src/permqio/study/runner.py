"""Running the study's tasks side by side. Small runs are mostly Python, so that takes processes."""

import sys
from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.progress import track

from permqio.study.experiments import Measurement, Task
from permqio.workers.processes import new_pool


def run_tasks(tasks: Sequence[Task], workers: int) -> Iterator[Measurement]:
    """The rows of each task in turn, with progress on standard error."""
    results = _results(tasks, workers)
    if sys.stderr.isatty():
        results = iter(track(results, "Measuring", total=len(tasks), console=Console(stderr=True), transient=True))
    for rows in results:
        yield from rows


def _results(tasks: Sequence[Task], workers: int) -> Iterator[list[Measurement]]:
    if workers == 1:
        yield from (task() for task in tasks)
        return
    pool = new_pool(workers)
    try:
        for future in [pool.submit(task) for task in tasks]:
            yield future.result()
    finally:
        pool.shutdown(kill_workers=True)
