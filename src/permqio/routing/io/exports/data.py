"""The plan for a program, with the keys that `schema` describes."""

import dataclasses
import enum
import json
import math
from typing import Any

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Leg, Route
from permqio.routing.model.solution import Baseline, Solution
from permqio.routing.model.stops import Load
from permqio.routing.report.comparison import percent_less, saving_percent
from permqio.routing.report.excerpt import fleet_of, idle_vehicles

_TIMES = ("arrival_s", "start_s", "departure_s")


def as_json(solution: Solution) -> str:
    return json.dumps(as_dict(solution), indent=2, allow_nan=False) + "\n"


def as_dict(solution: Solution) -> dict[str, Any]:
    instance = solution.instance
    document: dict[str, Any] = strict(
        {
            "version": 1,
            "violations": list(map(vars, solution.violations)),
            "unserved": [_fields(each, "id", "reason", "code") for each in solution.unserved],
            "routes": list(map(_route, solution.routes)),
            "totals": vars(solution.totals) | {"unserved": len(solution.unserved)},
            "minimize": instance.minimize,
            "baselines": {name: _baseline(solution, each) for name, each in solution.baselines.items()},
            "vehicle": dataclasses.asdict(fleet_of(solution)[0].model),
            "unused_vehicles": idle_vehicles(solution),
            "distances": solution.distances,
            "load_in_energy": instance.has_weights,
            "warnings": [each.message for each in solution.diagnostics],
            "diagnostics": [each.to_dict() for each in solution.diagnostics],
        }
    )
    return document


def strict(value: Any) -> Any:
    """In JSON's own types. It has no infinity, so that is null."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(strict, value))
    return value.value if isinstance(value, enum.Enum) else value


def route_sums(route: Route) -> dict[str, float]:
    energy, model = route.energy_kwh, route.vehicle.model
    fuel = {"litres": model.litres(energy), "co2_kg": model.co2_kg(energy)}
    return _fields(route, "energy_kwh", "distance_km") | {name: each for name, each in fuel.items() if each is not None}


def _fields(source: object, *names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def _broken(plan: Baseline | Route) -> dict[str, Any]:
    return {"broken_rules": plan.broken_rules, "violations": list(map(vars, plan.violations))}


def _baseline(solution: Solution, baseline: Baseline) -> dict[str, Any]:
    return {
        **vars(baseline.totals),
        **_broken(baseline),
        "saving_percent": saving_percent(solution.totals, baseline.totals, solution.instance.minimize),
        "feasible": not baseline.violations and math.isfinite(baseline.totals.distance_km),
        "routes": [_fields(route, "name", "order") for route in baseline.routes],
    }


def _route(route: Route) -> dict[str, Any]:
    vehicle, reloads = route.vehicle, [each for each in route.activities if each.kind == ActivityKind.RELOAD]
    return {
        "name": route.name,
        "depot": vehicle.start.id,
        "order": route.order,
        **route_sums(route),
        **_fields(route, "peak_load_kg", "departure_s", "end_s", "hours", "cost"),
        "vehicle": {
            "base": vehicle.model.name,
            "base_is_estimate": vehicle.is_model_guessed,
            **dict(zip(("payload_kg", "volume_m3", "pieces"), vehicle.capacity, strict=True)),
        },
        "activities": [_fields(each, "kind", "id", *_TIMES) for each in route.activities],
        "schedule": list(map(_call, route.schedule)),
        "reloads": [_call(each) | {"after_stops": each.number} for each in reloads],
        "legs": list(map(_leg, route.legs)),
        "baselines": {
            name: {
                **route_sums(other),
                **_broken(other),
                "saving_percent": percent_less(route.energy_kwh, other.energy_kwh),
                "order": other.order,
            }
            for name, other in route.baselines.items()
        },
        **_fields(route, "optimal", "stop_reason", "method", "seed", "evaluations", "seconds"),
    }


def _call(activity: Activity) -> dict[str, Any]:
    load = {f"load_{unit}": value for unit, value in zip(Load._fields, activity.load, strict=True)}
    return _fields(activity, "id", *_TIMES, "wait_s") | load


def _leg(leg: Leg) -> dict[str, Any]:
    ends = {"from": leg.origin.id, "to": leg.destination.id}
    return ends | _fields(leg, "distance_km", "load_kg", "energy_kwh", "duration_s")
