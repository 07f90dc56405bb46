"""Each kind of file that could give a confident, wrong plan is read rightly, or refused for its true cause."""

import re
import tomllib
import zipfile
from pathlib import Path

import openpyxl
import pytest

from permqio.errors import InputError
from permqio.routing import plan_routes, read_instance, read_stops, read_vehicle
from permqio.tables.cells import vocabulary
from permqio.tables.containers import workbooks

PLACES = [("yard", 50.9413, 6.9583), ("K", 50.9521, 6.9012), ("L", 50.9114, 6.9875), ("M", 50.9688, 7.0142)]
DROPS = [(0, 0), (200, 0), (50, 0), (30, 0)]
WITH_A_PICKUP = [(0, 0), (200, 0), (0, 50), (30, 0)]


def listing(header, *columns, places=PLACES):
    """A file of the places, and of columns that are given as "a|b|c|d"."""
    rows = zip(places, *(column.split("|") for column in columns), strict=True)
    return "\n".join([header, *(",".join(map(str, [*place, *cells])) for place, *cells in rows)]) + "\n"


CLEAN = listing("id,lat,lon,kg", "0|200|50|30")


def loads(table):
    assert [(stop.id, *stop.position) for stop in table.stops] == PLACES
    return [(round(stop.drop_kg, 1), round(stop.pickup_kg, 1)) for stop in table.stops]


def advice(error):
    """The columns that a refusal's flags would pick. Of alternatives for one role, the first."""
    flags = re.findall(r"'(\w+)': '([\w:]+)'", str(error.value))
    return dict(reversed(flags))


def test_each_language_uses_only_the_meanings_that_english_has():
    tables = {f.stem: tomllib.loads(f.read_text("utf-8")) for f in Path(vocabulary.__file__).parent.glob("languages/*")}
    assert tables.keys() >= {"en", "de", "fr", "es", "pt", "it", "nl", "pl", "ru", "zh"}
    for table in tables.values():
        assert all(table[part].keys() <= tables["en"][part].keys() for part in table)
        assert table["words"].keys() >= {"weight", "pickup", "drop", "depot", "yes", "no", "total"}
    assert vocabulary.keys(~vocabulary.Meaning(0)) == {*tables["en"]["words"], *tables["en"]["units"]}


@pytest.mark.parametrize(
    ("header", "weights", "drop", "pickup"),
    [
        (
            "Kundennummer,Breitengrad,Längengrad,Liefergewicht in Tonnen,Auftragsart",
            "0|.2|.05|.03",
            "Zustellung",
            "Abholung",
        ),
        ("Réf,Latitude,Longitude,Poids (g),Opération", "0|200000|50000|30000", "Livraison", "Enlèvement"),
        ("Código,Latitud,Longitud,Peso en libras,Tarea", "0|440.92|110.23|66.14", "Entrega", "Recogida"),
        ("Pedido,Latitude,Longitude,peso_ton,Movimento", "0|0.2|0.05|0.03", "ENTREGA", "COLETA"),
        ("Codice,Latitudine,Longitudine,Peso (tonnellate),Tipo", "0|0.2|0.05|0.03", "Consegna", "Ritiro"),
        ("Klant,Breedtegraad,Lengtegraad,Gewicht (ton),Soort", "0|0.2|0.05|0.03", "Bezorgen", "Ophalen"),
        ("Klient,Szerokość geograficzna,Długość geograficzna,Waga [t],Rodzaj", "0|0.2|0.05|0.03", "Dostawa", "Odbiór"),
        ('Номер заказа,Широта,Долгота,"Масса, г",Тип', "0|200000|50000|30000", "Доставка", "Забор"),
        ("订单号,纬度,经度,货物重量（吨）,类型", "0|0.2|0.05|0.03", "送货", "取货"),
        ("id,lat,lon,weight,what", "0|200 kg|0.05 тонн|60斤", "drop off", "pick-up"),
        ("id,lat,lon,kg,is_pickup", "0|200|50|30", "0", "1"),
        ("id,lat,lon,kg,Abholung", "0|200|50|30", "nein", "ja"),
        ("id,lat,lon,kg,pickup?", "0|200|50|30", "", "x"),
        ("id,lat,lon,kg,是否取货", "0|200|50|30", "否", "是"),
        ("id,lat,lon,kg,is_delivery", "0|200|50|30", "TRUE", "FALSE"),
        ("id,lat,lon,kg,Size,Type,Action", "0|200|50|30", "L,box,deliver", "S,bag,collect"),
        ("id,lat,lon,kg,type", "0|-200|50|-30", "delivery", "pickup"),
        ("id,lat,lon,kg,type", "0|200|-50|30", "delivery", "return"),
    ],
)
def test_pickups_and_units_are_known_in_any_language(write, header, weights, drop, pickup):
    assert loads(read_stops(write(listing(header, weights, f"|{drop}|{pickup}|{drop}")))) == WITH_A_PICKUP


