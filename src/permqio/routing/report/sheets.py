"""What a driver needs to know of the day as a whole."""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from string import ascii_uppercase

from permqio.arrays import Floats
from permqio.palette import route_colour, route_dashes
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Baseline, Solution
from permqio.routing.model.stops import Load
from permqio.routing.report.contents import Gauge, Position, Sheet
from permqio.routing.report.days import Calendar
from permqio.routing.report.entries import Timetable
from permqio.routing.report.excerpt import fleet_of
from permqio.routing.report.loadings import loadings
from permqio.routing.report.phrases import excess, excess_minutes, kwh, with_driver
from permqio.routing.report.punctuality import late_calls
from permqio.routing.report.replanning import briefing, was_on
from permqio.routing.report.verdict import savings
from permqio.times import HOUR
from permqio.wording import amount, clock, counted, figure, one_line

_ROUNDING = 1e-6  # Weights that add up to the payload exactly may come out above it.
_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]  # Those two read as digits.
_COUNTS = ("pieces", "stops", "min overtime")


def sheets_of(solution: Solution, calendar: Calendar) -> Iterator[Sheet]:
    """A vehicle keeps its letter and its colour from day to day, and from the morning to noon."""
    used = {route.name for route in solution.routes} | {vehicle.id for vehicle, places in solution.past if places}
    names = dict.fromkeys(vehicle.id for vehicle in fleet_of(solution) if vehicle.id in used)
    numbers = {name: number for number, name in enumerate(names)}
    for planned in solution.routes:
        done = sum(was_on(stop, planned.vehicle) for stop in solution.done)
        route, vehicle, number = _counted_on(planned, done), planned.vehicle, numbers[planned.name]
        baselines = {name: Baseline((each,)) for name, each in route.baselines.items() if len(solution.routes) > 1}
        entries = tuple(Timetable(solution, route).entries())
        line = tuple(filter(None, (entry.position for entry in entries))) if route.is_mapped else ()
        yield Sheet(
            vehicle=one_line(route.name),
            driver=one_line(vehicle.driver if vehicle.driver != vehicle.id else ""),
            name=with_driver(vehicle),
            date=calendar.heading(calendar.day_of(vehicle)) + _replanned(solution),
            model=one_line(vehicle.model.name) + (", estimated" if vehicle.is_model_guessed else ""),
            letter=_letter(number) if len(numbers) > 1 else "",
            colour=route_colour(number),
            dashes=route_dashes(number),
            summary=_summary(route, done),
            brief=f"{counted(len(route.stops), 'stop')}, {clock(route.departure_s)}–{clock(route.end_s)}",
            saving=" ".join(savings(solution, Baseline((route,)), baselines)),
            gauges=tuple(_gauges(route, done)),
            violations=tuple(map(one_line, route.broken_rules)),
            notice=" ".join(_notice(route)),
            overtime_s=route.overtime_s,
            briefing=briefing(solution, vehicle),
            loadings=tuple(loadings(route, solution)),
            entries=entries,
            line=line if route.road_line is None or not line else positions(route.road_line),
            follows_roads=route.road_line is not None,
        )


def positions(line: Floats) -> tuple[Position, ...]:
    return tuple(map(tuple, line.tolist()))


def driving_s(route: Route) -> float:
    return math.fsum(leg.duration_s for leg in route.legs)


def _letter(index: int) -> str:
    before, last = divmod(index, len(_LETTERS))
    return (_letter(before - 1) if before else "") + _LETTERS[last]


def _replanned(solution: Solution) -> str:
    now = solution.instance.now_s
    return "" if now is None else f", from {clock(now)}"


def _counted_on(route: Route, done: int) -> Route:
    """So that a stop whose place in the day is the same keeps its number from the morning's sheet and loading list."""
    activities = tuple(dataclasses.replace(each, number=each.number + done) for each in route.activities if done)
    return dataclasses.replace(route, activities=activities or route.activities)


def _summary(route: Route, done: int) -> str:
    start, end = route.activities[0], route.activities[-1]
    is_back = (end.stop.id, end.stop.position) == (route.vehicle.start.id, route.vehicle.start.position)
    parts = [
        counted(len(route.stops), "stop") + (f" after {done:,} done" if done else ""),
        f"load {clock(start.start_s)}" if start.setup_s else "",
        f"leave {clock(_moves_off(route))}",
        f"{'back' if is_back else 'done'} {clock(route.end_s)}",
        f"{figure(route.distance_km, 1)} km, {kwh(route.energy_kwh)} kWh"
        if math.isfinite(route.distance_km)
        else "not counting a leg that has no road",
    ]
    return ", ".join(filter(None, parts))


def _notice(route: Route) -> Iterator[str]:
    for call in late_calls([route]):
        yield f"Stop {call.number} is {excess(call.late_s)} late."
    if route.overtime_s:
        yield f"The day has {excess(route.overtime_s)} of overtime."


def _gauges(route: Route, done: int) -> Iterator[Gauge]:
    vehicle, capacity = route.vehicle, route.vehicle.capacity
    if math.isinf(capacity.kg):  # A vehicle that is already loaded still has a rated payload.
        capacity = capacity._replace(kg=vehicle.model.payload_kg)
    sums = (
        ("kWh", route.energy_kwh, vehicle.battery_kwh),
        ("km", route.distance_km, vehicle.range_km),
        ("h driving", driving_s(route) / HOUR, vehicle.max_driving_hours),
    )
    for unit, used, most in (
        *zip(Load._fields, route.peak_load, capacity, strict=True),
        ("stops", done + len(route.stops), vehicle.max_stops),
        *(() if done else sums),  # The route lacks the morning's share of them, and would seem to have room.
        ("min overtime", excess_minutes(route.overtime_s), vehicle.overtime_min),
    ):
        if 0 < used < math.inf and 0 < most < math.inf:
            text = f"{figure(used, 0 if most >= 100 or unit in _COUNTS else 1)} of {amount(most, unit)}"
            yield Gauge(text, round(min(100 * used / most, 100), 1), used / most > 1 + _ROUNDING)


def _moves_off(route: Route) -> float:
    """After any break that it takes before leaving."""
    start, *others = route.activities
    still = itertools.takewhile(lambda each: each.kind == ActivityKind.BREAK and not each.driven_share, others)
    return max(each.departure_s for each in (start, *still))
