"""The table of road distances and times among a list's places, for other tools."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from permqio.diagnostics import Diagnostics, setting
from permqio.errors import InputError
from permqio.result import Progress
from permqio.routing.io.assembly.depots import find_depots
from permqio.routing.io.assembly.locating import Locator
from permqio.routing.io.sheets.stop_files import read_places
from permqio.routing.io.sheets.vehicle_files import read_vehicle
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.instance import MAX_STOPS
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.model.vehicles import Place
from permqio.routing.sources import File, RoadSettings
from permqio.routing.travel.osrm import MAX_SNAP_METRES
from permqio.routing.travel.source import Monitor
from permqio.search.progress import showing_progress
from permqio.tables.containers.table import Source
from permqio.workers.stopping import Cancel


def road_matrix(
    stops: Source,
    *,
    map: File | None = None,
    osrm: str | None = None,
    vehicle: File | Vehicle = "e-van",
    depot: Place | None = None,
    elevation: File | Sequence[File] = (),
    geocoder: str | None = None,
    max_snap: float = MAX_SNAP_METRES,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: bool | Callable[[Progress], object] = False,
    cancel: Cancel | None = None,
) -> TravelMatrix:
    """Metres and seconds from each row of a list to each, in the order of the rows.

    A depot that is no row comes first, as `plan_routes` expects it in a matrix. A row that has no place or no road has
    `inf` for all its legs, and is warned of. The keywords are those of `plan_routes`.
    """
    roads = RoadSettings(map, elevation, osrm, max_snap)
    if map is None and osrm is None:
        raise InputError(f"The roads must come from {setting('map', 'FILE')} or from {setting('osrm', 'URL')}.")
    model = vehicle if isinstance(vehicle, Vehicle) else read_vehicle(vehicle)
    table = read_places(stops, columns or {}, sheet, encoding)
    if len(table.stops) > MAX_STOPS + 1:
        raise InputError(
            f"There are {len(table.stops):,} places, and the limit is {MAX_STOPS + 1:,}.", code="too_large"
        )
    with roads.opened(None) as source, showing_progress(progress) as show_progress:
        monitor = Monitor(Diagnostics(table.diagnostics), show_progress, cancel)
        locator = Locator(map, geocoder, monitor)
        table = locator.located(table)
        places = table.stops
        if depot is not None:
            places, _ = find_depots(table, locator.place(depot, places, "The depot"), "depot")
        rows = np.flatnonzero([place.position is not None for place in places])
        if not len(rows):
            raise InputError(f"No row has a place. Of {places[0]}: {places[0].location_doubt}", code="no_location")
        (legs,) = source.tables([places[row] for row in rows], [model], monitor)

    reasons = {row: legs.stranded(node) for node, row in enumerate(rows.tolist())}
    for row, place in enumerate(places):
        if reason := reasons.get(row, place.location_doubt):
            code = "off_map" if place.position else "no_location"
            monitor.diagnostics.warn(code, f"{place} has no legs. {reason}", **table.where(place))
    nodes, matrix = np.arange(len(rows)), np.full((2, len(places), len(places)), np.inf)
    metres, seconds = legs.between(nodes[:, None], nodes)
    matrix[:, rows[:, None], rows] = metres, model.leg_seconds(metres, seconds)
    for layer in matrix:
        np.fill_diagonal(layer, 0)
    return TravelMatrix(*matrix)
