"""A fleet's plan as text. Nodes count from 0 in the file's order, and route k belongs to the file's vehicle k."""

import logging
import math
import re
from typing import Any

import numpy as np

from permqio.arrays import Ints
from permqio.errors import InputError
from permqio.formats.line_reader import Line, LineReader, is_number, plain, quote
from permqio.formats.problem_file import ProblemFile
from permqio.problems import Fleet

_log = logging.getLogger(__name__)

_ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
_DAMAGED_ROUTE = re.compile(r"route\b|[^:]*#\s*\d+\s*:", re.IGNORECASE)
_FIGURE = re.compile(r"(cost|unserved)\b\s*:?\s*(.*)", re.IGNORECASE)
# PyVRP's solutions state the cost in the whole numbers that it computes with.
_COST_SCALES = (1, 10, 100, 1000)
_COST_TOLERANCE = 0.006  # Published costs have two decimals.


class FleetAnswer:
    """A plan as the file's user sees it."""

    def __init__(self, instance: ProblemFile, permutation: Ints) -> None:
        self.plan = _fleet(instance).plan(permutation)
        self.routes = [self.plan.routes[index] for index in np.argsort(instance.vehicle_places)]
        self.unserved = sorted(self.plan.unserved)
        self.missed = [stop for stop in self.unserved if stop not in instance.optional]
        """The unserved stops that must be served."""
        self._alike = instance.alike

    def numbered_routes(self) -> list[tuple[int, list[int]]]:
        """With their vehicles' numbers, from 1. Where all vehicles are alike, the unused are left out."""
        return list(enumerate(filter(None, self.routes) if self._alike else self.routes, 1))


def sol_text(instance: ProblemFile, permutation: Ints) -> str:
    answer = FleetAnswer(instance, permutation)
    lines = [" ".join([f"Route #{number}:", *map(str, route)]) for number, route in answer.numbered_routes()]
    if answer.missed:
        lines.append(" ".join(["Unserved:", *map(str, answer.missed)]))
    return "\n".join([*lines, f"Cost: {plain(float(f'{answer.plan.cost:.12g}'))}"]) + "\n"


def is_sol(file: LineReader) -> bool:
    return any(_ROUTE.match(line.text) or _FIGURE.match(line.text) for line in file.lines)


def read_sol(file: LineReader, instance: ProblemFile) -> Ints:
    """CVRPLIB's, PyVRP's and SINTEF's layout. Lines of other words are remarks."""
    routes: dict[int, Line] = {}
    figures: dict[str, Line] = {}
    for line in file.lines:
        if match := _ROUTE.match(line.text):
            if int(match[1]) in routes:
                raise file.error(line.number, f"route {match[1]} is given twice")
            routes[int(match[1])] = Line(line.number, match[2])
        elif match := _FIGURE.match(line.text):
            figures[match[1].lower()] = Line(line.number, match[2])
        elif _DAMAGED_ROUTE.match(line.text) or (routes and not line.is_prose()):
            raise file.error(line.number, f"expected Route #k: and its nodes, found {quote(line.text)}")
    first = 0 if 0 in routes else 1
    by_vehicle = {number - first: line for number, line in routes.items()}
    permutation = encode_routes(file, instance, by_vehicle, figures.get("unserved"))
    if "cost" in figures:
        _compare_cost(file, figures["cost"], FleetAnswer(instance, permutation).plan.cost)
    elif instance.optional:
        _log.warning("%s ends at line %d with no Cost: it may be cut off.", file.path, file.end)
    return permutation


def read_routes_record(file: LineReader, instance: ProblemFile, record: dict[str, Any], line: int) -> Ints:
    """The `routes` and `unserved` of our JSON."""
    routes, unserved = record["routes"], record.get("unserved", [])
    if not isinstance(routes, list) or not all(isinstance(nodes, list) for nodes in [*routes, unserved]):
        raise file.error(line, 'expected a list of nodes for each vehicle under "routes", and one under "unserved"')
    left_out, *lines = (Line(line, " ".join(map(repr, nodes))) for nodes in [unserved, *routes])
    return encode_routes(file, instance, dict(enumerate(lines)), left_out)


def encode_routes(
    file: LineReader, instance: ProblemFile, routes: dict[int, Line], unserved: Line | None = None
) -> Ints:
    """The permutation for the `routes` of the file's vehicles, from 0.

    A stop that must be served has to be in a route or among the `unserved`, or a cut file would pass for a plan.
    """
    fleet = _fleet(instance)
    count, depots = len(fleet.vehicles), set(fleet.depots.tolist())
    used = {vehicle: line for vehicle, line in routes.items() if line.text.strip()}
    if instance.alike and max(used, default=0) >= count:
        used = dict(enumerate(used.values()))
    seen: set[int] = set()
    listed: list[list[int]] = [[] for _ in range(count)]
    indices = np.argsort(instance.vehicle_places)
    for vehicle, line in used.items():
        if vehicle >= count:
            raise file.error(line.number, f"this is route {vehicle + 1:,}, and the fleet has {count:,} vehicles")
        nodes = _nodes(file, line, len(depots) + len(fleet.stops), depots, seen)
        listed[indices[vehicle]] = _without_ends(file, line, nodes, fleet, int(indices[vehicle]))
    if unserved is not None:
        _nodes(file, unserved, len(depots) + len(fleet.stops), depots, seen)
    if missing := [stop for stop in fleet.stops.tolist() if stop not in seen and stop not in instance.optional]:
        others = f" and {len(missing) - 1:,} more are" if len(missing) > 1 else " is"
        raise file.error(file.end, f"stop {missing[0]}{others} in no route up to here, and not listed as unserved")
    try:
        return fleet.encode(listed)
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from error


def _nodes(file: LineReader, line: Line, size: int, depots: set[int], seen: set[int]) -> list[int]:
    words = LineReader(file.path, [line])
    values = words.numbers()
    words.require((values >= 0) & (values < size) & (values % 1 == 0), f"a node from 0 to {size - 1}")
    nodes: list[int] = values.astype(np.int64).tolist()
    for node in nodes:
        if node in seen and node not in depots:
            raise file.error(line.number, f"stop {node} is repeated")
        seen.add(node)
    return nodes


def _without_ends(file: LineReader, line: Line, nodes: list[int], fleet: Fleet, index: int) -> list[int]:
    """Some solvers list a route's own start and end too. Any other depot is a reload."""
    vehicle = fleet.vehicles[index]
    end = vehicle.start if vehicle.end is None else vehicle.end
    nodes = nodes[nodes[0] == vehicle.start :]
    nodes = nodes[:-1] if nodes and nodes[-1] == end else nodes
    for count, depot in enumerate(np.compress(np.isin(nodes, fleet.depots), nodes).tolist(), 1):
        if count > vehicle.reloads or depot not in vehicle.reloads_at:
            raise file.error(line.number, f"node {depot} is a depot, and this vehicle may not reload there or so often")
    return nodes


def _compare_cost(file: LineReader, stated: Line, cost: float) -> None:
    word = next(iter(stated.text.split()), "")
    if not is_number(word):
        raise file.error(stated.number, f"expected the cost, found {quote(word)}")
    if not any(math.isclose(float(word) / scale, cost, abs_tol=_COST_TOLERANCE) for scale in _COST_SCALES):
        _log.warning("%s, line %d: the cost is stated as %s, and here is %.12g.", file.path, stated.number, word, cost)


def _fleet(instance: ProblemFile) -> Fleet:
    assert isinstance(instance.problem, Fleet)
    return instance.problem
