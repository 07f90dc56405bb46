"""Walkers that have relatives: crossing with a mate, and keeping a distance from the rest."""

from typing import NamedTuple

from permqio.arrays import Array, Space
from permqio.compiler.inlining import with_methods
from permqio.kernel.batch import GIVEN, NO_MATE
from permqio.kernel.walk import Walk


@with_methods
class NoKin(NamedTuple):
    """For the methods that never cross. As a type of its own, it leaves no code in their kernel."""

    filler: int = 0

    def introduce(self, space: Space) -> None:
        pass

    def breed(self, space: Space, walk: Walk, row: int, cost: float, temperature: float) -> float:
        return cost


@with_methods
class Kin(NamedTuple):
    """A population, and for each walker of a batch the member that it has yet to cross with."""

    orders: Array
    mates: Array

    def introduce(self, space: Space) -> None:
        if len(self.orders):
            space.meet(self.orders)

    def breed(self, space: Space, walk: Walk, row: int, cost: float, temperature: float) -> float:
        if not len(self.orders) or self.mates[row] == NO_MATE or not cost > GIVEN:
            return cost
        mate, self.mates[row] = self.mates[row], NO_MATE
        return float(space.cross(walk, self.orders[mate], cost, temperature))


def choose_apart(traits: Array, reach: int, spacing: float, nearest: Array, chosen: Array) -> None:
    """Fill `chosen` with the first rows that keep `spacing` from all chosen before, or else with the farthest.

    Two rows are Σ min(|a − b|, reach) apart. `nearest` starts at infinity, and ends with each row's least distance.
    """
    for k in range(len(chosen)):
        pick = 0
        for row in range(len(traits)):
            if nearest[row] > nearest[pick]:
                pick = row
            if nearest[pick] > spacing:
                break
        chosen[k], theirs = pick, traits[pick]
        for row in range(len(traits)):
            distance, ours = 0, traits[row]
            for i in range(len(ours)):
                distance += min(abs(ours[i] - theirs[i]), reach)
            nearest[row] = min(nearest[row], distance)
        nearest[pick] = -1
