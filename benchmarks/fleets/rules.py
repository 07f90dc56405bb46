"""What each rule of a working day does to the search's speed, on generated days of 130 stops.

python -m benchmarks.fleets.rules [--rules lunch ...] [--steps 100000]
"""

import argparse
import statistics
import time
from typing import Any

import numpy as np

import permqio
from benchmarks.tables import OUTPUT, machine, note, publish, table

STOPS, VANS, SEEDS = 130, 7, (1, 2, 3)
DAYS = {
    "Shifts": {},
    "Windows": {"has_windows": True},
    "Energy and hours": {"has_energy": True},
    "Energy, hours and windows": {"has_windows": True, "has_energy": True},
}


def rule_settings(rule: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """For the vehicles, and for the fleet. Times are in minutes."""
    each_stop = np.r_[0, np.ones(STOPS)]
    if rule == "lunch":
        return {"breaks": [permqio.Break(30, (11.5 * 60, 13.5 * 60))]}, {}
    return {
        "none": ({}, {}),
        "driving break": ({"break_after": 120, "break_duration": 15}, {}),
        "lateness": ({}, {"lateness": 15 * each_stop}),
        "overtime": ({"overtime": 60, "overtime_cost": 0.2}, {}),
        "set-up": ({}, {"setup_times": 2 * each_stop, "locations": np.arange(1, STOPS + 2) // 2}),
        "stops": ({"max_stops": 22}, {}),
        "balance": ({}, {"balance": "duration"}),
    }[rule]


RULES = ("lunch", "driving break", "lateness", "overtime", "set-up", "stops", "balance")


def day(seed: int, rule: str, *, has_windows: bool = False, has_energy: bool = False) -> permqio.Fleet:
    """A town of 30 by 30 km, driven at 30 km/h. Half of the stops may have a window of two or three hours."""
    random = np.random.default_rng(seed)
    points = np.vstack([(15, 15), 30 * random.random((STOPS, 2))])
    km = np.linalg.norm(points[:, None] - points, axis=2)
    opens, widths = 60 * random.integers(8, 15, STOPS), 60 * random.choice([2, 3, 0, 0], STOPS)
    windows = [None, *((a, a + width) if width else None for a, width in zip(opens, widths, strict=True))]
    own, shared = rule_settings(rule)
    if has_energy:
        own |= {"weight": 2000, "energy_cost": 1 / 2000, "time_cost": 0.02}
    return permqio.Fleet(
        km,
        permqio.VehicleType(count=VANS, capacity=1000, shift=(8 * 60, 17 * 60), **own),
        durations=2 * km,
        demands=np.r_[0, random.integers(5, 80, STOPS)],
        service_times=np.r_[0, random.integers(5, 15, STOPS)],
        windows=windows if has_windows else None,
        **shared,
    )


def steps_a_second(fleet: permqio.Fleet, steps: int, seed: int) -> float:
    began = time.process_time()
    result = permqio.solve(fleet, max_evaluations=steps, workers=1, seed=seed)
    return result.evaluations / (time.process_time() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rules", nargs="*", choices=RULES, default=RULES)
    parser.add_argument("--steps", type=int, default=100_000)
    arguments = parser.parse_args()
    rules = ["none", *arguments.rules]
    for rule in rules:
        steps_a_second(day(0, rule), 100, 0)
    columns = []
    for name, kind in DAYS.items():
        rates = [[steps_a_second(day(seed, rule, **kind), arguments.steps, seed) for rule in rules] for seed in SEEDS]
        plain, *ruled = np.array(rates).T
        columns.append(
            [f"{statistics.median(plain):,.0f}", *(f"{statistics.median(each / plain):.0%}" for each in ruled)]
        )
        note(f"{name}: {', '.join(columns[-1])}")
    rows = zip(["Steps a second with none", *arguments.rules], *columns, strict=True)
    publish(OUTPUT / "fleet-rules.md", machine(), table(["Rule", *DAYS], rows))


if __name__ == "__main__":
    main()
