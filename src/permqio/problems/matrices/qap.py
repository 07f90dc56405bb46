"""The quadratic assignment problem."""

from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints, Record, fields, record, scratch
from permqio.compiler.vectors import add_multiple, narrowest, padded
from permqio.errors import InputError
from permqio.kernel.batch import GIVEN
from permqio.kernel.capabilities import Labelled, Layout, Ruleable
from permqio.kernel.moves import SWAP, Move, copy, locate, swap
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import Problem, whole_numbers
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import KICK_MOVES, improve_awake, metropolis, random_kick, workspace
from permqio.problems.matrices.tabu import SwapTable, affords_tabu, tabu_search
from permqio.problems.rules.neighbourhoods import Swaps

FEWEST_KICKS, MOST_KICKS = 0.15, 0.35
"""Random swaps for each facility. A tabu search finds its way back from fewer."""
CACHE = fields(valid=np.bool_, prices=np.int64, one=np.int64, other=np.int64)


@workspace
class AssignmentSpace(NamedTuple):
    """The local field F[i, l] is what facility i would cost at location l, with all others where they are:

        F[i, l] = own[i, l] + Σ_t Σ_j flows[t, j, i] · distances[t, p(j), l]

    The terms t are the two directions of the flow. Where one matrix is symmetric, they merge into one.
    """

    flows: Array
    distances: Array
    own: Array  # The product of the two diagonals.
    pair_flows: Array  # A + Aᵀ
    pair_distances: Array
    order: Array
    field: Array
    difference: Array  # [term, location]: what the last swap changed in the distances.
    cache: Record
    twins: Array  # [i, j]: whether the two facilities are alike in every way.
    twin_places: Array
    swaps: SwapTable
    best_seen: Array

    def load(self, order: Array) -> None:
        copy(order, self.order)
        self.cache.valid, self.cache.prices, self.cache.one = False, 0, -1

    def field_at(self, facility: int, location: int) -> float:
        value = float(self.own[facility, location])
        for term in range(len(self.flows)):
            for j in range(len(self.order)):
                value += self.flows[term, j, facility] * self.distances[term, self.order[j], location]
        return value

    def fill_fields(self) -> None:
        for i in range(len(self.order)):
            copy(self.own[i], self.field[i])
            for term in range(len(self.flows)):
                for j in range(len(self.order)):
                    if self.flows[term, j, i]:
                        add_multiple(self.field[i], self.flows[term, j, i], self.distances[term, self.order[j]])
        self.cache.valid = True

    def total(self, walk: Walk) -> float:
        twice = 0.0
        for i in range(len(self.order)):
            twice += self.field_at(i, self.order[i]) + self.own[i, self.order[i]]
        return twice / 2

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        other = walk.below(walk.size - 1)
        return swap(anchor, other + (other >= anchor))

    def local(self, walk: Walk, cost: float, temperature: float) -> float:
        """Try the pairs in turn. That misses none, as random draws would, and reads the fields in sequence."""
        one, other = self.cache.one, self.cache.other + 1
        if one < 0:
            _, one, _, stop = self.propose(walk, 0, walk.anywhere())
            other = stop - 1
        elif other == walk.size:
            one = one + 1 if one + 2 < walk.size else 0
            other = one + 1
        self.cache.one, self.cache.other = one, other
        return metropolis(self, walk, Move(SWAP, one, one + 1, other + 1), cost, temperature)

    def change(self, r: int, s: int) -> float:
        """What a swap adds to the cost, in O(1) from the fields."""
        at_r, at_s, field = self.order[r], self.order[s], self.field
        pair = self.pair_flows[r, s] * self.pair_distances[at_r, at_s]
        return (field[r, at_s] - field[r, at_r]) + (field[s, at_r] - field[s, at_s]) + pair  # type: ignore[no-any-return]

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        """The fields take O(n³) to fill, so a walker's first few prices do without."""
        r, s = move.start, move.stop - 1
        if self.cache.valid:
            return cost + self.change(r, s)
        self.cache.prices += 1
        if self.cache.prices > len(self.order):
            self.fill_fields()
        at_r, at_s = self.order[r], self.order[s]
        for facility, here, there in ((r, at_r, at_s), (s, at_s, at_r)):
            cost += self.field_at(facility, there) - self.field_at(facility, here)
        return cost + float(self.pair_flows[r, s] * self.pair_distances[at_r, at_s])

    def apply(self, move: Move, price: float) -> float:
        r, s = move.start, move.stop - 1
        for term in range(len(self.flows) if self.cache.valid else 0):
            difference = self.difference[term]
            copy(self.distances[term, self.order[s]], difference)
            add_multiple(difference, -1.0, self.distances[term, self.order[r]])
            from_r, from_s = self.flows[term, r], self.flows[term, s]
            for i in range(len(self.order)):
                if from_r[i] != from_s[i]:
                    add_multiple(self.field[i], from_r[i] - from_s[i], difference)
        self.order[r], self.order[s] = self.order[s], self.order[r]
        return price

    def kick(self, walk: Walk, cost: float) -> float:
        moves = int(walk.size * walk.between(FEWEST_KICKS, MOST_KICKS)) if affords_tabu(walk) else 0
        return random_kick(self, walk, cost, KICK_MOVES + moves)

    def descend(self, walk: Walk, cost: float) -> float:
        return tabu_search(self, walk, cost) if affords_tabu(walk) else improve_awake(self, walk, cost)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        """Uniform crossover: each facility, by the toss of a coin, swaps into the place that it has in the mate."""
        child, holder = walk.saved, self.best_seen
        copy(self.order, child)
        locate(child, holder, 0, walk.size)
        for i in range(walk.size):
            if walk.bits() & 1:
                other = holder[mate[i]]
                child[i], child[other] = child[other], child[i]
                holder[child[i]], holder[child[other]] = i, other
        self.load(child)
        return GIVEN


