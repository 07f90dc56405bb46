"""Take some neighbouring routes of the mate whole, and find places for the stops that they oust.

This is the selective route exchange of Nagata and Kobayashi (2010), with a vehicle of the same kind for each route.
"""

import numpy as np

from permqio.arrays import Array, Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.constraints.feasibility import imbalance_cost, plan_cost
from permqio.problems.fleets.kernel.operators.recreate import recreate
from permqio.problems.fleets.kernel.operators.repair import repair
from permqio.problems.fleets.kernel.operators.step import begin_step
from permqio.problems.fleets.kernel.state.links import is_reload, is_served, is_stop, link, remove
from permqio.problems.fleets.kernel.state.records import NOBODY

MOST_ROUTES = 12
"""Routes. A larger patch is seldom better than what it replaces in all its parts."""


@inlined
def route_exchange_crossover(space: Space, walk: Walk, mate: Array, cost: float) -> float:
    """The patch grows from a random stop, by way of the stops that are removed. Returns the child's cost."""
    params, state, starts = space.params, space.state, walk.saved
    if cost == np.inf or not walk.afford(1):
        return cost
    start = 0
    for k in range(params.size):  # Where in the mate each element's route starts, or 0.
        start = k if mate[k] >= params.first_vehicle else start
        starts[mate[k]] = start
    begin_step(space)
    imbalance_cost(space)  # For the bands that steer the insertions.
    state.credit, state.urgency = np.inf, 0.0
    stop, wanted, tried = 1 + walk.below(params.first_reload - 1), 1 + walk.below(min(state.used, MOST_ROUTES)), 0
    while wanted:
        if starts[stop]:
            _take_route(space, mate, signed(starts[stop]), starts)
            wanted -= 1
        if tried == state.removed:
            break
        stop, tried = signed(space.removed[tried]), tried + 1

    listed, state.removed = state.removed, 0
    for k in range(listed):
        space.removed[state.removed] = space.removed[k]
        state.removed += not is_served(space, space.removed[k])
    repair(space, True, params.size)
    recreate(space, walk, False, False)
    walk.trace.add_present(space)
    return plan_cost(space, imbalance_cost(space))


@inlined
def _take_route(space: Space, mate: Array, start: int, starts: Array) -> None:
    stop = start + 1
    while stop < len(mate) and mate[stop] < space.params.first_vehicle:
        starts[mate[stop]], stop = 0, stop + 1
    visits = mate[start + 1 : stop]
    vehicle = _closest_vehicle(space, visits, space.routes[mate[start] - space.params.first_vehicle].kind)
    if vehicle < 0:
        return
    route = space.routes[vehicle]
    while route.size:
        remove(space, space.visits[route.start].next)
    for index in visits:
        if is_stop(space, index) and is_served(space, index):
            remove(space, index)
    for index in visits:
        visit = _spare_reload(space, index) if is_reload(space, index) else signed(index)
        if visit != NOBODY:
            link(space, visit, space.visits[route.end].previous)
    route.ruined_in = space.state.step


@inlined
def _closest_vehicle(space: Space, visits: Array, kind: int) -> int:
    """Of those of this kind that have yet to take a route, the one with most of these visits, or else the emptiest."""
    closest, most = -1, -np.inf
    for vehicle in range(space.kinds[kind].first, space.kinds[kind].first + space.kinds[kind].count):
        shared = -space.routes[vehicle].size / space.params.size
        for index in visits:
            shared += space.visits[index].route == vehicle
        if shared > most and space.routes[vehicle].ruined_in != space.state.step:
            closest, most = vehicle, shared
    return closest


@inlined
def _spare_reload(space: Space, like: int) -> int:
    for depot in range(space.params.depots):
        reloads = space.reloads[depot]
        for reload in range(reloads.first, reloads.stop if reloads.first <= like < reloads.stop else 0):
            if not is_served(space, reload):
                return reload
    return NOBODY
