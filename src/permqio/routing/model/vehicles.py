"""The vehicles of a day: as a list gives them, and one by one."""

import math
import os
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from permqio.errors import InputError
from permqio.routing.model.energy import VEHICLES, Vehicle
from permqio.routing.model.stops import RANGES, Load, Stop, out_of_range, skill_set
from permqio.tables.cells.clock import time_of_day
from permqio.tables.labels import folded
from permqio.times import DAY, HOUR, Windows

Place = str | tuple[float, float]
"""A stop's id, or latitude and longitude."""

USUAL_START = 8 * HOUR  # When a vehicle leaves if nothing says otherwise.
LONG_SHIFT = 12 * HOUR  # As far as a shift without an end is taken to reach.
UNLIMITED = Load(math.inf, math.inf, math.inf)

SHARED_FIGURES = {
    "max_hours": math.inf,
    "range_km": math.inf,
    "battery_kwh": math.inf,
    "reloads": math.inf,
    "fixed_cost": 10**15,
    "cost_per_km": 10**15,
    "cost_per_hour": 10**15,
}
"""Those that a `FleetRow` hands to its vehicles as they are, with the most that each can be."""
_ROW_FIGURES = {
    **SHARED_FIGURES,
    **dict.fromkeys(("count", "payload_kg", "volume_m3", "pieces"), math.inf),
    "height_m": 10,
}
_LATEST_START = 366 * DAY


@dataclass(frozen=True, kw_only=True)
class FleetRow:
    """`count` like vehicles, as one row of a fleet's sheet has them. What is not given is None.

    Attributes:
        id: The vehicle's name. Several are numbered after it.
        base: The energy model: a built-in vehicle's name, or the path of a TOML file.
        payload_kg, volume_m3, pieces: What it can hold.
        shift_start, shift_end: Seconds from midnight, past 86,400 for a night shift, or a time such as "07:30".
        max_hours: From leaving to the end of its day.
        range_km, battery_kwh: What it has for the whole day.
        start, end: A stop's id, or latitude and longitude. The end may be "open", for wherever its last stop is.
        skills: What it offers to the stops that need it. One text is one skill.
        reloads: How often it may go back to its start for more. `inf` is any number of times.
        fixed_cost, cost_per_km, cost_per_hour: What it costs if it is used.
        height_m: For low bridges on a map, if it is not that of its base.
        row: Its number in the list that it came from.
    """

    id: str
    count: int = 1
    base: str | None = None
    payload_kg: float | None = None
    volume_m3: float | None = None
    pieces: float | None = None
    shift_start: float | None = None
    shift_end: float | None = None
    max_hours: float | None = None
    range_km: float | None = None
    battery_kwh: float | None = None
    start: Place | None = None
    end: Place | None = None
    skills: frozenset[str] = frozenset()
    reloads: float | None = None
    fixed_cost: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    height_m: float | None = None
    row: int | None = None

    def __post_init__(self) -> None:
        _put(self, id=str(self.id), skills=skill_set(self, self.skills))
        for name, most in _ROW_FIGURES.items():
            if name == "count" or getattr(self, name) is not None:
                _check_figure(self, name, most)
        if not isinstance(self.base, str | os.PathLike | None):
            raise InputError(f"Vehicle {self.id!r}: base must be a name or a path, not {self.base!r}.")
        _put(self, count=int(self.count), start=self._place("start"), end=self._place("end"))
        starts, ends = self._time("shift_start"), self._time("shift_end")
        if not isinstance(self.shift_end, Real) and starts is not None and ends is not None and ends <= starts:
            ends += DAY  # As in "22:00" to "06:00".
        _put(self, shift_start=starts, shift_end=ends)
        _check_shift(self, "shift_start", "shift_end")

    def _time(self, name: str) -> Any:
        value = getattr(self, name)
        if value is None or isinstance(value, Real):
            return value
        if (seconds := time_of_day(value)) is None:
            raise InputError(f"Vehicle {self.id!r}: {name} must be seconds, or a time such as 07:30, not {value!r}.")
        return seconds

    def _place(self, name: str) -> Place | None:
        value = getattr(self, name)
        if value is None or isinstance(value, str | int):
            return None if value is None else str(value)
        try:
            latitude, longitude = map(float, value)
        except (TypeError, ValueError):
            latitude = longitude = math.nan
        if not (abs(latitude) <= RANGES["latitude"][1] and abs(longitude) <= RANGES["longitude"][1]):
            raise InputError(
                f"Vehicle {self.id!r}: {name} must be a stop's id or (latitude, longitude), not {value!r}."
            )
        return latitude, longitude


