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
    access = passages.access[edges.kinds].ravel()
    begins_at = edges.junctions.ravel()
    courses = np.flatnonzero(access < Access.CLOSED)
    tails, heads = (courses[side] for side in join(begins_at[courses ^ 1], begins_at[courses], len(edges.is_cut)))
    junctions, is_u_turn = begins_at[heads], heads == tails ^ 1
    barriers = np.where(is_u_turn, Access.OPEN, edges.junction_access[junctions])

    # A vehicle turns round only where it could not go on without trespassing, or where a sign tells it to.
    goes_on = ~is_u_turn & (np.maximum(barriers, access[heads]) <= access[tails])
    is_dead_end = np.bincount(tails[goes_on], minlength=len(access)) == 0
    is_dead_end[bans.must_turn_round] = True
    possible = np.where(is_u_turn, is_dead_end[tails], barriers < Access.CLOSED)
    tails, heads, junctions, barriers = tails[possible], heads[possible], junctions[possible], barriers[possible]

    bearings = _bearings(edges)
    sharpness = np.abs((bearings[heads] - bearings[tails ^ 1]) % (2 * np.pi) - np.pi) / np.pi
    seconds = traveller.rules["turn_s"] / (1 + np.exp(_TURN_STEEPNESS * (0.5 - sharpness)))
    seconds[np.bincount(begins_at)[junctions] <= 2] = 0  # A bend.
    seconds[heads == tails ^ 1] = traveller.rules["u_turn_s"]
    penalties = float(_TRESPASS_SECONDS) * np.maximum(np.maximum(access[tails], barriers) - access[heads], 0)

    courses, tails, heads, turns = bans.enforce(len(access), tails, heads)
    touches_cut = edges.is_cut[edges.junctions].max(axis=1)[courses // 2] & (access[courses] < Access.CLOSED)
    is_main, may_join = _largest_part(tails, heads, touches_cut)
    numbers, kept = np.cumsum(is_main) - 1, is_main[tails] & is_main[heads]
    joinable = np.zeros(len(edges.kinds), bool)
    joinable[courses[may_join] // 2] = True
    joinable[courses[is_main] // 2] = False
    turns = turns[kept]
    return Turns(
        courses[is_main], numbers[tails[kept]], numbers[heads[kept]], seconds[turns], penalties[turns], joinable
    )


def _bearings(edges: Edges) -> Floats:
    """The direction in which each course sets out, in radians."""
    courses = np.arange(2 * len(edges.kinds))
    entries = edges.entries(courses)
    north, east = (edges.positions[entries + 1 - 2 * (courses % 2)] - edges.positions[entries]).T
    bearings: Floats = np.arctan2(east * np.cos(np.radians(edges.positions[entries, 0])), north)
    return bearings


def _largest_part(tails: Ints, heads: Ints, touches_cut: Array) -> tuple[Array, Array]:
    """Whether each node is in it, and whether it would be if all places where the crop cuts were joined to it."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    def parts(tails: Ints, heads: Ints) -> Array:
        graph = coo_array((np.ones(len(tails), bool), (tails, heads)), shape=(len(touches_cut),) * 2)
        labels: Array = connected_components(graph.tocsr(), connection="strong")[1]
        return labels

    labels = parts(tails, heads)
    circuits = np.bincount(labels[tails[labels[tails] == labels[heads]]], minlength=1)
    is_main = (labels == circuits.argmax()) & circuits.any()
    if not touches_cut.any():
        return is_main, is_main
    cuts = np.flatnonzero(touches_cut)
    hub = np.full(len(cuts), is_main.argmax() if is_main.any() else cuts[0])
    labels = parts(np.concatenate((tails, cuts, hub)), np.concatenate((heads, hub, cuts)))
    return is_main, labels == labels[hub[0]]
