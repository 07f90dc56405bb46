"""What permqio needs: time and memory for 5,000 stops with windows, and time to compile."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import library
from benchmarks.fleets import races, readers
from benchmarks.fleets.referee import Routes, Source
from benchmarks.processes import ONE_THREAD, in_fresh_process, peak_megabytes
from benchmarks.tables import OUTPUT, machine, publish, table

STOPS, SEARCH_SECONDS = 5000, 3.0
SIDE, HORIZON, SERVICE, CAPACITY = 1000, 3600, 10, 200
LARGE_HEADER = (
    "Seed", "Reading", "First feasible plan", "Search", "Distance", "Peak memory", "Most nodes", "Refusing one more"
)  # fmt: skip


def write_instance(path: Path, stops: int, seed: int) -> Source:
    """In the manner of Gehring and Homberger's R1: uniform stops, short routes, and windows 30 to 240 wide."""
    random = np.random.default_rng(seed)
    points = random.integers(0, SIDE, (stops, 2), endpoint=True)
    reach = np.ceil(np.hypot(*(points - SIDE // 2).T)).astype(int)
    middles, halves = random.integers(reach, HORIZON - SERVICE - reach), random.integers(15, 120, stops, endpoint=True)
    windows = np.maximum(middles - halves, 0), np.minimum(middles + halves, HORIZON - SERVICE - reach)
    rows = np.column_stack([points, random.integers(1, 40, stops), *windows, np.full(stops, SERVICE)]).tolist()
    lines = [" ".join(map(str, [node, *row])) for node, row in enumerate([[SIDE // 2] * 2 + [0, 0, HORIZON, 0], *rows])]
    heading = "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME"
    path.write_text(
        "\n".join([f"R{stops}", "VEHICLE", "NUMBER CAPACITY", f"{stops // 4} {CAPACITY}", heading, *lines, ""])
    )
    return Source("vrptw", path)


def large_row(seed: int) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_instance(Path(folder, f"{stops}.txt"), stops, seed) for stops in (400, STOPS))
        in_fresh_process(_first_runs, [small])  # The compiler's memory is no part of the figure.
        times, routes, limits = in_fresh_process(_solve_large, small, large, seed)
        return [seed, *times, "none" if routes is None else f"{readers.read(*large).judge(routes):,.1f}", *limits]


def _solve_large(small: Source, large: Source, seed: int) -> tuple[list[str], Routes | None, list[str]]:
    import permqio
    from benchmarks.solvers.ours import read_fleet

    _first_runs([small])
    began = time.perf_counter()
    fleet = read_fleet(large)
    read, feasible, refusal = time.perf_counter(), "none", "none"

    def watch(best: permqio.Improvement) -> None:
        nonlocal feasible
        seconds = time.perf_counter() - read
        if feasible == "none" and fleet.plan(best.permutation).feasible:
            feasible = f"{seconds:.2f} s"

    result = permqio.solve(fleet, time_limit=SEARCH_SECONDS, seed=seed, callback=watch)
    times, megabytes = [f"{read - began:.2f} s", feasible, f"{time.perf_counter() - read:.2f} s"], peak_megabytes()

    beyond = write_instance(large.path.with_name("beyond.txt"), fleet.MAX_NODES, seed)
    began = time.perf_counter()
    try:
        read_fleet(beyond)
    except permqio.InputError:
        refusal = f"{time.perf_counter() - began:.2f} s"
    return times, result.routes if result.feasible else None, [f"{megabytes:,.0f} MB", f"{fleet.MAX_NODES:,}", refusal]


def compiling_table(sources: list[Source]) -> str:
    """One process with an empty cache, and then one with that cache, each of which starts on every file in turn."""
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        for state in ("Empty cache", "From the cache"):
            first, *others = in_fresh_process(_first_runs, sources, cache)
            rows.append([state, f"{first:.1f} s", f"{sum(others):.1f} s"])
    return table(["", f"First run ({sources[0].family})", f"Then {len(others)} other families, in all"], rows)


def _first_runs(sources: list[Source], cache: str | None = None) -> list[float]:
    if cache is not None:
        os.environ["PERMQIO_CACHE_DIR"] = cache
    import permqio
    from benchmarks.solvers.ours import WARM_UP_SECONDS, read_fleet

    seconds = []
    for source in sources:
        began = time.perf_counter()
        permqio.solve(read_fleet(source), time_limit=WARM_UP_SECONDS, seed=0)
        seconds.append(time.perf_counter() - began)
    return seconds


def main() -> None:
    parser = library.argument_parser(__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], metavar="SEED")
    arguments = parser.parse_args()
    os.environ.update(ONE_THREAD)
    firsts = [races.source(races.instances(arguments.folder, family)[0]) for family in races.FAMILIES]
    compiling, large = compiling_table(firsts), table(LARGE_HEADER, map(large_row, arguments.seeds))
    publish(OUTPUT / "fleet-resources.md", f"{machine()}.", f"## {STOPS:,} stops", large, "## Compiling", compiling)


if __name__ == "__main__":
    main()
