"""What VROOM refuses is refused by name, and what it passes over is warned of."""

import gzip
import json

import pytest

from permqio.diagnostics import Diagnostics
from permqio.routing.vroom import Settings, answer_request
from tests.routing.vroom.samples import LINE, request_with, steps_of

PLAN_MODE = Settings(choose_eta=True)
ENDS = {"pickup": {"id": 1, "location_index": 1}, "delivery": {"id": 1, "location_index": 2}}
VAN = {"id": 1, "start_index": 0}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{", "not JSON"),
        ("[" * 100_000, "not JSON"),
        (b"", "The request is empty"),
        ('{"vehicles": NaN}', "NaN is no number"),
        ("[]", "must be an object"),
        (request_with(vehicles=...), "needs the key 'vehicles'"),
        (request_with(vehicles=[]), "vehicles is empty"),
        (request_with(jobs=[]), "has no task"),
        (request_with(shipments=None), "shipments must be a list, not null"),
        (request_with(shipments=[{"pickup": ENDS["pickup"]}]), "shipments[0] needs the key 'delivery'"),
        (request_with(shipments=[ENDS, ENDS]), "shipments[1].pickup.id is 1, and so is"),
        (request_with({}, {}, {"id": 1}), "jobs[1].id is 1, and so is"),
        (request_with({}, {"id": ...}), "jobs[0] needs the key 'id'"),
        (request_with({}, {"id": 2**64}), "jobs[0].id must be an integer"),
        (request_with({}, {"service": 1.0}), "jobs[0].service must be an integer from 0 to 4294967295, not 1.0"),
        (request_with({}, {"service": True}), "not true"),
        (request_with({}, {"setup": -1}), "jobs[0].setup must"),
        (request_with({}, {"priority": 101}), "from 0 to 100"),
        (request_with({}, {"description": 5}), "must be a string"),
        (request_with({}, {"skills": ["a"]}), "jobs[0].skills[0] must"),
        (request_with({}, {"service_per_type": {"": 1}}), "empty name"),
        (request_with({}, {"delivery": [1]}), "jobs[0].delivery has a length of 1"),
        (request_with({}, {"time_windows": []}), "time_windows is empty"),
        (request_with({}, {"time_windows": [0, 9]}), "time_windows[0] must be [from, to]"),
        (request_with({}, {"time_windows": [[9, 0]]}), "before it opens"),
        (request_with({}, {"time_windows": [[5, 9], [0, 5]]}), "touch or overlap, at 5"),
        (request_with({}, {"location": "Bonn"}), "[longitude, latitude]"),
        (request_with({}, {"location_index": ...}), "needs a location"),
        (request_with({}, {"location_index": ..., "location": [6, 50]}), "all locations have an index, or none"),
        (request_with({}, {"location_index": 2**16 + 1}), "too few for the index 65537"),
        (request_with({"start_index": ..., "end_index": ...}), "needs a start or an end"),
        (request_with({"speed_factor": 0}), "above 0 and at most 5"),
        (request_with({"speed_factor": 5.1}), "above 0 and at most 5"),
        (request_with({"max_tasks": None}), "max_tasks must"),
        (request_with(vehicles=[VAN | {"capacity": [1]}, VAN]), "vehicles[1] needs the key 'capacity'"),
        (request_with({"breaks": [{"id": 1}, {"id": 1}]}), "an earlier break"),
        (request_with({"capacity": [1], "breaks": [{"id": 1, "max_load": []}]}), "max_load has a length of 0"),
        (request_with({"costs": {"per_hour": 1}}, matrices={"costs": LINE}), "per_hour cannot be set"),
        (request_with({"steps": steps_of("job 2")}), "names job 2, and there is none"),
        (request_with({"steps": steps_of("break 1")}), "names break 1, and there is none"),
        (request_with({"steps": steps_of("job 1", "job 1")}), "so does an earlier step"),
        (request_with({"steps": steps_of("job 1", "start 0")}), "is the start, but"),
        (request_with({"steps": steps_of("lunch 1")}), "type must be one of"),
        (request_with({"energy_model": "vans/mine.toml"}), "must name one of e-van"),
        (request_with({"energy_model": {"efficiency": 2}}), "efficiency must be"),
        (request_with(matrices={"durations": []}), "durations is empty"),
        (request_with(matrices={"durations": [[0, 1], [1]]}), "durations[1] must be a row of 2"),
        (request_with(matrices={"durations": [[0, 1], [1.5, 0]]}), "durations[1][0] must be an integer"),
        (request_with(matrices={"durations": [[0, True], [1, 0]]}), "durations[0][1] must be an integer"),
        (request_with(matrices={"durations": [[0, -1], [1, 0]]}), "durations[0][1] must be an integer"),
        (request_with(matrices={"durations": ..., "distances": LINE}), "needs durations too"),
        (request_with(matrices={"durations": ...}), "has indices, but no matrix"),
        (request_with({"profile": "bike"}, matrices={"distances": LINE}), "matrices.bike needs distances"),
        (request_with({"profile": "bike"}), "needs coordinates, and the index 1 has none"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, cause):
    answer = answer_request(content, PLAN_MODE)
    assert answer.keys() == {"code", "error"}
    assert answer["code"] == 2
    assert cause in answer["error"]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (
            request_with({}, *[{"time_window": [0, 1]}] * 3),
            "jobs[0].time_window (and 2 more like it) is not known, and is ignored. A known key is 'time_windows'.",
        ),
        (request_with({"costs": {"per_mile": 1}}), "vehicles[0].costs.per_mile is not known"),
        (request_with({"capacity": [5]}, {"amount": [2], "pickup": [1]}), "jobs[0].amount is ignored"),
        (request_with(matrix=LINE), "matrix is ignored beside matrices"),
        (request_with({"max_distance": 1}), "max_distance is ignored"),
        (request_with({"costs": {"per_km": 1}}, matrices={"costs": LINE, "distances": LINE}), "has a per_km"),
        (request_with({"time_window": [0, 900, 1800]}), "more than two times"),
        (request_with({}, {"location": [6, 50, 120]}), "more than a longitude"),
        (request_with({}, {"delivery_kg": "5 kg"}), "no vehicle has an energy_model"),
        (request_with({"costs": {"per_kwh": 30}}), "the vehicle has no energy_model"),
        (request_with(vehicles=[VAN, VAN]), "vehicles[1].id is that of an earlier vehicle"),
        (json.dumps(request_with())[:-1] + ', "jobs": []}', "'jobs' twice"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_what_is_ignored_gets_one_warning(content, warning):
    diagnostics = Diagnostics()
    assert answer_request(content, PLAN_MODE, diagnostics=diagnostics)["code"] == 0
    (only,) = diagnostics
    assert warning in only.message


def test_old_names_and_the_options_of_vroom_express_need_no_warning():
    request = request_with({"capacity": [5], "steps": steps_of("job 1")}, {"amount": [2]}, matrix=LINE, options={})
    del request["matrices"]
    diagnostics = Diagnostics()
    summary = answer_request(request, PLAN_MODE, diagnostics=diagnostics)["summary"]
    assert (summary["delivery"], summary["cost"], diagnostics) == ([2], 200, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gzip"])
def test_bytes_are_read_however_they_were_saved(encoding):
    text = json.dumps(request_with({}, {"id": 2**64 - 1, "description": "Köln"}), ensure_ascii=False)
    content = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    (left,) = answer_request(content, PLAN_MODE)["unassigned"]
    assert (left["id"], left["description"]) == (2**64 - 1, "Köln")
