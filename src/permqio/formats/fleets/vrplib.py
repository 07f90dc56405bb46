"""A fleet from a CVRPLIB file, or from one with PyVRP's extensions."""

import logging
from typing import Any

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.formats.fleets.distances import round_legs, straight_lines
from permqio.formats.fleets.draft import Draft, check_fleet_size
from permqio.formats.fleets.keywords import (
    ALLOWED,
    FAMILIES,
    HEADERS,
    HOMES,
    PAIRS,
    RELOADS,
    RULE_SECTIONS,
    WINDOWS,
    given,
    header_number,
    refuse_others,
)
from permqio.formats.fleets.nodes import Rows, paired_rules
from permqio.formats.fleets.vehicles import read_vehicles
from permqio.formats.problem_file import FLEETS, ProblemFile, ReadRequest
from permqio.formats.routes import PLAIN_SECTIONS, PLAIN_TYPES, TSPLIB_METRICS, node_coordinates, node_positions
from permqio.formats.tsplib import Document
from permqio.problems import TSP

_log = logging.getLogger(__name__)

_STRAIGHT = ["EUC_2D", "EUC_3D", "EXACT_2D", "EXACT_3D"]
# With these, the sum of the arrival times is no longer a sum over the legs.
_NOT_CUMULATIVE = (WINDOWS, PAIRS, RELOADS, "RELEASE_TIME", "BACKHAUL_SECTION", "PRIZE_SECTION")


def asks_for_fleet(request: ReadRequest, document: Document) -> bool:
    """Whether the user says so, or the file has rules that nothing else can keep."""
    if request.kind is not None:
        return request.kind in FLEETS
    file_type = document.word("TYPE")
    if file_type is None or file_type in PLAIN_TYPES:
        has_limits = any(key.startswith("VEHICLES_") for key in document.headers)
        return file_type not in ("TSP", "ATSP") and (has_limits or not RULE_SECTIONS.isdisjoint(document.sections))
    return file_type in FAMILIES


def read_vrplib(request: ReadRequest, document: Document) -> ProblemFile:
    refuse_others(document, HEADERS, PLAIN_SECTIONS | RULE_SECTIONS)
    check_fleet_size(request, document.dimension())
    _check_whole(document)
    kind = _choose_kind(request, document)
    depots = list(dict.fromkeys(document.depots().tolist())) or [0]
    rules = _paired_rules(document, depots) if PAIRS in document.sections else _rules(document, depots)
    rules |= _release_times(document, depots)
    loads = rules.get("demands", rules.get("pickups", np.zeros(0)))
    vehicles = read_vehicles(request, document, kind, depots, loads.shape[1] if loads.ndim > 1 else 1)
    if kind == "tsptw" and len(vehicles) > 1:
        line = document.headers["VEHICLES"].number
        raise document.file.error(
            line, f"tsptw has one vehicle, not {len(vehicles)}. Use {setting('problem', 'fleet')}"
        )
    legs, positions = _legs(request, document)
    if document.word("TYPE") == "VRPB":
        _put_backhauls_last(legs, depots, rules)
    return Draft(document.name(request.name), legs, vehicles, depots, positions, rules).instance(request, kind)


def _check_whole(document: Document) -> None:
    """Notice a file that was cut between two sections."""
    file, file_type = document.file, document.word("TYPE")
    if file_type is not None:
        for name in FAMILIES[document.choice("TYPE", list(FAMILIES))].sections:
            document.section(name)
    has_loads = not document.sections.keys().isdisjoint(
        ("DEMAND_SECTION", "LINEHAUL_SECTION", "BACKHAUL_SECTION", PAIRS)
    )
    has_ending = file.lines[-1].text.upper() == "EOF"
    is_lacking = given(document, "CAPACITY") and (file_type is not None or not has_ending)
    if not has_loads and (is_lacking or file_type in ("CVRP", "ACVRP", "CCVRP", "HFVRP")):
        document.section("DEMAND_SECTION")
    if not has_loads and given(document, "CAPACITY"):
        _log.warning("%s has no DEMAND_SECTION, so its CAPACITY limits nothing.", file.path)
    if "DEPOT_SECTION" in document.sections:
        if not len(document.depots()):
            raise file.error(document.sections["DEPOT_SECTION"].heading, "the DEPOT_SECTION names no depot")
    elif not has_ending:
        if file_type in ("HFVRP", "MDVRP", "MDVRPTW"):
            document.section("DEPOT_SECTION")
        _log.warning("%s ends at line %d with no DEPOT_SECTION and no EOF: it may be cut off.", file.path, file.end)
    if has_loads and not given(document, "CAPACITY"):
        _log.warning("%s has no CAPACITY, so a vehicle carries any load.", file.path)


def _choose_kind(request: ReadRequest, document: Document) -> str:
    own = {"CCVRP": "cumulative", "TSPTW": "tsptw"}.get(document.word("TYPE") or "", "fleet")
    kinds = [own, "fleet", "cumulative", *(["tsptw"] if WINDOWS in document.sections else [])]
    kind = request.choose_kind("stops for a fleet", list(dict.fromkeys(kinds)), certain=True)
    if kind == "cumulative":
        for name in _NOT_CUMULATIVE:
            if line := given(document, name.removesuffix("_SECTION")):
                raise document.file.error(
                    line, f"{name} is not supported for cumulative. Use {setting('problem', 'fleet')}"
                )
    return kind


