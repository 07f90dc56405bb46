"""The plan for a program, with the keys that `schema` describes."""

import dataclasses
import enum
import json
import math
from typing import Any

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Leg, Route
from permqio.routing.model.solution import Baseline, Change, Solution, Unserved
from permqio.routing.model.stops import Load
from permqio.routing.report.comparison import has_same_stops, overtime_s, percent_less, saving_percent
from permqio.routing.report.excerpt import fleet_of, stranded_vehicles, unused_vehicles
from permqio.routing.report.punctuality import is_tight, late_calls
from permqio.routing.report.sheets import driving_s

_TIMES = ("arrival_s", "start_s", "departure_s")


def as_json(solution: Solution) -> str:
    return json.dumps(as_dict(solution), indent=2, allow_nan=False) + "\n"


def as_dict(solution: Solution) -> dict[str, Any]:
    instance = solution.instance
    document: dict[str, Any] = strict(
        {
            "version": 1,
            "violations": list(map(vars, solution.violations)),
            "unserved": list(map(_unserved, solution.unserved)),
            "routes": [_route(route, instance.margin_s) for route in solution.routes],
            "totals": _totals(solution) | {"unserved": len(solution.unserved)},
            "minimize": instance.minimize,
            "balance": instance.balance,
            "baselines": {name: _baseline(solution, each) for name, each in solution.baselines.items()},
            "vehicle": dataclasses.asdict(fleet_of(solution)[0].model),
            "unused_vehicles": [vehicle.id for vehicle in unused_vehicles(solution)],
            "now_s": instance.now_s,
            "out_of_service": [vehicle.id for vehicle in stranded_vehicles(solution)],
            "done": [stop.id for stop in solution.done],
            "changes": list(map(_change, solution.changes)),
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


def _unserved(unserved: Unserved) -> dict[str, Any]:
    return _fields(unserved, "id", "reason", "code", "rule", "amount", "vehicle") | {
        "group": unserved.stop.group or None
    }


def _change(change: Change) -> dict[str, Any]:
    return {"id": change.stop.id} | _fields(change, "old_vehicle", "old_start_s", "vehicle", "start_s")


def _totals(plan: Baseline) -> dict[str, Any]:
    late = [call.late_s for call in late_calls(plan.routes)]
    return vars(plan.totals) | {"late_stops": len(late), "late_s": math.fsum(late), "overtime_s": overtime_s(plan)}


def _baseline(solution: Solution, baseline: Baseline) -> dict[str, Any]:
    return {
        **_totals(baseline),
        **_broken(baseline),
        "saving_percent": saving_percent(solution.totals, baseline.totals, solution.instance.minimize),
        "same_stops": has_same_stops(solution, baseline),
        "feasible": not baseline.violations and math.isfinite(baseline.totals.distance_km),
        "routes": [_fields(route, "name", "order") for route in baseline.routes],
    }


def _route(route: Route, margin_s: float) -> dict[str, Any]:
    vehicle, reloads = route.vehicle, [each for each in route.activities if each.kind == ActivityKind.RELOAD]
    return {
        "name": route.name,
        "driver": vehicle.driver or None,
        "group": vehicle.group,
        "depot": vehicle.start.id,
        "order": route.order,
        **route_sums(route),
        **_fields(route, "peak_load_kg", "departure_s", "end_s", "hours", "cost", "overtime_s"),
        "driving_s": driving_s(route),
        "vehicle": {
            "base": vehicle.model.name,
            "base_is_estimate": vehicle.is_model_guessed,
            **dict(zip(("payload_kg", "volume_m3", "pieces"), vehicle.capacity, strict=True)),
        },
        "activities": list(map(_activity, route.activities)),
        "schedule": [
            _call(each) | _fields(each, "setup_s", "late_s", "slack_s") | {"tight": is_tight(each, margin_s)}
            for each in route.schedule
        ],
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


def _activity(activity: Activity) -> dict[str, Any]:
    record = _fields(activity, "kind", "id", *_TIMES)
    record |= {name: value for name, value in _fields(activity, "setup_s", "late_s").items() if value}
    if activity.kind == ActivityKind.BREAK or activity.driven_share:
        record["driven_share"] = activity.driven_share
    if activity.goods:
        record["goods"] = [stop.id for stop in activity.goods]
    return record


def _call(activity: Activity) -> dict[str, Any]:
    load = {f"load_{unit}": value for unit, value in zip(Load._fields, activity.load, strict=True)}
    return _fields(activity, "id", *_TIMES, "wait_s") | load


def _leg(leg: Leg) -> dict[str, Any]:
    ends = {"from": leg.origin.id, "to": leg.destination.id}
    return ends | _fields(leg, "distance_km", "load_kg", "energy_kwh", "duration_s")
