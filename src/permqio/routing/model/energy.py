"""The physics that turns a leg of road into the delivery problem's C and ρ, and its figures for some vehicles."""

import dataclasses
import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from permqio.arrays import Floats
from permqio.errors import InputError

JOULES_PER_KWH = 3.6e6
_GRAVITY = 9.81  # m/s²
_AIR_DENSITY = 1.2041  # kg/m³, at 20 °C
# UK government conversion factors, 2025.
_DIESEL_KWH_PER_LITRE = 35.66e6 / JOULES_PER_KWH
_DIESEL_CO2_KG_PER_LITRE = 2.57
# Rounding can give a leg of a few metres almost no time, and its speed is then squared.
TOP_SPEED = 40.0  # m/s

_BIKE_KG, _BIKE_KMH = 500, 25  # A vehicle below either cannot keep up with travel times that were made for vans.
PROFILES = ("van", "lorry", "bike")
_LORRY_KG = 4_250  # Laden. Electric vans up to this are vans in EU law, for the weight of their batteries.
_TALLEST_M = 10
_FUELS = ("electric", "diesel")
_POSITIVE = ("mass_kg", "payload_kg", "efficiency", "speed_kmh")
_MOST = {"efficiency": 1, "recovery": 1, "rolling_resistance": 1, "speed_kmh": TOP_SPEED * 3.6}


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """What the energy model needs to know. `estimates` names the figures that come from no published source."""

    name: str
    fuel: str  # "electric" or "diesel"
    mass_kg: float  # Empty, with the driver.
    payload_kg: float
    rolling_resistance: float
    drag_coefficient: float
    frontal_area_m2: float
    efficiency: float  # From the battery or the tank to the wheels.
    recovery: float  # The share of braking energy that is won back.
    auxiliary_kw: float  # Drawn all the while: heating, or an engine's own friction.
    speed_kmh: float  # Where no durations are known.
    stops_per_km: float  # For junctions and traffic, besides the stop at the end of each leg.
    estimates: tuple[str, ...] = ()
    height_m: float | None = None  # For low bridges on a map. By default the usual one of its profile.
    profile: str | None = None  # Whose roads it may use on a map. By default it goes by the mass and the speed.

    def __post_init__(self) -> None:
        if self.fuel not in _FUELS:
            raise InputError(f"fuel must be 'electric' or 'diesel', not {self.fuel!r}.")
        if self.profile not in (None, *PROFILES):
            raise InputError(f"profile must be one of {', '.join(PROFILES)}, not {self.profile!r}.")
        if self.height_m is not None and not (isinstance(self.height_m, Real) and 0 < self.height_m <= _TALLEST_M):
            raise InputError(f"height_m must be a number above 0 and at most {_TALLEST_M}, not {self.height_m!r}.")
        for figure in FIGURES:
            value, most = getattr(self, figure), _MOST.get(figure, math.inf)
            number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
            if not (math.isfinite(number) and 0 <= number <= most) or (number == 0 and figure in _POSITIVE):
                bounds = ("above 0" if figure in _POSITIVE else "of 0 or more") + (
                    f" and at most {most:g}" if figure in _MOST else ""
                )
                raise InputError(f"{figure} must be a number {bounds}, not {value!r}.")
            object.__setattr__(self, figure, number)

    @property
    def is_slow(self) -> bool:
        """Whether it cannot keep up with motor traffic, as a cargo bike cannot."""
        return self.mass_kg < _BIKE_KG or self.speed_kmh <= _BIKE_KMH

    @property
    def road_profile(self) -> str:
        """Its `profile`, or else the one that its figures suggest."""
        if self.profile is not None:
            return self.profile
        if self.mass_kg < _BIKE_KG and self.speed_kmh <= _BIKE_KMH:
            return "bike"
        return "lorry" if self.mass_kg + self.payload_kg > _LORRY_KG else "van"

    def leg_terms(self, metres: Floats, seconds: Floats | None, climbs: Floats | float) -> tuple[Floats, Floats]:
        """C in joules per kg and ρ in joules, for legs of length d, time t and climb Δh.

            C = g (Cr d + Δh) / e + k (v² / 2) (1/e − r)      with r for 1/e where Cr d + Δh < 0
            ρ = ½ air Cd A v² d / e + P t

        v is the leg's speed and k its number of stop-starts. A leg of no length is free. A missing one has C = inf.
        """
        missing = np.isinf(metres)
        length = np.where(missing, 0.0, metres)
        speed: Floats | float = self.speed_kmh / 3.6
        if seconds is not None:
            timed = np.isfinite(seconds) & (seconds > 0) & (length > 0)
            speed = np.minimum(np.divide(length, seconds, out=np.full_like(length, speed), where=timed), TOP_SPEED)

        per_kg, fixed = self.stretch_terms(length, speed, climbs, deliveries=1)
        per_kg[length == 0] = 0
        per_kg[missing] = np.inf
        return per_kg, fixed

    def stretch_terms(
        self, metres: Floats, speed: Floats | float, climbs: Floats | float, *, deliveries: int
    ) -> tuple[Floats, Floats]:
        """The formula of `leg_terms` for stretches at one speed and slope. Each delivery is one more stop-start."""
        work = _GRAVITY * (self.rolling_resistance * metres + climbs)
        stop_starts = deliveries + self.stops_per_km * metres / 1000
        per_kg = work * np.where(work < 0, self.recovery, 1 / self.efficiency)
        per_kg += stop_starts * speed**2 / 2 * (1 / self.efficiency - self.recovery)

        drag = _AIR_DENSITY / 2 * self.drag_coefficient * self.frontal_area_m2 * speed**2
        return per_kg, metres * (drag / self.efficiency + self.auxiliary_kw * 1000 / speed)

    def leg_seconds(self, metres: Floats, seconds: Floats | None) -> Floats:
        """The roads' own times where they have some, and otherwise those at the vehicle's speed."""
        at_own_speed = metres / (self.speed_kmh / 3.6)
        if seconds is None:
            return at_own_speed
        return np.where(np.isfinite(metres) & np.isfinite(seconds) & (seconds > 0), seconds, at_own_speed)

    def litres(self, energy_kwh: float) -> float | None:
        """The diesel that holds this energy, or None for an electric vehicle."""
        return energy_kwh / _DIESEL_KWH_PER_LITRE if self.fuel == "diesel" else None

    def co2_kg(self, energy_kwh: float) -> float | None:
        """What burning that diesel emits, as CO₂ equivalent."""
        litres = self.litres(energy_kwh)
        return None if litres is None else litres * _DIESEL_CO2_KG_PER_LITRE


