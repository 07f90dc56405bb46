"""A vehicle is checked when it is made, as a stop is."""

import datetime
import math

import pytest

from permqio import InputError
from permqio.routing import FleetRow, FleetVehicle, Stop, plan_routes

DEPOT = Stop("depot", 50, 6)


def test_one_text_is_one_skill():
    stops = [DEPOT, Stop("A", 50, 6.01, 5, skills="Cold")]
    row = FleetRow(id="Van", skills="COLD")
    assert row.skills == {"cold"}
    assert plan_routes(stops, fleet=[row], max_evaluations=100).routes[0].order == ["A"]


@pytest.mark.parametrize(
    ("given", "seconds"),
    [
        (("07:30", "3pm"), (27_000, 54_000)),
        ((datetime.time(7, 30), 54_000), (27_000, 54_000)),
        (("7:5", "7h30"), (25_500, 27_000)),
        (("22:00", "06:00"), (79_200, 108_000)),
    ],
)
def test_a_shift_may_be_given_by_the_clock(given, seconds):
    row = FleetRow(id="Van", shift_start=given[0], shift_end=given[1])
    assert (row.shift_start, row.shift_end) == seconds


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"payload_kg": -5}, "payload_kg must be a number of 0 or more, not -5"),
        ({"volume_m3": "big"}, "volume_m3"),
        ({"range_km": math.nan}, "range_km"),
        ({"cost_per_km": math.inf}, "cost_per_km"),
        ({"count": 1.5}, "count must be a whole number"),
        ({"count": None}, "count"),
        ({"count": math.inf}, "count"),
        ({"reloads": 0.5}, "reloads must be a whole number"),
        ({"height_m": 250}, "height_m"),
        ({"shift_start": "soon"}, "shift_start must be seconds, or a time"),
        ({"shift_start": 9 * 3600, "shift_end": 8 * 3600}, "ends before it starts"),
        ({"start": (95, 6)}, "start must be a stop's id or"),
        ({"end": (50,)}, "end must be"),
        ({"base": 3}, "base"),
        ({"skills": 3}, "skills"),
    ],
)
def test_a_bad_row_is_refused_by_its_field(fields, message):
    with pytest.raises(InputError, match=message) as refusal:
        FleetRow(id="Van", **fields)
    assert "'Van'" in str(refusal.value)


@pytest.mark.parametrize(
    "fields",
    [{"capacity": 900}, {"capacity": (-1, 1, 1)}, {"model": "truck"}, {"start": "depot"}, {"max_hours": None}],
)
def test_a_bad_vehicle_is_refused(fields):
    with pytest.raises(InputError, match="Vehicle 'Van'"):
        FleetVehicle(**{"id": "Van", "start": DEPOT, "end": DEPOT} | fields)
