"""A plan for least energy gives up a little of it for the drivers' hours, and is set beside the cheapest plan."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from permqio.routing import evaluate, read_instance
from permqio.routing.planner import search
from tests.routing.planner.places import DEPOT, HOUR, at, between, van

EXAMPLES = Path(__file__).parents[3] / "examples"
DEMO = {"stops": EXAMPLES / "day.csv", "fleet": EXAMPLES / "day-fleet.csv"}


def town(seed, count=40):
    random = np.random.default_rng(seed)
    opens = HOUR * random.integers(8, 15, count)
    windows = [[(each, each + 2 * HOUR)] if random.random() < 0.6 else [] for each in opens.tolist()]
    return [DEPOT, *(at(k, *random.normal(0, 4, 2), kg=40, windows=windows[k], service_s=420) for k in range(count))]


@pytest.mark.parametrize(("east", "vans"), [(0.3, 2), (10, 1)])
def test_a_second_van_spares_a_wait_of_hours_unless_it_has_far_to_go(plan_day, east, vans):
    """One van would save the way between `b` and the depot, which is 600 m, or a third of the day."""
    early, late = between("08:00", "09:00"), between("13:00", "14:00")
    stops = [DEPOT, at("a", 0, 20, windows=early), at("b", 0, east, windows=late)]
    settings = {"fleet": [van(count=2)], "service": 60}
    assert len(plan_day(stops, **settings).routes) == vans
    assert len(plan_day(stops, ignore_hours=True, **settings).routes) == 1


def test_a_few_per_cent_of_energy_buy_many_more_of_the_hours(plan_day):
    def totals(**settings):
        plans = [plan_day(town(seed), fleet=[van(count=4)], max_evaluations=30_000, **settings) for seed in range(4)]
        for plan in plans:
            assert plan.totals.energy_kwh <= plan.baselines["shortest"].totals.energy_kwh * (1 + 1e-9)
            assert plan.totals.distance_km >= plan.baselines["shortest"].totals.distance_km * (1 - 1e-9)
        return np.sum([(plan.totals.energy_kwh, plan.totals.hours) for plan in plans], axis=0)

    energy, hours = totals() / totals(ignore_hours=True)
    assert energy < 1.05
    assert hours < 0.85


def test_the_demos_bike_stays_on_its_side_of_town(plan_day):
    plans = [plan_day(**DEMO, max_evaluations=80_000, ignore_hours=ignore) for ignore in (False, True)]
    ridden, unpriced = (sum(route.distance_km for route in plan.routes if route.name == "Bike") for plan in plans)
    assert ridden < 35 < unpriced
    assert plans[0].totals.energy_kwh < 1.07 * plans[1].totals.energy_kwh


def test_a_given_plan_that_takes_less_energy_is_kept_however_long_it_waits(plan_day):
    given = {"planned_vehicle": "V 1"}
    stops = [
        at("a", 0, 20, windows=between("08:00", "09:00"), planned_position=1, **given),
        at("b", 0, 0.3, windows=between("13:00", "14:00"), planned_position=2, **given),
    ]
    day = read_instance([DEPOT, *stops], fleet=[van(count=2)], service=60)
    assert plan_day(day).totals.energy_kwh == pytest.approx(evaluate(day).totals.energy_kwh)


def test_the_callback_the_progress_and_the_target_see_kwh_without_the_price(plan_day):
    seen, shown, settings = [], [], {"stops": town(0, 8), "fleet": [van(count=2)]}
    plan = plan_day(**settings, callback=lambda best: seen.append(best.cost), progress=shown.append)
    assert seen[-1] == shown[-1].cost == pytest.approx(plan.totals.energy_kwh)
    assert [each.fraction for each in shown] == sorted(each.fraction for each in shown)
    for factor, reason in ((1.001, "target"), (0.5, "max_evaluations")):
        assert plan_day(**settings, target=factor * plan.totals.energy_kwh).routes[0].stop_reason == reason


def test_the_cheapest_plan_stands_beside_the_thriftiest(plan_day):
    fleet = [van("Electric", fixed_cost=90), van("Diesel", base="diesel-van", fixed_cost=20, cost_per_km=1)]
    plan = plan_day([DEPOT, at("a", 5)], fleet=fleet)
    cheapest = plan.baselines["cheapest"]
    assert [route.name for route in (*plan.routes, *cheapest.routes)] == ["Electric", "Diesel"]
    assert (plan.totals.cost, cheapest.totals.cost) == pytest.approx((90, 30), rel=1e-4)
    assert "cheapest" not in plan_day([DEPOT, at("a", 5)], fleet=fleet, minimize="cost").baselines
    assert "cheapest" not in plan_day([DEPOT, at("a", 5)], fleet=[van()]).baselines


def test_all_searches_together_keep_the_time_limit(plan_day, monkeypatch):
    limits, solve = [], search.solve
    monkeypatch.setattr(
        search, "solve", lambda problem, **options: limits.append(options["time_limit"]) or solve(problem, **options)
    )
    plan_day(**DEMO, time_limit=5, max_evaluations=300)
    assert (len(limits), sum(limits)) == (3, pytest.approx(5))


def test_a_folder_that_was_begun_without_the_price_goes_on_without_it(plan_day, tmp_path):
    settings = {"stops": town(1, 12), "fleet": [van(count=2)]}
    plan_day(**settings, checkpoint=tmp_path / "old", ignore_hours=True)
    plan_day(**settings, checkpoint=tmp_path / "new")
    shutil.copytree(tmp_path / "new", tmp_path / "copy")
    for folder, names in (("old", {"shortest", "plan"}), ("copy", {"least-distance", "least-energy"})):
        plan_day(**settings, checkpoint=tmp_path / folder)
        assert {path.name for path in (tmp_path / folder).iterdir()} == {f"day-1-{name}.npz" for name in names}
