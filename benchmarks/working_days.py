"""What even shares cost in distance, and what the price of the drivers' hours costs in energy.

python -m benchmarks.working_days [--seeds 3] [--seconds S] [--evaluations N] [--part balance|hours]
"""

import argparse
import dataclasses
from typing import Any, NamedTuple

import numpy as np

from benchmarks import tables
from permqio.routing import FleetRow, Instance, Plan, Stop, plan_routes, read_instance

HOUR, STOPS, VANS, PAYLOAD_KG = 3600, 100, 6, 900
KM_PER_DEGREE = 111.195
SHIFT: dict[str, Any] = {"shift_start": "07:30", "shift_end": "17:30"}


class Kind(NamedTuple):
    """Stops lie around `centres` places, by a normal law whose deviation is `km` for the whole town."""

    km: float = 5
    centres: int = 1
    depot_km: float = 0  # From the middle of town.
    timed: float = 0  # The share of the stops that have a window.
    fill: float = 0.88  # The share of the vans' payload that is ordered. At this one, all six are needed.
    bikes: int = 0


KINDS = {
    "No windows": Kind(),
    "Some windows": Kind(timed=0.3),
    "Mostly windows": Kind(timed=0.8),
    "Villages": Kind(km=10, centres=7, timed=0.3),
    "Depot out of town": Kind(depot_km=15, timed=0.3),
    "Vans half empty": Kind(timed=0.3, fill=0.5),
}
MORE_KINDS = {"Town centre": Kind(km=1, timed=0.8), "Two bikes": Kind(timed=0.8, fill=0.6, bikes=2)}


def make_day(kind: Kind, seed: int) -> Instance:
    random = np.random.default_rng(seed)
    places = random.normal(0, kind.km, (STOPS, 2))
    if kind.centres > 1:
        places = places[random.integers(kind.centres, size=STOPS)] + random.normal(0, kind.km / 8, (STOPS, 2))
    sizes = random.gamma(2, size=STOPS)
    stops = [Stop("depot", kind.depot_km / KM_PER_DEGREE, 0.0)]
    for number, (place, kg) in enumerate(zip(places, sizes / sizes.sum() * kind.fill * VANS * PAYLOAD_KG, strict=True)):
        opens, hours, minutes = random.integers((8, 2, 4), (15, 4, 13)).tolist()
        windows = ((opens * HOUR, (opens + hours) * HOUR),) if random.random() < kind.timed else ()
        stops.append(Stop(str(number), *(place / KM_PER_DEGREE), kg, windows=windows, service_s=60 * minutes))
    fleet = [FleetRow(id="Van", count=VANS, base="e-van", payload_kg=PAYLOAD_KG, **SHIFT)]
    if kind.bikes:
        fleet.append(FleetRow(id="Bike", count=kind.bikes, base="cargo-bike", reloads=2, **SHIFT))
    return read_instance(stops, fleet=fleet)


def planned(day: Instance, search: dict[str, Any], **settings: Any) -> Plan:
    plan = plan_routes(dataclasses.replace(day, **settings), **search)
    if plan.unserved or plan.violations:
        raise SystemExit(f"A plan with {settings} leaves out a stop or breaks a rule, so it cannot be compared.")
    return plan


def spread(plan: Plan, balance: str) -> float:
    """From the least to the most, idle vans included: in stops, or in per cent of the mean hours."""
    work = [len(route.stops) if balance == "stops" else route.hours for route in plan.routes]
    work += [0] * (len(plan.vehicles) - len(work))
    return float(np.ptp(work) if balance == "stops" else 100 * np.ptp(work) / np.mean(work))


def change(ours: list[Plan], theirs: list[Plan], figure: str) -> str:
    """The mean over the days, and the most."""
    ratios = [getattr(a.totals, figure) / getattr(b.totals, figure) - 1 for a, b in zip(ours, theirs, strict=True)]
    return f"{np.mean(ratios):+.1%} ({max(ratios):+.1%})"


def balance_table(seeds: int, search: dict[str, Any]) -> str:
    """The plan without a balance has a search of its own, with the whole budget."""
    rows = []
    for name, kind in KINDS.items():
        days = [make_day(kind, seed) for seed in range(seeds)]
        free = [planned(day, search) for day in days]
        for balance, unit in (("stops", ""), ("hours", "%")):
            even = [planned(day, search, balance=balance) for day in days]
            spreads = (f"{max(spread(plan, balance) for plan in plans):.0f}{unit}" for plans in (free, even))
            vans = f"{np.mean([len(plan.routes) for plan in free]):.1f}"
            rows.append([name, balance, vans, *spreads, change(even, free, "distance_km")])
            tables.note(" ".join(rows[-1]))
    header = ["Day", "Balance", "Vans without", "Widest spread without", "With", "Distance, mean (most)"]
    return tables.table(header, rows)


def hours_table(seeds: int, search: dict[str, Any]) -> str:
    rows = []
    for name, kind in (KINDS | MORE_KINDS).items():
        if kind.timed:
            days = [make_day(kind, seed) for seed in range(seeds)]
            free, priced = ([planned(day, search, ignore_hours=ignore) for day in days] for ignore in (True, False))
            waits = (f"{np.mean(list(map(longest_wait, plans))):.0f}" for plans in (free, priced))
            rows.append([name, change(priced, free, "energy_kwh"), change(priced, free, "hours"), *waits])
            tables.note(" ".join(rows[-1]))
    return tables.table(["Day", "Energy, mean (most)", "Hours", "Longest wait without, min", "With"], rows)


def longest_wait(plan: Plan) -> float:
    return max(activity.wait_s for route in plan.routes for activity in route.activities) / 60


PARTS = {"balance": balance_table, "hours": hours_table}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many days of each kind")
    parser.add_argument("--seconds", type=float, help="for each plan; by default the planner's own limit")
    parser.add_argument("--evaluations", type=int, help="in place of a time limit, for a busy machine")
    parser.add_argument("--part", action="append", choices=PARTS, help="by default both")
    arguments = parser.parse_args()
    search = {"time_limit": arguments.seconds, "max_evaluations": arguments.evaluations, "seed": 0, "workers": 1}
    plan_routes(make_day(Kind(), 0), balance="hours", max_evaluations=100)  # Compiles.
    results = [PARTS[part](arguments.seeds, search) for part in arguments.part or PARTS]
    tables.publish(tables.OUTPUT / "working-days.md", tables.machine(), *results)


if __name__ == "__main__":
    main()
