"""The referee's own reading of the benchmark files, so that a misread in permqio cannot go unnoticed.

These readers trust their input, and know only the layouts that the benchmarks use.
"""

import re
from pathlib import Path

import numpy as np

from benchmarks.referee import Assignment, FlowLine, Ordering, Round, Shop, Tour

TRIANGLES = {
    "UPPER_ROW": lambda size: np.triu_indices(size, 1),
    "UPPER_DIAG_ROW": np.triu_indices,
    "LOWER_ROW": lambda size: np.tril_indices(size, -1),
    "LOWER_DIAG_ROW": np.tril_indices,
}
ROUNDINGS = {
    "EUC_2D": lambda squared: np.floor(np.sqrt(squared) + 0.5),
    "CEIL_2D": lambda squared: np.ceil(np.sqrt(squared)),
    "ATT": lambda squared: np.ceil(np.sqrt(squared / 10)),
}


def tour(path: Path) -> Tour:
    text = path.read_text()
    size, kind = int(_header(text, "DIMENSION")), _header(text, "EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        matrix = _explicit(_section(text, "EDGE_WEIGHT"), _header(text, "EDGE_WEIGHT_FORMAT"), size)
        return Tour(size, lambda i, j: matrix[i, j])
    points = _section(text, "NODE_COORD").reshape(size, 3)[:, 1:]
    if kind == "GEO":
        return Tour(size, lambda i, j: _geographic(points[i], points[j]))
    return Tour(size, lambda i, j: ROUNDINGS[kind](((points[i] - points[j]) ** 2).sum(axis=-1)))


def first_nodes(path: Path, size: int) -> Tour:
    """With its distances in a matrix, so that the objective is cheap to call."""
    matrix = tour(path).matrix
    return Tour(size, lambda i, j: matrix[i, j])


def latency(path: Path) -> Round:
    nodes = tour(path)
    return Round(nodes, parcels=np.minimum(np.arange(nodes.size), 1), vehicle=1)


def delivery(path: Path, vehicle_per_payload: int) -> Round:
    parcels = _section(path.read_text(), "DEMAND")[1::2].astype(np.int64)
    return Round(tour(path), parcels, vehicle_per_payload * int(parcels.sum()))


def assignment(path: Path) -> Assignment:
    size, *entries = _numbers(path)
    return Assignment(*np.reshape(entries, (2, size, size)))


def ordering(path: Path) -> Ordering:
    size, *entries = _numbers(path)
    return Ordering(np.reshape(entries, (size, size)))


def flow_line(path: Path, block: int = 1) -> FlowLine:
    """Taillard's layout: five numbers, then a row for each machine, and so on for each instance in the file."""
    numbers = _numbers(path)
    jobs, machines = numbers[:2]
    times = np.reshape(numbers, (-1, 5 + jobs * machines))[block - 1, 5:]
    return FlowLine(times.reshape(machines, jobs).T)


def shop(path: Path) -> Shop:
    jobs, steps, *entries = _numbers(path)
    pairs = np.reshape(entries, (jobs, steps, 2))
    return Shop(machines=pairs[..., 0], times=pairs[..., 1])


def _numbers(path: Path) -> list[int]:
    """The integers on the lines that hold nothing else."""
    lines = path.read_text().splitlines()
    return [int(word) for line in lines if re.fullmatch(r"[-\d\s]+", line) for word in line.split()]


def _header(text: str, key: str) -> str:
    return re.findall(rf"^{key}\s*:\s*(\S+)", text, re.MULTILINE)[0]


def _section(text: str, name: str) -> np.ndarray:
    return np.array(re.findall(rf"{name}_SECTION([-+.e\d\s]+)", text)[0].split(), dtype=float)


def _explicit(entries: np.ndarray, layout: str, size: int) -> np.ndarray:
    if layout == "FULL_MATRIX":
        return entries.reshape(size, size)
    matrix = np.zeros((size, size))
    rows, columns = TRIANGLES[layout](size)
    matrix[rows, columns] = matrix[columns, rows] = entries
    return matrix


def _geographic(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """TSPLIB's great circle between points written as degrees.minutes, with its own π and radius."""
    a, b = (3.141592 * (np.trunc(p) + (p - np.trunc(p)) * 5 / 3) / 180 for p in (origins, destinations))
    q1, q2, q3 = np.cos(a[..., 1] - b[..., 1]), np.cos(a[..., 0] - b[..., 0]), np.cos(a[..., 0] + b[..., 0])
    return np.floor(6378.388 * np.arccos(((1 + q1) * q2 - (1 - q1) * q3) / 2) + 1)
