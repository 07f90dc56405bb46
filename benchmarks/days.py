"""A dispatcher's day: its cost beside PyVRP's, and the whole command's time and memory."""

import csv
import itertools
import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import tables
from benchmarks.fleets.day import HOUR, Day, Order, Van
from benchmarks.harness import command, report
from benchmarks.harness.rules import US, Case, Entrant, Race
from benchmarks.route_command import RIO_ROUNDS, measure, rio, town

STOPS, SEEDS = 130, (0, 1, 2)
EARTH_RADIUS = 6_371_008.8  # metres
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
PARTS = ("race", "usual", "large", "largest", "closed")
LARGEST_STOPS, LARGEST_FLEET = 5000, 500


def make_day(places: list[tuple], sizes: np.ndarray, metres: np.ndarray, kind: str, vehicles: int) -> Day:
    """Real places and relative sizes, with windows, service times and volumes drawn from a fixed seed."""
    random, (hours, fill) = np.random.default_rng(0), KINDS[kind]
    fleet = [
        Van(f"V{number}", base, kg, m3, begins * HOUR, ends * HOUR, *costs)
        for number, (base, kg, m3, (begins, ends), *costs) in zip(range(vehicles), itertools.cycle(FLEET))
    ]
    orders = []
    for kg in sizes / sizes.sum() * fill * sum(van.payload_kg for van in fleet):
        opens, m3 = int(random.integers(8, 18 - hours)) * HOUR, round(kg * random.uniform(0.003, 0.01), 3)
        orders.append(Order(round(kg, 1), m3, opens, opens + hours * HOUR, 60 * int(random.integers(4, 11))))
    return Day(places, orders, fleet, metres)


def day_of_rows(rows: list[tuple], kind: str, vehicles: int = len(FLEET)) -> Day:
    """Legs are great circles, by the haversine formula."""
    places = [row[1:3] for row in rows]
    north, east = np.radians(places).T[:, :, None]
    haversine = np.sin((north - north.T) / 2) ** 2 + np.cos(north) * np.cos(north.T) * np.sin((east - east.T) / 2) ** 2
    metres = (2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversine))).round()
    return make_day(places, np.array([row[3] for row in rows[1:]]), metres, kind, vehicles)


def rio_day(instances: Path, name: str, kind: str) -> Day:
    return day_of_rows(rio(instances / "delivery" / f"{name}.json", 1)[: STOPS + 1], kind)


