"""What a vehicle's day counts for under each objective."""

from typing import NamedTuple

from permqio.problems.fleets.plans import Journey
from permqio.routing.model.codes import Objective
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.instance import Instance
from permqio.routing.model.routes import overtime_premium
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.time_price import FREE, TimePrice
from permqio.times import HOUR

# Waiting can make a detour free in hours, and a fixed cost makes it free in money. Of equal plans, take the shorter.
_TIE_BREAK_PER_KM = 1e-7


class Rates(NamedTuple):
    """In the units that the user sees: kWh, km, hours or money."""

    fixed_cost: float
    distance_cost: float  # For a metre.
    time_cost: float  # For a second.
    energy_cost: float  # For a joule.


def rates(vehicle: FleetVehicle, objective: Objective, time_price: TimePrice = FREE) -> Rates:
    fixed_cost, per_km, per_hour, per_kwh = {
        Objective.ENERGY: (0, 0, 0, 1),
        Objective.DISTANCE: (0, 1, 0, 0),
        Objective.TIME: (0, _TIE_BREAK_PER_KM, 1, 0),
        Objective.COST: (vehicle.fixed_cost, vehicle.cost_per_km or _TIE_BREAK_PER_KM, vehicle.cost_per_hour, 0),
    }[objective]
    per_km += time_price.per_km(vehicle.model, objective)
    per_hour += time_price.per_hour(vehicle.model, objective)
    return Rates(fixed_cost, per_km / 1000, per_hour / HOUR, per_kwh / JOULES_PER_KWH)


def figure_of(
    journey: Journey, vehicle: FleetVehicle, day: Instance, objective: Objective, time_price: TimePrice = FREE
) -> float:
    rate = rates(vehicle, objective, time_price)
    driving = rate.distance_cost * journey.distance + rate.energy_cost * journey.energy
    figure = rate.fixed_cost + rate.time_cost * journey.duration + driving
    if objective == Objective.COST:
        lateness = (day.cost_per_late_hour or 0.0) * float(journey.late.sum())
        figure += (overtime_premium(vehicle) * journey.overtime + lateness) / HOUR
    return figure
