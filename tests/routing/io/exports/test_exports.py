"""Each file holds the route, keeps a stop's name as text, and never replaces an input."""

import csv
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from permqio.errors import InputError
from permqio.routing import Stop, plan_routes, read_stops

MARKUP, FORMULA = "<b>Fish & Chips</b> $x^$", "=1+1"
STOPS = f"""id;lat;lon;kg;note;van
depot;-22,5;-43,5;;;
{FORMULA};-22,52;-43,5;2,5;@gate;{MARKUP}
{MARKUP};-22,51;-43,5;600;Café\x07;{MARKUP}
007;-22,51;-43,52;4;<i>;other
"""
GPX = {"": "http://www.topografix.com/GPX/1/1"}


@pytest.fixture
def plan(write):
    return plan_routes(read_stops(write(STOPS), group_by="van"), vehicle="diesel-van")


@pytest.fixture
def export(plan, tmp_path):
    def written(name, plan=plan):
        plan.write(tmp_path / name)
        return tmp_path / name

    return written


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, text):
        self.texts.append(text.strip())


def test_csv_keeps_the_columns_in_driving_order_without_formulas(plan, export):
    with export("out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    assert [row["id"] for row in rows] == ["depot", MARKUP, "'=1+1", "depot", "depot", "007", "depot"]
    assert list(rows[2].values())[:7] == ["'=1+1", "-22,52", "-43,5", "2,5", "'@gate", MARKUP, "2"]
    energy = sum(float(row["leg_kwh"].replace(",", ".")) for row in rows)
    assert energy == pytest.approx(sum(route.energy_kwh for route in plan.routes), abs=1e-3)


def test_an_exported_csv_plans_again_to_the_same_file(plan, export):
    first = export("first.csv")
    again = plan_routes(read_stops(first, group_by="van"), vehicle="diesel-van")
    assert again.routes[0].baselines["as_given"].energy_kwh == plan.routes[0].energy_kwh
    assert export("second.csv", again).read_bytes() == first.read_bytes()


def test_json_has_diesel_figures_and_marks_estimates(export):
    document = json.loads(export("out.json").read_text())
    route = document["routes"][0]
    assert route["order"] == [MARKUP, FORMULA]
    assert route["co2_kg"] == pytest.approx(route["energy_kwh"] * 3.6 / 35.66 * 2.57)
    assert sum(leg["energy_kwh"] for leg in route["legs"]) == pytest.approx(route["energy_kwh"])
    assert "efficiency" in document["vehicle"]["estimates"]


def test_geojson_has_longitude_first(export):
    line, *points = json.loads(export("out.geojson").read_text("utf-8"))["features"][:4]
    assert line["geometry"]["coordinates"] == [[-43.5, -22.5], [-43.5, -22.51], [-43.5, -22.52], [-43.5, -22.5]]
    assert [point["properties"]["id"] for point in points] == ["depot", MARKUP, FORMULA]


def test_gpx_keeps_names_as_text(export):
    route = ElementTree.parse(export("out.gpx")).find("rte", GPX)
    points = [(point.findtext("name", None, GPX), float(point.get("lat"))) for point in route.findall("rtept", GPX)]
    assert points == [("depot", -22.5), (MARKUP, -22.51), (FORMULA, -22.52), ("depot", -22.5)]


def test_the_page_stands_alone_and_keeps_names_as_text(export):
    path = export("out.html")
    page = Page(path)
    assert {MARKUP, "note: <i>", "Order as given", "Shortest tour", "Load on board, kg"} <= set(page.texts)
    assert "svg" in page.tags
    assert not page.tags & {"i", "link", "img", "iframe"}
    assert all(link.startswith(("#", "geo:", "maps:")) for link in page.links)
    assert not re.search(r"url\((?!#)|@import", path.read_text("utf-8"))


def test_stops_without_coordinates_get_a_page_and_no_gpx(export):
    plan = plan_routes([Stop("depot"), Stop("A", drop_kg=5)], matrix=[[0, 900], [800, 0]])
    assert "1.7" in Page(export("out.html", plan)).texts
    assert export("out.csv", plan).read_text().splitlines()[2].startswith("A,5.0,0.0,1,0.9000")
    with pytest.raises(InputError, match="no coordinates"):
        export("out.gpx", plan)


def test_an_input_is_not_written_over_even_through_a_link(export, tmp_path):
    (tmp_path / "link.csv").symlink_to(tmp_path / "stops.csv")
    for name in ("stops.csv", "link.csv"):
        with pytest.raises(InputError, match="was read from it"):
            export(name)
    assert (tmp_path / "stops.csv").read_text("utf-8") == STOPS


def test_a_plain_route_s_geojson_is_planned_again_and_a_day_s_is_refused():
    stops = [Stop("depot", 52, 5), Stop("A", 52.1, 5, 100), Stop("B", 52, 5.1, pickup_kg=30)]
    plan = plan_routes(stops)
    again = plan_routes(plan.to_bytes("geojson"))
    assert (again.routes[0].order, again.totals, again.is_day) == (plan.routes[0].order, plan.totals, False)
    with pytest.raises(InputError, match="lacks its rules"):
        plan_routes(plan_routes(stops, service=5).to_bytes("geojson"))
