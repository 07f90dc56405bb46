"""The graph that is searched. Its nodes are courses, and its arcs the turns from one into the next."""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints
from permqio.routing.travel.maps.bans import Bans
from permqio.routing.travel.maps.edges import Edges
from permqio.routing.travel.maps.ragged import join
from permqio.routing.travel.maps.tags.passages import Passages
from permqio.routing.travel.maps.tags.rules import Access, Traveller

_TRESPASS_SECONDS = 100_000
"""What it counts as to come out of a road that is only for access. So a path does that no more often than it must.

Counting it on the way in would come to the same, but a search for a stop in there would first cover the whole map.
"""
_TURN_STEEPNESS = 13  # Of the logistic curve from no delay straight on to the whole at 180°.


class Turns(NamedTuple):
    """Those of the largest strongly connected part, in the order of their tails."""

    courses: Ints  # By node. A ban by way of a street gives its course more than one node.
    tails: Ints
    heads: Ints
    seconds: Floats
    penalties: Floats
    may_join: Array  # By edge: whether it is outside that part, but might be inside on a wider crop.


def find_turns(edges: Edges, passages: Passages, traveller: Traveller, bans: Bans) -> Turns:
    access, begins_at = passages.access[edges.kinds].ravel(), edges.junctions.ravel()
    is_open = access < Access.CLOSED
    open_courses = np.flatnonzero(is_open)
    pairs = join(begins_at[open_courses ^ 1], begins_at[open_courses], len(edges.is_cut))
    froms, tos = (open_courses[side] for side in pairs)
    is_u_turn = tos == froms ^ 1
    barriers = np.where(is_u_turn, Access.OPEN, edges.junction_access[begins_at[tos]]).astype(np.int8)

    def graph(may_turn_round: Array) -> tuple[Ints, Ints, Ints, Ints, Array]:
        possible = np.flatnonzero(np.where(is_u_turn, may_turn_round[froms], barriers < Access.CLOSED))
        courses, tails, heads, turns = bans.enforce(len(access), froms[possible], tos[possible])
        return courses, tails, heads, possible[turns], _parts(len(courses), tails, heads)

    # A vehicle turns round where the two-way road that it may use ends, and where it has no other way to come back.
    goes_on = ~is_u_turn & (np.maximum(barriers, access[tos]) <= access[froms]) & is_open[tos ^ 1]
    may_turn_round = np.bincount(froms[goes_on], minlength=len(access)) == 0
    courses, tails, heads, turns, parts = graph(may_turn_round)
    reverses = np.arange(len(access)) ^ 1
    if (is_trapped := is_open & is_open[reverses] & ~may_turn_round & (parts[reverses] != parts[: len(access)])).any():
        courses, tails, heads, turns, parts = graph(may_turn_round | is_trapped)

    circuits = np.bincount(parts[tails[parts[tails] == parts[heads]]], minlength=1)
    is_main = (parts == circuits.argmax()) & circuits.any()
    at_cuts = np.flatnonzero(edges.is_cut[edges.junctions].max(axis=1)[courses // 2] & is_open[courses])
    may_join = np.zeros(len(edges.kinds), bool)
    may_join[courses[_joined_through(at_cuts, is_main, tails, heads)] // 2] = True
    may_join[courses[is_main] // 2] = False

    numbers, kept = np.cumsum(is_main) - 1, is_main[tails] & is_main[heads]
    froms, tos, barriers = (column[turns[kept]] for column in (froms, tos, barriers))
    penalties = float(_TRESPASS_SECONDS) * np.maximum(np.maximum(access[froms], barriers) - access[tos], 0)
    seconds = _seconds(edges, traveller, froms, tos)
    return Turns(courses[is_main], numbers[tails[kept]], numbers[heads[kept]], seconds, penalties, may_join)


def _seconds(edges: Edges, traveller: Traveller, froms: Ints, tos: Ints) -> Floats:
    """What it takes to turn from each course to the next."""
    bearings, begins_at = _bearings(edges), edges.junctions.ravel()
    sharpness = np.abs((bearings[tos] - bearings[froms ^ 1]) % (2 * np.pi) - np.pi) / np.pi
    seconds: Floats = traveller.rules["turn_s"] / (1 + np.exp(_TURN_STEEPNESS * (0.5 - sharpness)))
    seconds[np.bincount(begins_at)[begins_at[tos]] <= 2] = 0  # A bend.
    seconds[tos == froms ^ 1] = traveller.rules["u_turn_s"]
    return seconds


def _bearings(edges: Edges) -> Floats:
    """The direction in which each course sets out, in radians."""
    courses = np.arange(2 * len(edges.kinds))
    entries = edges.entries(courses)
    north, east = (edges.positions[entries + 1 - 2 * (courses % 2)] - edges.positions[entries]).T
    bearings: Floats = np.arctan2(east * np.cos(np.radians(edges.positions[entries, 0])), north)
    return bearings


def _parts(count: int, tails: Ints, heads: Ints) -> Array:
    """The strongly connected part of each node."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(tails), bool), (tails, heads)), shape=(count, count))
    parts: Array = connected_components(graph.tocsr(), connection="strong")[1]
    return parts


def _joined_through(at_cuts: Ints, is_main: Array, tails: Ints, heads: Ints) -> Array:
    """Whether each node would be in the main part if roads beyond the crop joined all its cuts to that."""
    if not len(at_cuts):
        return is_main
    hub = np.full(len(at_cuts), is_main.argmax() if is_main.any() else at_cuts[0])
    parts = _parts(len(is_main), np.concatenate((tails, at_cuts, hub)), np.concatenate((heads, hub, at_cuts)))
    joined: Array = parts == parts[hub[0]]
    return joined
