"""Progress, for the caller's function or as a bar on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from permqio.result import Progress

ShowProgress = Callable[[Progress], object]


@contextmanager
def showing_progress(wanted: bool | ShowProgress) -> Iterator[ShowProgress]:
    """Yield the function to tell. For True it draws a bar, if standard error is a terminal."""
    if callable(wanted):
        yield wanted
        return
    if not (wanted and sys.stderr is not None and sys.stderr.isatty()):
        yield lambda progress: None
        return
    from rich import progress as bars
    from rich.console import Console

    stage, status = (bars.TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[status]}"))
    columns = (stage, bars.BarColumn(), bars.TimeElapsedColumn(), status)
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        bar.add_task("", total=None, status="")
        (task,) = bar.tasks

        def update(progress: Progress) -> None:
            # Not by `bar.update`, which cannot forget a total, and stops the clock for good when a stage is complete.
            task.description, task.completed = progress.stage, progress.fraction or 0.0
            task.total = None if progress.fraction is None else 1.0
            task.fields["status"] = _status(progress)

        yield update


def _status(progress: Progress) -> str:
    return "" if progress.cost is None else f"best {progress.cost:,.10g} after {progress.evaluations:,} evaluations"
