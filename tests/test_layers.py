"""Imports point one way, never in a circle, and only the compiler reaches into Numba."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "src" / "permqio"
LAYERS = [
    {"diagnostics", "arrays", "times", "wording", "palette", "version"},
    {"errors"},
    {"checks", "labels", "tables", "tabular", "files", "decoding", "plots", "result", "servers"},
    {"compiler"},
    {"kernel"},
    {"workers"},
    {"search"},
    {"methods", "problems", "extend"},
    {"solving"},
    {"formats", "routing", "study"},
    {"warming"},
    {"cli"},
    {"__init__", "__main__"},
]
ROUTING = {
    "model": [],
    "osm": [],
    "travel": ["model", "osm"],
    "geocoding": ["osm", "travel"],
    "planner": ["model", "travel"],
    "report": ["model"],
    "io": ["model", "travel", "geocoding", "report"],
    "plan": ["model", "report", "io"],
    "sources": ["model", "travel"],
    "measuring": ["model", "travel", "io", "sources"],
    "vroom": ["model", "travel"],
    "planning": ["model", "travel", "planner", "io", "plan", "sources"],
}
"""What each part of `routing/` may import."""
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def imports_in(package):
    """What each module imports, late and for types too. A package stands for its `__init__`."""
    sources = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in package.rglob("*.py")
    }
    imports = {module: set() for module in sources}
    for module, path in sources.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imports[module] |= {name.name for name in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                members = (f"{node.module}.{name.name}" for name in node.names)
                imports[module] |= {member if member in sources else node.module for member in members}
    return imports


def refuse_circles(imports):
    """Among modules, and among the folders of each level."""
    for depth in range(2, 2 + max(module.count(".") for module in imports)):
        graph = {}
        for module, used in imports.items():
            user = tuple(module.split(".")[:depth])
            graph.setdefault(user, set()).update({tuple(name.split(".")[:depth]) for name in used} - {user})
        TopologicalSorter(graph).prepare()


def part(module):
    return [*module.split("."), "__init__"][1]


def routing_part(module):
    return [*module.split("."), "__init__"][2]


IMPORTS = imports_in(PACKAGE)


def test_no_module_imports_from_above_and_methods_know_no_problem():
    uses = {(part(user), part(name)) for user, used in IMPORTS.items() for name in used if name.startswith("permqio")}
    assert [(user, used) for user, used in uses if HEIGHT[used] > HEIGHT[user]] == []
    assert not uses & {("methods", "problems"), ("problems", "methods")}


def test_each_part_of_routing_imports_only_what_it_may():
    uses = {
        (routing_part(user), routing_part(name))
        for user, used in IMPORTS.items()
        for name in used
        if user.startswith("permqio.routing.") and name.startswith("permqio.routing")
    }
    assert sorted((user, used) for user, used in uses if used not in {user, *ROUTING[user]}) == []


def test_only_the_planners_know_the_solver():
    users = {
        routing_part(user)
        for user, used in IMPORTS.items()
        if user.startswith("permqio.routing.") and any(part(name) in ("solving", "problems") for name in used)
    }
    assert users == {"planner", "vroom"}


def test_only_the_command_names_a_flag():
    naming = [
        f"{path.relative_to(PACKAGE)}: {found[0]}"
        for path in PACKAGE.rglob("*")
        if path.suffix in (".py", ".jinja") and path.parent.name != "cli"
        if (found := re.search(r"""(?<=[\s"'])--[a-z]{3,}(?![\w-]*[:'"],?)""", path.read_text("utf-8")))
    ]
    assert naming == []


def test_no_imports_form_a_circle():
    refuse_circles(IMPORTS)


@pytest.mark.parametrize("target", ["a.one", "a.other"])
def test_a_late_import_that_closes_a_circle_of_modules_or_of_folders_is_seen(tmp_path, target):
    files = {"a/one": "from top.b import two", "a/other": "", "b/two": f"def late():\n    import top.{target}"}
    for name, text in files.items():
        (tmp_path / "top" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "top" / f"{name}.py").write_text(text)
    with pytest.raises(CycleError):
        refuse_circles(imports_in(tmp_path / "top"))


def test_only_the_compiler_imports_numba():
    users = {part(user) for user, used in IMPORTS.items() for name in used if name.startswith(("numba", "llvmlite"))}
    assert users == {"compiler"}
