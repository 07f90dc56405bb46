"""The shapes of the timeline, for both the page and the picture. Each stop has a lane, from top to bottom."""

import math
from dataclasses import dataclass
from typing import Self

from permqio.routing.exports.findings import Findings
from permqio.routing.model.routes import Route
from permqio.times import HOUR

_MOST_TICKS = 8


@dataclass(frozen=True)
class Bar:
    """Across, in shares of the timeline's width."""

    lane: int
    left: float
    right: float


@dataclass(frozen=True)
class Timeline:
    first_s: float
    last_s: float

    @classmethod
    def of(cls, plan: Findings) -> Self:
        """The whole hours around the day."""
        first = math.floor(min(route.departure_s for route in plan.routes) / HOUR)
        last = math.floor(max(route.end_s for route in plan.routes) / HOUR) + 1
        return cls(first * HOUR, last * HOUR)

    def across(self, seconds: float) -> float:
        return min(max((seconds - self.first_s) / (self.last_s - self.first_s), 0.0), 1.0)

    @property
    def ticks(self) -> range:
        step = math.ceil((self.last_s - self.first_s) / HOUR / _MOST_TICKS) * int(HOUR)
        return range(int(self.first_s), int(self.last_s), step)

    def windows(self, route: Route) -> list[Bar]:
        spans = ((lane, window) for lane, call in enumerate(route.calls) for window in call.stop.windows)
        return [Bar(lane, *map(self.across, window)) for lane, window in spans if not route.calls[lane].is_depot]

    def waits(self, route: Route) -> list[Bar]:
        calls = enumerate(route.calls)
        return [
            Bar(lane, self.across(call.arrival_s), self.across(call.start_s))
            for lane, call in calls
            if call.wait_s >= 1
        ]

    def services(self, route: Route) -> list[Bar]:
        """One for each call."""
        return [
            Bar(lane, self.across(call.start_s), self.across(call.departure_s)) for lane, call in enumerate(route.calls)
        ]

    def course(self, route: Route) -> list[tuple[float, int]]:
        """The line of the vehicle's progress."""
        calls = enumerate(route.calls)
        return [(self.across(time), lane) for lane, call in calls for time in (call.arrival_s, call.departure_s)]
