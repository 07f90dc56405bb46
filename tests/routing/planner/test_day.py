"""A day's plan keeps every rule, by a check that shares no code with it, and says why a stop is left out."""

import dataclasses
import itertools
import math

import numpy as np
import pytest

from permqio.errors import InputError
from permqio.routing import FleetRow, Stop

HOUR = 3600
DEPOT = Stop("depot", 50.0, 6.0)
KM = 1 / 111.195  # In degrees of latitude. A van takes two minutes for one.


def north(name, km, kg=10, **rules):
    return Stop(name, 50 + km * KM, 6.0, drop_kg=kg, **rules)


def hours(*bounds):
    return [(opens * HOUR, closes * HOUR) for opens, closes in zip(bounds[::2], bounds[1::2], strict=True)]


def orders(plan):
    return {route.name: route.order for route in plan.routes}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("goal", ["energy", "time"])
def test_times_loads_and_energy_equal_a_drive_along_the_routes(plan_day, scatter, drive, seed, goal):
    random = np.random.default_rng(seed)
    depot, *stops = scatter(24, seed)
    stops = [
        dataclasses.replace(stop, windows=hours(opens, opens + 1), drop_m3=0.4, skills=["cold"] * (opens == 9))
        for stop, opens in zip(stops, random.integers(8, 13, 24).tolist(), strict=True)
    ]
    shift = {"base": "e-van", "shift_start": 8 * HOUR, "shift_end": 14 * HOUR}
    fleet = [
        FleetRow(id="A", payload_kg=700, volume_m3=4, battery_kwh=7, **shift),
        FleetRow(id="B", payload_kg=800, volume_m3=5, skills={"cold"}, max_hours=4, **shift),
    ]
    plan = plan_day([depot, *stops], fleet=fleet, service=6, minimize=goal)

    served = [stop for route in plan.routes for stop in route.order]
    assert sorted(served + [each.id for each in plan.unserved]) == sorted(stop.id for stop in stops)
    assert len(served) > 12
    for route in plan.routes:
        row = next(row for row in fleet if row.id == route.name)
        path, now = [depot, *route.stops, depot], route.departure_s
        for (here, there), call in zip(itertools.pairwise(path), route.schedule, strict=False):
            now += 120 * drive([here, there])[1]
            assert call.arrival_s == pytest.approx(now)
            now = max(now, there.windows[0][0])
            assert call.start_s == pytest.approx(now)
            assert now <= there.windows[0][1] + 1e-3
            assert there.skills <= row.skills
            now += 360
        assert route.end_s == pytest.approx(now + 120 * drive(path[-2:])[1])
        assert row.shift_start <= route.departure_s < route.end_s <= row.shift_end + 1e-3
        assert route.hours <= (row.max_hours or math.inf) + 1e-6
        assert route.schedule[0].wait_s < 1e-3
        assert (route.energy_kwh, route.distance_km) == pytest.approx(drive(path))
        assert route.energy_kwh <= (row.battery_kwh or math.inf)
        changes = [stop.pickup_kg - stop.drop_kg for stop in route.stops]
        loads = list(itertools.accumulate(changes, initial=sum(stop.drop_kg for stop in route.stops)))
        assert route.loads_kg[:-1] == pytest.approx(loads, abs=1e-6)
        assert max(loads) <= row.payload_kg
        assert 0.4 * len(route.stops) <= row.volume_m3 + 1e-9
    saving = plan.to_dict()["baselines"]["shortest"]["saving_percent"]
    assert saving is None or saving >= -1e-4


def test_one_vehicle_keeps_windows_and_the_order_as_given_shows_what_it_breaks(plan_day):
    stops = [DEPOT, north("near", 5, 2000, windows=hours(11, 12)), north("far", 10, windows=hours(9, 10))]
    plan = plan_day(stops)
    (route,) = plan.routes
    assert route.order == ["far", "near"]
    assert route.departure_s == pytest.approx(10 * HOUR - 35 * 60, abs=1)  # To shorten the wait, but for the margin.
    assert plan.baselines["as_given"].broken_rules == [
        "'Route' comes 1 h 10 min too late to 'far', which closes at 10:00."
    ]
    assert set(route.baselines) == {"as_given", "shortest"}
    assert "over the rated payload" in plan.warnings[0]


