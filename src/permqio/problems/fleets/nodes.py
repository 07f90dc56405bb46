"""Between the nodes that the user names and the rows that the model counts."""

import dataclasses
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np

from permqio import tabular
from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.labels import Names
from permqio.problems.fleets.plans import FleetPlan, Journey
from permqio.problems.fleets.rule_violations import RuleViolation
from permqio.problems.fleets.vehicle_types import OPEN, Node, VehicleType, is_mask, nodes_in

_LISTS = ("depots", "first", "last")
_LISTS_OF_LISTS = ("pairs", "before", "together", "all_or_none")
_OF_A_VEHICLE = ("allowed", "reload_depots", "locked")


def listed_rules(**rules: Any) -> dict[str, Any]:
    """The keywords of `Fleet` that name nodes, as lists that can be read twice. A mask stays one."""
    listed = {name: _listed(name, rules[name]) for name in _LISTS if rules[name] is not None}
    for name in _LISTS_OF_LISTS:
        given = tabular.pairs(name, rules[name]) if name in ("pairs", "before") else rules[name]
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{name} must be a list of lists of stops, not {given!r}")
        listed[name] = [nodes_in(f"{name}[{k}]", entry) for k, entry in enumerate(given)]
    return listed


def named_in(types: Sequence[VehicleType], rules: dict[str, Any]) -> Iterator[Node]:
    """Every node that these name."""
    lists = [getattr(kind, name) for kind in types for name in _OF_A_VEHICLE]
    lists += [(kind.start, kind.last_node) for kind in types]
    lists += [*map(rules.get, _LISTS), *(nodes for name in _LISTS_OF_LISTS for nodes in rules[name])]
    return itertools.chain.from_iterable(nodes for nodes in lists if nodes is not None and not is_mask(nodes))


def _listed(name: str, nodes: Any) -> Any:
    return nodes if is_mask(nodes) else nodes_in(name, nodes)


class Nodes:
    """Nodes go by their labels if `by_label`, and else by their rows. Row `size` is the nowhere of an open start."""

    def __init__(self, labels: tabular.Labels, size: int, *, by_label: bool = False) -> None:
        self.labels, self.size, self.by_label = labels, size, by_label
        self._names = Names(labels, size)
        self._rows = {label: row for row, label in enumerate(labels or ())}

    @classmethod
    def as_meant(cls, labels: tabular.Labels, size: int, named: Iterable[Node], *, by_label: bool) -> Self:
        """Released programs name rows, even of a labelled table. Those that cannot have meant a label stay right."""
        if labels is None or len(set(labels)) < size or labels == list(range(size)):
            return cls(None, size)
        are_rows = set(labels).isdisjoint(range(size)) and set(named) <= {None, OPEN, *range(size)}
        return cls(labels, size, by_label=by_label or not are_rows)

    def __contains__(self, node: Any) -> bool:
        return self.labels is not None and self._names.has(node)

    def name(self, row: int) -> Node:
        return self.label(row) if self.by_label or row == self.size else row

    def label(self, row: int) -> Node:
        """What a reader would call it."""
        return None if row == self.size else self._names.name(row)

    def rows(self, where: str, nodes: Any) -> Any:
        """Of a list of nodes, or of a mask. Nodes that are rows already are checked later."""
        if is_mask(nodes):
            mask = np.asarray(tabular.by_row_labels(where, nodes, self.labels), np.bool_)
            if mask.shape != (self.size,):
                raise InputError(f"as a mask, {where} needs an entry for each of {self.size} nodes, not {mask.size}")
            return np.flatnonzero(mask).tolist()
        if self.labels is None or nodes is None:
            return nodes
        if not self.by_label:
            return [self._rows.get(node, node) for node in nodes]
        return [self._rows[node] if node in self._rows else self._names.find(where, node)[0] for node in nodes]

    def rules_by_row(self, rules: dict[str, Any]) -> dict[str, Any]:
        return {
            name: self.rows(name, given) if name in _LISTS else [self.rows(name, nodes) for nodes in given]
            for name, given in rules.items()
        }

    def type_by_row(self, where: str, kind: VehicleType) -> VehicleType:
        if self.labels is None and not is_mask(kind.allowed):
            return kind
        changes = {name: self.rows(f"{where}.{name}", getattr(kind, name)) for name in _OF_A_VEHICLE}
        for name in ("start", "end"):
            node = getattr(kind, name)
            if node == OPEN and node in self._rows:
                raise InputError(f"{where}.{name} is {OPEN!r}, which is also a node's label. Give that node another")
            # 0 is the default start. Unless it is a label, it is the first row.
            if node in self._rows or node not in (None, OPEN, 0):
                (changes[name],) = self.rows(f"{where}.{name}", [node])
        for name in ("service_times", "setup_times"):
            changes[name] = tabular.by_row_labels(f"{where}.{name}", getattr(kind, name), self.labels)
        return dataclasses.replace(kind, **changes)

    def named_type(self, kind: VehicleType) -> VehicleType:
        if not self.by_label:
            return kind
        changes: dict[str, Any] = {name: self.named(rows) for name in _OF_A_VEHICLE if (rows := getattr(kind, name))}
        ends = {name: self.name(row) for name in ("start", "end") if (row := getattr(kind, name)) not in (None, OPEN)}
        return dataclasses.replace(kind, **changes, **ends)

    def named(self, rows: Iterable[int]) -> list[Node]:
        return list(map(self.name, rows))

    def named_array(self, rows: Ints) -> Array:
        return np.fromiter(self.named(rows), object, len(rows)) if self.by_label else rows

    def named_plan(self, plan: FleetPlan) -> FleetPlan:
        if not self.by_label and not any(journey and journey.nodes[0] == self.size for journey in plan.journeys):
            return plan
        return dataclasses.replace(
            plan,
            routes=list(map(self.named, plan.routes)),
            unserved=self.named(plan.unserved),
            journeys=[journey and self._named_journey(journey) for journey in plan.journeys],
            violations=list(map(self._named_violation, plan.violations)),
        )

    def _named_journey(self, journey: Journey) -> Journey:
        violations = list(map(self._named_violation, journey.violations))
        return dataclasses.replace(journey, nodes=self.named(journey.nodes), violations=violations)

    def _named_violation(self, violation: RuleViolation) -> RuleViolation:
        return RuleViolation.at(violation.rule, violation.vehicle, self.name(violation.node), **vars(violation))
