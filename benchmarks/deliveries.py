"""Deliveries of 200 to 1,000 stops in little time, a light one against LKH's tour, and the memory for 10,000 stops.

python -m benchmarks.deliveries INSTANCES [--seeds 3] [--scale 1]
"""

import importlib.util
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np

import permqio
from benchmarks import library, readers, tables
from benchmarks.referee import Round

WITH_DEMANDS = ("X-n214-k11", "ORTEC-n242-k12", "X-n502-k39", "X-n1001-k43")
WITH_RANDOM_PARCELS = ("att532", "dsj1000")
LIGHT, LIGHT_VEHICLE_PER_PAYLOAD = "X-n1001-k43", 10
LONG_SECONDS = 10
MOST_STOPS = 10_000


class Setting(NamedTuple):
    seconds: float
    workers: int
    method: str = "auto"

    def __str__(self) -> str:
        return f"{self.seconds:g} s × {self.workers}" + ("" if self.method == "auto" else f", {self.method}")


SETTINGS = (Setting(0.02, 1), Setting(0.1, 1), Setting(1, 2), Setting(1, 2, "sa"))


class Outcome(NamedTuple):
    cost: float
    seconds: float


def drive(model: Round, setting: Setting, seed: int) -> Outcome:
    """On a new problem each time, so that the call pays for its tables."""
    problem = permqio.Delivery(model.tour.matrix, model.parcels, model.vehicle)
    start = time.perf_counter()
    found = permqio.solve(
        problem, time_limit=setting.seconds, workers=setting.workers, method=setting.method, seed=seed
    )
    seconds = time.perf_counter() - start
    return Outcome(model.judge(found.permutation, claimed=found.cost), seconds)


def heavy_rounds(index: dict[tuple[str, str], library.Instance]) -> dict[str, Round]:
    rounds = {name: readers.delivery(index["cvrp", name].path, 1) for name in WITH_DEMANDS}
    for name in WITH_RANDOM_PARCELS:
        tour = readers.tour(index["tsp", name].path)
        parcels = np.append(0, np.random.default_rng(0).integers(1, 101, tour.size - 1))
        rounds[name] = Round(tour, parcels, int(parcels.sum()))
    return rounds


def gaps_table(rounds: dict[str, Round], seeds: range, long: Setting) -> str:
    for method in ("sa", "memetic"):  # Compile, before any call is timed.
        drive(next(iter(rounds.values())), Setting(0.01, 1, method), 0)
    gaps, longest = {}, np.zeros(len(SETTINGS))
    for name, model in rounds.items():
        tables.note(name)
        costs, seconds = np.array([[drive(model, setting, seed) for setting in SETTINGS] for seed in seeds]).T
        best = min(costs.min(), *(drive(model, long, seed).cost for seed in seeds[:2]))
        gaps[name], longest = 100 * (costs.mean(axis=1) / best - 1), np.maximum(longest, seconds.max(axis=1))
    gaps["Mean"] = np.mean(list(gaps.values()), axis=0)
    rows = [[name, *map(tables.percent, row)] for name, row in gaps.items()]
    return tables.table(["Instance", *map(str, SETTINGS)], [*rows, ["Longest call", *(f"{s:.3f} s" for s in longest)]])


def light_table(model: Round, seeds: range, long: Setting) -> str:
    if importlib.util.find_spec("elkai") is None:
        return "Not measured, as elkai is not installed."
    from benchmarks.solvers.lkh import one_run

    rows = []
    for seed in seeds:
        tour = one_run(model.tour.matrix, np.random.default_rng(seed))
        tour = np.roll(tour, -tour.argmin())
        theirs = min(model.objective(tour), model.objective(np.roll(tour[::-1], 1)))
        ours = drive(model, long, seed).cost
        rows.append([seed, f"{ours:,.0f}", f"{theirs:,.0f}", f"{100 * (ours / theirs - 1):+.3f}%"])
    return tables.table(["Seed", str(long), "LKH's tour", "Difference"], rows)


def peak_megabytes(from_matrix: bool, vehicle_per_payload: int, seconds: float) -> float:
    """Of this process, with the caller's own matrix."""
    random = np.random.default_rng(0)
    points, parcels = random.random((MOST_STOPS + 1, 2)), np.append(0, random.random(MOST_STOPS))
    legs = {"coefficients": permqio.TSP(coordinates=points).matrix()} if from_matrix else {"coordinates": points}
    problem = permqio.Delivery(weights=parcels, vehicle_weight=vehicle_per_payload * parcels.sum(), **legs)
    permqio.solve(problem, time_limit=seconds, workers=2, seed=0)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def memory_table(seconds: float) -> str:
    vehicles, rows = (1, LIGHT_VEHICLE_PER_PAYLOAD), []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, from_matrix in (("Coordinates", False), ("A matrix of 763 MB", True)):
            peaks = [pool.submit(peak_megabytes, from_matrix, vehicle, seconds).result() for vehicle in vehicles]
            rows.append([name, *(f"{peak:,.0f} MB" for peak in peaks)])
    return tables.table(["From", "Payload equal to the vehicle", "A tenth of it"], rows)


def main() -> None:
    parser = library.argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the time of the long runs")
    arguments = parser.parse_args()
    index, seeds = library.load(arguments.folder), range(arguments.seeds)
    long = Setting(LONG_SECONDS * arguments.scale, 2)
    memory = memory_table(long.seconds / 2)  # First, since a child's peak starts at its parent's.
    tables.publish(
        tables.OUTPUT / "deliveries.md",
        f"Seconds × workers, and means of {len(seeds)} seeds. {tables.machine()}.",
        f"With a payload equal to the vehicle, the gap to the best of all runs, which include runs of {long}:",
        gaps_table(heavy_rounds(index), seeds, long),
        f"{LIGHT} with a tenth of that payload, against the tour of one run of LKH, driven its better way round:",
        light_table(readers.delivery(index["cvrp", LIGHT].path, LIGHT_VEHICLE_PER_PAYLOAD), seeds, long),
        f"Peak memory for {MOST_STOPS:,} stops:",
        memory,
    )


if __name__ == "__main__":
    main()
