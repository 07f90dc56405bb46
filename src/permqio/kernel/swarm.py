"""The law of substochastic Monte Carlo. It acts between any two steps, and so has to be compiled with them.

A swarm has a block of a batch's rows, of which the first `count` are alive. A walker whose ticket is not done is due
to step.
"""

import numpy as np

from permqio.arrays import Array, Record
from permqio.compiler.inlining import inlined
from permqio.kernel.crossover import NoCrossover
from permqio.kernel.moves import copy
from permqio.kernel.steps import Step, advance
from permqio.kernel.walk import Walk, random_bits, uniform
from permqio.kernel.workspace import Workspace

BUSIEST = 0.9
"""The most that one walker's probabilities add up to."""


@inlined
def ceiling(alive: Array, ratio: float) -> float:
    """The energy of a forbidden order: just far enough above the rest to be the first to die."""
    least, most = np.inf, -np.inf
    for ticket in alive:
        if ticket.cost < np.inf:
            least, most = min(least, ticket.cost), max(most, ticket.cost)
    return most + (most - least) + ratio if least < np.inf else 0.0


@inlined
def time_step(swarm: Record, tickets: Array, orders: Array) -> None:
    """Have each walker step with probability a Δt, or die or spawn with b Δt |E − θ|, where b = 1.

    θ = mean(E) + (max E − min E)(N0 − N) / (2 N0) holds the population N near N0, and Δt = 0.9 / (a + b max|E − θ|).
    """
    count, forbidden = swarm.count, ceiling(tickets[: swarm.count], swarm.ratio)
    mean, least, most = 0.0, np.inf, -np.inf
    for ticket in tickets[:count]:
        energy = min(ticket.cost, forbidden)
        mean, least, most = mean + energy, min(least, energy), max(most, energy)
    mean = min(max(mean / count, least), most)  # Rounding must not put it outside them.
    theta = mean + (most - least) * (swarm.size - count) / (2 * swarm.size)
    duration = BUSIEST / (swarm.ratio + max(most - theta, theta - least))
    swarm.mean_energy, swarm.threshold, swarm.due = mean, theta, 0

    for row in range(count - 1, -1, -1):  # From the back, so that a row that is moved or born has had its turn.
        draw, excess = uniform(swarm), min(tickets[row].cost, forbidden) - theta
        if draw < swarm.ratio * duration:
            tickets[row].done = False
            swarm.due += 1
        elif draw <= 1 - abs(excess) * duration:
            continue
        elif excess < 0 and swarm.count < len(tickets):
            _copy_walker(tickets, orders, row, swarm.count)
            swarm.count += 1
        elif excess > 0 and swarm.count > 1:  # Extinction would end the run with the budget unspent.
            swarm.count -= 1
            _copy_walker(tickets, orders, swarm.count, row)
            tickets[swarm.count].done = True


@inlined
def _copy_walker(tickets: Array, orders: Array, source: int, target: int) -> None:
    tickets[target].cost, tickets[target].done = tickets[source].cost, tickets[source].done
    copy(orders[source], orders[target])


@inlined
def next_turn(swarm: Record, tickets: Array, orders: Array) -> None:
    """Count the steps just taken. Unless the quota is met, let time pass until more are due, and ticket those."""
    before = swarm.spent
    for ticket in tickets[: swarm.count]:
        swarm.spent, ticket.spent = swarm.spent + ticket.spent, 0
    starved = swarm.due > 0 and swarm.spent == before
    swarm.done, swarm.due = starved or swarm.spent >= min(swarm.quota, swarm.limit), 0
    while not (swarm.done or swarm.due):
        time_step(swarm, tickets, orders)
    left, due = swarm.limit - swarm.spent, swarm.due
    for ticket in tickets[: swarm.count]:
        if not ticket.done:
            ticket.limit, ticket.taken, ticket.seed = (left + due - 1) // due, 0, random_bits(swarm)
            left, due = left - ticket.limit, due - 1


def advance_swarms(
    step: Step,
    space: Workspace,
    walk: Walk,
    crossover: NoCrossover,
    swarms: Array,
    tickets: Array,
    orders: Array,
    bests: Array,
    tried: Array,
    travel: Array,
    changes: Array,
) -> None:
    """Run each swarm until it has met its quota. After a halt, a second call carries on."""
    room, walk.tally.failed = len(tickets) // len(swarms), False
    for index in range(len(swarms)):
        swarm, start = swarms[index], index * room
        while not swarm.done:
            rows = slice(start, start + swarm.count)
            advance(step, space, walk, crossover, tickets[rows], orders[rows], bests[rows], tried, travel, changes)
            if walk.tally.failed or walk.halt[0]:
                return
            next_turn(swarm, tickets[start : start + room], orders[start : start + room])
