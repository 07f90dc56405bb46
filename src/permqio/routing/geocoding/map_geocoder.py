"""Looks addresses up in a map file, with no server."""

import os
from collections.abc import Sequence

from permqio.routing.geocoding.geocoder import Address, Match
from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.map_reader import read_map
from permqio.routing.geocoding.matcher import Matcher
from permqio.routing.geocoding.words import TABLES
from permqio.routing.osm.cache import cached
from permqio.routing.osm.extract import Extract
from permqio.routing.travel.source import Monitor

_INDEX_VERSION = 2  # Goes up with any change to what is indexed, or to how keys are made.
_ADDRESSES_PER_REPORT = 50


class MapGeocoder:
    """A `Geocoder` that knows the addresses of one OpenStreetMap extract.

    The map is indexed when the first address is asked for, and the index is cached on disk.

    Args:
        path: A .osm.pbf, .osm or .osm.gz file.

    Raises:
        InputError: If the file is missing, damaged or no map.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._extract = Extract(path)
        self._matcher: Matcher | None = None

    def locate(self, addresses: Sequence[Address], monitor: Monitor) -> list[Match]:
        """One match for each address, in their order."""
        matches = []
        for done, address in enumerate(addresses):
            self._matcher = self._matcher or Matcher(self._index(monitor))
            if done % _ADDRESSES_PER_REPORT == 0:
                monitor.report("Looking up addresses", done / len(addresses))
            matches.append(self._matcher.match(address))
        return matches

    def _index(self, monitor: Monitor) -> Index:
        return Index(
            cached(
                self._extract,
                "addresses",
                lambda: read_map(self._extract, monitor.report).arrays(),
                monitor.diagnostics,
                version=_INDEX_VERSION,
                parameters=TABLES,
            )
        )
