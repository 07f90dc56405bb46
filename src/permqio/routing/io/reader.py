"""The one reader of a day: from files, tables or objects to an `Instance`."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from permqio import checks
from permqio.decoding import File, Readable, is_readable, load
from permqio.diagnostics import Diagnostics, log, setting
from permqio.errors import InputError
from permqio.result import Progress
from permqio.routing.io.assembly.crews import Staffing
from permqio.routing.io.assembly.day_settings import DaySettings, seconds_at, seconds_in
from permqio.routing.io.assembly.instances import assemble, with_defaults
from permqio.routing.io.assembly.locating import Locator
from permqio.routing.io.assembly.vehicles import base_file
from permqio.routing.io.instance_json import open_instance
from permqio.routing.io.origin import Origin
from permqio.routing.io.sheets.fleet_files import find_fleet_sheet, fleet_in, read_fleet
from permqio.routing.io.sheets.inference.stop_columns import STOPS
from permqio.routing.io.sheets.lists import FleetTable, StopTable
from permqio.routing.io.sheets.matrix_files import read_matrix
from permqio.routing.io.sheets.stop_files import read_stops
from permqio.routing.io.sheets.vehicle_files import read_vehicle, vehicle_path
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.instance import Instance, check_size
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import Place
from permqio.routing.travel.osrm import MAX_SNAP_METRES, check_max_snap
from permqio.routing.travel.roads import RoadTable
from permqio.routing.travel.source import Monitor
from permqio.search.progress import showing_progress
from permqio.workers.stopping import Cancel


def read_instance(
    stops: Readable | Instance | StopTable | Iterable[Stop] | Any,
    *,
    fleet: Readable | FleetTable | Sequence[FleetRow] | Any = None,
    vehicles: int | None = None,
    vehicle: str | os.PathLike[str] | Vehicle = "e-van",
    depot: Place | None = None,
    end: str = "depot",
    minimize: str | None = None,
    start: str | datetime.time | None = None,
    service: float | None = None,
    balance: str | None = None,
    late: float | None = None,
    late_cost: float | None = None,
    traffic: float | None = None,
    margin: float | None = None,
    ignore_hours: bool | None = None,
    now: str | datetime.time | None = None,
    out_of_service: str | Iterable[str] | None = None,
    matrix: Readable | ArrayLike | None = None,
    matrix_unit: str | None = None,
    max_snap: float = MAX_SNAP_METRES,
    map: str | os.PathLike[str] | None = None,
    geocoder: str | None = None,
    group_by: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    default_weight: float | None = None,
    fleet_columns: Mapping[str, str] | None = None,
    fleet_sheet: str | None = None,
    progress: bool | Callable[[Progress], object] = False,
    cancel: Cancel | None = None,
) -> Instance:
    """Read a day. Whatever has to be guessed is guessed here, and is warned of in the instance's `diagnostics`.

    Args:
        stops: A file, a DataFrame, what `read_stops` returns, or `Stop` objects. It may also be a saved instance, as
            a file or a dict. Only `minimize`, and the keywords from `balance` to `out_of_service`, can change one of
            those. A file is given by its path, as bytes, or as an object that is open in binary mode.
        fleet: The vehicles, in the same forms, or as `FleetRow` objects. By default those of a second sheet, if any.
        vehicles: A number of `vehicle`, for each group, in place of a fleet. With neither, each group has one vehicle
            that is already loaded.
        vehicle: A built-in vehicle's name, a TOML file or a `Vehicle`.
        depot: An id, an address or (latitude, longitude). By default the row called depot, or a first row without
            weight.
        end: "depot", "open" for anywhere, or a stop's id.
        minimize: "energy", which is the default, "distance", "time" or "cost".
        start: The earliest to leave, such as "07:30", for the vehicles that have no shift.
        service: The minutes at each stop that gives none.
        balance: "stops" or "hours", to share those evenly among the vehicles, or "none".
        late: The minutes that a stop with a window may be late, if it gives none itself.
        late_cost: The price of an hour's lateness. With none, a stop is late only if that saves a stop.
        traffic: What every travel time is multiplied by.
        margin: The minutes to keep in hand before a window closes, where the shift allows. By default 15.
        ignore_hours: Whether a plan for least energy saves its last per cent, however long that keeps the drivers out.
        now: A time of day, such as "11:00", from which the plan that the list holds is planned again.
        out_of_service: The ids of the vehicles that drive no further from then on.
        matrix: Road distances, and perhaps times: a file or an array.
        matrix_unit: "m", "km", "mi" or "ft", for a matrix that names none.
        max_snap: For a router's saved reply, the metres that a stop may be from its road.
        map: An OpenStreetMap file, in which the addresses of stops, depots and ends are looked up. To drive on its
            roads, give it to `plan_routes` too. A stop whose address is in doubt stays without coordinates.
        geocoder: The address of your own Nominatim or Photon, for the addresses that the map lacks.
        group_by, columns, sheet, encoding, decimal, default_weight: As for `read_stops`. With a fleet, `group_by`
            names each stop's vehicle, or its day: each day is then planned with the whole fleet.
        fleet_columns, fleet_sheet: The `columns` and the `sheet` of `read_fleet`.
        progress, cancel: As for `plan_routes`, while addresses are looked up.

    Raises:
        InputError: If the day cannot be read, or could be read in two ways.
    """
    given = {name for name, value in locals().items() if not _is_default(name, value)}
    settings = DaySettings(minimize, balance, late, late_cost, traffic, margin, ignore_hours, now, out_of_service)
    check_max_snap(max_snap)
    if matrix is None and matrix_unit is not None:
        raise InputError(f"{setting('matrix_unit')} needs {setting('matrix')}.")
    stops = load(stops, STOPS.title) if is_readable(stops) else stops
    if (instance := stops if isinstance(stops, Instance) else open_instance(stops)) is not None:
        if needless := sorted(given - {*vars(settings), "stops", "max_snap", "map", "progress", "cancel"}):
            raise InputError(f"{setting(needless[0])} is for reading a list of stops, and this day is already read.")
        return settings.applied_to(instance)

    reading = {"encoding": encoding, "decimal": decimal}
    table = _stop_table(
        stops, group_by=group_by, columns=columns, sheet=sheet, default_weight=default_weight, **reading
    )
    if fleet is not None and vehicles is not None:
        raise InputError(f"The vehicles come from {setting('fleet')} or from {setting('vehicles')}, not from both.")
    count = None if vehicles is None else checks.whole(setting("vehicles"), vehicles, 1)
    shares_file = fleet is None or (isinstance(fleet, str | os.PathLike) and Path(fleet) == table.path)
    if count:
        rows = None
    elif shares_file:
        rows = _fleet_beside(table, fleet_sheet, fleet_columns, decimal, is_asked_for=fleet is not None)
    else:
        rows = _fleet_table(fleet, sheet=fleet_sheet, columns=fleet_columns, **reading)
    check_size(vehicles=count or (sum(row.count for row in rows.rows) if rows else 1))
    model = vehicle if isinstance(vehicle, Vehicle) else read_vehicle(vehicle)
    place = depot if isinstance(depot, tuple | None) else str(depot)
    staffing = Staffing(model, rows, count, place, str(end), seconds_at("start", start))

    diagnostics = Diagnostics([*table.diagnostics, *(rows.diagnostics if rows else ())])
    table = with_defaults(table, staffing, seconds_in("service", service), diagnostics)
    if matrix is None:
        with showing_progress(progress) as show_progress:
            locator = Locator(map, geocoder, Monitor(diagnostics, show_progress, cancel))
            staffing = locator.placed(staffing, table.stops)
            table = locator.located(table)

    def roads(places: Sequence[Stop]) -> RoadTable:
        assert matrix is not None
        return read_matrix(matrix, places, table, matrix_unit, max_snap, diagnostics)

    served, crew, travel = assemble(table, staffing, None if matrix is None else roads, now is not None, diagnostics)
    files = [table.path, matrix, None if isinstance(vehicle, Vehicle) else vehicle_path(vehicle)]
    files += [rows.path, *(base_file(row, rows) for row in rows.rows)] if rows else []
    dates = {each.date for each in crew}
    instance = Instance(
        stops=tuple(served),
        vehicles=tuple(crew),
        matrix=travel,
        has_weights=table.has_weight,
        name=file.name if table.tables and (file := table.tables[0].file) else "",
        date=table.date or (dates.pop() if len(dates) == 1 else None),
        groups_are_days=rows is not None and crew[0].group is not None,
        diagnostics=tuple(diagnostics),
        origin=Origin(
            table,
            tuple(Path(each).absolute() for each in files if isinstance(each, str | os.PathLike)),
            rows.rows if rows and (shares_file or (table.path and rows.path == table.path)) else (),
        ),
    )
    return settings.applied_to(instance)


def _is_default(name: str, value: object) -> bool:
    default = (read_instance.__kwdefaults__ or {}).get(name)
    return value is default or (isinstance(value, str | float) and value == default)


def _stop_table(stops: Any, **reading: Any) -> StopTable:
    if isinstance(stops, File) or (hasattr(stops, "columns") and not isinstance(stops, StopTable)):
        return read_stops(stops, **reading)
    if needless := [name for name in ("group_by", "columns", "sheet", "default_weight") if reading[name] is not None]:
        raise InputError(f"{setting(needless[0])} is for reading a file, and these stops are already read.")
    return stops if isinstance(stops, StopTable) else StopTable.of(stops)


def _fleet_beside(
    table: StopTable, sheet: str | None, columns: Mapping[str, str] | None, decimal: str | None, is_asked_for: bool
) -> FleetTable | None:
    """The vehicles in the stops' own file, which is not read again."""
    if sheet is None and not is_asked_for and (sheet := find_fleet_sheet(table.tables, table.sheet)):
        log.info("The vehicles are those of the sheet %r.", sheet)
    if sheet is None and not columns and not is_asked_for:
        return None
    if not table.tables:
        needless = setting("fleet_columns" if sheet is None else "fleet_sheet")
        raise InputError(f"{needless} is for reading a file, so it needs {setting('fleet')}.")
    return fleet_in(table.tables, sheet, columns, decimal)


def _fleet_table(fleet: Any, **reading: Any) -> FleetTable:
    if isinstance(fleet, int):
        raise InputError(f"fleet takes a file or a table. For {fleet} like vehicles, give vehicles={fleet}.")
    if isinstance(fleet, list | tuple):
        if not all(isinstance(row, FleetRow) for row in fleet):
            raise InputError("A fleet that is a list must hold permqio.routing.FleetRow objects.")
        fleet = FleetTable(tuple(fleet))
    rows = fleet if isinstance(fleet, FleetTable) else read_fleet(fleet, **reading)
    if not any(row.count for row in rows.rows):
        raise InputError("The fleet has no vehicle that is available.", code="no_vehicles")
    return rows
