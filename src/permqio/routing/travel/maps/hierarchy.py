"""Making a contraction hierarchy, and searching it. The graph must be strongly connected."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from permqio.arrays import Array, Floats, Ints, record
from permqio.compiler.cache import compile_kernel
from permqio.routing.osm.extract import Report
from permqio.routing.travel.maps.kernels import ROAD_KERNELS, contraction, search
from permqio.routing.travel.maps.kernels.contraction import ARC, COUNTS, NODE, Contraction
from permqio.routing.travel.maps.kernels.heap import Heap
from permqio.routing.travel.maps.kernels.search import LABEL, LAST_LEG, LINK, NONE, Berths, Hierarchy, Labels, Targets
from permqio.routing.travel.maps.ragged import grouped
from permqio.workers.backend import available_cores

_MOST_SETTLED_PER_NODE = 500
"""Real roads take less. An even grid has little hierarchy to find, so the rest of it is left as core."""
_STEPS_PER_REPORT = 2000
_ORIGINS_PER_REPORT = 32
_MOST_THREADS = 2


def _run(kernel: Callable[..., None], *arguments: Any) -> None:
    compile_kernel(kernel, *arguments, family=ROAD_KERNELS)(*arguments)


def flat(count: int, tails: Ints, heads: Ints, weights: Floats) -> Hierarchy:
    """One that is all core, which costs nothing to make. The arcs are in the order of their tails."""
    return _arranged(count, _own_arcs(tails, heads, weights), len(tails), np.empty(0, np.int64))


def contracted(count: int, tails: Ints, heads: Ints, weights: Floats, report: Report) -> Hierarchy:
    """The same graph with shortcuts."""
    arcs, nodes, queue = _own_arcs(tails, heads, weights), np.zeros(count, NODE), Heap.empty(count)
    nodes["first_out"], arcs["next_out"] = _linked_lists(tails, ~arcs["is_replaced"], count)
    nodes["first_in"], arcs["next_in"] = _linked_lists(heads, ~arcs["is_replaced"], count)
    queue.entries["node"][:count], queue.state["length"] = np.arange(count), count
    work = Contraction(nodes, arcs, np.empty(count, np.int64), queue, Heap.empty(0), record(COUNTS))
    work.counts["arcs"] = len(arcs)
    while queue.state["length"] and work.counts["settled"] < _MOST_SETTLED_PER_NODE * count:
        report("Preparing the roads", 1 - int(queue.state["length"]) / count)
        if work.counts["arcs"] + contraction.MOST_PAIRS > len(work.arcs):
            arcs = np.zeros(2 * len(work.arcs) + contraction.MOST_PAIRS, ARC)
            arcs[: len(work.arcs)] = work.arcs
            work = work._replace(arcs=arcs, frontier=Heap.empty(len(arcs)))
        _run(contraction.contract, work, _STEPS_PER_REPORT)
    return _arranged(count, work.arcs[: work.counts["arcs"]], len(tails), work.order[: work.counts["contracted"]])


def _own_arcs(tails: Ints, heads: Ints, weights: Floats) -> Array:
    arcs = np.zeros(len(tails), ARC)
    arcs["tail"], arcs["head"], arcs["weight"], arcs["hops"] = tails, heads, weights, 1
    arcs["is_replaced"] = tails == heads  # A loop is on no best path, though a leg may begin with one.
    return arcs


def _linked_lists(owners: Ints, is_listed: Array, count: int) -> tuple[Ints, Ints]:
    """The first arc of each node, and the next after each arc."""
    listed = np.flatnonzero(is_listed)
    listed = listed[np.argsort(owners[listed], kind="stable")]
    follows = np.diff(owners[listed], prepend=-1) == 0
    firsts, nexts = np.full(count, NONE), np.full(len(owners), NONE)
    firsts[owners[listed[~follows]]] = listed[~follows]
    nexts[listed[:-1][follows[1:]]] = listed[follows]
    return firsts, nexts


def _arranged(count: int, arcs: Array, own: int, order: Ints) -> Hierarchy:
    def links(chosen: Ints, owner: str, other: str) -> tuple[Ints, Array]:
        starts, members = grouped(arcs[owner][chosen], count)
        chosen, made = chosen[members], np.empty(len(chosen), LINK)
        made["weight"], made["node"], made["arc"] = arcs["weight"][chosen], arcs[other][chosen], chosen
        return starts, made

    ranks = np.full(count, count)
    ranks[order] = np.arange(len(order))
    descends = ranks[arcs["tail"]] > ranks[arcs["head"]]
    return Hierarchy(
        arcs["tail"].astype(np.int64),
        np.column_stack((arcs["first"][own:], arcs["second"][own:])).astype(np.int64),
        order,
        ranks == count,
        *links(np.arange(own), "tail", "head"),
        *links(np.flatnonzero(~arcs["is_replaced"] & ~descends), "tail", "head"),
        *links(np.flatnonzero(~arcs["is_replaced"] & descends), "head", "tail"),
    )


class Search:
    """Best paths among some stops. `own_sums` has a row of terms for each of the graph's own arcs."""

    def __init__(self, graph: Hierarchy, berths: Berths, own_sums: Floats) -> None:
        self._graph, self._berths = graph, berths
        self._arc_sums = np.empty((len(graph.tails), own_sums.shape[1]))
        self._arc_sums[: len(own_sums)] = own_sums
        _run(search.sum_shortcuts, graph.halves, self._arc_sums)
        self._labels = [self._new_labels() for _ in range(min(_MOST_THREADS, available_cores()))]

    def fill(self, table: Floats, report: Report) -> None:
        """Write the sums of each path to `table[term, origin, target]`."""
        count = len(self._berths.starts) - 1
        targets, threads = self._targets(0, count), len(self._labels)
        self._search(targets, self._labels[0], np.arange(0), table)  # Any compiling is done, and told, by this thread.
        with ThreadPoolExecutor(threads) as pool:
            for first in range(0, count, threads * _ORIGINS_PER_REPORT):
                report("Measuring the roads", first / count)
                shares = np.array_split(np.arange(first, min(first + threads * _ORIGINS_PER_REPORT, count)), threads)
                list(pool.map(self._search, [targets] * threads, self._labels, shares, [table] * threads))

    def path(self, origin: int, target: int) -> tuple[int, list[int], int]:
        """The berth that the path of `fill` begins at, its nodes, and the berth that it ends at."""
        graph, labels = self._graph, self._labels[0]
        self._search(self._targets(target, target + 1), labels, np.array([origin]), np.empty((0, 0, 0)))
        arrival, departure = int(labels.last_leg["arrival"]), int(labels.last_leg["departure"])
        backwards = [int(self._berths.nodes[arrival])]
        while departure == NONE:
            label = labels.nodes[backwards[-1]]
            departure, arcs = int(label["berth"]), [int(label["arc"])]
            while arcs:
                if (arc := arcs.pop()) < len(graph.own):
                    backwards.append(int(graph.tails[arc]))
                else:
                    arcs += graph.halves[arc - len(graph.own)].tolist()
        return departure, backwards[::-1], arrival

    def _search(self, targets: Targets, labels: Labels, origins: Ints, table: Floats) -> None:
        _run(search.search, self._graph, self._arc_sums, self._berths, targets, labels, origins, table)

    def _targets(self, first: int, beyond: int) -> Targets:
        graph, berths = self._graph, self._berths
        is_wanted = np.zeros(len(graph.in_core), bool)
        is_wanted[berths.nodes[berths.starts[first] : berths.starts[beyond]]] = True
        _run(search.mark_above, graph.order, graph.down_starts, graph.down, is_wanted)
        sweep = graph.order[is_wanted[graph.order]][::-1].copy()
        return Targets(first, beyond, is_wanted, int(np.count_nonzero(is_wanted)) - len(sweep), sweep)

    def _new_labels(self) -> Labels:
        count = len(self._graph.in_core)
        frontier = Heap.empty(len(self._graph.up) + 2 * len(self._graph.own))
        return Labels(np.zeros(count, LABEL), np.zeros((count, self._arc_sums.shape[1])), frontier, record(LAST_LEG))


def warm() -> None:
    """Compile the kernels, by measuring a ring of two nodes."""
    nodes = np.arange(2)
    graph = contracted(2, nodes, 1 - nodes, np.ones(2), lambda stage, fraction: None)
    berths = Berths(np.arange(3), nodes, np.zeros(2), np.zeros(2), np.zeros((2, 1)))
    Search(graph, berths, np.ones((2, 1))).fill(np.empty((1, 2, 2)), lambda stage, fraction: None)
