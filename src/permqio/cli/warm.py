"""`permqio warm`: compile ahead, as when building an image."""

import sys
from typing import Annotated

import typer

from permqio.cli.waiting import spinner
from permqio.compiler.cache import cache_folder
from permqio.warming import KINDS, warm


def warm_command(
    kinds: Annotated[
        list[str] | None, typer.Argument(metavar="[KIND]...", help=f"{', '.join(KINDS)}. By default all.")
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Processes. By default one a core.")] = None,
) -> None:
    """Compile the solver ahead, so that no later run waits for it. That takes some minutes.

    `permqio route` uses tsp, delivery and fleet, and roads with a map. The code suits this processor only, unless
    NUMBA_CPU_NAME=generic is set both now and later.
    """
    with spinner("Compiling"):
        for kind in warm(kinds or KINDS, workers):
            print(f"Ready: {kind}", file=sys.stderr)  # The spinner keeps clear of this stream.
    typer.echo(f"The compiled code is in {cache_folder()}")
