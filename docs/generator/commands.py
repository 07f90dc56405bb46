"""The commands and their flags, from the Typer app."""

import inspect
from collections.abc import Iterator
from typing import Any

import typer

from docs.generator.markdown import link, table
from permqio.cli.app import app
from permqio.cli.statuses import BAD_INPUT, INTERRUPTED

_INTRODUCTION = """\
`python -m permqio` is the same as `permqio`. Each command takes `-h` or `--help`, and `permqio --version` prints the
version. Results go to standard output. Notes, warnings and progress go to standard error."""
_STATUSES = [
    ("0", "Done, even if some stops are not served or an evaluated plan breaks rules."),
    (str(BAD_INPUT), "Bad input, a server that failed, or a file that could not be written."),
    (str(INTERRUPTED), "Ctrl-C. The best answer so far, if there is one, is still printed and written."),
]


def page() -> Iterator[str]:
    group: Any = typer.main.get_command(app)
    helps = {f"permqio {name}": inspect.cleandoc(command.help) for name, command in group.commands.items()}
    yield from ("# Commands", _INTRODUCTION)
    yield table(("Command", "What it does"), ((link(name), text.split("\n\n")[0]) for name, text in helps.items()))
    yield table(("Exit status", "Meaning"), _STATUSES)
    for (name, text), command in zip(helps.items(), group.commands.values(), strict=True):
        yield from (f"## `{name}`", text)
        yield table(("Argument or flag", "Meaning", "Default"), (_row(command, each) for each in command.params))


def _row(command: Any, parameter: Any) -> tuple[str, str, str]:
    flags = ", ".join(flag for flag in parameter.opts if flag.startswith("-"))
    usage = f"{flags} {parameter.metavar or ''}".strip()
    default = parameter.default
    if parameter.required:
        shown = "required"
    elif default is None or default is False:
        shown = ""
    else:
        shown = f"`{default:g}`" if isinstance(default, float) else f"`{default}`"
    # Some pairs of Typer and Click lose an argument's help on the way to `parameter`.
    (declared,) = inspect.signature(command.callback).parameters[parameter.name].annotation.__metadata__
    return f"`{usage}`", declared.help, shown
