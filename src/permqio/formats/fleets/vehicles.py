"""The vehicles of a VRPLIB file, whose sections have a line for each vehicle."""

import logging
import math
import re
from typing import Any

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.formats.fleets.draft import VehicleRow, check_fleet_size
from permqio.formats.fleets.keywords import ALLOWED, HOMES, RELOADS, WINDOWS, given, header_number
from permqio.formats.fleets.nodes import Rows
from permqio.formats.line_reader import Line, LineReader
from permqio.formats.problem_file import ReadRequest
from permqio.formats.tsplib import Document

_log = logging.getLogger(__name__)

_FIELDS = {
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}
_HFVRP_COST_SCALE = 100


def read_vehicles(
    request: ReadRequest, document: Document, kind: str, depots: list[int], amounts: int
) -> list[VehicleRow]:
    """One for each vehicle, in the file's order. Each capacity has as many `amounts` as a demand."""
    count = _count(request, document, kind, document.dimension() - len(depots))
    check_fleet_size(request, 0, count)
    columns: dict[str, list[Any]] = {"start": _homes(document, count, depots)}
    if given(document, "CAPACITY"):
        columns["capacity"] = list(map(tuple, _values(document, "CAPACITY", count, amounts).tolist()))
    for key, name in _FIELDS.items():
        if given(document, key):
            columns[name] = _values(document, key, count)[:, 0].tolist()
    if document.word("TYPE") == "HFVRP" and "distance_cost" in columns:
        _log.info("The vehicles' costs are divided by %d, as is usual for HFVRP.", _HFVRP_COST_SCALE)
        for name in columns.keys() & {"fixed_cost", "distance_cost"}:
            columns[name] = [cost / _HFVRP_COST_SCALE for cost in columns[name]]
    if "DISTANCE" in document.headers:
        name, limit = _length_limit(document)
        columns[name] = [min(limit, other) for other in columns.get(name, [math.inf] * count)]
    if document.word("TYPE") == "OVRP":
        columns["end"] = ["open"] * count
    if ALLOWED in document.sections:
        stops = sorted(set(range(document.dimension())) - set(depots))
        columns["allowed"] = _node_lists(document, ALLOWED, count, stops, "a stop")
    if RELOADS in document.sections:
        columns |= _reloads(document, count, depots)
    elif line := given(document, "VEHICLES_MAX_RELOADS"):
        raise document.file.error(line, f"VEHICLES_MAX_RELOADS needs a {RELOADS}")
    return [VehicleRow(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]


def _count(request: ReadRequest, document: Document, kind: str, stops: int) -> int:
    if "VEHICLES" in document.headers:
        header = document.header("VEHICLES")
        header.exactly(1, "VEHICLES")
        return header.size(0, "vehicles")
    for name, section in document.sections.items():
        if name.startswith(("VEHICLES_", "CAPACITY_")):
            raise document.file.error(section.heading, f"{name} needs the header VEHICLES")
    if kind == "tsptw":
        return 1
    if request.vehicles is not None:
        return int(request.vehicles)
    if kind != "cumulative":
        _log.info("The file has no VEHICLES, so the plan may use any number.")
        return max(stops, 1)
    # Without a limit, every stop would get a vehicle of its own.
    named = re.search(r"-k([1-9]\d*)", document.name(request.name))
    if named is None:
        raise InputError(f"{request.path} has no VEHICLES, and no -k in its name. Give {setting('vehicles')}.")
    _log.info("The fleet is the %s vehicles of the instance's name.", named[1])
    return int(named[1])


def _rows(document: Document, name: str, count: int, columns: int = 1) -> Rows:
    content = f"a vehicle and {columns} more in {name}"
    return Rows.numbered(document.section(name), count, columns, content, 1, "vehicle")


def _values(document: Document, key: str, count: int, columns: int = 1) -> Floats:
    if key not in document.headers:
        return _rows(document, f"{key}_SECTION", count, columns).not_negative("value")
    header = document.header(key)
    values = header.exactly(columns, key if columns == 1 else f"{key}, one for each amount of a demand")
    header.require(values >= 0, f"a {key} of 0 or more")
    return np.tile(values, (count, 1))


def _homes(document: Document, count: int, depots: list[int]) -> list[int]:
    if HOMES not in document.sections:
        if len(depots) > 1:
            _log.info("The file has no %s, so every vehicle starts at the first depot.", HOMES)
        return depots[:1] * count
    rows = _rows(document, HOMES, count)[0]
    rows.require(np.isin(rows.values - 1, depots), "a node of the DEPOT_SECTION")
    return [int(node) - 1 for node in rows.values]


def _length_limit(document: Document) -> tuple[str, float]:
    """CVRPLIB's DISTANCE bounds a route's legs and service together. Where nothing waits, that is its duration."""
    limit = header_number(document, "DISTANCE")
    if not given(document, "SERVICE_TIME"):
        return "max_distance", limit
    if WINDOWS in document.sections or given(document, "RELEASE_TIME"):
        advice = "Use VEHICLES_MAX_DISTANCE or VEHICLES_MAX_DURATION"
        raise document.file.error(document.headers["DISTANCE"].number, f"DISTANCE is unclear with waiting. {advice}")
    return "max_duration", limit


def _reloads(document: Document, count: int, depots: list[int]) -> dict[str, list[Any]]:
    places = _node_lists(document, RELOADS, count, depots, "a depot")
    most = [math.inf] * count
    if line := given(document, "VEHICLES_MAX_RELOADS"):
        most = _values(document, "VEHICLES_MAX_RELOADS", count)[:, 0].tolist()
        if any(reloads % 1 for reloads in most):
            raise document.file.error(line, "expected whole numbers for VEHICLES_MAX_RELOADS")
    return {
        "reloads": [reloads if nodes else 0 for reloads, nodes in zip(most, places, strict=True)],
        "reload_depots": [nodes or None for nodes in places],
    }


def _node_lists(document: Document, name: str, count: int, choices: list[int], what: str) -> list[tuple[int, ...]]:
    """A section whose lines differ in length: a vehicle, then any of the nodes in `choices`."""
    section = document.section(name)
    heads = [Line(line.number, line.text.split(maxsplit=1)[0]) for line in section.lines]
    tails = [line.text.removeprefix(head.text) for line, head in zip(section.lines, heads, strict=True)]
    numbers = LineReader(section.path, heads, section.heading)
    vehicles = numbers.each_once(numbers.table(count, 1, f"a vehicle and its nodes in {name}").ravel(), 1, "vehicle")
    # Like vehicles repeat a line of thousands of nodes, which is read and kept once.
    known: dict[str, tuple[int, ...]] = {}
    for line, tail in zip(section.lines, tails, strict=True):
        if tail not in known:
            listed = LineReader(section.path, [Line(line.number, tail)])
            nodes = listed.numbers() - 1
            listed.require(np.isin(nodes, choices), what)
            known[tail] = tuple(np.unique(nodes).astype(np.int64).tolist())
    return [known[tails[index]] for index in np.argsort(vehicles)]
