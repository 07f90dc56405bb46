"""What a given plan breaks, in the user's own words."""

import itertools
import math
from collections.abc import Iterable, Sequence

from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.model.routes import Activity, Violation
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.breaches import LOAD_UNITS, Breach, breaches_of
from permqio.wording import amount, clock, counted, duration, figure, listed

_OF_THE_WHOLE_DAY = (Code.SHIFT, Code.MAX_HOURS, Code.RANGE, Code.BATTERY, Code.BREAK, Code.MAX_STOPS, Code.DRIVING)


def described(
    violations: Iterable[RuleViolation], vehicle: FleetVehicle, activities: Sequence[Activity]
) -> tuple[Violation, ...]:
    """In the order of driving. An overload is told once for each trip, where it is worst.

    There is an activity for each node of the journey, so none for a break.
    """
    trips = list(itertools.accumulate(activity.is_depot for activity in activities))
    told: dict[object, RuleViolation] = {}
    for index, violation in enumerate(violations):
        key = (trips[violation.position], violation.dimension) if violation.rule == Rule.CAPACITY else index
        if key not in told or violation.amount > told[key].amount:
            told[key] = violation
    found = []
    for violation in sorted(told.values(), key=lambda violation: violation.position):
        here, before = activities[violation.position], activities[violation.position - 1]
        if violation.rule == Rule.BEFORE and _is_blameless(vehicle, activities[violation.position :]):
            continue
        for breach in breaches_of(violation, vehicle, here.stop, here.start_s):
            stop = None if breach.code in _OF_THE_WHOLE_DAY else here.id
            message = f"{vehicle.id!r} {_deed(breach, before.stop)}."
            found.append(Violation(breach.code, vehicle.id, stop, breach.amount, message))
    return tuple(dict.fromkeys(found))


def _is_blameless(vehicle: FleetVehicle, activities: Sequence[Activity]) -> bool:
    """Whether the first of these is locked and in its turn. The audit blames it too if an earlier one strayed."""
    own = [each.stop for each in activities if each.stop.locked and vehicle.keeps_locks(each.stop)]
    turns = [math.inf if stop.planned_position is None else stop.planned_position for stop in own]
    return own[:1] == [activities[0].stop] and all(turn > turns[0] for turn in turns[1:])


def _deed(breach: Breach, before: Stop) -> str:
    code, vehicle, place, value, limit = breach
    allowance, stop = breach.allowance, repr(place.id)
    match code:
        case Code.NO_ROAD:
            return f"has no road from {before.id!r} to {stop}"
        case Code.PAYLOAD | Code.VOLUME | Code.PIECES:
            unit = LOAD_UNITS[code]
            return f"is overloaded on leaving {stop}: {amount(value, unit)} with room for {amount(limit, unit)}"
        case Code.LATE if allowance:
            late = f"{minutes(breach.amount + allowance)} late to {stop}, which closes at {clock(limit - allowance)}"
            return f"comes {late} and allows {duration(allowance)}"
        case Code.LATE:
            return f"comes {duration(max(breach.amount, 60))} too late to {stop}, which closes at {clock(limit)}"
        case Code.CLOSED:
            shuts, reopens = next(hours for hours in place.closed if hours[0] <= limit < hours[1])
            return f"is at {stop} while it is closed, from {clock(shuts)} to {clock(reopens)}"
        case Code.SHIFT:
            return f"ends at {clock(value)}, and its shift at {clock(limit - allowance)}{_overtime(breach)}"
        case Code.MAX_HOURS:
            return f"is out for {duration(value)}, and the limit is {duration(limit - allowance)}{_overtime(breach)}"
        case Code.BREAK:
            return f"cannot end its break before {clock(value)}, and must by {clock(limit)}"
        case Code.DRIVING:
            return f"drives for {duration(value)}, and the limit is {duration(limit)}"
        case Code.MAX_STOPS:
            return f"has {counted(int(value), 'stop')}, and the limit is {limit:g}"
        case Code.RANGE:
            return f"drives {figure(value, 1)} km, with a range of {vehicle.range_km:g} km"
        case Code.BATTERY:
            return f"needs {figure(value)} kWh, with a battery of {vehicle.battery_kwh:g} kWh"
        case Code.RELOADS:
            return "reloads more often than it may"
        case _:
            return _misplacement(breach)


def _misplacement(breach: Breach) -> str:
    vehicle, place, stop = breach.vehicle, breach.place, repr(breach.place.id)
    match breach.code:
        case Code.SKILLS:
            return f"lacks {skills_named(sorted(place.skills - vehicle.skills))} for {stop}"
        case Code.VEHICLE:
            return f"serves {stop}, which must go with {place.vehicle!r}"
        case Code.ZONE:
            return f"serves {stop} in the zone {place.zone!r}, and has only {listed(sorted(vehicle.zones))}"
        case Code.WAREHOUSE:
            return f"starts from {vehicle.start.id!r}, and the goods for {stop} are at {place.warehouse!r}"
        case Code.LOCK if not place.locked:
            return f"has a locked route, which {stop} is no part of"
        case Code.LOCK if vehicle.keeps_locks(place):
            return f"serves {stop} out of its locked sequence"
        case Code.LOCK:
            return f"serves {stop}, which is locked to {place.planned_vehicle!r}"
        case Code.POSITION:
            return f"does not serve {stop} {place.place_in_route or 'last'}"
        case Code.SAME_VEHICLE:
            return f"serves {stop} apart from stops that it must share a vehicle with"
        case Code.ALL_OR_NONE:
            return f"serves {stop} without {counted(int(breach.amount), 'other stop')} of its all-or-none set"
        case _ if place.pair:
            return f"does not have the pickup and then the delivery of {stop}"
        case _:
            return f"serves {stop} out of sequence"


def _overtime(breach: Breach) -> str:
    if not breach.allowance:
        return ""
    return f": {minutes(breach.amount + breach.allowance)} of overtime, with {duration(breach.allowance)} allowed"


def minutes(seconds: float) -> str:
    """Rounded up, so that an excess never reads as none, and an allowance of that much is enough."""
    return duration(rounded_up(seconds / 60) * 60)


def rounded_up(value: float, decimals: int = 0) -> float:
    """The error of a sum is no reason to."""
    scale: int = 10**decimals
    return math.ceil(round(value * scale, 9)) / scale


def skills_named(skills: Sequence[str]) -> str:
    return f"the skill{'s' if len(skills) > 1 else ''} {listed(skills)}"
