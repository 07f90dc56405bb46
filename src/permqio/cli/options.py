"""The flags and exit statuses that `route` and `solve` share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from permqio.cli.statuses import INTERRUPTED
from permqio.workers.stopping import call_interruptibly

if TYPE_CHECKING:
    from permqio.solving import Options


@dataclasses.dataclass(frozen=True)
class SearchFlags:
    """How to search, and how to print the answer. The solver checks the values."""

    method: Annotated[str, typer.Option(metavar="NAME", help="auto, pt, pa, ssmc, sa, memetic or exact.")] = "auto"
    step: Annotated[str, typer.Option(metavar="NAME", help="auto, adjacent, local or hop.")] = "auto"
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Search this long. The default grows with the size.")
    ] = None
    max_evaluations: Annotated[int | None, typer.Option(metavar="N", help="Price at most this many candidates.")] = None
    target: Annotated[float | None, typer.Option(metavar="VALUE", help="Stop at an answer this good.")] = None
    seed: Annotated[int | None, typer.Option(metavar="N", help="The random seed. By default one is drawn.")] = None
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads to search on.")] = None
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Save here, and resume from here. For `route`, a folder.")
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Search on the Dask cluster with this scheduler.")
    ] = None
    json: Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")] = False

    @contextmanager
    def options(self) -> Iterator["Options"]:
        """The keywords for `permqio.solve`. A cluster stays connected inside the block."""
        with ExitStack() as stack:
            executor = None
            if self.scheduler is not None:
                from permqio.workers.cluster import connect

                executor = call_interruptibly(stack.enter_context, connect(self.scheduler))
            yield {
                "method": self.method,
                "step": self.step,
                "time_limit": self.time_limit,
                "max_evaluations": self.max_evaluations,
                "target": self.target,
                "seed": self.seed,
                "workers": self.workers,
                "checkpoint": self.checkpoint,
                "executor": executor,
                "progress": True,
            }


def with_search_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `SearchFlags` in place of the command's parameter `search`, which then receives them."""
    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "search"]
    shared = inspect.signature(SearchFlags).parameters
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*own, *shared.values())]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        search = SearchFlags(**{name: arguments.pop(name) for name in shared})
        command(search=search, **arguments)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def exit_if_interrupted(*stop_reasons: str) -> None:
    """End with status 130 after Ctrl-C. Call it last, when the best so far is printed and written."""
    if "interrupted" in stop_reasons:
        raise typer.Exit(INTERRUPTED)