def twins(matrix: Floats) -> Array:
    """[i, j]: whether swapping these rows, and these columns, leaves the matrix as it is. Rows are compared by hash."""
    codes = (matrix + 0.0).view(np.uint64)
    codes ^= codes >> np.uint64(32)
    np.fill_diagonal(codes, 0)
    weights = np.random.default_rng(0).bit_generator.random_raw(len(matrix))
    alike: Array = (matrix == matrix.T) & (matrix.diagonal()[:, None] == matrix.diagonal())
    for terms in (codes * weights, codes.T * weights):
        others = terms.sum(axis=1, keepdims=True) - terms
        alike &= others == others.T
    return alike


class QAP(Problem, Labelled, Ruleable):
    """Put facility i at location p[i], for the least sum of flows[i, j] · distances[p[i], p[j]] over all i and j.

    With more locations than facilities, the permutation goes on with those that stay empty.
    """

    MAX_SIZE: ClassVar[int] = 1000

    def __init__(self, flows: Any, distances: Any) -> None:
        flows = tabular.square("flows", flows, "a QAP", self.MAX_SIZE).values
        self.distances, self.labels = tabular.square("distances", distances, "a QAP", self.MAX_SIZE, absent=np.inf)
        self.facilities, self.size = len(flows), len(self.distances)
        if self.size < self.facilities:
            shapes = f"the shape {flows.shape} or a larger one, not {self.distances.shape}"
            raise InputError(f"distances must have {shapes}: each facility needs a location")
        self.flows = checks.handed_over(np.pad(flows, (0, self.size - self.facilities)))
        self.tolerance = 1e-14 * float(np.abs(self.flows).sum() * np.abs(self.distances).max(initial=0))

    def check(self, permutation: ArrayLike) -> Ints:
        """The empty locations may be left out."""
        locations = whole_numbers(permutation)
        if len(locations) == len(set(locations.tolist())) == self.facilities:
            locations = np.append(locations, np.setdiff1d(np.arange(self.size), locations))
        return super().check(locations)

    def cost(self, permutation: ArrayLike) -> float:
        locations = self.check(permutation)
        return float((self.flows * self.distances[np.ix_(locations, locations)]).sum())

    @cached_property
    def _shared(self) -> dict[str, Array]:
        own = np.outer(self.flows.diagonal(), self.distances.diagonal())
        a, b = (matrix - np.diag(matrix.diagonal()) for matrix in (self.flows, self.distances))
        terms: list[tuple[Floats, Floats]] = [(a.T, b.T), (a, b)]
        if np.array_equal(a, a.T):
            terms = [(a, b + b.T)]
        elif np.array_equal(b, b.T):
            terms = [(a + a.T, b)]
        flows, distances = (np.stack(matrices) for matrices in zip(*terms, strict=True))
        largest_field = np.abs(flows).sum(axis=(0, 1)).max() * np.abs(distances).max() + np.abs(own).max()
        dtype = narrowest([self.flows, self.distances], 8 * largest_field, np.float32)
        tables = {"flows": flows, "distances": distances, "own": own, "pair_flows": a + a.T, "pair_distances": b + b.T}
        alike = {"twins": twins(self.flows), "twin_places": twins(self.distances)}
        return {name: padded(table, dtype) for name, table in tables.items()} | alike

    def workspace(self) -> AssignmentSpace:
        own = self._shared["own"]
        return AssignmentSpace(
            **self._shared,
            order=scratch(self.size, np.uint32),
            field=scratch(own.shape, own.dtype),
            difference=scratch((len(self._shared["flows"]), own.shape[1]), own.dtype),
            swaps=SwapTable.like(self._shared["flows"]),
            best_seen=scratch(self.size, np.int32),
            cache=record(CACHE),
        )

    def defining_data(self) -> list[Any]:
        return [self.flows, self.distances]

    def layout(self) -> Layout:
        return Layout(Swaps())

    def search_defaults(self) -> SearchDefaults:
        """A small one does better cooled many times over than by staking all on one descent."""
        return SearchDefaults(strong_hops=True, reheat=self.size < 40)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return Breeding(life=100 * self.size**2, generations=20, ageing=0.4, temperatures=8)
        # On a large, sparse problem a short annealing gets further than a few tabu searches.
        life, lives = self.size**3, max(25, self.size / 4)
        return Breeding(life, generations=20, spacing=0.9, steps=1, worthwhile=lives * life)

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return super().tuning(step)
        visit = self.size**3 // 4
        if step == "hop":
            return Tuning(hot=0.1, cold=0.005, sweeps=20, speed=5e8, visit=visit, kinds=1)
        # A rate below that of a few swaps in all would be set by the one smallest rise.
        cold = 0.0005 + 4 / max(self.size, 8) ** 2
        coarse = self.size >= 40  # Among few swaps, any one rise is a large share.
        return Tuning(hot=0.4, cold=cold, sweeps=40 * self.size, speed=5e7, visit=visit, kinds=1, may_be_coarse=coarse)
