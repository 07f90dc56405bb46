import functools

import pytest

from permqio.routing.osm import cache
from tests.routing.travel.maps.drawing import Drawing


@pytest.fixture(autouse=True)
def _own_map_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path / "cache")


@pytest.fixture
def draw(tmp_path):
    return functools.partial(Drawing, tmp_path)
