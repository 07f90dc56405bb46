"""Which vehicle may make a visit, and which stops share one in which sequence."""

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.state.links import is_reload, is_served, is_stop
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def may_visit(space: Space, route: Record, index: int) -> bool:
    return not space.params.has_restrictions or bool(space.allowed[route.kind * space.params.size + index])


@inlined
def precedes(space: Space, first: int, second: int) -> bool:
    if not (is_stop(space, first) and is_stop(space, second)):
        return False
    return bool(space.later[first * space.params.words + (second >> 6)] >> (second & 63) & 1)


@inlined
def served_in_group(space: Space, index: int) -> int:
    """Another stop that is served, of those that must share a vehicle with this one."""
    member = signed(space.stops[index].next_in_group)
    while member != index and not is_served(space, member):
        member = signed(space.stops[member].next_in_group)
    return NOBODY if member == index else member


@shared
def misplaced(space: Space, index: int) -> int:
    """A visit that is on the wrong vehicle, or out of sequence. Users and `reconnect` make such, and no insertion."""
    route, words, seen = space.routes[index], space.params.words, space.seen
    if not (words or space.params.has_restrictions or route.reloads):
        return NOBODY
    for word in range(words):
        seen[word] = 0
    at = signed(space.visits[route.start].next)
    while at != route.end:
        stop = space.stops[at]
        if not may_visit(space, route, at) or (
            is_reload(space, at) and route.reloads > space.kinds[route.kind].reloads
        ):
            return at
        if stop.group_size:
            member, other_end, overtaken = served_in_group(space, at), stop.pickup + stop.delivery, 0
            for word in range(words):
                overtaken |= seen[word] & space.later[at * words + word]
            if overtaken or (member and space.visits[member].route != index):
                return at
            if other_end and not is_served(space, other_end):
                return at
            seen[at >> 6] |= 1 << (at & 63)
        at = signed(space.visits[at].next)
    return NOBODY
