"""A list of stops reads the same however it was saved, and a doubt is reported with its row, column and value."""

import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

from permqio.errors import InputError
from permqio.routing import read_stops

CLEAN = "id,latitude,longitude,kg\ndepot,52.5,-4.25,\n007,52.25,-4.5,12.5\nCafé,52.75,-4.75,1250\n"
GRID = [["id", "latitude", "longitude", "kg"], ["depot", 52.5, -4.25, ""], ["007", 52.25, -4.5, 12.5]]
GRID += [["Café", 52.75, -4.75, 1250]]
EXPECTED = [("depot", 52.5, -4.25, 0), ("007", 52.25, -4.5, 12.5), ("Café", 52.75, -4.75, 1250)]


def essentials(path, **settings):
    return [(s.id, s.latitude, s.longitude, round(s.drop_kg, 3)) for s in read_stops(path, **settings).stops]


SAME_AS_CLEAN = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Weights for Monday, 3 March\n\n" + CLEAN,
    "empty rows and columns": ",,,,,\n" + "".join(f",{line},\n,,,,,\n" for line in CLEAN.splitlines()),
    "padding": CLEAN.replace(",", " ,\xa0"),
    "repeated header": CLEAN.replace("Café", "id,latitude,longitude,kg\nCafé"),
    "total": CLEAN + "Total,,,1262.5\n",
    "guarded id": CLEAN.replace("007", '="007"'),
    "thousands": CLEAN.replace("1250", '"1,250"'),
    "German thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "units in cells": CLEAN.replace("12.5", "12500 g").replace("1250\n", "1.25t\n"),
    "pounds": CLEAN.replace("kg", "Weight (lbs)").replace("12.5", "27.5578").replace("1250", "2755.778"),
    "row of units": CLEAN.replace("kg", "weight\n,°,°,(g)").replace("1250", "1250000").replace("12.5", "12500"),
    "exponents": CLEAN.replace("52.25", "5.225E+01").replace("1250", "1.25E+03"),
    "unit column": "id,lat,lon,weight,unit\ndepot,52.5,-4.25,,\n007,52.25,-4.5,12.5,KG\nCafé,52.75,-4.75,1.25,t\n",
    "hemispheres": CLEAN.replace("52.25,-4.5", "52°15′00″N,W 4.5°").replace("-4.75", "−4.75"),
    "long names": CLEAN.replace("id,latitude,longitude,kg", "OrderID,CUSTOMER_LATITUDE,customerLng,TOTAL_WEIGHT_KG"),
    "other order": "KG,LNG,LAT,ID\n,-4.25,52.5,depot\n12.5,-4.5,52.25,007\n1250,-4.75,52.75,Café\n",
    "one cell": 'id,"lon, lat",kg\ndepot,"-4.25,52.5",\n007,"-4.5, 52.25",12.5\nCafé,-4.75 52.75,1250\n',
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_a_file_as_people_save_it_reads_like_a_clean_one(write, form):
    assert essentials(write(SAME_AS_CLEAN[form])) == EXPECTED


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes for the week"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in [[], ["Deliveries"], *rows]:
            sheet.append([None, *row])
    book.save(path)
    return path


def test_the_sheet_with_stops_is_found_and_rows_keep_their_numbers(tmp_path):
    path = workbook(tmp_path / "week.xlsx", Monday=GRID)
    assert essentials(path) == EXPECTED
    assert [stop.row for stop in read_stops(path).stops] == [4, 5, 6]


def test_two_sheets_with_stops_need_a_choice(tmp_path):
    path = workbook(tmp_path / "week.xlsx", Monday=GRID, Tuesday=[GRID[0], [8, 1, 2, 1.125]])
    with pytest.raises(InputError, match=r"'Monday' and 'Tuesday'.*`sheet"):
        read_stops(path)
    assert essentials(path, sheet="tuesday") == [("8", 1, 2, 1.125)]


def test_a_cut_off_workbook_is_refused(tmp_path, write):
    with pytest.raises(InputError, match="cut off"):
        read_stops(write(workbook(tmp_path / "week.xlsx", Monday=GRID).read_bytes()[:900], "cut.xlsx"))


