"""A plan as a permutation.

Element 0 stays first, and the unserved stops follow it. Each vehicle has a marker, which its route follows. A reload is
a marker too, and those that are not needed lie among the unserved.
"""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.encoding import OrderEncoding
from permqio.problems.fleets.model import Model
from permqio.problems.fleets.vehicle_types import Node


class PlanEncoding(OrderEncoding):
    """An order is the permutation, whose stops are the elements from 1 up to `first_reload`."""

    def __init__(self, size: int, first_reload: int) -> None:
        super().__init__(size, pinned=1)
        self._first_reload = first_reload

    @property
    def log_states(self) -> float:
        return super().log_states if self._first_reload > 1 else 0.0

    def random_orders(self, random: np.random.Generator, count: int) -> Array:
        """Plans that serve nobody, with the stops shuffled. Next to no other random order would keep the rules."""
        orders = np.tile(np.arange(self.width, dtype=np.int32), (count, 1))
        stops = orders[:, 1 : self._first_reload]
        stops[:] = random.permuted(stops, axis=1)
        return orders


class Encoding:
    """The elements are 0, then the stops, then the reloads of each depot, and then the vehicles."""

    def __init__(self, model: Model) -> None:
        stops = len(model.stops)
        self.reloads: dict[int, range] = {}
        self.first_reload = self.first_vehicle = 1 + stops
        for depot in model.depots.tolist():
            allowed = sum(kind.count * kind.reloads for kind in model.types if kind.count and depot in kind.reloads_at)
            if count := int(min(allowed, stops)):
                self.reloads[depot] = range(self.first_vehicle, self.first_vehicle + count)
                self.first_vehicle += count
        self.vehicles = sum(kind.count for kind in model.types)
        self.size = self.first_vehicle + self.vehicles
        reload_nodes = [depot for depot, markers in self.reloads.items() for _ in markers]
        self.nodes: Ints = np.array([-1, *model.stops, *reload_nodes], np.int64)
        """Where each element is, up to the first vehicle."""

    def decode(self, permutation: Ints) -> tuple[list[list[int]], list[int]]:
        """Each vehicle's nodes, and the unserved stops."""
        cuts = [*np.flatnonzero(permutation >= self.first_vehicle).tolist(), len(permutation)]
        nodes = self.nodes[np.minimum(permutation, self.first_vehicle - 1)].tolist()
        routes: list[list[int]] = [[] for _ in range(self.vehicles)]
        for start, stop in itertools.pairwise(cuts):
            routes[permutation[start] - self.first_vehicle] = nodes[start + 1 : stop]
        left = permutation[1 : cuts[0]]
        return routes, sorted(self.nodes[left[left < self.first_reload]].tolist())

    def encode(self, listed: Sequence[Sequence[int]], name: Callable[[int], Node]) -> Ints:
        """`name` gives what an error calls a node."""
        if any(listed[self.vehicles :]):
            raise InputError(f"there are {len(listed)} routes, but only {self.vehicles} vehicles")
        unserved = {node: element for element, node in enumerate(self.nodes[1 : self.first_reload].tolist(), 1)}
        stops = set(unserved)
        spare = {depot: list(markers)[::-1] for depot, markers in self.reloads.items()}
        driven = []
        for k in range(self.vehicles):
            driven.append(self.first_vehicle + k)
            for node in listed[k] if k < len(listed) else ():
                if node in unserved or spare.get(node):
                    driven.append(unserved.pop(node) if node in unserved else spare[node].pop())
                elif node in stops:
                    raise InputError(f"routes[{k}] holds stop {name(node)!r}, which is already served")
                elif node in spare:
                    raise InputError(f"routes[{k}] reloads at node {name(node)!r} more often than the whole fleet may")
                else:
                    raise InputError(
                        f"routes[{k}] holds node {name(node)!r}, which is neither a stop nor a depot to reload at"
                    )
        unused = [marker for markers in spare.values() for marker in markers]
        return np.array([0, *unserved.values(), *unused, *driven], np.int64)
