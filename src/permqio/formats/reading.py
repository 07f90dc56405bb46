"""Telling the layouts apart by their content."""

import logging
import os
import re
from collections.abc import Callable
from pathlib import Path

from permqio.decoding import read_text
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.formats.fleets.columns import is_li_lim, is_solomon, read_li_lim, read_solomon
from permqio.formats.fleets.single import read_sop
from permqio.formats.fleets.vrplib import asks_for_fleet, read_vrplib
from permqio.formats.line_reader import LineReader, is_number
from permqio.formats.matrices import MATRIX_KINDS, read_npy, read_sized, read_table
from permqio.formats.problem_file import FLEETS, ProblemFile, ReadRequest
from permqio.formats.routes import read_route
from permqio.formats.shops import HEADER_WIDTHS, parse_shops, read_shop
from permqio.formats.tables import find_delimiter, parse_table
from permqio.formats.tsplib import Document, is_tsplib
from permqio.problems import Problem

_log = logging.getLogger(__name__)

_SHOPS = ("flowshop", "jobshop")


def read(
    path: str | os.PathLike[str],
    problem: str | None = None,
    *,
    instance: int | None = None,
    vehicle_weight: float | None = None,
    vehicles: int | None = None,
    rounding: str | None = None,
) -> Problem:
    """Read a problem from a file of one of the benchmark libraries, or a matrix in CSV or .npy.

    `problem` is "tsp", "latency", "delivery", "fleet", "cumulative", "tsptw", "sop", "qap", "lop", "flowshop" or
    "jobshop", and is needed where the content leaves a doubt. `instance` picks one of several in a file, counting
    from 1. `vehicle_weight` is by default 1 for latency, and the sum of the demands for delivery. It makes a fleet
    minimise distance × (weight + load). `vehicles` caps a fleet, and `rounding` is "round", "dimacs", "exact" or "none"
    in place of the family's own way with a fleet's legs. A file that cannot be used raises a ValueError that says why.
    """
    return read_problem_file(ReadRequest(Path(path), problem, instance, vehicle_weight, vehicles, rounding)).problem


def read_problem_file(request: ReadRequest) -> ProblemFile:
    try:
        return _read_any_layout(request)
    except InputError as error:
        if str(request.path) in str(error):
            raise
        raise InputError(f"{request.path}: {error}") from error  # A problem class does not know its file.


def _read_any_layout(request: ReadRequest) -> ProblemFile:
    if request.name.lower().endswith(".npy"):
        return read_npy(request)
    text = read_text(request.path)
    file = LineReader.of(request.path, text)
    _refuse_other_formats(file)
    if is_tsplib(file):
        instance = _read_document(request, Document(file))
    elif is_solomon(file):
        instance = read_solomon(request, file)
    elif _is_table(file):
        instance = read_table(request, file, text)
    else:
        instance = _read_numbers(request, file, text)
    if text[-1] in "0123456789.":  # The one cut that leaves no number missing.
        _log.info("%s ends without a line break, so check that its last number is not cut short.", request.path)
    return instance


def _read_document(request: ReadRequest, document: Document) -> ProblemFile:
    if document.word("TYPE") == "SOP" and request.kind in (None, *FLEETS):
        return read_sop(request, document)
    if document.word("TYPE") != "TOUR" and asks_for_fleet(request, document):
        return read_vrplib(request, document)
    return read_route(request, document)


def _refuse_other_formats(file: LineReader) -> None:
    start = file.lines[0].text if file.lines else ""
    if start.startswith("{"):
        raise InputError(f"{file.path} is JSON, which holds a solution for {setting('initial')} and never a problem.")
    if any(re.match(r"route\s*(#|\d+\s*:)", line.text, re.IGNORECASE) for line in file.lines[:10]):
        raise InputError(f"{file.path} is a CVRPLIB solution, not a problem. Give it to {setting('initial')}.")
    if _is_qaplib_solution(file):
        raise InputError(f"{file.path} is a QAPLIB solution, not a problem. Give it to {setting('initial')}.")


def _is_qaplib_solution(file: LineReader) -> bool:
    """A size and a cost, then each element once. With a "cost" of 1, that is a shop of one machine."""
    header = file.lines[0].text.split() if file.lines else []
    if len(header) != 2 or not header[0].isdecimal() or header[1] == "1":
        return False
    words = [word for line in file.lines[1:] for word in line.text.replace(",", " ").split()]
    size = len(words)
    return header[0] == str(size) and any(set(words) == set(map(str, range(first, first + size))) for first in (0, 1))


def _is_table(file: LineReader) -> bool:
    """Whether the last lines have commas or the like, or start with a name. No library's layout does."""
    ends = [line.text.split() for line in file.lines[-2:]]
    named = len(ends) == 2 and all(not is_number(words[0]) and any(map(is_number, words[-2:])) for words in ends)
    return named or find_delimiter(file) not in (None, "\t")


def _read_numbers(request: ReadRequest, file: LineReader, text: str) -> ProblemFile:
    """Numbers between spaces or tabs, told apart by how many the first line has."""
    numbers = file.without_title()
    width = int(numbers[:1].widths()[0])
    if is_li_lim(request, numbers):
        return read_li_lim(request, numbers)
    if width == 1 or request.kind == "tsptw" or _has_size_and_optimum(numbers):
        return read_sized(request, numbers)
    if request.kind in _SHOPS:
        return read_shop(request, numbers)
    if request.kind == "qap" and not _succeeds(lambda: parse_shops(request, numbers)):
        return read_sized(request, numbers.word_by_word())
    if width not in HEADER_WIDTHS:
        return read_table(request, file, text)

    # A shop's header, or the first row of a small table.
    is_table = len(numbers.lines) <= width + 1 and _succeeds(lambda: parse_table(file, text, allow_inf=True))
    if not is_table and request.kind is None:
        return read_shop(request, numbers)
    if _succeeds(lambda: parse_shops(request, numbers)):
        if not is_table:
            return read_shop(request, numbers)
        request.choose_kind("a square matrix, or a shop with its header", MATRIX_KINDS + _SHOPS, certain=False)
    return read_table(request, file, text)


def _has_size_and_optimum(numbers: LineReader) -> bool:
    """Some copies of QAPLIB put the best known cost after the size."""
    header = numbers.lines[0].text.split()
    if len(header) not in (2, 3) or not all(word.isdecimal() for word in header):
        return False
    size, optimum = int(header[0]), int(header[1])
    return optimum > 2 * size and numbers[1:].widths().sum() == 2 * size * size > 0


def _succeeds(parse: Callable[[], object]) -> bool:
    try:
        parse()
    except InputError:
        return False
    return True
