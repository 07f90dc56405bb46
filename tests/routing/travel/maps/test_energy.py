"""C and ρ along the roads against sums by hand, and the files that heights come from."""

import dataclasses

import numpy as np
import pytest
from PIL import Image, TiffImagePlugin

from permqio.errors import InputError
from permqio.routing import Stop
from permqio.routing.travel.maps.elevation import Terrain
from tests.routing.travel.maps.drawing import BIKE, DEGREES_PER_METRE, LORRY, VAN

STEP = 10 * DEGREES_PER_METRE


def geotiff(path, samples, north, west, step, *, is_point=True, model=2, no_data=None):
    """Compressed floats with their own predictor, as Copernicus writes them."""
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    tags[317], tags[33550], tags[33922] = 3, (step, step, 0.0), (0.0, 0.0, 0.0, float(west), float(north), 0.0)
    tags[34735] = (1, 1, 0, 2, 1024, 0, 1, model, 1025, 0, 1, 2 if is_point else 1)
    if no_data is not None:
        tags[42113] = str(no_data)
    Image.fromarray(np.array(samples, np.float32)).save(path, compression="tiff_adobe_deflate", tiffinfo=tags)
    return path


@pytest.fixture
def hills(tmp_path):
    """Ground whose height goes from west to east through {metres: height}."""

    def make(profile, until=6000):
        row = np.interp(np.arange(0, until + 1, 10), list(profile), list(profile.values()))
        return {"elevation": [geotiff(tmp_path / "hills.tif", [row] * 3, STEP, 0, STEP)], "scale": 1000}

    return make


def terms(drawing, leg, vehicle=VAN):
    return [float(term) for term in drawing.table(leg, vehicle).energy_terms(0, 1)]


def lift(drawing, leg):
    """The metres of ascent, from a vehicle that spends on nothing else but its one stop."""
    hoist = dataclasses.replace(VAN, rolling_resistance=0, stops_per_km=0, efficiency=1, recovery=0)
    return (terms(drawing, leg, hoist)[0] - (25 / 3.6) ** 2 / 2) / 9.81


@pytest.mark.parametrize("vehicle", [VAN, LORRY, BIKE])
def test_a_flat_road_at_one_speed_costs_what_a_plain_leg_does(draw, vehicle):
    table = draw("a 1   b/      2/      c", {"ab": "", "bc": ""}).table("12", vehicle)
    legs = np.array([0, 1, 0]), np.array([1, 0, 0])
    assert np.array(table.energy_terms(*legs)) == pytest.approx(np.array(vehicle.leg_terms(*table.between(*legs), 0.0)))


def test_each_road_counts_at_its_own_speed(draw):
    drawing = draw("ab c", {"ab": "maxspeed=45", "bc": "maxspeed=90"}, scale=1000)  # At 10 and 20 m/s.
    squares = 1000 * 10**2 + 2000 * 20**2
    per_kg = 9.81 * 0.01 * 3000 / 0.8 + (squares / 1000 + squares / 3000) / 2 * (1 / 0.8 - 0.6)
    assert terms(drawing, "ac") == pytest.approx([per_kg, 1.2041 / 2 * 0.38 * 4.5 * squares / 0.8 + 1500 * 200], 1e-4)


def test_a_slope_costs_up_and_recovers_down(draw, hills):
    drawing = draw("a b", {"ab": ""}, **hills({0: 0, 2000: 100}))
    stops = 3 * (25 / 3.6) ** 2 / 2 * (1 / 0.8 - 0.6)
    assert terms(drawing, "ab")[0] == pytest.approx(9.81 * (20 + 100) / 0.8 + stops, 1e-3)
    assert terms(drawing, "ba")[0] == pytest.approx(9.81 * (20 - 100) * 0.6 + stops, 1e-3)
    assert drawing.seconds("ab", BIKE) == pytest.approx(400 * (1 + 12 * 0.05), 1e-3)
    assert drawing.seconds("ba", BIKE) == pytest.approx(400, 1e-3)


def test_a_hill_between_two_stops_at_one_height_counts_unless_a_tunnel_goes_through(draw, hills):
    ground = hills({1000: 0, 3000: 200, 5000: 0})
    over, through = (draw("ab   cd", {"ab": "", "bc": tags, "cd": ""}, **ground) for tags in ("", "tunnel=yes"))
    assert (lift(over, "ad"), lift(through, "ad")) == (pytest.approx(200, abs=7), pytest.approx(0, abs=0.1))


