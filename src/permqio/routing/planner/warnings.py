"""What is no fault in a plan, but may not be what its user expects."""

import math
from collections.abc import Sequence

from permqio.diagnostics import Diagnostics, setting
from permqio.routing.model.instance import Instance
from permqio.routing.model.routes import Route
from permqio.routing.model.vehicles import LONG_SHIFT
from permqio.times import HOUR
from permqio.wording import amount, duration, listed

_OVERLOAD_TOLERANCE_KG = 1e-6  # Weights that add up to the payload exactly may do so with a rounding error.


def warn_of_gaps(instance: Instance, diagnostics: Diagnostics) -> None:
    """Figures that are taken to be 0 because nobody gave them."""
    free = [vehicle.id for vehicle in instance.vehicles if not vehicle.has_costs]
    if 0 < len(free) < len(instance.vehicles):
        diagnostics.warn(
            "no_costs", f"The fleet gives no cost for {listed(free)}, so the plan takes that to be nothing."
        )
    if all(stop.service_s is None for stop in instance.stops):
        diagnostics.warn(
            "no_service_times",
            "No stop has a service time, so the times leave out parking and unloading. "
            f"Give the minutes in a column service_min, or with {setting('service', 'MIN')}.",
        )


def warn_of_strain(routes: Sequence[Route], diagnostics: Diagnostics) -> None:
    """Loads and days that are too much, for vehicles that were given no limit."""
    for route in routes:
        model, peak = route.vehicle.model, route.peak_load_kg
        if math.isinf(route.vehicle.capacity.kg) and peak > model.payload_kg + _OVERLOAD_TOLERANCE_KG:
            whose = f" of {route.name!r}" if len(routes) > 1 else ""
            diagnostics.warn(
                "overload",
                f"The load{whose} reaches {amount(peak, 'kg')}, which is over the rated payload of the {model.name}, "
                f"{amount(model.payload_kg, 'kg')}.",
            )
    unbounded = [route for route in routes if math.isinf(min(route.vehicle.shift_end_s, route.vehicle.max_hours))]
    longest = max(unbounded, key=lambda route: route.hours, default=None)
    if longest is not None and LONG_SHIFT < longest.hours * HOUR < math.inf:
        diagnostics.warn(
            "long_day",
            f"{longest.name!r} is out for {duration(longest.hours * HOUR)}. "
            f"To limit that, give a {setting('fleet')} with shift_end or max_hours.",
        )
