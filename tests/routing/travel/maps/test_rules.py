"""Each rule of the road, on a map small enough to work out by hand."""

import dataclasses

import pytest

from permqio.routing.travel.maps.tags import units
from tests.routing.travel.maps.drawing import BIKE, LORRY, VAN

# From 1 to 2 it is 400 m by way of ab, and 2,200 m round by c and d.
BLOCK = "s1axb2t/" + "/" * 8 + "  c d"
DIRECT, ROUND = 400, 2200
ALL, NOBODY = "van lorry bike", ""


def takers(draw, way="", node="", leg="12"):
    drawing = draw(BLOCK, {"sa": "", "axb": way, "bt": "", "acdb": ""}, {"x": node})
    metres = {vehicle.road_profile: drawing.metres(leg, vehicle) for vehicle in (VAN, LORRY, BIKE)}
    assert set(metres.values()) <= {DIRECT, ROUND}
    return " ".join(name for name, length in metres.items() if length == DIRECT)


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ("", ALL, ALL),
        ("oneway=yes", ALL, NOBODY),
        ("oneway=-1", NOBODY, ALL),
        ("oneway=reversible", NOBODY, NOBODY),
        ("oneway=yes oneway:bicycle=no", ALL, "bike"),
        ("oneway=yes cycleway:left=opposite_lane", ALL, "bike"),
        ("oneway:bicycle=yes", ALL, "van lorry"),
        ("junction=roundabout", ALL, NOBODY),
        ("junction=circular oneway=no", ALL, ALL),
        ("highway=motorway", "van lorry", NOBODY),
        ("motor_vehicle:backward=no", ALL, "bike"),
        ("maxheight:forward=3", "van bike", ALL),
    ],
)
def test_directions(draw, tags, forward, backward):
    assert (takers(draw, tags), takers(draw, tags, leg="21")) == (forward, backward)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("access=no", NOBODY),
        ("access=no bicycle=yes", "bike"),
        ("access=no motor_vehicle=yes", "van lorry"),
        ("vehicle=agricultural;forestry", NOBODY),
        ("motorcar=no", "bike"),
        ("hgv=no", "van bike"),
        ("goods=no", "bike"),
        ("bicycle=no", "van lorry"),
        ("access=private", NOBODY),
        ("motor_vehicle=destination", "bike"),
        ("hgv=delivery", "van bike"),
        ("highway=cycleway", "bike"),
        ("highway=footway", NOBODY),
        ("highway=footway access=yes", NOBODY),
        ("highway=footway bicycle=yes", "bike"),
        ("highway=pedestrian motor_vehicle=yes", NOBODY),
        ("highway=steps bicycle=yes", NOBODY),
        ("highway=construction", NOBODY),
        ("highway=track", "bike"),
        ("highway=track motor_vehicle=yes", ALL),
        ("highway=trunk motorroad=yes", "van lorry"),
        ("maxheight=3.2", "van bike"),
        ("maxheight=7'6\"", "bike"),
        ("maxheight=default", ALL),
        ("maxheight=4 maxheight:physical=2.2~m", "bike"),
        ("maxweight=3.5", "van bike"),
        ("maxweight=3000~kg", "bike"),
        ("maxweight=11.1~st", ALL),
        ("maxweight=11~st", "van bike"),
        ("maxweightrating:hgv=3", "van bike"),
        ("route=ferry motor_vehicle=yes", ALL),
        ("route=ferry motor_vehicle=yes hgv=no bicycle=no", "van"),
        ("route=ferry", "bike"),
    ],
)
def test_who_may_pass_along_a_way(draw, tags, expected):
    assert takers(draw, tags) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("barrier=bollard", "bike"),
        ("barrier=bollard access=yes", "bike"),
        ("barrier=bollard motor_vehicle=yes", ALL),
        ("barrier=bollard bicycle=no", NOBODY),
        ("barrier=stile", NOBODY),
        ("barrier=gate", ALL),
        ("barrier=gate access=private", NOBODY),
        ("barrier=lift_gate access=no bicycle=yes", "bike"),
        ("barrier=height_restrictor maxheight=2.1", "bike"),
        ("highway=traffic_signals", ALL),
    ],
)
def test_who_may_pass_a_node(draw, tags, expected):
    assert takers(draw, node=tags) == expected


