"""Where each stop meets the roads."""

import itertools
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.routing.travel.maps.edges import PIECE_METRES
from permqio.routing.travel.maps.network import Network
from permqio.routing.travel.maps.ragged import join
from permqio.routing.travel.maps.tags.rules import RULES
from permqio.routing.travel.roads import great_circle, in_space

_AT_JUNCTION_METRES = 0.5


class Snaps(NamedTuple):
    """For each position. A place is a vertex, or a fraction between two."""

    edges: Ints
    places: Floats
    metres: Floats  # From the position. It is inf if there is no road at all.


class Snapper:
    """Finds the nearest point on the chosen edges. It shuns motorways and tunnels, and never takes a ferry."""

    def __init__(self, network: Network, is_chosen: Array) -> None:
        from scipy.spatial import cKDTree

        edges, passages = network.edges, network.passages
        self._edges, self._owners = edges, edges.owners
        is_piece = is_chosen[self._owners] & ~passages.is_ferry[network.kinds]
        is_piece[edges.starts[:-1]] = False
        self._pieces = np.flatnonzero(is_piece)
        self._handicaps = passages.no_stopping[network.kinds[self._pieces]] * RULES["ways"]["no_stopping_metres"]
        self._points = in_space(edges.positions)
        middles = (self._points[self._pieces - 1] + self._points[self._pieces]) / 2
        self._tree = cKDTree(middles, balanced_tree=False, compact_nodes=False)

    def snap(self, positions: Floats) -> Snaps:
        if not len(self._pieces):
            return Snaps(np.zeros(len(positions), int), np.zeros(len(positions)), np.full(len(positions), np.inf))
        points = in_space(positions)
        gaps, nearest = self._tree.query(points)
        near = self._tree.query_ball_point(
            points, gaps + self._handicaps[nearest] + PIECE_METRES / 2, return_sorted=True
        )
        counts, candidates = [len(each) for each in near], np.fromiter(itertools.chain(*near), int)
        stops, pieces = np.repeat(np.arange(len(points)), counts), self._pieces[candidates]
        along, offsets = self._points[pieces] - self._points[pieces - 1], points[stops] - self._points[pieces - 1]
        shares = np.clip((along * offsets).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12), 0, 1)
        gaps = np.linalg.norm(offsets - shares[:, None] * along, axis=1)
        best = np.lexsort((gaps + self._handicaps[candidates], stops))[np.cumsum(counts) - counts]
        places = pieces[best] - 1 + shares[best]
        return Snaps(
            self._owners[pieces[best]], places, great_circle(positions, located(self._edges.positions, places))
        )


def berths_of(network: Network, snaps: Snaps) -> tuple[Ints, Ints, Floats]:
    """The stop, the node and the place of each berth, in the order of the stops.

    A stop has a berth on each course of its edge. One at a junction has them on all of the most public roads there.
    """
    edges, courses = network.edges, network.turns.courses
    ends = np.column_stack((edges.starts[snaps.edges], edges.starts[snaps.edges + 1] - 1))
    running = np.cumsum(edges.metres)
    gaps = np.abs(running[ends] - np.interp(snaps.places, np.arange(len(running)), running)[:, None])
    junctions = edges.junctions[snaps.edges, gaps.argmin(axis=1)]
    is_at_junction = (gaps.min(axis=1) < _AT_JUNCTION_METRES) & (edges.junction_access[junctions] == 0)

    between, at = np.flatnonzero(~is_at_junction), np.flatnonzero(is_at_junction)
    on_edge, edge_nodes = join(snaps.edges[between], courses // 2, len(edges.kinds))
    both_ways = np.concatenate((courses, courses ^ 1))  # Those that begin at a junction, and those that end there.
    at_junction, sides = join(junctions[at], edges.junctions.ravel()[both_ways], len(edges.is_cut))
    access = network.passages.access[edges.kinds].ravel()[courses[sides % len(courses)]]
    most_public = np.full(len(at), access.max(initial=0))
    np.minimum.at(most_public, at_junction, access)
    at_junction, sides = (column[access == most_public[at_junction]] for column in (at_junction, sides))

    stops = np.concatenate((between[on_edge], at[at_junction]))
    nodes = np.concatenate((edge_nodes, sides % len(courses)))
    places = np.concatenate((snaps.places[between[on_edge]], edges.entries(both_ways[sides])))
    order = np.argsort(stops, kind="stable")
    return stops[order], nodes[order], places[order].astype(float)


def located(positions: Floats, places: Floats) -> Floats:
    """The latitude and longitude of places among these vertices."""
    before, after = positions[np.floor(places).astype(int)], positions[np.ceil(places).astype(int)]
    between: Floats = before + (places % 1)[:, None] * (after - before)
    return between
