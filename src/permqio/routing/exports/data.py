"""The plan for a program."""

import dataclasses
import json
import math
from typing import Any

from permqio.routing.exports import day_wording
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.wording import saving_percent
from permqio.routing.model.routes import Activity, Leg, Route
from permqio.routing.model.solution import Baseline, Totals
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle

_SEARCH_FIELDS = ("optimal", "stop_reason", "method", "seed", "evaluations", "seconds")


def as_json(plan: Findings) -> str:
    return json.dumps(as_dict(plan), indent=2, allow_nan=False) + "\n"


def as_dict(plan: Findings) -> dict[str, Any]:
    return {
        "unserved": [{"id": each.id, "reason": each.reason} for each in plan.unserved],
        "routes": list(map(_route, plan.routes)),
        "totals": _sums(plan.totals) | {"unserved": len(plan.unserved)},
        "minimize": plan.minimize,
        "baselines": {name: _baseline(plan, baseline) for name, baseline in plan.baselines.items()},
        "vehicle": dataclasses.asdict(plan.vehicle) | {"estimates": list(plan.vehicle.estimates)},
        "unused_vehicles": day_wording.idle_vehicles(plan),
        "distances": plan.distances,
        "load_in_energy": plan.table.has_weight,
        "warnings": list(plan.warnings),
    }


def totals(route: Route) -> dict[str, float | None]:
    energy, model = route.energy_kwh, route.vehicle.model
    figures = {
        "energy_kwh": energy,
        "distance_km": route.distance_km,
        "litres": model.litres(energy),
        "co2_kg": model.co2_kg(energy),
    }
    return {name: _finite(value) for name, value in figures.items() if value is not None}


def _finite(value: float) -> float | None:
    """JSON has no infinity, so an order that cannot be driven has null for each figure, as has a limit that is none."""
    return value if math.isfinite(value) else None


def _sums(sums: Totals) -> dict[str, float | None]:
    return {name: _finite(value) for name, value in dataclasses.asdict(sums).items()}


def _baseline(plan: Findings, baseline: Baseline) -> dict[str, Any]:
    return {
        **_sums(baseline.totals),
        "saving_percent": day_wording.saving_percent(plan, baseline),
        "feasible": not baseline.broken_rules and math.isfinite(baseline.totals.distance_km),
        "broken_rules": baseline.broken_rules,
        "routes": [{"name": route.vehicle.id, "order": route.order} for route in baseline.routes],
    }


def _route(route: Route) -> dict[str, Any]:
    calls = route.calls
    return {
        "name": route.name,
        "depot": route.visits[0].id,
        "order": route.order,
        **totals(route),
        "peak_load_kg": route.peak_load_kg,
        "vehicle": _vehicle(route.vehicle),
        "departure_s": route.departure_s,
        "end_s": route.end_s,
        "hours": route.hours,
        "cost": route.cost,
        "schedule": list(map(_call, route.schedule)),
        "reloads": [_call(call) | {"after_stops": call.number} for call in calls if call.kind == "reload"],
        "legs": list(map(_leg, route.legs)),
        "baselines": {
            name: {
                **totals(baseline),
                "saving_percent": saving_percent(route, baseline),
                "order": baseline.order,
                "broken_rules": list(baseline.broken_rules),
            }
            for name, baseline in route.baselines.items()
        },
        **{name: getattr(route, name) for name in _SEARCH_FIELDS},
    }


def _vehicle(vehicle: FleetVehicle) -> dict[str, Any]:
    return {
        "base": vehicle.model.name,
        "base_is_estimate": vehicle.is_model_guessed,
        **dict(zip(("payload_kg", "volume_m3", "pieces"), map(_finite, vehicle.capacity), strict=True)),
    }


def _call(call: Activity) -> dict[str, Any]:
    times = {name: getattr(call, name) for name in ("id", "arrival_s", "start_s", "departure_s", "wait_s")}
    return times | {f"load_{unit}": value for unit, value in zip(Load._fields, call.load, strict=True)}


def _leg(leg: Leg) -> dict[str, Any]:
    return {
        "from": leg.origin.id,
        "to": leg.destination.id,
        "distance_km": leg.distance_km,
        "load_kg": leg.load_kg,
        "energy_kwh": leg.energy_kwh,
        "duration_s": leg.duration_s,
    }