@pytest.mark.parametrize(
    ("text", "cause", "expected"),
    [
        (listing("id,lat,lon,kg,art", "0|200|50|30", "|L|A|L"), "Is 'A' a pickup", WITH_A_PICKUP),
        (listing("Tunnus,Leveys,Pituus,Paino", "0|200|50|30"), "none of its names is known", DROPS),
        (CLEAN.partition("\n")[2], "no header row", DROPS),
        (listing("id,lat,lon,Súly", "0|200|50|30"), "no weight column, unless it is 'Súly'", DROPS),
    ],
)
def test_following_a_refusal_s_advice_loses_nothing(write, text, cause, expected):
    with pytest.raises(InputError, match=cause) as error:
        read_stops(path := write(text))
    assert loads(read_stops(path, columns=advice(error))) == expected


def points(template):
    return "".join(
        template.format(id=id_, lat=lat, lon=lon, kg=kg) for (id_, lat, lon), (kg, _) in zip(PLACES, DROPS, strict=True)
    )


MARK = '<Placemark><name>{id}</name><ExtendedData><Data name="kg"><value>{kg}</value></Data></ExtendedData>'
KML = (
    '<kml xmlns="urn:k"><Folder>'
    + points(MARK + "<Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark>")
    + "</Folder></kml>"
)
GPX = (
    "<gpx>"
    + points('<wpt lat="{lat}" lon="{lon}"><name>{id}</name><extensions><a:kg>{kg}</a:kg></extensions></wpt>')
    + "</gpx>"
)
PLANNED_LINE = '{"geometry": {"type": "LineString"}, "properties": {"route": "V", "energy_kwh": 1, "departure": 0}}'
FEATURE = '{{"properties": {{"id": "{id}", "Lat": {lat}, "lng": {lon}, "kg": {kg}}}, '
GEOJSON = (
    '{"features": [' + points(FEATURE + '"geometry": {{"type": "Point", "coordinates": [{lon}, {lat}]}}}},')[:-1] + "]}"
)


@pytest.mark.parametrize(
    "text",
    [
        "the_geom,id,kg\n" + points("SRID=4326;Point Z ({lon} {lat} 0),{id},{kg}\n"),
        "id,where,kg\n" + points("{id},POINT({lon} {lat}),{kg}\n"),
        "id,GPS,kg\n" + points("{id},{lon}E {lat}N,{kg}\n"),
        "id,coord_x,coord_y,Bedarf\n" + points("{id},{lon},{lat},{kg}\n"),
        listing("sector id,Cliente,lat,lon,kg", "0|200|50|30", places=[(1, *place) for place in PLACES]),
        CLEAN + "Итого,203.7736,27.8612,280\n",
        CLEAN + "Gesamtsumme,,,280\n",
        CLEAN + "Yhteensä,,,280\n",
        CLEAN + ",,,280\n",
        CLEAN + "Mittelwert,50.9434,6.9653,70\n",
        listing("id,lat,lon,kg,Länge,Breite,l", "0|200|50|30", "0|120|80|60", "0|80|60|40", "0|3|2|1"),
        KML,
        GPX,
        GEOJSON,
    ],
    ids=lambda text: text[:12] + text[-12:],
)
def test_other_layouts_read_like_a_clean_list(write, text):
    table = read_stops(write(text))
    assert loads(table) == DROPS
    assert ["row 6" in warning for warning in table.warnings] == [True] * text.startswith(CLEAN)


def test_a_customer_called_total_is_a_stop(write):
    assert read_stops(write(CLEAN + "Total,50.9001,6.9001,280\n")).stops[-1].id == "Total"
    assert read_stops(write("id,kg\ndepot,0\nA,4\nB,5\nTotal Garage,7\n")).stops[-1].id == "Total Garage"


