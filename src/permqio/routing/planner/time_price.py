"""What the drivers' time counts for in a plan for least energy. Without it, waiting and cycling would be free.

The price is relative to the day: 1% of its energy is given up only to save about 5% of its hours. It is worked out from
the places alone, before any search, so that a run that resumes has the same problem.
"""

import functools
from typing import NamedTuple

import numpy as np

from permqio.routing.model.codes import Objective
from permqio.routing.model.energy import JOULES_PER_KWH, Vehicle
from permqio.routing.planner.shares import working_hours
from permqio.routing.planner.subproblem import Subproblem
from permqio.times import HOUR

_HOUR_SHARE = 0.2  # Of what is driven in an hour of work. Less leaves waits of hours, and more costs much energy.
_SLOW_KM_SHARE = 0.3  # Of a van's kilometre. A bike's own is a twentieth, so it would ride 20 km to save one.
_NEIGHBOUR = 3  # With windows, a leg is about as long as the way to the third nearest place.
_PLACES_A_NEIGHBOUR = 10  # Among a few places, the third nearest is across town, so a nearer one is taken.
_SAMPLED_PLACES = 128


class TimePrice(NamedTuple):
    """Time, reckoned in kilometres of driving.

    Attributes:
        km_per_hour: What an hour of any driver counts for.
        van: The thriftiest one, in a fleet that has slow vehicles too. Their riders' kilometres are its kilometres.
        km_per_slow_km: What a kilometre of those counts for, on top.
    """

    km_per_hour: float = 0.0
    van: Vehicle | None = None
    km_per_slow_km: float = 0.0

    def per_hour(self, model: Vehicle, objective: Objective) -> float:
        if objective == Objective.ENERGY:
            return self.km_per_hour * _kwh_per_km(self.van if self.van and model.is_slow else model)
        return self.km_per_hour if objective == Objective.DISTANCE else 0.0

    def per_km(self, model: Vehicle, objective: Objective) -> float:
        is_priced = objective == Objective.ENERGY and model.is_slow
        return self.km_per_slow_km * _kwh_per_km(self.van) if self.van and is_priced else 0.0


FREE = TimePrice()


def time_price(subproblem: Subproblem) -> TimePrice:
    """None is needed where nobody can be kept waiting, and no vehicle is much slower than another."""
    day = subproblem.day
    vans = [vehicle.model for vehicle in subproblem.vehicles if not vehicle.model.is_slow]
    slow = [vehicle for vehicle in subproblem.vehicles if vehicle.model.is_slow]
    may_wait = any(stop.windows or stop.closed for stop in subproblem.places[subproblem.stops.start :])
    if day.minimize != Objective.ENERGY or day.ignore_hours or not (may_wait or (vans and slow)):
        return FREE
    km, hours = _size_of_day(subproblem)
    if not km:
        return FREE
    per_hour = _rounded(_HOUR_SHARE * km / hours)
    if not (vans and slow):
        return TimePrice(per_hour)
    # Where bikes could ride the whole day's way and more, riding is what the fleet is for, and much energy is at stake.
    reach = sum(working_hours(vehicle) * vehicle.model.speed_kmh for vehicle in slow)
    return TimePrice(per_hour, min(vans, key=_kwh_per_km), _rounded(_SLOW_KM_SHARE * km / max(km, reach)))


def _size_of_day(subproblem: Subproblem) -> tuple[float, float]:
    """Its kilometres, and its hours of driving and serving, as far as they can be told without a plan."""
    costs = subproblem.costs_of(min(subproblem.vehicles, key=lambda vehicle: vehicle.model.is_slow))
    _, places = np.unique(subproblem.locations, return_index=True)
    sample = places[:: 1 + len(places) // _SAMPLED_PLACES, None]
    metres, _ = costs.roads.between(sample, places)
    nearest = min(_NEIGHBOUR, 1 + len(places) // _PLACES_A_NEIGHBOUR, len(places) - 1)
    neighbours = places[np.argsort(metres, axis=1, kind="stable")[:, nearest, None]]
    lengths, seconds = costs.roads.between(sample, neighbours)[0], costs.seconds(sample, neighbours)
    if not (has_road := np.isfinite(lengths)).any():
        return 0.0, 0.0
    serving = sum((stop.service_s or 0.0) + stop.setup_s for stop in subproblem.places[subproblem.stops.start :])
    return len(places) * lengths[has_road].mean() / 1000, (len(places) * seconds[has_road].mean() + serving) / HOUR


@functools.lru_cache
def _kwh_per_km(model: Vehicle) -> float:
    """Half laden, on the flat."""
    per_kg, fixed = model.leg_terms(np.array([1000.0]), None, 0.0)
    return _rounded(((model.mass_kg + model.payload_kg / 2) * per_kg[0] + fixed[0]) / JOULES_PER_KWH)


def _rounded(figure: float) -> float:
    """So that a checkpoint's fingerprint is the same on every machine."""
    return float(f"{figure:.2g}")
