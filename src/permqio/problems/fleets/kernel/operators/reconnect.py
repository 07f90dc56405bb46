"""Moves that no ruin of a few stops could make: 2-opt* between routes, 2-opt and or-opt in one, and a new vehicle.

They heed no rule. What no longer fits is taken out afterwards, and placed with the other removed stops.
"""

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.operators.segments import chain, lay, lift
from permqio.problems.fleets.kernel.state.links import is_served

# Shares of the steps.
CHANGE_VEHICLE, REVERSE_ROUTE, RECONNECT = 0.04, 0.01, 0.4
RECONNECT_IF_NON_METRIC = 0.8
"""Where legs are no distances on a map, single stops are seldom worth moving, and whole segments are."""
NEAREST = 20


@inlined
def reconnect(space: Space, walk: Walk, centre: int) -> bool:
    """Perhaps make one of the moves, at a stop that is served."""
    visits, params, draw = space.visits, space.params, walk.uniform()
    route = space.routes[visits[centre].route]
    if draw >= CHANGE_VEHICLE + REVERSE_ROUTE + (RECONNECT_IF_NON_METRIC if params.non_metric else RECONNECT):
        return False
    rank = int(walk.uniform() ** 2 * min(params.neighbours, NEAREST))
    other = signed(space.near[centre * params.neighbours + rank]) if params.neighbours else centre
    if draw < CHANGE_VEHICLE:
        return _change_vehicle(space, walk, centre, other)
    if draw < CHANGE_VEHICLE + REVERSE_ROUTE:
        _reverse(space, route.start, route.end)
    elif other == centre or not is_served(space, other):
        return False
    elif visits[other].route == visits[centre].route:
        if params.non_metric or (not params.has_time_windows and walk.bits() & 1):
            return chain(space, walk, centre)
        return _rearrange(space, walk, centre, other)
    else:
        keeps_direction = params.has_time_windows or params.non_metric or walk.bits() & 1 != 0
        _two_opt_star(space, centre, other, not keeps_direction)
    return True


@inlined
def _two_opt_star(space: Space, centre: int, other: int, reverse: bool) -> None:
    """Make `other` follow the centre, with the tail of its route, or with the head in reverse."""
    visit = space.visits[other]
    end, route = space.routes[space.visits[centre].route].end, space.routes[visit.route]
    after, until = (route.start, visit.next) if reverse else (visit.previous, route.end)
    _cross_exchange(space, centre, end, after, until, reverse)


@inlined
def _change_vehicle(space: Space, walk: Walk, centre: int, other: int) -> bool:
    """Exchange the centre's whole route with that of an unlike vehicle: an idle one, a used one, or a neighbour's."""
    kind = space.kinds[walk.below(space.params.kinds)]
    if not kind.count:
        return False
    idle = kind.used < kind.count and walk.bits() & 1
    vehicle = space.roster[kind.first + (kind.used if idle else walk.below(kind.used))]
    vehicle = space.visits[other].route if is_served(space, other) and walk.below(4) == 0 else vehicle
    first, second = space.routes[space.visits[centre].route], space.routes[vehicle]
    if first.kind != second.kind:
        _cross_exchange(space, first.start, first.end, second.start, second.end, False)
    return bool(first.kind != second.kind)


@inlined
def _rearrange(space: Space, walk: Walk, centre: int, other: int) -> bool:
    """Join two stops of one route: by reversing what lies between them, or by moving a segment of random length."""
    visits, route = space.visits, space.routes[space.visits[centre].route]
    if visits[centre].next == other:
        return False
    if not space.params.words and walk.bits() & 1:
        at = centre
        while at != route.end and at != other:
            at = signed(visits[at].next)
        first, last = (centre, other) if at == other else (other, centre)
        _reverse(space, first, visits[last].next)
        return True
    until = signed(visits[other].next)
    for _ in range(walk.below(1 + walk.below(route.size))):
        until = until if until in (signed(route.end), centre) else signed(visits[until].next)
    lay(space, 0, lift(space, visits[other].previous, until, 0), centre, False)
    return True


@inlined
def _reverse(space: Space, after: int, until: int) -> None:
    lay(space, 0, lift(space, after, until, 0), after, True)


@inlined
def _cross_exchange(space: Space, after: int, until: int, other_after: int, other_until: int, reverse: bool) -> None:
    """Exchange what lies between two visits with what lies between two of another route."""
    middle = lift(space, after, until, 0)
    stop = lift(space, other_after, other_until, middle)
    lay(space, middle, stop, after, reverse)
    lay(space, 0, middle, other_after, reverse)
