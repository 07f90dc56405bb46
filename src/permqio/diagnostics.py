"""Telling the user what is wrong, in a form that a terminal, a page and a program can each show in their own way."""

import ast
import dataclasses
import logging
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

Value = str | Mapping[str, str] | None
Spelling = Callable[[str, Value], str | None]
"""Takes a setting's name and value. Gives the words for them, or None for a name that it does not know."""

log = logging.getLogger("permqio.routing")
_SETTING = re.compile(r"`(?P<name>[a-z_]+)(?:=(?P<value>[^`]*))?`")


@dataclass(frozen=True)
class Diagnostic:
    """One warning, or the cause of one error.

    Attributes:
        code: Its kind, for a program, such as "unused_column".
        message: A sentence for a person. A setting that would help stands in backticks, as Python names it.
        source: The file or the sheet that it is about.
        row: The row, as a spreadsheet numbers it.
        column: The column's header.
    """

    code: str
    message: str
    source: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        return self.message

    def to_dict(self) -> dict[str, str | int]:
        """The fields that apply, for JSON."""
        return {name: value for name, value in dataclasses.asdict(self).items() if value is not None}


class Diagnostics(list[Diagnostic]):
    """The warnings so far. Each is logged when it arises, and kept for the plan."""

    def warn(
        self, code: str, message: str, *, source: str | None = None, row: int | None = None, column: str | None = None
    ) -> None:
        """Add a warning, unless the same one is there already."""
        if (diagnostic := Diagnostic(code, message, source, row, column)) not in self:
            log.warning("%s", message)
            self.append(diagnostic)


def setting(name: str, value: object = None) -> str:
    """A keyword of the library as a message names it, such as `depot=ID`. A front end puts its own words there."""
    if value is None:
        return f"`{name}`"
    text = repr(dict(value)).replace("`", r"\x60") if isinstance(value, Mapping) else str(value).replace("`", "'")
    return f"`{name}={text}`"


def respell(message: str, spelling: Spelling) -> str:
    """The message with each setting in a front end's own words."""
    return _SETTING.sub(lambda match: spelling(match["name"], _value(match["value"])) or match[0], message)


def _value(text: str | None) -> Value:
    if text is None or not text.startswith("{"):
        return text
    try:
        return {str(key): str(value) for key, value in ast.literal_eval(text).items()}
    except (ValueError, TypeError, SyntaxError, AttributeError, RecursionError):  # A user's own text, in backticks.
        return text
