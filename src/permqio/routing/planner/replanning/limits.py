"""A vehicle's limits, less what it has used."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

from permqio.problems.fleets.breaks import Break
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.routing.model.stops import Load
from permqio.routing.planner.replanning.situation import Situation
from permqio.routing.planner.replanning.standing import Standing
from permqio.routing.planner.replanning.whereabouts import total


def what_is_left(
    kind: VehicleType, situation: Situation, vehicle: int, start: int | None, max_stops: float
) -> VehicleType:
    """`start` is the depot that stands for its place, if it has left."""
    day, where, (begins, ends) = situation.day, situation.where, kind.shift
    kind = dataclasses.replace(kind, max_stops=max_stops if math.isinf(max_stops) else int(max_stops))
    if start is None:
        return dataclasses.replace(
            kind,
            shift=(max(begins, day.now), max(ends, day.now)),
            overtime=max(kind.overtime - max(day.now - ends, 0), 0),
        )
    standing = where.standings[vehicle]
    used = standing.used
    on_board = total([where.ballast(vehicle), *(Load.dropped_at(day.places[node]) for node in where.aboard(vehicle))])
    return dataclasses.replace(
        kind,
        start=start,
        reload_depots=[day.home(vehicle)] if kind.reloads else None,
        loading_time=0.0,
        shift=(standing.began_s, max(ends, standing.began_s)),
        capacity=tuple(map(max, day.vehicles[vehicle].capacity, on_board)),  # An overload is no reason to stand still.
        max_distance=max(kind.max_distance - used.metres, 0.0),
        max_energy=max(kind.max_energy - used.joules, 0.0),
        max_driving=max(kind.max_driving - used.driving_s, 0.0),
        driven_since_break=min(used.since_break_s, kind.break_after) if kind.break_after < math.inf else 0.0,
        breaks=list(_breaks_owed(kind.breaks, standing)),
    )


def _breaks_owed(breaks: Sequence[Break], standing: Standing) -> Iterator[Break]:
    """One that no longer fits into its window is taken at once."""
    free_s = standing.free_s
    for number, each in enumerate(breaks):
        if number not in standing.used.breaks and standing.began_s <= each.last_start:
            fits = free_s <= each.last_start
            yield each if fits else dataclasses.replace(each, windows=(free_s, free_s + each.duration))
            free_s = max(free_s, each.windows[0][0]) + each.duration
