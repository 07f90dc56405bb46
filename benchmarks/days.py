"""A dispatcher's day: its cost beside PyVRP's, and the whole command's time and memory.

python -m benchmarks.days INSTANCES [--part race|usual|large] [--seeds N]

The race needs PyVRP, from the extra `bench`. Both sides' routes are checked and priced here, by `Day.price`.
"""

import argparse
import csv
import dataclasses
import itertools
import json
import math
import multiprocessing
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from permqio.routing.roads.distances import great_circle

from benchmarks import tables
from benchmarks.route_command import RIO_ROUNDS, measure, rio, town
from permqio.routing import FleetRow, Stop, plan_routes

STOPS, OUR_SECONDS, PEER_SECONDS = 130, 1, 5
HOUR, METRES_A_SECOND = 3600, 30 / 3.6  # The speed of all three motor presets.
ORTEC_METRES = 4  # For each unit of its matrix, which states none. A usual leg from the depot is then some 12 km.
# The hours that a window lasts, and the share of the fleet's payload that is ordered.
KINDS = {"easy": (4, 0.65), "tight": (2, 0.88)}
# Base, kg, m³, shift in hours, and the cost of a day, a km and an hour.
FLEET = (
    ("e-van", 600, 4, (7, 15), 30, 0.14, 18),
    ("e-van", 800, 6, (8, 18), 40, 0.16, 18),
    ("e-van", 900, 8, (7, 17), 45, 0.18, 21.6),
    ("diesel-van", 1000, 7, (9, 19), 35, 0.28, 18),
    ("diesel-van", 1300, 9, (7, 17), 50, 0.32, 21.6),
    ("diesel-van", 1500, 13, (8, 18), 60, 0.36, 21.6),
    ("truck", 2500, 16, (6, 16), 90, 0.55, 27),
    ("truck", 3600, 22, (7, 18), 120, 0.70, 27),
)
PARTS = ("race", "usual", "large")


@dataclass(frozen=True)
class Day:
    name: str
    stops: list[Stop]  # The depot is first, and each id is an index.
    fleet: list[FleetRow]
    metres: np.ndarray

    def price(self, routes: list[list[int]]) -> tuple[int, float]:
        """The stops served and the cost. A route that breaks a rule counts for nothing."""
        costs = [(route, self._cost(row, route)) for row, route in zip(self.fleet, routes, strict=True) if route]
        kept = [(route, cost) for route, cost in costs if math.isfinite(cost)]
        return len({node for route, _ in kept for node in route}), sum(cost for _, cost in kept)

    def _cost(self, row: FleetRow, route: list[int]) -> float:
        stops = [self.stops[node] for node in route]
        legs = [self.metres[leg] for leg in itertools.pairwise([0, *route, 0])]
        now, waited, slack = row.shift_start, 0.0, math.inf
        for stop, metres in zip(stops, legs, strict=False):
            ((opens, closes),) = stop.windows
            now += metres / METRES_A_SECOND
            waited += max(opens - now, 0)
            now = max(now, opens)
            slack = min(slack, waited + closes - now) if now <= closes + 1e-6 else -math.inf
            now += stop.service_s
        now += legs[-1] / METRES_A_SECOND
        kg, m3 = sum(stop.drop_kg for stop in stops), sum(stop.drop_m3 for stop in stops)
        if slack == -math.inf or max(now - row.shift_end, kg - row.payload_kg, m3 - row.volume_m3) > 1e-6:
            return math.inf
        hours = (now - row.shift_start - min(waited, slack)) / HOUR
        return row.fixed_cost + row.cost_per_km * sum(legs) / 1000 + row.cost_per_hour * hours


