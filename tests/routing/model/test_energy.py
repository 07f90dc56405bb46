"""The physics meets published and hand-worked figures, and a vehicle's file is checked."""

import dataclasses

import numpy as np
import pytest

from permqio.errors import InputError
from permqio.routing import read_vehicle


def test_the_truck_burns_what_its_source_says():
    steady = dataclasses.replace(read_vehicle("truck"), stops_per_km=0, speed_kmh=50)
    # The difference of two legs leaves 100 km of steady driving, without the one stop.
    per_kg, fixed = (np.diff(term)[0] for term in steady.leg_terms(np.array([1e5, 2e5]), None, 0.0))
    assert (6350 * per_kg + fixed) / 32.4e6 == pytest.approx(15.4, abs=0.05)
    assert 1000 * per_kg / 32.4e6 == pytest.approx(0.84, abs=0.005)


def test_a_descent_gives_energy_back_only_to_a_battery():
    kilometre = np.array([1000.0]), np.array([100.0])  # At 10 m/s, with two stop-starts.
    electric, diesel = (read_vehicle(name).leg_terms(*kilometre, -60.0)[0][0] for name in ("e-van", "diesel-van"))
    assert electric == pytest.approx(9.81 * -50 * 0.6 + 2 * 50 * (1 / 0.8 - 0.6))
    assert diesel == pytest.approx(2 * 50 / 0.36)


def test_no_length_is_free_and_no_road_is_forbidden():
    per_kg, fixed = read_vehicle("truck").leg_terms(np.array([0, np.inf, 3]), np.array([0, np.nan, 0]), 0.0)
    assert per_kg[:2].tolist() == [0, np.inf]
    assert fixed[:2].tolist() == [0, 0]
    assert np.isfinite([per_kg[2], fixed[2]]).all()


def test_only_diesel_has_litres_and_exhaust():
    van, one_litre = read_vehicle("diesel-van"), 35.66 / 3.6
    assert (van.litres(one_litre), van.co2_kg(one_litre)) == pytest.approx((1, 2.57))
    assert read_vehicle("cargo-bike").litres(1) is None


def test_what_a_file_leaves_out_is_borrowed_and_marked(write):
    vehicle = read_vehicle(write('fuel = "diesel"\nmass_kg = 1900\n', "mine.toml", "utf-16"))
    assert (vehicle.name, vehicle.mass_kg, vehicle.efficiency) == ("mine", 1900, 0.36)
    assert "efficiency" in vehicle.estimates
    assert "mass_kg" not in vehicle.estimates


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mass = 5", "unknown setting 'mass'. Is it 'mass_kg'"),
        ("mass_kg = -5", "mass_kg must be a number above 0, not -5"),
        ('mass_kg = "heavy"', "not 'heavy'"),
        ("mass_kg = nan", "not nan"),
        ("efficiency = 80", "at most 1, not 80"),
        ('fuel = "coal"', "not 'coal'"),
        ('base = "boat"', "not 'boat'"),
        ('base = "truck"\nfuel = "electric"', "efficiency must be given"),
        ("mass_kg = 1\nefficiency = 0,8", "line 2"),
    ],
)
def test_a_fault_in_the_file_is_named(write, text, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        read_vehicle(write(text, "mine.toml"))


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'boat'.*e-van, diesel-van, truck, cargo-bike"):
        read_vehicle("boat")
