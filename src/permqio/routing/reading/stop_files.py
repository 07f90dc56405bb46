"""Reading a list of stops."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from permqio.errors import InputError
from permqio.routing.notes import Warnings, listed, log
from permqio.routing.reading import columns as headers
from permqio.routing.reading import quantities
from permqio.routing.reading.quantities import KILOGRAMS, METRES, CellError
from permqio.routing.reading.sheets import Sheet, find_sheet
from permqio.routing.reading.tables import Row, as_text, read_tables
from permqio.routing.stops import RANGES, Stop, StopTable

_DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_MEASURES = {
    "weight": (KILOGRAMS, "kg", RANGES["drop_kg"]),
    "pickup": (KILOGRAMS, "kg", RANGES["pickup_kg"]),
    "elevation": (METRES, "m", RANGES["elevation_m"]),
}
_BLANKS = ("", "-", "–", "—")


def read_stops(
    path: str | os.PathLike[str],
    *,
    group_by: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    default_weight: float | None = None,
) -> StopTable:
    """Read stops from CSV, TSV, xlsx, xls, ods or GeoJSON.

    Columns are recognised by their headers, and `columns` overrules that, as in `{"weight": "Gross"}`. `group_by` is
    the column that says which vehicle serves each stop. `decimal` is "point" or "comma", for numbers such as 1,250.
    `default_weight` is the drop, in kg, of a stop that gives none.
    """
    chosen = {**(columns or {}), **({} if group_by is None else {"group": group_by})}
    _check_settings(chosen, decimal, default_weight)
    warnings = Warnings()
    found = find_sheet(read_tables(Path(path), encoding), sheet, chosen, warnings)
    _release_unused_columns(found)
    _check_columns(found, default_weight)
    reader = _RowReader(found, _DECIMAL_MARKS.get(decimal or ""), warnings)
    stops = tuple(map(reader.stop, found.rows))
    _report_columns(found, reader.units, warnings)
    return StopTable(
        stops,
        found.header,
        found.columns,
        Path(path),
        cells={row.number: tuple(map(as_text, row.cells)) for row in found.rows},
        blank_weights=frozenset(row.number for row in found.rows if reader.lacks_weight(row)),
        marked_depots=frozenset(
            row.number for row in found.rows if headers.words(found.text(row, "type")) == ["depot"]
        ),
        default_weight=default_weight,
        delimiter=";" if found.table.delimiter == ";" else ",",
        decimal=reader.file_decimal,
        encoding=encoding,
        warnings=tuple(warnings),
    )


def _check_settings(chosen: Mapping[str, str], decimal: str | None, default_weight: float | None) -> None:
    if unknown := chosen.keys() - headers.ROLES:
        raise InputError(f"A column cannot be the {listed(sorted(unknown))}. Roles: {', '.join(headers.ROLES)}.")
    if decimal is not None and decimal not in _DECIMAL_MARKS:
        raise InputError(f"The decimal mark must be 'point' or 'comma', not {decimal!r}.")
    least, most = RANGES["drop_kg"]
    if default_weight is not None and not least <= default_weight <= most:
        raise InputError(f"The default weight must be from {least} to {most:,} kg, not {default_weight}.")


def _release_unused_columns(sheet: Sheet) -> None:
    """Some headers only might matter: "Type" may hold a parcel's size, and "Unit" a flat's number."""

    def texts(role: str) -> list[str]:
        return [as_text(cell).lower() for cell in sheet.cells(role)]

    matters = {
        "type": any(text == "depot" or headers.is_pickup(text) for text in texts("type")),
        "unit": any(text in KILOGRAMS for text in texts("unit")),
        "elevation": any(texts("elevation")),
    }
    for role in matters:
        if not matters[role]:
            sheet.columns.pop(role, None)


def _check_columns(sheet: Sheet, default_weight: float | None) -> None:
    def missing(role: str, alternative: str = "") -> InputError:
        return InputError(
            f"{sheet.table.title} has no {role} column among {listed(sheet.header)}. "
            f"Name it with --column {role}=HEADER{alternative}."
        )

    for role, partner in (("latitude", "longitude"), ("longitude", "latitude")):
        if partner in sheet.columns and role not in sheet.columns:
            raise missing(role)
    if default_weight is None and not {"weight", "pickup"} & sheet.columns.keys():
        raise missing("weight", ", or give every stop the same with --default-weight KG")


def _report_columns(sheet: Sheet, units: Mapping[str, str], warnings: Warnings) -> None:
    used = [
        f"{role} = {sheet.title(role)!r}" + (f" in {units[role]}" if role in units else "")
        for role in sorted(sheet.columns, key=sheet.columns.__getitem__)
    ]
    if "id" not in sheet.columns:
        used.insert(0, f"id = the {sheet.table.row_word} number")
    unused = {index: title for index, title in enumerate(sheet.header) if index not in sheet.columns.values()}
    rest = f" Not used: {listed(unused.values())}." if unused else ""
    log.info("Columns of %s: %s.%s", sheet.table.title, ", ".join(used), rest)
    if windows := [
        title
        for index, title in unused.items()
        if headers.looks_like_time_window(title, [as_text(row.cells[index]) for row in sheet.rows])
    ]:
        warnings.add(f"Time windows are not honoured: the order takes no account of {listed(windows)}.")


class _RowReader:
    """Turns rows into stops, knowing each column's unit and decimal mark."""

    def __init__(self, sheet: Sheet, decimal: str | None, warnings: Warnings) -> None:
        self._sheet = sheet
        self.file_decimal = decimal or self._decimal_of_coordinates()
        self.units: dict[str, str] = {}
        self._decimals: dict[str, str | None] = {}
        for role in _MEASURES.keys() & sheet.columns.keys():
            self.units[role] = self._column_unit(role)
            self._decimals[role] = decimal or quantities.decimal_mark(sheet.cells(role))
            if self._decimals[role] is None:
                self._decimals[role] = self.file_decimal
                self._warn_of_thousands(role, warnings)

    def stop(self, row: Row) -> Stop:
        sheet = self._sheet
        drop, pickup = (0.0 if self._is_blank(row, role) else self._measure(row, role) for role in ("weight", "pickup"))
        if not pickup and self._is_pickup(row):
            drop, pickup = 0.0, drop
        latitude, longitude = self._position(row)
        elevation = self._measure(row, "elevation") if "elevation" in sheet.columns else None
        name, group = sheet.text(row, "name"), sheet.text(row, "group")
        identity = (sheet.text(row, "id") or name) if "id" in sheet.columns else str(row.number)
        if not identity:
            raise InputError(f"{sheet.at(row, 'id')}: the cell is empty, and every stop needs an id.")
        return Stop(identity, latitude, longitude, drop, pickup, elevation, name, group, row=row.number)

    def lacks_weight(self, row: Row) -> bool:
        return self._is_blank(row, "weight") and self._is_blank(row, "pickup")

    def _is_blank(self, row: Row, role: str) -> bool:
        return self._sheet.cell(row, role) in _BLANKS

    def _is_pickup(self, row: Row) -> bool:
        kind = self._sheet.text(row, "type")
        with self._reading(row, "type"):
            if headers.is_pickup(kind) and headers.is_drop(kind):
                raise CellError("is both a drop and a pickup. Give each its own row, or add a column pickup_kg")
        return headers.is_pickup(kind)

    def _position(self, row: Row) -> tuple[float | None, float | None]:
        sheet = self._sheet
        if "latitude" in sheet.columns:
            cells = {role: (role, sheet.cell(row, role)) for role in ("latitude", "longitude")}
        elif "coordinates" in sheet.columns:
            with self._reading(row, "coordinates"):
                halves = quantities.split_pair(sheet.text(row, "coordinates"))
            axes = ("latitude", "longitude")[:: -1 if headers.is_longitude_first(sheet.title("coordinates")) else 1]
            cells = {axis: ("coordinates", half) for axis, half in zip(axes, halves, strict=True)}
        else:
            return None, None
        angles = {}
        for axis, (role, cell) in cells.items():
            with self._reading(row, role):
                angles[axis] = quantities.degrees(cell, "ns" if axis == "latitude" else "ew")
                hint = "degrees. Are latitude and longitude swapped, or is the decimal mark lost?"
                _check_range(angles[axis], RANGES[axis], hint)
        return angles["latitude"], angles["longitude"]

    def _measure(self, row: Row, role: str) -> float:
        units, base, bounds = _MEASURES[role]
        scale = units[self.units[role]]
        if units is KILOGRAMS and (own_unit := self._sheet.text(row, "unit")):
            with self._reading(row, "unit"):
                scale = quantities.unit_size(own_unit.lower(), units)
        with self._reading(row, role):
            value = quantities.quantity(self._sheet.cell(row, role), units, scale, self._decimals[role])
            hint = ". A pickup goes in a column of its own, pickup_kg" if role == "weight" and value < 0 else ""
            _check_range(value, bounds, base + hint)
        return value

    @contextmanager
    def _reading(self, row: Row, role: str) -> Iterator[None]:
        try:
            yield
        except CellError as error:
            text = self._sheet.text(row, role)
            fault = f"{text!r} {error}" if text else "the cell is empty"
            raise InputError(f"{self._sheet.at(row, role)}: {fault}{'' if fault.endswith('?') else '.'}") from None

    def _column_unit(self, role: str) -> str:
        units, base, _ = _MEASURES[role]
        title = self._sheet.title(role)
        try:
            return headers.header_unit(title, units) or base
        except CellError as error:
            raise InputError(f"{self._sheet.table.title}: the header {title!r} {error}.") from None

    def _decimal_of_coordinates(self) -> str | None:
        mark = quantities.decimal_mark(self._sheet.cells("latitude") + self._sheet.cells("longitude"))
        # Coordinates get pasted in with points everywhere, so points prove the writer's habit only between commas.
        return mark if mark == "," or self._sheet.table.delimiter == "," else None

    def _warn_of_thousands(self, role: str, warnings: Warnings) -> None:
        sheet = self._sheet
        for row in sheet.rows:
            if quantities.could_be_thousands(sheet.cell(row, role), self.file_decimal):
                warnings.add(
                    f"{sheet.at(row, role)}: {sheet.text(row, role)!r} is read as over a thousand, going by the "
                    "decimal mark of the coordinates. If that is wrong, use --decimal."
                )
                return


def _check_range(value: float, bounds: tuple[int, int], ending: str) -> None:
    least, most = bounds
    if not least <= value <= most:
        raise CellError(f"is not from {least} to {most:,} {ending}")
