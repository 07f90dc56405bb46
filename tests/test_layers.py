"""Imports point one way."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "src" / "permqio"
LAYERS = [
    {"errors"},
    {"files", "decoding"},
    {"engine"},
    {"methods", "problems", "extend"},
    {"result", "plots", "progress", "resuming", "run", "solve"},
    {"formats", "routing", "study"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def imported_parts(source):
    for node in ast.walk(ast.parse(source.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module == "permqio":
            yield from (name.name if name.name in HEIGHT else "__init__" for name in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("permqio."):
            yield node.module.split(".")[1]


def test_no_module_imports_from_above_and_methods_know_no_problem():
    imports = {
        (source.relative_to(PACKAGE).parts[0].removesuffix(".py"), part)
        for source in PACKAGE.rglob("*.py")
        for part in imported_parts(source)
    }
    assert [(user, used) for user, used in imports if HEIGHT[used] > HEIGHT[user]] == []
    assert not imports & {("methods", "problems"), ("problems", "methods")}
