"""Where a fleet's nodes are: from its tables or coordinates to matrices with a row for each node."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from permqio import checks, tabular
from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.labels import Names
from permqio.problems.fleets.leg_matrices import Matrices
from permqio.problems.fleets.matrix_sources import Block, Computed
from permqio.problems.fleets.vehicle_types import OPEN, VehicleType, nodes_in
from permqio.problems.routes.points import Points

_MAY_BE_NEGATIVE = {"distances": False, "durations": False, "coefficients": True, "resistance": True}


class Network:
    """The tables have a row for each node, or with `locations` for each of those. `labels` are those of the nodes."""

    def __init__(self, distances: Any, coordinates: Any, metric: str, labels: Any, locations: Any, limit: int) -> None:
        self._distances, self._row_labels = _table(distances, coordinates, metric, limit)
        self.size = self._row_count = len(self._distances)
        self.labels, self._rows = self._row_labels, None
        if locations is not None:
            self._rows = self._rows_of(locations)
            self.size, self.labels = len(self._rows), tabular.row_labels(locations)
            checks.within_limit("a fleet, in nodes,", self.size, limit)
        if labels is not None:
            self.labels = self._checked_labels(labels)
            self._row_labels = self.labels if locations is None else self._row_labels
        self.coordinates = None if coordinates is None else self._by_node(coordinates)

    def _rows_of(self, locations: Any) -> Ints:
        names = Names(self._row_labels, self._row_count)
        return np.array([names.only("locations", place) for place in nodes_in("locations", locations)], np.int64)

    def _checked_labels(self, given: Any) -> list[Any]:
        labels = nodes_in("labels", given)
        if len(labels) != self.size:
            raise InputError(f"labels must have an entry for each of the {self.size} nodes, not {len(labels)}")
        if len(set(labels)) < self.size:
            raise InputError(f"labels has {Counter(labels).most_common(1)[0][0]!r} more than once")
        if self.labels not in (None, labels):
            raise InputError("the nodes have other labels already, from the index of their table: leave out labels")
        return labels

    def _by_node(self, coordinates: Any) -> Floats:
        points = checks.real("coordinates", tabular.by_row_labels("coordinates", coordinates, self._row_labels))
        points = checks.table("coordinates", points[:, None] if points.ndim == 1 else points, (self._row_count, None))
        return points if self._rows is None else points[self._rows]

    def matrices(self, durations: Any, types: Sequence[VehicleType]) -> Matrices:
        """With a last row for the nowhere of an open start, if there is one."""
        rows = self._rows
        if any(kind.start == OPEN for kind in types):
            rows = np.append(np.arange(self.size) if rows is None else rows, self._row_count)
        if rows is None and self._row_labels is None:
            return Matrices(self._distances, durations, types)
        known: dict[int, Any] = {id(None): None}

        def by_node(owner: str, name: str, table: Any) -> Any:
            """Types that are given the same table still share one."""
            if id(table) not in known:
                aligned = tabular.by_both_labels(owner + name, table, self._row_labels)
                known[id(table)] = aligned if rows is None else self._spread(owner, name, aligned, rows)
            return known[id(table)]

        shared = by_node("", "distances", self._distances), by_node("", "durations", durations)
        own: list[dict[str, Any]] = [
            {name: by_node(f"vehicles[{k}].", name, getattr(kind, name)) for name in _MAY_BE_NEGATIVE}
            for k, kind in enumerate(types)
        ]
        return Matrices(*shared, [dataclasses.replace(kind, **each) for kind, each in zip(types, own, strict=True)])

    def _spread(self, owner: str, name: str, table: Any, rows: Ints) -> Computed:
        """Nodes that share a row are 0 apart, and so is nowhere from everywhere."""
        count = self._row_count
        if not isinstance(table, Computed):
            negative = _MAY_BE_NEGATIVE[name]
            table = checks.table(owner + name, table, (count, count), forbidden=True, negative=negative, diagonal=False)

        def entries(block: Block) -> Floats:
            origins, destinations = rows[block.origins], rows[block.destinations]
            is_free = (origins == destinations) | (origins == count) | (destinations == count)
            return np.where(is_free, 0.0, table[origins % count, destinations % count])

        return Computed(len(rows), entries)


def _table(distances: Any, coordinates: Any, metric: str, limit: int) -> tuple[Any, tabular.Labels]:
    if distances is None:
        if coordinates is None:
            raise InputError("a fleet needs distances or coordinates")
        points = Points(coordinates, metric, "a fleet", limit)
        lengths = Computed(len(points.places), lambda block: points.lengths(block.origins, block.destinations), True)
        return lengths, tabular.row_labels(coordinates)
    if metric != "euclidean":
        raise InputError(f"metric={metric!r} does nothing beside distances, where coordinates are only for drawing")
    if tabular.is_packed(distances):
        return tabular.square("distances", distances, "a fleet", limit, legs=True)
    checks.within_limit("a fleet, in rows of distances,", checks.length("distances", distances), limit)
    return distances, tabular.square_labels(distances)
