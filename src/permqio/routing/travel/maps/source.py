"""Travel along the roads of a map file."""

import dataclasses
import math
import os
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio.arrays import Array, Floats
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.solution import Basemap
from permqio.routing.model.stops import Stop
from permqio.routing.osm.extract import Extract
from permqio.routing.travel.maps import findings
from permqio.routing.travel.maps.atlas import Atlas
from permqio.routing.travel.maps.basemap import basemap_around
from permqio.routing.travel.maps.crop import LEAST_MARGIN, Crop
from permqio.routing.travel.maps.elevation import Terrain
from permqio.routing.travel.maps.legs import Legs, Measures
from permqio.routing.travel.maps.snapping import Snapper, Snaps
from permqio.routing.travel.maps.tags.rules import Traveller
from permqio.routing.travel.roads import RoadTable, positions_of
from permqio.routing.travel.source import Monitor

_WIDENING = 3
_TABLES_REMEMBERED = 256


class _Measured(NamedTuple):
    """How a table was made. Of two paths that are as good, another crop or hierarchy might take the other."""

    vehicle: Vehicle
    positions: frozenset[tuple[float, float] | None]
    crop: Crop
    contract: bool


class _Outcome(NamedTuple):
    """`gaps` are from each position to its road. The stranded positions have the last rows of `measures`."""

    gaps: Floats
    measures: Measures
    contract: bool = False


