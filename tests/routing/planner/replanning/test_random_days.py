"""Seeded days are planned again and again, through the exported file, and each plan is driven by the replay."""

import numpy as np
import pytest

from tests.routing.planner.replanning.office import Office, clock, exported, promised, random_day, random_order
from tests.routing.planner.replanning.replay import Replay

SEEDS = range(3)


def times(random, count):
    return sorted(60 * int(minute) for minute in random.choice(range(7 * 60 + 50, 15 * 60), count, replace=False))


@pytest.mark.parametrize("seed", SEEDS)
def test_with_nothing_changed_the_routes_and_the_times_stay(seed, tmp_path):
    rows, fleet = random_day(seed, stops=24)
    office, replay = Office(tmp_path, fleet), Replay()
    plan = office.plan(rows)
    morning, unserved = promised(plan), {each.id for each in plan.unserved}
    for now in times(np.random.default_rng(seed), 4):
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
    for turn, now in enumerate(times(random, 3)):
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
