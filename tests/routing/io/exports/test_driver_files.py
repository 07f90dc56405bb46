"""Each driver can have a file of their own, which names nobody else's customers."""

import io
import zipfile

import pytest

from permqio.errors import InputError, OutputError
from permqio.routing import FleetRow, Stop, evaluate, plan_routes, read_instance, read_stops

STOPS = """id,lat,lon,kg,van,phone
depot,50,6,,,
Anna,50.01,6.01,10,North,0111
Arno,50.02,6.01,10,North,0112
Secret,49.987,5.987,2000,Zulu,0999
"""
TILES = "https://tiles.example/{z}/{x}/{y}.png"


def text_of(content):
    if not content.startswith(b"PK"):
        return content.decode()
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if "theme" not in name)


@pytest.fixture(params=["groups", "fleet", "left out"])
def plan(request, write):
    if request.param == "groups":
        return plan_routes(read_stops(write(STOPS), group_by="van"))
    fleet = [FleetRow(id="North"), FleetRow(id="Zulu", payload_kg=3000 if request.param == "fleet" else 10)]
    return plan_routes(read_stops(write(STOPS), group_by="van"), fleet=fleet, seed=0, max_evaluations=500)


@pytest.mark.parametrize("file_format", ["html", "xlsx", "csv", "json", "geojson", "gpx"])
def test_a_drivers_file_has_their_stops_and_no_trace_of_the_others(plan, file_format):
    whole, own = (text_of(plan.to_bytes(file_format, vehicle=name, tiles=TILES)) for name in (None, "north"))
    assert "Secret" in whole
    assert all(name in own for name in ("Anna", "Arno"))
    assert [trace for trace in ("Secret", "Zulu", "49.987", "phone: 0999", "2,000 kg") if trace in own] == []


def test_a_drivers_picture_is_the_same_whoever_else_is_served(write):
    first = plan_routes(read_stops(write(STOPS), group_by="van")).to_bytes("png", vehicle="North")
    second = plan_routes(read_stops(write(STOPS.replace("Secret,49.987", "Other,49.9")), group_by="van"))
    assert second.to_bytes("png", vehicle="North") == first != second.to_bytes("png")


def one_stop_each(names):
    stops = [Stop(f"s{number}", 50.01 + number / 100, 6, 1) for number in range(len(names))]
    instance = read_instance([Stop("depot", 50, 6), *stops], fleet=[FleetRow(id=name) for name in names])
    return evaluate(instance, {name: [stop] for name, stop in zip(names, stops, strict=True)})


def test_file_names_are_safe_and_distinct_and_the_folder_is_made(tmp_path):
    names = ["../up", "a/b", "A:B", "CON", "🚚" * 200, "🚚" * 201, "{vehicle}"]
    one_stop_each(names).write(tmp_path / "sheets" / "{vehicle}.csv")
    files = {path.stem: path.read_text("utf-8") for path in tmp_path.rglob("*.csv") if path.parent.name == "sheets"}
    stems = ["___up", "a_b", "A_B (2)", "CON (2)", "🚚" * 30, "🚚" * 28 + " (2)", "{vehicle}"]
    assert sorted(files) == sorted(stems)
    assert all(f"\ns{number}," in files[stem] for number, stem in enumerate(stems))


def test_one_file_that_fails_does_not_cost_the_others(tmp_path):
    (tmp_path / "A.csv").mkdir()
    with pytest.raises(OutputError, match=r"A\.csv"):
        one_stop_each(["A", "B"]).write(tmp_path / "{vehicle}.csv")
    assert (tmp_path / "B.csv").is_file()


def test_bytes_are_what_a_file_holds_and_faults_are_named(tmp_path):
    plan = one_stop_each(["A", "B"])
    plan.write(tmp_path / "plan.GPX")
    assert plan.to_bytes("gpx") == (tmp_path / "plan.GPX").read_bytes()
    with pytest.raises(OutputError, match="nowhere"):
        plan.write(tmp_path / "nowhere" / "plan.csv")
    with pytest.raises(InputError, match=r"'docx'.*\.geojson"):
        plan.to_bytes("docx")
    with pytest.raises(InputError, match=r"'C' has no route\. The routes are 'A' and 'B'"):
        plan.to_bytes("csv", vehicle="C")
