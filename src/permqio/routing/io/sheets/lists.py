"""A list of stops and a list of vehicles, as they were read."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from permqio.diagnostics import Diagnostic
from permqio.errors import InputError
from permqio.routing.geocoding.geocoder import Address
from permqio.routing.io.sheets.inference.roles import is_exported
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.stops import Stop
from permqio.tables.containers.table import Table
from permqio.tables.labels import unguarded
from permqio.wording import clock_text

_FIELDS = {
    "group": "group",
    "id": "id",
    "name": "name",
    "latitude": "latitude",
    "longitude": "longitude",
    "weight": "drop_kg",
    "pickup": "pickup_kg",
    "elevation": "elevation_m",
    "address": "address",
}
# Stops that come from a program have these columns only if some stop has a value for them.
_DAY_FIELDS = {
    "volume_m3": "drop_m3",
    "pickup_m3": "pickup_m3",
    "pieces": "drop_pieces",
    "pickup_pieces": "pickup_pieces",
    "window": "windows",
    "service_min": "service_s",
    "priority": "priority",
    "skills": "skills",
    "vehicle": "vehicle",
    "pair": "pair",
    "type": "pair_end",
    "status": "status",
    "late_min": "late_s",
    "position": "place_in_route",
    "locked": "locked",
    "zone": "zone",
    "warehouse": "warehouse",
    "setup_min": "setup_s",
    "closed": "closed",
    "same_vehicle": "same_vehicle",
    "all_or_none": "all_or_none",
}
_ALSO_FOR_THE_DRIVER = ("zone", "warehouse", "driver", "status")  # They may turn out to bind nothing.


class Day(NamedTuple):
    """One day of a list for several."""

    number: int  # Later days have higher ones.
    date: datetime.date | None = None


@dataclass(frozen=True)
class StopTable:
    """The stops, with what the exports need to give the user's own columns back."""

    stops: tuple[Stop, ...]
    header: tuple[str, ...]
    columns: dict[str, int]  # The place in `header` of each role that was found.
    path: Path | None = None
    cells: dict[int | None, tuple[str, ...]] = field(default_factory=dict, repr=False)  # By row, as written.
    blank_weights: frozenset[int] = frozenset()  # Row numbers.
    marked_depots: frozenset[int] = frozenset()  # Rows whose type says depot.
    default_weight: float | None = None
    delimiter: str = ","
    decimal: str | None = None
    encoding: str | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    sheet: str | None = None  # Of a workbook.
    marked_pickups: frozenset[int] = frozenset()  # Rows whose type says pickup.
    longitude_first: bool = False  # In a column that holds both coordinates.
    date: datetime.date | None = None  # Of the day, if the list gives one.
    tables: tuple[Table, ...] = field(default=(), repr=False, compare=False)  # All of its file, which may hold a fleet.
    addresses: dict[int | None, Address] = field(default_factory=dict, repr=False)  # By row, in their parts.
    address_column: int | None = None  # The place in `header` of the address, or of its street.
    days: dict[str, Day] = field(default_factory=dict, repr=False)  # By folded name, the groups that are days.

    @classmethod
    def of(cls, stops: Iterable[Stop]) -> Self:
        """The table of stops that come from a program and not from a file."""
        stops = tuple(stops)
        for stop in stops:
            if not isinstance(stop, Stop):
                raise InputError(f"The stops must be permqio.routing.Stop objects, and {stop!r} is not.")
        roles = [role for role, name in _FIELDS.items() if any(getattr(stop, name) not in (None, "") for stop in stops)]
        header = [_FIELDS[role] for role in roles]
        extras = [role for role in _DAY_FIELDS if any(_day_cell(stop, role) for stop in stops)]
        return cls(stops, (*header, *extras), {role: index for index, role in enumerate([*roles, *extras])})

    @property
    def warnings(self) -> tuple[str, ...]:
        """The message of each of `diagnostics`."""
        return tuple(map(str, self.diagnostics))

    @property
    def roles(self) -> frozenset[str]:
        """What the list has a column for."""
        return frozenset(self.columns)

    @property
    def has_weight(self) -> bool:
        """Whether anything says what the load weighs. If not, it does not enter the energy."""
        return self.default_weight is not None or bool(self.roles & {"weight", "pickup"})

    @property
    def source(self) -> str | None:
        """The file and the sheet, for a message."""
        return next((table.title for table in self.tables if table.sheet == self.sheet), None)

    def at(self, stop: Stop, role: str) -> str:
        """Where one of the stop's values stands, for a message."""
        if stop.row not in self.cells or not self.tables:
            return "The list of stops"
        return f"{self.tables[0].file or 'The DataFrame'}, row {stop.row}, column {self.header[self.columns[role]]!r}"

    def title(self, role: str) -> str | None:
        """The header of the role's column."""
        return self.header[self.columns[role]] if role in self.columns else None

    def where(self, stop: Stop, role: str = "") -> dict[str, Any]:
        """The same as `at`, as the keywords of a diagnostic."""
        return {"source": self.source, "row": stop.row, "column": self.title(role)}

    def own_cells(self, stop: Stop) -> list[str]:
        """The stop's row as it was written. A stop without one is spelled out under the same header."""
        if stop.row in self.cells:
            return list(self.cells[stop.row])
        values = {role: getattr(stop, name) for role, name in _FIELDS.items()}
        values |= {role: _day_cell(stop, role) for role in _DAY_FIELDS}
        values["coordinates"] = ", ".join(map(str, (stop.position or ())[:: -1 if self.longitude_first else 1]))
        by_column = {index: values.get(role) for role, index in self.columns.items()}
        if self.address_column is not None and stop.position and not self.roles & {"latitude", "coordinates"}:
            by_column[self.address_column] = ", ".join(np.format_float_positional(x, trim="0") for x in stop.position)
        return ["" if (value := by_column.get(index)) is None else str(value) for index in range(len(self.header))]

    def cell(self, stop: Stop, role: str) -> str:
        """As it was written. Empty if the list has no such column, or the stop no row."""
        return self.cells[stop.row][self.columns[role]] if role in self.columns and stop.row in self.cells else ""

    def details(self, stop: Stop) -> tuple[tuple[str, str], ...]:
        """What the row says that planning did not use, such as an address or a note for the driver."""
        if stop.row not in self.cells:
            return (("address", stop.address),) if stop.address else ()
        cells, read = self.cells[stop.row], self.columns.get("status") if stop.status else None
        notes = ((title, cells[index]) for index, title in self._notes if index != read)
        return tuple((title, unguarded(text)) for title, text in notes if text)

    @cached_property
    def _notes(self) -> list[tuple[int, str]]:
        used = {index for role, index in self.columns.items() if role not in _ALSO_FOR_THE_DRIVER}
        return [(index, title) for index, title in enumerate(self.header) if not (index in used or is_exported(title))]


@dataclass(frozen=True)
class FleetTable:
    """The rows of a list of vehicles."""

    rows: tuple[FleetRow, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    path: Path | None = None  # None for bytes or a DataFrame.

    @property
    def warnings(self) -> tuple[str, ...]:
        """The message of each of `diagnostics`."""
        return tuple(map(str, self.diagnostics))


def _day_cell(stop: Stop, role: str) -> str:
    """One of the stop's values as a list of stops would spell it."""
    value = getattr(stop, _DAY_FIELDS[role])
    if role == "closed" and value == ((0, math.inf),):
        return "all day"
    if role in ("window", "closed"):
        return "; ".join(
            f"{clock_text(opens)}-{clock_text(closes) if closes < math.inf else ''}" for opens, closes in value
        )
    if role == "skills":
        return ", ".join(sorted(value))
    if role == "locked":
        return "yes" if value else ""
    is_zero_a_value = role in ("service_min", "priority") or (role == "late_min" and stop.has_own_late)
    if value is None or not (value or is_zero_a_value):
        return ""
    return str(value / 60 if role.endswith("_min") else value)
