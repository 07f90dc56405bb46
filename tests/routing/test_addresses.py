"""From a list of addresses and a map file to a plan, a settled list or a table, as a user would go about it."""

import csv
import json

import numpy as np
import openpyxl
import pytest

from permqio import InputError
from permqio.cli import main
from permqio.routing import Stop, evaluate, geocode_list, plan_routes, read_instance, road_matrix
from tests.routing.geocoding.conftest import Sketch

QUICKLY = {"max_evaluations": 2000, "seed": 0}
ORDERS = """\
id,address,kg,note
depot,"Hafenweg 1, Talheim",,
A,Kirchstr. 2,10,Ring twice
B,Muehlengase 4,20,
C,Kirchstrasse 99,30,
"""


@pytest.fixture(autouse=True)
def own_map_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("permqio.routing.osm.cache.cache_root", lambda: tmp_path / "cache")


@pytest.fixture
def town(tmp_path):
    """A square of 1 km, one-way against the clock, with a house in the middle of three of its sides."""
    sketch = Sketch(tmp_path / "town.osm")
    corners = [sketch.node(*at) for at in ((0, 0), (1000, 0), (1000, 1000), (0, 1000))]
    for side, name in enumerate(("Hafenweg", "Kirchstraße", "Mühlengasse", "Ring")):
        sketch.way(corners[side], corners[(side + 1) % 4], highway="residential", oneway="yes", name=name)
    for street, number, at in (
        ("Hafenweg", 1, (500, 0)),
        ("Kirchstraße", 2, (1000, 500)),
        ("Mühlengasse", 4, (500, 1000)),
    ):
        sketch.house(street, number, *at, town="Talheim", postcode="52000")
    return sketch.save()


