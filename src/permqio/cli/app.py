"""The `permqio` command: results on standard output, notes on standard error, and no traceback for bad input."""

import atexit
import gc
import io
import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, NoReturn

import typer

from permqio.cli.flags import Flags
from permqio.cli.geocode import geocode_command
from permqio.cli.matrix import matrix_command
from permqio.cli.paper import paper_command
from permqio.cli.route import route_command
from permqio.cli.solve import solve_command
from permqio.cli.statuses import BAD_INPUT
from permqio.cli.vroom import VroomCommand, vroom_command
from permqio.cli.waiting import CompileNotice
from permqio.cli.warm import warm_command
from permqio.compiler.notices import announced_by
from permqio.errors import InputError
from permqio.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
app.command("route")(route_command)
app.command("geocode")(geocode_command)
app.command("matrix")(matrix_command)
app.command("vroom", cls=VroomCommand)(vroom_command)
app.command("solve")(solve_command)
app.command("paper", context_settings={"allow_extra_args": True})(paper_command)
app.command("warm")(warm_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"permqio {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the best order of things."""


def run(arguments: Sequence[str] | None) -> None:
    # Numba makes so many objects that Python's last sweep over them would delay the exit noticeably.
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name that the terminal lacks must not lose the answer.
    group: Any = typer.main.get_command(app)
    flags = Flags(*group.commands.values())
    with _notes_on_standard_error(flags), announced_by(CompileNotice()):
        try:
            group(arguments, prog_name="permqio")
        except InputError as error:
            _refuse(flags.spell(str(error)))
        except OSError as error:
            _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _refuse(message: str) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    sys.exit(BAD_INPUT)


class _NoteFormatter(logging.Formatter):
    def __init__(self, flags: Flags) -> None:
        super().__init__()
        self._flags = flags

    def format(self, record: logging.LogRecord) -> str:
        return ("Warning: " if record.levelno >= logging.WARNING else "") + self._flags.spell(record.getMessage())


@contextmanager
def _notes_on_standard_error(flags: Flags) -> Iterator[None]:
    logger = logging.getLogger("permqio")
    level, handler = logger.level, logging.StreamHandler(sys.stderr)
    handler.setFormatter(_NoteFormatter(flags))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
