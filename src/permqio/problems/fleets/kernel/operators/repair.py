"""Taking stops out of routes until they keep the rules."""

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.assignment import misplaced
from permqio.problems.fleets.kernel.constraints.feasibility import refresh
from permqio.problems.fleets.kernel.state.links import is_reload, is_stop, remove
from permqio.problems.fleets.kernel.state.records import NOBODY


@shared
def repair(space: Space, reconnected: bool, most_removed: int) -> bool:
    """Take stops out of the routes that this step has changed until they keep the rules, unless too many go."""
    state, done = space.state, 0
    while done < state.saved_routes:  # Taking out one end of a shipment can change a further route.
        index = space.saved_routes[done]
        route, at = space.routes[index], NOBODY
        if reconnected:
            at = misplaced(space, index) or _needless_reload(space, route)
        if at == NOBODY:
            refresh(space, index)
            at = _culprit(space, route)
        if at == NOBODY:
            done += 1
            continue
        other_end = space.stops[at].pickup + space.stops[at].delivery
        elsewhere = other_end and space.visits[other_end].route != index
        remove(space, at)
        done = 0 if elsewhere else done
        if state.removed > most_removed:
            return False
    return True


@inlined
def _needless_reload(space: Space, route: Record) -> int:
    """One that begins or ends a trip without a stop. It may cost nothing, but no driver wants it on the sheet."""
    at = signed(space.visits[route.start].next) if route.reloads else signed(route.end)
    while at != route.end:
        visit = space.visits[at]
        if is_reload(space, at) and not (is_stop(space, visit.previous) and is_stop(space, visit.next)):
            return at
        at = signed(visit.next)
    return NOBODY


@inlined
def _culprit(space: Space, route: Record) -> int:
    """The visit to take out for a route's violation. At a depot, that is one beside it."""
    visit = space.visits[route.violation]
    if route.violation == route.end:
        return signed(visit.previous)
    begins_trip = route.violation == route.start or (is_reload(space, route.violation) and is_stop(space, visit.next))
    return signed(visit.next if begins_trip else route.violation)
