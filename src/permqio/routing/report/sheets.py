"""What a driver needs to know of the day, and at each stop."""

import math
from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from permqio.arrays import Floats
from permqio.palette import route_colour, route_dashes
from permqio.routing.model.codes import ActivityKind, ViolationCode
from permqio.routing.model.routes import Activity, Route, Violation
from permqio.routing.model.solution import Baseline, Solution
from permqio.routing.model.stops import Load, Stop
from permqio.routing.report.comparison import kwh, savings
from permqio.routing.report.contents import Entry, Gauge, Loading, Parcel, Position, Sheet
from permqio.wording import amount, clock, counted, duration, figure, one_line

_SHORTEST_WAIT_S = 30  # Less would print as 0 min.
_ROUNDING = 1e-6  # Weights that add up to the payload exactly may come out above it.
_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]  # Those two read as digits.


class _Kind(NamedTuple):
    arrives: bool = True
    leaves: bool = True
    loading: str = ""  # The verb, if a trip's load is taken on here.


_KINDS = {
    ActivityKind.START: _Kind(arrives=False, loading="load"),
    ActivityKind.RELOAD: _Kind(loading="reload"),
    ActivityKind.END: _Kind(leaves=False),
}
"""The kinds of activity that differ from a plain halt."""


def sheet_of(solution: Solution, index: int) -> Sheet:
    route = solution.routes[index]
    vehicle, stops = route.vehicle, counted(len(route.stops), "stop")
    leaves, ends = clock(route.departure_s), clock(route.end_s)
    ending = "back" if route.activities[-1].stop == vehicle.start else "done"
    driven = f"{figure(route.distance_km, 1)} km, {kwh(route.energy_kwh)} kWh"
    if math.isinf(route.distance_km):
        driven = "not counting a leg that has no road"
    baselines = {name: Baseline((each,)) for name, each in route.baselines.items() if len(solution.routes) > 1}
    line = tuple(filter(None, (each.stop.position for each in route.activities))) if route.is_mapped else ()
    return Sheet(
        vehicle=one_line(route.name),
        model=one_line(vehicle.model.name) + (", estimated" if vehicle.is_model_guessed else ""),
        letter=_letter(index) if len(solution.routes) > 1 else "",
        colour=route_colour(index),
        dashes=route_dashes(index),
        summary=f"{stops}, leave {leaves}, {ending} {ends}, {driven}",
        brief=f"{stops}, {leaves}–{ends}",
        saving=" ".join(savings(solution, Baseline((route,)), baselines)),
        gauges=tuple(_gauges(route)),
        violations=tuple(map(one_line, route.broken_rules)),
        loadings=tuple(_loadings(route)),
        entries=tuple(_entries(route)),
        line=line if route.road_line is None or not line else positions(route.road_line),
        follows_roads=route.road_line is not None,
    )


def label(stop: Stop) -> str:
    if stop.name == stop.address and stop.name.startswith(stop.id):
        return one_line(stop.name)
    return one_line(stop.id if stop.name in ("", stop.id) else f"{stop.name} ({stop.id})")


def positions(line: Floats) -> tuple[Position, ...]:
    return tuple(map(tuple, line.tolist()))


def _letter(index: int) -> str:
    before, last = divmod(index, len(_LETTERS))
    return (_letter(before - 1) if before else "") + _LETTERS[last]