@pytest.mark.parametrize(
    ("tags", "vehicle"),
    [
        ("highway=service access=private", VAN),
        ("motor_vehicle=destination", VAN),
        ("highway=pedestrian motor_vehicle=delivery", VAN),
        ("highway=pedestrian vehicle=no motor_vehicle:conditional=delivery~@~(06:00-11:00)", VAN),
        ("maxweight=3.5 maxweight:conditional=none~@~destination", LORRY),
        ("highway=pedestrian", BIKE),
    ],
)
def test_a_road_for_access_leads_to_its_own_stop_and_is_no_short_cut(draw, tags, vehicle):
    drawing = draw(BLOCK, {"sa": "", "axb": tags, "bt": "", "acdb": ""})
    assert [drawing.metres(leg, vehicle) for leg in ("1x", "x2", "12", "1b", "ab")] == [200, 200, ROUND, 2100, 2000]


def test_a_stop_behind_a_private_gate_is_reached_and_one_behind_a_bollard_is_not(draw):
    def metres(barrier):
        return draw("a1  b  x2c/    d", {"ab": "", "bxc": "", "bd": ""}, {"x": barrier}).metres("12")

    assert (metres("barrier=gate access=private"), metres("barrier=bollard")) == (700, 600)


def test_a_vehicles_own_height_and_load_count(draw):
    drawing = draw(BLOCK, {"sa": "", "axb": "maxheight=2.2 maxweight=3.5", "bt": "", "acdb": ""})
    low = dataclasses.replace(VAN, height_m=2.2)
    vehicles = (VAN, low, dataclasses.replace(low, payload_kg=901))
    assert [drawing.metres("12", vehicle) for vehicle in vehicles] == [ROUND, DIRECT, ROUND]


@pytest.mark.parametrize(
    ("tags", "vehicle", "kmh"),
    [
        ("", VAN, 25),
        ("maxspeed=50", VAN, 40),
        ("maxspeed=30~mph", VAN, 0.8 * 48.28),
        ("maxspeed=DE:rural", VAN, 80),
        ("maxspeed=DE:zone:30", VAN, 24),
        ("maxspeed=signals", VAN, 25),
        ("maxspeed=50 maxspeed:forward=70", VAN, 56),
        ("maxspeed=100 maxspeed:hgv=60", LORRY, 48),
        ("maxspeed=130", LORRY, 80),
        ("maxspeed=100 surface=gravel", VAN, 40),
        ("maxspeed=100", BIKE, 18),
        ("maxspeed=100", dataclasses.replace(VAN, speed_kmh=25), 25),
        ("bicycle=dismount", BIKE, 5),
    ],
)
def test_speeds(draw, tags, vehicle, kmh):
    assert draw("a         b", {"ab": tags}).seconds("ab", vehicle) == pytest.approx(3600 / kmh, rel=1e-3)


def test_signals_and_turns_take_time(draw):
    drawing = draw("a x b c/    d", {"axbc": "", "bd": ""}, {"x": "highway=traffic_signals"})
    assert drawing.seconds("ac") == pytest.approx(600 / 25 * 3.6 + 2, abs=0.05)
    assert drawing.seconds("cd") == pytest.approx(300 / 25 * 3.6 + 4, abs=0.05)


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (units.metres, "3,5", 3.5),
        (units.metres, "12' 6\"", 3.81),
        (units.metres, "7 ft", 2.1336),
        (units.metres, "below_default", None),
        (units.kg, "7.5t", 7500),
        (units.kg, "10,000 lbs", 4535.9237),
        (units.kg, "12; 7.5", 7500),
        (units.kg, "3 elephants", None),
        (units.kmh, "10 knots", 18.52),
        (units.seconds, "35", 2100),
        (units.seconds, "1:30", 5400),
        (units.seconds, "00:02:30", 150),
        (units.seconds, "P1DT2H5M", 93_900),
    ],
)
def test_units(read, text, value):
    assert read(text) == pytest.approx(value)