@pytest.fixture
def permqio(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(list(map(str, arguments)))
        return ending.value.code, *capsys.readouterr()

    return run


def test_sure_addresses_are_driven_to_along_the_one_way_streets_and_a_doubt_is_listed(write, town):
    plan = plan_routes(write(ORDERS), map=town, **QUICKLY)
    (route,) = plan.routes
    assert (plan.distances, route.order) == ("map", ["A", "B"])
    assert [leg.distance_km for leg in route.legs] == pytest.approx([1, 1, 2], abs=0.005)
    assert len(route.road_line) >= 7
    assert len(plan.basemap.streets) > 0
    (doubt,) = plan.unserved
    assert (doubt.id, doubt.code) == ("C", "no_location")
    assert "Kirchstraße 2" in doubt.reason
    (mended,) = (each for each in plan.diagnostics if each.code == "inexact_address")
    assert (mended.row, "Mühlengasse 4" in mended.message) == (4, True)
    assert ("address", "Kirchstr. 2") in route.stops[0].details
    assert all(plan.to_bytes(kind) for kind in ("html", "png", "csv", "xlsx", "geojson", "gpx", "json"))


@pytest.mark.parametrize(
    "text",
    [
        "Kunde;Straße;Nr.;PLZ;Ort;kg\nX;Kirchstraße;2;52000;Talheim;5\nY;Mühlengasse;4;52000;Talheim;5",
        "Kunde;Straße und Hausnummer;PLZ/Ort;kg\nX;Kirchstraße 2;52000 Talheim;5\nY;Mühlengasse 4;52000 Talheim;5",
        "Orders for Monday\nName,House no,Street,City,Country,kg\nX,2,Kirchstraße,Talheim,DE,5\n"
        "Y,4,Mühlengasse,Talheim,DE,5",
        "name,Billing address,Shipping address,Email address,kg\nX,Ring 7,Kirchstraße 2,a@b.c,5\n"
        "Y,Ring 7,Mühlengasse 4,d@e.f,5",
        "name,Address 1,Address 2,Zip,kg\nX,Kirchstraße 2,Talheim,52000,5\nY,Mühlengasse 4,,52000,5",
        "client;N°;Rue;CP;Ville;poids\nX;2;Kirchstraße;52000;Talheim;5\nY;4;Mühlengasse;52000;Talheim;5",
        "cliente,Via,Civico,CAP,Comune,peso\nX,Kirchstraße,2,52000,Talheim,5\nY,Mühlengasse,4,52000,Talheim,5",
        "cliente,Calle,Número,Código postal,Ciudad,peso\nX,Kirchstraße,2,52000,Talheim,5\n"
        "Y,Mühlengasse,4,52000,Talheim,5",
        "cliente,Rua,Número,Bairro,Cidade,CEP,peso\nX,Kirchstraße,2,Sé,Talheim,52000,5\n"
        "Y,Mühlengasse,4,Sé,Talheim,52000,5",
        "klant,Straat,Huisnummer,Postcode,Plaats,gewicht\nX,Kirchstraße,2,52000,Talheim,5\n"
        "Y,Mühlengasse,4,52000,Talheim,5",
        "klient,Ulica,Nr domu,Kod pocztowy,Miasto,waga\nX,Kirchstraße,2,52000,Talheim,5\n"
        "Y,Mühlengasse,4,52000,Talheim,5",
        "клиент,Город,Улица,Дом,вес\nX,Talheim,Kirchstraße,2,5\nY,Talheim,Mühlengasse,4,5",
        "客户,收货地址,重量\nX,Kirchstraße 2,5\nY,Mühlengasse 4,5",
    ],
)
def test_an_address_is_read_from_its_usual_columns(write, town, text):
    instance = read_instance(write(text), map=town, depot="Hafenweg 1")
    places = [(stop.id, *stop.position, stop.drop_kg) for stop in instance.stops]
    assert places == [
        ("X", *map(pytest.approx, Sketch.degrees(1000, 500)), 5),
        ("Y", *map(pytest.approx, Sketch.degrees(500, 1000)), 5),
    ]
    assert instance.diagnostics == ()


def test_a_first_column_of_numbers_is_no_house_number(write, town):
    instance = read_instance(write("No,Street,kg\n2,Kirchstraße,5\n4,Mühlengasse,5"), map=town, depot="Hafenweg 1")
    assert [(stop.id, stop.position) for stop in instance.stops] == [("2", None), ("4", None)]


def test_two_columns_that_could_be_the_address_are_asked_about(write, town):
    path = write("id,Address,Adresse,kg\nX,Kirchstraße 2,Ring 1,5")
    with pytest.raises(InputError, match=r"'X'.* has no coordinates"):
        read_instance(path, map=town, depot="Hafenweg 1")
    assert read_instance(path, map=town, depot="Hafenweg 1", columns={"address": "Address"}).stops[0].position


def test_a_program_s_stops_and_a_fleet_s_ends_may_be_addresses(write, town):
    stops = [Stop("depot", address="Hafenweg 1"), Stop("A", address="Kirchstraße 2", drop_kg=5)]
    plan = plan_routes(stops, fleet=write("id,end,payload_kg\nVan,Mühlengasse 4,900", "vans.csv"), map=town, **QUICKLY)
    assert plan.totals.distance_km == pytest.approx(2, abs=0.005)


@pytest.mark.parametrize("depot", ["Hafenweg 1", Sketch.degrees(500, 0)])
def test_an_export_of_addresses_is_evaluated_with_the_same_depot(write, town, depot):
    settings = {"map": town, "depot": depot, "vehicles": 1}
    plan = plan_routes(write("id,address,kg\nB,Mühlengasse 4,5\nA,Kirchstraße 2,5"), **settings, **QUICKLY)
    again = evaluate(read_instance(plan.to_bytes("csv"), **settings), map=town)
    assert (again.routes[0].order, again.unserved, again.totals) == (["A", "B"], (), plan.totals)


def test_a_depot_in_doubt_stops_the_day(write, town):
    with pytest.raises(InputError, match=r"The depot is no stop's id.*'Hafenweg 77' is in doubt"):
        read_instance(write(ORDERS), map=town, depot="Hafenweg 77")
    with pytest.raises(InputError, match=r"The depot 'depot' \(row 2\) has no coordinates.*was not found"):
        read_instance(write(ORDERS.replace("Hafenweg", "Xylophonallee")), map=town)


def test_a_stop_off_the_map_is_left_out_and_swapped_coordinates_are_named(town):
    depot, near = (Stop(name, *Sketch.degrees(*at)) for name, at in (("depot", (500, 0)), ("A", (1000, 500))))
    stops = [depot, near, Stop("swapped", *near.position[::-1]), Stop("far", *Sketch.degrees(9000, 0))]
    for fleet in ({}, {"vehicles": 2}):
        plan = plan_routes(stops, map=town, **fleet, **QUICKLY)
        assert (plan.routes[0].order, {each.code for each in plan.unserved}) == (["A"], {"off_map"})
        assert ["swapped" in each.reason for each in plan.unserved] == [True, False]
    with pytest.raises(InputError, match="cannot use the depot 'far'"):
        plan_routes(stops, map=town, depot="far")


def test_a_given_plan_is_evaluated_on_the_map(write, town):
    plan = evaluate(read_instance(write(ORDERS), map=town), {"Route": ["B", "A"]}, map=town)
    assert plan.totals.distance_km == pytest.approx(2 + 3 + 3, abs=0.01)


@pytest.mark.parametrize("name", ["placed.csv", "placed.xlsx"])
def test_a_doubt_is_settled_once_in_the_file_that_geocode_writes(permqio, write, town, tmp_path, name):
    status, output, _ = permqio("geocode", write(ORDERS), "--map", town, "-o", first := tmp_path / name)
    assert (status, "Row 5, 'Kirchstrasse 99'" in output, "2 exact, 1 corrected, 1 street" in output) == (0, True, True)
    if name.endswith("csv"):
        header, *rows = csv.reader(first.read_text("utf-8-sig").splitlines())
    else:
        header, *rows = ([cell or "" for cell in row] for row in openpyxl.load_workbook(first).active.values)
    assert header == ["id", "address", "kg", "note", "latitude", "longitude", "matched_address", "match", "candidates"]
    assert [row[:4] for row in rows] == list(csv.reader(ORDERS.splitlines()))[1:]
    assert [(row[7], bool(row[4])) for row in rows] == [("exact", 1), ("exact", 1), ("corrected", 1), ("street", 0)]
    assert [each.id for each in plan_routes(first, **QUICKLY).unserved] == ["C"]

    rows[3][4:6] = Sketch.degrees(0, 500)
    with (settled := tmp_path / "settled.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    assert geocode_list(settled, map=town).matches == {}
    plan = plan_routes(settled, map=town, service=5, **QUICKLY)
    assert (plan.routes[0].order, plan.warnings) == (["A", "B", "C"], ())


def test_geocode_keeps_titles_totals_and_the_list_s_own_columns_of_coordinates(write, town):
    text = "Monday\nName;Adresse;Lat;Lon;kg\nX;Kirchstraße 2;;;1,5\nY;Nowhere;50,1;6,1;2\nZ;;;;3\nTotal;;;;6,5\n"
    lines = geocode_list(write(text), map=town).to_bytes("csv").decode("utf-8-sig").splitlines()
    assert [line.split(";")[0] for line in lines] == ["Monday", "Name", "X", "Y", "Z", "Total"]
    assert lines[1] == "Name;Adresse;Lat;Lon;kg;matched_address;match;candidates"
    assert (lines[3], lines[4].split(";")[6]) == ("Y;Nowhere;50,1;6,1;2;;;", "none")
    stops = read_instance("\n".join(lines).encode(), depot=(50, 6)).stops
    assert [stop.position for stop in stops] == [pytest.approx(Sketch.degrees(1000, 500)), (50.1, 6.1), None]


def test_the_matrix_is_in_row_order_and_gives_the_same_plan(permqio, write, town, tmp_path):
    status, _, notes = permqio("matrix", orders := write(ORDERS), "--map", town, "-o", roads := tmp_path / "roads.npy")
    metres, seconds = np.load(roads)
    assert (status, "'C' (row 5) has no legs" in notes) == (0, True)
    km = [[0, 1, 2, np.inf], [3, 0, 1, np.inf], [2, 3, 0, np.inf], [np.inf, np.inf, np.inf, 0]]
    np.testing.assert_allclose(metres / 1000, km, atol=0.01)
    on_map, from_table = (
        json.loads(permqio("route", orders, *source, "--json", "--max-evaluations", 2000)[1])
        for source in (("--map", town), ("--matrix", roads))
    )
    assert from_table["routes"][0]["order"] == on_map["routes"][0]["order"]
    assert on_map["totals"]["hours"] * 3600 == pytest.approx(seconds[0, 1] + seconds[1, 2] + seconds[2, 0])


def test_a_depot_that_is_no_row_leads_the_matrix(write, town):
    matrix = road_matrix(
        write("address\nKirchstraße 2, Talheim\nMühlengasse 4"), map=town, depot="Hafenweg 1", vehicle="truck"
    )
    assert matrix.metres[0] == pytest.approx([0, 1000, 2000], abs=10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["route"], "needs geocoding. Give a map file with --map FILE"),
        (["route", "--elevation", "a.hgt"], "--elevation gives the heights of a map's roads, so it needs --map"),
        (["route", "--map", "town.osm", "--osrm", "http://127.0.0.1:9"], "from --map or from --osrm"),
        (["route", "--map", "stops.csv"], "is not OpenStreetMap data"),
        (["geocode", "-o", "placed.csv"], "--map FILE"),
        (["geocode", "--map", "town.osm", "-o", "stops.csv"], "an input"),
        (["geocode", "--map", "town.osm", "-o", "placed.pdf"], ".csv or .xlsx"),
        (["matrix", "-o", "roads.npy"], "--map FILE or from --osrm URL"),
        (["matrix", "--map", "town.osm", "-o", "roads.txt"], ".npy"),
    ],
)
def test_what_is_lacking_is_named(permqio, write, town, monkeypatch, arguments, message):
    monkeypatch.chdir(write(ORDERS).parent)
    status, _, notes = permqio(arguments[0], "stops.csv", *arguments[1:])
    assert (status, message in notes) == (2, True), notes