def _entries(route: Route) -> Iterator[Entry]:
    broken: dict[str | None, list[Violation]] = {}
    for violation in route.violations:
        broken.setdefault(violation.stop, []).append(violation)
    total_km = total_kwh = 0.0
    for activity in route.activities:
        stop, leg, kind = activity.stop, activity.leg, _KINDS.get(activity.kind, _Kind())
        is_stop = activity.kind == ActivityKind.STOP
        if leg and math.isfinite(leg.distance_km):
            total_km, total_kwh = total_km + leg.distance_km, total_kwh + leg.energy_kwh
        windows = stop.windows if is_stop or activity.is_depot else ()
        place = f"{stop.latitude:.6f},{stop.longitude:.6f}" if stop.position else ""
        yield Entry(
            kind=str(activity.kind),
            number=activity.number if is_stop else None,
            mark=str(activity.number if is_stop else activity.kind),
            is_depot=activity.is_depot,
            label=label(stop),
            position=stop.position,
            arrive=clock(activity.arrival_s) if kind.arrives else "",
            wait=duration(activity.wait_s) if activity.wait_s >= _SHORTEST_WAIT_S else "",
            leave=clock(activity.departure_s) if kind.leaves else "",
            windows=tuple(_window(*window) for window in windows),
            task=_task(stop) if is_stop else _counted_load(kind.loading, activity.load),
            on_board=_load(activity.load),
            leg_km=figure(leg.distance_km) if leg else "",
            leg_kwh=figure(leg.energy_kwh, 3) if leg else "",
            notes=tuple(map(one_line, _notes(stop))) if is_stop or activity.is_depot else (),
            faults=tuple(_faults(activity, broken.get(stop.id, []))) if is_stop else (),
            # Neither link names a server. Without the query, Android shows the area and no pin. iOS ignores geo:.
            link=place and f"geo:{place}?q={place}",
            apple_link=place and f"maps://?daddr={place}",
            times_s=(activity.arrival_s, activity.start_s, activity.departure_s),
            windows_s=tuple((opens, closes if closes < math.inf else None) for opens, closes in windows),
            load_kg=activity.load.kg,
            total_km=total_km,
            total_kwh=total_kwh,
        )


def _window(opens: float, closes: float) -> str:
    if math.isinf(closes):
        return f"from {clock(opens)}"
    return f"{clock(opens)}-{clock(closes)}" if opens else f"by {clock(closes)}"


def _load(load: Load) -> str:
    return " / ".join(amount(value, unit) for unit, value in zip(Load._fields, load, strict=True) if value)


def _counted_load(verb: str, load: Load) -> str:
    return f"{verb} {_load(load)}" if verb and any(load) else ""


def _task(stop: Stop) -> str:
    tasks = (_counted_load("drop", Load.dropped_at(stop)), _counted_load("pick up", Load.picked_up_at(stop)))
    return ", ".join(filter(None, tasks))


def _notes(stop: Stop) -> Iterator[str]:
    if stop.pair:
        yield f"{stop.pair_end} of {stop.pair}"
    yield from (f"{title}: {text}" for title, text in stop.details)
    if stop.skills:
        yield f"needs: {', '.join(sorted(stop.skills))}"


def _faults(activity: Activity, violations: Sequence[Violation]) -> Iterator[str]:
    """Parcels can share an id and differ in their windows, so each is late by its own times."""
    closes = activity.stop.windows[-1][1] if activity.stop.windows else math.inf
    for code in dict.fromkeys(violation.code for violation in violations):
        if code != ViolationCode.LATE:
            yield f"breaks a rule: {code.replace('_', ' ')}"
        elif activity.start_s > closes:
            yield f"{duration(max(activity.start_s - closes, 60))} late"


def _loadings(route: Route) -> Iterator[Loading]:
    """The last drop of a trip goes in first. Where a list gives no amounts, each stop is taken for a drop."""
    trips: list[list[Parcel]] = []
    for activity in route.activities:
        stop, drop = activity.stop, Load.dropped_at(activity.stop)
        if _KINDS.get(activity.kind, _Kind()).loading:
            trips.append([])
        elif activity.kind == ActivityKind.STOP and stop.pair is None and (any(drop) or not stop.has_parcel):
            trips[-1].append(Parcel(activity.number, label(stop), _load(drop)))
    for number, parcels in enumerate(trips, 1):
        trip = f" for trip {number}" if len(trips) > 1 else ""
        if parcels:
            yield Loading(f"Load{trip} in this order. The first goes in deepest.", tuple(reversed(parcels)))


def _gauges(route: Route) -> Iterator[Gauge]:
    vehicle, capacity = route.vehicle, route.vehicle.capacity
    if math.isinf(capacity.kg):  # A vehicle that is already loaded still has a rated payload.
        capacity = capacity._replace(kg=vehicle.model.payload_kg)
    for unit, used, most in (
        *zip(Load._fields, route.peak_load, capacity, strict=True),
        ("kWh", route.energy_kwh, vehicle.battery_kwh),
        ("km", route.distance_km, vehicle.range_km),
    ):
        if 0 < used < math.inf and 0 < most < math.inf:
            text = f"{figure(used, 0 if most >= 100 or unit == 'pieces' else 1)} of {amount(most, unit)}"
            yield Gauge(text, round(min(100 * used / most, 100), 1), used / most > 1 + _ROUNDING)