def test_the_old_excel_format_is_read():
    assert essentials(Path(__file__).with_name("stops.xls")) == EXPECTED


def test_open_document_is_read(tmp_path):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in GRID)
    with zipfile.ZipFile(path := tmp_path / "stops.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<document><table:table table:name="A">{rows}</table:table></document>')
    assert essentials(path) == EXPECTED


def geojson(geometries):
    features = [
        {"type": "Feature", "id": row[0], "properties": {"weight": row[3] or None}, "geometry": geometry}
        for row, geometry in zip(GRID[1:], geometries, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_geojson_has_longitude_first_and_only_points(write):
    points = [{"type": "Point", "coordinates": [row[2], row[1], 30]} for row in GRID[1:]]
    path = write(geojson(points), "stops.geojson")
    assert essentials(path) == EXPECTED
    assert read_stops(path).stops[0].elevation_m == 30
    with pytest.raises(InputError, match="feature 3 is a LineString"):
        read_stops(write(geojson([*points[:2], {"type": "LineString", "coordinates": []}]), "stops.geojson"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.5", "heavy", r"row 3, column 'kg': 'heavy' is not a number"),
        ("12.5", "nan", r"row 3, column 'kg': 'nan'"),
        ("12.5", "1e999", r"row 3, column 'kg': '1e999'"),
        ("12.5", "-3", r"row 3, column 'kg': '-3'.*pickup"),
        ("12.5", "3 tons", r"row 3, column 'kg': '3 tons' has the unknown unit"),
        ("12.5", "12,5", r"row 3 has more cells than the header: '5'"),
        ("52.25", "", r"row 3, column 'latitude': the cell is empty"),
        ("52.25", "152.25", r"row 3, column 'latitude': '152.25'.*swapped"),
        ("52.25", "4.5E", r"row 3, column 'latitude': '4.5E' is marked for the other axis"),
        ("007", "", r"row 3, column 'id': the cell is empty"),
        ("007", '"007', r"row 3: a quotation mark"),
        ("kg", "Weight (stone)", r"'Weight \(stone\)' has the unknown unit 'stone'"),
        ("kg", "net weight,gross weight", r"'net weight' and 'gross weight' could each be the weight"),
        ("kg", "size", r"no weight column.*`columns={'weight'"),
        ("longitude", "east", r"no longitude column"),
        ("id,latitude,longitude,kg\n", "", r"no header row"),
    ],
)
def test_a_fault_is_named(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read_stops(write(CLEAN.replace(old, new)))


def test_a_number_that_could_be_either_needs_the_decimal_mark(write):
    path = write("id;lat;lon;kg\nA;52.5;4.5;1,250\n")
    with pytest.raises(InputError, match=r"row 2, column 'kg': '1,250' could be 1250 or 1.250.*`decimal"):
        read_stops(path)
    assert [read_stops(path, decimal=mark).stops[0].drop_kg for mark in ("point", "comma")] == [1250, 1.25]


def test_columns_are_picked_by_header_or_letter_and_reported(write, caplog):
    caplog.set_level("INFO")
    path = write(CLEAN.replace("id,latitude,longitude,kg", "who,north,east,size"))
    assert essentials(path, columns={"id": "A", "latitude": "NORTH", "longitude": "east", "weight": "size"}) == EXPECTED
    assert "id = 'who', latitude = 'north', longitude = 'east', weight = 'size' in kg" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,lon,Delivery (kg),Pick-up weight,Altitude (ft)\nA,1,2,5,,100\nB,1,2,,7,100\n",
        "id,lat,lon,kg,Job type,elevation\nA,1,2,5,Delivery,30.48\nB,1,2,7,Pick up,30.48 m\n",
    ],
)
def test_pickups_come_from_a_column_or_from_a_type(write, text):
    stops = read_stops(write(text)).stops
    assert [(stop.drop_kg, stop.pickup_kg) for stop in stops] == [(5, 0), (0, 7)]
    assert [stop.elevation_m for stop in stops] == pytest.approx([30.48, 30.48])