def test_a_bridge_spans_its_valley_and_noise_is_smoothed(draw, hills):
    valley = hills({1000: 90, 1500: 0, 2000: 100})
    assert lift(draw("abcd", {"ab": "", "bc": "bridge=viaduct", "cd": ""}, **valley), "ad") == pytest.approx(
        10, abs=0.1
    )
    bumps = hills({metres: 5 * (metres % 100 > 0) for metres in range(0, 2001, 50)})
    assert lift(draw("a b", {"ab": ""}, **bumps), "ab") < 100 / 4


def test_a_ferry_takes_time_and_no_energy(draw):
    drawing = draw("ab cd", {"ab": "", "bc": "route=ferry motorcar=yes duration=20", "cd": ""}, scale=1000)
    assert drawing.seconds("ad") == pytest.approx(1200 + 2 * 144, 1e-4)
    assert terms(drawing, "ad") == pytest.approx(terms(draw("a b", {"ab": ""}, scale=1000), "ab"), 0.04)


def test_vehicles_that_share_a_search_keep_their_own_energy(draw, hills):
    drawing = draw("a b", {"ab": ""}, **hills({0: 0, 1000: 15, 2000: 0}))
    vehicles = [VAN, dataclasses.replace(VAN, rolling_resistance=0.02, recovery=0, mass_kg=2000)]
    shared = drawing.source.tables(drawing.stops("ab"), vehicles, drawing.monitor)
    assert np.shares_memory(shared[0].metres, shared[1].metres)
    assert [list(table.energy_terms(0, 1)) for table in shared] == [terms(drawing, "ab", each) for each in vehicles]


def test_heights_that_are_lacking_or_unused_are_told(draw, hills):
    drawing = draw("a   b", {"ab": ""}, **hills({0: 500, 1000: 550}, until=1000))
    assert lift(drawing, "ab") == pytest.approx(50, abs=4)
    assert "75% of the roads" in drawing.warnings["heights_missing"]
    flat = draw("a   b", {"ab": ""})
    flat.source.tables([Stop("a", 0, 0, elevation_m=5)], [VAN], flat.monitor)
    assert list(flat.warnings) == ["elevation_unused"]


@pytest.mark.parametrize("side", [1201, 3601])
def test_an_hgt_file_lies_where_its_name_says_and_voids_are_left_out(write, side):
    rows, columns = np.ogrid[:side, :side]
    samples = (rows + columns).astype(">i2")
    samples[0, :2] = samples[1, :2] = samples[0, 4] = -32768
    terrain = Terrain([write(samples.tobytes(), "S31W052.hgt")])
    cells = np.array([[10.5, 20.25], [side - 1, side - 1], [0, 3.5], [0.5, 0.5], [-5, 0]])
    heights = terrain.heights(np.array([-30, -52]) + cells * (-1, 1) / (side - 1))
    assert heights == pytest.approx([30.75, 2 * side - 2, 3, np.nan, np.nan], nan_ok=True)


def test_geotiffs_are_placed_by_points_or_areas_and_fill_each_others_gaps(tmp_path):
    points = geotiff(tmp_path / "a.tif", [[10, 20], [30, 77]], 50, 6, 0.1, no_data=77)
    areas = geotiff(tmp_path / "b.tif", [[1, 2, 3, 4]] * 4, 50, 6, 0.2, is_point=False)
    positions = np.array([[50, 6.05], [49.9, 6], [49.5, 6.3], [49.5, 6.4], [49.85, 6.15]])
    assert Terrain([points, areas]).heights(positions) == pytest.approx([15, 30, 2, 2.5, 1.25])


def test_a_bad_elevation_file_is_named_with_its_fault(tmp_path, write):
    whole = geotiff(tmp_path / "whole.tif", np.random.default_rng(0).random((99, 99)), 50, 6, 0.1).read_bytes()
    Image.new("RGB", (2, 2)).save(tmp_path / "photo.tif")
    faults = {
        tmp_path / "none.hgt": "cannot be read",
        write(bytes(99), "N42E001.hgt"): "cut short",
        write(bytes(2 * 1201**2), "andorra.hgt"): "must keep a name",
        write(b"PK\3\4", "N42E001.hgt.zip"): "unpack",
        write(whole[:9000], "cut.tif"): "damaged",
        write(whole[:99] + bytes(9000) + whole[9099:], "holed.tif"): "damaged",
        tmp_path / "photo.tif": "is a picture",
        geotiff(tmp_path / "utm.tif", [[1]], 5e6, 5e5, 30.0, model=1): "EPSG:4326",
    }
    for path, fault in faults.items():
        with pytest.raises(InputError, match=f"{path.name} .*{fault}"):
            Terrain([path]).heights(np.array([[49.0, 7.0]]))
