"""From a solution to its report."""

import datetime
from collections.abc import Iterator

from permqio.routing.model.energy import FIGURES
from permqio.routing.model.solution import AS_GIVEN, Solution
from permqio.routing.report.comparison import comparison, kwh, verdict
from permqio.routing.report.contents import Omission, Report, Total
from permqio.routing.report.excerpt import Excerpt, fleet_of, idle_vehicles
from permqio.routing.report.sheets import label, positions, sheet_of
from permqio.wording import counted, figure, one_line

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
    day = instance.date or datetime.date.today()
    return Report(
        title=one_line(instance.name) or "Delivery plan",
        date=f"{'' if instance.date else 'Planned on '}{day:%A} {day.day} {day:%B %Y}",
        headline=_headline(solution),
        violations_heading=f"This plan breaks {counted(len(solution.violations), 'rule')}",
        violations=tuple(map(one_line, solution.broken_rules)),
        unserved_heading=f"{left_out} cannot be served" if solution.searched else f"{left_out} not served",
        unserved=tuple(
            Omission(label(each.stop), one_line(each.reason), each.stop.position) for each in solution.unserved
        ),
        alert=alert,
        warnings=tuple(one_line(each.message) for each in solution.diagnostics),
        cautions=tuple(filter(None, [alert, _NO_SERVICE_TIMES if is_untimed else ""])),
        totals=tuple(_totals(solution)),
        sheets=tuple(sheet_of(solution, index) for index in range(len(solution.routes))),
        idle=tuple(map(one_line, idle_vehicles(solution))),
        comparison=comparison(solution),
        verdict=verdict(solution),
        baseline_violations=_baseline_violations(solution),
        caveats=tuple(_caveats(solution)),
        credit=_CREDIT if basemap or solution.distances in ("map", "osrm") else "",
        basemap={kind: tuple(map(positions, lines)) for kind, lines in vars(basemap).items()} if basemap else {},
        is_excerpt=isinstance(solution, Excerpt),
    )


def _headline(solution: Solution) -> str:
    totals, vehicles = solution.totals, len(fleet_of(solution))
    stops, fleet = counted(totals.stops + len(solution.unserved), "stop"), counted(vehicles, "vehicle")
    served = f"{totals.stops:,} of {stops}" if solution.unserved else stops
    used = f"{totals.vehicles} of {fleet}" if totals.vehicles < vehicles else fleet
    how = f"planned for least {solution.instance.minimize}" if solution.searched else "as given"
    seeds = [route.seed for route in solution.routes if route.seed is not None and not route.optimal]
    return f"{served} on {used}, {how}" + (f", seed {seeds[0]}" if seeds else "")


def _totals(solution: Solution) -> Iterator[Total]:
    totals = solution.totals
    yield Total("Stops served", f"{totals.stops:,}", f"of {totals.stops + len(solution.unserved):,}")
    yield Total("Energy, estimated", kwh(totals.energy_kwh), "kWh")
    yield Total(
        "Straight lines" if solution.distances == _STRAIGHT else "Distance", figure(totals.distance_km, 1), "km"
    )
    yield Total("Time out", figure(totals.hours, 1), "hours")
    if totals.litres:
        yield Total("CO₂e from diesel", figure(totals.co2_kg, 1), "kg")
    if any(vehicle.has_costs for vehicle in fleet_of(solution)):
        yield Total("Cost", figure(totals.cost), "")


def _baseline_violations(solution: Solution) -> tuple[str, ...]:
    rules = solution.baselines[AS_GIVEN].broken_rules if AS_GIVEN in solution.baselines else []
    if len(rules) > _MOST_BASELINE_VIOLATIONS:
        rules[_MOST_BASELINE_VIOLATIONS:] = [f"And {len(rules) - _MOST_BASELINE_VIOLATIONS:,} more."]
    return tuple(map(one_line, rules))


def _caveats(solution: Solution) -> Iterator[str]:
    instance, vehicles = solution.instance, fleet_of(solution)
    yield _SOURCES.get(solution.distances, f"Distances are from {one_line(solution.distances)}.")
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
