"""Definitions as the source spells them. `repr` of a type or a default would vary with Python and the libraries."""

import ast
import functools
import inspect
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple


class Field(NamedTuple):
    """An assignment in a class, with the docstring that follows it."""

    name: str
    annotation: str
    default: ast.expr | None
    docstring: str


def definition(thing: Any) -> Any:
    """The syntax tree of a class or a function."""
    return _definitions(inspect.getfile(inspect.unwrap(thing)))[thing.__name__]


@functools.cache
def _definitions(path: str) -> dict[str, ast.stmt]:
    body = ast.parse(Path(path).read_text("utf-8")).body
    return {node.name: node for node in body if isinstance(node, ast.ClassDef | ast.FunctionDef)}


def fields(cls: type) -> Iterator[Field]:
    for node, following in itertools.pairwise([*definition(cls).body, None]):
        is_text = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
        docstring = following.value.value if is_text else ""
        if isinstance(node, ast.AnnAssign):
            yield Field(ast.unparse(node.target), ast.unparse(node.annotation), node.value, docstring)
        elif isinstance(node, ast.Assign):
            yield Field(ast.unparse(node.targets[0]), "", node.value, docstring)


def parameters(function: ast.FunctionDef) -> list[str]:
    """Each as it is written, without `self`."""
    arguments = function.args
    defaults = [None] * (len(arguments.args) - len(arguments.defaults)) + arguments.defaults
    written = list(map(_parameter, arguments.args, defaults))
    if arguments.vararg or arguments.kwonlyargs:
        written.append("*" + (ast.unparse(arguments.vararg) if arguments.vararg else ""))
    written += map(_parameter, arguments.kwonlyargs, arguments.kw_defaults)
    if arguments.kwarg:
        written.append(f"**{ast.unparse(arguments.kwarg)}")
    return [each for each in written if each not in ("self", "cls")]


def _parameter(argument: ast.arg, default: ast.expr | None) -> str:
    return ast.unparse(argument) + (f" = {ast.unparse(default)}" if default else "")
