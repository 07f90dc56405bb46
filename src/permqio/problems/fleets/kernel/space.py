"""The workspace of a fleet."""

from typing import Any, NamedTuple

import numpy as np

from permqio.arrays import Array, Record, signed
from permqio.compiler.inlining import shared
from permqio.kernel.moves import Move
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace
from permqio.problems.fleets.kernel.constraints.assignment import misplaced
from permqio.problems.fleets.kernel.constraints.feasibility import imbalance_cost, plan_cost, refresh
from permqio.problems.fleets.kernel.constraints.sets import part_served
from permqio.problems.fleets.kernel.operators.route_exchange_crossover import route_exchange_crossover
from permqio.problems.fleets.kernel.operators.step import begin_step, take_step
from permqio.problems.fleets.kernel.state.links import edit_route, is_served, join, link, set_aside

RawPointer = Any


@workspace
class FleetSpace(NamedTuple):
    """records.py describes the records. Tables of two dimensions are flat, row by row."""

    # Shared by all threads.
    params: Record
    matrices: RawPointer
    missing: RawPointer
    stops: RawPointer
    window_gaps: RawPointer
    capacities: RawPointer  # [kind, amount]
    allowed: RawPointer  # [kind, element]
    later: RawPointer  # [stop, word]: a bit for each stop that must come after it.
    near: RawPointer  # [stop, neighbour]
    reach: RawPointer  # [stop, ring]: about what it costs to drive to the farthest of those neighbours.
    reloads: RawPointer
    keys: RawPointer  # [key, stop], from 0 up to 1: what removed stops are sorted by.
    sequences: RawPointer  # Keys, each as often as it should be used.
    idle_routes: RawPointer
    terms: RawPointer
    stays: RawPointer  # [table, stop]
    breaks: RawPointer
    in_sets: RawPointer
    # The plan.
    order: RawPointer
    state: Record
    visits: RawPointer
    cargo: RawPointer  # [visit, amount]
    deadlines: RawPointer
    layers: RawPointer  # [route, breaks taken]
    routes: RawPointer
    kinds: RawPointer
    roster: RawPointer
    seats: RawPointer
    absences: RawPointer
    # One step.
    saved_visits: RawPointer
    old_visits: RawPointer
    saved_routes: RawPointer
    old_routes: RawPointer
    removed: RawPointer
    removed_keys: RawPointer
    removed_in: RawPointer  # For each stop, the last step in which it was removed.
    fresh: RawPointer  # The visits whose legs it has made.
    focus: RawPointer  # The stops that a trial of another mix has moved.
    positions: RawPointer
    seen: RawPointer  # Sets of stops, as bits.
    bands: RawPointer
    times: RawPointer
    timings: RawPointer
    clock: Record
    best: Record

    has_workday = False  # type: ignore[misc]

    def load(self, order: Array) -> None:
        for k in range(len(order)):
            self.order[k] = order[k]
        self.relink()

    @shared
    def relink(self) -> None:
        """Make the links say what `order` says, and forget all else, so that a walker is nothing but its order."""
        params, state = self.params, self.state
        begin_step(self)
        state.travel = state.forgone = state.unassigned = 0.0
        state.served = state.used = 0
        state.cursor, state.listed, state.is_exact = 1, True, True
        for index in range(params.size + params.vehicles):
            self.visits[index].length = self.visits[index].drive = 0.0
        for index in range(params.first_vehicle):
            set_aside(self, index)
            self.absences[index] = 0
            state.forgone += self.stops[index].prize
            state.unassigned += self.stops[index].penalty_weight
        for k in range(params.kinds):
            self.kinds[k].used = 0
        for index in range(params.vehicles):
            self.routes[index] = self.idle_routes[index]
            self.roster[index] = self.seats[index] = index
            route = edit_route(self, index)
            join(self, route, route.start, route.end)
        after = 0
        for k in range(params.size):
            index = signed(self.order[k])
            if after and index < params.first_vehicle:
                link(self, index, after)
            after = index if after or index >= params.first_vehicle else 0
        for index in range(params.vehicles):
            refresh(self, index)

    @shared
    def store(self, order: Array) -> None:
        if self.state.listed:
            for k in range(len(order)):
                order[k] = self.order[k]
            return
        count = 0
        for index in range(self.params.first_vehicle):
            order[count] = index
            count += not is_served(self, index)
        for vehicle in range(self.params.vehicles):
            index = self.routes[vehicle].start
            while index != self.routes[vehicle].end:
                order[count], count, index = index, count + 1, self.visits[index].next

    def total(self, walk: Walk) -> float:
        for index in range(self.params.vehicles):
            if misplaced(self, index):
                return np.inf
        return np.inf if self.has_workday and part_served(self) else plan_cost(self, imbalance_cost(self))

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
        return take_step(self, walk, cost, temperature, False)

    def hop(self, walk: Walk, cost: float, temperature: float) -> float:
        return take_step(self, walk, cost, temperature, True)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        return route_exchange_crossover(self, walk, mate, cost)

    def keep(self, walk: Walk) -> None:
        """A step keeps its own journal."""


class WorkdaySpace(FleetSpace):
    """The same code with the rules of a working day compiled in. Other fleets neither run them nor wait for them."""

    has_workday = True
