"""The files that `-o` writes, chosen by their extension."""

from collections.abc import Callable, Sequence
from pathlib import Path

from permqio.errors import InputError
from permqio.files import write_file
from permqio.formats.fleets.solutions import sol_text
from permqio.formats.problem_file import FLEETS, KINDS, ROUTES, ProblemFile, either
from permqio.formats.solutions import json_text, qaplib_text, tour_text
from permqio.result import Result

_TEXTS: dict[str, tuple[Callable[[ProblemFile, Result], str], Sequence[str]]] = {
    ".json": (json_text, KINDS),
    ".tour": (tour_text, ROUTES),
    ".sol": (lambda instance, result: sol_text(instance, result.permutation), FLEETS),
    ".sln": (qaplib_text, ["qap"]),
}
_PICTURES = (".png", ".svg", ".pdf")


def check_format(path: Path, kind: str) -> None:
    suffixes = [suffix for suffix, (_, kinds) in _TEXTS.items() if kind in kinds] + list(_PICTURES)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {path}: for {kind}, end the name in {either(suffixes)}.")


def write_output(path: Path, instance: ProblemFile, result: Result) -> None:
    write_file(path, _content(path.suffix.lower(), instance, result))


def _content(suffix: str, instance: ProblemFile, result: Result) -> bytes:
    if suffix in _PICTURES:
        from permqio.formats.pictures import picture

        return picture(instance, result, suffix[1:])
    to_text, _ = _TEXTS[suffix]
    return to_text(instance, result).encode(errors="replace")
