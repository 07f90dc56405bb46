"""Contraction hierarchies, after Geisberger, Sanders, Schultes and Delling (2008).

Nodes are taken out one by one, the least important first. A shortcut replaces each path through the node, unless a
witness shows that there is another as good. A node with too many arcs stays, in a core that is searched as it is.
"""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Record, fields
from permqio.compiler.inlining import inlined
from permqio.routing.travel.maps.kernels.heap import Heap

NONE = -1
MOST_PAIRS = 200  # Of an arc in and an arc out. Beyond it a node costs more to take out than searches gain.
_MOST_SETTLED = 60  # A search for witnesses that gives up only adds a needless shortcut.

_INDEX = np.int32
ARC = fields(
    weight=np.float64,
    head=_INDEX,
    next_out=_INDEX,
    tail=_INDEX,
    next_in=_INDEX,
    first=_INDEX,  # The two arcs that a shortcut stands for.
    second=_INDEX,
    hops=_INDEX,
    is_replaced=np.bool_,
)
NODE = fields(distance=np.float64, seen=np.int64, wanted=np.int64, first_out=_INDEX, first_in=_INDEX, level=_INDEX)
COUNTS = fields(arcs=np.int64, contracted=np.int64, searches=np.int64, settled=np.int64)


class Contraction(NamedTuple):
    """Each node has linked lists of its arcs to and from the nodes that remain."""

    nodes: Array
    arcs: Array
    order: Array
    queue: Heap
    frontier: Heap
    counts: Record


def contract(work: Contraction, steps: int) -> None:
    """Try so many nodes, or fewer if the arcs have no room left. A priority is brought up to date when it is first."""
    queue, counts = work.queue, work.counts
    while steps > 0 and queue.state.length > 0 and counts.arcs + MOST_PAIRS <= len(work.arcs):
        steps -= 1
        _, node = queue.pop()
        arcs_in, arcs_out, hops = _degrees(work, node)
        if arcs_in * arcs_out > MOST_PAIRS:
            continue
        added, added_hops = _draft_shortcuts(work, node)
        priority = work.nodes[node].level + 4 * added / max(arcs_in + arcs_out, 1) + 2 * added_hops / max(hops, 1)
        if queue.state.length > 0 and priority > queue.entries[0].key:
            queue.push(priority, node)
        else:
            _take_out(work, node)
            for _ in range(added):
                _add_shortcut(work)


@inlined
def _degrees(work: Contraction, node: int) -> tuple[int, int, int]:
    arcs, arcs_in, arcs_out, hops = work.arcs, 0, 0, 0
    arc = work.nodes[node].first_in
    while arc != NONE:
        arcs_in, hops, arc = arcs_in + 1, hops + arcs[arc].hops, arcs[arc].next_in
    arc = work.nodes[node].first_out
    while arc != NONE:
        arcs_out, hops, arc = arcs_out + 1, hops + arcs[arc].hops, arcs[arc].next_out
    return arcs_in, arcs_out, hops


@inlined
def _draft_shortcuts(work: Contraction, node: int) -> tuple[int, int]:
    """Write those that the node would need just past the last arc. Returns their number, and their hops."""
    arcs, nodes, added, hops = work.arcs, work.nodes, 0, 0
    first = nodes[node].first_in
    while first != NONE:
        _seek_witnesses(work, arcs[first])
        second = nodes[node].first_out
        while second != NONE:
            target, weight = nodes[arcs[second].head], arcs[first].weight + arcs[second].weight
            if target.seen != work.counts.searches or target.distance > weight:
                draft = arcs[work.counts.arcs + added]
                draft.tail, draft.head, draft.weight = arcs[first].tail, arcs[second].head, weight
                draft.first, draft.second, draft.hops = first, second, arcs[first].hops + arcs[second].hops
                added, hops = added + 1, hops + draft.hops
            second = arcs[second].next_out
        first = arcs[first].next_in
    return added, hops


@inlined
def _seek_witnesses(work: Contraction, way_in: Record) -> None:
    """Dijkstra from the arc's tail and round its head, until the nodes after the head are settled or too far."""
    arcs, nodes, frontier = work.arcs, work.nodes, work.frontier
    work.counts.searches += 1
    search, waiting, reach = work.counts.searches, 0, 0.0
    arc = nodes[way_in.head].first_out
    while arc != NONE:
        nodes[arcs[arc].head].wanted = search
        waiting, reach, arc = waiting + 1, max(reach, way_in.weight + arcs[arc].weight), arcs[arc].next_out
    nodes[way_in.tail].seen, nodes[way_in.tail].distance = search, 0.0
    frontier.state.length, settled = 0, 0
    frontier.push(0.0, way_in.tail)
    while frontier.state.length > 0 and waiting > 0 and settled < _MOST_SETTLED:
        distance, node = frontier.pop()
        if distance > nodes[node].distance:
            continue
        settled += 1
        work.counts.settled += 1
        waiting -= nodes[node].wanted == search
        arc = nodes[node].first_out
        while arc != NONE:
            head, further = arcs[arc].head, distance + arcs[arc].weight
            if (
                further <= reach
                and head != way_in.head
                and (nodes[head].seen != search or further < nodes[head].distance)
            ):
                nodes[head].seen, nodes[head].distance = search, further
                frontier.push(further, head)
            arc = arcs[arc].next_out


@inlined
def _take_out(work: Contraction, node: int) -> None:
    arcs, nodes, level = work.arcs, work.nodes, work.nodes[node].level + 1
    work.order[work.counts.contracted] = node
    work.counts.contracted += 1
    arc = nodes[node].first_in
    while arc != NONE:
        _unlink_out(work, arc)
        nodes[arcs[arc].tail].level = max(nodes[arcs[arc].tail].level, level)
        arc = arcs[arc].next_in
    arc = nodes[node].first_out
    while arc != NONE:
        _unlink_in(work, arc)
        nodes[arcs[arc].head].level = max(nodes[arcs[arc].head].level, level)
        arc = arcs[arc].next_out


@inlined
def _add_shortcut(work: Contraction) -> None:
    """Link the next draft. An arc with the same ends is heavier, or it would have been a witness."""
    arcs, new = work.arcs, work.counts.arcs
    tail, head = work.nodes[arcs[new].tail], work.nodes[arcs[new].head]
    old = tail.first_out
    while old != NONE and arcs[old].head != arcs[new].head:
        old = arcs[old].next_out
    if old != NONE:
        arcs[old].is_replaced = True
        _unlink_out(work, old)
        _unlink_in(work, old)
    arcs[new].next_out, arcs[new].next_in = tail.first_out, head.first_in
    tail.first_out, head.first_in = new, new
    work.counts.arcs += 1


@inlined
def _unlink_out(work: Contraction, arc: int) -> None:
    arcs, tail = work.arcs, work.nodes[work.arcs[arc].tail]
    before = tail.first_out
    if before == arc:
        tail.first_out = arcs[arc].next_out
        return
    while arcs[before].next_out != arc:
        before = arcs[before].next_out
    arcs[before].next_out = arcs[arc].next_out


@inlined
def _unlink_in(work: Contraction, arc: int) -> None:
    arcs, head = work.arcs, work.nodes[work.arcs[arc].head]
    before = head.first_in
    if before == arc:
        head.first_in = arcs[arc].next_in
        return
    while arcs[before].next_in != arc:
        before = arcs[before].next_in
    arcs[before].next_in = arcs[arc].next_in
