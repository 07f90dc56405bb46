"""The library's settings under the names that they have on the command line."""

import shlex
from collections.abc import Mapping
from typing import Any

from permqio.diagnostics import Value, respell


class Flags:
    """The flags of some commands. A command's parameter has the name of the library's keyword that it is given to."""

    def __init__(self, *commands: Any) -> None:
        self._flags = {
            parameter.name: flag
            for command in commands
            for parameter in command.params
            if (flag := parameter.opts[0]).startswith("--")
        }

    def spell(self, message: str) -> str:
        """The library's message with `depot=ID` as --depot ID."""
        return respell(message, self._as_flag)

    def _as_flag(self, name: str, value: Value) -> str | None:
        if (flag := self._flags.get(name)) is None or value is None:
            return flag
        if isinstance(value, Mapping):
            return " ".join(f"{flag} {role}={_as_typed(header)}" for role, header in value.items())
        return f"{flag} {value}"


def _as_typed(header: str) -> str:
    return header if header.replace(":", "").replace("_", "").isalnum() else shlex.quote(header)
