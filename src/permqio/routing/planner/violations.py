"""The audit's violations, in the user's own names and units."""

import itertools
from collections.abc import Iterable, Sequence

from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.routes import Activity, Violation
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle
from permqio.wording import amount, clock, duration, figure, listed

_OVERLOADS = (Code.PAYLOAD, Code.VOLUME, Code.PIECES)


def described(
    violations: Iterable[RuleViolation], vehicle: FleetVehicle, activities: Sequence[Activity]
) -> tuple[Violation, ...]:
    """In the order of driving. An overload is told once for each trip, where it is worst."""
    trips = list(itertools.accumulate(activity.is_depot for activity in activities))
    told: dict[object, RuleViolation] = {}
    for index, violation in enumerate(violations):
        key = (trips[violation.position], violation.dimension) if violation.rule == Rule.CAPACITY else index
        if key not in told or violation.amount > told[key].amount:
            told[key] = violation
    in_order = sorted(told.values(), key=lambda violation: violation.position)
    return tuple(_described(violation, vehicle, activities) for violation in in_order)


def _described(violation: RuleViolation, vehicle: FleetVehicle, activities: Sequence[Activity]) -> Violation:
    place, value, limit = activities[violation.position].stop, violation.value, violation.limit

    def here(code: Code, words: str, excess: float = violation.amount) -> Violation:
        return Violation(code, vehicle.id, place.id, excess, f"{vehicle.id!r} {words}.")

    def all_day(code: Code, words: str, unit: float = 1) -> Violation:
        return Violation(code, vehicle.id, None, violation.amount / unit, f"{vehicle.id!r} {words}.")

    match violation.rule:
        case Rule.LEG:
            return here(Code.NO_ROAD, f"has no road from {activities[violation.position - 1].id!r} to {place.id!r}")
        case Rule.CAPACITY:
            unit = Load._fields[violation.dimension]
            figures = f"{amount(value, unit)} with room for {amount(limit, unit)}"
            return here(_OVERLOADS[violation.dimension], f"is overloaded on leaving {place.id!r}: {figures}")
        case Rule.WINDOW:
            late = duration(max(violation.amount, 60))
            return here(Code.LATE, f"comes {late} too late to {place.id!r}, which closes at {clock(limit)}")
        case Rule.SHIFT:
            return all_day(Code.SHIFT, f"ends at {clock(value)}, and its shift at {clock(limit)}")
        case Rule.DURATION:
            return all_day(Code.MAX_HOURS, f"is out for {duration(value)}, and the limit is {duration(limit)}")
        case Rule.DISTANCE:
            words = f"drives {figure(value / 1000, 1)} km, with a range of {vehicle.range_km:g} km"
            return all_day(Code.RANGE, words, 1000)
        case Rule.ENERGY:
            words = f"needs {figure(value / JOULES_PER_KWH)} kWh, with a battery of {vehicle.battery_kwh:g} kWh"
            return all_day(Code.BATTERY, words, JOULES_PER_KWH)
        case Rule.ALLOWED:
            if lacking := sorted(place.skills - vehicle.skills):
                return here(Code.SKILLS, f"lacks {skills_named(lacking)} for {place.id!r}", len(lacking))
            return here(Code.VEHICLE, f"serves {place.id!r}, which must go with {place.vehicle!r}")
        case Rule.RELOAD:
            return here(Code.RELOADS, "reloads more often than it may")
        case Rule.PAIR:
            return here(Code.SEQUENCE, f"does not have the pickup and then the delivery of {place.id!r}")
        case _:
            return here(Code.SEQUENCE, f"serves {place.id!r} out of sequence")


def skills_named(skills: Sequence[str]) -> str:
    return f"the skill{'s' if len(skills) > 1 else ''} {listed(skills)}"
