"""Choosing the stops to place anew: strings of served ones, and unserved ones near them.

The strings are those of Christiaens and Vanden Berghe (2020).
"""

import numpy as np

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.constraints.sets import remove_set
from permqio.problems.fleets.kernel.state.links import is_removed, is_served, is_stop, list_removed, remove
from permqio.problems.fleets.kernel.state.records import NOBODY

SHORT, LONG, LONG_SHARE = 4, 10, 0.25
"""The most stops in a string. Short strings gain more in a second, and long ones reach what those cannot."""
WHOLE, WHOLE_SHARE = 25, 0.005
"""Now and then a string takes a whole route, up to this many stops, which is how a vehicle is saved."""
SAME_ROUTE_SHARE = 0.1
"""Of the steps that may take several strings from one route."""
SPARE_ANOTHER = 0.97
"""A string that spares its middle mostly spares much, and so cuts a route at two places far apart."""
RELOAD_SHARE = 0.25
"""Of the reloads in strings that go with them. Two trips then become one."""
WHOLE_SET_SHARE = 0.1
"""Of the steps that take out all of a set that is served all or none, so that others can have its room."""
LARGEST_GROUP = 10
MOST_RECALLED = 10
NEXT_UNASSIGNED = 0.1
"""The chance of turning to another missing stop."""


@inlined
def remove_strings(space: Space, walk: Walk, centre: int, strings: int) -> None:
    """One string from each of the routes that are nearest to the centre."""
    state, first = space.state, centre * space.params.neighbours
    longest = LONG if walk.uniform() < LONG_SHARE or state.is_seeking else SHORT
    again = walk.uniform() < SAME_ROUTE_SHARE or state.used < strings
    for k in range(first - 1, first + space.params.neighbours):
        index = centre if k < first else signed(space.near[k])
        route = space.routes[space.visits[index].route]
        if is_served(space, index) and (again or route.ruined_in != state.step):
            size = signed(route.size)
            length = min(size, WHOLE) if walk.uniform() < WHOLE_SHARE else 1 + walk.below(min(size, longest))
            _remove_string(space, walk, index, length)
            route.ruined_in, strings = state.step, strings - 1
            if not strings:
                break
    if space.params.words and walk.bits() & 1:
        _remove_groups(space)
    if space.has_workday and space.params.in_sets and walk.uniform() < WHOLE_SET_SHARE:
        for k in range(state.removed):
            remove_set(space, space.removed[k])


@inlined
def _remove_string(space: Space, walk: Walk, index: int, length: int) -> None:
    """A string around this stop. Half of them spare some stops in their middle."""
    visits, route = space.visits, space.routes[space.visits[index].route]
    spared = 0
    if 1 < length < route.size and walk.bits() & 1:
        spared = min(1 + int(np.log(1 - walk.uniform()) / np.log(SPARE_ANOTHER)), route.size - length)
    first, last, before = index, index, walk.below(length + spared)
    for k in range(length + spared - 1):
        if (k < before or visits[last].next == route.end) and visits[first].previous != route.start:
            first = signed(visits[first].previous)
        else:
            last = signed(visits[last].next)
    cut = 1 + walk.below(max(length - 1, 1))
    for k in range(length):  # Listed first, as taking out a shipment or a trip's last stop changes links further on.
        for _ in range(spared if k == cut else 0):
            first = signed(visits[first].next)
        space.positions[k], first = first, signed(visits[first].next)
    for k in range(length):
        at = space.positions[k]
        if is_served(space, at) and (is_stop(space, at) or walk.uniform() < RELOAD_SHARE):
            remove(space, at)


@inlined
def _remove_groups(space: Space) -> None:
    """Stops that must share a vehicle can change it only together."""
    for k in range(space.state.removed):
        member = signed(space.removed[k])
        for _ in range(space.stops[member].group_size if space.stops[member].group_size <= LARGEST_GROUP else 0):
            member = signed(space.stops[member].next_in_group)
            if is_served(space, member):
                remove(space, member)


@shared
def worth(space: Space, index: int) -> float:
    """What serving a stop or shipment may cost. One that is often left out is worth more, until another gives way."""
    stop, other = space.stops[index], space.stops[space.stops[index].delivery]
    absence = space.state.urgency * space.absences[index]
    return float(
        stop.prize
        + other.prize
        + space.params.unassigned_penalty * (stop.penalty_weight + other.penalty_weight)
        + absence
    )


@shared
def recall(space: Space, index: int) -> None:
    """Give a stop another chance if it is unserved, and with it those that are served all or none."""
    member = index
    while member != NOBODY:
        if not is_served(space, member) and not is_removed(space, member):
            list_removed(space, member)
            space.state.credit += worth(space, space.removed[space.state.removed - 1])
        member = signed(space.terms[member].next_in_set) if space.has_workday else NOBODY
        member = NOBODY if member == index else member


@inlined
def choose_centre(space: Space, walk: Walk) -> int:
    """The stop to work around: often one that is missing. The unserved stops near it are recalled."""
    state, params = space.state, space.params
    centre = signed(space.focus[walk.below(state.focus)]) if state.focus else 1 + walk.below(params.first_reload - 1)
    if not (state.is_seeking or params.has_prizes):
        return centre
    if state.is_seeking:
        state.cursor = centre if walk.uniform() < NEXT_UNASSIGNED else state.cursor
        while is_served(space, state.cursor) or not space.stops[state.cursor].penalty_weight:
            state.cursor = state.cursor + 1 if state.cursor + 1 < params.first_reload else 1
        space.absences[space.stops[state.cursor].pickup or state.cursor] += 1
        recall(space, state.cursor)
        centre = signed(state.cursor) if walk.bits() & 1 else centre
    for _ in range(0 if state.is_seeking else 2):  # Most optional stops may be far from any route.
        centre = centre if is_served(space, centre) else 1 + walk.below(params.first_reload - 1)
    recall(space, centre)
    most = 1 + walk.below(MOST_RECALLED)
    for k in range(centre * params.neighbours, (centre + 1) * params.neighbours):
        if state.removed < most and not is_served(space, space.near[k]):
            recall(space, space.near[k])
    return centre
