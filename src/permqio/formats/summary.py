"""A result as a person reads it."""

import math
import textwrap

from permqio.arrays import Ints
from permqio.formats.fleets.solutions import FleetAnswer
from permqio.formats.line_reader import plain
from permqio.formats.problem_file import FLEETS, ProblemFile
from permqio.problems import Fleet
from permqio.result import Result

_WIDTH = 100
_INDENT = 9


def summary(instance: ProblemFile, result: Result, initial: Ints | None = None) -> str:
    """Labelled lines, the order first, so that a long one does not push the figures off the screen."""
    describe = _plan_fields if instance.kind in FLEETS else _order_fields
    evaluations = f"{result.evaluations:,} evaluation{'' if result.evaluations == 1 else 's'}"
    fields = describe(instance, result, initial) | {
        "Search": f"{result.method}, {evaluations} in {result.seconds:.2f} s, seed {result.seed}",
        "Stopped": result.stop_reason.replace("_", " "),
    }
    lines = {f"{name}: ": value for name, value in fields.items() if value is not None}
    indent = max(_INDENT, *map(len, lines))
    return "".join(
        textwrap.fill(value, _WIDTH, initial_indent=label.ljust(indent), subsequent_indent=" " * indent) + "\n"
        for label, value in lines.items()
    )


def _order_fields(instance: ProblemFile, result: Result, initial: Ints | None) -> dict[str, str | None]:
    cost = _figure(result.cost) if math.isfinite(result.cost) else "inf (every route found has a forbidden leg)"
    return {
        "Order": (", " if instance.labels else " ").join(instance.names(result.permutation)),
        "Problem": f"{instance.kind}, size {instance.problem.size:,} ({instance.name})",
        "Cost": cost + (" (optimal)" if result.optimal else ""),
        "Bound": None if result.optimal or result.bound is None else _gap(result.bound, result.cost),
        "Initial": None if initial is None else _saving(instance.problem.cost(initial), result.cost),
        "Score": None if result.score is None else _figure(result.score),
    }


def _gap(bound: float, cost: float) -> str:
    """As a share of the cost, so that it is the most that any search could still save."""
    share = f" (a gap of {(cost - bound) / abs(cost):.2%})" if 0 < abs(cost) < math.inf else ""
    return _figure(bound) + share


def _plan_fields(instance: ProblemFile, result: Result, initial: Ints | None) -> dict[str, str | None]:
    assert isinstance(instance.problem, Fleet)
    answer, stops = FleetAnswer(instance, result.permutation), len(instance.problem.stops)
    missed, forgone = len(answer.missed), len(answer.unserved) - len(answer.missed)
    listed = " ".join(map(str, answer.missed))
    routes = {f"Route {number}": " ".join(map(str, route)) for number, route in answer.numbered_routes() if route}
    remark = f" (not feasible: {missed:,} unserved)" if missed else " (optimal)" if result.optimal else ""
    return {
        "Unserved": f"the best plan found leaves out {missed:,} of the stops that must be served: {listed}"
        if missed
        else None,
        **routes,
        "Problem": f"{instance.kind}, {stops:,} stop{'' if stops == 1 else 's'} ({instance.name})",
        "Vehicles": f"{len(routes):,} of {len(answer.routes):,}",
        "Left out": f"{forgone:,} of the stops with a prize, which the cost includes" if forgone else None,
        "Cost": _figure(answer.plan.cost) + remark,
        "Initial": None if initial is None else _plan_saving(FleetAnswer(instance, initial), answer),
    }


def _plan_saving(before: FleetAnswer, after: FleetAnswer) -> str:
    """Costs compare only between plans that keep the rules and serve as much."""
    cost, faults = before.plan.cost, before.plan.violations
    if faults:
        return f"{_figure(cost)}, but against the rules: {', '.join(sorted({fault.rule for fault in faults}))}"
    if len(before.missed) != len(after.missed):
        return f"{_figure(cost)}, with {len(before.missed):,} unserved"
    return _saving(cost, after.plan.cost)


def _saving(before: float, after: float) -> str:
    if after >= before or math.isclose(after, before, rel_tol=1e-12):
        return f"{_figure(before)}, not improved"
    share = f" ({(before - after) / before:.2%})" if 0 < before < math.inf else ""
    return f"{_figure(before)}, improved by {_figure(before - after)}{share}"


def _figure(value: float) -> str:
    return str(plain(value)) if float(value).is_integer() else f"{value:.12g}"
