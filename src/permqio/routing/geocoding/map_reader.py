"""Takes the addresses, streets and towns out of a map."""

import functools
import itertools
import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from permqio.routing.geocoding.index import IndexBuilder, Labels, Position
from permqio.routing.geocoding.numbers import read_number
from permqio.routing.geocoding.towns import REACH_METRES
from permqio.routing.osm.extract import UNITS_PER_DEGREE, Extract, Report

_STAGE = "Reading the map's addresses"
_NAME_KEY = re.compile(r"(?:alt_|official_|short_|loc_)?name(?::(?:[a-z]{2,3}(?:[-_]\w+)?|left|right))?")
_NO_STREETS = {"bus_stop", "platform", "proposed", "elevator", "corridor", "services", "rest_area", "raceway"}
_NODES_PER_POINT = 6  # Of a street. Its points only have to show where it runs.
_STEPS = {"odd": 2, "even": 2, "all": 1, "1": 1, "2": 2}  # By the value of addr:interpolation.
_MOST_INTERPOLATED = 200
_ADMIN_LEVELS = {str(level): level for level in range(4, 12)}


class _Outline(NamedTuple):
    """A relation that waits for the shapes of its ways: a boundary, or a building with a yard."""

    ways: list[int]
    names: list[str]
    admin_level: int | None
    labels: Labels


def read_map(extract: Extract, report: Report) -> IndexBuilder:
    reader = _Reader(extract)
    keys = ["addr:housenumber", "addr:street", "place"]
    for entity in extract.objects(
        nodes=keys,
        ways=[*keys, "highway", "addr:interpolation"],
        relations=["type"],
        report=report,
        stage=_STAGE,
    ):
        reader.read(entity)
    reader.interpolate(extract, report)
    reader.outline(extract, report)
    return reader.builder


