"""Plan mode: the times for a route that is given, and that may not keep its windows.

They have the least earliness plus lateness, then the shortest span, and then the earliest starts.

A visit's lag is its start, less all the stays before it and the legs that are behind it. Lags never fall from place
to place, and those of a leg's breaks ascend from its origin's to at most its destination's plus the drive. In the best
schedule each run of visits without a wait has one that starts at the edge of a window, so few lags are worth trying,
and dynamic programming tries them all.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.errors import InputError
from permqio.routing.vroom.itinerary import Itinerary, Times, Timetable
from permqio.routing.vroom.request import TICKS, Vehicle
from permqio.routing.vroom.travel import Network
from permqio.times import Windows

_SPAN = 1j
"""A price is earliness plus lateness + span · i, as NumPy orders complex numbers by their real part first."""


class _Visit(NamedTuple):
    """Its windows and its forced times, as lags in ticks."""

    windows: Floats
    forced: Floats
    drive: int  # Of its leg.
    is_break: bool

    @property
    def edges(self) -> Floats:
        """The lags of the places around it at which it would start on one."""
        edges = np.append(self.windows, self.forced)
        return np.append(edges, edges - self.drive) if self.is_break else edges

    def prices(self, lags: Floats) -> Array:
        opens, closes = self.windows.T[:, :, None]
        misses = np.maximum(opens - lags, lags - closes).min(axis=0).clip(0)
        return np.where((self.forced[0] <= lags) & (lags <= self.forced[1]), misses, math.inf) + 0 * _SPAN


def choose_times(vehicle: Vehicle, network: Network) -> Timetable:
    """Raises `InputError` if no times have every step begin when it is forced to."""
    itinerary = Itinerary(vehicle, [step.subject for step in vehicle.steps if step.subject], network)
    drives, stayed = itinerary.drives, [0, *itertools.accumulate(itinerary.stays)]
    driven = [0, *itertools.accumulate(drives)]
    soonest = [stayed[k] + driven[v.leg + (v.type not in ("start", "break"))] for k, v in enumerate(itinerary.visits)]
    visits = [
        _Visit(TICKS * np.array(windows) - time, TICKS * np.array(step.forced) - time, drives[v.leg], not v.location)
        for v, step, windows, time in zip(itinerary.visits, vehicle.steps, windows_of(itinerary), soonest, strict=True)
    ]
    if (lags := _best_lags(visits)) is None:
        message = f"The steps of {vehicle} cannot all keep their service_at, service_after and service_before."
        raise InputError(message, code="bad_request")
    starts = [time + int(lag) for time, lag in zip(soonest, lags, strict=True)]
    return Timetable(itinerary, _with_arrivals(itinerary, starts))


def windows_of(itinerary: Itinerary) -> list[Windows]:
    """For each visit. The start can only be early for the shift, and the end only late."""
    begins, ends = itinerary.vehicle.shift
    return [((begins, math.inf),), *(v.subject.windows for v in itinerary.visits if v.subject), ((0, ends),)]


def _best_lags(visits: list[_Visit]) -> list[float] | None:
    """Forwards, `table[i, j]` is the least price so far, with `lags[i]` at the last place and `grid[j]` at a break."""
    lags = np.unique(np.concatenate([visit.edges for visit in visits]))
    lags = lags[(lags >= 0) & np.isfinite(lags)]
    grids, tables = [lags], [(visits[0].prices(lags) - _SPAN * lags)[:, None]]
    for previous, visit in itertools.pairwise(visits):
        table = np.minimum.accumulate(tables[-1], axis=1)
        if visit.is_break:
            grid = np.union1d(lags, lags + visit.drive)
            table = np.where(lags[:, None] <= grid, table + visit.prices(grid), math.inf)
        else:
            last = np.searchsorted(grids[-1], lags + visit.drive) if previous.is_break else 0
            reached = np.minimum.accumulate(table, axis=0)[np.arange(len(lags)), last]
            grid, table = lags, (reached + visit.prices(lags))[:, None]
        grids.append(grid)
        tables.append(table)

    row = int((tables[-1][:, 0] + _SPAN * lags).argmin())
    if np.isinf(tables[-1][row, 0]):
        return None
    chosen = [lags[row]]
    for k in reversed(range(len(visits) - 1)):  # Of equal prices, argmin takes the earliest.
        visit, following = visits[k : k + 2]
        first, most = (row, chosen[-1]) if following.is_break else (0, chosen[-1] + following.drive)
        options = tables[k][first : row + 1, : np.searchsorted(grids[k], most, "right")]
        rows_on, column = divmod(int(options.argmin()), options.shape[1])
        row = first + rows_on
        chosen.append(grids[k][column if visit.is_break else row])
    return chosen[::-1]


def _with_arrivals(itinerary: Itinerary, starts: list[int]) -> list[Times]:
    """A vehicle drives on as soon as it can, and waits only when its leg is behind it. No wait shows at the end."""
    times, ahead = [Times(starts[0], starts[0])], itinerary.drives
    for visit, start, stay in zip(itinerary.visits[1:], starts[1:], itinerary.stays, strict=False):
        departure = times[-1].start + stay
        driven = min(ahead[visit.leg], start - departure)
        ahead[visit.leg] -= driven
        times.append(Times(departure + driven, start))
    return [*times[:-1], Times(times[-1].arrival, times[-1].arrival)]
