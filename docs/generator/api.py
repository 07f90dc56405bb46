"""The public Python names, from their signatures and docstrings."""

import ast
import dataclasses
import enum
import importlib
import inspect
from collections.abc import Iterator
from typing import Any

from docs.generator.markdown import link, prose, table
from docs.generator.source import definition, fields, parameters
from permqio import Problem
from permqio.problems.deliveries.delivery import Legs
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.rule_violations import RuleViolation
from permqio.problems.fleets.schedule import Pause
from permqio.routing.io.sheets.lists import FleetTable, StopTable
from permqio.routing.model.instance import Group
from permqio.routing.model.solution import Basemap
from permqio.search.method import Method

MODULES = {
    "permqio": [Journey, Pause, Legs, RuleViolation],
    "permqio.routing": [Basemap, FleetTable, Group, StopTable],
    "permqio.study": [],
    "permqio.extend": [],
}
"""Each public module, with the types that it returns and does not export."""

_CONSTANTS = {"GIVEN": "What a workspace's `cross` returns in place of a cost that it has not worked out."}
_ONLY = {
    "FleetTable": {"rows", "diagnostics"},
    "StopTable": {"stops", "diagnostics"},
    "Problem": {"size", "tolerance", "slow_cost", "cost", "workspace", "check", "tuning", "breeding", "traits"},
    "RoadTable": set(),
}
"""The public members of the classes whose others are for permqio's own use."""
_FOR_THE_ENGINE = {"warm_start", "could_cost", "lower_bound", "starting_at", *dir(Problem), *dir(Method)}
_WIDTH = 100


def pages() -> dict[str, Iterator[str]]:
    return {f"{name}.md": _page(name) for name in MODULES}


def _page(name: str) -> Iterator[str]:
    module = importlib.import_module(name)
    things = {each: getattr(module, each) for each in sorted(module.__all__)}
    functions = {each: thing for each, thing in things.items() if not inspect.isclass(thing)}
    sections = {
        "Functions" if all(map(callable, functions.values())) else "Functions and constants": functions,
        "Classes": {each: thing for each, thing in things.items() if each not in functions},
        "Types that are only returned": {kind.__name__: kind for kind in MODULES[name]},
    }
    sections = {title: entries for title, entries in sections.items() if entries}
    yield from (f"# The module `{name}`", inspect.cleandoc(module.__doc__))
    yield "\n".join(f"- {title}: {', '.join(map(link, entries))}" for title, entries in sections.items())
    for title, entries in sections.items():
        yield f"## {title}"
        for each, thing in entries.items():
            yield f"### `{each}`"
            yield from _entry(each, thing)


def _entry(name: str, thing: Any) -> Iterator[str]:
    if not callable(thing):
        yield _CONSTANTS[name]
        return
    node = definition(thing)
    if isinstance(thing, enum.EnumType):
        yield f"{ast.get_docstring(node)} {link(name, 'codes.md')} lists the values."
    elif isinstance(node, ast.FunctionDef):
        yield _signature(name, parameters(node), f" -> {ast.unparse(node.returns)}")
        yield from prose(ast.get_docstring(node))
    else:
        yield from _class(thing)


def _class(cls: type) -> Iterator[str]:
    name, family = cls.__name__, [each for each in reversed(cls.__mro__) if each.__module__.startswith("permqio")]
    members = {
        node.name: node for each in family for node in definition(each).body if isinstance(node, ast.FunctionDef)
    }
    held = {field.name: field for each in family for field in fields(each) if field.annotation}
    made_from = [field for field in held.values() if field.name in _constructor_fields(cls) and _shows(cls, field.name)]
    if "__init__" in members:
        yield _signature(f"class {name}", parameters(members["__init__"]))
    else:
        written = [f"{field.name}: {field.annotation}{_default(field.default)}" for field in made_from]
        if keywords := [field for field in made_from if _is_keyword_only(cls, field.name)]:
            written.insert(made_from.index(keywords[0]), "*")
        yield _signature(f"class {name}", written)
    if bases := [base.__name__ for base in family[:-1] if _is_exported(base)]:
        yield f"A subclass of {link(bases[-1])}."
    yield from prose(ast.get_docstring(definition(cls)))

    described = held.values() if cls is Problem else made_from
    rows = [(f"`{field.name}`", field.docstring) for field in described if field.docstring and _shows(cls, field.name)]
    inherited = [node for base in family[:-1] if _is_exported(base) for node in definition(base).body]
    methods = {
        member: docstring
        for member in members.values()
        if (docstring := ast.get_docstring(member)) and _shows(cls, member.name) and member not in inherited
    }
    rows += [(f"`{_usage(member)}`", docstring) for member, docstring in methods.items() if "\n\n" not in docstring]
    if rows:
        yield table(("Member", "Meaning"), rows)
    for member, docstring in methods.items():
        if "\n\n" in docstring:
            yield f"#### `{name}.{member.name}`"
            yield _signature(member.name, parameters(member), f" -> {ast.unparse(member.returns)}")
            yield from prose(docstring)


def _constructor_fields(cls: type) -> tuple[str, ...]:
    if dataclasses.is_dataclass(cls):
        return tuple(field.name for field in dataclasses.fields(cls))
    return getattr(cls, "_fields", ())


def _is_keyword_only(cls: type, name: str) -> bool:
    return inspect.signature(cls).parameters[name].kind == inspect.Parameter.KEYWORD_ONLY


def _is_exported(cls: type) -> bool:
    return any(getattr(importlib.import_module(module), cls.__name__, None) is cls for module in MODULES)


def _shows(cls: type, member: str) -> bool:
    if cls.__name__ in _ONLY:
        return member in _ONLY[cls.__name__]
    is_hook = issubclass(cls, Problem | Method) and member in _FOR_THE_ENGINE and member not in _constructor_fields(cls)
    return not (member.startswith("_") or is_hook)


def _default(value: ast.expr | None) -> str:
    if isinstance(value, ast.Call) and ast.unparse(value.func).endswith("field"):
        given = {keyword.arg: ast.unparse(keyword.value) for keyword in value.keywords}
        if "default_factory" in given:
            return f" = {given['default_factory']}()"
        return f" = {given['default']}" if "default" in given else ""
    return f" = {ast.unparse(value)}" if value else ""


def _usage(member: ast.FunctionDef) -> str:
    if any(ast.unparse(decorator).endswith("property") for decorator in member.decorator_list):
        return f"{member.name}: {ast.unparse(member.returns)}"
    return f"{member.name}({', '.join(parameters(member))}) -> {ast.unparse(member.returns)}"


def _signature(head: str, written: list[str], tail: str = "") -> str:
    line = f"{head}({', '.join(written)}){tail}" if written or tail else head
    if len(line) > _WIDTH:
        line = "\n".join([f"{head}(", *(f"    {each}," for each in written), f"){tail}"])
    return f"```text\n{line}\n```"
