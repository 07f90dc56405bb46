"""Even shares of the stops or of the hours.

The imbalance is summed when a step is over. Meanwhile the bands stay as they were when it began, and only steer the
insertions: away from a route that is full, and towards one that had too little even before the ruin.
"""

import numpy as np

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.balance import FEWEST_FOR_BAND, HOURS_BAND

NO_BALANCE, BY_STOPS, BY_DURATION = range(3)


@inlined
def work(space: Space, route: Record) -> float:
    if space.params.balance == BY_STOPS:
        return float(route.size - route.reloads)
    return float(route.duration + route.delay) if route.size else 0.0


@inlined
def _penalty(space: Space, excess: float) -> float:
    stops = max(excess, 0.0) / space.state.a_stop
    return float(space.params.imbalance_penalty * stops * (1 + stops) / 2)


@shared
def imbalance(space: Space) -> float:
    """The plan's penalty. It also sets the bands."""
    total = count = result = 0.0
    for index in range(space.params.vehicles):
        route = space.routes[index]
        if space.kinds[route.kind].share:
            total, count = total + work(space, route), count + route.size - route.reloads
    space.state.a_stop = total / max(count, 1) if total else 1.0
    for index in range(space.params.vehicles):
        route, band = space.routes[index], space.bands[index]
        fair = total * space.kinds[route.kind].share
        least, band.most = _band(fair, space.params.balance == BY_STOPS) if fair else (0.0, np.inf)
        lacking = least - work(space, route)
        band.least, band.pull = least, _penalty(space, lacking) - _penalty(space, lacking - space.state.a_stop)
        result += _penalty(space, max(lacking, work(space, route) - band.most))
    return result


@inlined
def _band(fair: float, is_count: bool) -> tuple[float, float]:
    if not is_count:
        return fair * (1 - HOURS_BAND), fair * (1 + HOURS_BAND)
    fair = np.rint(fair * 1e6) / 1e6
    if fair < FEWEST_FOR_BAND:
        return np.floor(fair), np.ceil(fair)
    return np.floor(fair + 0.5) - 1, np.floor(fair + 0.5) + 1


@inlined
def pull(space: Space, vehicle: int) -> float:
    """What one more stop is worth to the balance, on a vehicle that has too little."""
    band = space.bands[vehicle]
    return float(band.pull) if work(space, space.routes[vehicle]) < band.least else 0.0


@inlined
def push(space: Space, vehicle: int, before: float, after: float) -> float:
    """What it costs the balance if a vehicle's work grows so."""
    most = space.bands[vehicle].most
    return _penalty(space, after - most) - _penalty(space, before - most)