def ortec_day(instances: Path, kind: str) -> Day:
    text = (instances / "cvrp" / "ORTEC-n242-k12.vrp").read_text()
    legs, demands = (
        np.array(text.partition(first)[2].partition(following)[0].split(), float)
        for first, following in (("EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"), ("DEMAND_SECTION", "DEPOT_SECTION"))
    )
    metres = np.zeros((STOPS + 1, STOPS + 1))
    metres[np.tril_indices(STOPS + 1, -1)] = ORTEC_METRES * legs[: STOPS * (STOPS + 1) // 2]
    return make_day([()] * (STOPS + 1), demands[1::2][1 : STOPS + 1], metres + metres.T, kind, len(FLEET))


def largest_day(bases: int, *, closed: bool = False) -> Day:
    """No two vehicles are alike. If it is `closed`, every window closes before any of them starts."""
    rows = town(LARGEST_STOPS)
    places, sizes = [row[1:3] for row in rows], np.array([row[3] for row in rows[1:]])
    # The command works out its own legs, and a matrix here would count towards its peak memory.
    day = make_day(places, sizes, np.zeros((0, 0)), "easy", LARGEST_FLEET)
    names = itertools.cycle(list(dict.fromkeys(base for base, *_ in FLEET))[:bases])
    fleet = [van._replace(base=next(names), payload_kg=van.payload_kg + k) for k, van in enumerate(day.fleet)]
    orders = [order._replace(opens=HOUR, closes=5 * HOUR) for order in day.orders] if closed else day.orders
    return Day(places, orders, fleet, day.metres)


def cases(instances: Path) -> list[Case]:
    makers = {name.removeprefix("loggibud-cvrp-0-"): partial(rio_day, instances, name) for name in RIO_ROUNDS}
    makers["ORTEC"] = partial(ortec_day, instances)
    return [Case("days", f"{name}, {kind}", partial(make, kind)) for name, make in makers.items() for kind in KINDS]


RACES = {
    "days": Race(
        "A dispatcher's day",
        f"{STOPS} real places, with invented windows and an invented fleet.",
        cases,
        (
            Entrant(US, "permqio", ".ours:plan_day", (1,), seeds=SEEDS),
            Entrant("PyVRP", "pyvrp", ".pyvrp:solve", (5,), seeds=SEEDS),
        ),
        summary=report.by_day,
        grace=55,
    )
}


def write_day(day: Day, folder: Path) -> list[str]:
    """As a user's two files, and the command's arguments for them."""

    def clock(seconds: float) -> str:
        return f"{int(seconds) // HOUR:02}:00"

    with (folder / "stops.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "latitude", "longitude", "kg", "volume_m3", "opens", "closes", "service_min"])
        writer.writerow(["depot", *day.places[0], *[""] * 5])
        for node, order in enumerate(day.orders, 1):
            times = clock(order.opens), clock(order.closes), order.service_s / 60
            writer.writerow([node, *day.places[node], order.kg, f"{order.m3:.4f}", *times])
    with (folder / "fleet.csv").open("w", newline="") as file:
        rows = [van._asdict() for van in day.fleet]
        named = csv.DictWriter(file, rows[0])
        named.writeheader()
        named.writerows(row | {role: clock(row[role]) for role in ("shift_start", "shift_end")} for row in rows)
    return [str(folder / "stops.csv"), "--fleet", str(folder / "fleet.csv")]


def command_row(name: str, day: Day, folder: Path, flags: list[str]) -> list[str]:
    output, seconds, megabytes = measure(*write_day(day, folder), *flags)
    plan = json.loads(output)
    sizes = [f"{count:,}" for count in (len(day.orders), len(day.fleet), plan["totals"]["stops"])]
    search = f"{plan['routes'][0]['seconds']:.1f}" if plan["routes"] else ""
    return [name, *sizes, search, f"{seconds:.1f}", f"{megabytes:,.0f}"]


def commands(instances: Path, parts: list[str]) -> str:
    """The usual and the large day get their default time and write the page. The largest get 2 s and write none."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        page, brief = ["-o", str(folder / "day.html")], ["--time-limit", "2"]
        runs = [
            ("usual", "Usual", lambda: rio_day(instances, RIO_ROUNDS[0], "easy"), page),
            ("large", "Large", lambda: day_of_rows(town(2000), "easy", 60), page),
            ("largest", "Largest, one base", lambda: largest_day(1), brief),
            ("largest", "Largest, three bases", lambda: largest_day(3), brief),
            ("closed", "Largest, all closed", lambda: largest_day(1, closed=True), brief),
        ]
        measure(*write_day(day_of_rows(town(STOPS), "easy"), folder), *page, "--time-limit", "0.2")  # Compiles.
        rows = [command_row(name, make(), folder, flags) for part, name, make, flags in runs if part in parts]
    header = ["Day", "Stops", "Vehicles", "Served", "Search, s", "Whole command, s", "Peak memory, MB"]
    return tables.table(header, rows)


def main() -> None:
    parser = command.argument_parser(__doc__, RACES)
    parser.add_argument("--part", action="append", choices=PARTS, help="by default all")
    arguments = parser.parse_args()
    parts = arguments.part or PARTS
    # These come first, since a child's peak memory starts from its parent's.
    if (timed := [part for part in parts if part != "race"]) and not arguments.report:
        tables.publish(arguments.output / "day-command.md", tables.machine(), commands(arguments.folder, timed))
    if "race" in parts:
        command.main("days", RACES, arguments)


if __name__ == "__main__":
    main()