def make_day(name: str, places: list[tuple], sizes: np.ndarray, metres: np.ndarray, kind: str, vehicles: int) -> Day:
    """Real places and relative sizes, with windows, service times and volumes drawn from a fixed seed."""
    random, (hours, fill) = np.random.default_rng(0), KINDS[kind]
    fleet = [
        FleetRow(
            id=f"V{number}", base=base, payload_kg=kg, volume_m3=m3, shift_start=begins * HOUR, shift_end=ends * HOUR,
            fixed_cost=a_day, cost_per_km=a_km, cost_per_hour=an_hour,
        )
        for number, (base, kg, m3, (begins, ends), a_day, a_km, an_hour) in zip(range(vehicles), itertools.cycle(FLEET))
    ]  # fmt: skip
    weights = sizes / sizes.sum() * fill * sum(row.payload_kg for row in fleet)
    stops = [Stop("0", *places[0])]
    for number, (place, kg) in enumerate(zip(places[1:], weights, strict=True), 1):
        opens, m3 = int(random.integers(8, 18 - hours)) * HOUR, round(kg * random.uniform(0.003, 0.01), 3)
        rules = {"windows": [(opens, opens + hours * HOUR)], "service_s": 60 * int(random.integers(4, 11))}
        stops.append(Stop(str(number), *place, drop_kg=round(kg, 1), drop_m3=m3, **rules))
    return Day(f"{name}, {kind}", stops, fleet, metres)


def day_of_rows(name: str, rows: list[tuple], kind: str, vehicles: int = len(FLEET)) -> Day:
    places = np.array([row[1:3] for row in rows])
    sizes = np.array([row[3] for row in rows[1:]])
    return make_day(name, places.tolist(), sizes, great_circle(places[:, None], places).round(), kind, vehicles)


def rio_day(instances: Path, name: str, kind: str) -> Day:
    rows = rio(instances / "delivery" / f"{name}.json", 1)[: STOPS + 1]
    return day_of_rows(name.removeprefix("loggibud-cvrp-0-"), rows, kind)


def ortec_day(instances: Path, kind: str) -> Day:
    text = (instances / "cvrp" / "ORTEC-n242-k12.vrp").read_text()
    legs, demands = (
        np.array(text.partition(first)[2].partition(following)[0].split(), float)
        for first, following in (("EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"), ("DEMAND_SECTION", "DEPOT_SECTION"))
    )
    metres = np.zeros((STOPS + 1, STOPS + 1))
    metres[np.tril_indices(STOPS + 1, -1)] = ORTEC_METRES * legs[: STOPS * (STOPS + 1) // 2]
    return make_day("ORTEC", [()] * (STOPS + 1), demands[1::2][1 : STOPS + 1], metres + metres.T, kind, len(FLEET))


def ours(day: Day, seed: int) -> list[list[int]]:
    """The second includes the search for the shortest plan, which is the baseline."""
    settings = {"minimize": "cost", "time_limit": OUR_SECONDS, "workers": 1, "seed": seed}
    plan = plan_routes(day.stops, depot="0", fleet=day.fleet, matrix=day.metres, **settings)
    orders = {route.name: list(map(int, route.order)) for route in plan.routes}
    return [orders.get(row.id, []) for row in day.fleet]


def peer(day: Day, seed: int, prize: int = 0) -> list[list[int]]:
    """In whole metres, seconds, grams and millilitres, and 100,000ths of money. Travel times are rounded up.

    Every stop is required. Only if that gives no feasible plan does it get a second run, in which stops have prizes.
    """
    import pyvrp

    clients = [
        pyvrp.Client(
            node, delivery=[round(stop.drop_kg * 1e3), round(stop.drop_m3 * 1e6)], service_duration=int(stop.service_s),
            tw_early=int(stop.windows[0][0]), tw_late=int(stop.windows[0][1]), prize=prize, required=not prize,
        )
        for node, stop in enumerate(day.stops[1:], 1)
    ]  # fmt: skip
    types = [
        pyvrp.VehicleType(
            capacity=[row.payload_kg * 10**3, row.volume_m3 * 10**6], tw_early=row.shift_start, tw_late=row.shift_end,
            fixed_cost=row.fixed_cost * 10**5, unit_distance_cost=round(row.cost_per_km * 100),
            unit_duration_cost=round(row.cost_per_hour * 1e5 / HOUR),
        )
        for row in day.fleet
    ]  # fmt: skip
    matrices = ([matrix.astype(int)] for matrix in (day.metres, np.ceil(day.metres / METRES_A_SECOND)))
    data = pyvrp.ProblemData([pyvrp.Location(0, 0) for _ in day.stops], clients, [pyvrp.Depot(0)], types, *matrices)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(PEER_SECONDS), seed, collect_stats=False).best
    if not best.is_feasible() and not prize:
        return peer(day, seed, prize=300 * 10**5)
    orders = {route.vehicle_type(): [call.idx + 1 for call in route if call.is_client()] for route in best.routes()}
    return [orders.get(number, []) for number in range(len(day.fleet))]