@pytest.mark.parametrize(
    ("text", "depot"),
    [
        ("address,kg\nHafenweg 1,\nMühlengasse 4,5\nKirchstraße 2,5", None),
        ("address\nMühlengasse 4\nKirchstraße 2", "Hafenweg 1"),
        ("id,street,house_number,kg\nB,Mühlengasse,4,5\nA,Kirchstraße,2,5", "Hafenweg 1"),
    ],
)
def test_an_export_says_where_its_depot_is_with_ids_or_without(write, town, tmp_path, text, depot):
    plan_routes(write(text), map=town, depot=depot, **QUICKLY).write(tmp_path / "plan.csv")
    (route,) = evaluate(read_instance(tmp_path / "plan.csv", map=town), map=town).routes
    assert [leg.distance_km for leg in route.legs] == pytest.approx([1, 1, 2], abs=0.005)


def test_what_an_export_left_out_stays_out_when_it_is_evaluated(write, town, tmp_path):
    plan_routes(write(f'{ORDERS}D,"10.12345, 20.12345",5,'), map=town, **QUICKLY).write(tmp_path / "plan.csv")
    again = evaluate(read_instance(tmp_path / "plan.csv", map=town), map=town)
    assert (again.routes[0].order, again.routes[0].violations) == (["A", "B"], ())
    assert {each.id: each.stop.position for each in again.unserved} == {"C": None, "D": (10.12345, 20.12345)}


