"""Stops that lie badly, large maps, the cache, progress, lines and the background."""

import dataclasses
import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest

from permqio.errors import InputError
from permqio.routing import Monitor, Stop
from permqio.routing.travel.maps import atlas, basemap
from permqio.routing.travel.maps.source import MapSource
from permqio.routing.travel.roads import great_circle
from tests.routing.travel.maps.drawing import BIKE, LORRY, VAN, metres_between, osm_xml

STREET = {1: ([1, 2], {"highway": "residential"})}


def length(line):
    return round(great_circle(line[:-1], line[1:]).sum())


def test_stops_off_the_map_or_far_from_a_road_are_stranded_and_the_rest_measured(write):
    ways = STREET | {2: ([2, 3], {"highway": "residential"})}
    source = MapSource(write(osm_xml({1: (50, 6), 2: (50, 6.1), 3: (50.1, 6.1)}, ways), "map.osm"))
    positions = [(6.05, 50), (50, 6), (50.02, 6.01), (50.003, 6.01), (49, 6)]
    stops, monitor = [Stop(str(row), *position, row=row) for row, position in enumerate(positions)], Monitor()
    (table,) = source.tables(stops, [VAN], monitor)
    assert "km outside the map. Its latitude and longitude seem to be swapped: 50, 6.05" in table.stranded(0)
    assert table.stranded(2).startswith("It is 2.2 km from the nearest connected road that a van may use")
    assert [table.stranded(place) for place in (1, 3, 4)] == [None, None, "It is 111.2 km outside the map."]
    metres = metres_between(table, 5)
    assert np.argwhere(np.isfinite(metres) & (metres > 0)).tolist() == [[1, 3], [3, 1]]
    assert np.isinf(table.energy_terms(1, 2)[0])
    assert not metres.diagonal().any()
    assert [(each.code, each.row, "334 m" in each.message) for each in monitor.diagnostics] == [
        ("far_from_road", 3, True)
    ]
    assert source.line(stops, VAN, monitor) is None


@pytest.mark.parametrize("tags", ["highway=cycleway", "oneway=yes"])
def test_a_map_without_a_circuit_for_the_vehicle_strands_all(draw, tags):
    table = draw("a b", {"ab": tags}).table("ab")
    assert table.stranded(1) == "The map has no connected roads that a van may use."
    assert metres_between(table, 2).tolist() == [[0, np.inf], [np.inf, 0]]


def test_a_map_without_roads_is_refused(write):
    with pytest.raises(InputError, match="has no roads"):
        MapSource(write(osm_xml({1: (50, 6)}, {}), "map.osm")).tables([Stop("a", 50, 6)], [VAN], Monitor())


@pytest.mark.parametrize(
    ("near", "expected"), [("", 1000), ("highway=motorway oneway=no", 300), ("tunnel=yes", 300), ("oneway=yes", 300)]
)
def test_a_stop_shuns_motorways_tunnels_and_roads_with_no_way_back(draw, near, expected):
    assert draw("a     b/   p2 q", {"ab": "", "bq": "", "qp": near}).metres("ap") == expected


def test_missing_nodes_cut_a_way_and_nodes_drawn_in_an_editor_do_not(write):
    nodes = {-1: (0, 0), -2: (0, 0.01), 3: (0, 0.02), 5: (0, 0.04), 6: (0, 0.05)}
    source = MapSource(write(osm_xml(nodes, {1: ([-1, -2, 3, 4, 5, 6], {"highway": "primary"})}), "map.osm"))
    (table,) = source.tables([Stop("a", 0, 0), Stop("b", 0, 0.02), Stop("c", 0, 0.05)], [VAN], Monitor())
    assert metres_between(table, 3)[0].round().tolist() == [0, 2224, np.inf]


@pytest.fixture
def cropping(monkeypatch):
    monkeypatch.setattr(atlas, "WHOLE_SEGMENTS", 0)


def banks(write, bridges):
    """Two banks 1.1 km apart and 110 km long, with bridges at {hundredths of a degree east: highway}."""
    nodes = {1 + 1000 * bank + step: (0.01 * bank, 0.005 * step) for bank in (0, 1) for step in range(201)}
    ways = {1 + bank: (range(1 + 1000 * bank, 202 + 1000 * bank), {"highway": "residential"}) for bank in (0, 1)}
    ways |= {3 + east: ([1 + 2 * east, 1001 + 2 * east], {"highway": kind}) for east, kind in bridges.items()}
    return MapSource(write(osm_xml(nodes, ways), "banks.osm"))


