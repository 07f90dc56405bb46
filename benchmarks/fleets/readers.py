"""The referee's own reading of the fleets' files. It trusts them, and knows only the benchmarks' layouts."""

import math
import re
from pathlib import Path

import numpy as np

from benchmarks.fleets.referee import Model, Routes, Source, Vehicle

UNROUNDED_SCALE = 1000
# The parts of a unit in which a family's legs come.
SCALES = {"cvrp": 1, "ccvrp": 1, "vrptw": 10, "mtvrptw": 10, "pcvrptw": 10, "mdvrptw": 1000, "sdvrptw": 1000}


def read(family: str, path: Path, vehicles: int | None = None, vehicle_weight: float | None = None) -> Model:
    text = path.read_text()
    if family == "tsptw":
        model = _tsptw(text)
    elif family == "sop":
        model = _sop(text)
    elif "_SECTION" in text:
        model = _vrplib(family, text)
    else:
        model = _columns(text)
    model.vehicles, model.vehicle_weight = model.vehicles[:vehicles], vehicle_weight
    model.source = Source(family, path, vehicles, vehicle_weight)
    return model


def solution(path: Path) -> Routes:
    return [
        list(map(int, nodes.split())) for nodes in re.findall(r"^Route[ #\d]*:(.*)", path.read_text(), re.MULTILINE)
    ]


def _rows(text: str) -> list[list[float]]:
    return [list(map(float, line.split())) for line in text.splitlines() if re.fullmatch(r"\s*[-\d][-+.e\d\s]*", line)]


def _legs(points: np.ndarray, scale: int | None) -> np.ndarray:
    x, y = points.T
    lengths = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
    return lengths if scale is None else np.floor(scale * lengths + (0 if scale == 10 else 0.5)) / scale


def _columns(text: str) -> Model:
    """Solomon's layout, or with two more columns Li and Lim's."""
    (count, capacity, *_), *rows = _rows(text)
    table = np.array(rows)
    paired = table.shape[1] == 9
    return Model(
        legs=_legs(table[:, 1:3], None if paired else 10),
        vehicles=[Vehicle(capacity)] * int(count),
        depots=[0],
        demands=table[:, 3],
        service=table[:, 6],
        scale=UNROUNDED_SCALE if paired else 10,
        windows=table[:, 4:6],
        pairs=[(int(row[0]), int(row[8])) for row in rows if paired and row[8]],
    )


def _tsptw(text: str) -> Model:
    _, *rows = _rows(text)
    size = len(rows) // 2
    legs, nothing = np.array(rows[:size]) * (1 - np.eye(size)), np.zeros(size)
    scale = UNROUNDED_SCALE if (legs % 1).any() else 1
    return Model(legs, [Vehicle()], [0], nothing, nothing, scale, windows=np.array(rows[size:]))


def _sop(text: str) -> Model:
    size, *entries = (entry for row in _rows(text) for entry in row)
    last, nothing = int(size) - 1, np.zeros(int(size))
    legs = np.reshape(entries, (last + 1, last + 1))
    before = [(j, i) for i, j in np.argwhere(legs == -1).tolist() if j > 0 and i < last]
    return Model(np.maximum(legs, 0), [Vehicle(end=last)], [0, last], nothing, nothing, 1, before=before)


def _vrplib(family: str, text: str) -> Model:
    headers = dict(re.findall(r"^(\w+)\s*:\s*(\S+)", text, re.MULTILINE))
    sections = {name: _rows(body) for name, body in re.findall(r"(\w+)_SECTION([-+.e\d\s]+)", text)}
    size = int(headers["DIMENSION"])
    depots = [int(row[0]) - 1 for row in sections.get("DEPOT", [[1]]) if row[0] > 0]
    count = int(headers.get("VEHICLES", size - 1))

    def column(name: str, length: int, default: float) -> np.ndarray:
        if name in sections:
            return np.array(sections[name])[:, 1]
        return np.full(length, float(headers.get(name, default)))

    scale = None if headers["EDGE_WEIGHT_TYPE"] == "EXACT_2D" else SCALES.get(family)
    service = column("SERVICE_TIME", size, 0)
    service[depots] = 0
    lists = [frozenset(int(node) - 1 for node in row[1:]) for row in sections.get("VEHICLES_ALLOWED_CLIENTS", [])]
    homes = (column("VEHICLES_DEPOT", count, depots[0] + 1).astype(int) - 1).tolist()
    vehicles = zip(
        column("CAPACITY", count, math.inf).tolist(),
        homes,
        homes,
        column("VEHICLES_FIXED_COST", count, 0).tolist(),
        column("VEHICLES_UNIT_DISTANCE_COST", count, 1).tolist(),
        column("VEHICLES_MAX_DURATION", count, math.inf).tolist(),
        lists or [None] * count,
        strict=True,
    )
    return Model(
        legs=_legs(np.array(sections["NODE_COORD"])[:, 1:], scale),
        vehicles=[Vehicle(*fields, reloads="VEHICLES_RELOAD_DEPOT" in sections) for fields in vehicles],
        depots=depots,
        demands=column("DEMAND", size, 0),
        service=service,
        scale=scale or UNROUNDED_SCALE,
        windows=np.array(sections["TIME_WINDOW"])[:, 1:] if "TIME_WINDOW" in sections else None,
        releases=column("RELEASE_TIME", size, 0) if "RELEASE_TIME" in sections else None,
        prizes=column("PRIZE", size, 0) if "PRIZE" in sections else None,
        cost_divisor=100 if family == "hfvrp" else 1,
        cumulative=family == "ccvrp",
    )