class MapSource:
    """The quickest legal paths on an OpenStreetMap file, with the energy summed along each.

    Args:
        path: A .osm.pbf, .osm or .osm.gz file.
        elevation: Files of the ground's heights, as SRTM's .hgt or as GeoTIFF. Without any, the roads are flat.
        max_snap: The most metres from a stop to its road. A stop that is farther is stranded.

    Raises:
        InputError: If a file is missing, of another kind, damaged or too large.
    """

    name = "map"

    def __init__(
        self, path: str | os.PathLike[str], elevation: Sequence[str | os.PathLike[str]] = (), max_snap: float = 1000.0
    ) -> None:
        if not max_snap > 0:
            raise InputError(f"{setting('max_snap')} must be above 0, not {max_snap!r}.")
        files = [elevation] if isinstance(elevation, str | os.PathLike) else elevation
        self._atlas, self._max_snap = Atlas(Extract(path), Terrain(files)), max_snap
        self._measured: deque[_Measured] = deque(maxlen=_TABLES_REMEMBERED)

    @property
    def has_terrain(self) -> bool:
        """Whether any heights were given."""
        return bool(self._atlas.terrain)

    def tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> list[RoadTable]:
        """For each vehicle, all legs among these places. Those with the same roads and speeds share one search."""
        if not self.has_terrain:
            findings.warn_of_unused_column(places, monitor.diagnostics)
        alike = defaultdict(list)
        for vehicle in dict.fromkeys(vehicles):
            alike[self._atlas.roads_key(Traveller.of(vehicle), monitor)].append(vehicle)
        tables: dict[Vehicle, RoadTable] = {}
        for group in alike.values():
            tables.update(zip(group, self._shared_tables(places, group, monitor), strict=True))
        return [tables[vehicle] for vehicle in vehicles]

    def line(self, places: Sequence[Stop], vehicle: Vehicle, monitor: Monitor) -> Floats | None:
        """Latitude and longitude along the paths that `tables` measured, or None if a place is stranded."""
        if len(places) < 2:
            return None
        if (measured := self._table_with(places, vehicle)) is None:
            self.tables(places, [vehicle], monitor)
            measured = self._table_with(places, vehicle)
        region = measured and self._atlas.region(Traveller.of(measured.vehicle), measured.crop, monitor)
        if not measured or not region:
            return None
        snaps = region.snapper.snap(positions_of(places))
        if not self._is_on_road(snaps.metres).all():
            return None
        graph = self._atlas.graph(region, monitor, contract=measured.contract)
        return Legs(region.network, graph, snaps).line(monitor.report)

    def basemap(self, lines: Iterable[ArrayLike], monitor: Monitor | None = None) -> Basemap:
        """The simplified streets around these lines, or single positions, of latitude and longitude."""
        positions = np.concatenate(
            [np.empty((0, 2)), *(np.reshape(np.asarray(line, float), (-1, 2)) for line in lines)]
        )
        if not len(positions):
            return Basemap([], [], [], [])
        return basemap_around(self._atlas.streets(monitor or Monitor()), positions)

    def _shared_tables(self, places: Sequence[Stop], vehicles: Sequence[Vehicle], monitor: Monitor) -> list[RoadTable]:
        traveller, warnings = Traveller.of(vehicles[0]), monitor.diagnostics
        positions, position_of = np.unique(positions_of(places).reshape(-1, 2), axis=0, return_inverse=True)
        is_small = self._atlas.is_small(traveller, monitor)
        crop = Crop.around(positions, math.inf if is_small else max(LEAST_MARGIN, 2 * self._max_snap))
        while (outcome := self._within(positions, vehicles, crop, monitor)) is None:
            crop = Crop.around(positions, _WIDENING * crop.margin)

        on_road, streets = self._is_on_road(outcome.gaps), self._atlas.streets(monitor)
        rows = np.argsort(np.argsort(~on_road, kind="stable"))
        stranded = findings.why_stranded(
            positions[~on_road], outcome.gaps[~on_road], crop.margin, streets, traveller.profile, self._max_snap
        )
        findings.warn_of_far_stops(
            places, outcome.gaps[position_of.ravel()], self._max_snap, traveller.profile, warnings
        )
        known = frozenset(place.position for place in places)
        self._measured.extend(_Measured(vehicle, known, crop, outcome.contract) for vehicle in vehicles)
        metres, seconds, energies = outcome.measures
        reasons = dict(zip(rows[~on_road].tolist(), stranded, strict=True))
        return [
            RoadTable(metres, seconds, rows[position_of.ravel()], energy=each, stranded=reasons) for each in energies
        ]

    def _within(self, positions: Floats, vehicles: Sequence[Vehicle], crop: Crop, monitor: Monitor) -> _Outcome | None:
        """None if the crop may be too narrow."""
        region = self._atlas.region(Traveller.of(vehicles[0]), crop, monitor)
        if region is None:
            return _Outcome(np.full(len(positions), np.inf), Measures.without_roads(len(positions), len(vehicles)))
        network, snaps = region.network, region.snapper.snap(positions)
        if network.turns.may_join.any():
            gaps = Snapper(network, network.turns.may_join).snap(positions).metres
            if (self._is_on_road(gaps) & (gaps < snaps.metres)).any():
                return None
        if not (on_road := self._is_on_road(snaps.metres)).any():
            return _Outcome(snaps.metres, Measures.without_roads(len(positions), len(vehicles)))
        contract = region.repays_contracting(len(positions))
        graph = self._atlas.graph(region, monitor, contract=contract)
        legs = Legs(network, graph, Snaps._make(column[on_road] for column in snaps), vehicles)
        measures = legs.measure(len(positions), monitor.report)
        if crop.may_force_detour(positions[on_road], measures.metres):
            return None
        findings.warn_of_missing_heights(network, positions[on_road], monitor.diagnostics)
        return _Outcome(snaps.metres, measures, contract)

    def _is_on_road(self, gaps: Floats) -> Array:
        return np.isfinite(gaps) & (gaps <= self._max_snap)

    def _table_with(self, places: Sequence[Stop], vehicle: Vehicle) -> _Measured | None:
        """The latest table with all these places. The planner measures for a model with the fleet's own payload."""
        positions = {place.position for place in places}
        tables = [table for table in reversed(self._measured.copy()) if positions <= table.positions]
        for table in sorted(tables, key=lambda table: table.vehicle.payload_kg != vehicle.payload_kg):
            laden = dataclasses.replace(vehicle, payload_kg=table.vehicle.payload_kg, profile=vehicle.road_profile)
            if table.vehicle in (vehicle, laden):
                return table
        return None
