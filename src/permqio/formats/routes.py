"""Tours, latency and delivery from a TSPLIB or CVRPLIB file."""

import logging

import numpy as np

from permqio import checks
from permqio.arrays import Floats
from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.formats.problem_file import ROUTES, ProblemFile, ReadRequest, depot_first, either
from permqio.formats.tsplib import DESCRIPTIVE_HEADERS, Document
from permqio.problems import TSP, Delivery, Problem
from permqio.problems.routes.metrics import METRICS

_log = logging.getLogger(__name__)

TSPLIB_METRICS = [name for name in METRICS if name.isupper()]
PLAIN_TYPES = ["TSP", "ATSP", "CVRP", "ACVRP"]
PLAIN_SECTIONS = {
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "DEMAND_SECTION",
    "DEPOT_SECTION",
}
# These divide the stops among a fleet. A user who asks for one route through all stops has set them aside.
_FLEET_HEADERS = {"CAPACITY", "VEHICLES", "DISTANCE", "SERVICE_TIME"}
# By the TYPE or the section that brings them.
_UNSUPPORTED_FEATURES = {
    "SOP": "precedence constraints",
    "PRECEDENCE_SECTION": "precedence constraints",
    "FIXED_EDGES_SECTION": "fixed edges",
    "TSPTW": "time windows",
    "VRPTW": "time windows",
    "CVRPTW": "time windows",
    "TIME_WINDOW_SECTION": "time windows",
    "SERVICE_TIME_SECTION": "service times",
    "PICKUP_AND_DELIVERY_SECTION": "paired pickups and deliveries",
    "BACKHAUL_SECTION": "backhauls",
    "HCP": "Hamiltonian cycle problems",
    "EDGE_DATA_SECTION": "incomplete graphs",
}
_NEVER_SUPPORTED = {"PRECEDENCE_SECTION", "FIXED_EDGES_SECTION", "HCP", "EDGE_DATA_SECTION"}


def read_route(request: ReadRequest, document: Document) -> ProblemFile:
    _refuse_unsupported(document)
    kind = _choose_kind(request, document)
    request.choose_instance(1)
    size = document.dimension()
    metric = document.choice("EDGE_WEIGHT_TYPE", [*TSPLIB_METRICS, "EXPLICIT"])
    check_route_size(request, kind, size, explicit=metric == "EXPLICIT")

    coordinates = node_coordinates(document, metric)
    positions = node_positions(document, metric, coordinates)
    if metric == "EXPLICIT":
        tour = TSP(document.explicit_matrix(), coordinates=positions)
    else:
        tour = TSP(coordinates=coordinates, metric=metric)
    demands, depot = _demands(document), _depot(document)
    _note_unused_headers(document)
    name = document.name(request.name)
    if kind == "tsp":
        return ProblemFile(name, kind, tour, positions)

    order = depot_first(size, depot)
    parcels, vehicle_weight = _latency_cargo(size, request) if kind == "latency" else _cargo(demands[order], request)
    if metric == "EXPLICIT":
        distances = tour.matrix()[np.ix_(order, order)] if depot else tour.matrix()
        problem = Delivery(checks.handed_over(distances), parcels, vehicle_weight)
    else:
        assert coordinates is not None
        problem = Delivery(None, parcels, vehicle_weight, coordinates=coordinates[order], metric=metric)
    return ProblemFile(name, kind, problem, None if positions is None else positions[order], depot=depot)


def check_route_size(request: ReadRequest, kind: str, size: int, *, explicit: bool) -> None:
    if kind != "tsp":
        request.check_size(size, Delivery.MAX_SIZE, f"nodes for {kind}")
    elif explicit:
        request.check_size(size, TSP.MAX_MATRIX_SIZE, "nodes in a matrix")
    else:
        request.check_size(size, TSP.MAX_SIZE, "nodes")


def latency(distances: Floats, request: ReadRequest) -> Problem:
    return Delivery(distances, *_latency_cargo(len(distances), request))


def _latency_cargo(size: int, request: ReadRequest) -> tuple[Floats, float]:
    """The sum of arrival times: a parcel of weight 1 for each stop. The vehicle's weight counts the arrival home."""
    return np.minimum(np.arange(size), 1.0), 1.0 if request.vehicle_weight is None else request.vehicle_weight


