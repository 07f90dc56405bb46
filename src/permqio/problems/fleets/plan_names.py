"""A fleet's permutation from what the user has: routes, a plan, a result or an order."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.labels import Names
from permqio.problems.fleets.encoding import Encoding
from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.nodes import Nodes
from permqio.problems.fleets.plans import FleetPlan
from permqio.problems.fleets.vehicle_types import Node, nodes_in
from permqio.result import Result


class PlanNames(Names):
    """Where nodes go by label, an order has each vehicle's start and then its route."""

    def __init__(self, model: Constraints, encoding: Encoding, nodes: Nodes) -> None:
        super().__init__(None, encoding.size)
        self._encoding, self._nodes, self._depots = encoding, nodes, set(model.depots.tolist())
        self._starts = [model.types[kind].start for kind in model.type_of_vehicle]

    def encode(self, routes: Iterable[Sequence[Node]]) -> Ints:
        rows = [self._nodes.rows(f"routes[{k}]", nodes_in(f"routes[{k}]", route)) for k, route in enumerate(routes)]
        return self._encoding.encode(rows, self._nodes.name if self._nodes.by_label else lambda node: node)

    def order(self, permutation: Array) -> list[Any]:
        if not self._nodes.by_label:
            return super().order(permutation)
        routes, _ = self._encoding.decode(permutation)
        rows = [row for start, route in zip(self._starts, routes, strict=True) for row in (start, *route)]
        return self._nodes.named(row for row in rows if row < self._nodes.size)

    def permutation(self, where: str, given: Any) -> Ints | Any:
        if isinstance(given, Result | FleetPlan) and given.routes is not None:
            return self.encode(given.routes)
        if not np.iterable(given) or (isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iuf"):
            return given
        entries = list(given)
        if all(np.iterable(entry) and not isinstance(entry, str) and entry not in self._nodes for entry in entries):
            return self.encode(entries)
        is_permutation = all(isinstance(entry, int | np.integer) for entry in entries) and 0 in entries
        if self._nodes.by_label and (not is_permutation or all(entry in self._nodes for entry in entries)):
            return self._encoding.encode(self._routes_in(where, entries), self._nodes.name)
        return entries

    def _routes_in(self, where: str, order: list[Node]) -> list[list[int]]:
        rows = self._nodes.rows(where, nodes_in(where, order))
        cuts = [k for k, row in enumerate(rows) if row in self._depots]
        if cuts[:1] != [0] or [rows[k] for k in cuts] != self._starts:
            raise InputError(f"{where} does not show where each vehicle's route begins. Give a list of routes")
        return [rows[start + 1 : stop] for start, stop in zip(cuts, [*cuts[1:], len(rows)], strict=True)]