def test_stops_without_ids_go_by_their_addresses_and_flat_roads_are_owned_to(write, town):
    orders = "street,house_number,postcode,kg\nHafenweg,1.0,52000.0,\nKirchstraße,2.0,52000.0,5\nMühlengasse,4.0,,5"
    text = " ".join(str(plan_routes(write(orders), map=town, **QUICKLY)).split())
    assert "1 Kirchstraße 2, 52000" in text
    assert "the roads are taken as flat" in text


def test_geocode_spares_a_column_of_the_list_that_is_called_match(write, town, tmp_path):
    geocode_list(write("address,match\nHafenweg 1,Cup final"), map=town).write(tmp_path / "once.csv")
    row = dict(zip(*geocode_list(tmp_path / "once.csv", map=town).rows, strict=True))
    assert (row["match"], row["geocoded_match"], len(row)) == ("Cup final", "exact", 7)


@pytest.mark.parametrize(
    ("address", "is_sure"),
    [("Kiosk 2 Kirchstraße 7", False), ("2 Kirchstraße 7, Talheim", False), ("2 Kirchstraße 7. OG", True)],
)
def test_a_number_on_both_sides_of_the_street_is_a_doubt(write, town, address, is_sure):
    (match,) = geocode_list(write(f'id,address\nA,"{address}"'), map=town).matches.values()
    assert match.is_sure == is_sure
