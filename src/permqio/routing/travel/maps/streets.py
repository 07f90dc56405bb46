"""The ways of a map as arrays, whatever the vehicle."""

import json
from array import array
from typing import Any, NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.osm.extract import UNITS_PER_DEGREE, Extract, Report
from permqio.routing.travel.maps.ragged import spread, starts_of
from permqio.routing.travel.maps.restrictions import Restriction, WayEnds
from permqio.routing.travel.maps.tags.rules import KEY_STEMS, MODES, RULES, Tags, is_ferry
from permqio.routing.travel.roads import great_circle

_NODE_HIGHWAYS = {value for profile in RULES["profiles"].values() for value in profile.get("node_delay_s", ())}


class Streets(NamedTuple):
    """A segment joins two points. Those of one way follow each other. A kind is the number of a set of tags.

    A step is a segment in one direction: twice its number, and one more if it is against the way's own.
    """

    points: Array  # Latitude and longitude, in OpenStreetMap's units.
    tails: Array
    heads: Array
    ways: Array
    kinds: Array
    marked_points: Array  # Barriers, signals and the like.
    marked_kinds: Array
    restriction_starts: Array
    restriction_steps: Array
    restriction_kinds: Array
    tags_json: Array

    def tags(self) -> list[list[Tags]]:
        """The kinds of way, of node and of restriction."""
        kinds: list[list[Tags]] = json.loads(self.tags_json.tobytes())
        return kinds

    def degrees(self, points: Array) -> Floats:
        return self.points[points] / UNITS_PER_DEGREE


def read_streets(extract: Extract, report: Report) -> Streets:
    reader = _Reader()
    for entity in extract.objects(
        nodes=("barrier", "highway", "maxheight", "maxweight"),
        ways=("highway", "route", "waterway"),
        relations=("restriction", *(f"restriction:{mode}" for mode in MODES)),
        report=report,
    ):
        try:
            {"n": reader.add_node, "w": reader.add_way, "r": reader.add_restriction}[entity.type_str()](entity)
        except UnicodeDecodeError:
            raise extract.error("map_damaged", f"has a tag that is not text, in object {entity.id}.") from None
    report("Joining the streets", None)
    streets = reader.streets(extract)
    if not len(streets.tails):
        raise extract.error("map_without_roads", "has no roads. It may be cut short, or hold only places or buildings.")
    return streets


class _Kinds(dict[tuple[tuple[str, str], ...], int]):
    def number(self, tags: Tags) -> int:
        return self.setdefault(tuple(sorted(tags.items())), len(self))


def _tags_of(entity: Any) -> dict[str, str]:
    return {key: value for key, value in entity.tags if key.partition(":")[0] in KEY_STEMS}


class _Reader:
    def __init__(self) -> None:
        self.way_tags, self.node_tags, self.restriction_tags = _Kinds(), _Kinds(), _Kinds()
        self.ways = array("q")  # Id, kind and number of nodes.
        self.refs, self.coordinates = array("q"), array("i")
        self.marks = array("q")  # Id and kind.
        self.restrictions: list[tuple[Restriction, int]] = []

    def add_node(self, node: Any) -> None:
        tags = _tags_of(node)
        if tags.get("highway") in _NODE_HIGHWAYS or tags.keys() & {"barrier", "maxheight", "maxweight"}:
            self.marks.extend((node.id, self.node_tags.number(tags)))

    def add_way(self, way: Any) -> None:
        tags = _tags_of(way)
        if not ("highway" in tags or is_ferry(tags) or tags.get("waterway") in RULES["classes"]["waterways"]):
            return
        before = len(self.refs)
        for node in way.nodes:
            self.refs.append(node.ref)
            self.coordinates.extend((node.location.y, node.location.x))
        if is_ferry(tags):  # Its duration is for its whole length.
            line = np.reshape(self.coordinates[2 * before :], (-1, 2)) / UNITS_PER_DEGREE
            if _is_known(line).all():
                tags["length"] = str(great_circle(line[:-1], line[1:]).sum())
        self.ways.extend((way.id, self.way_tags.number(tags), len(self.refs) - before))

    def add_restriction(self, relation: Any) -> None:
        self.restrictions.append((Restriction.of(relation), self.restriction_tags.number(_tags_of(relation))))

    def streets(self, extract: Extract) -> Streets:
        way_ids, way_kinds, counts = np.array(self.ways).reshape(-1, 3).T
        node_ids, firsts, point_of = np.unique(np.asarray(self.refs), return_index=True, return_inverse=True)
        points = np.asarray(self.coordinates).reshape(-1, 2)[firsts]
        if (drawn := np.flatnonzero(node_ids < 0)).size:
            unsaved = extract.unsaved_nodes()
            points[drawn] = [unsaved.get(node_ids[point], points[point]) for point in drawn]

        way_of, places = spread(counts)
        is_known = _is_known(points / UNITS_PER_DEGREE)[point_of]
        ends = 1 + np.flatnonzero((places[1:] > 0) & is_known[1:] & is_known[:-1] & (point_of[1:] != point_of[:-1]))
        tails, heads, ways = (column.astype(np.int32) for column in (point_of[ends - 1], point_of[ends], way_of[ends]))

        marks = np.array(self.marks).reshape(-1, 2)
        marks = marks[np.isin(marks[:, 0], node_ids)]
        way_ends = WayEnds(way_ids, ways, tails, heads, node_ids)
        paths = [(path, kind) for restriction, kind in self.restrictions for path in restriction.paths(way_ends)]
        tags = [list(map(dict, kinds)) for kinds in (self.way_tags, self.node_tags, self.restriction_tags)]
        return Streets(
            points,
            tails,
            heads,
            ways,
            kinds=way_kinds[ways].astype(np.int32),
            marked_points=np.searchsorted(node_ids, marks[:, 0]),
            marked_kinds=marks[:, 1],
            restriction_starts=starts_of(np.array([len(path) for path, _ in paths], int)),
            restriction_steps=np.array([step for path, _ in paths for step in path], int),
            restriction_kinds=np.array([kind for _, kind in paths], int),
            tags_json=np.frombuffer(json.dumps(tags).encode(), np.uint8),
        )


def _is_known(degrees: Floats) -> Array:
    """osmium puts a node that the extract lacks beyond the pole."""
    return np.abs(degrees[:, 0]) <= 90
