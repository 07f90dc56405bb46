"""Random mixes of all the rules, held to a plain check of the driver's list that shares no code with the planner."""

import dataclasses
import itertools
import math

import numpy as np
import pytest

from permqio.routing import evaluate, read_instance
from tests.routing.planner.places import DEPOT, HOUR, at, van

SLIP = 1e-3  # Seconds of rounding.


def random_day(seed):
    random = np.random.default_rng(seed)

    def some(chance, **rules):
        return {name: value for name, value in rules.items() if random.random() < chance}

    def hours(length):
        return [((opens := int(random.integers(8, 15))) * HOUR, (opens + length) * HOUR)]

    def pick(*choices):
        return choices[random.integers(len(choices))]

    fleet = [
        van(
            f"V{k}",
            payload_kg=400,
            cost_per_hour=20,
            **some(0.8, shift_end=pick("12:00", "16:00")),
            **some(0.4, break_windows=("11:30", "12:00"), overtime_min=40, cost_per_overtime_hour=30, loading_min=15),
            **some(0.2, max_stops=4, max_driving_hours=1.5, break_after_h=0.75, speed_kmh=45, reloads=1, end="open"),
            **some(0.2, zones=[pick("x", "y")], shift_start=None, break_always=True),
        )
        for k in range(random.integers(1, 4))
    ]
    stops = []
    for k in range(12):
        rules = some(0.4, windows=hours(1), late_s=1200, setup_s=300)
        rules |= some(0.12, closed=hours(2), zone=pick("x", "y"), place_in_route=pick("first", "last"))
        rules |= some(0.12, same_vehicle=pick("p", "q"), all_or_none=pick("r", "s"), priority=2)
        if seed % 2 and random.random() < 0.4:
            rules |= {"planned_vehicle": pick(*fleet).id, "planned_position": k, "locked": random.random() < 0.5}
        stops.append(at(k, *2 * random.integers(-3, 4, 2), kg=pick(20, 90), service_s=pick(300, 1800), **rules))
    stops[0] = dataclasses.replace(
        stops[0], drop_kg=0, pickup_kg=30, pair="job", pair_end="pickup", place_in_route=None
    )
    stops[1] = dataclasses.replace(stops[1], drop_kg=30, pair="job", pair_end="delivery", place_in_route=None)
    stops[1] = dataclasses.replace(stops[1], planned_vehicle=stops[0].planned_vehicle, locked=False)
    settings = some(0.4, balance=pick("stops", "hours"), traffic=1.3, late_cost=30, minimize=pick("cost", "time"))
    return read_instance([DEPOT, *stops], fleet=fleet, **settings)


def check_clock(route, traffic):
    """Between two lines of the list the vehicle drives, and at no other time."""
    vehicle, driven, spell = route.vehicle, 0, 0
    for before, each in itertools.pairwise(route.activities):
        assert before.departure_s - SLIP <= each.arrival_s <= each.start_s + SLIP
        driven, spell = (time + each.arrival_s - before.departure_s for time in (driven, spell))
        assert spell <= vehicle.break_after_h * HOUR + SLIP
        if each.kind == "break" and each.departure_s - each.start_s >= 60 * vehicle.driving_break_min - SLIP:
            spell = 0
    assert driven == pytest.approx(route.distance_km / (vehicle.speed_kmh or 30) * HOUR * traffic, abs=SLIP)
    assert driven <= vehicle.max_driving_hours * HOUR + SLIP
    begins = route.activities[0].start_s
    assert begins >= (vehicle.shift_start_s or 0)
    assert route.departure_s - begins == pytest.approx(60 * vehicle.loading_min)
    assert route.overtime_s == pytest.approx(max(route.end_s - vehicle.shift_end_s, 0), abs=SLIP)
    assert route.overtime_s <= 60 * vehicle.overtime_min
    for opens, closes in vehicle.break_windows:
        rests = [(each.start_s, each.departure_s) for each in route.activities if each.kind == "break"]
        is_excused = not vehicle.break_always and (route.end_s <= closes + SLIP or begins >= opens)
        assert is_excused or pytest.approx((opens, closes)) in rests


def check_stops(route):
    for before, each in itertools.pairwise(route.calls):
        if each.kind != "stop":
            continue
        stop, is_there = each.stop, before.kind == "stop" and before.stop.position == each.stop.position
        assert each.departure_s - each.start_s == pytest.approx(stop.service_s + (0 if is_there else stop.setup_s))
        for opens, closes in stop.windows:
            assert opens - SLIP <= each.start_s <= closes + stop.late_s + SLIP
            assert each.late_s == pytest.approx(max(each.start_s - closes, 0), abs=SLIP)
        assert all(each.departure_s <= shuts + SLIP or each.start_s >= opens - SLIP for shuts, opens in stop.closed)
        assert not (stop.zone and route.vehicle.zones) or stop.zone in route.vehicle.zones
    ranks = [{"first": 0, None: 1, "last": 2}[stop.place_in_route] for stop in route.stops]
    assert ranks == sorted(ranks)
    assert len(route.stops) <= route.vehicle.max_stops
    assert route.peak_load_kg <= 400


@pytest.mark.parametrize("seed", range(24))
def test_a_plan_keeps_every_rule_and_is_the_same_when_evaluated(plan_day, seed):
    day = random_day(seed)
    plan = plan_day(day, max_evaluations=1500)
    drivers = {stop.id: route.name for route in plan.routes for stop in route.stops}
    assert sorted([*drivers, *(each.id for each in plan.unserved)]) == sorted(stop.id for stop in day.stops)
    assert all(drivers[stop.id] == stop.planned_vehicle for stop in day.stops if stop.locked)
    for route in plan.routes:
        locks = [stop.planned_position for stop in route.stops if stop.locked]
        assert locks == sorted(locks)
        if route.violations:
            assert all(stop.locked or stop.pair for stop in route.stops)
        else:
            check_clock(route, day.traffic)
            check_stops(route)
    for label in "pqrs" if not plan.violations else "":
        assert len({drivers.get(stop.id) for stop in day.stops if stop.same_vehicle == label} - {None}) < 2
        members = [stop for stop in day.stops if stop.all_or_none == label]
        assert len({stop.id in drivers for stop in members}) < 2 or any(stop.locked or stop.pair for stop in members)

    def beside(other):
        return other.totals.stops, sum(each.late_s + route.overtime_s for route in other.routes for each in route.calls)

    for other in plan.baselines.values():
        if not (other.violations or day.balance) and beside(other) == beside(plan):
            assert plan.totals.measure(day.minimize) <= other.totals.measure(day.minimize) + 1e-4
    if not any(stop.planned_vehicle for stop in day.stops):
        again = evaluate(day, {route.name: [place.id for place in route.visits] for route in plan.routes})
        assert (again.totals, again.violations) == (plan.totals, [])
    assert math.isfinite(plan.totals.cost)
    assert str(plan)
