"""A list of vehicles is read as kindly as one of stops."""

import math

import openpyxl
import pandas as pd
import pytest

from permqio.errors import InputError
from permqio.routing import read_fleet, read_stops
from permqio.routing.io.sheets.fleet_files import find_fleet_sheet

OWN_NAMES = {
    "height_m": 2.5,
    "id": "V",
    "count": 2,
    "base": "truck",
    "payload_kg": 900,
    "volume_m3": 8,
    "pieces": 40,
    "max_hours": 9,
}
OWN_NAMES |= {"range_km": 200, "battery_kwh": 60, "start": "north", "end": "open", "reloads": 1, "fixed_cost": 50}
OWN_NAMES |= {"cost_per_km": 0.4, "cost_per_hour": 20}
OWN_NAMES |= {"driver": "Ada", "break_min": 30, "break_always": True, "break_after_h": 4.5, "driving_break_min": 45}
OWN_NAMES |= {"max_stops": 20, "max_driving_hours": 9, "overtime_min": 60, "cost_per_overtime_hour": 99}
OWN_NAMES |= {"speed_kmh": 40, "loading_min": 20}


def test_each_role_is_found_under_its_own_name():
    spelled = {"shift_start": "7:00", "shift_end": "15:30", "skills": "Cold; lift"}
    frame = pd.DataFrame([OWN_NAMES | spelled | {"break_windows": "11:30-13:30", "zones": "N, 2"}])
    fleet = read_fleet(frame)
    assert vars(fleet.rows[0]) == OWN_NAMES | {
        "shift_start": 25200,
        "shift_end": 55800,
        "skills": {"cold", "lift"},
        "break_windows": ((41400, 48600),),
        "zones": {"n", "2"},
        "row": 0,
    }
    assert fleet.warnings == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Placa;Capacidade (Kg);Capac. Cx\nAB1;900;40", {"id": "AB1", "payload_kg": 900, "pieces": 40}),
        ("véhicule;capacités[ton];AMOUNT\nV;1,5;3", {"payload_kg": 1500, "count": 3}),
        ("vehicle_id;cap_weight;cap_volume\nV;900;8", {"payload_kg": 900, "volume_m3": 8}),
        ("Fahrzeug;Nutzlast;Schichtbeginn;Schichtende\nV;900;22:00;6:00", {"shift_start": 79200, "shift_end": 108000}),
        ("id;vehicle_start;vehicle_end\nV;2024-05-01T08:00;2024-05-01T09:00", {"shift_start": 28800, "start": None}),
        ("id;Janela Início;Janela Fim\nV;00:00;10:00", {"shift_start": 0, "shift_end": 36000}),
        ("id;turno\nV;8:00-10:00", {"shift_start": 28800, "shift_end": 36000}),
        ("id;shift_end\nV;10:00", {"shift_start": None, "shift_end": 36000}),
        ("id;max_time (min);Range (mi)\nV;240;100", {"max_hours": 4, "range_km": pytest.approx(160.9344)}),
        ("id;max_shift;max_distance_km\nV;08:30;90", {"max_hours": 8.5, "range_km": 90}),
        (
            "id;start_lat;start_lon;end\nV;48.1001;11.5001;48.2, 11.6",
            {"start": (48.1001, 11.5001), "end": (48.2, 11.6)},
        ),
        ("id;assigned_depot;startup_cost\nV;depot1;€ 50", {"start": "depot1", "fixed_cost": 50}),
        ("id;cost per mile;reloads\nV;1.609344;yes", {"cost_per_km": 1, "reloads": math.inf}),
        ("id;model;capacity;is_frozen\nV;e-van;900;true", {"base": "e-van", "skills": {"frozen"}}),
        ("车牌号;载重（吨）;续航里程\nV;2;150", {"id": "V", "payload_kg": 2000, "range_km": 150}),
        ("Placa;Capacidade kg;Disponível\nU;500;Inativo\nV;900;Ativo", {"id": "V"}),
    ],
)
def test_other_spellings_are_read(write, text, expected):
    (row,) = read_fleet(write(text)).rows
    assert {field: getattr(row, field) for field in expected} == expected


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("id,capacity\nV,3.5", "`fleet_columns={'payload_kg': 'capacity:t'}`"),
        ("id,max_time\nV,240", "`fleet_columns={'max_hours': 'max_time:min'}`"),
        ("id,count\nV,1.5", "row 2, column 'count'.*whole number"),
        ("Tunnus,Kantavuus\nV,900", "none of its names is known.*`fleet_columns"),
        ("id,payload_kg,available\nV,900,no", "no vehicle that is available"),
    ],
)
def test_a_doubt_gets_a_question(write, text, question):
    with pytest.raises(InputError, match=question):
        read_fleet(write(text))


def test_a_break_without_a_length_is_said_not_to_be_taken(write):
    assert "row 2: its break is not taken" in read_fleet(write("id,payload_kg,break_start\nV,900,12:00")).warnings[0]


def test_stops_and_vehicles_share_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheets = {"A": [["id", "payload_kg", "start_lat", "start_lon"], ["V", 900, 48.1, 11.5]]}
    sheets["B"] = [["id", "lat", "lon", "kg", "vehicle"], ["depot", 48.1, 11.5, 0]]
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "day.xlsx")
    assert (read_stops(path).sheet, find_fleet_sheet(read_stops(path).tables, "B"), read_fleet(path).rows[0].id) == (
        "B",
        "A",
        "V",
    )


def test_what_stands_under_the_list_is_no_vehicle_without_a_word(write):
    fleet = read_fleet(write("id,payload_kg\nV,900\n-----\nAsk Kim about Friday\n"))
    assert [row.row for row in fleet.rows] == [2, 4]
    assert "row 3 is taken as a total or a comment" in fleet.warnings[0]
    assert "row 4 has nothing but a name" in fleet.warnings[1]
