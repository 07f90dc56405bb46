"""What the terminal, the page and the picture all say about a whole day."""

import math

from permqio.routing.exports.findings import Findings
from permqio.routing.exports.wording import NIL_PERCENT, amount, clock, counted, figure
from permqio.routing.model.routes import Route
from permqio.routing.model.solution import Baseline, Totals
from permqio.routing.model.stops import Load
from permqio.wording import one_line

BASELINE_NAMES = {"as_given": "As given", "shortest": "Shortest plan"}
GOAL_COLUMNS = {"energy": "kWh", "distance": "km", "time": "Hours", "cost": "Cost"}

_LESS = {
    "energy": "uses {} less energy",
    "distance": "is {} shorter",
    "time": "takes {} less time",
    "cost": "costs {} less",
}
_MOST_RULES = 8


def headline(plan: Findings) -> str:
    totals = plan.totals
    stops = counted(totals.stops + len(plan.unserved), "stop")
    served = f"{totals.stops:,} of {stops}" if plan.unserved else stops
    fleet = counted(len(plan.vehicles), "vehicle")
    used = f"{totals.vehicles} of {fleet}" if totals.vehicles < len(plan.vehicles) else fleet
    return f"{served} on {used}, planned for least {plan.minimize}"


def unserved_heading(plan: Findings) -> str:
    return f"{counted(len(plan.unserved), 'stop')} cannot be served"


def route_summary(route: Route) -> str:
    ending = "back" if route.calls[-1].stop == route.calls[0].stop else "done"
    times = f"leave {clock(route.departure_s)}, {ending} {clock(route.end_s)}"
    driven = f"{figure(route.distance_km, 1)} km, {figure(route.energy_kwh)} kWh"
    return f"{counted(len(route.stops), 'stop')}, {times}, {driven}"


def model_name(route: Route) -> str:
    return one_line(route.vehicle.model.name) + (", estimated" if route.vehicle.is_model_guessed else "")


def fullness(route: Route) -> list[tuple[str, float]]:
    """How much of each of its limits the vehicle needs: in words, and as a share."""
    vehicle = route.vehicle
    capacity = vehicle.capacity
    if math.isinf(capacity.kg):  # A vehicle that is already loaded still has a rated payload.
        capacity = capacity._replace(kg=vehicle.model.payload_kg)
    uses = [
        *zip(Load._fields, route.peak_load, capacity, strict=True),
        ("kWh", route.energy_kwh, vehicle.battery_kwh),
        ("km", route.distance_km, vehicle.range_km),
    ]
    return [
        (f"{figure(used, 0 if most >= 100 or unit == 'pieces' else 1)} of {amount(most, unit)}", used / most)
        for unit, used, most in uses
        if used > 0 and 0 < most < math.inf
    ]


def idle_vehicles(plan: Findings) -> list[str]:
    used = {route.name for route in plan.routes}
    return [one_line(vehicle.id) for vehicle in plan.vehicles if vehicle.id not in used]


def saving_percent(plan: Findings, baseline: Baseline) -> float | None:
    """In what is minimised. None if the baseline cannot be driven, or serves another number of stops."""
    ours, theirs = (totals.measure(plan.minimize) for totals in (plan.totals, baseline.totals))
    if not math.isfinite(theirs) or plan.totals.stops != baseline.totals.stops:
        return None
    return float(100 * (theirs - ours) / abs(theirs)) if theirs else 0.0


def comparison(plan: Findings) -> list[list[str]]:
    """A header, then a row for the plan and for each baseline."""
    has_diesel = any(vehicle.model.fuel == "diesel" for vehicle in plan.vehicles)
    has_costs = any(vehicle.has_costs for vehicle in plan.vehicles)

    def cells(totals: Totals) -> list[str]:
        extras = [figure(totals.litres, 1)] * has_diesel + [figure(totals.cost)] * has_costs
        driven = [figure(totals.distance_km, 1), figure(totals.hours, 1), figure(totals.energy_kwh)]
        return [f"{totals.stops:,}", f"{totals.vehicles:,}", *driven, *extras]

    rows = [["", "Stops", "Vehicles", "km", "Hours", "kWh", *["Litres"] * has_diesel, *["Cost"] * has_costs, "Saving"]]
    rows.append(["This plan", *cells(plan.totals), ""])
    for name, baseline in plan.baselines.items():
        percent = saving_percent(plan, baseline)
        saving = "-" if percent is None else "nil" if abs(percent) < NIL_PERCENT else f"{percent:.1f}%"
        rows.append([BASELINE_NAMES[name], *cells(baseline.totals), saving])
    return rows


def verdict(plan: Findings) -> str:
    """The savings in a sentence or two, and how sure the answer is."""
    sentences: list[str] = []
    for name, baseline in plan.baselines.items():
        other = "the plan as given" if name == "as_given" else "the shortest plan that keeps the rules"
        percent, more = saving_percent(plan, baseline), plan.totals.stops - baseline.totals.stops
        subject = "It" if sentences and sentences[-1].startswith("This") else "This plan"
        if baseline.broken_rules:
            sentences.append(f"The plan as given breaks {counted(len(baseline.broken_rules), 'rule')}.")
        elif more > 0:
            sentences.append(f"{subject} serves {counted(more, 'stop')} more than {other}.")
        elif more < 0 or (percent or 0) <= -NIL_PERCENT:
            sentences.append(f"{subject} serves stops of higher priority than {other}.")
        elif percent is not None and percent >= NIL_PERCENT:
            sentences.append(f"{subject} {_LESS[plan.minimize].format(f'{percent:.1f}%')} than {other}.")
        elif name == "as_given" or plan.minimize != "distance":
            sentences.append(f"There is no saving over {other}.")
    if plan.interrupted:
        sentences.append("The search was interrupted, so this is the best so far.")
    elif plan.routes:
        is_proved = all(route.optimal for route in plan.routes)
        sentences.append(
            "The plan is " + ("proved optimal." if is_proved else "the best found, and not proved optimal.")
        )
    return " ".join(sentences)


def broken_rules(plan: Findings) -> list[str]:
    """The first few of those that the plan as given breaks. The JSON has them all."""
    rules = plan.baselines["as_given"].broken_rules if "as_given" in plan.baselines else []
    rest = [f"And {len(rules) - _MOST_RULES:,} more."] if len(rules) > _MOST_RULES else []
    return [*map(one_line, rules[:_MOST_RULES]), *rest]