def _nodes(document: Document, name: str, columns: int | None, content: str) -> Rows:
    """With None for `columns`, as many as most lines have."""
    section = document.node_section(name)
    columns = columns or max(int(np.bincount(section.widths(), minlength=1).argmax()) - 1, 1)
    return Rows.numbered(section, document.dimension(), columns, f"a node and its {content} in {name}", 1, "node")


def _rules(document: Document, depots: list[int]) -> dict[str, Any]:
    rules: dict[str, Any] = {}
    amounts = None
    for name, keyword in ("DEMAND", "demands"), ("LINEHAUL", "demands"), ("BACKHAUL", "pickups"):
        if (section := document.sections.get(f"{name}_SECTION")) is not None:
            if keyword in rules:
                raise document.file.error(section.heading, "the DEMAND_SECTION already gives the linehauls")
            rules[keyword] = _nodes(document, f"{name}_SECTION", amounts, "demand").at_stops("demand", depots)
            amounts = rules[keyword].shape[1]
    if WINDOWS in document.sections:
        rules["windows"] = _nodes(document, WINDOWS, 2, "earliest and latest time").windows()
    if given(document, "SERVICE_TIME"):
        rules["service_times"] = _by_stop(document, "SERVICE_TIME", depots)
    if "PRIZE_SECTION" in document.sections:
        prizes = _by_stop(document, "PRIZE", depots)
        if required := np.count_nonzero(prizes == 0) - len(depots):
            _log.info("A prize of 0 means that a stop must be served, and %d have one.", required)
        rules["prizes"] = np.where(prizes > 0, prizes, np.inf)
    return rules


def _paired_rules(document: Document, depots: list[int]) -> dict[str, Any]:
    for key in ("DEMAND", "LINEHAUL", "BACKHAUL", "SERVICE_TIME", "PRIZE"):
        if line := given(document, key):
            raise document.file.error(line, f"{key} is not supported beside a {PAIRS}")
    rules = paired_rules(_nodes(document, PAIRS, 6, "demand, window, service time, pickup and delivery"), depots, 1)
    if WINDOWS in document.sections:
        repeated = _nodes(document, WINDOWS, 2, "earliest and latest time")
        repeated.require(repeated.values == rules["windows"], f"the same time as in the {PAIRS}")
    return rules


def _release_times(document: Document, depots: list[int]) -> dict[str, Any]:
    return {"release_times": _by_stop(document, "RELEASE_TIME", depots)} if given(document, "RELEASE_TIME") else {}


def _by_stop(document: Document, key: str, depots: list[int]) -> Floats:
    what = key.lower().replace("_", " ")
    if key not in document.headers:
        return _nodes(document, f"{key}_SECTION", 1, what)[0].at_stops(what, depots)
    values = np.full(document.dimension(), header_number(document, key))
    values[depots] = 0
    return values


def _legs(request: ReadRequest, document: Document) -> tuple[Floats, Floats | None]:
    """The distances, and where to draw the nodes."""
    metric = document.choice("EDGE_WEIGHT_TYPE", list(dict.fromkeys([*_STRAIGHT, *TSPLIB_METRICS, "EXPLICIT"])))
    coordinates = node_coordinates(document, metric)
    positions = node_positions(document, metric, coordinates)
    if metric == "EXPLICIT":
        legs = document.explicit_matrix()
        if legs.min() < 0:
            section = document.section("EDGE_WEIGHT_SECTION")
            section.require(section.numbers(allow_inf=True) >= 0, "a distance of 0 or more")
        return round_legs(legs, request, "none", "a matrix"), positions
    assert coordinates is not None
    if metric in _STRAIGHT:
        usual = ("none", metric) if metric.startswith("EXACT") else _convention(document)
        return round_legs(straight_lines(coordinates), request, *usual), positions
    if request.rounding is not None:
        line = document.headers["EDGE_WEIGHT_TYPE"].number
        raise document.file.error(line, f"{metric} has a rounding of its own, so leave out {setting('rounding')}")
    return TSP(coordinates=coordinates, metric=metric).matrix(), positions


def _convention(document: Document) -> tuple[str, str]:
    """How EUC_2D is rounded, and in which family. All say EUC_2D, and few mean TSPLIB's whole numbers by it."""
    file_type, sections = document.word("TYPE"), document.sections
    if file_type is None or FAMILIES[file_type].rounding is None:
        if PAIRS in sections:
            file_type = "PDPTW"
        elif WINDOWS in sections:
            file_type = "SDVRPTW" if ALLOWED in sections else "MDVRPTW" if HOMES in sections else "VRPTW"
        elif given(document, "VEHICLES_UNIT_DISTANCE_COST") or given(document, "VEHICLES_FIXED_COST"):
            file_type = "HFVRP"
        else:
            return "round", "CVRP"
    return str(FAMILIES[file_type].rounding), file_type


def _put_backhauls_last(legs: Floats, depots: list[int], rules: dict[str, Any]) -> None:
    """VRPB's rule: a route starts with a delivery, and makes none after its first pickup."""
    collects, at_depot = rules["pickups"].any(axis=1), np.isin(np.arange(len(legs)), depots)
    delivers = rules["demands"].any(axis=1) if "demands" in rules else np.zeros_like(collects)
    legs[np.ix_(at_depot, collects & ~delivers)] = np.inf
    legs[np.ix_(collects, ~collects & ~at_depot)] = np.inf
    _log.info("A route starts with a delivery and makes its pickups last, as is usual for VRPB.")
