"""Crossing two plans: take some neighbouring routes of the mate whole, and find places for the stops that they oust.

This is the selective route exchange of Nagata and Kobayashi (2010), with a vehicle of the same kind for each route.
"""

import numpy as np

from permqio.arrays import Array, Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.fleets.compiled.links import is_reload, is_served, is_stop, link, remove
from permqio.problems.fleets.compiled.records import NOBODY
from permqio.problems.fleets.compiled.recreate import recreate
from permqio.problems.fleets.compiled.routes import mend, plan_cost
from permqio.problems.fleets.compiled.step import begin_step

MOST_BORROWED = 12
"""Routes. A larger patch is seldom better than what it replaces in all its parts."""


@inlined
def borrow_routes(space: Space, walk: Walk, mate: Array, cost: float) -> float:
    """The patch grows from a random stop, by way of the stops that come loose. Returns the child's cost."""
    rules, state, starts = space.rules, space.state, walk.saved
    if cost == np.inf or not walk.afford(1):
        return cost
    start = 0
    for k in range(rules.size):  # Where in the mate each element's route starts, or 0.
        start = k if mate[k] >= rules.first_vehicle else start
        starts[mate[k]] = start
    begin_step(space)
    state.credit, state.urgency = np.inf, 0.0
    stop, wanted, tried = 1 + walk.below(rules.first_reload - 1), 1 + walk.below(min(state.used, MOST_BORROWED)), 0
    while wanted:
        if starts[stop]:
            _borrow(space, mate, signed(starts[stop]), starts)
            wanted -= 1
        if tried == state.loose:
            break
        stop, tried = signed(space.loose[tried]), tried + 1

    listed, state.loose = state.loose, 0
    for k in range(listed):
        space.loose[state.loose] = space.loose[k]
        state.loose += not is_served(space, space.loose[k])
    mend(space, True, rules.size)
    recreate(space, walk, False, False)
    walk.trace.add_present(space)
    return plan_cost(space)


@inlined
def _borrow(space: Space, mate: Array, start: int, starts: Array) -> None:
    stop = start + 1
    while stop < len(mate) and mate[stop] < space.rules.first_vehicle:
        starts[mate[stop]], stop = 0, stop + 1
    visits = mate[start + 1 : stop]
    vehicle = _closest_vehicle(space, visits, space.routes[mate[start] - space.rules.first_vehicle].kind)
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
    """Of those of this kind that have yet to borrow, the one with most of these visits, or else the emptiest."""
    closest, most = -1, -np.inf
    for vehicle in range(space.kinds[kind].first, space.kinds[kind].first + space.kinds[kind].count):
        shared = -space.routes[vehicle].size / space.rules.size
        for index in visits:
            shared += space.visits[index].route == vehicle
        if shared > most and space.routes[vehicle].ruined_in != space.state.step:
            closest, most = vehicle, shared
    return closest


@inlined
def _spare_reload(space: Space, like: int) -> int:
    for depot in range(space.rules.depots):
        reloads = space.reloads[depot]
        for reload in range(reloads.first, reloads.stop if reloads.first <= like < reloads.stop else 0):
            if not is_served(space, reload):
                return reload
    return NOBODY
