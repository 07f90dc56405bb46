"""`permqio route`: who takes which stop, in which order, and when."""

import dataclasses
import functools
import json
import os
from pathlib import Path
from typing import Annotated, Any

import typer

from permqio.cli import day_flags as day
from permqio.cli import list_flags as flag
from permqio.cli.flags import Flags
from permqio.cli.options import SearchFlags, exit_if_interrupted, with_search_flags
from permqio.cli.paths import check_outputs, write_each
from permqio.errors import InputError
from permqio.routing import Instance, Objective, Plan, evaluate, plan_routes, read_instance, save_instance
from permqio.routing.io.exports import PAGES, checked_format
from permqio.routing.io.exports.names import VEHICLE, vehicle_paths
from permqio.routing.io.sheets.vehicle_files import vehicle_path
from permqio.routing.report.tiles import Tiles
from permqio.routing.sources import RoadSettings
from permqio.routing.travel.osrm import MAX_SNAP_METRES
from permqio.workers.stopping import Interruption


@with_search_flags
def route_command(
    context: typer.Context,
    stops: Annotated[
        Path, typer.Argument(metavar="STOPS", help="CSV, TSV, xlsx, xls, ods, GeoJSON, KML, GPX, or a saved instance.")
    ],
    search: SearchFlags,
    depot: Annotated[
        str | None,
        typer.Option(
            metavar="ID|LAT,LON|ADDRESS", help="By default the row called depot, or a first row without weight."
        ),
    ] = None,
    end: Annotated[str, typer.Option(metavar="depot|open|ID", help="Where the route ends.")] = "depot",
    vehicle: flag.Vehicle = "e-van",
    fleet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The vehicles. By default those of a second sheet, if any.")
    ] = None,
    vehicles: Annotated[int | None, typer.Option(metavar="N", help="Share the stops among N of --vehicle.")] = None,
    minimize: Annotated[
        str | None, typer.Option(metavar="|".join(Objective), help="What to save. By default energy.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="HH:MM", help="The earliest to leave, for a vehicle without a shift_start.")
    ] = None,
    service: Annotated[
        float | None, typer.Option(metavar="MIN", help="The minutes at each stop that gives none.")
    ] = None,
    balance: day.Balance = None,
    late: day.Late = None,
    late_cost: day.LateCost = None,
    traffic: day.Traffic = None,
    margin: day.Margin = None,
    ignore_hours: day.IgnoreHours = False,
    now: day.Now = None,
    out_of_service: day.OutOfService = None,
    fleet_columns: Annotated[
        list[str] | None, typer.Option("--fleet-column", metavar="ROLE=HEADER", help="As --column, for the fleet.")
    ] = None,
    fleet_sheet: Annotated[str | None, typer.Option(metavar="NAME", help="As --sheet, for the fleet.")] = None,
    group_by: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Plan apart for each value of this column, such as a van or a date."),
    ] = None,
    map: flag.Map = None,
    elevation: flag.Elevation = None,
    geocoder: flag.Geocoder = None,
    matrix: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Road distances: CSV, .npy or a router's saved reply.")
    ] = None,
    matrix_unit: Annotated[
        str | None, typer.Option(metavar="m|km|mi", help="For a matrix that names none. By default metres.")
    ] = None,
    osrm: flag.Osrm = None,
    max_snap: flag.MaxSnap = MAX_SNAP_METRES,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .html, .xlsx, .csv, .json, .geojson, .gpx or .png. Repeatable. "
            "With {vehicle} in the name, each driver gets a file.",
        ),
    ] = None,
    evaluating: Annotated[
        bool, typer.Option("--evaluate", help="Time and check the plan that the list holds, with no search.")
    ] = False,
    saved_instance: Annotated[
        Path | None, typer.Option("--save-instance", metavar="FILE.json", help="Also write the day as it was read.")
    ] = None,
    tiles: Annotated[
        str | None, typer.Option(metavar="URL", help="Add a street map to the page, from tiles at .../{z}/{x}/{y}.png.")
    ] = None,
    tiles_credit: Annotated[str | None, typer.Option(metavar="TEXT", help="Whom the street map must credit.")] = None,
    columns: flag.Columns = None,
    sheet: flag.Sheet = None,
    encoding: flag.Encoding = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="point|comma", help="The decimal mark, where 1,250 leaves a doubt.")
    ] = None,
    default_weight: Annotated[
        float | None, typer.Option(metavar="KG", help="The drop at each stop that gives no weight.")
    ] = None,
) -> None:
    """Plan deliveries for least energy: one route, or a fleet's whole day, beside the plan as given and the shortest.

    The limits on time and evaluations hold for each group, or for a whole fleet. --target is in kWh, km, hours or
    money, and --checkpoint names a folder.
    """
    outputs = outputs or []
    inputs = [stops, fleet, matrix, map, *(elevation or ()), vehicle_path(vehicle), search.checkpoint]
    check_outputs([*(each for each in outputs if VEHICLE not in str(each)), saved_instance], inputs=inputs)
    if Tiles.checked(tiles, tiles_credit) and not any(each.suffix[1:].lower() in PAGES for each in outputs):
        raise InputError("--tiles adds a street map to the page, so it needs -o FILE.html.")
    roads: dict[str, Any] = {"map": map, "elevation": elevation or (), "osrm": osrm, "max_snap": max_snap}
    RoadSettings(**roads).check(matrix)
    instance = read_instance(
        stops,
        fleet=fleet,
        vehicles=vehicles,
        vehicle=vehicle,
        depot=depot,
        end=end,
        minimize=minimize,
        start=start,
        service=service,
        balance=balance,
        late=late,
        late_cost=late_cost,
        traffic=traffic,
        margin=margin,
        ignore_hours=ignore_hours or None,
        now=now,
        out_of_service=out_of_service or None,
        matrix=matrix,
        matrix_unit=matrix_unit,
        max_snap=max_snap,
        map=map,
        geocoder=geocoder,
        group_by=group_by,
        columns=flag.by_role(columns),
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        default_weight=default_weight,
        fleet_columns=flag.by_role(fleet_columns),
        fleet_sheet=fleet_sheet,
        progress=True,
    )
    for output in outputs:
        checked_format(output.suffix, instance, output)
    check_outputs([*_first_to_be_made(outputs, instance), saved_instance], inputs=inputs)
    if saved_instance is not None:
        save_instance(instance, saved_instance)

    with Interruption() as ctrl_c:  # From here on, Ctrl-C ends the search and loses nothing.
        if evaluating:
            plan = evaluate(instance, progress=True, **roads)
        else:
            with search.options() as options:
                plan = plan_routes(instance, **roads, **options | {"cancel": ctrl_c})
        plan = _with_flags(plan, Flags(context.command))
        try:
            typer.echo(json.dumps(plan.to_dict()) if search.json else str(plan))
        finally:  # A closed pipe must not cost the files.
            write_each(outputs, functools.partial(plan.write, tiles=tiles, tiles_credit=tiles_credit))
    exit_if_interrupted("interrupted" if plan.interrupted or ctrl_c.is_set() else "finished")


def _first_to_be_made(outputs: list[Path], instance: Instance) -> list[Path]:
    """Each file, or for the drivers' files the first of their folders that is missing."""
    files, folders = [output for output in outputs if VEHICLE not in str(output)], set()
    for pattern in (output for output in outputs if VEHICLE in str(output)):
        for path in vehicle_paths(pattern, instance).values():
            if missing := [folder for folder in path.parents if not os.path.lexists(folder)]:
                folders.add(missing[-1])
            else:
                files.append(path)
    return [*files, *folders]


def _with_flags(plan: Plan, flags: Flags) -> Plan:
    diagnostics = (dataclasses.replace(each, message=flags.spell(each.message)) for each in plan.diagnostics)
    unserved = (dataclasses.replace(each, reason=flags.spell(each.reason)) for each in plan.unserved)
    return dataclasses.replace(plan, diagnostics=tuple(diagnostics), unserved=tuple(unserved))
