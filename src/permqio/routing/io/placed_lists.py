"""A list of addresses given back with their coordinates, so that each doubt is settled once."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from permqio.errors import InputError
from permqio.files import is_same_file, write_file
from permqio.result import Progress
from permqio.routing.geocoding.geocoder import Address, Match
from permqio.routing.io.assembly.locating import Locator, spelled
from permqio.routing.io.exports.planned import Cell
from permqio.routing.io.exports.spreadsheet import rows_as_csv
from permqio.routing.io.sheets.fields.addresses import known_positions, read_addresses
from permqio.routing.io.sheets.fields.places import Position
from permqio.routing.io.sheets.inference.headers import known_header
from permqio.routing.io.sheets.inference.roles import GEOCODED_COLUMNS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.io.sheets.stop_sheets import find_stops
from permqio.routing.travel.source import Monitor
from permqio.search.progress import showing_progress
from permqio.tables.containers.table import Row, Source, Table
from permqio.wording import listed, whole_characters
from permqio.workers.stopping import Cancel

FORMATS = (".csv", ".xlsx")
_AXES = ("latitude", "longitude")


@dataclass(frozen=True)
class PlacedList:
    """A list with the columns latitude, longitude, matched_address, match and candidates.

    Attributes:
        rows: All of the list's rows, with its header.
        addresses, matches: By the row's number in the list, for those that were looked up.
    """

    rows: list[list[Cell]] = field(repr=False)
    addresses: dict[int, Address] = field(repr=False)
    matches: dict[int, Match] = field(repr=False)
    _table: Table = field(repr=False)
    _workbook: tuple[Table, ...] = field(repr=False)

    def to_bytes(self, format: str) -> bytes:
        """As "csv" or "xlsx". A workbook keeps the values of the list's other sheets too."""
        if check_format(f"list.{format}") == ".csv":
            return whole_characters(rows_as_csv(self.rows, ";" if self._table.delimiter == ";" else ",")).encode()
        from permqio.routing.io.exports.workbook import sheets_as_xlsx

        return sheets_as_xlsx(
            {
                table.sheet or "Stops": self.rows if table is self._table else [list(row.cells) for row in table.rows]
                for table in self._workbook
            }
        )

    def write(self, path: str | os.PathLike[str]) -> None:
        """By the extension: whole or not at all, and never over the list itself."""
        if self._table.path is not None and is_same_file(Path(path), self._table.path):
            raise InputError(f"Cannot write {path}: the list was read from it. Choose another name.")
        write_file(Path(path), self.to_bytes(check_format(path)[1:]))


def check_format(path: str | os.PathLike[str]) -> str:
    if (extension := Path(path).suffix.lower()) not in FORMATS:
        raise InputError(f"Cannot write {path}: end the name in {' or '.join(FORMATS)}.", code="bad_format")
    return extension


def geocode_list(
    stops: Source,
    *,
    map: str | os.PathLike[str] | None = None,
    geocoder: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: bool | Callable[[Progress], object] = False,
    cancel: Cancel | None = None,
) -> PlacedList:
    """Look up the address of each row that has no coordinates. Only a sure match gets any.

    Args:
        stops: A file or a DataFrame. It needs no columns but those of the address.
        map: An OpenStreetMap file to look them up in.
        geocoder: The address of your own Nominatim or Photon, for what the map lacks.
        columns, sheet, encoding: As for `read_stops`.
        progress, cancel: As for `plan_routes`.
    """
    found, tables = find_stops(stops, columns or {}, sheet, encoding)
    addresses = read_addresses(found)
    positions = known_positions(found, addresses, may_be_blank=True)
    if not any(addresses) and not any(positions):
        raise InputError(
            f"{found.table.title} has no address among {listed(found.header)}. Name its column with "
            f"{found.schema.picking({'address': 'HEADER'})}, or those of the street, house_number, postcode and town.",
            code="no_column",
            source=found.table.title,
        )
    rows = zip(found.rows, addresses, positions, strict=True)
    wanted = {row.number: address or Address() for row, address, position in rows if position is None}
    with showing_progress(progress) as show_progress:
        locator = Locator(map, geocoder, Monitor(found.diagnostics, show_progress, cancel))
        matches = dict(zip(wanted, locator.matches(list(wanted.values())), strict=True))
    known = {row.number: position for row, position in zip(found.rows, positions, strict=True) if position}
    return PlacedList(_placed_rows(found, known, matches), wanted, matches, found.table, tuple(tables))


def _placed_rows(sheet: Sheet, known: Mapping[int, Position], matches: Mapping[int, Match]) -> list[list[Cell]]:
    """Columns that are there already are filled in, so a list can be looked up again and again."""
    header = list(sheet.header)
    places = {axis: sheet.columns[axis] for axis in _AXES if axis in sheet}
    for name in (*_AXES, *GEOCODED_COLUMNS):
        if name not in places:
            title = name if name in _AXES else _title_for(name, sheet.header)
            header += [] if title in header else [title]
            places[name] = header.index(title)

    def placed(row: Row) -> list[Cell]:
        cells: list[Cell] = [*row.cells[: len(sheet.header)], *[""] * len(header)][: len(header)]
        added: dict[str, Cell] = {}
        if row.number in known and not cells[places[_AXES[0]]]:
            added = dict(zip(_AXES, known[row.number], strict=True))
        elif (match := matches.get(row.number)) is not None:
            added = _match_cells(match)
        for title, cell in added.items():
            cells[places[title]] = cell
        return cells

    titles = sheet.table.rows[: known_header(sheet.table, sheet.schema, sheet.chosen) or 0]
    below = [row for row in sheet.table.rows if row.number >= sheet.rows[0].number]
    return [*map(placed, titles), list(header), *map(placed, below)]


def _title_for(name: str, header: Sequence[str]) -> str:
    """A column of that name is the user's own, unless the list has all of those that are added here."""
    is_taken = name in header and not set(GEOCODED_COLUMNS) <= set(header)
    return f"geocoded_{name}" if is_taken or f"geocoded_{name}" in header else name


def _match_cells(match: Match) -> dict[str, Cell]:
    best = match.best if match.is_sure else None
    return {
        "latitude": round(best.latitude, 6) if best else "",
        "longitude": round(best.longitude, 6) if best else "",
        "matched_address": match.best.address if match.best else "",
        "match": str(match.kind),
        "candidates": "" if best else spelled(match.candidates),
    }
