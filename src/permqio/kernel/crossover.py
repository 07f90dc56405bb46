"""Crossover: how the kernel calls a workspace's `meet` and `cross`, and the one that suits any order."""

from typing import NamedTuple

from permqio.arrays import Array, Space
from permqio.compiler.inlining import inlined, with_methods
from permqio.kernel.batch import GIVEN, NO_MATE
from permqio.kernel.walk import Walk


@with_methods
class NoCrossover(NamedTuple):
    """For the methods without crossover. As a type of its own, it leaves no code in their kernel."""

    filler: int = 0

    def observe(self, space: Space) -> None:
        pass

    def apply(self, space: Space, walk: Walk, row: int, cost: float, temperature: float) -> float:
        return cost


@with_methods
class Crossover(NamedTuple):
    """A population, and for each walker of a batch the parent that it has yet to be crossed with."""

    parents: Array
    mates: Array

    def observe(self, space: Space) -> None:
        if len(self.parents):
            space.meet(self.parents)

    def apply(self, space: Space, walk: Walk, row: int, cost: float, temperature: float) -> float:
        if not len(self.parents) or self.mates[row] == NO_MATE or not cost > GIVEN:
            return cost
        mate, self.mates[row] = self.mates[row], NO_MATE
        return float(space.cross(walk, self.parents[mate], cost, temperature))


@inlined
def mark_segment(space: Space, walk: Walk) -> None:
    """Mark half of the elements in `walk.queued`, in one segment."""
    space.store(walk.saved)
    length = (walk.size - walk.pinned + 1) // 2
    start = walk.pinned + walk.below(walk.size - walk.pinned - length + 1)
    for element in walk.saved[start : start + length]:
        walk.queued[element] = True


@inlined
def order_crossover(space: Space, walk: Walk, mate: Array) -> float:
    """The elements that are marked in `walk.queued` keep their positions as a set, and take the mate's sequence."""
    child, marked, place = walk.saved, walk.queued, 0
    space.store(child)
    for element in mate:
        if marked[element]:
            while not marked[child[place]]:
                place += 1
            child[place], place = element, place + 1
    for element in mate:
        marked[element] = False
    space.load(child)
    return GIVEN
