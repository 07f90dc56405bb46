"""The travelling salesman problem, symmetric or not."""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks
from permqio.arrays import Array, Floats
from permqio.errors import InputError
from permqio.kernel.problem import Breeding, Tuning
from permqio.problems.routes import candidates, metrics
from permqio.problems.routes.held_karp import Route
from permqio.problems.routes.legs import NEGLIGIBLE_LEG, largest, penalty_for, reduce_by_assignment, stand_ins
from permqio.problems.routes.points import Points
from permqio.problems.routes.reconnect import ROUTE_KINDS
from permqio.problems.routes.route import RouteProblem
from permqio.problems.tours.space import Map, TourSpace, new_space

NEIGHBOURS = 6
MOST_NODES_TABLED = 1100
"""Up to here a matrix is made from the coordinates, for the better neighbours that it gives."""
MOST_NODES_FOR_LOCAL = 8
NODES_PER_KICK = 400
"""A child is kicked once for each so many nodes, which brings legs that no founder had."""


def _is_one_way(legs: Floats, longest: float) -> bool:
    """Whether a leg says little about the leg back. On roads it says nearly all, and the plain lengths guide well."""
    lengths = np.minimum(legs, longest)
    return bool(np.abs(lengths - lengths.T).mean() > lengths.std() / 2)


class TSP(RouteProblem):
    """The shortest closed tour from node 0, over a `matrix` (row = from) or between `coordinates`.

    The matrix may be asymmetric, `inf` forbids a leg, and the diagonal is not used. If both are given, the coordinates
    are only for drawing. `metric` is "euclidean", or one of TSPLIB's, such as "EUC_2D", with its rounding.
    """

    MAX_SIZE: ClassVar[int] = 200_000
    MAX_MATRIX_SIZE: ClassVar[int] = 10_001

    def __init__(
        self, matrix: ArrayLike | None = None, *, coordinates: ArrayLike | None = None, metric: str = "euclidean"
    ) -> None:
        self.metric = checks.choice("metric", metric, metrics.METRICS)
        self._matrix = self.coordinates = None
        if matrix is not None:
            self._matrix = checks.square("matrix", matrix, "a TSP", self.MAX_MATRIX_SIZE, forbidden=True)
            self.size = len(self._matrix)
            if coordinates is not None:
                self.coordinates = checks.table("coordinates", coordinates, (self.size, None))
        elif coordinates is None:
            raise InputError("a TSP needs a matrix or coordinates")
        else:
            self._points = Points(coordinates, metric, "a TSP", self.MAX_SIZE)
            self.coordinates, self.size = self._points.coordinates, len(self._points.places)

    def _lengths(self, origins: Array, destinations: Array) -> Floats:
        if self._matrix is None:
            return self._points.lengths(origins, destinations)
        return self._matrix[origins, destinations]

    def matrix(self) -> Floats:
        """The length of every leg, with zeros on the diagonal."""
        checks.within_limit("a matrix of distances, in rows,", self.size, self.MAX_MATRIX_SIZE)
        if self._matrix is None:
            return self._points.matrix()
        legs = self._matrix.copy()
        np.fill_diagonal(legs, 0.0)
        return legs

    def cost(self, permutation: ArrayLike) -> float:
        tour = self.check(permutation)
        return float(self._lengths(tour, np.roll(tour, -1)).sum()) if self.size > 1 else 0.0

    def as_route(self) -> Route:
        return Route(np.zeros((self.size, self.size)), self.matrix(), np.zeros(self.size), 0.0)

    @cached_property
    def _map(self) -> Map:
        if self._matrix is None and self.size > MOST_NODES_TABLED:
            places, formula = self._points.places, self._points.formula
            near, lengths = candidates.from_points(places, self._lengths, NEIGHBOURS)
            tolerance = NEGLIGIBLE_LEG * self.size * float(lengths.max())
            return Map(np.zeros((0, 0)), places, formula, True, near, lengths, tolerance, math.inf)
        legs = self.matrix()
        missing = stand_ins(legs)
        longest = largest(legs, ~missing)
        legs[missing] = penalty = penalty_for(longest, self.size) if missing.any() else math.inf
        symmetric = np.array_equal(legs, legs.T)
        if not symmetric and self.size <= MOST_NODES_TABLED and _is_one_way(legs, longest):
            reduce_by_assignment(legs)
        near, lengths = candidates.from_matrix(legs, symmetric, NEIGHBOURS)
        tolerance = NEGLIGIBLE_LEG * self.size * (penalty if missing.any() else longest)
        return Map(legs, np.zeros((0, 3)), 0, symmetric, near, lengths, tolerance, penalty)

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        return self._map.tolerance

    @property
    def penalty(self) -> float:  # type: ignore[override]
        return self._map.penalty

    def workspace(self) -> TourSpace:
        return new_space(self._map)

    def defining_data(self) -> list[Any]:
        return [self.coordinates, self.metric] if self._matrix is None else [self._matrix]

    def best_step(self) -> str:
        return "local" if self.size <= MOST_NODES_FOR_LOCAL else "hop"

    def tuning(self, step: str) -> Tuning:
        if step == "hop":
            return Tuning(hot=0.3, cold=0.03, sweeps=20, speed=3e7, visit=10 * self.size, kinds=1)
        if step == "adjacent":
            return super().tuning(step)
        return Tuning(hot=0.2, cold=0.003, sweeps=10 * self.size, visit=4 * self.size, kinds=ROUTE_KINDS)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return super().breeding(step)
        return Breeding(
            life=self.size,
            generations=25,
            growth=0.72,
            most=300,
            spacing=None,
            steps=1 + self.size // NODES_PER_KICK,
            ends=(0.04, 0.004),
            worthwhile=2500 * self.size,
        )
