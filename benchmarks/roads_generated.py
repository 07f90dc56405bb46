"""A generated map of a million street segments: a jittered grid with main roads, one-ways and turn bans."""

from pathlib import Path

import numpy as np
import osmium
from osmium.osm.mutable import Node, Relation, Way

from permqio.routing import Stop

SIDE = 708  # Junctions, which makes 2 · 708 · 707 segments.
_CORNER = np.array([48.0, 9.0])
_BLOCK = np.array([100, 150]) / 111_000  # About 100 m each way, at this latitude.
_WAY_SEGMENTS = 7
_DISTRICT_BLOCKS = 50


def write_map(path: Path) -> None:
    random = np.random.default_rng(0)
    ids = 1 + np.arange(SIDE**2).reshape(SIDE, SIDE)
    cells = np.indices((SIDE, SIDE)).reshape(2, -1).T + random.uniform(-0.25, 0.25, (SIDE**2, 2))
    way_from: dict[tuple[int, int], int] = {}  # By axis and first node.
    with osmium.SimpleWriter(str(path)) as writer:
        for number, (latitude, longitude) in enumerate((_CORNER + cells * _BLOCK).tolist(), 1):
            writer.add_node(Node(id=number, location=(longitude, latitude)))
        for axis, lines in enumerate((ids, ids.T)):
            for number, line in enumerate(lines.tolist()):
                highway = "primary" if number % 49 == 0 else "tertiary" if number % 7 == 0 else "residential"
                for first in range(0, SIDE - 1, _WAY_SEGMENTS):
                    tags = {"highway": highway}
                    if highway == "residential" and random.random() < 0.2:
                        tags["oneway"] = random.choice(["yes", "-1"]).item()
                    way = way_from[axis, line[first]] = len(way_from) + 1
                    writer.add_way(Way(id=way, nodes=line[first : first + _WAY_SEGMENTS + 1], tags=tags))
        for number, node in enumerate(ids[:-1:21, :-1:21].ravel().tolist(), 1):
            members = [("w", way_from[0, node], "from"), ("n", node, "via"), ("w", way_from[1, node], "to")]
            tags = {"type": "restriction", "restriction": "no_right_turn"}
            writer.add_relation(Relation(id=number, members=members, tags=tags))


def district(count: int, seed: int) -> list[Stop]:
    """Stops in a square of 5 km, which the seed places."""
    random = np.random.default_rng(seed)
    cells = random.uniform(100, SIDE - 100, 2) + random.uniform(0, _DISTRICT_BLOCKS, (count, 2))
    return [Stop(str(number), *position) for number, position in enumerate(_CORNER + cells * _BLOCK)]
