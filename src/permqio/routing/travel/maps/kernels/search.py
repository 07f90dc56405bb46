"""From each stop to all others, by RPHAST (Delling, Goldberg and Werneck, 2011), with sums carried along each path.

A search climbs the hierarchy from the stop, and crosses the core as Dijkstra would. One sweep then comes down over just
the nodes that lead to a stop. A node's label is for the beginning of its course.
"""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats, Ints, Record, fields
from permqio.compiler.inlining import inlined
from permqio.routing.travel.maps.kernels.heap import Heap

NONE = -1
LINK = np.dtype([("weight", np.float64), ("node", np.int32), ("arc", np.int32)])
LABEL = fields(weight=np.float64, search=np.int64, arc=np.int32, berth=np.int32)
"""`arc` led to the node. If that was the first of the path, `berth` is where the path began."""
LAST_LEG = fields(searches=np.int64, arrival=np.int64, departure=np.int64)
"""The berth at which the latest leg ended, and the one at which it began if it never left that course."""


class Hierarchy(NamedTuple):
    """The arcs are the graph's own, in the order of their tails, and then the shortcuts."""

    tails: Ints
    halves: Ints  # The two arcs of each shortcut.
    order: Ints  # The nodes that were contracted, the least important first.
    in_core: Array
    own_starts: Ints
    own: Array  # Links for the graph's own arcs, by tail.
    up_starts: Ints
    up: Array  # Those to a more important node or within the core, by tail.
    down_starts: Ints
    down: Array  # Those from a more important node, by head.


class Berths(NamedTuple):
    """Where each stop lies on the courses that pass it. Weights and sums are from the beginning of the course."""

    starts: Ints
    nodes: Ints
    progress: Floats  # Rises along a course.
    weights: Floats
    sums: Floats


class Targets(NamedTuple):
    """The stops from `first` to before `beyond`, and the nodes from which a path comes down to one."""

    first: int
    beyond: int
    is_wanted: Array
    in_core: int
    sweep: Ints  # Those outside the core, the most important first.


class Labels(NamedTuple):
    """What one thread writes."""

    nodes: Array
    sums: Floats
    frontier: Heap
    last_leg: Record


def sum_shortcuts(halves: Ints, arc_sums: Floats) -> None:
    """Fill in the last rows, from those of the graph's own arcs."""
    own = len(arc_sums) - len(halves)
    for shortcut in range(len(halves)):
        for term in range(arc_sums.shape[1]):
            arc_sums[own + shortcut, term] = arc_sums[halves[shortcut, 0], term] + arc_sums[halves[shortcut, 1], term]


def mark_above(order: Ints, down_starts: Ints, down: Array, is_wanted: Array) -> None:
    """Mark all nodes from which arcs lead down to a marked one."""
    for place in range(len(order)):
        if is_wanted[order[place]]:
            for link in range(down_starts[order[place]], down_starts[order[place] + 1]):
                is_wanted[down[link].node] = True


def search(
    graph: Hierarchy, arc_sums: Floats, berths: Berths, targets: Targets, labels: Labels, origins: Ints, table: Floats
) -> None:
    """Write the sums of the best paths to `table[term, origin, target]`, as far as it has terms."""
    for place in range(len(origins)):
        origin = origins[place]
        labels.last_leg.searches += 1
        _set_out(graph, berths, labels, origin)
        _climb(graph, arc_sums, berths, targets, labels)
        _sweep(graph, arc_sums, targets, labels)
        for target in range(targets.first, targets.beyond):
            arrival, departure = _best_berths(berths, labels, origin, target)
            for term in range(len(table)):
                before = (
                    labels.sums[berths.nodes[arrival], term] if departure == NONE else -berths.sums[departure, term]
                )
                table[term, origin, target] = before + berths.sums[arrival, term]
            labels.last_leg.arrival, labels.last_leg.departure = arrival, departure


@inlined
def _set_out(graph: Hierarchy, berths: Berths, labels: Labels, origin: int) -> None:
    """Label the courses after the origin's, and not its own: a stop behind it there is reached only by coming round."""
    for berth in range(berths.starts[origin], berths.starts[origin + 1]):
        for link in range(graph.own_starts[berths.nodes[berth]], graph.own_starts[berths.nodes[berth] + 1]):
            _relax(labels, graph.own[link], -berths.weights[berth], berth)


@inlined
def _relax(labels: Labels, link: Record, weight: float, berth: int) -> None:
    label = labels.nodes[link.node]
    if label.search != labels.last_leg.searches or weight + link.weight < label.weight:
        label.search, label.weight = labels.last_leg.searches, weight + link.weight
        label.arc, label.berth = link.arc, berth
        labels.frontier.push(label.weight, link.node)


@inlined
def _climb(graph: Hierarchy, arc_sums: Floats, berths: Berths, targets: Targets, labels: Labels) -> None:
    waiting = targets.in_core
    while labels.frontier.state.length > 0:
        weight, node = labels.frontier.pop()
        label = labels.nodes[node]
        if weight > label.weight or (waiting == 0 and graph.in_core[node]):
            continue
        waiting -= graph.in_core[node] & targets.is_wanted[node]
        tail = graph.tails[label.arc]
        for term in range(arc_sums.shape[1]):
            before = labels.sums[tail, term] if label.berth == NONE else -berths.sums[label.berth, term]
            labels.sums[node, term] = before + arc_sums[label.arc, term]
        for link in range(graph.up_starts[node], graph.up_starts[node + 1]):
            _relax(labels, graph.up[link], weight, NONE)


@inlined
def _sweep(graph: Hierarchy, arc_sums: Floats, targets: Targets, labels: Labels) -> None:
    for place in range(len(targets.sweep)):
        node = targets.sweep[place]
        label, best = labels.nodes[node], NONE
        weight = label.weight if label.search == labels.last_leg.searches else np.inf
        for link in range(graph.down_starts[node], graph.down_starts[node + 1]):
            through = labels.nodes[graph.down[link].node].weight + graph.down[link].weight
            if through < weight:
                weight, best = through, link
        label.weight = weight
        if best != NONE:
            label.arc, label.berth = graph.down[best].arc, NONE
            for term in range(arc_sums.shape[1]):
                labels.sums[node, term] = labels.sums[graph.down[best].node, term] + arc_sums[label.arc, term]


@inlined
def _best_berths(berths: Berths, labels: Labels, origin: int, target: int) -> tuple[int, int]:
    """As in `LAST_LEG`."""
    least, best_arrival, best_departure = np.inf, NONE, NONE
    for arrival in range(berths.starts[target], berths.starts[target + 1]):
        node = berths.nodes[arrival]
        weight = labels.nodes[node].weight + berths.weights[arrival]
        if weight < least:
            least, best_arrival, best_departure = weight, arrival, NONE
        for departure in range(berths.starts[origin], berths.starts[origin + 1]):
            if berths.nodes[departure] == node and berths.progress[departure] <= berths.progress[arrival]:
                weight = berths.weights[arrival] - berths.weights[departure]
                if weight <= least:
                    least, best_arrival, best_departure = weight, arrival, departure
    return best_arrival, best_departure
