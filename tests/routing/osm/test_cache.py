"""What was built from a map is built again only if it must be."""

import os

import numpy as np
import pytest

from permqio.diagnostics import Diagnostics
from permqio.routing.osm import cache
from permqio.routing.osm.extract import Extract


@pytest.fixture
def builds(write, tmp_path, monkeypatch):
    """Asks for some arrays, and says whether they had to be built."""
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path / "cache")

    def ask(content="<osm/>", diagnostics=None, version=1, parameters=()):
        calls = []

        def build():
            calls.append(True)
            return {"numbers": np.arange(500), "texts": np.array(["Straße"])}

        extract, warnings = Extract(write(content)), Diagnostics() if diagnostics is None else diagnostics
        arrays = cache.cached(extract, "test", build, warnings, version=version, parameters=parameters)
        assert (arrays["numbers"].tolist(), arrays["texts"].tolist()) == (list(range(500)), ["Straße"])
        return bool(calls)

    return ask


def test_content_version_and_parameters_each_make_another_entry(builds):
    changes = [{}, {"content": "<osm />"}, {"version": 2}, {"parameters": ("van",)}]
    assert [builds(**change) for change in changes * 2] == [True] * 4 + [False] * 4


@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-99], lambda old: old[:999] + b"x" + old[1000:]])
def test_a_damaged_entry_is_built_again(builds, tmp_path, damage):
    builds()
    (entry,) = (tmp_path / "cache/maps").iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [builds(), builds()] == [True, False]


def test_a_folder_that_cannot_be_written_is_a_warning(builds, write):
    write("in the way", "cache")
    assert builds(diagnostics=(diagnostics := Diagnostics()))
    assert [warning.code for warning in diagnostics] == ["map_not_cached"]


@pytest.mark.parametrize(("limit", "value"), [("MOST_BYTES", 10_000), ("MOST_ENTRIES", 2)])
def test_the_entry_used_longest_ago_makes_room(builds, tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(cache, limit, value)
    builds(version=1)
    builds(version=2)
    for entry in (tmp_path / "cache/maps").iterdir():
        os.utime(entry, (0, 0))
    assert [builds(version=version) for version in (1, 3, 1, 2)] == [False, True, False, True]