def test_a_header_may_name_the_hemisphere(write):
    assert read_stops(write("id,Lat (°S),Long (°W),kg\nA,22.9,43.2,1\n")).stops[0].position == (-22.9, -43.2)


def test_kml_may_be_zipped(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "map.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    assert loads(read_stops(path)) == DROPS


def test_the_order_in_brackets_is_asked_for(write):
    path = write("id,position,kg\n" + points('{id},"[{lon}, {lat}]",{kg}\n'))
    with pytest.raises(InputError, match=r"'lat_lon': 'position'}` or `columns={'lon_lat': 'position'"):
        read_stops(path)
    assert loads(read_stops(path, columns={"lon_lat": "position"})) == DROPS
    assert read_stops(write('id,position,kg\nA,"[139.6917, 35.6895]",1\n')).stops[0].position == (35.6895, 139.6917)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,x,y,kg\nA,35,35,0\nB,41,49,10\n", "do not look like degrees"),
        ("id,XCOORD.,YCOORD.,kg\nA,0.5123,0.2231,0\nB,0.1412,0.9123,10\n", "do not look like degrees"),
        ("id,x,y,kg\nA,120.5,300.25,0\nB,41.5,49.5,10\n", "do not look like degrees"),
        ("id,Rechtswert,Hochwert,kg\nA,356512.2,5645213.9,0\nB,357100,5646000,1\n", "projected"),
        (CLEAN.replace("50.9521,6.9012", "0.0,0.0").replace("50.9688,7.0142", "0,0"), r"rows 3 and 5 \('K' and 'M'\)"),
        (CLEAN + "\nKunde,Länge,Breite,Gewicht\nN,6.9,50.9,4\n", "row 7 heads a second list"),
        (CLEAN.replace("id,", "Spot,") + "\nid,lat,lon,kg\nN,50.9,6.9,4\n", "row 7 heads a second list"),
        ("N,50.9,6.9,4\n" + CLEAN, "row 1 looks like a row of the list"),
        (listing("id,lat,lon,kg,type", "0|200|50|30", "|drop|#N/A|pickup"), "row 4, column 'type': '#N/A' is a spread"),
        (listing("id,lat,lon,kg,type", "0|200|50|-30", "|drop|pickup|drop"), "row 5.*though another drop is not"),
        ('<?xml version="1.0"?><!DOCTYPE kml [<!ENTITY a "b">]>' + KML, "has a DOCTYPE"),
        (CLEAN.replace("kg", "Weight (tons)"), "unknown unit 'tons'.*`columns={'weight': 'D:UNIT'}`"),
        (CLEAN.replace("kg", "Gewicht in 100 kg"), "has a factor"),
        (listing("id,lat,lon,kg,type", "0|2|5|3", "|drop|no pickup|drop"), "row 4.*says what the row is not"),
        (GEOJSON.replace("[{", f"[{PLANNED_LINE}, {{", 1), "the map of a planned day"),
        (KML.replace("<Point>", "<LineString>", 1).replace("</Point>", "</LineString>", 1), "'yard' is not one Point"),
        ("Name,Straße,PLZ,Paletten\nA,Ring 1,50667,2\nB,Weg 2,50668,3\n", "needs geocoding"),
        ("customer,address\nA,1 High St\nB,2 Low Rd\n", "needs geocoding"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_the_true_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        plan_routes(write(text))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (listing("id,lat,lon,kg,Alkaa", "0|200|50|30", "|8:00|9:00|10:00"), "'Alkaa' may hold times"),
        (listing("id,lat,lon,kg,Nouto", "0|200|50|30", "0|0|1|0"), "'Nouto' may hold a yes or no"),
        (listing("id,lat,lon,kg,Laji", "0|200|50|30", "|vienti|nouto|vienti"), "'Laji' may hold two kinds"),
        (listing("id,lat,lon,kg,type", "0|200|50|30", "|delivery|uplift|delivery"), "'uplift' is taken as a drop"),
        (listing("id,lat,lon,weight_tonnia", "0|2|5|3"), "'tonnia' may be another unit"),
        (listing("id,lat,lon,kg,Date", "0|2|5|3", "|1.3.2027|2.3.2027|1.3.2027"), "planned as one day"),
        (listing("id,lat,lon,kg,status", "0|2|5|3", "|delivery|pickup|swap"), "'swap' is taken as a drop"),
        (listing("id,lat,lon,kg,note", "0|2|5|3", "|Delivery|Pickup at gate 4|Ring"), "'note' may hold two kinds"),
        (listing("id,lat,lon,Stückgewicht,Anzahl", "0|2|5|3", "0|4|2|9"), "not multiplied by 'Anzahl'"),
        (listing("id,lat,lon,kg,start_lat,start_lon", "0|2|5|3", "|".join(["50.9,6.9"] * 4)), "may hold coordinates"),
        ("id,lat,lon,kg\ndepot,40,50,0\nA,22,75,1\nB,63,31,1\n", "span a continent"),
        ("id,lat,lon,kg\ndepot,5.00001,5,0\nA,5.00003,5,1\nB,5.00002,5.0001,1\n", "All stops are within"),
        (listing("id,lat,lon,kg,Phone,Note", "0|2|5|3", "|0221123|0221456|", "|pick up the key|ring twice|"), None),
    ],
    ids=lambda value: str(value)[:25],
)
def test_what_may_matter_is_named_in_a_warning(write, text, named):
    assert [named in warning.message for warning in read_instance(write(text)).diagnostics] == ([True] if named else [])


