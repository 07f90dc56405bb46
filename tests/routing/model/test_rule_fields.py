"""A rule of the working day is checked where it is stated, and is saved exactly."""

import dataclasses
import datetime
import json
import math

import pytest

from permqio.errors import InputError
from permqio.routing import FleetVehicle, Instance, Stop, instance_to_dict, read_instance

DEPOT = Stop("depot", 48, 11)


def stop(name="A", **fields):
    return Stop(name, 48.1, 11, **fields)


def van(name="V", **fields):
    return FleetVehicle(id=name, start=DEPOT, end=DEPOT, **fields)


@pytest.mark.parametrize(
    ("make", "fields", "message"),
    [
        (stop, {"status": "lost"}, "status must be"),
        (stop, {"place_in_route": 1}, "place_in_route must be"),
        (stop, {"late_s": -1}, "late_s must be a number"),
        (stop, {"setup_s": None}, "setup_s must be a number"),
        (stop, {"closed": [(2, 1)]}, "cannot open at 2"),
        (stop, {"locked": True}, "no planned_vehicle"),
        (stop, {"locked": "no", "planned_vehicle": "V"}, "True or False"),
        (van, {"break_min": 30}, "needs break_windows or break_after_h"),
        (van, {"break_min": 45, "break_windows": [(0, 1800)]}, "does not fit"),
        (van, {"break_windows": [(0, math.inf)]}, "must close too"),
        (van, {"break_after_h": 0}, "break_after_h must be"),
        (van, {"max_stops": 2.5}, "whole number"),
        (van, {"speed_kmh": 0}, "speed_kmh must be"),
        (van, {"overtime_min": math.nan}, "overtime_min must be"),
        (van, {"zones": 3}, "The zones of 'V'"),
    ],
)
def test_a_field_that_makes_no_sense_is_refused(make, fields, message):
    with pytest.raises(InputError, match=message):
        make(**fields)


@pytest.mark.parametrize(
    ("pickup", "delivery", "message"),
    [
        ({"place_in_route": "last"}, {}, "picked up last"),
        ({"status": "cancelled"}, {"status": "done"}, "while its pickup is cancelled"),
        ({"warehouse": "depot"}, {"warehouse": "W"}, "two warehouses"),
        ({"locked": True, "planned_vehicle": "V"}, {"locked": True, "planned_vehicle": "W"}, "two vehicles"),
        ({"locked": True, "planned_vehicle": "X"}, {}, "locked to 'X'"),
    ],
)
def test_stops_that_contradict_each_other_or_the_fleet_are_refused(pickup, delivery, message):
    ends = stop("A", pair="p", pair_end="pickup", **pickup), stop("B", pair="p", pair_end="delivery", **delivery)
    with pytest.raises(InputError, match=message):
        Instance(stops=ends, vehicles=(van("V"), van("W")))


def test_a_rule_makes_a_plain_round_a_day():
    assert not Instance(stops=(stop(zone="N"),), vehicles=(van(driver="Ada"),)).is_day
    assert Instance(stops=(stop(closed=[(0, 1)]),), vehicles=(van(),)).is_day
    assert Instance(stops=(stop(),), vehicles=(van(max_stops=3),)).is_day


def test_every_rule_survives_being_saved():
    ruled = stop(
        **{"status": "failed", "planned_vehicle": "V", "planned_start_s": 9.5, "locked": True, "goods_on": "W"},
        **{"goods_until_s": 7, "late_s": 60, "has_own_late": False, "closed": [(5, 6), (9, math.inf)], "setup_s": 1},
        **{"place_in_route": "last", "zone": "N", "warehouse": "depot", "same_vehicle": "s", "all_or_none": "a"},
        group="Mon",
    )
    vehicle = van(
        **{"driver": "Ada", "break_min": 30, "break_windows": [(0, 3600)], "break_always": True, "break_after_h": 4},
        **{"max_stops": 9, "max_driving_hours": 8, "overtime_min": 5, "cost_per_overtime_hour": 0, "speed_kmh": 40},
        **{"loading_min": 10, "zones": ["N", "S"], "group": "Mon", "date": datetime.date(2027, 3, 1)},
    )
    settings = {"balance": "hours", "traffic": 1.2, "margin_s": 0, "cost_per_late_hour": 0, "now_s": 0}
    instance = Instance(stops=(ruled,), vehicles=(vehicle,), out_of_service=["V"], groups_are_days=True, **settings)
    assert read_instance(json.dumps(instance_to_dict(instance)).encode()) == instance


def test_the_schema_has_a_key_for_each_field_of_a_stop():
    from permqio.routing.io import instance_schema

    assert instance_schema.Stop.model_fields.keys() == {field.name for field in dataclasses.fields(Stop)}
