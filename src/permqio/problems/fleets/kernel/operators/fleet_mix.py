"""Changing which vehicles go out: several small routes become one large one, or a large one several small ones.

No ruin of a few stops does that, as every plan on the way has too many vehicles or too large a one.
"""

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.operators.segments import lay, lift
from permqio.problems.fleets.kernel.state.links import is_served, is_stop, remove

MOST_ROUTES, MOST_STOPS = 12, 100
"""That are emptied around the new vehicle."""
SEVERAL_SHARE = 0.25
"""Of the changes that empty enough routes for one or two more vehicles."""
OVERFILL = 0.15
"""Of the new vehicle's room, that may be asked for on top. Other routes nearby may have that to spare."""


@shared
def change_mix(space: Space, walk: Walk, centre: int) -> bool:
    """Give the centre's route to an idle vehicle, and empty as many of the nearest routes as that has room for.

    What does not fit is left for `repair`. Half of the time, any further vehicles are of the same kind.
    """
    state, number = space.state, walk.below(space.params.kinds)
    kind, old = space.kinds[number], space.routes[space.visits[centre].route]
    if kind.used == kind.count:
        return False
    new = space.routes[space.roster[kind.first + kind.used]]
    room, state.favoured = new.room, number if walk.bits() & 1 else -1
    lay(space, 0, lift(space, old.start, old.end, 0), new.start, False)
    spare, routes = new.room + OVERFILL * room * walk.uniform(), 1 + walk.below(MOST_ROUTES)
    spare += room * (1 + walk.below(2)) if walk.uniform() < SEVERAL_SHARE else 0.0
    for k in range(centre * space.params.neighbours, (centre + 1) * space.params.neighbours):
        index = signed(space.near[k])
        route = space.routes[space.visits[index].route]
        if is_served(space, index) and route.start != new.start and routes and state.removed + route.size <= MOST_STOPS:
            load = _load(space, route.start)
            if load <= spare:
                spare, routes = spare - load, routes - 1
                while route.size:
                    remove(space, space.visits[route.start].next)
    return bool(state.removed or new.kind != old.kind)


@inlined
def _load(space: Space, start: int) -> float:
    load, index = 0.0, signed(space.visits[start].next)
    while index:
        load, index = load + space.stops[index].demand, signed(space.visits[index].next)
    return load


@inlined
def note_focus(space: Space) -> None:
    """The stops that this step has moved, around which the next ones are to work."""
    state = space.state
    for k in range(state.saved_visits):
        space.focus[state.focus] = space.saved_visits[k]
        state.focus += is_stop(space, space.saved_visits[k])
