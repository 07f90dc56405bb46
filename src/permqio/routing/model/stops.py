"""Stops, and the amounts that they load and unload."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, NamedTuple, Self

from permqio.errors import InputError
from permqio.tables.labels import folded
from permqio.times import Windows, joined

# Bounds wide enough for any road and any lorry. Beyond them, a value is a slip or in the wrong column.
RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "drop_kg": (0, 1_000_000),
    "pickup_kg": (0, 1_000_000),
    "elevation_m": (-500, 9_000),
    "service_s": (0, 86_400),
    "drop_m3": (0, 1_000_000),
    "pickup_m3": (0, 1_000_000),
    "drop_pieces": (0, 1_000_000_000),
    "pickup_pieces": (0, 1_000_000_000),
    "priority": (-1_000_000_000, 1_000_000_000),
    "planned_position": (0, 1_000_000_000),
}
AMOUNTS = ("drop_kg", "pickup_kg", "drop_m3", "pickup_m3", "drop_pieces", "pickup_pieces")


def out_of_range(whose: str, name: str, value: Any, least: float, most: float) -> InputError:
    bounds = f"of {least} or more" if math.isinf(most) else f"from {least} to {most:,}"
    return InputError(f"{whose}: {name} must be a number {bounds}, not {value!r}.", code="out_of_range", column=name)


def skill_set(owner: Any, skills: Any) -> frozenset[str]:
    """One text is one skill."""
    if not isinstance(skills, Iterable):
        raise InputError(f"The skills of {owner.id!r} must be a text or a list of texts, not {skills!r}.")
    return frozenset(folded(str(skill)) for skill in ([skills] if isinstance(skills, str) else skills) if skill != "")


@dataclass(frozen=True)
class Stop:
    """A place to visit, with what is to be done there. A depot is a `Stop` too.

    Attributes:
        id: What the plan calls it. Parcels for one place may share one.
        latitude, longitude: Degrees. They may be left out where a matrix gives the distances.
        drop_kg, drop_m3, drop_pieces: What is left there.
        pickup_kg, pickup_m3, pickup_pieces: What is taken away.
        elevation_m: The height above the sea, for all stops or for none.
        name: For people.
        group: Stops of different groups are planned apart.
        windows: When service may start, in seconds from midnight. They go past 86,400 in the night after.
        service_s: How long it takes. At a depot, how long a reload takes.
        priority: Where not all can be served, the higher are kept first.
        skills: What its vehicle must have.
        vehicle: The id of the vehicle, or of the row of like vehicles, that must serve it.
        pair, pair_end: Two stops with one `pair` are the "pickup" and the "delivery" of one shipment.
        planned_vehicle, planned_position: From an earlier plan. They are a start for the search, and no rule.
        row: Its number in the list that it came from, for messages.
        address: Where it is, in words. `read_instance` looks it up if the stop has no coordinates.
        location_doubt: Why it has none, for the plan to say.
        details: Titles and texts for the driver, such as a phone number.
        matrix_row: Its row and column in the instance's matrix.
        status: "done", "failed" or "cancelled". None for a stop that is still to do.
        planned_start_s: When an earlier plan promised to serve it.
        late_s: How long after its last window service may still start.
        closed: Hours that no part of the visit may fall in.
        setup_s: Parking and signing in. Stops in a row at one place take it once.
        place_in_route: "first" or "last".
        locked: It stays on its `planned_vehicle`, in its sequence with the other locked stops there.
        zone: A vehicle with `zones` serves only stops in those, and stops with no zone.
        warehouse: The id of the depot that its vehicle must start from.
        same_vehicle: Stops with one label here share a vehicle.
        all_or_none: Of the stops with one label here, all are served or none is.
    """

    id: str
    latitude: float | None = None
    longitude: float | None = None
    drop_kg: float = 0.0
    pickup_kg: float = 0.0
    elevation_m: float | None = None
    name: str = ""
    group: str = ""
    windows: Windows = ()
    service_s: float | None = None
    drop_m3: float = 0.0
    pickup_m3: float = 0.0
    drop_pieces: float = 0.0
    pickup_pieces: float = 0.0
    priority: float | None = None
    skills: frozenset[str] = frozenset()
    vehicle: str | None = None
    pair: str | None = None
    pair_end: Literal["pickup", "delivery"] | None = None
    planned_vehicle: str | None = None
    planned_position: float | None = None
    row: int | None = field(default=None, kw_only=True)
    address: str = field(default="", kw_only=True, repr=False)
    location_doubt: str = field(default="", kw_only=True, compare=False, repr=False)
    details: tuple[tuple[str, str], ...] = field(default=(), kw_only=True, compare=False, repr=False)
    matrix_row: int | None = field(default=None, kw_only=True, compare=False, repr=False)
    status: Literal["done", "failed", "cancelled"] | None = field(default=None, kw_only=True, repr=False)
    planned_start_s: float | None = field(default=None, kw_only=True, repr=False)
    late_s: float = field(default=0.0, kw_only=True, repr=False)
    closed: Windows = field(default=(), kw_only=True, repr=False)
    setup_s: float = field(default=0.0, kw_only=True, repr=False)
    place_in_route: Literal["first", "last"] | None = field(default=None, kw_only=True, repr=False)
    locked: bool = field(default=False, kw_only=True, repr=False)
    zone: str | None = field(default=None, kw_only=True, repr=False)
    warehouse: str | None = field(default=None, kw_only=True, repr=False)
    same_vehicle: str | None = field(default=None, kw_only=True, repr=False)
    all_or_none: str | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        for text in ("id", "name", "group", "address"):
            object.__setattr__(self, text, str(getattr(self, text)))
        if (self.latitude is None) != (self.longitude is None):
            raise InputError(f"Stop {self} needs both a latitude and a longitude, or neither.")
        for quantity, (least, most) in RANGES.items():
            value = getattr(self, quantity)
            if value is None and quantity not in AMOUNTS:
                continue
            if not isinstance(value, float | Real) or not least <= float(value) <= most:
                raise out_of_range(f"Stop {self}", quantity, value, least, most)
            object.__setattr__(self, quantity, float(value))
        for text in ("vehicle", "pair", "planned_vehicle"):
            if (value := getattr(self, text)) is not None:
                object.__setattr__(self, text, str(value))
        if self.pair_end not in (None, "pickup", "delivery"):
            raise InputError(f"Stop {self}: pair_end must be 'pickup' or 'delivery', not {self.pair_end!r}.")
        object.__setattr__(self, "skills", skill_set(self, self.skills))
        object.__setattr__(self, "details", tuple((str(title), str(text)) for title, text in self.details))
        object.__setattr__(self, "windows", self._checked_windows())

    def _checked_windows(self) -> Windows:
        try:
            windows = [(float(opens), float(closes)) for opens, closes in self.windows]
        except (TypeError, ValueError):
            raise InputError(f"Stop {self}: windows must be pairs of seconds, not {self.windows!r}.") from None
        for opens, closes in windows:
            if not 0 <= opens <= closes or opens == math.inf:
                raise InputError(f"Stop {self}: a window cannot open at {opens:g} s and close at {closes:g} s.")
        return joined(windows)

    def __str__(self) -> str:
        return repr(self.id) if self.row is None else f"{self.id!r} (row {self.row})"

    @property
    def position(self) -> tuple[float, float] | None:
        """Latitude and longitude, if known."""
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @property
    def whereabouts(self) -> tuple[float, float] | str:
        """Its position, or else its address: what tells its place from another's."""
        return self.position or folded(self.address)

    @property
    def has_parcel(self) -> bool:
        """Whether anything is dropped or picked up."""
        return any(getattr(self, amount) > 0 for amount in AMOUNTS)


class Load(NamedTuple):
    """The three amounts that fill a vehicle."""

    kg: float = 0.0
    m3: float = 0.0
    pieces: float = 0.0

    @classmethod
    def dropped_at(cls, stop: Stop) -> Self:
        return cls(stop.drop_kg, stop.drop_m3, stop.drop_pieces)

    @classmethod
    def picked_up_at(cls, stop: Stop) -> Self:
        return cls(stop.pickup_kg, stop.pickup_m3, stop.pickup_pieces)
