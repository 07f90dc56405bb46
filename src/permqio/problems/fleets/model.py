"""A fleet's data, checked. Both the search and the audit of its plans start from this."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.problems.fleets.leg_matrices import Matrices
from permqio.problems.fleets.vehicle_types import VehicleType, nodes_in
from permqio.times import Windows, joined

Link = tuple[int, int]
ALWAYS: Windows = ((0.0, math.inf),)


@dataclass(frozen=True, eq=False, kw_only=True)
class Constraints:
    """All but the matrices, with a row for each node. The last column of `drops` and `pickups` is the weight."""

    types: list[VehicleType]  # Without their matrices. Their capacity has an entry for each amount.
    depots: Ints
    stops: Ints
    drops: Floats
    pickups: Floats
    windows: list[Windows]  # In sequence, and apart.
    service_times: Floats
    release_times: Floats
    pairs: list[Link]
    before: list[Link]
    prizes: Floats
    priorities: Floats

    @property
    def size(self) -> int:
        return len(self.windows)

    @property
    def spans(self) -> Floats:
        """When each node first opens, and when it last closes."""
        return np.array([(windows[0][0], windows[-1][1]) for windows in self.windows]).T

    @property
    def type_of_vehicle(self) -> Ints:
        return np.repeat(np.arange(len(self.types)), [kind.count for kind in self.types])


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Constraints):
    matrices: Matrices

    def defining_data(self) -> Iterator[Any]:
        """What a fingerprint is made of. Released checkpoints resume only while this stays as it is."""
        yield from self.matrices.defining_data()
        yield from (self.depots, self.drops, self.pickups, self.service_times, self.release_times, self.prizes)
        yield from (self.priorities, self.windows, self.pairs, self.before)
        yield [sorted(item for item in vars(kind).items() if item[1] is not None) for kind in self.types]


def checked_constraints(
    size: int,
    types: Sequence[VehicleType],
    *,
    depots: Iterable[int] | None = None,
    demands: Any = None,
    pickups: Any = None,
    weights: Any = None,
    pickup_weights: Any = None,
    windows: Any = None,
    service_times: Any = None,
    release_times: Any = None,
    pairs: Iterable[Sequence[int]] = (),
    before: Iterable[Sequence[int]] = (),
    prizes: Any = None,
    priorities: Any = None,
) -> Constraints:
    """The keywords are those of `Fleet`."""
    check = _Checker(size, types, depots)
    drops, taken = check.cargo(demands, pickups, weights, pickup_weights)
    paired = check.links("pairs", pairs)
    constraints = Constraints(
        types=check.types(drops.shape[1] - 1),
        depots=check.depots,
        stops=check.stops,
        drops=drops,
        pickups=taken,
        windows=check.windows(windows),
        service_times=check.by_stop("service_times", service_times),
        release_times=check.by_stop("release_times", release_times),
        pairs=paired,
        before=check.links("before", before),
        prizes=check.prizes(prizes, paired),
        priorities=np.zeros(size) if priorities is None else checks.table("priorities", priorities, (size,)),
    )
    _check_links(constraints)
    return constraints


class _Checker:
    """Turns each argument of `Fleet` into its part of the model, or names the entry that is wrong."""

    def __init__(self, size: int, types: Sequence[VehicleType], depots: Iterable[int] | None) -> None:
        self.size, self._types = size, types
        used = [(k, n) for k, t in enumerate(types) for n in (t.start, t.last_node, *t.reloads_at) if n is not None]
        self._depots = {node for _, node in used} if depots is None else set(nodes_in("depots", depots))
        for k, node in used:
            self._require_node(f"vehicles[{k}]", node)
            if node not in self._depots:
                raise InputError(f"vehicles[{k}] starts, ends or reloads at node {node}, which is not among the depots")
        for node in self._depots:
            self._require_node("depots", node)
        self.depots = np.array(sorted(self._depots), np.int64)
        self.stops = np.setdiff1d(np.arange(size), self.depots)

    def _require_node(self, name: str, node: int) -> None:
        if node >= self.size:
            raise InputError(f"{name} names node {node}, but the distances have only {self.size} rows")

    def _require_stop(self, name: str, node: int) -> None:
        self._require_node(name, node)
        if node in self._depots:
            raise InputError(f"{name} names node {node}, which is a depot and no stop")

    def by_stop(self, name: str, values: ArrayLike | None, *columns: int | None) -> Floats:
        """Numbers that are not negative, and are 0 at the depots."""
        if values is None:
            return np.zeros(self.size)
        table = checks.table(name, values, (self.size, *columns), negative=False)
        for depot in self.depots:
            if table[depot].any():
                raise InputError(f"{name}[{depot}] is {table[depot]}, but that node is a depot and its entry must be 0")
        return table

    def cargo(self, demands: Any, pickups: Any, weights: Any, pickup_weights: Any) -> tuple[Floats, Floats]:
        """What is dropped and what is picked up: the amounts, and then the weight."""
        given = {
            name: self.by_stop(name, values, None) if _is_table(values) else self.by_stop(name, values)[:, None]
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

        def with_weight(amounts: Floats, name: str, values: Any) -> Floats:
            return np.column_stack([amounts, amounts[:, 0] if values is None else self.by_stop(name, values)])

        return (
            with_weight(given.get("demands", nothing), "weights", weights),
            with_weight(given.get("pickups", nothing), "pickup_weights", pickup_weights),
        )

    def types(self, amounts: int) -> list[VehicleType]:
        types, stops = [], set(self.stops.tolist())
        for k, kind in enumerate(self._types):
            capacity = np.full(amounts, math.inf) if kind.capacity == math.inf else np.atleast_1d(kind.capacity)
            if len(capacity) != amounts:
                raise InputError(f"vehicles[{k}] has {len(capacity)} capacities, but the stops have {amounts} amounts")
            for node in sorted(set(kind.allowed or ()) - stops):
                self._require_stop(f"vehicles[{k}].allowed", node)
            no_matrices: dict[str, Any] = dict.fromkeys(("distances", "durations", "coefficients", "resistance"))
            types.append(dataclasses.replace(kind, capacity=capacity.tolist(), **no_matrices))
        return types

    def windows(self, given: Any) -> list[Windows]:
        if given is None:
            return [ALWAYS] * self.size
        entries = list(np.asarray(given) if hasattr(given, "shape") else given) if isinstance(given, Iterable) else []
        if len(entries) != self.size:
            raise InputError(f"windows must have an entry for each of the {self.size} nodes, not {len(entries)}")
        windows = [_windows(f"windows[{node}]", entry) for node, entry in enumerate(entries)]
        for depot in self.depots:
            if len(windows[depot]) > 1:
                raise InputError(f"windows[{depot}] has {len(windows[depot])} windows, but a depot can have only one")
        return windows

    def links(self, name: str, given: Iterable[Sequence[int]]) -> list[Link]:
        if not isinstance(given, Iterable):
            raise InputError(f"{name} must be a list, of two stops each, not {given!r}")
        links = []
        for k, entry in enumerate(given):
            nodes = nodes_in(f"{name}[{k}]", entry)
            if len(nodes) != 2 or nodes[0] == nodes[1]:
                raise InputError(f"{name}[{k}] must be two different stops, not {nodes}")
            for node in nodes:
                self._require_stop(f"{name}[{k}]", node)
            links.append((nodes[0], nodes[1]))
        return links

    def prizes(self, given: ArrayLike | None, pairs: list[Link]) -> Floats:
        """One end of a pair cannot be left out if the other must be served."""
        prizes = np.full(self.size, math.inf)
        if given is not None:
            prizes[:] = checks.table("prizes", given, (self.size,), forbidden=True, negative=False)
        for pair in map(list, pairs):
            if np.isinf(prizes[pair]).any():
                prizes[pair] = math.inf
        return prizes


def _check_links(model: Constraints) -> None:
    """Pairs carry one load from end to end, and no stop has to come before itself."""
    for node, count in Counter(node for pair in model.pairs for node in pair).items():
        if count > 1:
            raise InputError(f"node {node} is in {count} pairs, and can be in only one")
    for k, (pickup, delivery) in enumerate(model.pairs):
        taken, left = model.pickups[pickup], model.drops[delivery]
        if not np.allclose(taken, left, rtol=1e-12, atol=0):
            raise InputError(
                f"pairs[{k}] picks up {taken[:-1].tolist()} of weight {taken[-1]:g} at node {pickup}, "
                f"but drops {left[:-1].tolist()} of weight {left[-1]:g} at node {delivery}"
            )
    try:
        sequence(model)
    except CycleError as error:
        raise InputError(f"before and pairs go in a circle: {' before '.join(map(str, error.args[1]))}") from None


def sequence(model: Constraints) -> list[int]:
    """The linked stops, each after all that must come before it."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for first, second in (*model.pairs, *model.before):
        sorter.add(second, first)
    return list(sorter.static_order())


def _is_table(values: Any) -> bool:
    try:
        return np.ndim(values) > 1
    except ValueError:  # Rows of different lengths, which the check of the table will name.
        return True


def _windows(name: str, entry: Any) -> Windows:
    """One window or several, joined where they overlap."""
    if entry is None or (hasattr(entry, "__len__") and not len(entry)):
        return ALWAYS
    shape = (None, 2) if _is_table(entry) else (2,)
    windows = checks.table(name, entry, shape, forbidden=True, negative=False).reshape(-1, 2).tolist()
    for opens, closes in windows:
        if closes < opens or opens == math.inf:
            raise InputError(f"{name} closes at {closes:g}, before it opens at {opens:g}")
    return joined(windows)