@dataclass(frozen=True, kw_only=True)
class FleetVehicle:
    """One vehicle with its driver. A limit that is none is `inf`. The figures not listed are those of `FleetRow`.

    Attributes:
        id: What the plan calls it.
        kind: The id of its row in the fleet, which like vehicles share. By default its own id.
        model: What prices its energy.
        is_model_guessed: Whether the model was picked by the payload alone.
        capacity: What it can hold. With no limit on weight, a load over the model's payload is only warned of.
        start: The depot that it leaves from and reloads at.
        end: The depot that it ends at. None for a day that ends at its last stop.
        last_stop: The stop that a vehicle without an `end` serves last. It must be the only vehicle of its group.
        shift_start_s, shift_end_s: Seconds from midnight. With no start, it leaves at 08:00 unless it must go sooner.
        group: It serves only the stops of this group. Either all vehicles have one, or none has.
        initial_route: Its stops in the plan as given, with its start for each reload. None if no plan is given.
        driver: For the sheet. A stop may ask for its vehicle by this name too.
        break_min, break_windows: A break of this length lies wholly within each window.
        break_always: Whether those are taken even on a day that is over before the window closes.
        break_after_h, driving_break_min: The most driving between breaks, and the length of the break that ends it.
        overtime_min: How far the day may run past `shift_end_s` or `max_hours`.
        cost_per_overtime_hour: What such an hour costs, in place of `cost_per_hour`.
        loading_min: At its start, before it leaves.
        zones: Those that it serves. With none it serves all.
    """

    id: str
    kind: str = ""
    model: Vehicle = VEHICLES["e-van"]
    is_model_guessed: bool = False
    capacity: Load = UNLIMITED
    start: Stop
    end: Stop | None
    last_stop: Stop | None = None
    shift_start_s: float | None = None
    shift_end_s: float = math.inf
    max_hours: float = math.inf
    range_km: float = math.inf
    battery_kwh: float = math.inf
    skills: frozenset[str] = frozenset()
    reloads: float = 0
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0
    cost_per_hour: float = 0.0
    group: str | None = None
    initial_route: tuple[Stop, ...] | None = field(default=None, repr=False, hash=False)
    driver: str = ""
    break_min: float = 0.0
    break_windows: Windows = ()
    break_always: bool = False
    break_after_h: float = math.inf
    driving_break_min: float = 45.0
    max_stops: float = math.inf
    max_driving_hours: float = math.inf
    overtime_min: float = 0.0
    cost_per_overtime_hour: float | None = None
    speed_kmh: float | None = None
    loading_min: float = 0.0
    zones: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        _put(self, id=str(self.id), kind=str(self.kind or self.id), skills=skill_set(self, self.skills))
        if not isinstance(self.model, Vehicle):
            raise InputError(f"Vehicle {self.id!r}: model must be a permqio.routing.Vehicle, not {self.model!r}.")
        _put(self, initial_route=None if self.initial_route is None else tuple(self.initial_route))
        ends = [place for place in (self.end, self.last_stop) if place is not None]
        for place in (self.start, *ends, *(self.initial_route or ())):
            if not isinstance(place, Stop):
                raise InputError(f"Vehicle {self.id!r}: each of its places must be a Stop, and {place!r} is not.")
        if len(ends) > 1:
            raise InputError(f"Vehicle {self.id!r} can have an end or a last_stop, and not both.")
        for name, most in SHARED_FIGURES.items():
            _check_figure(self, name, most)
        _check_shift(self, "shift_start_s", "shift_end_s")
        _put(self, capacity=self._checked_capacity())

    def _checked_capacity(self) -> Load:
        amounts = self.capacity if isinstance(self.capacity, tuple | list) else ()
        if len(amounts) != len(UNLIMITED) or not all(isinstance(most, Real) and most >= 0 for most in amounts):
            raise InputError(f"Vehicle {self.id!r}: capacity must be (kg, m³, pieces), not {self.capacity!r}.")
        return Load(*amounts)

    @property
    def has_costs(self) -> bool:
        """Whether any of its three costs is given."""
        return bool(self.fixed_cost or self.cost_per_km or self.cost_per_hour)

    def answers_to(self, name: str) -> bool:
        """Whether this is its id or its kind, however it was typed."""
        return folded(name) in (folded(self.id), folded(self.kind))

    def may_serve(self, stop: Stop) -> bool:
        """Whether it has the stop's skills, and is the vehicle that the stop asks for."""
        return stop.skills <= self.skills and (stop.vehicle is None or self.answers_to(stop.vehicle))


def _put(vehicle: FleetRow | FleetVehicle, **fields: Any) -> None:
    for name, value in fields.items():
        object.__setattr__(vehicle, name, value)


def _check_figure(vehicle: FleetRow | FleetVehicle, name: str, most: float) -> None:
    value = getattr(vehicle, name)
    if not isinstance(value, Real) or not 0 <= float(value) <= most:
        raise out_of_range(f"Vehicle {vehicle.id!r}", name, value, 0, most)
    is_any_number = name == "reloads" and math.isinf(value)
    if name in ("count", "reloads") and not (is_any_number or float(value).is_integer()):
        raise InputError(f"Vehicle {vehicle.id!r}: {name} must be a whole number, not {value!r}.")


def _check_shift(vehicle: FleetRow | FleetVehicle, start: str, end: str) -> None:
    starts, ends = getattr(vehicle, start), getattr(vehicle, end)
    if starts is not None:
        _check_figure(vehicle, start, _LATEST_START)
    if ends is not None or isinstance(vehicle, FleetVehicle):
        _check_figure(vehicle, end, math.inf)
        if ends < (starts or 0):
            raise InputError(f"The shift of {vehicle.id!r} ends before it starts.")
