"""A fleet's data, checked. Both the search and the audit of its plans start from this."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any, Literal

import numpy as np

from permqio.arrays import Floats, Ints
from permqio.problems.fleets.leg_matrices import Matrices
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.times import Windows

Link = tuple[int, int]
Balance = Literal["stops", "duration"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Constraints:
    """All but the matrices, with a row for each node. The last column of `drops` and `pickups` is the weight."""

    types: list[VehicleType]  # Without their matrices. Their capacity has an entry for each amount.
    depots: Ints
    stops: Ints
    drops: Floats
    pickups: Floats
    windows: list[Windows]  # In sequence, and apart. They include any lateness, and no closed hours.
    service_times: Floats
    release_times: Floats
    pairs: list[Link]
    before: list[Link]  # With the sequences of the locked stops.
    prizes: Floats
    priorities: Floats
    importance: Floats | None
    setup_times: Floats
    locations: Ints
    dues: Floats  # Service that starts after this is late.
    lateness: Floats
    late_cost: float | None
    promises: Floats
    promise_cost: float
    ranks: Ints  # From 0 up, with the first and the last stops in ranks of their own.
    is_alone: Ints  # 1 where no other location may share the stop's rank on a route.
    together: list[list[int]]
    all_or_none: list[list[int]]  # No two overlap.
    balance: Balance | None

    @property
    def size(self) -> int:
        return len(self.windows)

    @property
    def spans(self) -> Floats:
        """When each node first opens, and when it last closes."""
        return np.array([(windows[0][0], windows[-1][1]) for windows in self.windows]).T

    @property
    def locked(self) -> list[int]:
        return [node for kind in self.types for node in kind.locked or ()]

    def stays(self, kind: VehicleType) -> tuple[Floats, Floats]:
        """The service times and the set-up times of this type of vehicle."""
        services = self.service_times if kind.service_times is None else np.asarray(kind.service_times)
        return services, self.setup_times if kind.setup_times is None else np.asarray(kind.setup_times)

    @property
    def type_of_vehicle(self) -> Ints:
        return np.repeat(np.arange(len(self.types)), [kind.count for kind in self.types])


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Constraints):
    matrices: Matrices
    balance_cost: float | None

    def defining_data(self) -> Iterator[Any]:
        """What a fingerprint is made of. Released checkpoints resume only while this stays as it is."""
        yield from self.matrices.defining_data()
        yield from (self.depots, self.drops, self.pickups, self.service_times, self.release_times, self.prizes)
        yield from (self.priorities, self.windows, self.pairs, self.before)
        yield [kind.defining_data() for kind in self.types]
        rules = {
            "importance": (self.importance is not None, self.importance),
            "setups": (any(self.stays(kind)[1].any() for kind in self.types), self.setup_times, self.locations),
            "lateness": (self.lateness.any(), self.dues, self.lateness, self.late_cost),
            "promises": (self.promise_cost, self.promises, self.promise_cost),
            "ranks": (self.ranks.any() or self.is_alone.any(), self.ranks, self.is_alone, self.locations),
            "sets": (self.together or self.all_or_none, self.together, self.all_or_none),
            "balance": (self.balance, self.balance, self.balance_cost),
        }
        for name, (is_used, *data) in rules.items():
            yield from (name, *data) if is_used else ()


def sequence(model: Constraints) -> list[int]:
    """The linked stops, each after all that must come before it."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for first, second in (*model.pairs, *model.before):
        sorter.add(second, first)
    return list(sorter.static_order())


def merged(sets: Iterable[Sequence[int]]) -> list[list[int]]:
    """With those that share a node made one, and none of fewer than two nodes."""
    groups: dict[int, list[int]] = {}
    for nodes in sets:
        for first, second in itertools.pairwise(nodes):
            small, large = sorted((groups.setdefault(first, [first]), groups.setdefault(second, [second])), key=len)
            if small is not large:
                large += small
                groups.update(dict.fromkeys(small, large))
    return [group for node, group in groups.items() if node == group[0] and len(group) > 1]
