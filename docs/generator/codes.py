"""The codes by which a program tells warnings, errors, violations and reasons apart."""

import inspect
from collections.abc import Iterator

from docs.generator.markdown import link, table
from docs.generator.source import fields
from permqio.diagnostics import CODES
from permqio.routing import MatchKind
from permqio.routing.model.codes import Code

_INTRODUCTION = """\
A message is for people, and its wording may change in any release. A program should go by the code beside it. Later
releases may add codes to each list, so handle those that you do not know. In Python, each is equal to its text."""
ENUMS = [*Code.__subclasses__(), MatchKind]


def page() -> Iterator[str]:
    yield from ("# Codes", _INTRODUCTION)
    yield ", ".join([*(link(kind.__name__) for kind in ENUMS), "[warnings and errors](#warnings-and-errors)"])
    for kind in ENUMS:
        yield from (f"## `{kind.__name__}`", inspect.cleandoc(kind.__doc__))
        meanings = {f"`{kind[field.name]}`": field.docstring for field in fields(kind)}
        yield table(("Code", "Meaning"), meanings.items()) if any(meanings.values()) else ", ".join(meanings)
    yield from ("## Warnings and errors", "The `code` of a `Diagnostic` and of an `InputError`.")
    yield table(("Code", "Meaning"), ((f"`{code}`", meaning) for code, meaning in CODES.items()))
