"""Checks that places and legs are plausible, before anything is planned on them."""

from collections.abc import Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import Diagnostics
from permqio.routing.model.energy import Vehicle
from permqio.routing.model.stops import Stop
from permqio.routing.travel.roads import RoadTable, great_circle, positions_of

# A stop this far from the others, both in metres and against their own spread, was likely geocoded wrongly.
_STRAY_METRES = 100_000
_STRAY_RATIO = 20
_CONTINENT_METRES = 1_000_000  # From the middle of a round.
_YARD_METRES = 30  # Likewise.
_APART_METRES = 500  # Two doors of one site can be this far apart, and be one place to a router.
_TOO_FAST = 1.5  # Times its speed.
_WALKING_KMH = 6
_SAMPLED_NODES = 200


def check_places(stops: Sequence[Stop], diagnostics: Diagnostics) -> None:
    """Warn of a stop that is far from the rest, and of a round the size of a continent or of a yard."""
    positions = positions_of(stops)
    offsets = great_circle(positions, np.median(positions, axis=0))
    strays = np.flatnonzero(offsets > max(_STRAY_METRES, _STRAY_RATIO * float(np.median(offsets))))
    farthest = stops[int(offsets.argmax())]
    advice = "Check that the coordinates are degrees, with the latitude first."
    if strays.size:
        others = f", and {strays.size - 1} more are far off too" if strays.size > 1 else ""
        where = f"{farthest} at {farthest.position} is {offsets.max() / 1000:,.0f} km"
        diagnostics.warn("stray_stop", f"{where} from the other stops{others}. {advice}", row=farthest.row)
    elif offsets.max() > _CONTINENT_METRES:
        reach = f"{farthest} is {offsets.max() / 1000:,.0f} km from their middle"
        diagnostics.warn("implausible_places", f"The stops span a continent: {reach}. {advice}")
    elif 0 < offsets.max() < _YARD_METRES and len(stops) > 2:
        diagnostics.warn("implausible_places", f"All stops are within {offsets.max():.0f} m of one point. {advice}")


def avoid_false_zeros(
    roads: RoadTable, stops: Sequence[Stop], source: str, diagnostics: Diagnostics, snaps: Floats | None = None
) -> None:
    """Take a leg of no length between distant places as missing. `snaps` is how far each was moved onto a road."""
    if not all(stop.position for stop in stops):
        return
    positions, slack = positions_of(stops), np.zeros(len(stops)) if snaps is None else snaps
    false: list[tuple[int, int, float]] = []  # The first leg of each origin that has any.
    count = 0
    for origin, row in enumerate(roads.rows):
        zeros = np.flatnonzero(roads.metres[row, roads.rows] == 0)
        zeros = zeros[roads.rows[zeros] != row]
        straight = great_circle(positions[origin], positions[zeros])
        if (is_false := straight > _APART_METRES + slack[origin] + slack[zeros]).any():
            roads.metres[row, roads.rows[zeros[is_false]]] = np.inf
            false.append((origin, zeros[is_false][0], straight[is_false][0]))
            count += int(is_false.sum())
    if false:
        origin, destination, metres = false[0]
        diagnostics.warn(
            "false_zero",
            f"{source} has 0 m from {stops[origin]} to {stops[destination]}, which are {metres:,.0f} m apart. "
            f"That leg is taken as missing{f', and so are {count - 1:,} more like it' if count > 1 else ''}.",
        )


def at_own_speed(roads: RoadTable, vehicles: Sequence[Vehicle], diagnostics: Diagnostics) -> RoadTable:
    """The roads, without their durations if no vehicle is nearly so fast. OSRM serves one profile only."""
    if roads.seconds is None:
        return roads
    sample = np.arange(0, len(roads.rows), 1 + len(roads.rows) // _SAMPLED_NODES)
    metres, seconds = roads.between(sample[:, None], sample)
    assert seconds is not None
    if not (timed := np.isfinite(metres) & (metres > 0) & (seconds > 0)).any():
        return roads
    vehicle = max(vehicles, key=lambda each: each.speed_kmh)
    kmh = 3.6 * float(np.median(metres[timed] / seconds[timed]))
    finding = f"The roads' durations mean a speed of {kmh:.0f} km/h"
    if vehicle.is_slow and kmh > _TOO_FAST * vehicle.speed_kmh:
        doubt = f"{finding}, too fast for the {vehicle.name}, which is taken to do its own {vehicle.speed_kmh:g} km/h."
        roads = roads.untimed()
    elif kmh < min(_WALKING_KMH, vehicle.speed_kmh / 2):
        doubt = f"{finding}, which is slow for the {vehicle.name}. Check their unit, and the server's profile."
    else:
        return roads
    diagnostics.warn("implausible_speed", doubt)
    return roads
