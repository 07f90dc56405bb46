"""Small maps to look addresses up in."""

import itertools
import math
from xml.sax.saxutils import quoteattr

import pytest

from permqio.routing import Monitor
from permqio.routing.geocoding import Address
from permqio.routing.geocoding.map_geocoder import MapGeocoder


class Sketch:
    """A map that is drawn in metres east and north of 50° N, 6° E. In a tag's name, `_` after addr or name is `:`."""

    def __init__(self, path):
        self.path, self._ids, self._xml = path, itertools.count(1), {"node": [], "way": [], "relation": []}

    @staticmethod
    def degrees(east, north):
        return 50 + north / 111_195, 6 + east / 111_195 / math.cos(math.radians(50))

    @staticmethod
    def metres(candidate):
        east = (candidate.longitude - 6) * 111_195 * math.cos(math.radians(50))
        return round(east), round((candidate.latitude - 50) * 111_195)

    def _add(self, kind, attributes, children, tags):
        for key, value in tags.items():
            key = key.replace("_", ":") if key.startswith(("addr", "name")) else key
            children += f"<tag k={quoteattr(key)} v={quoteattr(str(value))}/>" if value else ""
        self._xml[kind].append(f'<{kind} id="{(number := next(self._ids))}" {attributes}>{children}</{kind}>')
        return number

    def node(self, east, north, **tags):
        return self._add("node", 'lat="{:.7f}" lon="{:.7f}"'.format(*self.degrees(east, north)), "", tags)

    def way(self, *points, **tags):
        nodes = (point if isinstance(point, int) else self.node(*point) for point in points)
        return self._add("way", "", "".join(f'<nd ref="{node}"/>' for node in nodes), tags)

    def relation(self, members, **tags):
        children = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        return self._add("relation", "", children, tags)

    def house(self, street, number, east, north, town="", postcode=""):
        return self.node(
            east, north, addr_street=street, addr_housenumber=number, addr_city=town, addr_postcode=postcode
        )

    def save(self):
        self.path.write_text(f'<osm version="0.6">{"".join(itertools.chain(*self._xml.values()))}</osm>', "utf-8")
        return self.path

    def finder(self):
        """A function from an address, as a text or in parts, to its match."""
        geocoder = MapGeocoder(self.save())
        return lambda *text, **parts: geocoder.locate([Address(*text, **parts)], Monitor())[0]


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PERMQIO_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path / "map.osm")


@pytest.fixture(scope="module")
def shared_sketch(tmp_path_factory):
    return Sketch(tmp_path_factory.mktemp("map") / "map.osm")