def test_groups_keep_their_own_stops_and_an_end_comes_last(plan_day):
    stops = [north("a", 9, group="X", windows=hours(9, 10)), north("b", 5, group="X"), north("c", 3, group="Y")]
    plan = plan_day([DEPOT, *stops, north("home", 1, 0)], end="home")
    assert orders(plan) == {"X": ["b", "a", "home"], "Y": ["c", "home"]}


@pytest.mark.parametrize(("closes", "leaves"), [(17, 8 * HOUR), (7, 7 * HOUR - 600 - 900)])
def test_a_day_without_a_start_begins_at_eight_unless_that_is_too_late(plan_day, closes, leaves):
    (route,) = plan_day([DEPOT, north("a", 5, windows=hours(0, closes))]).routes
    assert route.departure_s == pytest.approx(leaves, abs=1)


def test_a_night_shift_takes_the_small_hours_for_the_next_morning(plan_day):
    stops = [DEPOT, north("bakery", 2, windows=hours(3, 4)), north("bar", 5, windows=hours(22, 23))]
    (route,) = plan_day(stops, fleet=[FleetRow(id="N", shift_start=21 * HOUR, shift_end=30 * HOUR)]).routes
    assert [call.start_s for call in route.schedule] == pytest.approx([22.75 * HOUR, 27 * HOUR])


@pytest.mark.parametrize(
    ("stop", "limits", "reason"),
    [
        (north("x", 1, 950), {}, "Too heavy for any vehicle: 950 kg, with room for 900 kg"),
        (north("x", 1, drop_m3=3), {"volume_m3": 2}, "Too bulky for any vehicle: 3 m³"),
        (north("x", 1, skills="crane"), {}, "Nobody has the skill 'crane'"),
        (north("x", 1, vehicle="Z"), {}, "'Z', which is not in the fleet"),
        (north("x", 30, windows=hours(7, 8.5)), {}, "closes at 08:30, and the earliest arrival is 09:00"),
        (north("x", 30), {"shift_end": 9 * HOUR}, "would end at 10:00, and must by 09:00"),
        (north("x", 30), {"max_hours": 1}, "takes 2 h 00 min alone"),
        (north("x", 30), {"range_km": 50}, "60.00 km alone"),
        (north("x", 30), {"battery_kwh": 5}, "Too far for the battery"),
        (north("x", 1, 895, priority=-1), {}, "No room left: 'V' would be 5 kg over"),
    ],
)
def test_a_stop_that_is_left_out_comes_first_with_its_reason(plan_day, stop, limits, reason):
    plan = plan_day([DEPOT, stop, north("ok", 2)], fleet=[FleetRow(id="V", **limits)], start="08:00")
    assert orders(plan) == {"V": ["ok"]}
    assert reason in plan.to_dict()["unserved"][0]["reason"]
    assert str(plan).startswith("1 stop cannot be served:\n  x: ")


def test_the_battery_counts_the_load(plan_day, drive):
    light, heavy = north("x", 20, 10), north("x", 20, 800)
    battery = (drive([DEPOT, light, DEPOT])[0] + drive([DEPOT, heavy, DEPOT])[0]) / 2
    fleet = [FleetRow(id="V", base="e-van", battery_kwh=battery)]
    assert [len(plan_day([DEPOT, stop], fleet=fleet, minimize="distance").unserved) for stop in (light, heavy)] == [
        0,
        1,
    ]


def test_a_vehicle_without_a_base_takes_the_nearest_preset(plan_day):
    payloads = {"cargo-bike": 80, "e-van": 400, "diesel-van": 1500, "truck": 9000}
    fleet = [FleetRow(id=name, payload_kg=kg) for name, kg in payloads.items()]
    plan = plan_day([DEPOT, north("x", 1, 5000)], fleet=fleet)
    assert [vehicle.model.name for vehicle in plan.vehicles] == list(payloads)
    assert "truck (truck, estimated)" in str(plan)


