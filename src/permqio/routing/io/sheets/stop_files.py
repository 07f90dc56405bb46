"""Reading a list of stops."""

from collections.abc import Mapping, Sequence
from typing import Any

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.geocoding.geocoder import Address
from permqio.routing.io.sheets.fields import pairs
from permqio.routing.io.sheets.fields.addresses import known_positions, read_addresses
from permqio.routing.io.sheets.fields.dates import only_date
from permqio.routing.io.sheets.fields.days import read_days
from permqio.routing.io.sheets.fields.ids import read_ids
from permqio.routing.io.sheets.fields.labels import read_labels, read_names
from permqio.routing.io.sheets.fields.loads import Loads, read_kinds, read_loads
from permqio.routing.io.sheets.fields.measures import Measures, check_decimal
from permqio.routing.io.sheets.fields.places import is_longitude_first, read_positions
from permqio.routing.io.sheets.fields.priorities import read_priorities
from permqio.routing.io.sheets.fields.skills import read_skills
from permqio.routing.io.sheets.fields.stop_rules import own_to_each_end, read_rules, with_settled_pairs
from permqio.routing.io.sheets.fields.windows import read_windows
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.io.sheets.inference.stop_columns import STOPS
from permqio.routing.io.sheets.inference.unused import report_columns, unexplained_amounts
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.io.sheets.stop_sheets import adjust_roles, find_stops, grouped_list
from permqio.routing.model.stops import RANGES, Stop
from permqio.tables.cells.units import METRES
from permqio.tables.containers.table import Source, as_text, read_tables
from permqio.tables.labels import unguarded
from permqio.wording import listed

_SERVICE_MINUTES = (3, 59)  # With the longest between these, the numbers are neither hours nor seconds.
_OF_A_DAY = {"volume_m3", "pieces", "window", "opens", "closes", "service_min", "priority", "skills", "pair"}


def read_stops(
    path: Source,
    *,
    group_by: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    default_weight: float | None = None,
) -> StopTable:
    """Read stops from CSV, TSV, xlsx, xls, ods, GeoJSON, KML or GPX, or from a DataFrame.

    A file is given by its path, as bytes, or as an object that is open in binary mode.

    Columns are recognised by their headers and their cells, and `columns` overrules that, as in `{"weight": "Gross:t",
    "priority": "none"}`. `group_by` is the column that says which vehicle serves each stop, or on which day, and "date"
    finds the day under any header. `decimal` is "point" or "comma", for numbers such as 1,250. `default_weight` is the
    drop, in kg, of a stop that gives none.
    """
    check_decimal(decimal)
    least, most = RANGES["drop_kg"]
    if default_weight is not None and not least <= default_weight <= most:
        raise InputError(f"The default weight must be from {least} to {most:,} kg, not {default_weight}.")
    tables = read_tables(path, encoding, STOPS.title)
    found = grouped_list(tables, columns or {}, sheet, group_by)
    date = only_date(found)
    adjust_roles(found)
    measures = Measures(found, decimal)
    addresses = read_addresses(found)
    stops, loads = _stops(found, measures, default_weight, addresses)
    report_columns(found)

    kept = [
        i for i, column in enumerate(found.profiles) if column.title or column.filled or i in found.columns.values()
    ]
    rows = [row.number for row in found.rows]
    in_pairs = {stop.row for stop in stops if stop.pair and (stop.drop_kg or stop.pickup_kg)}
    return StopTable(
        tuple(with_settled_pairs(stops)),
        tuple(found.header[index] for index in kept),
        {role: kept.index(index) for role, index in found.columns.items()},
        found.table.path,
        cells={row.number: tuple(as_text(row.cells[index]) for index in kept) for row in found.rows},
        blank_weights=frozenset(row for row, blank in zip(rows, loads.blank, strict=True) if blank) - in_pairs,
        marked_depots=frozenset(row for row, kind in zip(rows, loads.kinds, strict=True) if kind == "depot"),
        default_weight=default_weight,
        delimiter=";" if found.table.delimiter == ";" else ",",
        decimal=measures.file_decimal,
        encoding=encoding,
        diagnostics=tuple(found.diagnostics),
        sheet=found.table.sheet,
        marked_pickups=frozenset(row for row, kind in zip(rows, loads.kinds, strict=True) if kind == "pickup"),
        longitude_first=is_longitude_first(found, "coordinates"),
        date=date,
        days=read_days(found),
        tables=tuple(tables),
        addresses=_by_row(found, addresses),
        address_column=kept.index(streets[0]) if (streets := _street_columns(found)) else None,
    )


def read_places(path: Source, columns: Mapping[str, str], sheet: str | None, encoding: str | None) -> StopTable:
    """Only where each row is, so that no other column can be at fault."""
    found, tables = find_stops(path, columns, sheet, encoding)
    addresses = read_addresses(found)
    fields = _place_fields(found, addresses, [None] * len(found.rows))
    return StopTable(
        tuple(_stops_of(fields)),
        found.header,
        found.columns,
        found.table.path,
        diagnostics=tuple(found.diagnostics),
        sheet=found.table.sheet,
        tables=tuple(tables),
        addresses=_by_row(found, addresses),
    )


def _street_columns(sheet: Sheet) -> Sequence[int]:
    return sheet.address_columns.get("address") or sheet.address_columns.get("street", ())


def _by_row(sheet: Sheet, addresses: Sequence[Address | None]) -> dict[int | None, Address]:
    return {row.number: address for row, address in zip(sheet.rows, addresses, strict=True) if address}


