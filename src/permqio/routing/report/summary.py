"""From a solution to its report."""

from collections.abc import Iterator

from permqio.routing.model.energy import FIGURES
from permqio.routing.model.solution import AS_GIVEN, Baseline, Solution, Totals, Unserved
from permqio.routing.report.comparison import comparison, overtime_s
from permqio.routing.report.contents import Day, Omission, Report, Total
from permqio.routing.report.days import Calendar
from permqio.routing.report.excerpt import Excerpt, fleet_of, is_off_duty, set_aside, unused_vehicles
from permqio.routing.report.notices import notices
from permqio.routing.report.phrases import excess_minutes, kwh, label, with_driver
from permqio.routing.report.punctuality import late_calls
from permqio.routing.report.replanning import briefing
from permqio.routing.report.sheets import positions, sheets_of
from permqio.routing.report.verdict import verdict
from permqio.wording import clock, counted, figure, one_line

_MOST_BASELINE_VIOLATIONS = 8  # The JSON has them all.
_STRAIGHT = "straight-line"
_CREDIT = "Roads © OpenStreetMap contributors"
_SOURCES = {
    _STRAIGHT: "Distances are straight-line estimates, and times are at each vehicle's usual speed.",
    "matrix": "Distances are from the matrix that was given.",
    "osrm": f"Distances and speeds are from OSRM. {_CREDIT}.",
    "map": f"Distances and speeds are from the map that was given. {_CREDIT}.",
}
_ALERT = (
    "These times and distances cannot be relied on: they are for straight lines, and real roads are often half as "
    "long again, or more. Planning with a free map file of the area, such as from download.geofabrik.de, mends that."
)
_NO_SERVICE_TIMES = "The times leave out parking and unloading, as no stop has a service time."


def report_of(solution: Solution) -> Report:
    instance, basemap = solution.instance, solution.basemap
    alert = _ALERT if solution.distances == _STRAIGHT else ""
    is_untimed = any(each.code == "no_service_times" for each in solution.diagnostics)
    left_out = counted(len(solution.unserved), "stop")
    calendar = Calendar(instance)
    days = tuple(_days(solution, calendar))
    return Report(
        title=one_line(instance.name) or "Delivery plan",
        date=" to ".join(dict.fromkeys([days[0].heading, days[-1].heading])) or calendar.heading(""),
        headline=_headline(solution, len(days)),
        violations_heading=f"This plan breaks {counted(len(solution.violations), 'rule')}",
        violations=tuple(_broken_rules(solution, calendar)),
        unserved_heading=f"{left_out} cannot be served" if solution.searched else f"{left_out} not served",
        unserved=tuple(_omission(each, calendar) for each in solution.unserved),
        notices=tuple(notices(solution, calendar)),
        briefings=tuple(filter(None, (briefing(solution, vehicle) for vehicle in fleet_of(solution)))),
        alert=alert,
        warnings=tuple(one_line(each.message) for each in solution.diagnostics),
        cautions=tuple(filter(None, [alert, _NO_SERVICE_TIMES if is_untimed else ""])),
        totals=tuple(_totals(solution)),
        days=days,
        sheets=tuple(sheets_of(solution, calendar)),
        idle=tuple(with_driver(each) for each in unused_vehicles(solution) if not is_off_duty(each, solution)),
        comparison=comparison(solution),
        verdict=verdict(solution),
        baseline_violations=_baseline_violations(solution, calendar),
        caveats=tuple(_caveats(solution)),
        credit=_CREDIT if basemap or solution.distances in ("map", "osrm") else "",
        basemap={kind: tuple(map(positions, lines)) for kind, lines in vars(basemap).items()} if basemap else {},
        is_excerpt=isinstance(solution, Excerpt),
    )


def _omission(unserved: Unserved, calendar: Calendar) -> Omission:
    stop = unserved.stop
    return Omission(calendar.dated(stop, label(stop)), one_line(unserved.reason), stop.position)


def _broken_rules(plan: Baseline, calendar: Calendar) -> list[str]:
    return [calendar.dated(route.vehicle, one_line(rule)) for route in plan.routes for rule in route.broken_rules]


def _days(solution: Solution, calendar: Calendar) -> Iterator[Day]:
    fleet = fleet_of(solution)
    for day in dict.fromkeys(map(calendar.day_of, fleet)):
        routes = {n: route for n, route in enumerate(solution.routes, 1) if calendar.day_of(route.vehicle) == day}
        totals, used = Totals.of(list(routes.values())), {route.name for route in routes.values()}
        work = f"{counted(totals.stops, 'stop')} on {counted(len(used), 'vehicle')}"
        idle = (each for each in fleet if calendar.day_of(each) == day and each.id not in used)
        yield Day(
            heading=day and calendar.heading(day),
            summary=day and f"{work}, {figure(totals.distance_km, 1)} km, {kwh(totals.energy_kwh)} kWh",
            sheets=tuple(routes),
            unserved=tuple(
                _omission(each, calendar) for each in solution.unserved if calendar.day_of(each.stop) == day
            ),
            idle=tuple(with_driver(each) for each in idle if not is_off_duty(each, solution)),
        )


