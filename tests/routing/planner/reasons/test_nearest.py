"""The advice for an unserved stop is true, and no smaller change would do. Both are checked by trying every place."""

import dataclasses
import math

import numpy as np
import pytest

from permqio.routing import TravelMatrix, evaluate
from permqio.routing.planner import planner
from permqio.routing.planner.reasons.sizes import size
from tests.routing.planner.reasons.days import HOUR, filled, insertions, jobs_with, random_day, sound_insertion
from tests.routing.planner.reasons.dispatcher import followed

OF_THE_CLOCK = {"lunch": 1, "without": ("skills", "zone", "warehouse", "vehicle", "max_stops", "all_or_none")}


@pytest.fixture
def left_out(monkeypatch):
    """Fills a day and explains the rest. The many trials before and after that need no reasons."""

    def explain(instance):
        with monkeypatch.context() as patch:
            patch.setattr(planner, "explain", lambda *_: ())
            routes = filled(instance)
        unserved = [each for each in evaluate(instance, routes).unserved if each.stop.pair_end != "pickup"]
        monkeypatch.setattr(planner, "explain", lambda *_: ())
        assert unserved
        return routes, unserved

    return explain


def crowded(seed, **settings):
    """The last stop takes too long or closes too soon, however the dice fall."""
    day = random_day(seed, **settings)
    fleet = [dataclasses.replace(each, shift_end_s=each.shift_end_s - 1800) for each in day.vehicles]
    hard = {"service_s": 3 * HOUR} if seed % 2 else {"windows": [(7 * HOUR, 8 * HOUR)], "late_s": 0}
    last = dataclasses.replace(day.stops[-1], closed=(), **hard)
    return dataclasses.replace(day, stops=[*day.stops[:-1], last], vehicles=fleet)


@pytest.mark.parametrize("settings", [{}, {"rate": 0.35}, OF_THE_CLOCK])
@pytest.mark.parametrize("seed", range(8))
def test_following_the_advice_serves_the_stop(left_out, seed, settings):
    day = crowded(seed, **settings)
    routes, unserved = left_out(day)
    for each in unserved:
        changed = followed(each.reason, day)
        jobs = jobs_with(changed, next(stop for stop in changed.stops if stop.id == each.id))
        assert len(jobs) > 2 or sound_insertion(changed, routes, jobs), each.reason


def size_of(instance, violations):
    """The worst breach of each rule by each vehicle, summed."""
    fleet, worst = {each.id: each for each in instance.vehicles}, {}
    for code, name, _, amount, _ in map(dataclasses.astuple, violations):
        own = fleet[name]
        limits = {"payload": own.capacity.kg, "pieces": own.capacity.pieces, "range": own.range_km}
        limit = (limits | {"battery": own.battery_kwh}).get(code, 0)
        rule = name, "shift" if code == "max_hours" else code
        worst[rule] = max(worst.get(rule, 0), size(code, limit + amount, limit))
    return sum(worst.values())


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_rule_and_the_amount_are_those_of_the_least_of_all_insertions(left_out, seed):
    day = crowded(seed, lunch=0.2, without=("place_in_route", "all_or_none", "closed"))
    routes, unserved = left_out(day)
    for each in unserved:
        trials = [evaluate(day, plan).violations for plan in insertions(day, routes, jobs_with(day, each.stop))]
        least = min(size_of(day, violations) for violations in trials)
        nearest = [found for violations in trials if size_of(day, violations) < least + 0.01 for found in violations]
        told = each.rule, each.vehicle, pytest.approx(each.amount)
        assert not least or told in [(found.code, found.vehicle, found.amount) for found in nearest], each.reason


def test_a_minute_less_than_advised_serves_it_nowhere(left_out, monkeypatch):
    rules = set()
    for seed in range(200, 216):
        monkeypatch.undo()
        day = crowded(seed, **OF_THE_CLOCK)
        routes, unserved = left_out(day)
        for each in unserved:
            if each.rule not in ("late", "shift") or ", and " in each.reason.partition("To serve it")[2]:
                continue
            less = math.ceil(round(each.amount / 60, 6)) - 1
            stops = [dataclasses.replace(stop, late_s=stop.late_s + 60 * less) for stop in day.stops]
            fleet = [dataclasses.replace(own, overtime_min=own.overtime_min + less) for own in day.vehicles]
            changed = dataclasses.replace(day, **{"stops": stops} if each.rule == "late" else {"vehicles": fleet})
            assert not sound_insertion(changed, routes, jobs_with(day, each.stop)), each.reason
            rules.add(each.rule)
    assert rules == {"late", "shift"}


def with_locks_and_gaps(day, seed):
    """The first vehicle has locked stops, and some roads are missing."""
    rng, places = np.random.default_rng(seed), [*day.depots, *day.stops]
    rows = {place.id: dataclasses.replace(place, matrix_row=row) for row, place in enumerate(places)}
    locked = [stop.id for stop in day.stops[:2] if not stop.pair]
    for turn, name in enumerate(locked):
        rows[name] = dataclasses.replace(rows[name], locked=True, planned_vehicle="V0", planned_position=turn)
    fleet = [dataclasses.replace(v, start=rows[v.start.id], end=v.end and rows[v.end.id]) for v in day.vehicles]
    fleet[0] = dataclasses.replace(fleet[0], initial_route=[rows[name] for name in locked] if seed % 2 else None)
    points = np.array([place.position for place in places])
    metres = 111_000 * np.linalg.norm(points[:, None] - points, axis=2)
    metres[(rng.random(metres.shape) < 0.08) & (metres > 0)] = np.inf
    stops = [rows[stop.id] for stop in day.stops]
    return dataclasses.replace(day, stops=stops, vehicles=fleet, matrix=TravelMatrix(metres))


def advice_that_fails(day, plan):
    """A route whose locked stops break a rule is no fault of the advice."""
    routes = {each.id: [] for each in day.vehicles}
    routes |= {route.name: [call.id for call in route.calls[1:] if call.kind != "end"] for route in plan.routes}
    for each in plan.unserved:
        if "To serve it" in each.reason:
            changed = followed(each.reason, day)
            jobs = jobs_with(changed, next(stop for stop in changed.stops if stop.id == each.id))
            jobs = [job for job in jobs if not any(job[0] in route for route in routes.values())]
            known = {(found.code, found.vehicle) for found in plan.violations}
            trials = (evaluate(changed, trial).violations for trial in insertions(changed, routes, jobs))
            if len(jobs) <= 2 and not any({(v.code, v.vehicle) for v in found} <= known for found in trials):
                yield each.reason


@pytest.mark.parametrize("seed", range(300, 308))
def test_the_advice_holds_for_a_searched_plan_with_locks_and_missing_roads(plan_day, monkeypatch, seed):
    day = with_locks_and_gaps(crowded(seed), seed)
    plan = plan_day(day)
    monkeypatch.setattr(planner, "explain", lambda *_: ())
    assert plan.unserved
    assert not list(advice_that_fails(day, plan))