FIGURES = tuple(field.name for field in dataclasses.fields(Vehicle) if field.type is float)


def _preset(name: str, fuel: str, published: dict[str, Any], estimated: dict[str, Any]) -> Vehicle:
    return Vehicle(name=name, fuel=fuel, **published, **estimated, estimates=tuple(estimated))


_TOWN_TRAFFIC = {"speed_kmh": 30, "stops_per_km": 1}
_PRESETS = (
    _preset(
        "e-van",
        "electric",
        published={},
        estimated={
            "mass_kg": 2600,
            "payload_kg": 900,
            "rolling_resistance": 0.01,
            "drag_coefficient": 0.38,
            "frontal_area_m2": 4.5,
            "efficiency": 0.8,
            "recovery": 0.6,
            "auxiliary_kw": 1.5,
            **_TOWN_TRAFFIC,
        },
    ),
    # The cargo van of NREL's ADVISOR. Its drive is the truck's, with the idle draw scaled from 5 to 2 litres of engine.
    _preset(
        "diesel-van",
        "diesel",
        published={"mass_kg": 2182, "drag_coefficient": 0.45, "frontal_area_m2": 3.4, "recovery": 0},
        estimated={"payload_kg": 1300, "rolling_resistance": 0.01, "efficiency": 0.36, "auxiliary_kw": 13}
        | _TOWN_TRAFFIC,
    ),
    # The truck of the comprehensive modal emission model (CMEM).
    _preset(
        "truck",
        "diesel",
        published={
            "mass_kg": 6350,
            "payload_kg": 3650,
            "rolling_resistance": 0.01,
            "drag_coefficient": 0.7,
            "frontal_area_m2": 3.912,
            "efficiency": 0.36,
            "recovery": 0,
            "auxiliary_kw": 33,
        },
        estimated={**_TOWN_TRAFFIC},
    ),
    # With its rider, and as if the motor did all the work.
    _preset(
        "cargo-bike",
        "electric",
        published={},
        estimated={
            "mass_kg": 130,
            "payload_kg": 100,
            "rolling_resistance": 0.008,
            "drag_coefficient": 1.0,
            "frontal_area_m2": 0.8,
            "efficiency": 0.75,
            "recovery": 0,
            "auxiliary_kw": 0.01,
            "speed_kmh": 18,
            "stops_per_km": 1,
        },
    ),
)
VEHICLES = {vehicle.name: vehicle for vehicle in _PRESETS}
