"""The three steps, and the one kernel that takes them."""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array
from permqio.compiler.inlining import inlined, with_methods
from permqio.kernel.batch import GIVEN
from permqio.kernel.crossover import Crossover, NoCrossover
from permqio.kernel.moves import copy
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import Workspace, metropolis


@with_methods
class Adjacent(NamedTuple):
    """The paper's step: swap two neighbours, by the Metropolis rule."""

    filler: int = 0

    def begin(self, space: Workspace, walk: Walk, cost: float) -> None:
        pass

    def take(self, space: Workspace, walk: Walk, cost: float, temperature: float) -> float:
        return metropolis(space, walk, space.adjacent(walk), cost, temperature)


@with_methods
class Local(NamedTuple):
    """One of the problem's own moves."""

    filler: int = 0

    def begin(self, space: Workspace, walk: Walk, cost: float) -> None:
        pass

    def take(self, space: Workspace, walk: Walk, cost: float, temperature: float) -> float:
        return space.local(walk, cost, temperature)


@with_methods
class Hop(NamedTuple):
    """Iterated local search: kick, descend, and accept or reject. A fresh walker's first hop only descends."""

    filler: int = 0

    def begin(self, space: Workspace, walk: Walk, cost: float) -> None:
        if np.isnan(cost):
            space.construct(walk)
        if not cost > GIVEN:
            walk.wake_all()
        space.keep(walk)

    def take(self, space: Workspace, walk: Walk, cost: float, temperature: float) -> float:
        return space.hop(walk, cost, temperature)


Step = Adjacent | Local | Hop
STEPS: dict[str, Step] = {"adjacent": Adjacent(), "local": Local(), "hop": Hop()}


@inlined
def first_cost(space: Workspace, walk: Walk) -> float:
    if not walk.afford(1):
        return np.nan
    walk.trace.add_present(space)
    return space.total(walk)


@inlined
def advance(
    step: Step,
    space: Workspace,
    walk: Walk,
    crossover: Crossover | NoCrossover,
    tickets: Array,
    orders: Array,
    bests: Array,
    tried: Array,
    travel: Array,
    changes: Array,
) -> None:
    """Move each walker of a `Batch` as far as its ticket says. After a halt, a second call carries on."""
    tally = walk.tally
    tally.failed = False
    crossover.observe(space)
    for row in range(len(tickets)):
        ticket = tickets[row]
        tally.refused = False
        if ticket.done or walk.stopped():
            continue
        tally.seed, tally.spent, tally.limit, tally.best = ticket.seed, ticket.spent, ticket.limit, ticket.best
        cost, taken, seed, spent = ticket.cost, ticket.taken, ticket.seed, ticket.spent
        tally.quota, tally.row = ticket.quota, row
        space.load(orders[row])
        cost = crossover.apply(space, walk, row, cost, ticket.temperature)
        step.begin(space, walk, cost)
        if not cost > GIVEN:
            cost = first_cost(space, walk)

        while not tally.failed:  # A step that failed is forgotten, so that it can be taken again.
            seed, spent = tally.seed, tally.spent
            # A first descent is not put off for the quota, as the next round would not know that it is due.
            must_descend = taken == 0 and tally.waiting > 0
            had_enough = taken == ticket.steps or (spent >= ticket.quota and not must_descend)
            if had_enough or tally.refused or walk.halt[0]:
                break
            before, tally.change = cost, np.nan
            cost = step.take(space, walk, cost, ticket.temperature)
            if not tally.failed:
                if taken < changes.shape[1]:
                    changes[row, taken] = tally.change
                if tried.shape[1] > 1:
                    tried[row, tally.kind] += 1
                    travel[row, tally.kind] += abs(cost - before) if abs(cost - before) < np.inf else 0.0
                taken += 1

        walk.rest()
        space.store(orders[row])
        if cost < tally.best:
            ticket.best = cost
            copy(orders[row], bests[row])
        elif tally.best < ticket.best:
            ticket.best = tally.best
            copy(walk.best, bests[row])
        ticket.cost, ticket.taken, ticket.seed, ticket.spent = cost, taken, seed, spent
        ticket.done = not (tally.failed or walk.halt[0])
