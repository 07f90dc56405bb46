"""Solutions as text: TSPLIB tours, QAPLIB solutions and our JSON, each written and read back."""

import json
import logging
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from permqio.arrays import Ints
from permqio.decoding import read_text
from permqio.errors import InputError
from permqio.formats.fleets.solutions import FleetAnswer, encode_routes, is_sol, read_routes_record, read_sol
from permqio.formats.line_reader import Line, LineReader, plain
from permqio.formats.problem_file import FLEETS, ROUTES, ProblemFile
from permqio.formats.tsplib import Document, is_tsplib
from permqio.problems import Fleet
from permqio.result import Result

_log = logging.getLogger(__name__)

JSON_VERSION = 1
_CVRPLIB_ROUTE = re.compile(r"route\s*#\s*\d+\s*:(.*)", re.IGNORECASE)


def tour_text(instance: ProblemFile, result: Result) -> str:
    lines = [
        f"NAME : {instance.name}",
        f"COMMENT : {instance.kind} cost {plain(result.cost)}",
        "TYPE : TOUR",
        f"DIMENSION : {instance.problem.size}",
        "TOUR_SECTION",
        *map(str, instance.in_file(result.permutation) + 1),
        "-1",
        "EOF",
    ]
    return "\n".join(lines) + "\n"


def qaplib_text(instance: ProblemFile, result: Result) -> str:
    return f"{instance.problem.size} {plain(result.cost)}\n{' '.join(map(str, result.permutation + 1))}\n"


def json_text(instance: ProblemFile, result: Result) -> str:
    answer = FleetAnswer(instance, result.permutation) if instance.kind in FLEETS else None
    cost = result.cost if answer is None else answer.plan.cost
    record = {
        "version": JSON_VERSION,
        "problem": instance.kind,
        "name": instance.name,
        "size": instance.problem.size,
        "cost": plain(cost) if math.isfinite(cost) else None,
        "feasible": answer and bool(answer.plan.feasible),
        "routes": answer and answer.routes,
        "unserved": answer and answer.unserved,
        "score": None if result.score is None else plain(result.score),
        "permutation": result.permutation.tolist(),
        "labels": None if instance.labels is None else instance.names(result.permutation),
        "nodes": (instance.in_file(result.permutation) + 1).tolist() if instance.depot else None,
        "start_times": None if result.start_times is None else result.start_times.tolist(),
        "evaluations": int(result.evaluations),
        "seconds": float(result.seconds),
        "seed": int(result.seed),
        "method": result.method,
        "step": result.step,
        "stop_reason": result.stop_reason,
        "optimal": bool(result.optimal),
        "bound": None if result.bound is None or answer else plain(result.bound),
    }
    return json.dumps({key: value for key, value in record.items() if value is not None or key == "cost"}) + "\n"


def read_solution(path: Path, instance: ProblemFile) -> Ints:
    """The permutation in a solution of any format that we write, a CVRPLIB solution or a bare list."""
    text = read_text(path)
    file = LineReader.of(path, text)
    if text.lstrip().startswith(("{", "[")):
        permutation = _read_json(path, text, instance)
    elif instance.kind in FLEETS:
        permutation = _read_plan(file, instance)
    elif is_tsplib(file):
        permutation = _read_tour(Document(file), instance)
    elif any(_CVRPLIB_ROUTE.match(line.text) for line in file.lines):
        permutation = _read_cvrplib(file, instance)
    else:
        permutation = _read_list(LineReader.of(path, re.sub("[,;]", " ", text)).without_title(), instance)
    if instance.kind in ROUTES:
        permutation = np.roll(permutation, -int(np.argmin(permutation)))
    try:
        return instance.problem.check(permutation)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _read_json(path: Path, text: str, instance: ProblemFile) -> Ints:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: the JSON is cut off or damaged ({error.msg}).") from error
    record: dict[str, Any] = content if isinstance(content, dict) else {"permutation": content}
    version, kind = record.get("version", JSON_VERSION), record.get("problem")
    if version != JSON_VERSION:
        raise InputError(f"{path} has format version {version!r}, and this permqio reads version {JSON_VERSION}.")
    if kind not in (None, instance.kind) and not any(
        kind in akin and instance.kind in akin for akin in (ROUTES, FLEETS)
    ):
        raise InputError(f"{path} is a solution for {kind}, not for {instance.kind}.")
    key = (
        "routes" if instance.kind in FLEETS and "routes" in record else "nodes" if "nodes" in record else "permutation"
    )
    line = text.count("\n", 0, max(text.find(f'"{key}"'), 0)) + 1
    if key == "routes":
        return read_routes_record(LineReader(path, [], line), instance, record, line)
    entries = record.get(key)
    if not isinstance(entries, list) or not all(type(entry) in (int, float) for entry in entries):
        raise InputError(f'{path}: expected a list of whole numbers under "{key}".')
    words = LineReader(path, [Line(line, str(entry)) for entry in entries], line)
    places = _elements(words, instance.problem.size, first=1 if key == "nodes" else 0)
    # A tsp keeps the file's order, while the other routes put the depot first.
    return instance.from_file(places) if key == "nodes" or kind == "tsp" else places


