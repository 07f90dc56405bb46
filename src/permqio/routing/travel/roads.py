"""The legs among some places."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.model.stops import Stop

Indices = NDArray[np.intp]

EARTH_RADIUS = 6_371_008.8  # Metres, the mean.
# Routing engines write 2³¹ − 1, or a tenth of it, for a leg that they lack. No real leg is 100,000 km or 3 years long.
_STAND_IN = 1e8


class Roads(Protocol):
    def between(self, origins: Indices, destinations: Indices) -> tuple[Floats, Floats | None]:
        """Metres, with inf for a missing leg, and seconds if known. The indices broadcast."""

    def energy_terms(self, origins: Indices, destinations: Indices) -> tuple[Floats, Floats] | None:
        """C and ρ, if they were summed along the roads. Otherwise they follow from each leg's length and time."""

    def stranded(self, place: int) -> str | None:
        """Why the place has no road at all, if that is known."""

    def places(self) -> Indices:
        """For each node, the first node that is no distance away."""


@dataclass(frozen=True)
class StraightLines:
    positions: Floats

    def between(self, origins: Indices, destinations: Indices) -> tuple[Floats, None]:
        return great_circle(self.positions[origins], self.positions[destinations]), None

    def energy_terms(self, origins: Indices, destinations: Indices) -> None:
        return None

    def stranded(self, place: int) -> None:
        return None

    def places(self) -> Indices:
        _, firsts, inverse = np.unique(self.positions, axis=0, return_index=True, return_inverse=True)
        return firsts[inverse.ravel()]


class RoadTable:
    """Measured legs, from each row to each column.

    Args:
        metres: Square, with `inf` where there is no road and 0 on the diagonal.
        seconds: The same for times. Without them, each vehicle goes at its own speed.
        rows: The row of each place, so that places can share one. By default the rows are the places, in order.
        energy: The matrices C, in joules per kg and `inf` where there is no road, and ρ, in joules. By default they
            follow from each leg's length and time.
        stranded: For a row with no road at all, a sentence that says why.
    """

    def __init__(
        self,
        metres: Floats,
        seconds: Floats | None = None,
        rows: Indices | None = None,
        *,
        energy: tuple[Floats, Floats] | None = None,
        stranded: Mapping[int, str] | None = None,
    ) -> None:
        self.metres = np.asarray(metres, np.float64)
        self.seconds = None if seconds is None else np.asarray(seconds, np.float64)
        self.rows = np.arange(len(metres)) if rows is None else np.asarray(rows, np.intp)
        self.energy, self._reasons = energy, stranded or {}

    def untimed(self) -> "RoadTable":
        """The same roads, for a vehicle that keeps its own speed."""
        return RoadTable(self.metres, None, self.rows)

    def between(self, origins: Indices, destinations: Indices) -> tuple[Floats, Floats | None]:
        cells = self.rows[origins], self.rows[destinations]
        return self.metres[cells], None if self.seconds is None else self.seconds[cells]

    def energy_terms(self, origins: Indices, destinations: Indices) -> tuple[Floats, Floats] | None:
        if self.energy is None:
            return None
        cells = self.rows[origins], self.rows[destinations]
        return self.energy[0][cells], self.energy[1][cells]

    def stranded(self, place: int) -> str | None:
        return self._reasons.get(int(self.rows[place]))

    def places(self) -> Indices:
        touching = (self.metres == 0)[np.ix_(self.rows, self.rows)]
        firsts: Indices = (touching & touching.T).argmax(axis=1)
        return firsts


def mark_missing_legs(metres: Floats, seconds: Floats | None) -> None:
    """Make every way of saying "no road" into inf in `metres`, and every diagonal 0."""
    for table in (metres,) if seconds is None else (metres, seconds):
        np.fill_diagonal(table, 0)
        metres[~(table < _STAND_IN)] = np.inf


def positions_of(stops: Sequence[Stop]) -> Floats:
    """Latitude and longitude in degrees, one row a stop."""
    for stop in stops:
        if stop.position is None:
            columns = setting("columns", {"latitude": "HEADER", "longitude": "HEADER"})
            raise InputError(
                f"The stop {stop} has no coordinates. Name their columns with {columns}, or give the distances with "
                f"{setting('matrix')}. An address needs geocoding first.",
                code="no_location",
                row=stop.row,
            )
    return np.array([stop.position for stop in stops], dtype=np.float64)


def great_circle(origins: Floats, destinations: Floats) -> Floats:
    """Metres between positions, by the haversine formula. The last axis is latitude and longitude."""
    start, finish = np.radians(origins), np.radians(destinations)
    north, east = (finish[..., axis] - start[..., axis] for axis in (0, 1))
    haversine = np.sin(north / 2) ** 2 + np.cos(start[..., 0]) * np.cos(finish[..., 0]) * np.sin(east / 2) ** 2
    metres: Floats = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return metres


def in_space(positions: Floats) -> Floats:
    """Metres from the Earth's centre along three axes. Near points are as far apart in them as on the ground."""
    north, east = np.radians(positions[..., 0]), np.radians(positions[..., 1])
    directions: Floats = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
    return EARTH_RADIUS * directions
