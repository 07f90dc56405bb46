"""The places that are worth pricing for a stop, as the visits that they follow.

Each function adds to `positions`, and gives the new count.
"""

from permqio.arrays import Space
from permqio.compiler.inlining import inlined
from permqio.problems.fleets.kernel.constraints.assignment import may_visit, precedes

RING = 8
"""Neighbours that are looked at together."""


@inlined
def _needs(space: Space, index: int) -> tuple[float, float, float]:
    """Read once: the compiler cannot know that writing to `positions` leaves them as they are."""
    visit = space.visits[index]
    return space.stops[index].demand, visit.closes, visit.opens + visit.service


@inlined
def _note(space: Space, needs: tuple[float, float, float], after: int, count: int) -> int:
    """List a place unless it is plainly full, too late or too early. A branch on that would be mispredicted."""
    before, (demand, closes, done) = space.visits[after], needs
    fits = (space.routes[before.route].room >= demand) & (before.departure <= closes) & (done <= before.deadline)
    space.positions[count] = after
    return count + int(fits)


@inlined
def list_fresh(space: Space, index: int) -> int:
    """The legs that this step has made, and its routes' legs at the depot. They can be long, with no end near."""
    needs, count = _needs(space, index), 0
    for k in range(space.state.fresh):
        count = _note(space, needs, space.fresh[k], count)
    for k in range(space.state.saved_routes if space.state.fresh else 0):
        route = space.routes[space.saved_routes[k]]
        count = _note(space, needs, space.visits[route.end].previous, _note(space, needs, route.start, count))
    return count


@inlined
def list_ring(space: Space, index: int, ring: int, count: int) -> int:
    """Both sides of some near neighbours."""
    needs, first = _needs(space, index), index * space.params.neighbours + ring * RING
    for k in range(first, first + RING):
        neighbour = space.near[k]
        before = space.visits[neighbour].previous
        count = _note(space, needs, before, _note(space, needs, neighbour, count))
    return count


@inlined
def list_all(space: Space, index: int, count: int) -> int:
    needs = demand, closes, _ = _needs(space, index)
    for k in range(space.params.kinds):
        kind = space.kinds[k]
        for seat in range(kind.first, kind.first + kind.used):
            route = space.routes[space.roster[seat]]
            if route.room >= demand and may_visit(space, route, index):
                after = route.start
                while after != route.end and space.visits[after].departure <= closes:
                    count, after = _note(space, needs, after, count), space.visits[after].next
    return count


@inlined
def list_idle(space: Space, index: int, k: int, count: int) -> int:
    """Idle vehicles of one kind are alike, so one stands for all."""
    kind = space.kinds[k]
    if kind.used == kind.count:
        return count
    return _note(space, _needs(space, index), space.routes[space.roster[kind.first + kind.used]].start, count)


@inlined
def list_in_sequence(space: Space, index: int, vehicle: int) -> int:
    """After all that must precede the stop, and before all that must follow it. It starts the list afresh."""
    route, needs = space.routes[vehicle], _needs(space, index)
    count, after = 0, route.start
    while after != route.end and not (precedes(space, index, after)):
        if precedes(space, after, index):
            count = 0
        count, after = _note(space, needs, after, count), space.visits[after].next
    return count
