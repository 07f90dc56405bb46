"""How much of the day's work is each vehicle's due."""

from permqio.routing.model.vehicles import LONG_SHIFT, USUAL_START, FleetVehicle
from permqio.routing.planner.subproblem import Subproblem
from permqio.times import HOUR

_LIKE_SHIFTS = 1.25  # Up to this ratio, drivers expect equal shares: shifts of 8 and of 10 hours are both a full day.


def shares(subproblem: Subproblem) -> list[float]:
    """Under a balance, a vehicle has none if its route is locked or it may serve nobody."""
    vehicles = subproblem.vehicles
    if subproblem.day.balance is None:
        return [1.0] * len(vehicles)
    is_open = [allowed[subproblem.stops.start :].any() for allowed in subproblem.allowed]
    hours = [
        working_hours(vehicle) if has_work and not vehicle.has_locked_route else 0.0
        for vehicle, has_work in zip(vehicles, is_open, strict=True)
    ]
    longest = max(hours)
    if longest <= _LIKE_SHIFTS * min(filter(None, hours), default=0):
        return [float(each > 0) for each in hours]
    return [each / longest for each in hours]


def working_hours(vehicle: FleetVehicle) -> float:
    """As many as its limits allow, and no more than a long shift."""
    begins = vehicle.shift_start_s
    if begins is None:
        begins = USUAL_START if vehicle.shift_end_s > USUAL_START else 0.0
    return min((vehicle.shift_end_s - begins) / HOUR, vehicle.max_hours, LONG_SHIFT / HOUR)
