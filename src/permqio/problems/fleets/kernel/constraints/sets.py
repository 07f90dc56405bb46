"""Stops that are served all or none."""

from permqio.arrays import Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.state.links import is_served, remove
from permqio.problems.fleets.kernel.state.records import NOBODY


@shared
def part_served(space: Space) -> int:
    """A stop that is served, though the next of its set is not."""
    for k in range(space.params.in_sets):
        index = signed(space.in_sets[k])
        if is_served(space, index) and not is_served(space, space.terms[index].next_in_set):
            return index
    return NOBODY


@shared
def remove_set(space: Space, index: int) -> None:
    """Take out all that are served of this stop's set."""
    member = signed(space.terms[index].next_in_set)
    while member != NOBODY:
        if is_served(space, member):
            remove(space, member)
        member = NOBODY if member == index else signed(space.terms[member].next_in_set)


@inlined
def remove_part_served(space: Space) -> bool:
    """Says whether there was any."""
    index, found = part_served(space), False
    while index != NOBODY:
        remove_set(space, index)
        index, found = part_served(space), True
    return found
