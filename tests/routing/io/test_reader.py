"""A day from bytes, open files and pipes, and where its warnings and errors point."""

import datetime
import io
import os
from pathlib import Path

import pytest
import xlsxwriter

from permqio.errors import InputError
from permqio.routing import read_fleet, read_instance, read_stops, read_vehicle, save_instance

STOPS = "id,lat,lon,kg\ndepot,52.3701,4.8901,\nA,52.3801,4.9001,10\nB,52.3601,4.9101,20\n"
FLEET = "id,payload_kg\nVan,900\n"
MATRIX = "0,1500,1900\n1500,0,2500\n1900,2500,0\n"


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return content.getvalue()


def with_column(text, title, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (title, *cells), strict=True)).encode()


@pytest.mark.parametrize("form", [bytes, io.BytesIO])
def test_every_file_may_be_bytes_or_open(form):
    day = read_instance(form(STOPS.encode()), fleet=form(FLEET.encode()), matrix=form(MATRIX.encode()))
    assert [(stop.id, stop.drop_kg) for stop in day.stops] == [("A", 10), ("B", 20)]
    assert (day.vehicles[0].id, day.vehicles[0].capacity[0], day.matrix.metres[1, 2]) == ("Van", 900, 2500)


def test_messages_call_a_file_by_its_name_or_else_by_what_it_is(write):
    path = write(STOPS.replace("20\n", "x\n"))
    with path.open("rb") as file, pytest.raises(InputError, match=r"stops\.csv, row 4"):
        read_stops(file)
    with pytest.raises(InputError, match=r"^The list of stops, row 4"):
        read_instance(path.read_bytes())
    with pytest.raises(InputError, match=r"^The list of vehicles is empty"):
        read_fleet(b"")
    with pytest.raises(InputError, match=r"^The matrix holds no table"):
        read_instance(STOPS.encode(), matrix=b"nothing")
    with path.open() as file, pytest.raises(InputError, match="binary mode"):
        read_stops(file)


def test_a_workbook_is_read_once_for_its_stops_and_its_fleet(write, monkeypatch):
    content = workbook(Stops=STOPS, Vehicles=FLEET)
    path, reads, read_bytes = write(content, "day.xlsx"), [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: reads.append(path) or read_bytes(path))
    days = [read_instance(path), read_instance(path, fleet=path), read_instance(read_stops(path))]
    days += [read_instance(content), read_instance(io.BytesIO(content), fleet_sheet="2")]
    assert [day.vehicles[0].id for day in days] == ["Van"] * 5
    assert reads.count(path) == 3


@pytest.mark.skipif(not Path("/dev/fd").is_dir(), reason="needs a name for a pipe")
def test_a_pipe_may_hold_a_workbook_or_a_saved_instance(tmp_path):
    content = workbook(Stops=STOPS, Vehicles=FLEET)
    save_instance(read_instance(content), tmp_path / "day.json")
    for each in (content, (tmp_path / "day.json").read_bytes()):
        out, into = os.pipe()
        os.write(into, each)
        os.close(into)
        with os.fdopen(out, "rb"):
            assert read_instance(f"/dev/fd/{out}").vehicles[0].id == "Van"


def test_only_a_fleet_on_disk_can_name_a_file(write):
    toml = write("mass_kg = 1234", "own.toml")
    fleet = with_column(FLEET, "base", toml)
    path = write(fleet, "fleet.csv")
    assert read_instance(STOPS.encode(), fleet=path).vehicles[0].model.mass_kg == 1234
    book = workbook(Stops=STOPS, Vehicles=fleet.decode())
    with path.open("rb") as file:
        for stops, vehicles in ((STOPS.encode(), fleet), (STOPS.encode(), file), (book, None)):
            with pytest.raises(InputError) as error:
                read_instance(stops, fleet=vehicles)
            assert (error.value.code, error.value.row, error.value.column) == ("bad_vehicle", 2, "base")


