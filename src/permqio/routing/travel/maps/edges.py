"""The streets of one vehicle, cut at junctions and barriers."""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.routing.travel.maps.ragged import spread
from permqio.routing.travel.maps.streets import Streets
from permqio.routing.travel.maps.tags.passages import Passages
from permqio.routing.travel.roads import great_circle

PIECE_METRES = 50
"""Longer segments are divided, so that a hill between two far points is seen."""


class Edges(NamedTuple):
    """An edge is a line of vertices from one junction to the next. A piece ends at each vertex but its first.

    A course is an edge in one direction: twice its number, and one more if it is backward.
    """

    starts: Ints
    kinds: Array
    junctions: Ints  # At the first vertex and at the last.
    junction_access: Array
    is_cut: Array  # Whether a junction has streets that the crop left out.
    positions: Floats  # By vertex, as are the rest.
    is_mapped: Array  # Whether it is a node of the map.
    metres: Floats
    delays: Floats  # Seconds at signals and gates, of which the pieces on either side have half each.

    @property
    def owners(self) -> Ints:
        """The edge of each vertex."""
        return np.repeat(np.arange(len(self.kinds)), np.diff(self.starts))

    def entries(self, courses: Array) -> Ints:
        """The vertex at which each course begins. It ends where its reverse, `course ^ 1`, begins."""
        vertices: Ints = self.starts[courses // 2 + courses % 2] - courses % 2
        return vertices


def cut_into_edges(streets: Streets, passages: Passages, in_crop: Array) -> tuple[Edges, Array]:
    """The edges, and the edge of each segment, or -1."""
    is_usable = passages.is_usable[streets.kinds]
    segments, left_out = np.flatnonzero(is_usable & in_crop), is_usable & ~in_crop
    tails, heads, ways = streets.tails[segments], streets.heads[segments], streets.ways[segments]
    count = len(streets.points)
    access, delays, is_cut = np.zeros(count, np.int8), np.zeros(count, np.float32), np.zeros(count, bool)
    access[streets.marked_points] = passages.node_access[streets.marked_kinds]
    delays[streets.marked_points] = passages.node_seconds[streets.marked_kinds]
    is_cut[streets.tails[left_out]] = is_cut[streets.heads[left_out]] = True

    opens = (np.bincount(np.concatenate((tails, heads)), minlength=count)[tails] != 2) | (access[tails] > 0)
    opens[0] = True
    opens[1:] |= (ways[1:] != ways[:-1]) | (tails[1:] != heads[:-1])
    edge_of = np.full(len(streets.tails), -1, np.int32)
    edge_of[segments] = np.cumsum(opens) - 1
    ends = np.column_stack((tails[opens], heads[np.roll(opens, -1)]))
    junction_points, junctions = np.unique(ends, return_inverse=True)
    junctions = junctions.reshape(-1, 2)
    is_cut_junction = np.zeros(len(junction_points), bool)
    is_cut_junction[junctions[edge_of[segments[is_cut[tails] | is_cut[heads]]]]] = True

    origins, destinations = streets.degrees(tails), streets.degrees(heads)
    lengths = great_circle(origins, destinations)
    pieces = np.maximum(np.ceil(lengths / PIECE_METRES), 1).astype(int)
    pieces[passages.is_ferry[streets.kinds[segments]]] = 1
    owner, place = spread(pieces + opens)
    place += ~opens[owner]
    share = (place / pieces[owner])[:, None]
    edges = Edges(
        starts=np.append(np.flatnonzero(place == 0), len(place)),
        kinds=streets.kinds[segments[opens]],
        junctions=junctions,
        junction_access=access[junction_points],
        is_cut=is_cut_junction,
        positions=origins[owner] * (1 - share) + destinations[owner] * share,
        is_mapped=place % pieces[owner] == 0,
        metres=np.where(place > 0, (lengths / pieces)[owner], 0),
        delays=(delays[tails][owner] * (place == 1) + delays[heads][owner] * (place == pieces[owner])) / 2,
    )
    return edges, edge_of
