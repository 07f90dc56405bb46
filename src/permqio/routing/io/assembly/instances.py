"""Putting an instance together from a list of stops and what is known of the vehicles."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from permqio import checks
from permqio.diagnostics import Diagnostics, setting
from permqio.routing.io.assembly.bindings import Bindings
from permqio.routing.io.assembly.crews import Crew, Staffing
from permqio.routing.io.assembly.initial_routes import planned_position, with_initial_routes
from permqio.routing.io.assembly.overnight import afternoon_window, overnight_closures, overnight_windows
from permqio.routing.io.assembly.statuses import without_settled
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.instance import check_size
from permqio.routing.model.matrix import TravelMatrix
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import USUAL_START, FleetVehicle
from permqio.routing.travel.roads import RoadTable
from permqio.tables.labels import folded
from permqio.times import Window
from permqio.wording import listed

_ONLY_OF_A_STOP: dict[str, Any] = {"status": None, "planned_start_s": None, "locked": False, "closed": ()}


def with_defaults(table: StopTable, staffing: Staffing, service_s: float | None, diagnostics: Diagnostics) -> StopTable:
    """The stops with their notes and the usual service time, and without the rules that no vehicle can answer."""
    changes: dict[str, Any] = {}
    if staffing.fleet is None and any(stop.skills for stop in table.stops):
        message = f"The stops' skills are set aside: it takes a {setting('fleet')} to say which vehicle has them."
        diagnostics.warn("skills_set_aside", message, column=table.title("skills"))
        changes["skills"] = frozenset()
    if staffing.fleet is None and staffing.count is None:
        names = {folded(name) for stop in table.stops if (name := stop.vehicle or stop.planned_vehicle)}
        if len(names) > 1 and "group" not in table.roles:
            diagnostics.warn(
                "several_vehicles",
                f"The list names {len(names)} vehicles, and is planned for one. Give {setting('fleet', 'FILE')}, "
                f"{setting('vehicles', 'N')} or {setting('group_by', 'COLUMN')}.",
            )
        changes["vehicle"] = None

    def changed(stop: Stop) -> Stop:
        own = changes | {"service_s": service_s} if stop.service_s is None else changes
        if any(getattr(stop, name) != value for name, value in own.items()):
            stop = dataclasses.replace(stop, **own)
        return stop.with_details(stop.details or table.details(stop))

    return dataclasses.replace(table, stops=tuple(map(changed, table.stops)))


def assemble(
    table: StopTable,
    staffing: Staffing,
    read_matrix: Callable[[Sequence[Stop]], RoadTable] | None,
    is_under_way: bool,
    diagnostics: Diagnostics,
) -> tuple[list[Stop], list[FleetVehicle], TravelMatrix | None]:
    """The stops, the vehicles and the matrix of an instance. `read_matrix` takes all places, in the file's order."""
    places, crews = staffing.crews(table, diagnostics)
    places, crews = without_settled(table, places, crews, is_under_way, diagnostics)
    places = Bindings(table, places, crews, diagnostics).places()
    for crew in crews:
        check_size(len(crew.served), len(crew.members), crew.group)
    matrix = None
    if read_matrix is not None:
        places, matrix = with_matrix(places, read_matrix(places))
    stops, vehicles = [], []
    for crew in crews:
        own_stops, own_vehicles = _staffed(crew, places, table, diagnostics)
        stops += own_stops
        vehicles += own_vehicles
    return stops, vehicles, matrix


def with_matrix(places: Sequence[Stop], roads: RoadTable) -> tuple[list[Stop], TravelMatrix]:
    """Each place with its row, and the matrix, which takes the table's arrays over."""
    for table in (roads.metres,) if roads.seconds is None else (roads.metres, roads.seconds):
        table[np.isnan(table)] = np.inf
        checks.handed_over(table)
    rows = zip(places, roads.rows.tolist(), strict=True)
    return [dataclasses.replace(place, matrix_row=row) for place, row in rows], TravelMatrix(
        roads.metres, roads.seconds
    )


def _staffed(
    crew: Crew, places: Sequence[Stop], table: StopTable, diagnostics: Diagnostics
) -> tuple[list[Stop], list[FleetVehicle]]:
    times = [(each.fields["shift_start_s"] or 0, each.fields.get("shift_end_s", math.inf)) for each in crew.members]
    shifts = list(set(times))

    def in_the_day(stop: Stop, group: str | None) -> Stop:
        windows, closed = overnight_windows(stop.windows, shifts), overnight_closures(stop.closed, shifts)
        is_in_group = group is None or folded(stop.group) == folded(group)  # A place to end at may be shared.
        if (windows, closed) == (stop.windows, stop.closed) and is_in_group:
            return stop
        return dataclasses.replace(
            stop, windows=windows, closed=closed, group=stop.group if is_in_group else str(group)
        )

    def depot(index: int) -> Stop:
        """A customer's place can be one too, but without the customer's parcel and hours."""
        if index not in stops:
            return dataclasses.replace(in_the_day(places[index], None), **_ONLY_OF_A_STOP)
        kept = ("id", "latitude", "longitude", "elevation_m", "name", "matrix_row", "location_doubt")
        return Stop(**{name: getattr(places[index], name) for name in kept})

    served = crew.served
    if crew.is_loaded:
        served = sorted(served, key=lambda index: (index == crew.last_stop, planned_position(places[index])))
    stops = {index: in_the_day(places[index], crew.group) for index in served}
    _warn_of_small_hours(stops.values(), shifts, table, diagnostics)
    depots = {index: depot(index) for index in {end for each in crew.members for end in each[1:] if end is not None}}
    for place in (places[index] for index in sorted(depots.keys() - stops.keys()) if places[index].closed):
        message = f"The hours when the depot {place} is closed are set aside. Its window bounds leaving and returning."
        diagnostics.warn("idle_rule", message, **table.where(place, "closed"))
    vehicles = [
        FleetVehicle(
            **member.fields,
            start=depots[member.start],
            end=None if member.end is None else depots[member.end],
            last_stop=None if crew.last_stop is None else stops[crew.last_stop],
            group=crew.group,
        )
        for member in crew.members
    ]
    in_order = list(stops.values())
    if len({folded(vehicle.id) for vehicle in vehicles}) < len(vehicles):
        return in_order, vehicles  # The instance refuses them, and names the id.
    rows = [row for row in table.stops if row.planned_vehicle and not row.has_parcel]
    if crew.is_a_day:  # Its vehicles reload on the other days too.
        rows = [row for row in rows if table.days.get(folded(row.group)) == table.days[folded(crew.group or "")]]
    return in_order, with_initial_routes(vehicles, in_order, rows, diagnostics)


def _warn_of_small_hours(
    stops: Iterable[Stop], shifts: Sequence[Window], table: StopTable, diagnostics: Diagnostics
) -> None:
    by_day = [(starts or USUAL_START, ends) for starts, ends in shifts]
    if odd := [stop for stop in stops if any(afternoon_window(each, by_day)[0] > each[0] for each in stop.closed)]:
        message = (
            f"The closed hours of {listed(stop.id for stop in odd)} are in the night, when nobody works. "
            "Write the afternoon's hours as 13:00 or 1 pm."
        )
        diagnostics.warn("idle_rule", message, **table.where(odd[0], "closed"))
