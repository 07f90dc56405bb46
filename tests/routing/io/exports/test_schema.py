"""The plan's JSON is strict, and has just the keys that its schema describes."""

import json
import math
import subprocess
import sys

import pytest
from pydantic import TypeAdapter, ValidationError

from permqio.routing import FleetRow, Stop, evaluate, plan_routes, read_instance
from permqio.routing.io.exports.schema import PlanDocument
from tests.routing import by_hand

SCHEMA = TypeAdapter(PlanDocument)
STOPS = [Stop("depot", 50, 6), Stop("A", 50.01, 6, 80, windows=[(0, 30_000)]), Stop("B", 50.02, 6.01, 80)]
NO_ROAD = [[0, 900, 500], [800, 0, math.inf], [500, 700, 0]]
SEARCH = {"seed": 0, "max_evaluations": 500}
FLEET = [FleetRow(id="Van", base="diesel-van", payload_kg=100, reloads=1, cost_per_km=1)]
PLANS = {
    "morning": by_hand.morning,
    "noon": by_hand.noon,
    "week": by_hand.week,
    "round": lambda: plan_routes(STOPS, vehicle="truck", **SEARCH),
    "day": lambda: plan_routes([*STOPS, Stop("piano", 50, 6.1, 900)], fleet=FLEET, **SEARCH),
    "no road as given": lambda: plan_routes(STOPS, matrix=NO_ROAD, **SEARCH),
    "evaluated": lambda: evaluate(read_instance(STOPS, fleet=FLEET, matrix=NO_ROAD, start="9:00"), {"Van": ["A", "B"]}),
}


@pytest.mark.parametrize("name", PLANS)
def test_a_real_output_fits_the_schema_with_no_key_to_spare(name):
    plan = PLANS[name]()
    text = plan.to_bytes("json")
    document = json.loads(text, parse_constant=pytest.fail)
    assert SCHEMA.validate_json(text, strict=True) == document == plan.to_dict()  # Validation drops unknown keys.


def test_a_missing_key_is_seen():
    document = PLANS["round"]().to_dict()
    del document["routes"][0]["legs"][0]["from"]
    with pytest.raises(ValidationError, match="from"):
        SCHEMA.validate_python(document)


def test_each_key_is_described():
    schema = SCHEMA.json_schema()
    keys = [item for part in (schema, *schema["$defs"].values()) for item in part.get("properties", {}).items()]
    assert [name for name, key in keys if "description" not in key] == ["from"]  # No Python name, so its class tells.


def test_activities_violations_and_codes_are_there():
    day, evaluated = PLANS["day"]().to_dict(), PLANS["evaluated"]().to_dict()
    assert [each["kind"] for each in day["routes"][0]["activities"]] == ["start", "stop", "reload", "stop", "end"]
    assert (day["version"], day["violations"], day["unserved"][0]["code"]) == (1, [], "too_heavy")
    # The piano would share a trip with 80 kg, on a van for 100.
    assert [day["unserved"][0][key] for key in ("rule", "amount", "vehicle")] == ["payload", 900 + 80 - 100, "Van"]
    assert "no_service_times" in [each["code"] for each in day["diagnostics"]]
    assert "payload" in [each["code"] for each in day["baselines"]["as_given"]["violations"]]
    amounts = {each["code"]: each["amount"] for each in evaluated["violations"]}
    assert amounts == {"payload": 60, "late": pytest.approx(9 * 3600 + 108 - 30_000), "no_road": 1}
    assert evaluated["totals"]["distance_km"] is None


def test_writing_a_plan_does_not_load_pydantic_or_matplotlib():
    code = (
        "import sys; from permqio.routing import *; import permqio.routing.io.exports.schema;"
        "plan = evaluate(read_instance([Stop('depot', 50, 6), Stop('A', 50.1, 6, 1)]), {'Route': ['A']});"
        "plan.to_bytes('json'); plan.to_bytes('html'); print({'pydantic', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120).stdout == "set()\n"
