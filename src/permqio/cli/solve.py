"""`permqio solve`: a problem from a benchmark file."""

from pathlib import Path
from typing import Annotated

import typer

from permqio.cli.options import SearchFlags, exit_if_interrupted, with_search_flags
from permqio.cli.paths import check_outputs, write_each
from permqio.formats.outputs import check_format, write_output
from permqio.formats.problem_file import KINDS, ROUNDINGS, ReadRequest, either
from permqio.formats.reading import read_problem_file
from permqio.formats.solutions import json_text, read_solution
from permqio.formats.summary import summary
from permqio.solving import solve
from permqio.workers.stopping import Interruption


@with_search_flags
def solve_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The problem, gzipped or not.")],
    search: SearchFlags,
    problem: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"{either(KINDS)}. Needed where the file leaves a doubt.")
    ] = None,
    instance: Annotated[
        int | None, typer.Option(metavar="K", help="Which of the file's instances, counting from 1.")
    ] = None,
    vehicle_weight: Annotated[
        float | None,
        typer.Option(
            metavar="W",
            help="A fleet then minimises distance x (W + load). By default 1 for latency, the whole load for delivery.",
        ),
    ] = None,
    vehicles: Annotated[int | None, typer.Option(metavar="K", help="The most vehicles that a fleet may use.")] = None,
    rounding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=f"Of a fleet's legs: {either(list(ROUNDINGS))}. By default the family's own."
        ),
    ] = None,
    initial: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start from this solution. The result is never worse.")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a .json, .sol, .tour, .sln, .png, .svg or .pdf. Repeatable."
        ),
    ] = None,
) -> None:
    """Solve a TSPLIB, VRPLIB, Solomon, Li and Lim, QAPLIB, LOLIB, Taillard or OR-Library file, or a matrix."""
    outputs = outputs or []
    check_outputs([*outputs, search.checkpoint], inputs=[file, initial])
    loaded = read_problem_file(ReadRequest(file, problem, instance, vehicle_weight, vehicles, rounding))
    for output in outputs:
        check_format(output, loaded.kind)
    start = None if initial is None else read_solution(initial, loaded)

    with Interruption() as ctrl_c:  # From here on, Ctrl-C ends the search and loses nothing.
        with search.options() as options:
            options["initial"], options["cancel"] = start, ctrl_c
            result = solve(loaded.problem, **options)
        try:
            typer.echo(json_text(loaded, result) if search.json else summary(loaded, result, start), nl=False)
        finally:  # A closed pipe must not cost the files.
            write_each(outputs, lambda output: write_output(output, loaded, result))
    exit_if_interrupted("interrupted" if ctrl_c.is_set() else result.stop_reason)
