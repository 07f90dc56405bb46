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

    columns = ("{task.description}", bars.BarColumn(), bars.TimeElapsedColumn(), "{task.fields[status]}")
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None, status="")

        def update(progress: Progress) -> None:
            status = (
                ""
                if progress.cost is None
                else f"best {progress.cost:,.10g} after {progress.evaluations:,} evaluations"
            )
            total = None if progress.fraction is None else 1.0
            bar.update(task, description=progress.stage, completed=progress.fraction, total=total, status=status)

        yield update
