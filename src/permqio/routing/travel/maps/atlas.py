"""All that is prepared from one map, each part made when it is first needed and then kept, on disk and in memory."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from permqio.arrays import Array
from permqio.compiler.cache import digest_of
from permqio.routing.osm.cache import cached
from permqio.routing.osm.extract import Extract
from permqio.routing.travel.maps import hierarchy
from permqio.routing.travel.maps.bans import Bans
from permqio.routing.travel.maps.crop import WHOLE_SEGMENTS, Crop
from permqio.routing.travel.maps.edges import Edges, cut_into_edges
from permqio.routing.travel.maps.elevation import Terrain
from permqio.routing.travel.maps.kernels.search import Hierarchy
from permqio.routing.travel.maps.network import Network, Relief, survey
from permqio.routing.travel.maps.snapping import Snapper
from permqio.routing.travel.maps.streets import Streets, read_streets
from permqio.routing.travel.maps.tags.passages import Passages
from permqio.routing.travel.maps.tags.rules import RULES_TEXT, Traveller
from permqio.routing.travel.maps.turns import Turns, find_turns
from permqio.routing.travel.source import Monitor

Part = TypeVar("Part")

_VERSION = digest_of("routing/osm", "routing/travel/maps") + RULES_TEXT
_MOST_IN_MEMORY = 16
# Contracting takes as long as some hundreds of searches. A small map repays it over many days, and a crop must in one.
_ALWAYS_CONTRACTED_NODES = 200_000
_STOPS_THAT_REPAY = 400


@dataclass(frozen=True, eq=False)
class Region:
    """One vehicle's network within a crop. `key` is all that it depends on."""

    key: tuple[object, ...]
    crop: Crop
    network: Network

    @cached_property
    def snapper(self) -> Snapper:
        """For the largest strongly connected part."""
        is_main = np.zeros(len(self.network.edges.kinds), bool)
        is_main[self.network.turns.courses // 2] = True
        return Snapper(self.network, is_main)

    def repays_contracting(self, stops: int) -> bool:
        is_small = math.isinf(self.crop.margin) and len(self.network.turns.courses) <= _ALWAYS_CONTRACTED_NODES
        return is_small or stops >= _STOPS_THAT_REPAY


class Atlas:
    def __init__(self, extract: Extract, terrain: Terrain) -> None:
        self.extract, self.terrain = extract, terrain
        self._recent: dict[object, Any] = {}

    def streets(self, monitor: Monitor) -> Streets:
        return self._part(Streets, (), lambda: read_streets(self.extract, monitor.report), monitor)

    def passages(self, traveller: Traveller, monitor: Monitor) -> Passages:
        return self._part(Passages, traveller, lambda: Passages.of(traveller, *self.streets(monitor).tags()), monitor)

    def roads_key(self, traveller: Traveller, monitor: Monitor) -> tuple[str, str]:
        """The same for vehicles whose roads and speeds on this map are the same."""
        return traveller.profile, self.passages(traveller, monitor).digest

    def is_small(self, traveller: Traveller, monitor: Monitor) -> bool:
        is_usable = self.passages(traveller, monitor).is_usable[self.streets(monitor).kinds]
        return bool(np.count_nonzero(is_usable) <= WHOLE_SEGMENTS)

    def region(self, traveller: Traveller, crop: Crop, monitor: Monitor) -> Region | None:
        """None if the vehicle has no road there."""
        key = (self.roads_key(traveller, monitor), crop, self.terrain.digest)
        return self._remembered((Region, key), lambda: self._region(key, traveller, crop, monitor))

    def graph(self, region: Region, monitor: Monitor, *, contract: bool) -> Hierarchy:
        def arcs() -> tuple[int, Array, Array, Array]:
            turns = region.network.turns
            return len(turns.courses), turns.tails, turns.heads, region.network.turn_weights()

        if contract:
            return self._part(Hierarchy, region.key, lambda: hierarchy.contracted(*arcs(), monitor.report), monitor)
        return self._remembered((hierarchy.flat, region.key), lambda: hierarchy.flat(*arcs()))

    def _region(self, key: tuple[object, ...], traveller: Traveller, crop: Crop, monitor: Monitor) -> Region | None:
        streets, passages = self.streets(monitor), self.passages(traveller, monitor)

        def build() -> dict[str, Array]:
            monitor.report("Finding the turns")
            in_crop = crop.keeps(streets, passages)
            if not (in_crop & passages.is_usable[streets.kinds]).any():
                return {}
            edges, edge_of = cut_into_edges(streets, passages, in_crop)
            turns = find_turns(edges, passages, traveller, Bans(streets, passages, edge_of))
            if self.terrain:
                monitor.report("Finding the roads' heights")
            return edges._asdict() | survey(edges, passages, self.terrain)._asdict() | turns._asdict()

        if not (
            arrays := cached(self.extract, "network", build, monitor.diagnostics, version=_VERSION, parameters=key)
        ):
            return None
        parts: list[Any] = [kind(*(arrays[name] for name in kind._fields)) for kind in (Edges, Relief, Turns)]
        return Region(key, crop, Network(traveller, passages, *parts))

    def _part(self, kind: type[Part], key: object, build: Callable[[], Any], monitor: Monitor) -> Part:
        """A named tuple of arrays."""

        def load() -> Part:
            name, warnings = kind.__name__.lower(), monitor.diagnostics
            return kind(
                **cached(self.extract, name, lambda: build()._asdict(), warnings, version=_VERSION, parameters=key)
            )

        return self._remembered((kind, key), load)

    def _remembered(self, key: object, build: Callable[[], Part]) -> Part:
        part: Part = self._recent.pop(key, None) or build()
        self._recent[key] = part
        for oldest in list(self._recent)[:-_MOST_IN_MEMORY]:
            self._recent.pop(oldest, None)
        return part
