"""Each stop can be found on a map, each route told from the others, and a picture touches nothing global."""

import io
import itertools
import re
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import matplotlib.image
import numpy as np
import pytest

from permqio.routing import Stop, plan_routes
from permqio.routing.report.maps import MapPlane
from permqio.routing.report.shapes import PIN_HEIGHT, Lines, Pin


def overview(plan):
    return MapPlane(plan.report()).overview(plan.report().days[0])


def shapes(drawings, kind):
    return [shape for each in drawings for layer in each.layers for shape in layer.shapes if isinstance(shape, kind)]


def pixels(png):
    return matplotlib.image.imread(io.BytesIO(png))


@pytest.mark.parametrize("size", [None, (130, 12), (200, 40)])
def test_every_stop_has_a_pin_with_its_number_and_name_and_none_covers_another(demo, town, size):
    plan = town(*size) if size else demo
    report = plan.report()
    plane = MapPlane(report)
    titles = {pin.text: pin.title for pin in shapes(plane.overview(report.days[0]), Pin)}
    for number, (sheet, route) in enumerate(zip(report.sheets, plan.routes, strict=True), 1):
        own = {pin.text for pin in shapes(plane.of_sheet(number), Pin)}
        for place, stop in enumerate(route.stops, 1):
            assert stop.name in titles[f"{sheet.letter}{place}"]
            assert str(place) in own
    assert f"× {report.unserved[0].label}" in titles
    for drawing in plane.overview(report.days[0]):
        for a, b in itertools.combinations(shapes([drawing], Pin), 2):
            assert abs(a.x - b.x) > (a.width + b.width) / 2 - 1 or abs(a.y - b.y) > PIN_HEIGHT - 1


def test_forty_vans_differ_in_their_lines_and_without_colour_in_their_letters(town):
    sheets = town(200, 40).report().sheets
    assert len({(each.colour, each.dashes) for each in sheets}) == len({each.letter for each in sheets}) == 40
    assert len({each.colour for each in sheets[:12]}) == 12


@pytest.mark.parametrize(("start", "end"), [(6, 6.1), (179.95, -179.95)])
def test_arrows_point_the_way_that_is_driven_even_over_the_180th_meridian(start, end):
    plan = plan_routes([Stop("depot", 50, start), Stop("east", 50, end, 5)], end="open")
    (drawing,) = MapPlane(plan.report()).of_sheet(1)
    (arrows,) = (lines.strokes for lines in shapes([drawing], Lines) if not lines.width)
    depot, stop = shapes([drawing], Pin)
    assert len(arrows) > 1
    assert all(depot.x < tail[:, 0].max() < tip[0] < stop.x for tip, tail in ((a[0], a[1:]) for a in arrows))


def test_parcels_for_one_place_share_a_pin():
    stops = [Stop("depot", 50, 6), *(Stop(name, 50.01, 6, 1) for name in "abc")]
    assert [pin.text for pin in shapes(overview(plan_routes(stops)), Pin)] == ["Depot", "1–3"]


def test_roads_are_drawn_over_a_background_that_is_stored_once_and_credited_on_each_map(on_roads):
    page = on_roads.to_bytes("html").decode()
    maps = re.findall(r'<figure class="map.*?</figure>', page)
    assert len(maps) >= 3
    assert all('href="#background"' in each and "OpenStreetMap" in each for each in maps)
    assert re.findall(r'<g id="background">.*?</g>', page)[0].count("M") == 2 + len(on_roads.basemap.streets)
    assert page.count('id="background"') == 1
    line = shapes(MapPlane(on_roads.report()).of_sheet(1), Lines)[0].strokes[0]
    assert (np.abs(np.diff(line, axis=0)).min(axis=1) < 1).all()  # Each step runs along a street.
    own = on_roads.to_bytes("html", vehicle="Van 1").decode()
    assert 0 < re.findall(r'<g id="background">.*?</g>', own)[0].count("M") < len(on_roads.basemap.streets) / 2


def test_the_picture_has_the_background_and_each_routes_colour(on_roads):
    picture = pixels(on_roads.to_bytes("png"))[..., :3]
    for colour in ("#bcd9ea", *(sheet.colour for sheet in on_roads.report().sheets)):
        assert (np.abs(picture - matplotlib.colors.to_rgb(colour)).max(axis=2) < 0.01).sum() > 200


def test_pictures_from_four_threads_are_the_same_and_leave_the_hosts_settings_alone(town):
    plan = town(12, 2)
    alone = plan.to_bytes("png")
    with matplotlib.rc_context({"font.size": 30, "text.color": "red", "lines.linewidth": 9, "image.origin": "lower"}):
        settings = matplotlib.rcParams.copy()
        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(plan.to_bytes, ["png"] * 4)) == {alone}
        assert dict.items(matplotlib.rcParams) == dict.items(settings)


def test_a_very_long_route_has_a_page_of_modest_size_with_numbers_to_count_on_from(town):
    plan = town(1500, 1)
    assert len(plan.to_bytes("html")) < 1500 * 2000
    assert len(shapes(MapPlane(plan.report()).of_sheet(1), Pin)) > 20


def test_a_stop_far_from_all_routes_does_not_shrink_them():
    near = [Stop("depot", 52, 5), Stop("A", 52.01, 5, 1), Stop("B", 52, 5.01, 1), Stop("heavy", 52.02, 5.01, 9000)]
    plan = plan_routes([*near, Stop("astray", 5, 52, 9000)], vehicles=1, max_evaluations=100)
    assert {each.id for each in plan.unserved} == {"heavy", "astray"}
    assert {pin.text for pin in shapes(overview(plan), Pin)} == {"Depot", "1", "2", "× heavy"}
