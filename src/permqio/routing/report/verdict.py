"""What the comparison with the baselines shows, in sentences."""

import math
from collections.abc import Iterator, Mapping

from permqio.routing.model.codes import Balance, Objective
from permqio.routing.model.solution import AS_GIVEN, CHEAPEST, UNBALANCED, Baseline, Solution
from permqio.routing.report.comparison import (
    NIL_PERCENT,
    baseline_names,
    has_same_stops,
    overtime_s,
    percent_less,
    spread,
)
from permqio.routing.report.excerpt import Excerpt
from permqio.routing.report.phrases import kwh
from permqio.routing.report.punctuality import late_calls
from permqio.wording import counted, figure

_NIL_MONEY = 0.005
_LESS_AND_MORE = {
    Objective.ENERGY: ("uses {} less energy", "uses {} more energy"),
    Objective.DISTANCE: ("is {} shorter", "is {} longer"),
    Objective.TIME: ("takes {} less time", "takes {} more time"),
    Objective.COST: ("costs {} less", "costs {} more"),
}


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
    """A sentence or two for each baseline of the solution, or of a part of it."""
    objective, names = solution.instance.minimize, baseline_names(solution)
    whole = subject = "This plan" if part is solution else "This route"
    for name, baseline in baselines.items():
        other = names[name].lower()
        percent = percent_less(part.totals.measure(objective), baseline.totals.measure(objective)) or 0.0
        if objection := _objection(part, baseline, subject, other):
            yield objection
            subject = whole
        elif name == UNBALANCED:
            yield _price_of_balance(solution, part, baseline, percent)
            subject = whole
        elif name == CHEAPEST:
            yield _price_of_saving(solution, part, baseline, percent, subject, other)
            subject = whole
        elif abs(percent) >= NIL_PERCENT:
            yield f"{subject} {_differs(objective, percent)} than the {other}{_but(part, baseline, percent)}."
            subject = "It"
        elif name == AS_GIVEN or objective != Objective.DISTANCE:
            yield f"There is no saving over the {other}."
            subject = whole


def _objection(plan: Baseline, baseline: Baseline, subject: str, other: str) -> str:
    """Why the two cannot be compared, if they cannot."""
    more = plan.totals.stops - baseline.totals.stops
    if math.isinf(baseline.totals.distance_km):
        return f"The {other} cannot be driven, as one of its legs has no road."
    if baseline.violations:
        return f"The {other} breaks {counted(len(baseline.violations), 'rule')}."
    if more > 0:
        return f"{subject} serves {counted(more, 'stop')} more than the {other}."
    if has_same_stops(plan, baseline):
        return ""
    if _priorities(plan) > _priorities(baseline):
        return f"{subject} serves stops of higher priority than the {other}."
    if more < 0:
        return f"{subject} serves {counted(-more, 'stop')} fewer than the {other}."
    return f"The {other} serves other stops, so the two are not compared."


def _priorities(plan: Baseline) -> list[float]:
    return sorted((stop.priority or 0 for route in plan.routes for stop in route.stops), reverse=True)


def _differs(objective: Objective, percent: float) -> str:
    return _LESS_AND_MORE[objective][percent < 0].format(f"{abs(percent):.1f}%")


def _but(plan: Baseline, baseline: Baseline, percent: float) -> str:
    """What the better of the two asks for its lead."""
    better, worse = (plan, baseline) if percent > 0 else (baseline, plan)
    lateness = [math.fsum(call.late_s for call in late_calls(each.routes)) for each in (better, worse)]
    excesses = {"lateness": lateness[0] - lateness[1], "overtime": overtime_s(better) - overtime_s(worse)}
    more = " and ".join(name for name, seconds in excesses.items() if seconds > 1)
    return more and f", {'but' if better is plan else 'which'} has more {more}"


def _price_of_saving(
    solution: Solution, plan: Baseline, cheapest: Baseline, percent: float, subject: str, other: str
) -> str:
    objective, ours, theirs = solution.instance.minimize, plan.totals, cheapest.totals
    if (dearer := ours.cost - theirs.cost) < _NIL_MONEY:
        return f"No cheaper plan{' with even shares' if solution.instance.balance else ''} was found."
    money = f"costs {figure(dearer)} more ({-(percent_less(ours.cost, theirs.cost) or 0):z.1f}%)"
    if percent < NIL_PERCENT:
        return f"{subject} {money} than the {other}{_but(plan, cheapest, -1)}."
    saved = theirs.energy_kwh - ours.energy_kwh
    rate = f": {figure(dearer / saved)} for each of the {kwh(saved)} kWh saved" if objective == Objective.ENERGY else ""
    return f"{subject} {_differs(objective, percent)} than the {other}, and {money}{rate}."


def _price_of_balance(solution: Solution, plan: Baseline, uneven: Baseline, percent: float) -> str:
    objective, dearer = solution.instance.minimize, plan.totals.cost - uneven.totals.cost
    prices = [_differs(objective, percent)] if percent <= -NIL_PERCENT else []
    if dearer >= _NIL_MONEY and objective != Objective.COST:
        prices.append(f"costs {figure(dearer)} more")
    unit = "hours" if solution.instance.balance == Balance.HOURS else "stops"
    price = f"For that, the plan {' and '.join(prices)}." if prices else "That costs nothing."
    shares = f"{spread(solution, plan)} {unit}, and without them {spread(solution, uneven)}"
    return f"With even shares each vehicle has {shares}. {price}"