def _place_fields(
    sheet: Sheet, addresses: Sequence[Address | None], kinds: Sequence[str | None]
) -> dict[str, list[Any]]:
    """A row may lack coordinates in a list that has addresses."""
    positions = known_positions(sheet, addresses, may_be_blank=any(addresses))
    return {
        "id": read_ids(
            sheet, [position or address for position, address in zip(positions, addresses, strict=True)], kinds
        ),
        "latitude": [position and position[0] for position in positions],
        "longitude": [position and position[1] for position in positions],
        "address": [str(address or "") for address in addresses],
        "row": [row.number for row in sheet.rows],
    }


def _stops_of(fields: Mapping[str, Sequence[Any]]) -> list[Stop]:
    return [Stop(**dict(zip(fields, values, strict=True))) for values in zip(*fields.values(), strict=True)]


def _stops(
    sheet: Sheet, measures: Measures, default_weight: float | None, addresses: Sequence[Address | None]
) -> tuple[list[Stop], Loads]:
    kinds = read_kinds(sheet)
    places = _place_fields(sheet, addresses, kinds)
    ids, origins = places["id"], read_positions(sheet, "pickup_", may_be_blank=True)
    may_pair = "pair" in sheet or "pair" not in sheet.chosen
    id_kinds, id_keys = pairs.kinds_in_ids(ids) if may_pair else ([None] * len(ids), [])
    keys = pairs.given_keys(sheet, ids) if "pair" in sheet else []
    # Signs tell which end is which only where there are ends: a key or an id that stands on two rows.
    is_doubled = len(set(zip(ids, places["latitude"], places["longitude"], places["address"], strict=True))) > len(
        set(ids)
    )
    has_ends = bool(keys) or any(id_keys) or (may_pair and is_doubled)
    loads = read_loads(sheet, measures, [kind or own for kind, own in zip(kinds, id_kinds, strict=True)], has_ends)
    _check_weight(sheet, default_weight)
    windows, first_windows = read_windows(
        sheet, ("window", "opens", "closes"), ("pickup_window", "pickup_opens", "pickup_closes")
    )
    services, first_services = (
        measures.durations(role, "min", _SERVICE_MINUTES, RANGES["service_s"][1])
        for role in ("service_min", "pickup_service_min")
    )
    fields: dict[str, Sequence[Any]] = {
        **places,
        "elevation_m": _elevations(sheet, measures),
        "name": [unguarded(as_text(cell)) for cell in sheet.cells("name")],
        "group": read_labels(sheet, "group"),
        "windows": windows,
        "service_s": services,
        "priority": read_priorities(sheet),
        "skills": read_skills(sheet),
        "vehicle": read_names(sheet, "vehicle"),
        **read_rules(sheet, measures, ids),
        **loads.fields,
    }
    stops = _stops_of(fields)
    if any(origins):
        first_services = first_services if "pickup_service_min" in sheet else services
        pickups = (
            origin and {"latitude": origin[0], "longitude": origin[1], "windows": hours, "service_s": service}
            for origin, hours, service in zip(origins, first_windows, first_services, strict=True)
        )
        return pairs.split_rows(sheet, stops, pickups, own_to_each_end(sheet, measures, stops)), loads
    if may_pair:
        stops = pairs.join_rows(
            sheet, stops, loads.kinds, keys or pairs.likely_keys(sheet, stops, loads.kinds, id_keys)
        )
    if unpaired := [
        s.id for s, own, kind in zip(stops, id_kinds, kinds, strict=True) if own == "pickup" and not (kind or s.pair)
    ]:
        sheet.warn(
            "guessed_pair",
            f"{sheet.table.title}: going by the id, {listed(unpaired)} is taken as a pickup, and as no end of a pair. "
            f"If it is a drop, say {sheet.without('pair')}.",
            "id",
        )
    return stops, loads


def _elevations(sheet: Sheet, measures: Measures) -> list[float | None]:
    heights = measures.read("elevation", METRES, RANGES["elevation_m"])
    if "elevation" in sheet and None in heights:
        raise InputError(
            f"{sheet.at(heights.index(None), 'elevation')}: the cell is empty. Give every stop its elevation, or set "
            f"the column aside with {sheet.without('elevation')}.",
            code="empty_cell",
            **sheet.where("elevation", heights.index(None)),
        )
    return heights


def _check_weight(sheet: Sheet, default_weight: float | None) -> None:
    """A list may have no weight. But where some numbers are unexplained, one of them may be it."""
    if default_weight is not None or {"weight", "pickup"} & {*sheet.columns, *sheet.chosen}:
        return
    if not (suspects := unexplained_amounts(sheet)):
        return
    doubt = (
        f"{sheet.table.title} has no weight column, unless it is {listed(sheet.header[i] for i in suspects)}. Name it "
        f"with {STOPS.picking({'weight': sheet.name_of(suspects[0])})}, or give every stop the same with "
        f"{setting('default_weight', 'KG')}, or plan without weights with {sheet.without('weight')}."
    )
    source, column = sheet.table.title, sheet.header[suspects[0]]
    if not _OF_A_DAY & sheet.columns.keys() and {"latitude", "coordinates"} & sheet.columns.keys():
        raise InputError(doubt, code="no_column", source=source, column=column)
    sheet.diagnostics.warn("unused_column", doubt, source=source, column=column)
