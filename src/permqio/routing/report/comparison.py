"""A plan beside its baselines."""

import math
from collections.abc import Iterator, Mapping

from permqio.routing.model.codes import Objective
from permqio.routing.model.solution import AS_GIVEN, SHORTEST, Baseline, Solution, Totals
from permqio.routing.report.contents import Table
from permqio.routing.report.excerpt import Excerpt, fleet_of
from permqio.wording import counted, figure

_NIL_PERCENT = 0.05  # Less than this prints as 0.0%.
_NAMES = {AS_GIVEN: "Plan as given", SHORTEST: "Shortest plan"}
_NAMES_FOR_ONE_VEHICLE = {AS_GIVEN: "Order as given", SHORTEST: "Shortest tour"}
_LESS = {
    Objective.ENERGY: "uses {} less energy",
    Objective.DISTANCE: "is {} shorter",
    Objective.TIME: "takes {} less time",
    Objective.COST: "costs {} less",
}


def saving_percent(ours: Totals, theirs: Totals, objective: Objective) -> float | None:
    """None if the baseline cannot be driven, or serves another number of stops."""
    return percent_less(ours.measure(objective), theirs.measure(objective)) if ours.stops == theirs.stops else None


def percent_less(cost: float, other: float) -> float | None:
    if not math.isfinite(other - cost):
        return None
    return 100 * (other - cost) / abs(other) if other else 0.0


def kwh(energy: float) -> str:
    """A cargo bike's whole day is less than one leg of a truck's."""
    return figure(energy, 3 if abs(energy) < 1 else 2)


def comparison(solution: Solution) -> Table:
    has_diesel = any(vehicle.model.fuel == "diesel" for vehicle in fleet_of(solution))
    has_costs = any(vehicle.has_costs for vehicle in fleet_of(solution))
    ours = solution.totals

    def row(name: str, totals: Totals) -> dict[str, str]:
        percent = saving_percent(ours, totals, solution.instance.minimize)
        saving = "-" if percent is None else "nil" if abs(percent) < _NIL_PERCENT else f"{percent:.1f}%"
        return {
            "": name,
            "Stops": f"{totals.stops:,}",
            **({"Vehicles": f"{totals.vehicles:,}"} if len(fleet_of(solution)) > 1 else {}),
            "km": figure(totals.distance_km, 1),
            "Hours": figure(totals.hours, 1),
            "kWh": kwh(totals.energy_kwh),
            **({"Litres": figure(totals.litres), "kg CO₂e": figure(totals.co2_kg)} if has_diesel else {}),
            **({"Cost": figure(totals.cost)} if has_costs else {}),
            **({"Saving": "" if totals is ours else saving} if solution.baselines else {}),
        }

    names = _names(solution)
    rows = [row("This plan", ours), *(row(names[name], each.totals) for name, each in solution.baselines.items())]
    return (tuple(rows[0]), *(tuple(each.values()) for each in rows))


def verdict(solution: Solution) -> str:
    """The savings in a sentence or two, and how sure the answer is."""
    if isinstance(solution, Excerpt):
        return ""
    if not solution.searched:
        rules = f"breaks {counted(len(solution.violations), 'rule')}" if solution.violations else "keeps every rule"
        return f"This is the plan as given, with no search. It {rules}."
    sentences = list(savings(solution, solution, solution.baselines))
    if solution.interrupted:
        sentences.append("The search was interrupted, so this is the best so far.")
    elif solution.routes:
        is_proved = all(route.optimal for route in solution.routes)
        sentences.append(f"The plan is {'proved optimal' if is_proved else 'the best found, and not proved optimal'}.")
    return " ".join(sentences)


def savings(solution: Solution, part: Baseline, baselines: Mapping[str, Baseline]) -> Iterator[str]:
    """A sentence for each baseline of the solution, or of a part of it."""
    objective, ours = solution.instance.minimize, part.totals
    subject = "This plan" if part is solution else "This route"
    for name, baseline in baselines.items():
        other, theirs = _names(solution)[name].lower(), baseline.totals
        percent, more = saving_percent(ours, theirs, objective), ours.stops - theirs.stops
        if math.isinf(theirs.distance_km):
            yield f"The {other} cannot be driven, as one of its legs has no road."
        elif baseline.violations:
            yield f"The {other} breaks {counted(len(baseline.violations), 'rule')}."
        elif more > 0:
            yield f"{subject} serves {counted(more, 'stop')} more than the {other}."
        elif percent is None or percent <= -_NIL_PERCENT:
            yield f"{subject} serves stops of higher priority than the {other}."
        elif percent >= _NIL_PERCENT:
            yield f"{subject} {_LESS[objective].format(f'{percent:.1f}%')} than the {other}."
            subject = "It"
        elif name == AS_GIVEN or objective != Objective.DISTANCE:
            yield f"There is no saving over the {other}."


def _names(solution: Solution) -> dict[str, str]:
    is_shared = any(len(group.vehicles) > 1 for group in solution.instance.groups)
    return _NAMES if is_shared else _NAMES_FOR_ONE_VEHICLE
