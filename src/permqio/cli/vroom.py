"""`permqio vroom`: VROOM's flags, its JSON and its exit statuses."""

import json
import os
import sys
import time
from collections.abc import Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand

from permqio.cli.flags import Flags
from permqio.cli.paths import check_outputs
from permqio.cli.statuses import INTERRUPTED
from permqio.decoding import load
from permqio.errors import InputError
from permqio.files import write_file
from permqio.routing.vroom import Settings, answer_request
from permqio.routing.vroom.answering import failure
from permqio.routing.vroom.request import DEFAULT_PROFILE
from permqio.version import __version__
from permqio.workers.stopping import Interruption

VROOM_VERSION = "1.15.0"
_EXIT_SECONDS = 0.1


class VroomCommand(TyperCommand):
    """A client reads the answer whatever went wrong, so a flag that cannot be used gets one too."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            if not hasattr(error, "format_message"):  # Typer's versions differ in where a usage error's class lives.
                raise
            _finish(failure(InputError(error.format_message())), None)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"vroom {VROOM_VERSION} (permqio {__version__})")
        raise typer.Exit


def vroom_command(
    context: typer.Context,
    request: Annotated[str | None, typer.Argument(metavar="[JSON]", help="The request, if it is in no file.")] = None,
    input: Annotated[
        Path | None, typer.Option("--input", "-i", metavar="FILE", help="Read the request from here.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the answer to here.")
    ] = None,
    limit: Annotated[
        float | None, typer.Option("--limit", "-l", metavar="SECONDS", help="The most that the command may take.")
    ] = None,
    threads: Annotated[int, typer.Option("--threads", "-t", metavar="N", help="The most threads to search on.")] = 4,
    explore: Annotated[int, typer.Option("--explore", "-x", metavar="LEVEL", help="The effort, from 0 to 5.")] = 5,
    choose_eta: Annotated[
        bool, typer.Option("--choose-eta", "-c", help="Plan mode: time the given steps, and report violations.")
    ] = False,
    geometry: Annotated[bool, typer.Option("--geometry", "-g", help="Add each route's line and distance.")] = False,
    router: Annotated[str, typer.Option("--router", "-r", metavar="NAME", help="osrm or valhalla.")] = "osrm",
    hosts: Annotated[
        list[str] | None,
        typer.Option("--host", "-a", metavar="PROFILE:HOST", help="A profile's server, with any path. Repeatable."),
    ] = None,
    ports: Annotated[
        list[str] | None,
        typer.Option("--port", "-p", metavar="PROFILE:PORT", help="That server's port, if not 5000. Repeatable."),
    ] = None,
    map: Annotated[
        Path | None, typer.Option(metavar="FILE", help="OpenStreetMap's roads, in place of a server.")
    ] = None,
    max_snap: Annotated[
        float | None, typer.Option(metavar="METRES", help="How far a location may be from its road.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The random seed.")] = 0,
    apply_tsp_fix: Annotated[
        bool, typer.Option("--apply-tsp-fix", "-f", help="Accepted, and changes nothing.")
    ] = False,
    version: Annotated[
        bool,
        typer.Option("--version", "-v", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Stand in for VROOM: read its JSON, and answer in it.

    The request comes from --input, or else from the argument, or else from standard input. The exit status is the
    answer's code: 0 when done, 1 for a fault of permqio's own, 2 for bad input and 3 for a router's failure.
    """
    starting, interruption, destination = _seconds_alive(), Interruption(), None
    try:
        check_outputs([output], inputs=[input, map])
        destination = output
        content = load(input).content if input else request or sys.stdin.buffer.read()
        settings = Settings(
            limit=None if limit is None else limit - starting - _EXIT_SECONDS,
            threads=threads,
            explore=explore,
            choose_eta=choose_eta,
            geometry=geometry,
            router=router,
            hosts=_by_profile(hosts or ()),
            ports={profile: _port(port) for profile, port in _by_profile(ports or ()).items()},
            map=map,
            max_snap=max_snap,
            seed=seed,
        )
        with interruption:
            answer = answer_request(content, settings, cancel=interruption)
    except InputError as error:
        answer = failure(error)
    except CancelledError:
        raise typer.Exit(INTERRUPTED) from None
    if "error" in answer:
        answer["error"] = Flags(context.command).spell(answer["error"])
    _finish(answer, destination, INTERRUPTED if interruption.is_set() else 0)


def _seconds_alive() -> float:
    """Since this process began. Elsewhere its time on the processor will do, as starting Python keeps that busy."""
    if sys.platform == "linux":
        with suppress(OSError):
            ticks = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[19])  # Its `starttime`.
            return time.clock_gettime(time.CLOCK_BOOTTIME) - ticks / os.sysconf("SC_CLK_TCK")
    return time.process_time()


def _by_profile(values: Iterable[str]) -> dict[str, str]:
    """Each value may be a list with commas."""
    entries = [
        entry if ":" in entry else f"{DEFAULT_PROFILE}:{entry}" for value in values for entry in value.split(",")
    ]
    return dict(entry.split(":", 1) for entry in entries)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise InputError(f"--port takes PROFILE:PORT, and {text!r} is no port.")
    return int(text)


def _finish(answer: dict[str, Any], output: Path | None, status: int = 0) -> NoReturn:
    text = json.dumps(answer, separators=(",", ":"))
    if "error" in answer:
        typer.echo(f"[Error] {answer['error']}", err=True)
    try:
        if output is None:
            typer.echo(text)
        else:
            write_file(output, text.encode())
    except InputError as error:
        _finish(failure(error), None)
    raise typer.Exit(answer["code"] or status)
