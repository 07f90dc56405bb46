"""How much of the day's work is each vehicle's due."""

from permqio.routing.model.vehicles import LONG_SHIFT, USUAL_START, FleetVehicle
from permqio.times import HOUR


def working_hours(vehicle: FleetVehicle) -> float:
    """As many as its limits allow, and no more than a long shift."""
    begins = vehicle.shift_start_s
    if begins is None:
        begins = USUAL_START if vehicle.shift_end_s > USUAL_START else 0.0
    return min((vehicle.shift_end_s - begins) / HOUR, vehicle.max_hours, LONG_SHIFT / HOUR)
