"""The rules' answers for every set of tags in a map. Vehicles with the same answers have the same roads."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.travel.maps.tags.rules import DIRECTIONS, RULES, Access, Tags, Traveller, has_any, is_ferry

LOCAL, REGIONAL, TRUNK = range(3)


class Passages(NamedTuple):
    """By kind of way, and for the first two by direction too. Then by kind of node, and by kind of restriction."""

    access: Array
    speeds: Floats  # m/s
    reluctance: Floats
    road_class: Array
    is_ferry: Array
    is_off_ground: Array  # A bridge or a tunnel.
    no_stopping: Array
    node_access: Array
    node_seconds: Floats
    restrictions: Array  # "no", "only" or ""

    @classmethod
    def of(cls, traveller: Traveller, ways: Sequence[Tags], nodes: Sequence[Tags], bans: Sequence[Tags]) -> Self:
        on_ways = np.array([[traveller.way(tags, way) for way in DIRECTIONS] for tags in ways], float).reshape(-1, 2, 2)
        at_nodes = np.array([traveller.node(tags) for tags in nodes], float).reshape(-1, 2)
        return cls(
            access=on_ways[..., 0].astype(np.int8),
            speeds=on_ways[..., 1] / 3.6,
            reluctance=np.array([traveller.reluctance(tags) for tags in ways]),
            road_class=np.array([road_class(tags) for tags in ways], np.int8),
            is_ferry=np.array([is_ferry(tags) for tags in ways], bool),
            is_off_ground=np.array([_is_off_ground(tags) for tags in ways], bool),
            no_stopping=np.array([has_any(tags, RULES["ways"]["no_stopping"]) for tags in ways], bool),
            node_access=at_nodes[:, 0].astype(np.int8),
            node_seconds=at_nodes[:, 1].copy(),
            restrictions=np.array([traveller.restriction(tags) for tags in bans], "U4"),
        )

    @property
    def is_usable(self) -> Array:
        """Whether each kind of way is open in any direction."""
        usable: Array = self.access.min(axis=1) < Access.CLOSED
        return usable

    @property
    def digest(self) -> str:
        return hashlib.sha256(b"".join(array.tobytes() for array in self)).hexdigest()


def road_class(tags: Tags) -> int:
    if is_ferry(tags) or tags.get("highway") in RULES["classes"]["trunk"]:
        return TRUNK
    return REGIONAL if tags.get("highway") in RULES["classes"]["regional"] else LOCAL


def _is_off_ground(tags: Tags) -> bool:
    return tags.get("bridge", "no") != "no" or tags.get("tunnel", "no") not in ("no", "building_passage")
