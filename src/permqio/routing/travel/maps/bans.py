"""Turn restrictions, as sequences of courses that no path may contain.

A ban by way of a street depends on where the vehicle came from. So each beginning of such a sequence gets a node of its
own, a copy of its last course that remembers the others, as in Aho and Corasick's matching of many words at once.
"""

import itertools
from collections import defaultdict

import numpy as np

from permqio.arrays import Array, Ints
from permqio.routing.travel.maps.streets import Streets
from permqio.routing.travel.maps.tags.passages import Passages

Path = tuple[int, ...]


class Bans:
    """Those that hold for one vehicle. `edge_of` is the edge of each segment, or -1."""

    def __init__(self, streets: Streets, passages: Passages, edge_of: Array) -> None:
        self._forbidden: set[Path] = set()
        self._only: dict[Path, set[int]] = defaultdict(set)
        starts, steps = streets.restriction_starts, streets.restriction_steps
        courses, kinds = 2 * edge_of[steps // 2] + steps % 2, passages.restrictions[streets.restriction_kinds]
        for number in np.flatnonzero((kinds != "") & (courses[starts[:-1]] >= 0)):
            first, *via, last = courses[starts[number] : starts[number + 1]].tolist()
            path = (first, *(course for course, _ in itertools.groupby(via)), last)
            if kinds[number] == "only":
                for length in range(1, len(path)):
                    self._only[path[:length]].add(path[length])
                    if path[length] < 0:
                        break
            elif min(path) >= 0:
                self._forbidden.add(path)

    def enforce(self, count: int, tails: Ints, heads: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """From the turns among `count` courses, sorted by tail, a graph whose paths break no ban.

        Returns:
            The course of each node. Then the tail and the head of each arc, sorted by tail, and the turn that it is.
        """
        beginnings = {path[:length] for path in self._forbidden for length in range(1, len(path))}.union(self._only)
        copies = sorted(path for path in beginnings if len(path) > 1)
        nodes: dict[Path, int] = {path: path[0] for path in beginnings if len(path) == 1}
        is_plain = ~np.isin(tails, list(nodes.values()))
        nodes.update({path: count + number for number, path in enumerate(copies)})

        starts, arcs = np.searchsorted(tails, np.arange(count + 1)), []
        for path, node in sorted(nodes.items()):
            for turn in range(starts[path[-1]], starts[path[-1] + 1]):
                course = int(heads[turn])
                endings = [(*path[skipped:], course) for skipped in range(len(path))]
                if not any(map(self._is_banned, endings)):
                    arcs.append((node, next((nodes[ending] for ending in endings if ending in nodes), course), turn))
        plain = np.column_stack((tails, heads, np.arange(len(tails))))[is_plain]
        every = np.concatenate((plain, np.array(arcs, np.int64).reshape(-1, 3)))
        tails, heads, turns = every[np.argsort(every[:, 0], kind="stable")].T
        return np.append(np.arange(count), np.array([path[-1] for path in copies], np.int64)), tails, heads, turns

    def _is_banned(self, path: Path) -> bool:
        return path in self._forbidden or path[-1] not in self._only.get(path[:-1], path[-1:])