class _Reader:
    def __init__(self, extract: Extract) -> None:
        self.builder = IndexBuilder()
        self._unsaved_nodes = functools.cache(extract.unsaved_nodes)
        self._streetless: dict[tuple[str, int], tuple[Labels, Position]] = {}  # A relation may name their street.
        self._lines: list[tuple[int, Labels, list[int], list[Position]]] = []
        self._outlines: list[_Outline] = []

    def read(self, entity: Any) -> None:
        kind, tags = entity.type_str(), entity.tags
        if kind == "r":
            self._read_relation(entity)
            return
        if kind == "w" and "addr:interpolation" in tags and "addr:housenumber" not in tags:
            step, line = _STEPS.get(tags["addr:interpolation"]), self._line(entity)
            if step and len(line) == len(entity.nodes):
                self._lines.append((step, _labels(tags), [node.ref for node in entity.nodes], line))
            return
        if kind == "w" and "name" in tags and (tags.get("place") == "square" or _is_street(tags)):
            line = self._line(entity)
            self.builder.add_street(_names(tags), line[:-1:_NODES_PER_POINT] + line[-1:], tags.get("postal_code", ""))
        if (reach := REACH_METRES.get(tags.get("place"))) and "name" in tags and (centre := self._centre(entity)):
            self.builder.add_place(_names(tags), centre, reach)
        if "highway" in tags and "addr:housenumber" not in tags:
            return
        labels = _labels(tags)
        if (labels.street or labels.number) and (centre := self._centre(entity)):
            if labels.street:
                self.builder.add_point(labels, centre)
            else:
                self._streetless[kind, entity.id] = labels, centre

    def _read_relation(self, relation: Any) -> None:
        tags = relation.tags
        if tags["type"] in ("associatedStreet", "street") and (street := tags.get("name") or tags.get("addr:street")):
            for member in relation.members:
                if house := self._streetless.get((member.type, member.ref)):
                    self.builder.add_point(house[0]._replace(street=street), house[1])
        elif tags["type"] in ("boundary", "multipolygon"):
            is_boundary = tags.get("boundary") == "administrative" and "name" in tags
            level, labels = _ADMIN_LEVELS.get(tags.get("admin_level")) if is_boundary else None, _labels(tags)
            if level or (labels.street and labels.number):
                rings = ("outer", "inner", "")
                ways = [member.ref for member in relation.members if member.type == "w" and member.role in rings]
                self._outlines.append(_Outline(ways, _names(tags), level, labels))

    def interpolate(self, extract: Extract, report: Report) -> None:
        """Adds the houses that addr:interpolation puts between the numbered nodes of a way."""
        ids = {node for _, _, nodes, _ in self._lines for node in nodes if node > 0}
        labelled = {node.id: _labels(node.tags) for node in extract.by_id("node", ids, report, _STAGE)}
        for step, shared, nodes, line in self._lines:
            ends = [
                (place, number.digits, labelled[node])
                for place, node in enumerate(nodes)
                if node in labelled and (number := read_number(labelled[node].number))
            ]
            for (start, first, labels), (end, last, _) in itertools.pairwise(ends):
                merged = Labels(*(own or other for own, other in zip(labels, shared, strict=True)))
                if merged.street and 0 < abs(last - first) <= _MOST_INTERPOLATED and (last - first) % step == 0:
                    for digits in range(min(first, last), max(first, last) + 1, step):
                        position = _along(line[start : end + 1], (digits - first) / (last - first))
                        self.builder.add_point(merged._replace(number=str(digits)), position, is_estimated=True)

    def outline(self, extract: Extract, report: Report) -> None:
        """Adds the relations whose rings are whole. The edge of an extract cuts many boundaries."""
        ids = {way for outline in self._outlines for way in outline.ways if way > 0}
        shapes = {
            way.id: np.array(line)
            for way in extract.by_id("way", ids, report, _STAGE)
            if len(line := self._line(way)) == len(way.nodes) > 1
        }
        for outline in self._outlines:
            lines = [shapes[way] for way in dict.fromkeys(outline.ways) if way in shapes]
            ends = Counter(tuple(line[end]) for line in lines for end in (0, -1))
            if not lines or len(lines) < len(set(outline.ways)) or any(count % 2 for count in ends.values()):
                continue
            edges = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
            if outline.admin_level:
                self.builder.add_boundary(outline.names, outline.admin_level, edges)
            else:
                latitude, longitude = (edges.min((0, 1)) + edges.max((0, 1))) / 2
                self.builder.add_point(outline.labels, (latitude, longitude))

    def _line(self, way: Any) -> list[Position]:
        """Without the nodes that the extract lacks."""
        line = []
        for node in way.nodes:
            if (location := node.location).valid():
                line.append((location.lat, location.lon))
            elif node.ref < 0 and (unsaved := self._unsaved_nodes().get(node.ref)):
                line.append((unsaved[0] / UNITS_PER_DEGREE, unsaved[1] / UNITS_PER_DEGREE))
        return line

    def _centre(self, entity: Any) -> Position | None:
        if entity.is_node():
            location = entity.location
            return (location.lat, location.lon) if location.valid() else None
        if not (line := self._line(entity)):
            return None
        latitudes, longitudes = zip(*line, strict=True)
        return (min(latitudes) + max(latitudes)) / 2, (min(longitudes) + max(longitudes)) / 2


def _is_street(tags: Any) -> bool:
    return "highway" in tags and tags["highway"] not in _NO_STREETS


def _labels(tags: Any) -> Labels:
    return Labels(
        tags.get("addr:street") or tags.get("addr:place", ""),
        tags.get("addr:housenumber", ""),
        tags.get("addr:city", ""),
        tags.get("addr:postcode", ""),
        tags.get("addr:country", ""),
    )


def _names(tags: Any) -> list[str]:
    """The main one first."""
    others = (name for key, value in tags if _NAME_KEY.fullmatch(key) for name in value.split(";"))
    return list(dict.fromkeys([tags.get("name", ""), *filter(None, others)]))


def _along(line: list[Position], share: float) -> Position:
    points = np.array(line)
    steps = np.diff(points, axis=0) * [1, np.cos(np.radians(points[0, 0]))]
    lengths = np.cumsum([0, *np.hypot(*steps.T)])
    latitude, longitude = (float(np.interp(share * lengths[-1], lengths, axis)) for axis in points.T)
    return latitude, longitude
