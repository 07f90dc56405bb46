"""One vehicle of a day, with its driver."""

import datetime
import math
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

from permqio.errors import InputError
from permqio.routing.model.energy import VEHICLES, Vehicle
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicle_checks import (
    SHARED_FIGURES,
    check_breaks,
    check_figure,
    check_shift,
    put,
    tidy_labels,
)
from permqio.tables.labels import folded
from permqio.times import HOUR, Window, Windows

Place = str | tuple[float, float]
"""A stop's id, or latitude and longitude."""

USUAL_START = 8 * HOUR  # When a vehicle leaves if nothing says otherwise.
LONG_SHIFT = 12 * HOUR  # As far as a shift without an end is taken to reach.
UNLIMITED = Load(math.inf, math.inf, math.inf)
_USUAL_DRIVING_BREAK_MIN = 45.0
_MAY_BE_NONE = ("cost_per_overtime_hour", "speed_kmh")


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
        date: Of its group, where the groups are days.
        break_min, break_windows: A break of this length lies wholly within each window, in seconds from midnight. With
            no length it fills the window.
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
    date: datetime.date | None = None
    driver: str = ""
    break_min: float = 0.0
    break_windows: Windows = ()
    break_always: bool = False
    break_after_h: float = math.inf
    driving_break_min: float = 0.0
    max_stops: float = math.inf
    max_driving_hours: float = math.inf
    overtime_min: float = 0.0
    cost_per_overtime_hour: float | None = None
    speed_kmh: float | None = None
    loading_min: float = 0.0
    zones: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        tidy_labels(self)
        put(self, kind=str(self.kind or self.id))
        if not isinstance(self.model, Vehicle):
            raise InputError(f"Vehicle {self.id!r}: model must be a permqio.routing.Vehicle, not {self.model!r}.")
        put(self, initial_route=None if self.initial_route is None else tuple(self.initial_route))
        ends = [place for place in (self.end, self.last_stop) if place is not None]
        for place in (self.start, *ends, *(self.initial_route or ())):
            if not isinstance(place, Stop):
                raise InputError(f"Vehicle {self.id!r}: each of its places must be a Stop, and {place!r} is not.")
        if len(ends) > 1:
            raise InputError(f"Vehicle {self.id!r} can have an end or a last_stop, and not both.")
        if not isinstance(self.date, datetime.date | None):
            raise InputError(f"Vehicle {self.id!r}: date must be a datetime.date, not {self.date!r}.")
        for name, bounds in {**SHARED_FIGURES, "shift_end_s": (0, math.inf)}.items():
            if name not in _MAY_BE_NONE or getattr(self, name) is not None:
                check_figure(self, name, *bounds)
        check_shift(self, "shift_start_s", "shift_end_s")
        put(self, capacity=self._checked_capacity())
        check_breaks(self)
        if self.break_after_h < math.inf:
            put(self, driving_break_min=self.driving_break_min or self.break_min or _USUAL_DRIVING_BREAK_MIN)
        elif self.break_min and not self.break_windows:
            raise InputError(f"Vehicle {self.id!r}: break_min needs break_windows or break_after_h, to say when.")

    def _checked_capacity(self) -> Load:
        amounts = self.capacity if isinstance(self.capacity, tuple | list) else ()
        if len(amounts) != len(UNLIMITED) or not all(isinstance(most, Real) and most >= 0 for most in amounts):
            raise InputError(f"Vehicle {self.id!r}: capacity must be (kg, m³, pieces), not {self.capacity!r}.")
        return Load(*amounts)

    @property
    def has_costs(self) -> bool:
        """Whether any of its three costs is given."""
        return bool(self.fixed_cost or self.cost_per_km or self.cost_per_hour)

    @property
    def breaks(self) -> list[tuple[float, Window]]:
        """The seconds and the window of each break that goes by the clock."""
        return [(60 * self.break_min or closes - opens, (opens, closes)) for opens, closes in self.break_windows]

    @property
    def has_working_rules(self) -> bool:
        """Whether it has a break, a cap on stops or on driving, a speed of its own, a loading time or zones."""
        is_capped = min(self.break_after_h, self.max_stops, self.max_driving_hours) < math.inf
        return is_capped or bool(self.break_windows or self.speed_kmh or self.loading_min or self.zones)

    @cached_property
    def has_locked_route(self) -> bool:
        """Whether all the stops of its initial route are locked, so that it takes no others."""
        stops = [place for place in self.initial_route or () if place != self.start]
        return bool(stops) and all(stop.locked for stop in stops)

    def answers_to(self, name: str) -> bool:
        """Whether this is its id, its kind or its driver's name, however it was typed. A driver's number is none."""
        driver = self.driver if self.driver and not self.driver.isdecimal() else self.id
        return folded(name) in (folded(self.id), folded(self.kind), folded(driver))

    def covers(self, zone: str | None) -> bool:
        """Whether it goes to that zone."""
        return zone is None or not self.zones or folded(zone) in self.zones

    def loads_at(self, warehouse: str | None) -> bool:
        """Whether it starts from the depot with that id."""
        return warehouse is None or folded(warehouse) == folded(self.start.id)

    def keeps_locks(self, stop: Stop) -> bool:
        """Whether the stop is locked to no other vehicle, and would join no locked route."""
        return folded(stop.planned_vehicle or "") == folded(self.id) if stop.locked else not self.has_locked_route

    def may_serve(self, stop: Stop) -> bool:
        """Whether the stop's skills, vehicle, zone, warehouse and lock all allow it."""
        is_asked_for = stop.vehicle is None or self.answers_to(stop.vehicle)
        is_at_hand = self.covers(stop.zone) and self.loads_at(stop.warehouse)
        return stop.skills <= self.skills and is_asked_for and is_at_hand and self.keeps_locks(stop)
