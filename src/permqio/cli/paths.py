"""A command's output files: checked before it spends time on a search, and each tried afterwards."""

from collections.abc import Callable, Iterable
from pathlib import Path

from permqio.errors import InputError, OutputError
from permqio.files import is_same_file, obstacle_to_writing


def check_outputs(outputs: Iterable[Path | None], *, inputs: Iterable[Path | None]) -> None:
    """Refuse an output that cannot be written, or would replace an input or another output. None is skipped."""
    taken = {path: "an input of this command" for path in inputs if path is not None}
    for output in filter(None, outputs):
        if obstacle := obstacle_to_writing(output):
            raise OutputError(f"Cannot write {output}: {obstacle}.")
        for other, role in taken.items():
            if is_same_file(output, other):
                raise InputError(f"Cannot write {output}: it is {role}. Choose another name.")
        taken[output] = "written twice"


def write_each(outputs: Iterable[Path], write: Callable[[Path], object]) -> None:
    """One file that fails must not cost the others."""
    failures: list[Exception] = []
    for output in outputs:
        try:
            write(output)
        except Exception as error:
            failures.append(error)
    if bugs := [error for error in failures if not isinstance(error, InputError)]:
        raise bugs[0]
    if failures:
        raise OutputError(" ".join(map(str, failures)))