def race(instances: Path, seeds: int) -> str:
    days = [rio_day(instances, name, kind) for name in RIO_ROUNDS for kind in KINDS]
    days += [ortec_day(instances, kind) for kind in KINDS]
    ours(days[0], 0)  # Compiles.
    rows, gaps = [], []
    with multiprocessing.get_context("spawn").Pool(1) as pool:  # So that a peer that hangs can be given up on.
        for day in days:
            tables.note(day.name)
            own = [day.price(ours(day, seed)) for seed in range(seeds)]
            other = [day.price(pool.apply_async(peer, (day, seed)).get(12 * PEER_SECONDS)) for seed in range(seeds)]
            (served, cost), (their_served, their_cost) = np.mean(own, axis=0), np.mean(other, axis=0)
            gaps.append(100 * (cost / their_cost - 1))
            figures = [f"{figure:,.1f}" for figure in (served, their_served, cost, their_cost)]
            rows.append([day.name, *figures, f"{gaps[-1]:+.2f}%"])
    header = ["Day", "Served", "PyVRP served", f"Cost, {OUR_SECONDS} s", f"PyVRP, {PEER_SECONDS} s", "Difference"]
    return f"{tables.table(header, rows)}\n\nMean difference: {statistics.fmean(gaps):+.2f}%."


def write_day(day: Day, folder: Path) -> list[str]:
    """As a user's two files, and the command's arguments for them."""

    def clock(seconds: float) -> str:
        return f"{int(seconds) // HOUR:02}:00"

    with (folder / "stops.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "latitude", "longitude", "kg", "volume_m3", "opens", "closes", "service_min"])
        writer.writerow(["depot", *day.stops[0].position, *[""] * 5])
        for stop in day.stops[1:]:
            amounts = [stop.drop_kg, f"{stop.drop_m3:.4f}"]
            writer.writerow([stop.id, *stop.position, *amounts, *map(clock, stop.windows[0]), stop.service_s / 60])
    with (folder / "fleet.csv").open("w", newline="") as file:
        rows = [{role: value for role, value in dataclasses.asdict(row).items() if value} for row in day.fleet]
        named = csv.DictWriter(file, rows[0])
        named.writeheader()
        named.writerows(row | {role: clock(row[role]) for role in ("shift_start", "shift_end")} for row in rows)
    return [str(folder / "stops.csv"), "--fleet", str(folder / "fleet.csv"), "-o", str(folder / "day.html")]


def command_row(day: Day, folder: Path) -> list[str]:
    output, seconds, megabytes = measure(*write_day(day, folder))
    plan = json.loads(output)
    sizes = [f"{count:,}" for count in (len(day.stops) - 1, len(day.fleet), plan["totals"]["stops"])]
    return [*sizes, f"{plan['routes'][0]['seconds']:.1f}", f"{seconds:.1f}", f"{megabytes:,.0f}"]


def commands(instances: Path, parts: list[str]) -> str:
    days = {"usual": rio_day(instances, RIO_ROUNDS[0], "easy"), "large": day_of_rows("town", town(2000), "easy", 60)}
    with tempfile.TemporaryDirectory() as name:
        measure(*write_day(days["usual"], Path(name)), "--time-limit", "0.2")  # Compiles.
        rows = [command_row(days[part], Path(name)) for part in parts]
    header = ["Stops", "Vehicles", "Served", "Search, s", "Whole command, s", "Peak memory, MB"]
    return tables.table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, help="the folder that holds delivery/ and cvrp/")
    parser.add_argument("--part", action="append", choices=PARTS, help="by default all three")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    parts = arguments.part or PARTS
    reports = []
    if timed := [part for part in parts if part != "race"]:
        reports.append(commands(arguments.instances, timed))  # First: a child's peak memory starts from its parent's.
    if "race" in parts:
        reports.append(race(arguments.instances, arguments.seeds))
    tables.publish(tables.OUTPUT / "days.md", tables.machine(), *reports)


if __name__ == "__main__":
    main()
