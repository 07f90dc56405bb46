"""The rules and the cost of a dispatcher's day, written again from their definitions without permqio."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from benchmarks.fleets.referee import SLACK, Routes

HOUR, METRES_A_SECOND = 3600, 30 / 3.6  # The speed of all three motor presets.


class Order(NamedTuple):
    kg: float
    m3: float
    opens: int
    closes: int
    service_s: int


class Van(NamedTuple):
    """The fields are the columns of a fleet's sheet."""

    id: str
    base: str
    payload_kg: int
    volume_m3: int
    shift_start: int
    shift_end: int
    fixed_cost: int
    cost_per_km: float
    cost_per_hour: float


class Day(NamedTuple):
    """Node 0 is the depot, and node k has order k - 1."""

    places: list[tuple]
    orders: list[Order]
    fleet: list[Van]
    metres: np.ndarray

    def price(self, routes: Routes) -> tuple[int, float]:
        """The stops served and the cost. A route that breaks a rule counts for nothing."""
        costs = [(route, self._cost(van, route)) for van, route in zip(self.fleet, routes, strict=True) if route]
        kept = [(route, cost) for route, cost in costs if math.isfinite(cost)]
        return len({node for route, _ in kept for node in route}), sum(cost for _, cost in kept)

    def _cost(self, van: Van, route: list[int]) -> float:
        orders = [self.orders[node - 1] for node in route]
        legs = [self.metres[leg] for leg in itertools.pairwise([0, *route, 0])]
        now, waited, slack = van.shift_start, 0.0, math.inf
        for order, metres in zip(orders, legs, strict=False):
            now += metres / METRES_A_SECOND
            waited += max(order.opens - now, 0)
            now = max(now, order.opens)
            slack = min(slack, waited + order.closes - now) if now <= order.closes + SLACK else -math.inf
            now += order.service_s
        now += legs[-1] / METRES_A_SECOND
        kg, m3 = sum(order.kg for order in orders), sum(order.m3 for order in orders)
        if slack == -math.inf or max(now - van.shift_end, kg - van.payload_kg, m3 - van.volume_m3) > SLACK:
            return math.inf
        hours = (now - van.shift_start - min(waited, slack)) / HOUR
        return van.fixed_cost + van.cost_per_km * sum(legs) / 1000 + van.cost_per_hour * hours
