"""Moving segments of visits, and chains of such moves within one route."""

import numpy as np

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.kernel.walk import Walk
from permqio.problems.fleets.kernel.state.links import is_stop, link, unlink
from permqio.problems.fleets.kernel.state.lookups import leg
from permqio.problems.fleets.kernel.state.records import NOBODY

DEEPEST, TRIED, NEAREST = 6, 3, 8
"""A chain's most moves. Each is the best for a few random ones of the nearest neighbours."""


@shared
def lift(space: Space, after: int, until: int, count: int) -> int:
    """Take out what lies between two visits, and list it in `positions` from `count` on. Gives the new count."""
    while space.visits[after].next != until:
        space.positions[count] = space.visits[after].next
        unlink(space, space.positions[count])
        count += 1
    return count


@shared
def lay(space: Space, start: int, stop: int, after: int, reverse: bool) -> None:
    for k in range(start, stop):
        link(space, space.positions[k], after)
        after = after if reverse else space.positions[k]


@inlined
def chain(space: Space, walk: Walk, centre: int) -> bool:
    """Give the centre a near successor by moving a segment, and go on at the longer new leg until the route gains."""
    visits, best, ranks = space.visits, space.best, space.positions
    vehicle, neighbours = visits[centre].route, space.params.neighbours
    route = space.routes[vehicle]
    length, moved = route.length, False
    for _ in range(1 + walk.below(DEEPEST)):
        best.price, at, rank = np.inf, route.start, 0
        while at != NOBODY:
            ranks[at], at, rank = rank, visits[at].next, rank + 1
        for _ in range(TRIED):
            other = signed(space.near[centre * neighbours + walk.below(min(neighbours, NEAREST))])
            if visits[other].route == vehicle and visits[centre].next != other:
                _offer_segments(space, centre, other, ranks[other] > ranks[centre])
        if best.price == np.inf:
            break
        closing, last = signed(visits[best.first].previous), signed(best.second)
        lay(space, 0, lift(space, closing, visits[last].next, 0), centre, False)
        centre, moved = closing if visits[closing].length > visits[last].length else last, True
        if route.length < length or not is_stop(space, centre):
            break
    return moved


@inlined
def _offer_segments(space: Space, centre: int, first: int, lies_ahead: bool) -> None:
    """Each segment from `first`, by the length that it adds if it is moved to follow the centre.

    That exchanges an earlier segment with a later one. `seen` holds two sets of stops: those that must follow the
    earlier, and those of the later. They may not meet.
    """
    visits, best, words, seen = space.visits, space.best, space.params.words, space.seen
    here, before = visits[centre], visits[visits[first].previous]
    matrix = space.routes[here.route].distances
    opening = leg(space, matrix, here.place, visits[first].place) - here.length - before.length
    for word in range(2 * words):
        seen[word] = 0
    at, until = (here.next, signed(first)) if lies_ahead else (visits[first].next, signed(here.next))
    while words and at != until:
        if is_stop(space, at):
            for word in range(words if lies_ahead else 0):
                seen[word] |= space.later[at * words + word]
            seen[words + (at >> 6)] |= 1 << (at & 63)
        at = visits[at].next

    last = first
    while last != centre and is_stop(space, last):
        crossed, end = 0, visits[last]
        if words and lies_ahead and seen[last >> 6] >> (last & 63) & 1:
            return
        if words and not lies_ahead:
            seen[words + (last >> 6)] &= ~(1 << (last & 63))
            for word in range(words):
                seen[word] |= space.later[last * words + word]
                crossed |= seen[word] & seen[words + word]
        added = leg(space, matrix, end.place, here.next_place) + leg(space, matrix, before.place, end.next_place)
        if opening + added - end.length < best.price and not crossed:
            best.price, best.first, best.second = opening + added - end.length, first, last
        last = signed(end.next)
