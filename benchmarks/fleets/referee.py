"""A fleet's rules and costs, written again from their definitions without permqio."""

import itertools
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

Routes = list[list[int]]
"""For each vehicle in the file's order, its nodes from 0 without the two ends."""

SLACK = 1e-6  # Sums of tenths are not exact in binary.


class BrokenRuleError(ValueError):
    pass


class Source(NamedTuple):
    """A file, and how it is to be read."""

    family: str
    path: Path
    vehicles: int | None = None
    vehicle_weight: float | None = None


@dataclass(frozen=True)
class Vehicle:
    capacity: float = math.inf
    start: int = 0
    end: int = 0
    fixed_cost: float = 0
    unit_cost: float = 1
    max_duration: float = math.inf
    allowed: frozenset[int] | None = None
    reloads: bool = False


@dataclass
class Model:
    """An instance as plain data. A leg takes as long as it is long, and what a file does not give is None."""

    legs: np.ndarray
    vehicles: list[Vehicle]
    depots: list[int]
    demands: np.ndarray  # At the delivery of a pair, negative.
    service: np.ndarray
    scale: int  # What the peers multiply by, as they take only whole numbers.
    windows: np.ndarray | None = None
    releases: np.ndarray | None = None
    prizes: np.ndarray | None = None
    pairs: list[tuple[int, int]] = field(default_factory=list)
    before: list[tuple[int, int]] = field(default_factory=list)
    cost_divisor: int = 1
    cumulative: bool = False
    vehicle_weight: float | None = None
    source: Source | None = None

    @property
    def stops(self) -> list[int]:
        return [node for node in range(len(self.legs)) if node not in self.depots]

    def judge(self, routes: Routes) -> float:
        """The cost of a plan, which must keep every rule."""
        _require(not any(routes[len(self.vehicles) :]), "too many vehicles")
        served = [node for route in routes for node in route if node not in self.depots]
        left_out = sorted(set(self.stops) - set(served))
        _require(len(served) + len(left_out) == len(self.stops), "a stop is served twice, or does not exist")
        _require(self.prizes is not None or not left_out, f"{len(left_out)} stops are unserved")
        places = {node: (vehicle, place) for vehicle, route in enumerate(routes) for place, node in enumerate(route)}
        for first, second in self.pairs + self.before:
            together = places[first][0] == places[second][0]
            _require(together and places[first] < places[second], f"{first} does not come before {second}")

        cost = 0.0 if self.prizes is None else float(self.prizes[left_out].sum())
        for vehicle, route in zip(self.vehicles, routes, strict=False):
            if route:
                self._check_stops(vehicle, route)
                if self.windows is not None:
                    self._check_times(vehicle, route)
                cost += self.route_cost(vehicle, route)
        return cost

    def route_cost(self, vehicle: Vehicle, route: list[int]) -> float:
        lengths = self.legs[[vehicle.start, *route], [*route, vehicle.end]]
        if self.cumulative:
            return float(lengths[:-1].cumsum().sum())
        if self.vehicle_weight is not None:
            delivered = np.append(0, self.demands[route].cumsum())
            return float(lengths @ (self.vehicle_weight + delivered[-1] - delivered))
        return float(vehicle.fixed_cost + vehicle.unit_cost * lengths.sum()) / self.cost_divisor

    def _trips(self, route: list[int]) -> Routes:
        cuts = [-1, *(place for place, node in enumerate(route) if node in self.depots), len(route)]
        return [route[first + 1 : last] for first, last in itertools.pairwise(cuts)]

    def _check_stops(self, vehicle: Vehicle, route: list[int]) -> None:
        trips = self._trips(route)
        reloads = set(route) & set(self.depots)
        _require(reloads <= ({vehicle.start} if vehicle.reloads else set()), "a reload is not allowed")
        for trip in filter(None, trips):
            # Deliveries alone peak at their total, and pairs wherever the running sum does.
            _require(self.demands[trip].cumsum().max() <= vehicle.capacity + SLACK, "a vehicle is overloaded")
            _require(vehicle.allowed is None or vehicle.allowed.issuperset(trip), "a vehicle may not serve a stop")

    def _check_times(self, vehicle: Vehicle, route: list[int]) -> None:
        nodes = [vehicle.start, *route, vehicle.end]
        opens, closes = self.windows[nodes].T
        if self.releases is not None:
            depots = [place for place, node in enumerate(nodes[:-1]) if node in self.depots]
            for place, trip in zip(depots, self._trips(route), strict=True):
                opens[place] = max([opens[place], *self.releases[trip]])
        busy = np.append(0, (self.service[nodes[:-1]] + self.legs[nodes[:-1], nodes[1:]]).cumsum())
        # Leaving at t, a stop starts at busy + max(t, the latest of opens - busy so far).
        starts = busy + np.maximum.accumulate(opens - busy)
        _require(bool((starts <= closes + SLACK).all()), "a window is missed")
        latest_departure = (closes - busy).min()
        _require(max(busy[-1], starts[-1] - latest_departure) <= vehicle.max_duration + SLACK, "a day is too long")


def _require(kept: bool, complaint: str) -> None:
    if not kept:
        raise BrokenRuleError(complaint)
