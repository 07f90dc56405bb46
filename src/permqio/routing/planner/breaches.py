"""The audit's violations as breaches of the user's own rules, in the user's units."""

from collections.abc import Iterator
from typing import NamedTuple

from permqio.problems.fleets.rule_violations import Rule, RuleViolation
from permqio.problems.fleets.timings import exceeds
from permqio.problems.fleets.windows import ALWAYS
from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.model.energy import JOULES_PER_KWH
from permqio.routing.model.stops import Load, Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.planner.subproblem import has_time
from permqio.times import Windows

LOAD_UNITS = dict(zip((Code.PAYLOAD, Code.VOLUME, Code.PIECES), Load._fields, strict=True))
_CODES = {
    Rule.LEG: Code.NO_ROAD,
    Rule.SHIFT: Code.SHIFT,
    Rule.DURATION: Code.MAX_HOURS,
    Rule.DISTANCE: Code.RANGE,
    Rule.ENERGY: Code.BATTERY,
    Rule.RELOAD: Code.RELOADS,
    Rule.PAIR: Code.SEQUENCE,
    Rule.BEFORE: Code.SEQUENCE,
    Rule.BREAK: Code.BREAK,
    Rule.STOPS: Code.MAX_STOPS,
    Rule.DRIVING: Code.DRIVING,
    Rule.RANK: Code.POSITION,
    Rule.TOGETHER: Code.SAME_VEHICLE,
    Rule.ALL_OR_NONE: Code.ALL_OR_NONE,
}
_UNITS = {Code.RANGE: 1000, Code.BATTERY: JOULES_PER_KWH}


class Breach(NamedTuple):
    """The plan comes to `value`, where the rule allows `limit`. Of closed hours, they bound what must open."""

    code: Code
    vehicle: FleetVehicle
    place: Stop
    value: float = 1.0
    limit: float = 0.0

    @property
    def amount(self) -> float:
        return self.value - self.limit

    @property
    def allowance(self) -> float:
        """The lateness or the overtime that the limit includes."""
        if self.code == Code.LATE:
            return self.place.late_s if self.is_past_last_window else 0.0
        return 60 * self.vehicle.overtime_min if self.code in (Code.SHIFT, Code.MAX_HOURS) else 0.0

    @property
    def is_past_last_window(self) -> bool:
        """Whether more lateness would mend it. None is allowed at a depot, or between a stop's windows."""
        return not self.is_at_depot and self.limit == last_start(self.place)

    @property
    def is_at_depot(self) -> bool:
        return self.place in (self.vehicle.start, self.vehicle.end)


def breaches_of(violation: RuleViolation, vehicle: FleetVehicle, place: Stop, start: float) -> list[Breach]:
    """`place` is where the violation shows, and `start` is when service starts there."""
    value, limit = violation.value, violation.limit
    match violation.rule:
        case Rule.ALLOWED:
            if not has_time(place):
                return [*barriers(vehicle, place), *_closures(vehicle, place, start)]
            # What else shuts out every vehicle is a stop without coordinates in its set.
            return [*barriers(vehicle, place)] or [Breach(Code.ALL_OR_NONE, vehicle, place)]
        case Rule.WINDOW:
            return _untimely(Breach(Code.LATE, vehicle, place, value, limit))
        case Rule.CAPACITY:
            return [Breach(list(LOAD_UNITS)[violation.dimension], vehicle, place, value, limit)]
        case Rule.BEFORE if place.locked:
            return [Breach(Code.LOCK, vehicle, place)]
        case rule:
            unit = _UNITS.get(_CODES[rule], 1)
            return [Breach(_CODES[rule], vehicle, place, value / unit, limit / unit)]


def barriers(vehicle: FleetVehicle, stop: Stop) -> Iterator[Breach]:
    """Each reason why the vehicle may not serve the stop."""
    counts = {
        Code.VEHICLE: stop.vehicle is not None and not vehicle.answers_to(stop.vehicle),
        Code.SKILLS: len(stop.skills - vehicle.skills),
        Code.WAREHOUSE: not vehicle.loads_at(stop.warehouse),
        Code.ZONE: not vehicle.covers(stop.zone),
        Code.LOCK: not vehicle.keeps_locks(stop),
    }
    return (Breach(code, vehicle, stop, float(count)) for code, count in counts.items() if count)


def visit_length(stop: Stop) -> float:
    return stop.setup_s + (stop.service_s or 0.0)


def _untimely(late: Breach) -> list[Breach]:
    """The audit knows only the last moment that the windows and the closed hours leave between them."""
    _, vehicle, stop, start, _ = late
    if late.is_at_depot:
        return [late]
    closures = list(_closures(vehicle, stop, start))
    if exceeds(start, last_start(stop)):
        return [late._replace(limit=last_start(stop)), *closures]
    is_in_a_window = any(opens <= start <= closes for opens, closes in hours_of(stop))
    return closures if closures and is_in_a_window else [late, *closures]


def _closures(vehicle: FleetVehicle, stop: Stop, start: float) -> Iterator[Breach]:
    """Closed hours that the visit falls in would have to begin later or end sooner, whichever is less."""
    end = start + visit_length(stop)
    for shuts, reopens in stop.closed:
        if exceeds(end, shuts) and exceeds(reopens, start):
            first, last = (shuts, end) if end - shuts <= reopens - start else (start, reopens)
            yield Breach(Code.CLOSED, vehicle, stop, min(last, reopens), max(first, shuts))


def hours_of(stop: Stop) -> Windows:
    """When service may start, if the place is not closed."""
    *earlier, (opens, closes) = stop.windows or ALWAYS
    return (*earlier, (opens, closes + stop.late_s))


def last_start(stop: Stop) -> float:
    return hours_of(stop)[-1][1]
