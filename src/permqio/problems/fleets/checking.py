"""From the arguments of `Fleet` to its constraints. Each that is wrong is named."""

import dataclasses
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from graphlib import CycleError
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.problems.fleets.model import Balance, Constraints, Link, merged, sequence
from permqio.problems.fleets.vehicle_types import VehicleType, nodes_in
from permqio.problems.fleets.windows import ALWAYS, checked_windows, is_table
from permqio.times import Windows, outside

WIDEST_IMPORTANCE = 10**7
"""Beyond this, its sums would no longer be exact."""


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
    importance: Any = None,
    setup_times: Any = None,
    locations: Any = None,
    closed: Any = None,
    lateness: Any = None,
    late_cost: float | None = None,
    promises: Any = None,
    promise_cost: float = 0.0,
    first: Iterable[int] = (),
    last: Iterable[int] = (),
    ranks: Any = None,
    together: Iterable[Iterable[int]] = (),
    all_or_none: Iterable[Iterable[int]] = (),
    balance: Balance | None = None,
) -> Constraints:
    """The keywords are those of `Fleet`."""
    check = _Checker(size, types, depots)
    drops, taken = check.cargo(demands, pickups, weights, pickup_weights)
    paired, kinds = check.links("pairs", pairs), check.types(drops.shape[1] - 1)
    on_time, sets = check.windows("windows", windows, ALWAYS), merged(check.sets("all_or_none", all_or_none))
    if priorities is not None and importance is not None:
        raise InputError("give priorities or importance, and not both")
    if (promises is None) != (not checks.number("promise_cost", promise_cost, least=0)):
        raise InputError("promises and promise_cost go together: give both, or neither")
    if balance is not None:
        checks.choice("balance", balance, get_args(Balance))
    constraints = Constraints(
        types=kinds,
        depots=check.depots,
        stops=check.stops,
        drops=drops,
        pickups=taken,
        windows=on_time,
        service_times=check.by_stop("service_times", service_times),
        release_times=check.by_stop("release_times", release_times),
        pairs=paired,
        before=check.links("before", before)
        + [link for kind in kinds for link in itertools.pairwise(kind.locked or ())],
        prizes=check.prizes(prizes, merged([*paired, *sets])),
        priorities=np.zeros(size) if priorities is None else checks.table("priorities", priorities, (size,)),
        importance=None if importance is None else check.importance(importance),
        setup_times=check.by_stop("setup_times", setup_times),
        locations=check.locations(locations),
        dues=np.array([spans[-1][1] for spans in on_time]),
        lateness=check.by_stop("lateness", lateness),
        late_cost=None if late_cost is None else checks.number("late_cost", late_cost, least=0),
        promises=check.promises(promises),
        promise_cost=float(promise_cost),
        **check.ranks(ranks, first, last),
        together=merged(check.sets("together", together)),
        all_or_none=sets,
        balance=balance,
    )
    if lateness is not None or closed is not None:
        open_hours = _open_hours(constraints, check.windows("closed", closed, ()))
        constraints = dataclasses.replace(constraints, windows=open_hours)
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
            for node in sorted(set(kind.allowed or ()) - stops):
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
                raise InputError(f"node {node} is locked to {count} vehicles")
        return set().union(*locks)

    def _by_node(self, name: str, given: Any) -> list[Any]:
        entries = list(np.asarray(given) if hasattr(given, "shape") else given) if isinstance(given, Iterable) else []
        if len(entries) != self.size:
            raise InputError(f"{name} must have an entry for each of the {self.size} nodes, not {len(entries)}")
        return entries

    def windows(self, name: str, given: Any, otherwise: Windows) -> list[Windows]:
        if given is None:
            return [otherwise] * self.size
        entries = enumerate(self._by_node(name, given))
        windows = [checked_windows(f"{name}[{node}]", entry, otherwise=otherwise) for node, entry in entries]
        for depot in self.depots:
            if len(windows[depot]) > len(otherwise):
                most = "only one" if otherwise else "none"
                raise InputError(f"{name}[{depot}] has {len(windows[depot])} windows, but a depot can have {most}")
        return windows

    def promises(self, given: ArrayLike | None) -> Floats:
        promises = np.full(self.size, math.inf)
        if given is not None:
            promises[self.stops] = checks.table("promises", given, (self.size,), forbidden=True, negative=False)[
                self.stops
            ]
        return promises

    def importance(self, given: ArrayLike) -> Floats:
        importance = checks.table("importance", given, (self.size,), negative=False)
        for node in self.stops[importance[self.stops] == 0]:
            raise InputError(
                f"importance[{node}] is 0, and must be above that. To make a stop optional, give it a prize"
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
        numbers: dict[Any, int] = {}
        try:
            return np.array([numbers.setdefault(label, len(numbers)) for label in self._by_node("locations", given)])
        except TypeError:
            raise InputError("each of the locations must be a label, such as a number or a text") from None

    def ranks(self, given: ArrayLike | None, first: Iterable[int], last: Iterable[int]) -> dict[str, Any]:
        ranks = np.zeros(self.size) if given is None else np.array(checks.table("ranks", given, (self.size,)))
        (firsts,), (lasts,) = self.sets("first", [first]), self.sets("last", [last])
        if both := set(firsts) & set(lasts):
            raise InputError(f"node {min(both)} cannot be both first and last")
        ranks[firsts], ranks[lasts] = -math.inf, math.inf
        numbered = np.zeros(self.size, np.int64)
        numbered[self.stops] = np.unique(ranks[self.stops], return_inverse=True)[1]
        return {"ranks": numbered, "is_alone": np.isinf(ranks).astype(np.int64)}

    def sets(self, name: str, given: Iterable[Iterable[int]]) -> list[list[int]]:
        if not isinstance(given, Iterable):
            raise InputError(f"{name} must be a list of lists of stops, not {given!r}")
        sets = [nodes_in(name, entry) for entry in given]
        for node in itertools.chain(*sets):
            self._require_stop(name, node)
        return sets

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

    def prizes(self, given: ArrayLike | None, sets: list[list[int]]) -> Floats:
        """Of stops that are served all or none, one is optional only if all are. A locked one never is."""
        prizes = np.full(self.size, math.inf)
        if given is not None:
            prizes[:] = checks.table("prizes", given, (self.size,), forbidden=True, negative=False)
        prizes[list(self._locked())] = math.inf
        for nodes in sets:
            if np.isinf(prizes[nodes]).any():
                prizes[nodes] = math.inf
        return prizes


def _open_hours(model: Constraints, closed: list[Windows]) -> list[Windows]:
    """When each visit may start: late if it may be, and never so that it reaches into closed hours."""
    lengths = np.max([np.add(*model.stays(kind)) for kind in model.types], axis=0).tolist()
    hours = []
    for node, (*earlier, (opens, closes)) in enumerate(model.windows):
        hours.append(outside((*earlier, (opens, closes + float(model.lateness[node]))), closed[node], lengths[node]))
        if not hours[-1]:
            raise InputError(f"closed[{node}] leaves no time for a visit within that stop's windows")
    return hours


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
