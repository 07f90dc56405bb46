"""The places in some routes where a stop could go, each with what its route has to spare there."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.plans import Journey
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.planner.evaluation import Evaluator

OPEN_END = -1
_RANKS = {"first": -1.0, None: 0.0, "last": 1.0}


class Draft(NamedTuple):
    """A route, and the indices at which a stop may be put into it."""

    vehicle: int
    route: list[int]
    indices: range


class Gaps(NamedTuple):
    """Each array has a row for each gap, which is a leg from `origin` to `target`. A draft's gaps are in a row.

    The times are those of leaving as soon as can be, with each break on the leg that has it now. `busy` times count
    from the start of the day, without waits.
    """

    draft: Array
    place: Array  # The index of the route at which a stop would go in.
    last: Array  # The row of its draft's last gap.
    vehicle: Array
    origin: Array
    target: Array
    leg: Floats  # Metres, seconds and joules.
    totals: Floats  # The same of the whole route.
    stops: Floats
    rest: Floats  # The breaks on the leg.
    leaves: Floats  # The origin.
    latest: Floats  # The last arrival at the target that is in time from there on.
    last_start: Floats  # The last start of the day that is in time as far as the origin.
    busy_at_origin: Floats
    busy_at_target: Floats
    busy: Floats
    end: Floats
    load: Floats
    peak_before: Floats  # The most on board in its trip, up to the gap and from it on.
    peak_after: Floats
    weight: Floats  # With the vehicle's own.
    rank_before: Floats  # The highest of the stops before it, and the lowest of those after it.
    rank_after: Floats


def drafts_of(evaluator: Evaluator, vehicle: int, route: list[int]) -> Iterator[Draft]:
    """The route as it is, and then with each further trip that the vehicle may make."""
    subproblem = evaluator.subproblem
    yield Draft(vehicle, route, range(len(route) + 1))
    if route and sum(node not in subproblem.stops for node in route) < subproblem.vehicles[vehicle].reloads:
        yield from new_trips(evaluator, vehicle, route)


def new_trips(evaluator: Evaluator, vehicle: int, route: list[int]) -> Iterator[Draft]:
    """An empty trip at the end, at each reload and at the start."""
    depot = evaluator.journey(vehicle, route).nodes[0]
    for at in (len(route), *(index for index, node in enumerate(route) if node == depot), 0):
        gap = at + (at > 0)
        yield Draft(vehicle, [*route[:at], depot, *route[at:]], range(gap, gap + 1))


def ranks_of(evaluator: Evaluator) -> Floats:
    """By node: below 0 for a first stop, above it for a last one, and highest for the stop to end at."""
    subproblem = evaluator.subproblem
    ranks = np.array([_RANKS[place.place_in_route] for place in subproblem.places])
    if subproblem.last_stop is not None:
        ranks[-1] = 2
    return ranks


def gaps_of(evaluator: Evaluator, drafts: Iterable[Draft], ranks: Floats) -> Gaps:
    """There must be a draft."""
    model, parts, rows = evaluator.auditor.model, [], 0
    kinds = model.type_of_vehicle
    for number, (vehicle, route, indices) in enumerate(drafts):
        rows += len(indices)
        kind, journey = model.types[kinds[vehicle]], evaluator.journey(vehicle, route)
        is_stop = np.array(route, int) >= evaluator.subproblem.stops.start
        same = {"draft": number, "last": rows - 1, "vehicle": vehicle, "stops": is_stop.sum()}
        columns = {name: np.full(len(route) + 1, value) for name, value in same.items()}
        columns |= _legs_and_loads(journey, kind, len(route)) | _times(model, journey, kind)
        columns["rank_before"] = np.maximum.accumulate([-np.inf, *np.where(is_stop, ranks[route], -np.inf)])
        columns["rank_after"] = np.minimum.accumulate([np.inf, *np.where(is_stop, ranks[route], np.inf)[::-1]])[::-1]
        parts.append(Gaps(**{name: column[indices.start : indices.stop] for name, column in columns.items()}))
    return Gaps(*map(np.concatenate, zip(*parts, strict=True)))


def _legs_and_loads(journey: Journey, kind: VehicleType, length: int) -> dict[str, Array]:
    """With a leg of no length after the last stop of an open route."""
    nodes, loads = np.array([*journey.nodes, OPEN_END]), journey.loads[: length + 1]
    legs = np.zeros((len(journey.nodes), 3))
    legs[:-1] = np.column_stack([journey.legs.distances, journey.legs.durations, journey.leg_energies])
    trips = np.split(loads, np.flatnonzero(nodes[: length + 1] == kind.start)[1:])
    return {
        "place": np.arange(length + 1),
        "origin": nodes[:-1],
        "target": nodes[1:],
        "leg": legs,
        "totals": np.broadcast_to(legs.sum(axis=0), legs.shape),
        "load": loads,
        "peak_before": np.concatenate([np.maximum.accumulate(trip) for trip in trips]),
        "peak_after": np.concatenate([np.maximum.accumulate(trip[::-1])[::-1] for trip in trips]),
        "weight": journey.weights + (kind.weight or 0.0),
    }


def _times(model: Constraints, journey: Journey, kind: VehicleType) -> dict[str, Floats]:
    windows = [model.windows[node] for node in journey.nodes]
    stays, rests = journey.departures - journey.starts, np.zeros(len(windows))
    for pause in journey.pauses:
        rests[pause.leg] += pause.end - pause.start
    drives = np.append(journey.legs.durations, 0.0) + rests

    leaves, time = [], kind.shift[0]
    for spans, stay, drive in zip(windows, stays.tolist(), drives.tolist(), strict=True):
        opens = next((opens for opens, closes in spans if time <= closes), spans[-1][0])
        leaves.append(max(time, opens) + stay)
        time = leaves[-1] + drive
    at_target = np.cumsum(stays + drives)
    last_starts = np.array([spans[-1][1] for spans in windows]) - np.append(0.0, at_target[:-1])
    from_here_on = np.array(list(itertools.accumulate(last_starts[:0:-1], min, initial=math.inf)))[::-1]
    return {
        "rest": rests,
        "leaves": np.array(leaves),
        "latest": from_here_on + at_target,
        "last_start": np.minimum.accumulate(last_starts),
        "busy_at_origin": at_target - drives,
        "busy_at_target": at_target,
        "busy": np.full(len(windows), at_target[-1]),
        "end": np.full(len(windows), time),
    }
