"""Every warning and error has a code that is listed, and no reader names a flag."""

import ast
import re
from pathlib import Path

from permqio.diagnostics import CODES

PACKAGE = Path(__file__).parents[1] / "src" / "permqio"


def codes_in(text):
    """What is given as `code` or is its default, and the first argument of `warn`."""
    values = []
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.keyword(arg="code", value=value) | ast.Assign(targets=[ast.Name(id="code")], value=value):
                values.append(value)
            case ast.Call(func=ast.Attribute(attr="warn"), args=[value, _, *_]):
                values.append(value)
            case ast.arguments(args=[*_, ast.arg(arg="code")], defaults=[*_, value]):
                values.append(value)
    while values:
        match values.pop():
            case ast.Constant(value=str(code)):
                yield code
            case ast.IfExp(body=one, orelse=other):
                values += one, other


def test_the_codes_in_use_are_the_listed_ones():
    used = {code for path in PACKAGE.rglob("*.py") for code in codes_in(path.read_text("utf-8"))}
    assert used - CODES.keys() == set(), "Give each a line in permqio.diagnostics.CODES."
    assert CODES.keys() - used == set()


def test_no_reader_names_a_flag():
    paths = [path for folder in ("tables", "formats", "routing/io") for path in (PACKAGE / folder).rglob("*.py")]
    assert [path for path in (*paths, PACKAGE / "decoding.py") if re.search(r"--[a-z]", path.read_text("utf-8"))] == []