@pytest.mark.usefixtures("cropping")
@pytest.mark.parametrize("east", [1, 30, 100])
def test_a_crop_widens_until_it_holds_the_only_bridge(write, east):
    source, stops = banks(write, {east: "residential"}), [Stop("a", 0, 0), Stop("b", 0.01, 0)]
    (table,) = source.tables(stops, [VAN], Monitor())
    assert metres_between(table, 2)[0, 1] == pytest.approx((2 * east + 1) * 1111.95, abs=1)
    assert length(source.line(stops, VAN, Monitor())) == pytest.approx((2 * east + 1) * 1111.95, abs=1)


@pytest.mark.usefixtures("cropping")
def test_a_crop_widens_for_a_near_lane_when_the_main_road_is_a_long_way_round(write):
    nodes = {1 + 1000 * bank + step: (0.01 * bank, 0.005 * step) for bank in (0, 1) for step in range(201)}
    ways = {1 + bank: (range(1 + 1000 * bank, 202 + 1000 * bank), {"highway": "primary"}) for bank in (0, 1)}
    ways |= {3: ([201, 1201], {"highway": "primary"}), 4: ([21, 1021], {"highway": "residential"})}
    source = MapSource(write(osm_xml(nodes, ways), "banks.osm"))
    (table,) = source.tables([Stop("a", 0, 0), Stop("b", 0.01, 0)], [VAN], Monitor())
    assert metres_between(table, 2)[0, 1] == pytest.approx(21 * 1111.95, abs=1)


@pytest.mark.usefixtures("cropping")
def test_a_stray_stop_does_not_widen_the_crop(write, monkeypatch):
    sizes, find_turns = [], atlas.find_turns
    monkeypatch.setattr(
        atlas, "find_turns", lambda edges, *rest: sizes.append(edges.metres.sum()) or find_turns(edges, *rest)
    )
    stops = [Stop("a", 0, 0), Stop("b", 0.01, 0), Stop("stray", 40, 90)]
    (table,) = banks(write, {1: "residential"}).tables(stops, [VAN], Monitor())
    assert [table.stranded(place) is None for place in range(3)] == [True, True, False]
    assert 3000 < max(sizes) < 15_000


def test_a_second_run_prepares_nothing_and_a_changed_file_is_read_again(draw):
    drawing = draw("a b/  c", {"abc": ""})

    def stages():
        seen = []
        (table,) = MapSource(drawing.path).tables(drawing.stops("ac"), [VAN], Monitor(show_progress=seen.append))
        return list(dict.fromkeys(progress.stage for progress in seen)), round(table.metres.max())

    first, second = stages(), stages()
    assert (first[0][0], second) == ("Reading the map", (["Measuring the roads"], 300))
    drawing.path.write_text(drawing.path.read_text().replace('<nd ref="98"/>', ""))
    assert stages() == (first[0], 224)


@pytest.mark.parametrize("stage", ["Reading the map", "Preparing the roads", "Measuring the roads"])
def test_work_can_be_called_off_and_taken_up_again(draw, stage):
    drawing, cancel = draw("a b/  c", {"ab": "", "bc": ""}), threading.Event()

    class Cancelling(Monitor):
        def report(self, now, fraction=None):
            if now == stage:
                cancel.set()
            super().report(now, fraction)

    with pytest.raises(CancelledError, match=stage):
        drawing.source.tables(drawing.stops("ac"), [VAN], Cancelling(cancel=cancel))
    assert drawing.metres("ac") == 300


def test_each_vehicles_line_is_on_the_roads_of_its_table_even_under_another_payload(draw):
    drawing = draw("a  b/c  d", {"ab": "maxweight=3.5", "acdb": ""})
    stops, overloaded = drawing.stops("ab"), dataclasses.replace(VAN, payload_kg=1200, profile="van")
    drawing.source.tables(stops, [overloaded, LORRY, BIKE], drawing.monitor)
    lines = [drawing.source.line(stops, vehicle, drawing.monitor) for vehicle in (VAN, LORRY, BIKE)]
    assert [length(line) for line in lines] == [500, 500, 300]
    assert lines[0] == pytest.approx(np.array([drawing.positions[letter] for letter in "acdb"]), abs=1e-7)


def test_the_background_has_what_is_near_by_kind_and_keeps_the_nearest_within_its_size(draw, monkeypatch):
    ways = {"axb": "highway=primary", "cd": "", "ef": "highway=footway", "gh": "waterway=river", "yz": ""}
    drawing = draw("axb/c d/e f/g h" + "/" * 40 + "y z", ways)
    route = [np.array([drawing.positions["a"], drawing.positions["b"]])]
    layers = dataclasses.astuple(drawing.source.basemap(route))
    for layer, ends in zip(layers, ("ab", "cd", "ef", "gh"), strict=True):
        assert np.array(layer) == pytest.approx(np.array([[drawing.positions[end] for end in ends]]), abs=1e-7)
    monkeypatch.setattr(basemap, "MOST_POINTS", 6)
    assert [len(layer) for layer in dataclasses.astuple(drawing.source.basemap(route))] == [1, 1, 0, 1]
