"""Flow shops and job shops, in Taillard's layouts and the OR-Library's."""

import logging
import re
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from permqio.arrays import Floats, Ints
from permqio.formats.line_reader import LineReader, quote
from permqio.formats.problem_file import ProblemFile, ReadRequest
from permqio.problems import FlowShop, JobShop

_log = logging.getLogger(__name__)

# Jobs and machines, then up to two seeds and two bounds.
HEADER_WIDTHS = range(2, 7)
# Taillard's captions inside an instance. Any other text stands between instances.
_CAPTION = re.compile(r"((processing\s+)?times|machines)\s*:?", re.IGNORECASE)


@dataclass(frozen=True)
class Shop:
    """The machine and the time of each job's steps."""

    machines: Ints
    times: Floats

    @property
    def is_flow_shop(self) -> bool:
        return bool((self.machines == np.arange(self.machines.shape[1])).all())


def read_shop(request: ReadRequest, file: LineReader) -> ProblemFile:
    shops = parse_shops(request, file)
    index = request.choose_instance(len(shops))
    shop, name = shops[index], f"{request.name}, instance {index + 1}" if len(shops) > 1 else request.name
    if shop.is_flow_shop:
        kind = request.choose_kind("a flow shop", ("flowshop", "jobshop"), certain=True)
    else:
        kind = request.choose_kind("jobs that visit the machines in different orders", ["jobshop"], certain=True)
    _check_size(request, kind, *shop.times.shape)
    return ProblemFile(name, kind, FlowShop(shop.times) if kind == "flowshop" else JobShop(shop.machines, shop.times))


def parse_shops(request: ReadRequest, file: LineReader) -> list[Shop]:
    """Every instance in the file."""
    lines = [line for line in file.lines if not _CAPTION.fullmatch(line.text)]
    runs = [(prose, list(run)) for prose, run in groupby(lines, key=lambda line: line.is_prose())]
    shops = []
    for index, (prose, run) in enumerate(runs):
        if prose:
            continue
        block = LineReader(file.path, run)
        jobs, machines = _read_header(request, block[:1])
        if index + 1 < len(runs) and block[1:].widths().sum() < jobs * machines:
            text = runs[index + 1][1][0]
            raise file.error(
                text.number, f"expected more of {jobs} jobs on {machines} machines, found {quote(text.text)}"
            )
        shops.append(_read_body(block[1:], jobs, machines))
    return shops


def _read_header(request: ReadRequest, header: LineReader) -> tuple[int, int]:
    if len(header.numbers()) not in HEADER_WIDTHS:
        found = quote(header.lines[0].text)
        raise header.error(header.end, f"expected the numbers of jobs and machines, found {found}")
    jobs, machines = header.size(0, "jobs"), header.size(1, "machines")
    if request.kind in ("flowshop", "jobshop"):
        _check_size(request, request.kind, jobs, machines)
    else:
        request.check_size(jobs, max(FlowShop.MAX_SIZE, JobShop.MAX_SIZE), "jobs")
    return jobs, machines


def _check_size(request: ReadRequest, kind: str, jobs: int, machines: int) -> None:
    if kind == "flowshop":
        request.check_size(jobs, FlowShop.MAX_SIZE, "jobs")
    else:
        request.check_size(jobs * machines, JobShop.MAX_SIZE, "operations")


def _read_body(body: LineReader, jobs: int, machines: int) -> Shop:
    values, operations = body.numbers(), jobs * machines
    body.require(values >= 0, "a number of 0 or more")
    if len(values) == 2 * operations:
        return _read_routed(body, values, jobs, machines)
    if len(values) == operations and not _starts_with_pairs(body, values, machines):
        return Shop(np.tile(np.arange(machines), (jobs, 1)), _read_times(body, values, jobs, machines))
    if _starts_with_pairs(body, values, machines) or len(values) > 1.5 * operations:
        raise body.miscount(2 * operations, f"the machines and times of {jobs} jobs on {machines} machines")
    raise body.miscount(operations, f"the times of {jobs} jobs on {machines} machines")


def _starts_with_pairs(body: LineReader, values: Floats, machines: int) -> bool:
    """Whether the first lines are jobs of (machine, time) pairs. Half of such a file could pass for times alone."""
    widths = body[:3].widths()
    if machines < 3 or len(widths) == 0 or (widths != 2 * machines).any():
        return False
    routes = np.sort(values[: widths.sum() : 2].reshape(-1, machines))
    return any((routes == np.arange(machines) + first).all() for first in (0, 1))


def _read_times(body: LineReader, values: Floats, jobs: int, machines: int) -> Floats:
    """Times alone: a row for each machine, which may be wrapped, or a line for each job."""
    widths = body.widths()
    if jobs != machines and (widths == machines).all():
        _log.info("%s has %d lines of %d times, so each line was read as a job.", body.path, jobs, machines)
        return values.reshape(jobs, machines)
    _check_row_ends(body, jobs, "a machine's time for each job")
    return np.ascontiguousarray(values.reshape(machines, jobs).T)


def _read_routed(body: LineReader, values: Floats, jobs: int, machines: int) -> Shop:
    """Machines and times: in pairs (OR-Library), or as a table of times and then one of machines (Taillard)."""
    is_machine = np.zeros(len(values), dtype=bool)
    second_table = np.sort(values[len(values) // 2 :].reshape(jobs, machines))
    if machines > 1 and (body.widths() == machines).all() and (np.diff(second_table) == 1).all():
        is_machine[len(values) // 2 :] = True
    else:
        _check_row_ends(body, 2 * machines, "a job's pairs of machine and time")
        is_machine[::2] = True
    first = int(values[is_machine].min() == 1 and values[is_machine].max() >= machines)
    known = np.isin(values, np.arange(machines) + first)
    body.require(known | ~is_machine, f"a machine from {first} to {machines - 1 + first}")
    routes = values[is_machine].astype(np.int64) - first
    return Shop(routes.reshape(jobs, machines), values[~is_machine].reshape(jobs, machines))


def _check_row_ends(body: LineReader, length: int, row: str) -> None:
    """A row may take several lines, but one that ends inside a line shows that a number has gone astray."""
    widths = body.widths()
    filled = (np.cumsum(widths) - widths) % length + widths
    if len(widths) > 1 and (filled > length).any():
        last = int(np.argmax(filled > length))
        # Blame a short line, not the sound one that follows it.
        blamed = last - 1 if widths[last] == length else last
        raise body.error(body.lines[blamed].number, f"expected {length} numbers ({row}), found {widths[blamed]}")
