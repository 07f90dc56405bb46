"""One step: ruin a part of the plan, recreate it greedily, and keep or undo the whole."""

import numpy as np

from permqio.arrays import Space
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.constraints.feasibility import imbalance_cost, plan_cost, refresh, restore
from permqio.problems.fleets.kernel.operators.fleet_mix import change_mix, note_focus
from permqio.problems.fleets.kernel.operators.reconnect import reconnect
from permqio.problems.fleets.kernel.operators.recreate import recreate
from permqio.problems.fleets.kernel.operators.repair import repair
from permqio.problems.fleets.kernel.operators.ruin import choose_centre, recall, remove_strings
from permqio.problems.fleets.kernel.state.links import edit_route, is_served

MOST_STRINGS, MOST_STRINGS_IF_RECONNECTED = 3, 2
RUIN_IF_RECONNECTED = 0.6
"""The share of reconnections that strings follow, which smooth the seam."""
RECONNECTING_IF_UNASSIGNED = 0.25
"""Room for a missing stop is sooner made by a larger ruin, so it gets one string more and fewer reconnections."""
SEEKING_SHARE = 0.2
"""With `importance`, stops are expected to stay out. Seeking room for them is slow, and leaves the rest unpolished."""
MOST_EJECTED = 8
"""A reconnect after which more stops no longer fit is not worth recreating."""
URGENCY = 0.03
"""The temperatures that each absence adds to a stop's worth."""
MIX_SHARE = 0.012
"""Of the hops of unlike vehicles that try another mix of them."""
ROUGHNESS = 0.12
"""Routes that were made anew may cost so much more than the old ones, and still be worth polishing."""
POLISH = 3
"""The steps that it takes, for each stop that has moved."""


@inlined
def take_step(space: Space, walk: Walk, cost: float, temperature: float, reconnecting: bool) -> float:
    """Mostly one. A new mix of vehicles is a trial, which is polished by more steps before it is judged."""
    state, price, left, bar = space.state, cost, 1, np.inf
    is_due = space.params.has_mix and reconnecting and 0 < temperature < np.inf and cost < np.inf
    mixing = is_due and state.served > 0 and walk.uniform() < MIX_SHARE
    if mixing:
        space.store(walk.saved)
        bar = cost - temperature * np.log(1 - walk.uniform())
    while left:
        price, left = _ruin_and_recreate(space, walk, price, temperature, reconnecting, mixing), left - 1
        if mixing and price > bar:
            note_focus(space)
            left = POLISH * state.focus
        left, mixing = 0 if price <= bar or walk.stopped() else left, False
    state.focus = 0
    if price > bar:
        space.load(walk.saved)
    return cost if price > bar else price


@inlined
def _ruin_and_recreate(
    space: Space, walk: Walk, cost: float, temperature: float, reconnecting: bool, mixing: bool
) -> float:
    """Metropolis draws the allowed rise before the step, so one that is bound to fail can be given up halfway."""
    if not walk.afford(1):
        return cost
    state = space.state
    walk.remember(space, cost)
    begin_step(space)
    before = state.travel, state.forgone, state.unassigned, state.served
    afresh, blind = cost == np.inf or state.served == 0, temperature == np.inf
    state.credit = np.inf if afresh or blind else state.travel - temperature * np.log(1 - walk.uniform())
    state.credit += imbalance_cost(space)
    state.urgency = 0.0 if blind else URGENCY * temperature

    whole = _clear_the_ground(space) if afresh else _ruin(space, walk, reconnecting, mixing)
    # Calibration, at a temperature of 0, wants to see each rise in full.
    whole = whole and recreate(space, walk, afresh, space.params.monotone and temperature > 0)
    walk.trace.add_present(space)
    uneven = imbalance_cost(space) if whole else 0.0
    price = plan_cost(space, uneven) if whole else np.nan
    walk.tally.change = price - cost
    if whole and state.travel + uneven <= state.credit:
        return price
    _undo(space)
    state.travel, state.forgone, state.unassigned, state.served = before
    return cost


@inlined
def begin_step(space: Space) -> None:
    state = space.state
    state.step += 1
    state.saved_visits = state.saved_routes = state.removed = state.recalled = 0
    state.favoured = -1
    state.listed = state.is_exact = False


@inlined
def _undo(space: Space) -> None:
    for k in range(space.state.saved_visits):
        space.visits[space.saved_visits[k]] = space.old_visits[k]
    for k in range(space.state.saved_routes):
        restore(space, space.saved_routes[k], k)


@inlined
def _clear_the_ground(space: Space) -> bool:
    """For a first plan: repair whatever was given, and try every stop that is left."""
    for vehicle in range(space.params.vehicles):
        edit_route(space, vehicle)
    repair(space, True, space.params.size)
    for index in range(1, space.params.first_reload):
        recall(space, index)
    return True


@inlined
def _ruin(space: Space, walk: Walk, reconnecting: bool, mixing: bool) -> bool:
    """Says whether the step is worth going on with."""
    state = space.state
    state.is_seeking = state.unassigned > 0 and (not space.params.has_importance or walk.uniform() < SEEKING_SHARE)
    centre = choose_centre(space, walk)
    state.recalled = state.removed
    if mixing:
        if not (is_served(space, centre) and change_mix(space, walk, centre)):
            return False
        for k in range(state.saved_routes):
            state.credit += ROUGHNESS * abs(space.old_routes[k].cost)
        return repair(space, True, space.params.size)
    reconnecting = reconnecting and (not state.is_seeking or walk.uniform() < RECONNECTING_IF_UNASSIGNED)
    reconnected = reconnecting and is_served(space, centre) and reconnect(space, walk, centre)
    if not reconnected or (not space.params.non_metric and walk.uniform() < RUIN_IF_RECONNECTED):
        strings = 1 + walk.below(MOST_STRINGS_IF_RECONNECTED if reconnected else MOST_STRINGS)
        remove_strings(space, walk, centre, strings + state.is_seeking)
    if reconnected or space.params.depots:
        return repair(space, reconnected, state.removed + MOST_EJECTED)
    for k in range(state.saved_routes):
        refresh(space, space.saved_routes[k])
    return True
