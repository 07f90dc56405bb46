"""A saved instance opens as it was, and a faulty one is refused by its key."""

import dataclasses
import json
import shlex
from pathlib import Path

import pytest

from permqio import InputError
from permqio.routing import FleetVehicle, Stop, Vehicle, evaluate, instance_to_dict, read_instance, save_instance
from permqio.routing.io import instance_schema
from tests.routing import golden

VERSION_1 = Path(__file__).with_name("instance_version_1.json")
SMALL = {
    "format": "permqio-instance",
    "version": 1,
    "depots": [{"id": "yard", "latitude": 50, "longitude": 6}],
    "stops": [{"id": "A", "latitude": 50, "longitude": 6.1}],
    "vehicles": [{"id": "Van"}],
}


@pytest.mark.parametrize("case", golden.CASES)
def test_a_saved_day_is_planned_as_the_list_was(case, tmp_path):
    saved, first, again = (tmp_path / name for name in ("day.json", "first.json", "again.json"))
    golden.run([*shlex.split(golden.CASES[case]), "--save-instance", str(saved), f"-o{first}"])
    golden.run([str(saved), f"-o{again}"])
    plans = [json.loads(path.read_text()) for path in (first, again)]
    for route in (route for plan in plans for route in plan["routes"]):
        del route["seconds"]
    assert plans[0] == plans[1]


def test_every_form_opens_as_the_same_instance(tmp_path):
    twin = Stop("twin", 50, 6.1, 5, windows=[(0, 100), (200, float("inf"))], details=[("Tel.", "12 🚚")])
    instance = read_instance([Stop("depot", 50, 6), twin, twin, Stop("B", 50, 6.2, 5)], end="B", vehicle="truck")
    save_instance(instance, path := tmp_path / "day.json")
    (wide := tmp_path / "wide.json").write_bytes(path.read_text("utf-8").encode("utf-16"))
    for source in (path, wide, path.read_bytes(), instance_to_dict(instance)):
        assert read_instance(source) == instance
        assert read_instance(source).stops[0].details == twin.details


def test_version_1_opens_whole():
    """The file uses nearly every key of that version. Do not make it again to pass this test."""
    instance, document = read_instance(VERSION_1), json.loads(VERSION_1.read_text("utf-8"))
    assert instance_to_dict(instance) | {"version": 1} == document
    assert [(route.order, route.distance_km) for route in evaluate(instance).routes] == [
        (["P", "D", "twin"], 12),
        (["twin"], 3),
    ]


def test_the_schema_has_a_key_for_each_field():
    for model, part in (
        (Stop, instance_schema.Stop),
        (FleetVehicle, instance_schema.Vehicle),
        (Vehicle, instance_schema.EnergyModel),
    ):
        assert {field.name for field in dataclasses.fields(model)} - {"capacity"} <= part.model_fields.keys()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "format version 2, and this permqio reads version 1"),
        ({"version": 2.0}, "format version 2, and"),
        ({"version": True}, "version: .*not integers"),
        *(({"vehicles": [{"id": "Van", "end": end}]}, r"vehicles\[0\].end: .*integer") for end in (2.5, True, "2")),
        ({"format": None}, "format: "),
        ({"colour": "red"}, "colour: there is no such key"),
        ({"stops": [{"id": "A", "Kg": 5}]}, r"stops\[0\].Kg: there is no such key"),
        ({"stops": [{"id": "A", "drop_kg": "5"}]}, r"stops\[0\].drop_kg: input should be a valid number"),
        ({"stops": [{"id": "A", "drop_kg": -5}]}, "'A': drop_kg must be"),
        ({"stops": [{"id": "A", "drop_kg": float("nan")}]}, "drop_kg"),
        ({"stops": [{"name": "A"}]}, r"stops\[0\].id: field required"),
        ({"vehicles": [{"id": "Van", "start": 1}]}, r"depots\[1\], and there are only 1"),
        ({"vehicles": [{"id": "Van", "model": "van.toml"}]}, "one of e-van"),
        ({"vehicles": [{"id": "Van", "model": {"name": "x"}}]}, r"vehicles\[0\].model.fuel: field required"),
        ({"vehicles": [{"id": "Van", "initial_route": ["Z"]}]}, "0 stops have the id 'Z'"),
        ({"matrix": {"metres": [[0, 1]]}}, "as many columns as rows"),
    ],
)
def test_a_fault_is_named_by_its_key(changes, message):
    with pytest.raises(InputError, match=message):
        read_instance(SMALL | changes)


def test_a_cut_file_is_refused_by_its_name(write):
    with pytest.raises(InputError, match=r"day.json: invalid JSON"):
        read_instance(write(json.dumps(SMALL)[:-20], "day.json"))


def test_only_the_objective_of_a_saved_day_can_be_changed():
    assert read_instance(SMALL, minimize="time").minimize == "time"
    with pytest.raises(InputError, match="`service` is for reading a list of stops"):
        read_instance(SMALL, service=5)


def test_an_instance_is_never_saved_over_its_list(write):
    path = write("id,lat,lon,kg\ndepot,50,6,\nA,50,6.1,5\n")
    with pytest.raises(InputError, match="read from it"):
        save_instance(read_instance(path), path)


def test_a_whole_number_may_be_written_with_a_point():
    def opened(one):
        depots = [SMALL["depots"][0] | {"id": name, "row": one} for name in ("yard", "dock")]
        vehicle = {"id": "Van", "start": one, "end": one, "initial_route": [{"index": one - one}]}
        day = SMALL | {"version": one, "depots": depots, "vehicles": [vehicle]}
        return json.dumps(instance_to_dict(read_instance(json.dumps(day).encode())))

    assert opened(1.0) == opened(1)