@pytest.mark.parametrize(
    "text",
    [
        listing("id,lat,lon,kg,is_depot", "0|200|0|30", "0|0|1|0"),
        listing("id,lat,lon,kg,Lager", "0|200|0|30", "||ja|"),
        listing("id,lat,lon,kg,Tipo,Acción", "0|200|0|30", "cliente|cliente|almacén|cliente", "|recogida||entrega"),
        listing("id,lat,lon,kg,name", "0|200|0|30", "Kiosk|Склад|仓库|Bar"),
    ],
)
def test_the_depot_is_the_row_that_says_so(write, text):
    assert read_instance(write(text)).depots[0].id == "L"


@pytest.mark.parametrize(("value", "shown"), [("#N/A", "#N/A"), ("#DIV/0!", "#DIV/0!"), ("=B2*2", "without a result")])
def test_an_error_in_a_workbook_is_no_blank(tmp_path, value, shown):
    book = openpyxl.Workbook()
    for row in [
        [],
        ["id", "lat", "lon", "kg", "pickup_kg", "note"],
        [*PLACES[0], 0, 0, "#REF!"],
        [*PLACES[1], 5, value],
    ]:
        book.active.append(row)
    book.save(path := tmp_path / "stops.xlsx")
    with pytest.raises(InputError, match=f"row 4, column 'pickup_kg'.*{shown}"):
        read_stops(path, default_weight=1)


def test_an_error_in_the_older_formats_is_no_blank(write, tmp_path):
    with pytest.raises(InputError, match="row 3, column 'kg': '#N/A'"):
        read_stops(Path(__file__).with_name("error.xls"))
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    error = '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>'
    rows = "".join(
        f"<table:table-row>{cells}</table:table-row>" for cells in (text("id") + text("kg"), text("A") + error)
    )
    with zipfile.ZipFile(path := tmp_path / "stops.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<document><table:table table:name="A">{rows}</table:table></document>')
    with pytest.raises(InputError, match="row 2, column 'kg': '#N/A'"):
        read_stops(path)


def test_a_workbook_that_would_fill_the_memory_is_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "id", "stray"
    book.save(path := tmp_path / "stops.xlsx")
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        read_stops(path)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read_stops(path)


@pytest.mark.parametrize(
    ("encoding", "names"), [("gbk", ["仓库", "药店", "学校", "银行"]), ("cp949", ["창고", "서울역", "시장", "학교"])]
)
def test_chinese_and_korean_are_told_apart(write, encoding, names):
    text = "id,kg\n" + "".join(f"{name},1\n" for name in names)
    assert [stop.id for stop in read_stops(write(text, encoding=encoding)).stops] == names


def test_a_list_of_vehicles_is_no_vehicle_file(write):
    with pytest.raises(InputError, match=r"expects a TOML file.*`fleet"):
        read_vehicle(write("id,payload_kg\nV1,800\n"))
