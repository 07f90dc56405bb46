"""The paper's foil: a tour or an assignment as a QUBO over its permutation matrix (section 2)."""

import dataclasses
import math
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Floats, Ints
from permqio.errors import InputError
from permqio.kernel.parameters import Tuning
from permqio.problems.binary.qubo import QUBO
from permqio.problems.matrices.qap import QAP
from permqio.problems.tours.tsp import TSP

HOT_EXPONENT = 3
"""The hot end is found at random bits, where a flip costs about 2 n w. Accepting e^(−3n) of those gives T ≈ w / 2."""


class PenaltyForm(QUBO):
    """J(x) = f(x) + w1 Σ_j (Σ_i x_ij − 1)² + w2 Σ_i (Σ_j x_ij − 1)², so `w1` guards the columns and `w2` the rows.

    Bit i · n + j is x_ij, which says that permutation[i] = j. For a permutation matrix, J is the problem's own cost.
    """

    MAX_TERMS: ClassVar[int] = 20_000_000
    """The entries of the matrix, which are all held in memory: a tour of 188 nodes, or a dense QAP of 66."""

    def __init__(self, problem: TSP | QAP, w1: float, w2: float) -> None:
        from scipy import sparse

        if not isinstance(problem, TSP | QAP):
            raise InputError(f"a penalty form is made from a TSP or a QAP, not from a {type(problem).__name__}")
        self.problem = problem
        self.w1, self.w2 = checks.number("w1", w1, least=0), checks.number("w2", w2, least=0)
        n = problem.size
        checks.within_limit("a penalty form, in terms for its constraints alone,", 2 * n**3, self.MAX_TERMS)
        between_rows, between_columns = _factors(problem)
        terms = 2 * n**3 + int(np.count_nonzero(between_rows)) * int(np.count_nonzero(between_columns))
        checks.within_limit("a penalty form, in terms,", terms, self.MAX_TERMS)

        # A bit is its own square, so (Σ x − 1)² = xᵀ (ones − 2 I) x + 1.
        exactly_one, each = np.ones((n, n)) - 2 * np.eye(n), np.eye(n)
        products = [(between_rows, between_columns), (self.w1 * exactly_one, each), (each, self.w2 * exactly_one)]
        matrix: Any = sum(sparse.kron(sparse.coo_array(a), sparse.coo_array(b), format="csr") for a, b in products)
        super().__init__(matrix, n * (self.w1 + self.w2))

    def encode(self, permutation: ArrayLike) -> Ints:
        """The bits of a permutation's matrix."""
        return np.eye(self.problem.size, dtype=np.int64)[self.problem.check(permutation)].ravel()

    def decode(self, bits: ArrayLike) -> Ints:
        """The permutation that `bits` stand for, or an InputError if there is none. A tour is turned to its start."""
        n = self.problem.size
        matrix = self.check(bits).reshape(n, n)
        for line, counts in (("row", matrix.sum(axis=1)), ("column", matrix.sum(axis=0))):
            for index in np.flatnonzero(counts != 1):
                raise InputError(f"the bits are no permutation matrix: {line} {index} has {counts[index]} ones, not 1")
        return self.problem.check(matrix.nonzero()[1])

    def tuning(self, step: str) -> Tuning:
        tuning = super().tuning(step)
        if step == "hop":
            return tuning
        return dataclasses.replace(tuning, hot=math.exp(-HOT_EXPONENT * self.problem.size), sweeps=1000)


def _factors(problem: TSP | QAP) -> tuple[Floats, Floats]:
    """A and B for which f(x) = Σ A_ik B_jl x_ij x_kl. A tour is an assignment whose flows form one cycle."""
    if isinstance(problem, QAP):
        return problem.flows, problem.distances
    if not problem.closed:
        raise InputError("a penalty form is made from a closed tour, and this is an open path")
    legs = problem.matrix()
    for origin, destination in np.argwhere(np.isinf(legs)):
        raise InputError(f"the leg from {origin} to {destination} is inf, but a penalty form needs a finite price")
    return np.roll(np.eye(problem.size), 1, axis=1), legs
