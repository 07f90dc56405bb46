"""Solomon's layout, and Li and Lim's after it: a fleet of like vehicles, then a line for each node."""

import logging
import re

from permqio.diagnostics import setting
from permqio.formats.fleets.distances import round_legs, straight_lines
from permqio.formats.fleets.draft import Draft, VehicleRow, check_fleet_size
from permqio.formats.fleets.nodes import Rows, paired_rules
from permqio.formats.line_reader import LineReader, is_number
from permqio.formats.problem_file import ProblemFile, ReadRequest

_log = logging.getLogger(__name__)

_SOLOMON_HEADING = re.compile(r"VEHICLE$|NUMBER\s+CAPACITY|CUST\s*NO|[A-Z].*DUE[ _]DATE", re.IGNORECASE)
_SOLOMON_COLUMNS = re.compile(r"CUST\s*NO|.*DUE[ _]DATE", re.IGNORECASE)
_HEADING_LINES = 10
_COLUMNS = "number, x, y, demand, earliest, latest, service time"
_LI_LIM_WIDTH = 9


def is_solomon(file: LineReader) -> bool:
    return any(_SOLOMON_HEADING.match(line.text) for line in file.lines[:_HEADING_LINES])


def read_solomon(request: ReadRequest, file: LineReader) -> ProblemFile:
    kind = request.choose_kind("stops with time windows", ["fleet"], certain=True)
    headings = [index for index, line in enumerate(file.lines[:_HEADING_LINES]) if _SOLOMON_COLUMNS.match(line.text)]
    if not headings:
        raise file.error(file[:_HEADING_LINES].end, "expected the heading CUST NO. ... DUE DATE by here")
    top, body = file[: headings[0]], file[headings[0] + 1 :]
    titled = bool(top.lines) and not _SOLOMON_HEADING.match(top.lines[0].text)
    words = (top[1:] if titled else top).word_by_word()
    figures = [word for word in words.lines if is_number(word.text)]
    vehicles = _vehicles(request, LineReader(file.path, figures, body.heading), len(body.lines))

    # The copies on Solomon's own pages count from 1.
    first = 1 if body.lines and body.lines[0].text.split()[0] == "1" else 0
    rows = Rows.numbered(body, max(len(body.lines), 1), 6, _COLUMNS, first, "node")
    rules = {
        "demands": rows[2].at_stops("demand", [0]),
        "windows": rows[3:5].windows(),
        "service_times": rows[5].at_stops("service time", [0]),
    }
    points = rows[:2].values
    legs = round_legs(straight_lines(points), request, "dimacs", "Solomon's layout")
    name = top.lines[0].text if titled else request.name
    return Draft(name, legs, vehicles, [0], points, rules).instance(request, kind)


def is_li_lim(request: ReadRequest, numbers: LineReader) -> bool:
    """Two or three numbers, then the depot's line. Unless a fleet is asked for, the next node must follow it."""
    header, *nodes = (line.text.split() for line in numbers.lines[:3])
    if len(header) not in (2, 3) or request.kind in ("flowshop", "jobshop"):
        return False
    if request.kind == "fleet":
        return True
    starts = [(len(words), words[0]) for words in nodes]
    return starts == [(_LI_LIM_WIDTH, "0"), (_LI_LIM_WIDTH, "1")] and nodes[0][-2:] == ["0", "0"]


def read_li_lim(request: ReadRequest, numbers: LineReader) -> ProblemFile:
    kind = request.choose_kind("paired pickups and deliveries with time windows", ["fleet"], certain=True)
    header, body = numbers[:1], numbers[1:]
    vehicles = _vehicles(request, header.word_by_word()[:2], len(body.lines))
    # The library gives the speed as 0 or 1, and never uses it.
    if (speed := header.numbers()[2:]).size and speed[0] not in (0, 1):
        raise header.error(header.end, f"a speed of {speed[0]:g} is not supported: a leg takes as long as it is long")
    rows = Rows.numbered(body, max(len(body.lines), 1), _LI_LIM_WIDTH - 1, f"{_COLUMNS}, pickup, delivery", 0, "node")
    rules = paired_rules(rows[2:], [0], 0)
    points = rows[:2].values
    legs = round_legs(straight_lines(points), request, "none", "Li and Lim's layout")
    _log.info(
        "The plan uses at most %d vehicles, and fewer are not preferred. Published solutions rank by vehicles first: "
        "to compare with one, give its count as %s.",
        min(len(vehicles), request.vehicles or len(vehicles)),
        setting("vehicles"),
    )
    return Draft(request.name, legs, vehicles, [0], points, rules).instance(request, kind)


def _vehicles(request: ReadRequest, figures: LineReader, nodes: int) -> list[VehicleRow]:
    values = figures.exactly(2, "the vehicles and their capacity")
    figures.require(values >= 0, "a number of 0 or more")
    count = figures.size(0, "vehicles")
    check_fleet_size(request, nodes, count)
    return [VehicleRow(capacity=float(values[1]))] * count
