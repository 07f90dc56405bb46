"""Quadratic unconstrained binary optimisation: the problem of traditional QIO, with bits in place of an order."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints, scratch
from permqio.compiler.inlining import inlined
from permqio.errors import InputError
from permqio.kernel.batch import GIVEN
from permqio.kernel.encoding import OrderEncoding
from permqio.kernel.moves import Move, copy
from permqio.kernel.parameters import Breeding, Tuning
from permqio.kernel.problem import Problem
from permqio.kernel.walk import Walk
from permqio.kernel.workspace import workspace

BLOCK_BITS = 12


@inlined
def flip(bit: int) -> Move:
    return Move(0, bit, bit, bit + 1)


@workspace
class BitSpace(NamedTuple):
    """The local field h_i = Q_ii + Σ_j (Q_ij + Q_ji) x_j, over j ≠ i, is what setting bit i adds to the cost.

    The couplings Q_ij + Q_ji are compressed rows: those of bit i run from `starts[i]` up to `starts[i + 1]`.
    """

    linear: Floats
    starts: Array
    neighbours: Array
    couplings: Floats
    offset: float
    order: Array  # The bits.
    field: Floats

    def load(self, order: Array) -> None:
        copy(self.linear, self.field)
        for bit in range(len(order)):
            self.order[bit] = 0
            if order[bit]:
                self.toggle(bit)

    def toggle(self, bit: int) -> None:
        sign = 1.0 - 2.0 * self.order[bit]
        self.order[bit] ^= 1
        for entry in range(self.starts[bit], self.starts[bit + 1]):
            self.field[self.neighbours[entry]] += sign * self.couplings[entry]

    def total(self, walk: Walk) -> float:
        twice = 0.0
        for bit in range(walk.size):
            twice += self.order[bit] * (self.field[bit] + self.linear[bit])
        return self.offset + twice / 2

    def adjacent(self, walk: Walk) -> Move:
        return flip(walk.anywhere())

    def propose(self, walk: Walk, kind: int, anchor: int) -> Move:
        return flip(anchor)

    def price(self, walk: Walk, move: Move, cost: float) -> float:
        return cost + float((1.0 - 2.0 * self.order[move.start]) * self.field[move.start])

    def preview(self, move: Move, order: Array) -> None:
        copy(self.order, order)
        order[move.start] ^= 1

    def apply(self, move: Move, price: float) -> float:
        self.toggle(move.start)
        return price

    def improve(self, walk: Walk, element: int, cost: float) -> float:
        price = walk.evaluate(self, flip(element), cost)
        if not walk.improves(cost, price):
            return cost
        self.wake_around(walk, flip(element))
        return self.apply(flip(element), price)

    def wake_around(self, walk: Walk, move: Move) -> None:
        """The bit itself comes last, or the descent would begin by undoing the kick."""
        for entry in range(self.starts[move.start], self.starts[move.start + 1]):
            walk.wake(self.neighbours[entry])
        walk.wake(move.start)

    def revert(self, walk: Walk) -> None:
        for bit in range(walk.size):
            if self.order[bit] != walk.saved[bit]:
                self.toggle(bit)

    def cross(self, walk: Walk, mate: Array, cost: float, temperature: float) -> float:
        """Uniform crossover: each bit from either parent."""
        for bit in range(walk.size):
            if self.order[bit] != mate[bit] and walk.bits() & 1:
                self.toggle(bit)
        return GIVEN


class BitEncoding(OrderEncoding):
    """An order is any bits."""

    def random_orders(self, random: np.random.Generator, count: int) -> Array:
        return random.integers(2, size=(count, self.width), dtype=np.int32)

    @property
    def log_states(self) -> float:
        return self.width * math.log(2)

    def block_of_orders(self, index: int) -> Array:
        length = 1 << min(self.width, BLOCK_BITS)
        numbers = np.arange(index * length, (index + 1) * length, dtype=np.int32)
        return numbers[:, None] >> np.arange(self.width, dtype=np.int32) & 1


class QUBO(Problem):
    """The bits x with the least xᵀ · matrix · x + offset. A result's `permutation` holds the bits.

    `matrix` is dense or SciPy sparse. Both triangles count, and the diagonal holds the linear terms.
    The steps "adjacent" and "local" are both a single flip.
    """

    MAX_SIZE: ClassVar[int] = 1_000_000
    MAX_DENSE_SIZE: ClassVar[int] = 20_000

    def __init__(self, matrix: ArrayLike, offset: float = 0.0) -> None:
        self.matrix = _compressed(matrix)
        self.offset = checks.number("offset", offset)
        self.size = self.matrix.shape[0]
        self.tolerance = 1e-14 * float(np.abs(self.matrix.data).sum())

    def check(self, permutation: ArrayLike) -> Ints:
        """The bits as an array, or an InputError that says what is wrong with them."""
        bits = checks.table("bits", permutation, (self.size,))
        others = np.flatnonzero((bits != 0) & (bits != 1))
        if len(others):
            raise InputError(f"bits[{others[0]}] is {bits[others[0]]:g}, but must be 0 or 1")
        return bits.astype(np.int64)

    def cost(self, permutation: ArrayLike) -> float:
        bits = self.check(permutation)
        return float(bits @ (self.matrix @ bits)) + self.offset

    def to_dict(self) -> dict[tuple[int, int], float]:
        """The terms {(i, j): coefficient} with i ≤ j, for `dimod.BQM.from_qubo(qubo.to_dict(), qubo.offset)`.

        Every bit has its (i, i), even if that is 0, so that a sampler returns them all.
        """
        terms = {(bit, bit): value for bit, value in enumerate(self.matrix.diagonal().tolist())}
        pairs = self._couplings.tocoo()
        entries = zip(pairs.row.tolist(), pairs.col.tolist(), pairs.data.tolist(), strict=True)
        return terms | {(i, j): value for i, j, value in entries if i < j}

    @cached_property
    def _couplings(self) -> Any:
        from scipy import sparse

        upper = sparse.triu(self.matrix + self.matrix.T, k=1)
        return sparse.csr_array(upper + upper.T)

    @cached_property
    def _shared(self) -> dict[str, Any]:
        rows = self._couplings
        starts, neighbours = rows.indptr.astype(np.uint64), rows.indices.astype(np.uint32)
        return {"linear": self.matrix.diagonal(), "starts": starts, "neighbours": neighbours, "couplings": rows.data}

    def workspace(self) -> BitSpace:
        order, field = scratch(self.size, np.int32), scratch(self.size, np.float64)
        return BitSpace(**self._shared, offset=self.offset, order=order, field=field)

    def defining_data(self) -> list[Any]:
        return [self.matrix.indptr, self.matrix.indices, self.matrix.data, self.offset]

    @cached_property
    def order_encoding(self) -> BitEncoding:
        return BitEncoding(self.size)

    def tuning(self, step: str) -> Tuning:
        visit = 4 * self.size + self._couplings.nnz // 2
        if step == "hop":
            return Tuning(hot=0.1, cold=0.005, sweeps=5, speed=5e7, visit=visit, kinds=1)
        return Tuning(hot=0.3, cold=0.001, sweeps=300, speed=5e7, visit=visit, kinds=1)

    def breeding(self, step: str) -> Breeding:
        return replace(super().breeding(step), life=100 * self.size)


def _compressed(matrix: Any) -> Any:
    """A checked copy of `matrix`, in compressed rows."""
    from scipy import sparse

    if not sparse.issparse(matrix):
        return sparse.csr_array(tabular.square("matrix", matrix, "a dense QUBO", QUBO.MAX_DENSE_SIZE).values)
    if matrix.shape != (matrix.shape[0],) * 2:
        raise InputError(f"matrix must be square, not of the shape {matrix.shape}")
    checks.within_limit("a QUBO, in bits,", matrix.shape[0], QUBO.MAX_SIZE)
    entries = matrix.tocoo()
    values = checks.table("matrix.data", entries.data, (None,))
    return sparse.csr_array((values, (entries.row, entries.col)), shape=matrix.shape)