def _headline(solution: Solution, days: int) -> str:
    instance, served = solution.instance, solution.totals.stops
    used, vehicles = solution.totals.vehicles, len({each.id for each in fleet_of(solution)})
    stops, fleet = counted(served + len(solution.unserved), "stop"), counted(vehicles, "vehicle")
    what = f"{served:,} of {stops}" if solution.unserved else stops
    what += f" after {len(solution.done):,} done," if solution.done else ""
    who = f"{used} of {fleet}" if used < vehicles else fleet
    span = f" over {days:,} days" if days > 1 else ""
    again = "" if instance.now_s is None else f" again from {clock(instance.now_s)}"
    evenly = f" with even shares of {instance.balance}" if instance.balance else ""
    how = f"planned{again} for least {instance.minimize}{evenly}" if solution.searched else f"as given{again}"
    seeds = [route.seed for route in solution.routes if route.seed is not None and not route.optimal]
    return f"{what} on {who}{span}, {how}" + (f", seed {seeds[0]}" if seeds else "")


def _totals(solution: Solution) -> Iterator[Total]:
    totals, late, overtime = solution.totals, len(late_calls(solution.routes)), overtime_s(solution)
    if done := sum(status == "done" for _, status in set_aside(solution)):
        yield Total("Done", f"{done:,}", "stop" if done == 1 else "stops")
    name = "Still to serve" if done else "Stops served"
    yield Total(name, f"{totals.stops:,}", f"of {totals.stops + len(solution.unserved):,}")
    if late:
        yield Total("Late", f"{late:,}", "stop" if late == 1 else "stops", is_alarming=True)
    yield Total("Energy, estimated", kwh(totals.energy_kwh), "kWh")
    yield Total(
        "Straight lines" if solution.distances == _STRAIGHT else "Distance", figure(totals.distance_km, 1), "km"
    )
    yield Total("Time out", figure(totals.hours, 1), "hours")
    if overtime:
        yield Total("Overtime", f"{excess_minutes(overtime):,}", "min", is_alarming=True)
    if totals.litres:
        yield Total("CO₂e from diesel", figure(totals.co2_kg, 1), "kg")
    if any(vehicle.has_costs for vehicle in fleet_of(solution)):
        yield Total("Cost", figure(totals.cost), "")


def _baseline_violations(solution: Solution, calendar: Calendar) -> tuple[str, ...]:
    rules = _broken_rules(solution.baselines[AS_GIVEN], calendar) if AS_GIVEN in solution.baselines else []
    if len(rules) > _MOST_BASELINE_VIOLATIONS:
        rules[_MOST_BASELINE_VIOLATIONS:] = [f"And {len(rules) - _MOST_BASELINE_VIOLATIONS:,} more."]
    return tuple(rules)


def _caveats(solution: Solution) -> Iterator[str]:
    instance, vehicles = solution.instance, fleet_of(solution)
    yield _SOURCES.get(solution.distances, f"Distances are from {one_line(solution.distances)}.")
    if instance.traffic != 1:
        yield f"For traffic, each travel time is multiplied by {instance.traffic:g}."
    if instance.now_s is not None:
        yield f"The figures are those of the day from {clock(instance.now_s)} on."
    models = list(dict.fromkeys(vehicle.model for vehicle in vehicles))
    share = "all" if all(len(model.estimates) == len(FIGURES) for model in models) else "some"
    guessed = f", {share} of whose figures are estimates too" if any(model.estimates for model in models) else ""
    *others, last = dict.fromkeys(f"the {one_line(model.name)}" for model in models)
    names = f"models of {', '.join(others)} and {last}" if others else f"a model of {last}"
    yield f"Energy is an estimate, from {names}{guessed}."
    if solution.distances == "map" and not solution.has_terrain:
        yield "No heights came with the map, so the roads are taken as flat."
    if solution.distances != "map" and any(stop.elevation_m is not None for stop in instance.stops):
        yield "Only the net climb between stops is known, so hills are understated."
    if any(vehicle.is_model_guessed for vehicle in vehicles):
        yield "A vehicle marked as estimated has no base, and takes the preset nearest to its payload."
    if not instance.has_weights:
        yield "The list has no weights, so the load does not enter the energy."
