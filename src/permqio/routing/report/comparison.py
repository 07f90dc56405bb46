"""A plan beside its baselines, in figures."""

import math
from collections import Counter

from permqio.routing.model.codes import Balance, Objective
from permqio.routing.model.solution import AS_GIVEN, CHEAPEST, SHORTEST, UNBALANCED, Baseline, Solution, Totals
from permqio.routing.report.contents import Table
from permqio.routing.report.excerpt import fleet_of
from permqio.routing.report.phrases import excess_minutes, kwh
from permqio.routing.report.punctuality import late_calls
from permqio.routing.report.replanning import is_out_of_service
from permqio.wording import figure

NIL_PERCENT = 0.05  # Less than this prints as 0.0%.
_NAMES = {AS_GIVEN: "Plan as given", SHORTEST: "Shortest plan", CHEAPEST: "Cheapest plan", UNBALANCED: "Uneven plan"}
_NAMES_FOR_ONE_VEHICLE = _NAMES | {AS_GIVEN: "Order as given", SHORTEST: "Shortest tour", CHEAPEST: "Cheapest tour"}


def saving_percent(ours: Totals, theirs: Totals, objective: Objective) -> float | None:
    """None if the baseline cannot be driven, or serves another number of stops."""
    return percent_less(ours.measure(objective), theirs.measure(objective)) if ours.stops == theirs.stops else None


def percent_less(cost: float, other: float) -> float | None:
    if not math.isfinite(other - cost):
        return None
    return 100 * (other - cost) / abs(other) if other else 0.0


def has_same_stops(plan: Baseline, other: Baseline) -> bool:
    ours, theirs = (Counter(stop for route in each.routes for stop in route.stops) for each in (plan, other))
    return ours == theirs


def overtime_s(plan: Baseline) -> float:
    return math.fsum(route.overtime_s for route in plan.routes)


def spread(solution: Solution, plan: Baseline) -> str:
    """From the least to the most that a vehicle has of what is shared evenly. One that stays at home has none."""
    is_by_stops = solution.instance.balance != Balance.HOURS
    shares = [len(route.stops) if is_by_stops else route.hours for route in plan.routes]
    fleet = [vehicle for vehicle in fleet_of(solution) if not is_out_of_service(vehicle, solution.instance)]
    shares += [0] * (len(shares) < max(len(fleet), 1))
    return " to ".join(dict.fromkeys(figure(end(shares), 0 if is_by_stops else 1) for end in (min, max)))


def baseline_names(solution: Solution) -> dict[str, str]:
    is_shared = any(len(group.vehicles) > 1 for group in solution.instance.groups)
    return _NAMES if is_shared else _NAMES_FOR_ONE_VEHICLE


def comparison(solution: Solution) -> Table:
    """It has just the columns that say something of these plans."""
    fleet, balance, names = fleet_of(solution), solution.instance.balance, baseline_names(solution)
    plans: dict[str, Baseline] = {"This plan": solution} | {
        names[key]: each for key, each in solution.baselines.items()
    }
    has_diesel = any(vehicle.model.fuel == "diesel" for vehicle in fleet)
    shown = {
        "Vehicles": len({vehicle.id for vehicle in fleet}) > 1,
        "Litres": has_diesel,
        "kg CO₂e": has_diesel,
        "Cost": any(vehicle.has_costs for vehicle in fleet),
        "Stops each": balance == Balance.STOPS,
        "Hours each": balance == Balance.HOURS,
        "Late": any(late_calls(plan.routes) for plan in plans.values()),
        "Overtime, min": any(map(overtime_s, plans.values())),
        "Rules broken": any(plan.violations for plan in solution.baselines.values()),
        "Saving": bool(solution.baselines),
    }
    rows = [{"": name} | _figures(solution, plan) for name, plan in plans.items()]
    titles = tuple(title for title in rows[0] if shown.get(title, True))
    return (titles, *(tuple(row[title] for title in titles) for row in rows))


def _figures(solution: Solution, plan: Baseline) -> dict[str, str]:
    totals = plan.totals
    return {
        "Stops": f"{totals.stops:,}",
        "Vehicles": f"{totals.vehicles:,}",
        "km": figure(totals.distance_km, 1),
        "Hours": figure(totals.hours, 1),
        "kWh": kwh(totals.energy_kwh),
        "Litres": figure(totals.litres),
        "kg CO₂e": figure(totals.co2_kg),
        "Cost": figure(totals.cost),
        **dict.fromkeys(("Stops each", "Hours each"), spread(solution, plan)),
        "Late": f"{len(late_calls(plan.routes)):,}",
        "Overtime, min": f"{excess_minutes(overtime_s(plan)):,}",
        "Rules broken": f"{len(plan.violations):,}",
        "Saving": "" if plan is solution else _saving(solution, plan),
    }


def _saving(solution: Solution, baseline: Baseline) -> str:
    percent = saving_percent(solution.totals, baseline.totals, solution.instance.minimize)
    if percent is None or not has_same_stops(solution, baseline):
        return "-"
    return "nil" if abs(percent) < NIL_PERCENT else f"{percent:.1f}%"