def _cargo(demands: Floats, request: ReadRequest) -> tuple[Floats, float]:
    if demands[0]:
        raise InputError(f"{request.path} gives the depot a demand of {demands[0]:g}, and it must be 0.")
    if request.vehicle_weight is None and not demands.any():
        raise InputError(
            f"{request.path} has no demand above 0, so every route is free. Give {setting('vehicle_weight')}."
        )
    return demands, float(demands.sum()) if request.vehicle_weight is None else request.vehicle_weight


def _refuse_unsupported(document: Document) -> None:
    file, file_type = document.file, document.word("TYPE")
    if file_type == "TOUR":
        raise InputError(f"{file.path} is a tour, not a problem. Give it to {setting('initial')}.")
    if file_type in _UNSUPPORTED_FEATURES:
        feature = _UNSUPPORTED_FEATURES[file_type]
        raise file.error(document.headers["TYPE"].number, f"{feature} (TYPE {file_type}) {_refusal(file_type)}")
    for name, section in document.sections.items():
        if name in _UNSUPPORTED_FEATURES:
            raise file.error(section.heading, f"{_UNSUPPORTED_FEATURES[name]} ({name}) {_refusal(name)}")
        if name not in PLAIN_SECTIONS:
            raise file.error(section.heading, f"{name} is not supported")
    if file_type is not None:
        document.choice("TYPE", PLAIN_TYPES)


def _refusal(feature: str) -> str:
    if feature in _NEVER_SUPPORTED:
        return "are not supported"
    return f"are not supported on a plain route. Use {setting('problem', 'sop' if feature == 'SOP' else 'fleet')}"


def _choose_kind(request: ReadRequest, document: Document) -> str:
    if "DEMAND_SECTION" in document.sections or document.word("TYPE") in ("CVRP", "ACVRP"):
        document.section("DEMAND_SECTION")
        if request.kind is None:
            fleets, routes = setting("problem", "fleet or cumulative"), setting("problem", either(ROUTES[::-1]))
            choices = f"{fleets}, or for one route {routes}"
            raise InputError(f"{request.path} holds stops with demands. Say which problem to solve: {choices}.")
        return request.choose_kind("stops with demands", (*ROUTES[::-1], "fleet", "cumulative"), certain=False)
    return request.choose_kind("TSPLIB nodes with no DEMAND_SECTION", ("tsp", "latency"), certain=True)


def node_coordinates(document: Document, metric: str) -> Floats | None:
    if metric == "EXPLICIT":
        if "NODE_COORD_SECTION" not in document.sections:
            return None
        axes = 3 if document.word("NODE_COORD_TYPE") == "THREED_COORDS" else 2
    else:
        if "EDGE_WEIGHT_SECTION" in document.sections:
            line = document.sections["EDGE_WEIGHT_SECTION"].heading
            raise document.file.error(line, f"an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not {metric}")
        axes = 3 if metric.endswith("3D") else 2
    return document.by_node("NODE_COORD_SECTION", axes, f"{axes} coordinates")


def node_positions(document: Document, metric: str, coordinates: Floats | None) -> Floats | None:
    if "DISPLAY_DATA_SECTION" in document.sections:
        return document.by_node("DISPLAY_DATA_SECTION", 2, "2 coordinates")
    if coordinates is None:
        return None
    return coordinates[:, ::-1] if metric == "GEO" else coordinates[:, :2]  # GEO has the latitude first.


def _demands(document: Document) -> Floats:
    if "DEMAND_SECTION" not in document.sections:
        return np.zeros(document.dimension())
    demands, section = document.by_node("DEMAND_SECTION", 1, "demand"), document.sections["DEMAND_SECTION"]
    section.require(section.numbers() >= 0, "a demand of 0 or more")
    return demands[:, 0]


def _depot(document: Document) -> int:
    depots = document.depots()
    if len(depots) > 1:
        raise document.file.error(
            document.sections["DEPOT_SECTION"].heading, f"several depots need {setting('problem', 'fleet')}"
        )
    return int(depots[0]) if len(depots) else 0


def _note_unused_headers(document: Document) -> None:
    for key, line in document.headers.items():
        if key in _FLEET_HEADERS:
            _log.info("One vehicle serves every stop, so %s %s does not apply.", key, line.text)
        elif key not in DESCRIPTIVE_HEADERS:
            _log.warning(
                "%s, line %d: %s is not a TSPLIB keyword, and has no effect.", document.file.path, line.number, key
            )
