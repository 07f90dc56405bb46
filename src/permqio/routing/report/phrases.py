"""Places, vehicles, hours and loads in the words that every part of a report uses."""

import math

from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.wording import amount, clock, duration, figure, one_line


def label(stop: Stop) -> str:
    if stop.name == stop.address and stop.name.startswith(stop.id):
        return one_line(stop.name)
    return one_line(stop.id if stop.name in ("", stop.id) else f"{stop.name} ({stop.id})")


def with_driver(vehicle: FleetVehicle) -> str:
    return one_line(vehicle.id if vehicle.driver in ("", vehicle.id) else f"{vehicle.id} · {vehicle.driver}")


def hours_text(opens: float, closes: float) -> str:
    if math.isinf(closes):
        return f"from {clock(opens)}"
    return f"{clock(opens)}-{clock(closes)}" if opens else f"by {clock(closes)}"


def excess_minutes(seconds: float) -> int:
    """Of lateness or overtime, which must not show as none."""
    return max(round(seconds / 60), 1) if seconds else 0


def excess(seconds: float) -> str:
    return duration(60 * excess_minutes(seconds))


def load_text(load: Load) -> str:
    return " / ".join(amount(value, unit) for unit, value in zip(Load._fields, load, strict=True) if value)


def kwh(energy: float) -> str:
    """A cargo bike's whole day is less than one leg of a truck's."""
    return figure(energy, 3 if abs(energy) < 1 else 2)
