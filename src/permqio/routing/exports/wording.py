"""What the terminal, the page and the picture all say about a plan."""

import math

from permqio.routing.exports.findings import Findings
from permqio.routing.model.energy import FIGURES
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.stops import Load, Stop
from permqio.wording import one_line

BASELINE_NAMES = {"as_given": "Order as given", "shortest": "Shortest tour"}
MAP_CREDIT = "Roads © OpenStreetMap contributors"

NIL_PERCENT = 0.05  # Less than this prints as 0.0%.
_HALF_A_MINUTE = 30
_DISTANCE_SOURCES = {
    "straight-line": "Distances are straight-line estimates. Real roads are longer, and may favour another order.",
    "matrix": "Distances are from the matrix that was given.",
    "osrm": f"Distances and speeds are from OSRM. {MAP_CREDIT}.",
}


def mark(call: Activity) -> str:
    return call.kind if call.is_depot else str(call.number)


def times(call: Activity) -> list[str]:
    """When it arrives, how long it waits and when it leaves. Each is blank where it does not apply."""
    return [
        "" if call.kind == "start" else clock(call.arrival_s),
        duration(call.wait_s) if call.wait_s >= _HALF_A_MINUTE else "",
        "" if call.kind == "end" else clock(call.departure_s),
    ]


def label(stop: Stop) -> str:
    return one_line(stop.id if stop.name in ("", stop.id) else f"{stop.name} ({stop.id})")


def saving_percent(route: Route, baseline: Route) -> float | None:
    """None if the baseline cannot be driven."""
    if math.isinf(baseline.energy_kwh):
        return None
    return 100 * (baseline.energy_kwh - route.energy_kwh) / abs(baseline.energy_kwh) if baseline.energy_kwh else 0.0


def saving(route: Route, baseline: Route) -> str:
    percent = saving_percent(route, baseline)
    return "no road" if percent is None else "nil" if percent < NIL_PERCENT else f"{percent:.1f}%"


def verdict(route: Route) -> str:
    """The savings in a sentence or two, and how sure the answer is."""
    given, shortest = (saving(route, route.baselines[name]) for name in BASELINE_NAMES)
    sentences = [
        {
            "no road": "The order as given cannot be driven, as one of its legs has no road.",
            "nil": "There is no saving over the order as given.",
        }.get(given, f"This route uses {given} less energy than the order as given.")
    ]
    if route.stop_reason == "interrupted":
        return f"{sentences[0]} The search was interrupted, so both this and the shortest tour are the best so far."
    if shortest == "nil":
        sentences.append("There is no saving over the shortest tour, driven the right way round.")
    else:
        sentences.append(f"It uses {shortest} less than the shortest tour, driven in its better direction.")
    sentences.append("It is proved optimal." if route.optimal else "It is the best found, and is not proved optimal.")
    return " ".join(sentences)


def caveats(plan: Findings) -> list[str]:
    """What the figures rest on."""
    models = list(dict.fromkeys(vehicle.model for vehicle in plan.vehicles)) or [plan.vehicle]
    share = "all" if all(len(model.estimates) == len(FIGURES) for model in models) else "some"
    guessed = f", {share} of whose figures are estimates too" if any(model.estimates for model in models) else ""
    *others, last = (f"the {one_line(model.name)}" for model in models)
    names = f"models of {', '.join(others)} and {last}" if others else f"a model of {last}"
    said = [
        _DISTANCE_SOURCES[plan.distances],
        f"Energy is an estimate, from {names}{guessed}.",
    ]
    if plan.is_day and plan.distances == "straight-line":
        said.append("Times are for those straight lines at each vehicle's usual speed, so allow for more.")
    if any(vehicle.is_model_guessed for vehicle in plan.vehicles):
        said.append("A vehicle marked as estimated has no base, and takes the preset nearest to its payload.")
    if not plan.table.has_weight:
        said.append("The list has no weights, so the load does not enter the energy.")
    return said


def stop_count(route: Route) -> str:
    return counted(len(route.stops), "stop")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clock(seconds: float) -> str:
    """To the nearest minute, with +1 for the day after."""
    if not math.isfinite(seconds):
        return "-"
    days, minutes = divmod(round(seconds / 60), 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f"+{days}" if days else "")


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "-"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def amount(value: float, unit: str) -> str:
    """`unit` may be a field of `Load`."""
    spelled = figure(value, 3 if unit == "m3" else 2).rstrip("0").rstrip(".")
    return f"{spelled} {'m³' if unit == 'm3' else 'piece' if (unit, value) == ('pieces', 1) else unit}"


def load(amounts: Load) -> str:
    return " / ".join(amount(value, unit) for unit, value in zip(Load._fields, amounts, strict=True) if value)


def figure(value: float, decimals: int = 2) -> str:
    return f"{value:z,.{decimals}f}" if math.isfinite(value) else "-"


def kilograms(value: float) -> str:
    return figure(value).rstrip("0").rstrip(".")


def energy_decimals(route: Route) -> int:
    """A cargo bike's whole day is less than one leg of a truck's."""
    return 3 if abs(route.energy_kwh) < 1 else 2
