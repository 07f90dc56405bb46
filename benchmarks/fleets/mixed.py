"""Generated fleets of vans and lorries with fixed costs, where much of the cost lies in which vehicles go out."""

import math
import zlib
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.fleets import readers
from benchmarks.harness.rules import Case
from benchmarks.tables import OUTPUT

SIZES = (40, 60, 100, 150, 200)
SIDE, DAY, SERVICE = 1000, 6000, 60


class Kind(NamedTuple):
    sizes: int = 2  # of vehicle
    is_scarce: bool = False  # No one size can carry all.
    has_windows: bool = False


KINDS = {
    "two sizes": Kind(),
    "four sizes": Kind(sizes=4),
    "few of each": Kind(sizes=3, is_scarce=True),
    "with windows": Kind(sizes=3, has_windows=True),
}


def write_instance(name: str, stops: int, seed: int, folder: Path) -> Path:
    """A vehicle's costs grow more slowly than its capacity, by a power that is drawn, so that any size may be best."""
    kind, random = KINDS[name], np.random.default_rng([zlib.crc32(name.encode()), stops, seed])
    points = random.uniform(0, SIDE, (1 + stops, 2))
    if random.random() < 0.5:
        points = random.choice(points[:6], 1 + stops) + random.normal(0, SIDE / 15, points.shape)
    demands = np.r_[0, random.integers(50, 250, stops)]
    ratios = np.geomspace(1, random.uniform(3, 10), kind.sizes)
    capacities = (random.integers(450, 1000) * ratios).round()
    fixed = (100 * SIDE * random.uniform(0.5, 5) * ratios ** random.uniform(0.6, 1.15)).round()
    rates = (100 * ratios ** random.uniform(0.1, 0.7)).round()
    room = demands.sum() * (0.45 if kind.is_scarce else 1.3)
    counts = [max(math.ceil(room / capacity), stops // 8 * kind.has_windows) for capacity in capacities]
    sections = {
        "NODE_COORD": points.round(),
        "DEMAND": demands,
        "CAPACITY": capacities.repeat(counts),
        "VEHICLES_FIXED_COST": fixed.repeat(counts),
        "VEHICLES_UNIT_DISTANCE_COST": rates.repeat(counts),
    }
    if kind.has_windows:
        opens = random.integers(SIDE, DAY - 3 * SIDE, stops)
        sections["TIME_WINDOW"] = np.vstack([(0, DAY), np.column_stack([opens, opens + SIDE])])
        sections["SERVICE_TIME"] = np.r_[0, np.full(stops, SERVICE)]

    path = folder / f"{name.replace(' ', '-')}-{stops}-{seed}.vrp"
    lines = [f"NAME: {path.stem}", "TYPE: HFVRP", f"DIMENSION: {1 + stops}", f"VEHICLES: {sum(counts)}"]
    lines.append("EDGE_WEIGHT_TYPE: EUC_2D")
    for title, rows in sections.items():
        lines += [f"{title}_SECTION", *(" ".join(f"{x:.0f}" for x in np.r_[k, row]) for k, row in enumerate(rows, 1))]
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*lines, "DEPOT_SECTION", "1", "EOF", ""]))
    return path


def cases(_: Path) -> list[Case]:
    paths = [(name, write_instance(name, stops, 1, OUTPUT / "mixed")) for name in KINDS for stops in SIZES]
    return [Case(name, path.stem, partial(readers.read, "hfvrp", path)) for name, path in paths]
