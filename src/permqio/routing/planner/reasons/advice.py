"""A near miss in words: what would go wrong, and the cells to change so that it does not."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from permqio.routing.model.codes import ViolationCode as Code
from permqio.routing.planner.breaches import LOAD_UNITS, Breach
from permqio.routing.planner.reasons.sizes import by_rule, worst
from permqio.routing.planner.violations import minutes, rounded_up, skills_named
from permqio.times import HOUR
from permqio.wording import amount, clock, counted, duration, listed

_MOST_NAMED = 4
_COLUMNS = {
    Code.PAYLOAD: "payload_kg",
    Code.VOLUME: "volume_m3",
    Code.PIECES: "pieces",
    Code.RANGE: "range_km",
    Code.BATTERY: "battery_kwh",
}
_UNITS = {**LOAD_UNITS, Code.RANGE: "km", Code.BATTERY: "kWh"}


class Advice(NamedTuple):
    """Two clauses. Each figure of the remedy is rounded up, so that it is enough."""

    trouble: str
    remedy: str


def advice_on(breaches: Iterable[Breach]) -> Advice:
    troubles, remedies, subject = [], [], ""
    for same in by_rule(breaches):
        who = f"{same[0].vehicle.id!r} "
        for trouble, remedy in dict.fromkeys(_parts(same)):
            troubles.append(trouble.removeprefix(subject))  # A vehicle is named once.
            remedies.append(remedy)
            subject = who if trouble.startswith(who) else ""
    return Advice(_joined(list(dict.fromkeys(troubles))), _joined(list(dict.fromkeys(remedies))))


def _joined(clauses: Sequence[str]) -> str:
    return ", and ".join(filter(None, [", ".join(clauses[:-1]), clauses[-1]]))


def _parts(same: Sequence[Breach]) -> list[Advice]:
    """For the breaches of one rule by one vehicle."""
    code = same[0].code
    if code == Code.LATE:
        late = [breach for breach in same if breach.is_past_last_window]
        return [*([_lateness(late)] if late else []), *(_hours(each) for each in same if not each.is_past_last_window)]
    if code in (Code.CLOSED, Code.BREAK):
        return list(map(_hours, same))
    if code in (*_COLUMNS, Code.SHIFT, Code.MAX_HOURS, Code.DRIVING, Code.MAX_STOPS):
        return [_limit(worst(same))]
    return list(map(_waiver, same))


def _lateness(late: Sequence[Breach]) -> Advice:
    """One delay makes later stops late too. One figure is given for them all."""
    latest = max(late, key=lambda breach: breach.amount + breach.allowance)
    who, most = repr(latest.vehicle.id), minutes(latest.amount + latest.allowance)
    ids = list(dict.fromkeys(breach.place.id for breach in late))
    where = listed(ids) if len(ids) <= _MOST_NAMED else f"the stops from {ids[0]!r} to {ids[-1]!r} on {who}"
    allowed = f", with {duration(latest.allowance)} allowed" if latest.allowance else ""
    trouble = f"{who} would be {'up to ' if len(ids) > 1 else ''}{most} late at {where}{allowed}"
    return Advice(trouble, f"allow {most} of lateness at {where} (late_min)")


def _hours(breach: Breach) -> Advice:
    who, place, until = repr(breach.vehicle.id), repr(breach.place.id), clock(60 * rounded_up(breach.value / 60))
    if breach.code == Code.LATE:
        trouble = f"{who} would be at {place} {minutes(breach.amount)} after it closes"
        return Advice(trouble, f"let the window of {place} run until {until}")
    if breach.code == Code.CLOSED:
        trouble = f"{who} would be at {place} for {minutes(breach.amount)} of its closed hours"
        return Advice(trouble, f"keep {place} open from {clock(breach.limit // 60 * 60)} to {until} (closed)")
    length, _ = min(breach.vehicle.breaks, key=lambda each: abs(each[1][1] - breach.limit))
    trouble = f"{who} would end its break {minutes(breach.amount)} after {clock(breach.limit)}"
    return Advice(trouble, f"let the {duration(length)} break of {who} end as late as {until} (break_window)")


def _limit(breach: Breach) -> Advice:
    code, vehicle, _, value, limit = breach
    who = repr(vehicle.id)
    if code in (Code.SHIFT, Code.MAX_HOURS):
        overtime = minutes(breach.amount + breach.allowance)
        past = f"end {overtime} after its shift" if code == Code.SHIFT else f"be out {overtime} past its max_hours"
        allowed = f", with {duration(breach.allowance)} allowed" if breach.allowance else ""
        return Advice(f"{who} would {past}{allowed}", f"allow {who} {overtime} of overtime (overtime_min)")
    if code == Code.DRIVING:
        trouble = f"{who} would drive {minutes(breach.amount)} more than its {duration(limit)}"
        return Advice(trouble, f"raise the max_driving_hours of {who} to {rounded_up(value / HOUR, 2):g}")
    if code == Code.MAX_STOPS:
        trouble = f"{who} would have {counted(int(value), 'stop')}, with a limit of {limit:g}"
        return Advice(trouble, f"raise the max_stops of {who} to {value:g}")
    unit = _UNITS[code]
    over, needed = (amount(rounded_up(each, 3 if unit == "m3" else 2), unit) for each in (breach.amount, value))
    trouble = f"{who} would be {over} over" + {Code.RANGE: " its range", Code.BATTERY: " its battery"}.get(code, "")
    return Advice(trouble, f"raise the {_COLUMNS[code]} of {who} to {needed.rpartition(' ')[0]}")


def _waiver(breach: Breach) -> Advice:
    code, vehicle, place, *_ = breach
    who, stop = repr(vehicle.id), repr(place.id)
    match code:
        case Code.SKILLS:
            lacking = sorted(place.skills - vehicle.skills)
            return Advice(f"{who} lacks {skills_named(lacking)}", f"add {listed(lacking)} to the skills of {who}")
        case Code.ZONE:
            return Advice(f"{who} does not serve the zone {place.zone!r}", f"add {place.zone!r} to the zones of {who}")
        case Code.WAREHOUSE:
            start = repr(vehicle.start.id)
            return Advice(f"{who} starts from {start}", f"set the warehouse of {stop} to {start}")
        case Code.VEHICLE:
            return Advice(f"{stop} must go with {place.vehicle!r}", f"set the vehicle of {stop} to {who}")
        case Code.LOCK if place.locked:
            return Advice(f"{stop} is locked to its turn on {place.planned_vehicle!r}", f"unlock {stop}")
        case Code.LOCK:
            return Advice(f"the route of {who} is locked", f"unlock a stop of {who}")
        case Code.POSITION:
            trouble = f"{stop} could not be the {place.place_in_route} stop of {who}"
            return Advice(trouble, f"clear the position of {stop}")
        case Code.SAME_VEHICLE:
            return Advice(
                f"{who} does not have the rest of {place.same_vehicle!r}", f"clear the same_vehicle of {stop}"
            )
        case _:
            return Advice(f"{stop} goes only with all of {place.all_or_none!r}", f"clear the all_or_none of {stop}")
