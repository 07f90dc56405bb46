"""Seeded days are planned again and again, through the exported file, and each plan is driven by the replay."""

import numpy as np
import pytest

from tests.routing.planner.replanning.office import Office, clock, exported, promised, random_day, random_order
from tests.routing.planner.replanning.replay import Replay

SEEDS = range(5)


def times(random, count):
    return sorted(60 * int(minute) for minute in random.choice(range(470, 900, 10), count, replace=False))


def beyond_doubt(plan, now):
    """A list in whole minutes cannot tell whether loading or a break has just begun."""
    starts = [each.start_s for route in plan.routes for each in route.activities if each.kind not in ("stop", "end")]
    while any(-60 < now - start < 120 for start in starts):
        now += 60
    return now


@pytest.mark.parametrize("seed", SEEDS)
def test_with_nothing_changed_the_routes_and_the_times_stay(seed, tmp_path):
    rows, fleet = random_day(seed, stops=24)
    office, replay = Office(tmp_path, fleet), Replay()
    plan = office.plan(rows)
    morning, unserved = promised(plan), {each.id for each in plan.unserved}
    for time in times(np.random.default_rng(seed), 4):
        now = beyond_doubt(plan, max(time, plan.instance.now_s or 0))
        replay.drive(plan, now)
        plan = office.plan([row for row in exported(plan) if row["id"] not in unserved], now=clock(now))
        replay.check(plan)
        assert not plan.changes
        for name, (vehicle, start) in promised(plan).items():
            assert (vehicle, round(start / 60)) == (morning[name][0], round(morning[name][1] / 60))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_day_of_new_orders_mishaps_and_a_breakdown_can_be_driven(seed, tmp_path):
    random = np.random.default_rng(seed)
    rows, fleet = random_day(seed)
    office, replay = Office(tmp_path, fleet), Replay()
    plan, fails_in = office.plan(rows), random.integers(4)
    for turn, time in enumerate(times(random, 3)):
        now = beyond_doubt(plan, max(time, plan.instance.now_s or 0))
        single = {name: start for name, (_, start) in promised(plan).items() if name[0] in "sn"}
        past = [name for name, start in single.items() if start < now - 60]
        future = [name for name, start in single.items() if start > now + 60]
        statuses = {
            str(random.choice(ids)): word
            for ids, word in ((past, "failed"), (future, "cancelled"))
            if ids and random.random() < 0.5
        }
        replay.drive(plan, now, failed=[name for name in statuses if statuses[name] == "failed"])
        if turn == fails_in:
            replay.broken.add(str(random.choice(["V1", "V2", "V3"])))
        new = [random_order(random, f"n{turn}{k}", ("drop", "drop", "pickup")) for k in range(random.integers(3))]
        plan = office.plan([*exported(plan, **statuses), *new], now=clock(now), out_of_service=list(replay.broken))
        replay.check(plan)
