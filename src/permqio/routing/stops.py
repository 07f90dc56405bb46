"""Stops, and the table that they came from."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Self

from permqio.errors import InputError

# Bounds wide enough for any road and any lorry. Beyond them, a value is a slip or in the wrong column.
RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "drop_kg": (0, 1_000_000),
    "pickup_kg": (0, 1_000_000),
    "elevation_m": (-500, 9_000),
}
_FIELDS = {
    "group": "group",
    "id": "id",
    "name": "name",
    "latitude": "latitude",
    "longitude": "longitude",
    "weight": "drop_kg",
    "pickup": "pickup_kg",
    "elevation": "elevation_m",
}


def folded(text: str) -> str:
    """An id or a group's name in the form that is the same however it was typed."""
    return unicodedata.normalize("NFKC", text).casefold()


@dataclass(frozen=True)
class Stop:
    """One row of a list of stops. Coordinates may be left out where a matrix gives the distances."""

    id: str
    latitude: float | None = None
    longitude: float | None = None
    drop_kg: float = 0.0
    pickup_kg: float = 0.0
    elevation_m: float | None = None
    name: str = ""
    group: str = ""
    row: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for text in ("id", "name", "group"):
            object.__setattr__(self, text, str(getattr(self, text)))
        if (self.latitude is None) != (self.longitude is None):
            raise InputError(f"Stop {self} needs both a latitude and a longitude, or neither.")
        for quantity, (least, most) in RANGES.items():
            value = getattr(self, quantity)
            if value is None and not quantity.endswith("_kg"):
                continue
            if not isinstance(value, Real) or math.isnan(value) or not least <= float(value) <= most:
                raise InputError(f"Stop {self}: {quantity} must be a number from {least} to {most:,}, not {value!r}.")
            object.__setattr__(self, quantity, float(value))

    def __str__(self) -> str:
        return repr(self.id) if self.row is None else f"{self.id!r} (row {self.row})"

    @property
    def position(self) -> tuple[float, float] | None:
        """Latitude and longitude, if known."""
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @property
    def has_parcel(self) -> bool:
        return self.drop_kg > 0 or self.pickup_kg > 0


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
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, stops: Iterable[Stop]) -> Self:
        """The table of stops that come from a program and not from a file."""
        stops = tuple(stops)
        for stop in stops:
            if not isinstance(stop, Stop):
                raise InputError(f"The stops must be permqio.routing.Stop objects, and {stop!r} is not.")
        roles = [role for role, name in _FIELDS.items() if any(getattr(stop, name) not in (None, "") for stop in stops)]
        return cls(stops, tuple(_FIELDS[role] for role in roles), {role: index for index, role in enumerate(roles)})

    def at(self, stop: Stop, role: str) -> str:
        """Where one of the stop's values stands, for a message."""
        if self.path is None:
            return "The list of stops"
        return f"{self.path}, row {stop.row}, column {self.header[self.columns[role]]!r}"

    def own_cells(self, stop: Stop) -> list[str]:
        """The stop's row as it was written. A stop without one is spelled out under the same header."""
        if stop.row in self.cells:
            return list(self.cells[stop.row])
        values = {role: getattr(stop, name) for role, name in _FIELDS.items()}
        values["coordinates"] = f"{stop.latitude}, {stop.longitude}"
        by_column = {index: values.get(role) for role, index in self.columns.items()}
        return ["" if (value := by_column.get(index)) is None else str(value) for index in range(len(self.header))]

    def details(self, stop: Stop) -> list[tuple[str, str]]:
        """What the row says that planning did not use, such as an address or a note for the driver."""
        cells = enumerate(zip(self.header, self.own_cells(stop), strict=True))
        return [(title, text) for index, (title, text) in cells if text and index not in self.columns.values()]
