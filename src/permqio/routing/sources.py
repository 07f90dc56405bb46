"""From the caller's settings to a source of travel times."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.travel.osrm import connect
from permqio.routing.travel.source import MatrixSource, StraightLineSource, TravelSource

File = str | os.PathLike[str]


@dataclass(frozen=True)
class RoadSettings:
    """The keywords of `plan_routes` that say where the roads come from."""

    map: File | None
    elevation: File | Sequence[File]
    osrm: str | None
    max_snap: float
    travel: TravelSource | None = None

    @property
    def elevation_files(self) -> Sequence[File]:
        return [self.elevation] if isinstance(self.elevation, str | os.PathLike) else self.elevation or ()

    def check(self, matrix: object) -> None:
        sources = {"matrix": matrix, "map": self.map, "osrm": self.osrm, "travel": self.travel}
        if len(given := [setting(name) for name, source in sources.items() if source is not None]) > 1:
            raise InputError(f"Distances come from {given[0]} or from {given[1]}, not from both.")
        if self.elevation_files and self.map is None:
            raise InputError(
                f"{setting('elevation')} gives the heights of a map's roads, so it needs {setting('map')}."
            )

    @contextmanager
    def opened(self, matrix: TravelMatrix | None) -> Iterator[TravelSource]:
        self.check(matrix)
        if self.osrm is not None:
            with connect(self.osrm, self.max_snap) as server:
                yield server
        elif self.map is not None:
            from permqio.routing.travel.maps.source import MapSource

            yield MapSource(self.map, self.elevation_files, self.max_snap)
        elif matrix is not None:
            yield MatrixSource(matrix)
        else:
            yield self.travel or StraightLineSource()
