"""The travelling salesman problem: a tour or a path, symmetric or not."""

import copy
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints
from permqio.errors import InputError
from permqio.kernel.bounds import Bound
from permqio.kernel.capabilities import Bounded, Labelled, Layout, Ruleable, names_of
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import each_once
from permqio.problems.routes import metrics
from permqio.problems.routes.held_karp import ClosedRoute
from permqio.problems.routes.legs import is_symmetric
from permqio.problems.routes.points import Points
from permqio.problems.routes.reconnect import ROUTE_KINDS
from permqio.problems.routes.route import RouteProblem
from permqio.problems.rules.neighbourhoods import NearMoves
from permqio.problems.tours import maps
from permqio.problems.tours.encoding import PathEncoding, TourEncoding
from permqio.problems.tours.ends import Ends, bordered
from permqio.problems.tours.space import TourSpace, new_space

MOST_NODES_FOR_LOCAL = 8
NODES_PER_KICK = 400
"""A child is kicked once for each so many nodes, which brings legs that no founder had."""


class TSP(RouteProblem, Labelled, Bounded, Ruleable):
    """The shortest way through all nodes, over a `matrix` (row = from) or between `coordinates`.

    A closed tour is listed from `start`, by default node 0. An open path has each end pinned or free.

    The matrix may be asymmetric, `inf` forbids a leg, and the diagonal is not used. It may also be a DataFrame, a
    networkx graph, or SciPy's sparse or condensed form. If there are coordinates too, they are only for drawing.
    `metric` is "euclidean", in any number of dimensions, or one of TSPLIB's, such as "EUC_2D", with its rounding.
    """

    MAX_SIZE: ClassVar[int] = 200_000
    MAX_MATRIX_SIZE: ClassVar[int] = 10_001

    def __init__(
        self,
        matrix: Any = None,
        *,
        coordinates: ArrayLike | None = None,
        metric: str = "euclidean",
        closed: bool = True,
        start: Any = None,
        end: Any = None,
    ) -> None:
        self.metric = checks.choice("metric", metric, metrics.METRICS)
        self._matrix = self.coordinates = None
        if matrix is not None:
            self._matrix, self.labels = tabular.square("matrix", matrix, "a TSP", self.MAX_MATRIX_SIZE, legs=True)
            self.size = len(self._matrix)
            if coordinates is not None:
                coordinates = tabular.by_row_labels("coordinates", coordinates, self.labels)
                self.coordinates = checks.table("coordinates", coordinates, (self.size, None))
        elif coordinates is None:
            raise InputError("a TSP needs a matrix or coordinates")
        else:
            self._points, self.labels = (
                Points(coordinates, metric, "a TSP", self.MAX_SIZE),
                tabular.row_labels(coordinates),
            )
            self.coordinates, self.size = self._points.coordinates, len(self._points.places)
            if self._points.wide:
                checks.within_limit("a TSP in more than three dimensions, in points,", self.size, self.MAX_MATRIX_SIZE)
        if not isinstance(closed, bool | np.bool_):
            raise InputError(f"closed must be True or False, not {closed!r}")
        self.closed, self._ends = bool(closed), Ends(self._node("start", start), self._node("end", end))
        if self.closed and self._ends.end not in (None, self._ends.start or 0):
            raise InputError(f"a closed tour ends where it starts. To end at {end!r}, give closed=False")
        if not self.closed and self.size > 1 and self._ends.start is not None and self._ends.start == self._ends.end:
            raise InputError(f"an open path cannot both start and end at {start!r}. For that, give closed=True")
        if self.size == 1:
            self._ends = Ends(None, None)

    def _node(self, role: str, name: Any) -> int | None:
        return None if name is None else names_of(self).only(role, name)

    def check(self, permutation: ArrayLike) -> Ints:
        """A closed tour may be listed from any node, and is turned to begin at its start."""
        nodes = each_once(permutation, self.size)
        if self.closed:
            return np.roll(nodes, -int(np.argmax(nodes == self._first))) if self.size else nodes
        for role, position, node in zip(Ends._fields, (0, -1), self._ends, strict=True):
            if node is not None and nodes[position] != node:
                name = names_of(self).name
                raise InputError(f"this path must {role} with {name(node)!r}, not with {name(nodes[position])!r}")
        return nodes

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
        nodes = self.check(permutation)
        visits = np.append(nodes, nodes[:1]) if self.closed and self.size > 1 else nodes
        return float(self._lengths(visits[:-1], visits[1:]).sum())

    @property
    def _first(self) -> int:
        return (self.closed and self._ends.start) or 0

    @cached_property
    def order_encoding(self) -> TourEncoding | PathEncoding:
        if self.closed:
            return TourEncoding(self.size, self._first)
        return PathEncoding(self.size, self._ends, self._is_symmetric)

    @cached_property
    def _is_symmetric(self) -> bool:
        return self._matrix is None or is_symmetric(self._matrix)

    def _legs(self) -> Floats:
        return np.roll(self.matrix(), -self._first, axis=(0, 1)) if self._first else self.matrix()

    def as_closed_route(self) -> ClosedRoute:
        legs = self._legs()
        if not self.closed:
            pinned = self._ends.legs(self.size, 1.0, symmetric=False)
            legs = bordered(legs, np.where(pinned == pinned.min(axis=1, keepdims=True, initial=0), 0.0, np.inf))
        return ClosedRoute(np.zeros_like(legs), legs, np.zeros(len(legs)), 0.0)

    @cached_property
    def _map(self) -> maps.Map:
        ends = None if self.closed else self._ends
        if self._matrix is None and self.size > maps.MOST_NODES_TABLED and not self._points.wide:
            return maps.from_points(self._points, np.roll(np.arange(self.size), -self._first), ends)
        return maps.from_matrix(self._legs(), ends)

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        return self._map.tolerance

    @property
    def penalty(self) -> float:  # type: ignore[override]
        return self._map.penalty

    def workspace(self) -> TourSpace:
        return new_space(self._map)

    def lower_bound(self) -> Bound | None:
        return self._map.bound()

    def layout(self) -> Layout:
        pinned = [(0, self._first)] if self.closed else zip((0, self.size - 1), self._ends, strict=True)
        ends = tuple((position, node) for position, node in pinned if node is not None)
        neighbourhood = NearMoves(ROUTE_KINDS, self._is_symmetric)
        elements = self.order_encoding.to_order(np.arange(self.size))[self.order_encoding.width - self.size :]
        return Layout(neighbourhood, elements, ends, self._map.near)

    def starting_at(self, first: int) -> Self:
        if not self.closed or self._ends != (None, None):
            return self
        turned = copy.copy(self)
        turned._ends = Ends(first, None)
        for cached in ("_map", "encoding"):
            vars(turned).pop(cached, None)
        return turned

    def defining_data(self) -> list[Any]:
        ends = [] if self.closed and not self._first else [self.closed, tuple(self._ends)]
        return [*([self.coordinates, self.metric] if self._matrix is None else [self._matrix]), *ends]

    def search_defaults(self) -> SearchDefaults:
        return SearchDefaults(step="local" if self.size <= MOST_NODES_FOR_LOCAL else "hop")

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
