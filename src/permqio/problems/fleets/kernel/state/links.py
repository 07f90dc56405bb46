"""Changing the routes' links, in a way that can be undone."""

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.state.lookups import leg, stay_after, travel_time
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def is_stop(space: Space, visit: int) -> bool:
    return bool(visit < space.params.first_reload)


@inlined
def is_reload(space: Space, visit: int) -> bool:
    return bool(space.params.first_reload <= visit < space.params.first_vehicle)


@inlined
def is_served(space: Space, visit: int) -> bool:
    return bool(space.visits[visit].route != space.params.vehicles)


@inlined
def edit(space: Space, index: int) -> Record:
    """The visit, once the journal has it as it was before this step."""
    visit, state = space.visits[index], space.state
    if visit.saved_in != state.step:
        space.old_visits[state.saved_visits], space.saved_visits[state.saved_visits] = visit, index
        visit.saved_in = state.step
        state.saved_visits += 1
    return visit


@inlined
def edit_route(space: Space, index: int) -> Record:
    route, state = space.routes[index], space.state
    if route.saved_in != state.step:
        space.old_routes[state.saved_routes], space.saved_routes[state.saved_routes] = route, index
        route.saved_in = state.step
        state.saved_routes += 1
    return route


@shared
def join(space: Space, route: Record, first: int, second: int) -> None:
    origin, destination = edit(space, first), edit(space, second)
    origin.next, origin.next_place, destination.previous = second, destination.place, first
    length = leg(space, route.distances, origin.place, destination.place)
    route.length += length - origin.length
    origin.length = length
    if space.params.has_time_windows:
        kind = space.kinds[route.kind]
        drive = travel_time(space, kind, origin.place, destination.place)
        if space.has_workday:
            route.driving += drive - origin.drive
            destination.service = stay_after(space, kind, first, second)
        origin.drive = drive


@inlined
def _count(space: Space, route: Record, index: int, sign: int) -> None:
    """Count a visit in, or out."""
    stop, state = space.stops[index], space.state
    route.size += sign
    if is_stop(space, index):
        route.room -= sign * stop.demand
        state.served += sign
        state.forgone -= sign * stop.prize
        state.unassigned -= sign * stop.penalty_weight
    else:
        route.reloads += sign
        space.visits[index].service = space.kinds[route.kind].reload_time


@shared
def link(space: Space, index: int, after: int) -> None:
    """Put a visit into a route, which then needs a `refresh`."""
    visit, before = edit(space, index), space.visits[after]
    route = edit_route(space, before.route)
    visit.route = before.route
    join(space, route, index, before.next)
    join(space, route, after, index)
    _count(space, route, index, 1)


@shared
def unlink(space: Space, index: int) -> None:
    visit = edit(space, index)
    route = edit_route(space, visit.route)
    join(space, route, visit.previous, visit.next)
    route.length -= visit.length
    if space.has_workday:
        route.driving -= visit.drive
    set_aside(space, index)
    _count(space, route, index, -1)


@inlined
def set_aside(space: Space, index: int) -> None:
    """Make a visit one that is on no route."""
    visit = space.visits[index]
    visit.route, visit.length, visit.drive, visit.previous = space.params.vehicles, 0.0, 0.0, NOBODY
    if space.has_workday and space.params.has_stays and is_stop(space, index):
        visit.service = space.terms[index].least_stay


@inlined
def list_removed(space: Space, index: int) -> None:
    """List an unserved stop among those that this step is to place. A shipment goes by its pickup."""
    head = space.stops[index].pickup or index
    space.removed[space.state.removed] = head
    space.removed_in[head] = space.state.step
    space.state.removed += 1


@inlined
def is_removed(space: Space, index: int) -> bool:
    return bool(space.removed_in[space.stops[index].pickup or index] == space.state.step)


@shared
def remove(space: Space, index: int) -> None:
    """Take out a visit, the other end of its shipment, and a reload that either leaves with nothing to do."""
    stop = space.stops[index]
    if is_stop(space, index):
        list_removed(space, index)
    other = stop.pickup + stop.delivery
    while index != NOBODY and is_served(space, index):
        before, after = space.visits[index].previous, space.visits[index].next
        unlink(space, index)
        if not (is_stop(space, before) or is_stop(space, after)) and is_reload(space, min(before, after)):
            unlink(space, min(before, after))
        index, other = other, NOBODY


@inlined
def seat(space: Space, index: int) -> None:
    """Keep the vehicles of a kind that are used before those that are idle, in the roster."""
    route = space.routes[index]
    kind, was = space.kinds[route.kind], space.seats[index]
    change = (route.size > 0) - (was < kind.first + kind.used)
    if change:
        now = kind.first + kind.used + min(change, 0)
        other = space.roster[now]
        space.roster[was], space.seats[other] = other, was
        space.roster[now], space.seats[index] = index, now
        kind.used += change
        space.state.used += change
