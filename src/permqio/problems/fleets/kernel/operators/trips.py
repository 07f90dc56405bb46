"""Giving a stop a trip of its own, with a reload."""

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.assignment import may_visit, precedes
from permqio.problems.fleets.kernel.constraints.time_windows import leaves, meets_deadline
from permqio.problems.fleets.kernel.operators.offers import detour, offer
from permqio.problems.fleets.kernel.state.links import is_served
from permqio.problems.fleets.kernel.state.records import NOBODY


@shared
def offer_trips(space: Space, index: int, member: int) -> None:
    """On each vehicle that is in use and may reload once more, or only on that of a `member` of its group."""
    for depot in range(space.params.depots):
        reload, stop = signed(space.reloads[depot].first), space.reloads[depot].stop
        while reload < stop and is_served(space, reload):
            reload += 1
        for k in range(space.params.kinds if reload < stop else 0):
            kind = space.kinds[k]
            space.visits[reload].service, space.visits[reload].opens = kind.reload_time, space.stops[reload].opens
            for seat in range(kind.first, kind.first + kind.used):
                vehicle = space.roster[seat]
                route, wanted = space.routes[vehicle], member == NOBODY or space.visits[member].route == vehicle
                allowed = may_visit(space, route, reload) and may_visit(space, route, index)
                if wanted and allowed and route.reloads < kind.reloads:
                    _offer_between_trips(space, route, index, reload)


@inlined
def _offer_between_trips(space: Space, route: Record, index: int, reload: int) -> None:
    """After the route's last trip, and then before each trip, from the last to the first."""
    visits, kind = space.visits, space.kinds[route.kind]
    after, first, last = signed(visits[route.end].previous), reload, index
    while after != NOBODY:
        before, price = visits[after], detour(space, after, first, last)
        if price < space.best.price and _keeps_sequence(space, route, index, after):
            departure = leaves(space, kind, before.place, before.departure, first)
            if meets_deadline(space, kind, last, leaves(space, kind, visits[first].place, departure, last), before):
                offer(space, price, False, first, after, last, first)
        after = after if first == reload else signed(before.previous)
        after, first, last = NOBODY if after == NOBODY else signed(visits[after].trip), index, reload


@inlined
def _keeps_sequence(space: Space, route: Record, index: int, after: int) -> bool:
    at, passed = signed(route.start), False
    while space.stops[index].group_size and at != route.end:
        if precedes(space, at, index) if passed else precedes(space, index, at):
            return False
        at, passed = signed(space.visits[at].next), passed or at == after
    return True
