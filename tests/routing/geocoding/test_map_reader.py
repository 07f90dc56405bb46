"""Each way in which OpenStreetMap records an address or a town is read, once."""

import threading
from concurrent.futures import CancelledError

import pytest

from permqio.errors import InputError
from permqio.routing import Monitor
from permqio.routing.geocoding import Address, map_geocoder
from permqio.routing.geocoding.map_geocoder import MapGeocoder


def ring(sketch, west, south, side):
    """The nodes round a square, and back to the first."""
    corners = [
        sketch.node(west + side * east, south + side * north) for east, north in ((0, 0), (1, 0), (1, 1), (0, 1))
    ]
    return [*corners, corners[0]]


def test_buildings_yards_villages_and_related_streets_have_addresses(sketch):
    sketch.way(*ring(sketch, 0, 0, 20), building="yes", addr_street="Seeweg", addr_housenumber=1)
    outer = sketch.way(*ring(sketch, 100, 0, 40))
    sketch.relation([("way", outer, "outer")], type="multipolygon", addr_street="Seeweg", addr_housenumber=2)
    house = sketch.node(300, 0, addr_housenumber=3)
    sketch.relation([("node", house, "house")], type="associatedStreet", name="Seeweg")
    sketch.node(900, 0, place="village", name="Lhota")
    sketch.node(950, 0, addr_place="Lhota", addr_housenumber=4)
    find = sketch.finder()
    matches = [find(text) for text in ("Seeweg 1", "Seeweg 2", "Seeweg 3", "Lhota 4")]
    assert [sketch.metres(match.best) for match in matches] == [(10, 10), (120, 20), (300, 0), (950, 0)]
    assert {match.kind for match in matches} == {"exact"}


def test_a_building_that_was_drawn_in_an_editor_has_its_address(sketch):
    sketch.way(*ring(sketch, 0, 0, 20), building="yes", addr_street="Seeweg", addr_housenumber=1)
    path = sketch.save()
    path.write_text(path.read_text().replace('id="', 'id="-').replace('ref="', 'ref="-'))
    assert sketch.metres(MapGeocoder(path).locate([Address("Seeweg 1")], Monitor())[0].best) == (10, 10)


def test_an_interpolation_follows_its_line(sketch):
    sketch.way(
        sketch.house("Seeweg", 10, 0, 0), (300, 0), sketch.house("Seeweg", 2, 300, 100), addr_interpolation="even"
    )
    find = sketch.finder()
    assert (find("Seeweg 6").kind, sketch.metres(find("Seeweg 6").best)) == ("interpolated", (200, 0))
    assert (find("Seeweg 2").kind, find("Seeweg 5").kind) == ("exact", "street")


def test_another_name_holds_only_for_the_street_that_has_it(sketch):
    sketch.way((0, 0), (100, 0), highway="residential", name="Kalevankatu", name_sv="Kalevagatan", alt_name="Vanha tie")
    sketch.house("Kalevankatu", 1, 50, 10)
    sketch.house("Kalevankatu", 2, 9000, 0)
    find = sketch.finder()
    assert [find(f"{name} 1").kind for name in ("Kalevagatan", "Vanha tie")] == ["exact", "exact"]
    assert not find("Kalevagatan 2").is_sure


def test_a_street_without_numbers_is_found_and_a_bus_stop_is_not(sketch):
    sketch.way((0, 0), (100, 0), 999_999, highway="residential", name="Seeweg")
    sketch.way((0, 0), (10, 0), highway="platform", name="Rathaus")
    find = sketch.finder()
    assert (find("Seeweg 1").kind, find("Rathaus 1").kind) == ("street", "none")


def test_a_boundary_outweighs_the_nearest_centre(sketch):
    corners = ring(sketch, 0, 0, 2000)
    ways = [sketch.way(*corners[:3]), sketch.way(*corners[2:]), sketch.way(*ring(sketch, 100, 100, 200))]
    members = [("way", way, role) for way, role in zip(ways, ("outer", "outer", "inner"), strict=True)]
    sketch.relation(
        members, type="boundary", boundary="administrative", admin_level=8, name="Aldorf", name_fr="Auville"
    )
    sketch.node(500, 500, place="village", name="Aldorf")
    sketch.node(2100, 1000, place="village", name="Beheim")
    sketch.house("Seeweg", 1, 1900, 1000)
    sketch.house("Feldweg", 1, 200, 200)
    find = sketch.finder()
    assert find("Seeweg 1, Auville").best.address == "Seeweg 1, Aldorf"
    assert find("Seeweg 1, Auville").is_sure
    assert not find("Feldweg 1, Aldorf").is_sure  # It is in the hole.


def test_where_a_boundary_is_cut_the_nearest_centre_counts(sketch):
    members = [("way", sketch.way((0, -900), (0, 900)), "outer"), ("way", 999_999, "outer")]
    sketch.relation(members, type="boundary", boundary="administrative", admin_level=8, name="Aldorf")
    for east, name in ((100, "Aldorf"), (2500, "Beheim")):
        sketch.node(east, 0, place="village", name=name)
    sketch.house("Seeweg", 1, 600, 0)
    find = sketch.finder()
    assert (find("Seeweg 1, Aldorf").is_sure, find("Seeweg 1, Beheim").is_sure) == (True, False)


def test_a_map_is_read_again_only_when_it_has_changed(sketch, monkeypatch):
    read_map, reads = map_geocoder.read_map, []
    monkeypatch.setattr(map_geocoder, "read_map", lambda *arguments: reads.append(1) or read_map(*arguments))
    assert [sketch.finder()("Seeweg 1").kind for _ in range(2)] == ["none", "none"]
    sketch.house("Seeweg", 1, 0, 0)
    assert [sketch.finder()("Seeweg 1").kind for _ in range(2)] == ["exact", "exact"]
    assert len(reads) == 2


def test_a_file_that_is_no_map_is_refused(write):
    with pytest.raises(InputError, match="not OpenStreetMap data"):
        MapGeocoder(write("id,address\n"))


def test_the_work_can_be_called_off(sketch):
    (cancel := threading.Event()).set()
    with pytest.raises(CancelledError):
        MapGeocoder(sketch.save()).locate([Address("Seeweg 1")], Monitor(cancel=cancel))