def _read_plan(file: LineReader, instance: ProblemFile) -> Ints:
    """A .sol file. One vehicle's route may also be a TSPLIB tour or a bare list, with every node in it."""
    if is_sol(file) and not is_tsplib(file):
        return read_sol(file, instance)
    fleet = instance.problem
    assert isinstance(fleet, Fleet)
    if len(fleet.vehicles) > 1:
        raise file.error(file.end or 1, "expected a line such as Route #1: 4 2 7 by here")
    listed = Document(file).node_list("TOUR_SECTION") if is_tsplib(file) else file.without_title()
    nodes = _elements(listed, len(fleet.stops) + len(fleet.depots))
    nodes = np.roll(nodes, -int(np.argmax(nodes == fleet.vehicles[0].start)))
    return encode_routes(file, instance, {0: Line(listed.end, " ".join(map(str, nodes)))})


def _read_tour(document: Document, instance: ProblemFile) -> Ints:
    _require_route(document.file, instance, "TSPLIB file")
    if "TOUR_SECTION" not in document.sections:
        raise InputError(f"{document.file.path} is not a tour: it has no TOUR_SECTION.")
    if "DIMENSION" in document.headers and document.dimension() != instance.problem.size:
        sizes = f"the tour has {document.dimension():,} nodes, and the problem has {instance.problem.size:,}"
        raise document.file.error(document.headers["DIMENSION"].number, sizes)
    return instance.from_file(_elements(document.node_list("TOUR_SECTION"), instance.problem.size))


def _read_cvrplib(file: LineReader, instance: ProblemFile) -> Ints:
    """A fleet's routes, driven one after the other. Customers count from 1 and leave out the depot, as we do."""
    _require_route(file, instance, "CVRPLIB solution")
    routes = [Line(line.number, match[1]) for line in file.lines if (match := _CVRPLIB_ROUTE.match(line.text))]
    customers = _elements(LineReader(file.path, routes), instance.problem.size - 1, first=1)
    if len(routes) > 1:
        _log.info("The %d routes of %s were joined into one.", len(routes), file.path)
    return np.insert(customers + 1, 0, 0)


def _read_list(file: LineReader, instance: ProblemFile) -> Ints:
    """The elements alone, or after the size and the cost as in QAPLIB."""
    size, widths = instance.problem.size, file.widths()
    words = file.word_by_word()
    values = words.numbers()
    has_header = len(values) != size and (
        (values[0] == size and len(values) == size + 2) or widths[0] == 2 < len(values)
    )
    if not has_header:
        return instance.from_file(_elements(words, size))
    if values[0] != size:
        raise file.error(words.lines[0].number, f"the solution has size {values[0]:g}, and the problem has {size:,}")
    permutation = instance.from_file(_elements(words[2:], size))
    return _matching_cost(file.path, instance, permutation, values[1]) if instance.kind == "qap" else permutation


def _matching_cost(path: Path, instance: ProblemFile, permutation: Ints, stated: float) -> Ints:
    """Some of QAPLIB's solutions list the inverse, which only their stated cost reveals."""
    cost, inverse = instance.problem.cost(permutation), np.argsort(permutation)
    if math.isclose(cost, stated):
        return permutation
    if math.isclose(instance.problem.cost(inverse), stated):
        _log.info("%s lists the inverse of the permutation that has its cost, so it was inverted.", path)
        return inverse
    _log.warning("%s states a cost of %s, but its permutation costs %s.", path, plain(stated), plain(cost))
    return permutation


def _require_route(file: LineReader, instance: ProblemFile, content: str) -> None:
    if instance.kind not in ROUTES:
        raise InputError(f"{file.path} is a {content}, which is no solution for {instance.kind}.")


def _elements(listed: LineReader, size: int, first: int | None = None) -> Ints:
    """A permutation from 0. The file counts from `first`: if that is not known, from 1 unless it has a 0."""
    values = listed.exactly(size, "a solution of this problem")
    if first is None:
        first = 0 if 0 in values else 1
    return listed.each_once(values, first, "element")
