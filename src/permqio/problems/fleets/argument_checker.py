"""Each argument of `Fleet`, checked by itself."""

import dataclasses
import itertools
import math
import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.problems.fleets.model import Link
from permqio.problems.fleets.vehicle_types import OPEN, Node, VehicleType, nodes_in
from permqio.problems.fleets.windows import checked_windows, is_table
from permqio.times import Windows

WIDEST_IMPORTANCE = 10**7
"""Beyond this, its sums would no longer be exact."""


class ArgumentChecker:
    """Turns each argument of `Fleet` into its part of the model, or names the entry that is wrong."""

    def __init__(
        self, size: int, types: Sequence[VehicleType], depots: Iterable[int] | None, name_of: Callable[[int], Node]
    ) -> None:
        self.size, self._types, self._name = size, types, name_of
        used = [(k, n) for k, t in enumerate(types) for n in (t.start, t.end, *t.reloads_at) if n not in (None, OPEN)]
        self._depots = {node for _, node in used} if depots is None else set(nodes_in("depots", depots))
        for k, node in used:
            self._require_node(f"vehicles[{k}]", node)
            if node not in self._depots:
                raise InputError(
                    f"vehicles[{k}] starts, ends or reloads at node {name_of(node)!r}, which is not among the depots"
                )
        for node in self._depots:
            self._require_node("depots", node)
        self.depots = np.array(sorted(self._depots), np.int64)
        self.stops = np.setdiff1d(np.arange(size), self.depots)

    def _require_node(self, name: str, node: int) -> None:
        if type(node) is not int or node < 0:
            raise InputError(f"{name} must name a row of the distances, from 0 to {self.size - 1}, not {node!r}")
        if node >= self.size:
            raise InputError(f"{name} names node {node}, but the distances have only {self.size} rows")

    def _require_stop(self, name: str, node: int) -> None:
        self._require_node(name, node)
        if node in self._depots:
            raise InputError(f"{name} names node {self._name(node)!r}, which is a depot and no stop")

    def table(self, name: str, values: Any, *columns: int | None, **allowing: bool) -> Floats:
        """An entry for each node. One number stands for every stop."""
        if isinstance(values, numbers.Real):
            values = np.full(self.size, checks.real(name, np.asarray(values)))
            values[self.depots] = 0
        return checks.table(name, values, (self.size, *columns), **allowing)

    def by_stop(self, name: str, values: ArrayLike | None, *columns: int | None) -> Floats:
        """Numbers that are not negative, and are 0 at the depots."""
        if values is None:
            return np.zeros(self.size)
        table = self.table(name, values, *columns, negative=False)
        for depot in self.depots.tolist():
            if table[depot].any():
                entry = f"{name}[{self._name(depot)!r}]"
                raise InputError(f"{entry} is {table[depot]}, but that node is a depot and its entry must be 0")
        return table

    def cargo(self, demands: Any, pickups: Any, weights: Any, pickup_weights: Any) -> tuple[Floats, Floats]:
        """What is dropped and what is picked up: the amounts, and then the weight."""
        given = {
            name: self.by_stop(name, values, None) if is_table(values) else self.by_stop(name, values)[:, None]
            for name, values in (("demands", demands), ("pickups", pickups))
            if values is not None
        }
        widths = [table.shape[1] for table in given.values()]
        if len(set(widths)) > 1:
            raise InputError(f"demands have {widths[0]} amounts for each node, but pickups have {widths[1]}")
        if 0 in widths:
            raise InputError("demands and pickups need at least one amount for each node")
        if (weights is not None or pickup_weights is not None) and all(kind.weight is None for kind in self._types):
            raise InputError("weights only cost energy, and no vehicle uses any: give the vehicles a weight")
        nothing = np.zeros((self.size, max(widths or [np.size(kind.capacity) for kind in self._types])))

        def with_weight(load: str, name: str, values: Any) -> Floats:
            amounts = given.get(load, nothing)
            weighed = amounts[:, 0] if values is None else self.by_stop(name, values)
            if (
                values is not None
                and load not in given
                and any(weighed.sum() > np.min(kind.capacity, initial=math.inf) for kind in self._types)
            ):
                raise InputError(
                    f"{name} only cost energy, and do not count against a capacity. Give the load as {load}, "
                    f"or {load} of 0 if it takes no room"
                )
            return np.column_stack([amounts, weighed])

        return with_weight("demands", "weights", weights), with_weight("pickups", "pickup_weights", pickup_weights)

    def types(self, amounts: int) -> list[VehicleType]:
        types, stops, locked = [], set(self.stops.tolist()), self._locked()
        for k, kind in enumerate(self._types):
            capacity = np.full(amounts, math.inf) if kind.capacity == math.inf else np.atleast_1d(kind.capacity)
            if len(capacity) != amounts:
                raise InputError(f"vehicles[{k}] has {len(capacity)} capacities, but the stops have {amounts} amounts")
            for node in sorted(set(kind.allowed or ()) - stops, key=str):
                self._require_stop(f"vehicles[{k}].allowed", node)
            if any(each.max_load is not None and np.size(each.max_load) != amounts for each in kind.breaks):
                raise InputError(f"a max_load of vehicles[{k}] must have a number for each of the {amounts} amounts")
            changes: dict[str, Any] = dict.fromkeys(("distances", "durations", "coefficients", "resistance"))
            for name in ("service_times", "setup_times"):
                if (times := getattr(kind, name)) is not None:
                    changes[name] = tuple(self.by_stop(f"vehicles[{k}].{name}", times).tolist())
            if barred := locked.difference(kind.locked or ()):
                changes["allowed"] = list((stops if kind.allowed is None else set(kind.allowed)) - barred)
            types.append(dataclasses.replace(kind, capacity=capacity.tolist(), **changes))
        return types

    def _locked(self) -> set[int]:
        locks = self.sets("locked", [kind.locked or () for kind in self._types])
        for node, count in Counter(itertools.chain(*locks)).items():
            if count > 1:
                raise InputError(f"node {self._name(node)!r} is locked to {count} vehicles")
        return set().union(*locks)

    def _by_node(self, name: str, given: Any) -> list[Any]:
        if isinstance(given, Mapping):
            raise InputError(f"{name} must be a list or a Series with an entry for each node, not a dict")
        entries = list(np.asarray(given) if hasattr(given, "shape") else given) if isinstance(given, Iterable) else []
        if len(entries) != self.size:
            hint = ". If the distances have a row for each location, give by_location" if name == "locations" else ""
            raise InputError(f"{name} must have an entry for each of the {self.size} nodes, not {len(entries)}{hint}")
        return entries

    def windows(self, name: str, given: Any, otherwise: Windows) -> list[Windows]:
        if given is None:
            return [otherwise] * self.size
        entries = [(f"{name}[{self._name(node)!r}]", entry) for node, entry in enumerate(self._by_node(name, given))]
        windows = [checked_windows(*entry, otherwise=otherwise) for entry in entries]
        for depot in self.depots:
            if len(windows[depot]) > len(otherwise):
                most = "only one" if otherwise else "none"
                raise InputError(f"{entries[depot][0]} has {len(windows[depot])} windows, but a depot can have {most}")
        return windows

    def promises(self, given: Any) -> Floats:
        promises = np.full(self.size, math.inf)
        if np.iterable(given):
            given = [math.inf if time is None else time for time in self._by_node("promises", given)]
        if given is not None:
            promises[self.stops] = self.table("promises", given, forbidden=True, negative=False)[self.stops]
        return promises

    def importance(self, given: ArrayLike) -> Floats:
        importance = self.table("importance", given, negative=False)
        for node in self.stops[importance[self.stops] == 0].tolist():
            raise InputError(
                f"importance[{self._name(node)!r}] is 0, and must be above that. "
                "To make a stop optional, give it a prize"
            )
        own = importance[self.stops]
        if own.max(initial=0) > WIDEST_IMPORTANCE * own.min(initial=checks.LARGEST):
            raise InputError(
                f"importance runs from {own.min():g} to {own.max():g}, and may span {WIDEST_IMPORTANCE:,} to 1"
            )
        return importance

    def locations(self, given: Any) -> Ints:
        """Numbered as they first come."""
        if given is None:
            return np.arange(self.size)
        known: dict[Any, int] = {}
        try:
            return np.array([known.setdefault(label, len(known)) for label in self._by_node("locations", given)])
        except TypeError:
            raise InputError("each of the locations must be a label, such as a number or a text") from None

    def ranks(self, given: ArrayLike | None, first: Iterable[int], last: Iterable[int]) -> dict[str, Any]:
        ranks = np.zeros(self.size) if given is None else np.array(self.table("ranks", given))
        (firsts,), (lasts,) = self.sets("first", [first]), self.sets("last", [last])
        if both := set(firsts) & set(lasts):
            raise InputError(f"node {self._name(min(both))!r} cannot be both first and last")
        ranks[firsts], ranks[lasts] = -math.inf, math.inf
        numbered = np.zeros(self.size, np.int64)
        numbered[self.stops] = np.unique(ranks[self.stops], return_inverse=True)[1]
        return {"ranks": numbered, "is_alone": np.isinf(ranks).astype(np.int64)}

    def sets(self, name: str, given: Iterable[Iterable[int]]) -> list[list[int]]:
        sets = [nodes_in(name, entry) for entry in given]
        for node in itertools.chain(*sets):
            self._require_stop(name, node)
        return sets

    def links(self, name: str, given: Iterable[Sequence[int]]) -> list[Link]:
        links = []
        for k, entry in enumerate(given):
            nodes = nodes_in(f"{name}[{k}]", entry)
            for node in nodes:
                self._require_stop(f"{name}[{k}]", node)
            if len(nodes) != 2 or nodes[0] == nodes[1]:
                raise InputError(f"{name}[{k}] must be two different stops, not {list(map(self._name, nodes))}")
            links.append((nodes[0], nodes[1]))
        return links

    def prizes(self, given: ArrayLike | None, sets: list[list[int]]) -> Floats:
        """Of stops that are served all or none, one is optional only if all are. A locked one never is."""
        prizes = np.full(self.size, math.inf)
        if given is not None:
            prizes[:] = self.table("prizes", given, forbidden=True, negative=False)
        prizes[list(self._locked())] = math.inf
        for nodes in sets:
            if np.isinf(prizes[nodes]).any():
                prizes[nodes] = math.inf
        return prizes
