"""What the planner asks of a source of travel times, and the two sources that need nothing else."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Floats
from permqio.diagnostics import Diagnostics
from permqio.result import Progress
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.model.solution import Basemap
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import Roads, RoadTable, StraightLines, positions_of
from permqio.routing.travel.validation import at_own_speed
from permqio.workers.stopping import Cancel


@dataclass(frozen=True)
class Monitor:
    """Where long work tells how it goes: warnings to `diagnostics`, and progress to `report`."""

    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    show_progress: Callable[[Progress], object] = lambda progress: None
    cancel: Cancel | None = None

    def report(self, stage: str, fraction: float | None = None) -> None:
        """Say how far the work has come. Raises `concurrent.futures.CancelledError` once it is called off."""
        if self.cancel is not None and self.cancel.is_set():
            raise CancelledError(stage)
        self.show_progress(Progress(stage, fraction))


class TravelSource(Protocol):
    """Knows how far and how long it is from place to place. It raises `RoutingError` if it cannot say."""

    @property
    def name(self) -> str:
        """What the plan gives as its `distances`."""

    def tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> Sequence[Roads]:
        """For each vehicle, a `RoadTable` of all legs among these places. Vehicles may share one."""

    def line(self, places: Sequence[Stop], vehicle: Vehicle, monitor: Monitor) -> Floats | None:
        """Latitude and longitude along the roads that join these places, or None if it does not know the roads."""


@runtime_checkable
class HasStreets(Protocol):
    """A source that holds the map itself. Its lines take no time to speak of, and it can draw a background."""

    @property
    def has_terrain(self) -> bool:
        """Whether it knows the ground's heights."""

    def basemap(self, lines: Iterable[ArrayLike], monitor: Monitor) -> Basemap:
        """The streets around these lines of latitude and longitude."""


class StraightLineSource:
    """Great circles, at each vehicle's own speed."""

    name = "straight-line"

    def tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> list[Roads]:
        return [StraightLines(positions_of(places))] * len(vehicles)

    def line(self, places: Sequence[Stop], vehicle: Vehicle, monitor: Monitor) -> None:
        return None


@dataclass(frozen=True)
class MatrixSource:
    """An instance's own matrix."""

    matrix: TravelMatrix
    name = "matrix"

    def tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> list[Roads]:
        rows = np.array([place.matrix_row for place in places], np.intp)
        return shared_by(vehicles, RoadTable(self.matrix.metres, self.matrix.seconds, rows), monitor.diagnostics)

    def line(self, places: Sequence[Stop], vehicle: Vehicle, monitor: Monitor) -> None:
        return None


def shared_by(vehicles: Sequence[Vehicle], table: RoadTable, diagnostics: Diagnostics) -> list[Roads]:
    """One table for all vehicles. Its times are those of the faster ones, so a bike among vans keeps its own speed."""
    table = at_own_speed(table, vehicles, diagnostics)
    has_vans = not all(vehicle.is_slow for vehicle in vehicles)
    untimed = table.untimed()
    return [untimed if has_vans and vehicle.is_slow else table for vehicle in vehicles]
