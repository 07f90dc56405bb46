"""A vehicle's own speed, and traffic, in the times and in the energy."""

import dataclasses

import numpy as np
import pytest

from permqio.routing import RoadTable
from permqio.routing.model.energy import VEHICLES
from tests.routing.planner.places import DEPOT, HOUR, at, between, orders, van

STOPS = [DEPOT, at("a", 30)]


class Motorway:
    """Every leg is 30 km at 90 km/h. With `hills`, the energy is summed along it, and has 1 kWh for a climb."""

    name = "motorway"

    def __init__(self, hills=False):
        self._hills = hills

    def tables(self, places, vehicles, monitor):
        legs = 1 - np.eye(len(places))
        terms = [vehicle.leg_terms(30_000 * legs, 1200 * legs, 0.0) for vehicle in vehicles]
        energies = [(per_kg, fixed + 3.6e6 * legs) if self._hills else None for per_kg, fixed in terms]
        return [RoadTable(30_000 * legs, 1200 * legs, energy=energy) for energy in energies]

    def line(self, places, vehicle, monitor):
        return None


def test_on_straight_lines_a_stated_speed_replaces_the_models(plan_day):
    (route,) = plan_day(STOPS, fleet=[van(speed_kmh=60)]).routes
    (quick,) = plan_day(STOPS, vehicle=dataclasses.replace(VEHICLES["e-van"], speed_kmh=60)).routes
    assert (route.hours, route.energy_kwh) == pytest.approx((1, quick.energy_kwh), rel=1e-5)


def test_only_the_quick_one_of_two_like_vans_is_in_time(plan_day):
    stops = [DEPOT, at("a", 30, windows=between("08:00", "08:40"))]
    assert orders(plan_day(stops, fleet=[van("Slow"), van("Quick", speed_kmh=60)])) == {"Quick": ["a"]}


@pytest.mark.parametrize(("speed", "minutes"), [(None, 40), (120, 40), (60, 60), (30, 120)])
def test_on_timed_roads_a_stated_speed_is_the_most(plan_day, speed, minutes):
    (route,) = plan_day(STOPS, fleet=[van(speed_kmh=speed)], travel=Motorway()).routes
    assert route.hours * 60 == pytest.approx(minutes)


@pytest.mark.parametrize("hills", [False, True])
def test_a_vehicle_that_is_held_back_takes_the_energy_of_its_own_speed_and_of_the_hills(plan_day, hills):
    on_roads, on_lines = (plan_day(STOPS, fleet=[van(speed_kmh=60)], travel=each) for each in (Motorway(hills), None))
    assert on_roads.totals.energy_kwh == pytest.approx(on_lines.totals.energy_kwh + 2 * hills, rel=1e-5)


@pytest.mark.parametrize("settings", [{}, {"fleet": [van()]}, {"fleet": [van()], "travel": Motorway(True)}])
def test_traffic_stretches_the_times_and_the_heating_runs_meanwhile(plan_day, settings):
    free, jammed = (plan_day(STOPS, traffic=traffic, **settings).totals for traffic in (1, 1.5))
    assert jammed.hours == pytest.approx(1.5 * free.hours)
    assert jammed.energy_kwh == pytest.approx(free.energy_kwh + 1.5 * (jammed.hours - free.hours))


def test_the_search_knows_of_the_traffic(plan_day):
    stops, fleet = [DEPOT, at("north", 15), at("south", -15)], [van(count=2, shift_end=10.5 * HOUR, fixed_cost=9)]
    plans = [plan_day(stops, fleet=fleet, minimize="cost", traffic=traffic) for traffic in (1, 1.5)]
    assert [(len(plan.routes), plan.totals.stops) for plan in plans] == [(1, 2), (2, 2)]