@pytest.mark.parametrize(
    ("title", "cells", "date"),
    [
        ("date", ["2026-03-04"] * 3, datetime.date(2026, 3, 4)),
        ("Datum", ["", "04.03.2026", "4.3.2026"], datetime.date(2026, 3, 4)),
        ("date", ["03/24/2026"] * 3, datetime.date(2026, 3, 24)),
        ("opens", ["", "2026-03-04 08:00", "2026-03-04T09:00"], datetime.date(2026, 3, 4)),
        ("date", ["03/04/2026"] * 3, None),
        ("date", ["", "2026-03-04", "2026-03-05"], None),
    ],
)
def test_the_day_has_a_date_if_the_list_gives_one_beyond_doubt(title, cells, date):
    assert read_instance(with_column(STOPS, title, *cells)).date == date


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *[("height_m", 2.5), ("Height (cm)", 250), ("height ft", 8.2021), ("height", "250 cm"), ("Höhe (mm)", 2500)],
        *[(title, 2.5) for title in ("Fahrzeughöhe", "Hauteur", "Altura", "Altezza", "Hoogte", "Wysokość", "车高")],
        ("Высота (см)", 250),
    ],
)
def test_a_vehicles_height(title, cell):
    (vehicle,) = read_instance(STOPS.encode(), fleet=with_column(FLEET, title, cell)).vehicles
    assert vehicle.model.height_m == pytest.approx(2.5, abs=1e-4)


def test_a_height_that_cannot_be_metres_is_asked_about():
    with pytest.raises(InputError, match=r"`fleet_columns={'height_m': 'height:ft'}`"):
        read_fleet(with_column(FLEET, "height", 8.5))


def test_a_vehicles_file_gives_its_height_and_profile(write):
    vehicle = read_vehicle(write('height_m = 3.4\nprofile = "Lorry"', "box.toml"))
    assert (vehicle.height_m, vehicle.road_profile) == (3.4, "lorry")


@pytest.mark.parametrize(
    ("old", "new", "code", "row", "column"),
    [
        (",20", ",heavy", "bad_cell", 4, "kg"),
        (",20", ',"1,250 st"', "unknown_unit", 4, "kg"),
        (",20", ",20,5", "bad_row", 4, None),
        ("52.3801", "152.3801", "out_of_range", 3, "lat"),
        ("52.3801,4.9001", "0,0", "bad_coordinates", 3, "lat"),
        ("\nA,", "\n,", "empty_cell", 3, "id"),
        ("id,lat,lon,kg", "p,q,r,u", "no_header", 1, None),
        (",lon,", ",note,", "no_column", None, None),
    ],
)
def test_an_error_says_what_and_where(write, old, new, code, row, column):
    path = write(STOPS.replace(old, new))
    with pytest.raises(InputError) as caught:
        read_stops(path)
    error = caught.value
    assert (error.code, error.source, error.row, error.column) == (code, str(path), row, column)


def test_a_warning_says_what_and_where():
    text = with_column(STOPS, "service", "", 5, 10).decode().replace("A,", "Müller,") + "Total,,,30,\n"
    found = [(each.code, each.source, each.row, each.column) for each in read_stops(text.encode("cp1252")).diagnostics]
    assert found == [
        ("guessed_encoding", "The list of stops", None, None),
        ("skipped_row", "The list of stops", 5, None),
        ("guessed_unit", "The list of stops", None, "service"),
    ]


@pytest.mark.parametrize("cells", [("24 Mar 2026", "25 Mar 2026"), (46105, 46106)])
def test_several_dates_are_warned_of_in_any_spelling(cells):
    (warning,) = read_stops(with_column(STOPS, "date", "", *cells)).diagnostics
    assert (warning.code, warning.column) == ("unused_column", "date")


def test_a_stray_nul_is_found_for_the_user():
    with pytest.raises(InputError, match="line 3 has a NUL character"):
        read_stops(STOPS.replace("A,", "A\0,").encode())
