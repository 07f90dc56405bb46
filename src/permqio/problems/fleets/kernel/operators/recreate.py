"""Placing the removed stops, one by one."""

import numpy as np

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.constraints.feasibility import is_sound, price_route
from permqio.problems.fleets.kernel.constraints.sets import remove_part_served
from permqio.problems.fleets.kernel.operators.insertion import place
from permqio.problems.fleets.kernel.operators.repair import repair
from permqio.problems.fleets.kernel.operators.ruin import worth
from permqio.problems.fleets.kernel.state.links import is_served

SEQUENCES = 16
"""The length of the table of keys to sort by."""
RANDOM, FIRST_PLAN = 0, 1
"""Two of those keys."""
GENEROUS_SHARE = 0.2
"""Of the steps that serve some stops for more than their prize. One seldom repays a route, but with the next it may."""
NEW_ROUTE_SHARE = 0.02
"""Of the steps whose first stop starts a route. A greedy insertion does that only when nothing else fits."""


@inlined
def recreate(space: Space, walk: Walk, afresh: bool, impatient: bool) -> bool:
    """Says whether it came to the end. An `impatient` step gives up as soon as it has no credit left."""
    state, params, count = space.state, space.params, space.state.removed
    _sort_removed(space, walk, FIRST_PLAN if afresh else space.sequences[walk.below(SEQUENCES)])
    _note_fresh_legs(space, 0 if afresh else state.saved_visits)
    generous = 0
    if params.has_prizes and (afresh or walk.uniform() < GENEROUS_SHARE):
        generous = count if afresh else 1 + walk.below(count)
    # Half of the steps may leave a leg missing, for a later stop to bridge.
    dearest = np.inf if not params.has_missing_legs or walk.bits() & 1 else params.missing_leg_penalty / 2
    new_route = not afresh and walk.uniform() < NEW_ROUTE_SHARE

    for k in range(count):
        index = signed(space.removed[k])
        value = worth(space, index)
        limit = min(dearest, max(value, params.missing_leg_penalty / 2) if k < generous else value)
        limit = min(limit, state.credit - state.travel) if impatient else limit
        if not walk.halt[0] and place(space, walk, index, limit, new_route and k == 0):
            space.fresh[state.fresh] = index
            state.fresh += not afresh
            continue
        state.credit -= value
        if impatient and state.travel > state.credit:
            return False

    if space.has_workday and impatient and state.travel > state.credit:
        return False
    _finish(space)
    return True


@inlined
def _finish(space: Space) -> None:
    """Time the changed routes exactly, and take out whatever then breaks a rule."""
    state, listed = space.state, space.state.removed
    state.is_exact = True
    if space.has_workday:
        for k in range(state.saved_routes):
            if space.routes[space.saved_routes[k]].is_rough:
                price_route(space, space.saved_routes[k])
    while (space.has_workday and remove_part_served(space)) or not is_sound(space):
        repair(space, False, 2 * space.params.size)
    for k in range(listed, state.removed):
        state.credit -= worth(space, space.removed[k])


@inlined
def _note_fresh_legs(space: Space, saved: int) -> None:
    space.state.fresh = 0
    for k in range(saved):
        index = space.fresh[space.state.fresh] = space.saved_visits[k]
        space.state.fresh += is_served(space, index) & (space.visits[index].next != space.old_visits[k].next)


@inlined
def _sort_removed(space: Space, walk: Walk, key: int) -> None:
    """Where not all are served, half of the steps put high priorities first, and within those the recalled stops."""
    keys, removed, state = space.removed_keys, space.removed, space.state
    urgent = key == FIRST_PLAN or (state.recalled > 0 and walk.bits() & 1 == 0)
    for k in range(state.removed):
        index = removed[k]
        value = walk.uniform() if key == RANDOM else space.keys[key * space.params.first_reload + index]
        if urgent and space.stops[index].penalty_weight:
            value -= 2 * space.stops[index].penalty_weight + (k < state.recalled)
        while k and value < keys[k - 1]:
            keys[k], removed[k], k = keys[k - 1], removed[k - 1], k - 1
        keys[k], removed[k] = value, index
