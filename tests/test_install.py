"""A wheel and an install from a git URL each plan a route outside the checkout, from a folder that is read-only.

This downloads the dependencies, so it runs only under `make test-install`. The git URL gives what is committed.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PYTHONS = os.environ.get("INSTALL_PYTHONS", "").split()

pytestmark = pytest.mark.skipif(not PYTHONS, reason="run by make test-install")


def run(*command, **keywords):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **keywords)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)  # By way of the source archive.
    return {"wheel": next(folder.glob("*.whl")), "git": f"git+{ROOT.as_uri()}"}


@pytest.fixture(scope="module", params=PYTHONS)
def venv(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    run(request.param, "-m", "venv", folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_plans_a_route(venv, source, sources, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.delenv("PERMQIO_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    run(venv / "bin" / "pip", "uninstall", "--yes", "permqio")
    run(venv / "bin" / "pip", "install", sources[source])
    (package,) = venv.glob("lib/*/site-packages/permqio")
    assert (package / "py.typed").exists()

    def contents():
        return {path: path.stat().st_mtime_ns for path in package.rglob("*")}

    before = contents()
    command = (venv / "bin" / "permqio", "route", ROOT / "examples" / "stops.csv", "--json", "--seed", "0")
    run("chmod", "-R", "a-w", package)
    try:
        first = run(*command, "--max-evaluations", "20000", "-o", "route.html")
        second = run(*command, "--max-evaluations", "20000")
    finally:
        run("chmod", "-R", "u+w", package)
    assert contents() == before  # Permissions do not bind the superuser.
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)
    orders = [json.loads(done.stdout)["routes"][0]["order"] for done in (first, second)]
    assert orders[0] == orders[1]
    assert len(set(orders[0])) == 24
    assert "<svg" in Path("route.html").read_text(encoding="utf-8")
