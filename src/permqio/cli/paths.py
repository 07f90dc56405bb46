"""Checking where a command will write, before it spends time on a search."""

import os
from collections.abc import Iterable
from pathlib import Path

from permqio.errors import InputError
from permqio.files import obstacle_to_writing


def check_outputs(outputs: Iterable[Path | None], *, inputs: Iterable[Path | None]) -> None:
    """Refuse an output that cannot be written, or would replace an input or another output. None is skipped."""
    taken = {path: "an input of this command" for path in inputs if path is not None}
    for output in filter(None, outputs):
        for other, role in taken.items():
            if _same_file(output, other):
                raise InputError(f"Cannot write {output}: it is {role}. Choose another name.")
        if obstacle := obstacle_to_writing(output):
            raise InputError(f"Cannot write {output}: {obstacle}.")
        taken[output] = "written twice"


def _same_file(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else os.path.realpath(one) == os.path.realpath(other)