def test_vehicles_have_their_own_ends_and_reload(plan_day):
    stops = [north("south", 0, 0), north("yard", 40, 0), north("a", 1, 90), north("b", 2, 90), north("c", 41)]
    fleet = [
        FleetRow(id="S", base="e-van", payload_kg=100, start="south", reloads=1),
        FleetRow(id="N", base="e-van", start="yard", end="open"),
        FleetRow(id="Far", base="e-van", start=(55.0, 6.0)),
    ]
    plan = plan_day(stops, fleet=[*fleet[:1], dataclasses.replace(fleet[1], payload_kg=50), fleet[2]])
    south, yard = plan.routes
    assert [call.kind for call in south.calls] == ["start", "stop", "reload", "stop", "end"]
    assert [stop.id for stop in yard.visits] == ["yard", "c"]


def test_a_pair_rides_on_one_vehicle_from_its_pickup(plan_day):
    pickup = Stop("from", 50 + 9 * KM, 6.0, pickup_kg=50, pair="job", pair_end="pickup")
    plan = plan_day([DEPOT, north("to", 2, 50, pair="job", pair_end="delivery"), pickup], vehicles=2)
    (route,) = plan.routes
    assert (route.order, route.loads_kg) == (["from", "to"], [0, 50, 0, 0])


@pytest.mark.parametrize("seed", range(5))
def test_parcels_for_one_place_go_together_even_if_that_is_only_a_tie(plan_day, seed):
    stops = [north(f"{km}{parcel}", km) for parcel in "abc" for km in (1, 2, 3, 4)]
    (route,) = plan_day([DEPOT, *stops], vehicles=2, minimize="distance", seed=seed).routes
    assert len(list(itertools.groupby(name[0] for name in route.order))) == 4


def test_an_earlier_plan_is_the_start_and_is_never_worsened(plan_day, scatter):
    depot, *stops = scatter(30)
    first = plan_day([depot, *stops], vehicles=4)
    placed = [
        dataclasses.replace(call.stop, planned_vehicle=route.name, planned_position=call.number)
        for route in first.routes
        for call in route.schedule
    ]
    again = plan_day([depot, *placed[::-1]], vehicles=4, max_evaluations=4, seed=1)
    assert again.baselines["as_given"].totals.energy_kwh == pytest.approx(first.totals.energy_kwh)
    assert again.totals.energy_kwh <= first.totals.energy_kwh * (1 + 1e-9)


def test_a_day_resumes_from_its_checkpoints(plan_day, scatter, tmp_path):
    first = plan_day(scatter(20), vehicles=3, checkpoint=tmp_path / "saved", seed=None)
    assert orders(plan_day(scatter(20), vehicles=3, checkpoint=tmp_path / "saved", seed=None)) == orders(first)


def test_ctrl_c_in_the_second_search_keeps_the_shortest_plan(plan_day, scatter):
    def interrupt(_):
        raise KeyboardInterrupt

    plan = plan_day(scatter(20), vehicles=3, callback=interrupt)
    assert (plan.interrupted, plan.totals.stops, plan.routes[0].stop_reason) == (True, 20, "interrupted")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vehicles": 2, "fleet": [FleetRow(id="V")]}, "not from both"),
        ({"vehicles": 501}, "limit is 500"),
        ({"vehicles": 0}, "`vehicles`"),
        ({"minimize": "joy"}, "one of energy"),
        ({"minimize": "cost"}, "needs a `fleet` with fixed_cost"),
        ({"start": "25:00"}, "time of day"),
        ({"service": -1}, "`service`"),
        ({"fleet": [FleetRow(id="V"), FleetRow(id="v")]}, "More than one vehicle"),
        ({"fleet": [FleetRow(id="V", end="nowhere")]}, "no stop has that id"),
        ({"fleet": [FleetRow(id="V", base="sledge")]}, "base of the vehicle 'V'"),
    ],
)
def test_a_bad_request_is_named(plan_day, settings, message):
    with pytest.raises(InputError, match=message):
        plan_day([DEPOT, north("a", 1)], **settings)
