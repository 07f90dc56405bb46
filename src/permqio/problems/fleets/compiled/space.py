"""The workspace of a fleet."""

from typing import Any, NamedTuple

import numpy as np

from permqio.arrays import Array, Record, signed
from permqio.compiler.inlining import apart
from permqio.kernel.moves import Move
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.fleets.compiled.borrowing import borrow_routes
from permqio.problems.fleets.compiled.links import edit_route, is_served, join, link
from permqio.problems.fleets.compiled.routes import misplaced, plan_cost, refresh
from permqio.problems.fleets.compiled.step import begin_step, ruin_and_recreate

Bare = Any


@workspace
class FleetSpace(NamedTuple):
    """records.py describes the records. Tables of two dimensions are flat, row by row."""

    # Shared by all threads.
    rules: Record
    matrices: Bare
    missing: Bare
    stops: Bare
    breaks: Bare
    capacities: Bare  # [kind, amount]
    allowed: Bare  # [kind, element]
    later: Bare  # [stop, word]: a bit for each stop that must come after it.
    near: Bare  # [stop, neighbour]
    reach: Bare  # [stop, ring]: about what it costs to drive to the farthest of those neighbours.
    reloads: Bare
    keys: Bare  # [key, stop], from 0 up to 1: what loose stops are sorted by.
    sequences: Bare  # Keys, each as often as it should be used.
    idle_routes: Bare
    # The plan.
    order: Bare
    state: Record
    visits: Bare
    cargo: Bare  # [visit, amount]
    routes: Bare
    kinds: Bare
    roster: Bare
    seats: Bare
    absences: Bare
    # One step.
    saved_visits: Bare
    old_visits: Bare
    saved_routes: Bare
    old_routes: Bare
    loose: Bare
    loose_keys: Bare
    loose_in: Bare  # For each stop, the last step in which it was loose.
    fresh: Bare  # The visits whose legs it has made.
    places: Bare
    seen: Bare  # Sets of stops, as bits.
    best: Record

    def load(self, order: Array) -> None:
        for k in range(len(order)):
            self.order[k] = order[k]
        self.relink()

    @apart
    def relink(self) -> None:
        """Make the links say what `order` says, and forget all else, so that a walker is nothing but its order."""
        rules, state = self.rules, self.state
        begin_step(self)
        state.travel = state.forgone = state.missing = 0.0
        state.served = state.used = 0
        state.cursor, state.listed = 1, True
        for index in range(rules.size + rules.vehicles):
            self.visits[index].length = 0.0
        for index in range(rules.first_vehicle):
            self.visits[index].route, self.visits[index].previous, self.absences[index] = rules.vehicles, 0, 0
            state.forgone += self.stops[index].prize
            state.missing += self.stops[index].must
        for k in range(rules.kinds):
            self.kinds[k].used = 0
        for index in range(rules.vehicles):
            self.routes[index] = self.idle_routes[index]
            self.roster[index] = self.seats[index] = index
            route = edit_route(self, index)
            join(self, route, route.start, route.end)
        after = 0
        for k in range(rules.size):
            index = signed(self.order[k])
            if after and index < rules.first_vehicle:
                link(self, index, after)
            after = index if after or index >= rules.first_vehicle else 0
        for index in range(rules.vehicles):
            refresh(self, index)

    @apart
    def store(self, order: Array) -> None:
        if self.state.listed:
            for k in range(len(order)):
                order[k] = self.order[k]
            return
        count = 0
        for index in range(self.rules.first_vehicle):
            order[count] = index
            count += not is_served(self, index)
        for vehicle in range(self.rules.vehicles):
            index = self.routes[vehicle].start
            while index != self.routes[vehicle].end:
                order[count], count, index = index, count + 1, self.visits[index].next

    def total(self, walk: Walk) -> float:
        for index in range(self.rules.vehicles):
            if misplaced(self, index):
                return np.inf
        return plan_cost(self)

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        """Only the `adjacent` step asks, and its swap undoes itself."""
        self.apply(move, cost)
        self.relink()
        price = self.total(walk)
        self.apply(move, cost)
        return price

    def apply(self, move: Move, price: float) -> float:
        order = self.order
        order[move.start], order[move.stop - 1] = order[move.stop - 1], order[move.start]
        return price

    def local(self, walk: Walk, cost: float, temperature: float) -> float:
        return ruin_and_recreate(self, walk, cost, temperature, False)

    def hop(self, walk: Walk, cost: float, temperature: float) -> float:
        return ruin_and_recreate(self, walk, cost, temperature, True)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        return borrow_routes(self, walk, mate, cost)

    def keep(self, walk: Walk) -> None:
        """A step keeps its own journal."""
