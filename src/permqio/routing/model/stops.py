"""Stops, and the amounts that they load and unload."""

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, NamedTuple, Self, get_args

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
    "planned_start_s": (0, 366 * 86_400),
    "goods_until_s": (0, 366 * 86_400),
    "late_s": (0, 86_400),
    "setup_s": (0, 86_400),
}
AMOUNTS = ("drop_kg", "pickup_kg", "drop_m3", "pickup_m3", "drop_pieces", "pickup_pieces")
Status = Literal["pending", "done", "failed", "cancelled"]
_NEVER_NONE = (*AMOUNTS, "late_s", "setup_s")
_LABELS = ("goods_on", "goods_at", "zone", "warehouse", "same_vehicle", "all_or_none")
_CHOICES = {"pair_end": ("pickup", "delivery"), "status": get_args(Status), "place_in_route": ("first", "last")}


def out_of_range(whose: str, name: str, value: Any, least: float, most: float) -> InputError:
    bounds = f"of {least} or more" if math.isinf(most) else f"from {least} to {most:,}"
    return InputError(f"{whose}: {name} must be a number {bounds}, not {value!r}.", code="out_of_range", column=name)


def label_set(owner: Any, name: str) -> frozenset[str]:
    """Its skills or its zones, however they were typed. One text is one of them."""
    if not isinstance(labels := getattr(owner, name), Iterable):
        raise InputError(f"The {name} of {owner.id!r} must be a text or a list of texts, not {labels!r}.")
    return frozenset(folded(str(label)) for label in ([labels] if isinstance(labels, str) else labels) if label != "")


def checked_windows(whose: str, name: str, given: Any) -> Windows:
    try:
        windows = [(float(opens), float(closes)) for opens, closes in given]
    except (TypeError, ValueError):
        raise InputError(f"{whose}: {name} must be pairs of seconds, not {given!r}.") from None
    for opens, closes in windows:
        if not 0 <= opens <= closes or opens == math.inf:
            raise InputError(f"{whose}: a window cannot open at {opens:g} s and close at {closes:g} s.")
    return tuple(sorted(windows))


def checked_flag(whose: str, name: str, value: Any) -> bool:
    """A text such as "no" must not pass for true."""
    if value not in (True, False):
        raise InputError(f"{whose}: {name} must be True or False, not {value!r}.")
    return bool(value)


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
        vehicle: The id of the vehicle, or of the row of like vehicles, that must serve it. Or its driver's name.
        pair, pair_end: Two stops with one `pair` are the "pickup" and the "delivery" of one shipment.
        planned_vehicle, planned_position: From an earlier plan. They are a start for the search, and no rule.
        row: Its number in the list that it came from, for messages.
        address: Where it is, in words. `read_instance` looks it up if the stop has no coordinates.
        location_doubt: Why it has none, for the plan to say.
        details: Titles and texts for the driver, such as a phone number.
        matrix_row: Its row and column in the instance's matrix.
        status: "done", "failed" or "cancelled". "pending" is still to do, even if its planned start has passed.
        planned_start_s: When an earlier plan promised to serve it.
        goods_on, goods_until_s: The id of the vehicle that had its goods on board when that plan was made, and when the
            plan takes them off it again, by a transfer or at a depot.
        goods_at: The id of the place where that vehicle stands, if it was out of service.
        late_s: How long after its last window service may still start.
        has_own_late: Whether `late_s` stands against the day's `late`. By default it does unless it is 0.
        closed: Hours that no part of the visit may fall in.
        setup_s: Parking and signing in. Stops in a row at one place take it once.
        place_in_route: "first" or "last".
        locked: It stays on its `planned_vehicle`, in its sequence with the other locked stops there. A vehicle whose
            whole route is locked takes no other stop.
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
    status: Status | None = field(default=None, kw_only=True, repr=False)
    planned_start_s: float | None = field(default=None, kw_only=True, repr=False)
    goods_on: str | None = field(default=None, kw_only=True, repr=False)
    goods_until_s: float | None = field(default=None, kw_only=True, repr=False)
    goods_at: str | None = field(default=None, kw_only=True, repr=False)
    late_s: float = field(default=0.0, kw_only=True, repr=False)
    has_own_late: bool | None = field(default=None, kw_only=True, repr=False)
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
            if (type(value) is float and least <= value <= most) or (value is None and quantity not in _NEVER_NONE):
                continue
            if not isinstance(value, Real) or not least <= float(value) <= most:
                raise out_of_range(f"Stop {self}", quantity, value, least, most)
            object.__setattr__(self, quantity, float(value))
        for text in ("vehicle", "pair", "planned_vehicle"):
            if (value := getattr(self, text)) is not None:
                object.__setattr__(self, text, str(value))
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                raise InputError(f"Stop {self}: {name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
        object.__setattr__(self, "skills", label_set(self, "skills"))
        object.__setattr__(self, "details", tuple((str(title), str(text)) for title, text in self.details))
        for name in ("windows", "closed"):
            if not isinstance(hours := getattr(self, name), tuple) or hours:
                object.__setattr__(self, name, joined(checked_windows(f"Stop {self}", name, hours)))
        self._check_rules()

    def _check_rules(self) -> None:
        for name in _LABELS:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, str(value) or None)
        if self.has_own_late is not None:
            object.__setattr__(self, "has_own_late", checked_flag(f"Stop {self}", "has_own_late", self.has_own_late))
        if self.locked is not False:
            object.__setattr__(self, "locked", checked_flag(f"Stop {self}", "locked", self.locked))
        if self.locked and not self.planned_vehicle:
            raise InputError(f"Stop {self} is locked, and has no planned_vehicle to stay on.", row=self.row)

    def with_details(self, details: tuple[tuple[str, str], ...]) -> Self:
        """The same stop with these notes for the driver. It is much quicker than `dataclasses.replace`."""
        twin = copy.copy(self)
        object.__setattr__(twin, "details", details)
        return twin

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

    @property
    def is_settled(self) -> bool:
        """Whether its status says that nobody need go there."""
        return self.status in ("done", "cancelled")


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
