"""The paper's problem: the order of one vehicle's stops that takes least energy."""

import numbers
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Floats, Ints
from permqio.errors import InputError
from permqio.kernel.capabilities import Labelled, WarmStart, WarmStartable, names_of
from permqio.kernel.encoding import OrderEncoding
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import cost_of_order
from permqio.problems.deliveries.network import Cargo, Network, from_matrix, from_points
from permqio.problems.deliveries.space import DeliverySpace, new_space
from permqio.problems.routes.held_karp import ClosedRoute
from permqio.problems.routes.legs import NO_MATRIX
from permqio.problems.routes.metrics import METRICS
from permqio.problems.routes.points import Points
from permqio.problems.routes.reconnect import ROUTE_KINDS
from permqio.problems.routes.route import RouteProblem, backwards
from permqio.problems.tours.tsp import TSP

MOST_STOPS_FOR_LOCAL = 30
"""Beyond this, single moves freeze into the wrong overall shape, and hops do better."""
LIGHT_PAYLOAD = 0.5
"""Up to this share of the vehicle's weight, the best route is close to the shortest tour."""
FEWEST_STOPS_FOR_TOUR = 100
"""Fewer are solved as quickly without that tour."""
MOST_NODES_TABLED = 1500
"""Up to here a matrix is made from the coordinates, for the better neighbours that it gives."""
FEWEST_KICKS, STOPS_PER_KICK = 20, 25
"""A child's hops. It needs far more than a tour's, as under load fewer of a mate's cycles carry over."""


class Legs(NamedTuple):
    """A route, leg by leg. `loads` is the payload on board, without the vehicle."""

    origins: Ints
    destinations: Ints
    loads: Floats
    costs: Floats


class DeliveryEncoding(OrderEncoding):
    """An order numbers the `nodes` anew, which leave out a fixed last stop."""

    def __init__(self, nodes: Ints, end: str | int) -> None:
        super().__init__(len(nodes), pinned=1)
        self._nodes, self._end = nodes, end

    def to_order(self, permutation: Ints) -> Array:
        return np.searchsorted(self._nodes, permutation[: self.width])

    def to_permutation(self, order: Array) -> Ints:
        return np.append(self._nodes[order], self._end) if isinstance(self._end, int) else self._nodes[order]


class Delivery(RouteProblem, Labelled, WarmStartable):
    """Leg i → j costs (vehicle_weight + payload on board) · coefficients[i, j] + resistance[i, j].

    Node 0 is the depot. The vehicle leaves it with all `weights`, and at node i drops weights[i] and takes on
    pickups[i]. The matrices may be asymmetric or negative, `inf` forbids a leg, and the diagonal is not used.
    The route ends at the "depot", anywhere ("open"), or at the node `end`, which a permutation must then list last.
    Where the nodes have labels, `end` goes by them.

    In place of `coefficients`, they can be the distances between `coordinates` by a `metric`, as in a `TSP`.
    """

    MAX_SIZE: ClassVar[int] = 10_001

    def __init__(
        self,
        coefficients: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        vehicle_weight: float | None = None,
        resistance: ArrayLike | None = None,
        *,
        pickups: ArrayLike | None = None,
        end: Any = "depot",
        coordinates: ArrayLike | None = None,
        metric: str = "euclidean",
    ) -> None:
        if (coefficients is None) == (coordinates is None):
            raise InputError("a delivery needs either coefficients or coordinates, and not both")
        if weights is None or vehicle_weight is None:
            raise InputError(f"a delivery needs {'weights' if weights is None else 'a vehicle_weight'}")
        self.metric = checks.choice("metric", metric, METRICS)
        self._points = None if coordinates is None else Points(coordinates, metric, "a delivery", self.MAX_SIZE)
        self.coordinates = None if self._points is None else self._points.coordinates
        self.labels = tabular.row_labels(coordinates)
        if coefficients is not None:
            table = tabular.square("coefficients", coefficients, "a delivery", self.MAX_SIZE, legs=True)
            self.coefficients, self.labels = table
        self.size = len(self.coefficients if self.coordinates is None else self.coordinates)
        self.resistance = None if resistance is None else self._legs("resistance", resistance)
        self.weights = self._parcels("weights", weights)
        self.pickups = self._parcels("pickups", np.zeros(self.size) if pickups is None else pickups)
        self.vehicle_weight = checks.number("vehicle_weight", vehicle_weight, least=0)
        end = self._row(end)
        is_node = isinstance(end, numbers.Integral) and not isinstance(end, bool) and 0 <= int(end) < self.size
        if not is_node and not (isinstance(end, str) and end in ("depot", "open")):
            raise InputError(f'end must be "depot", "open" or a node from 0 to {self.size - 1}, not {end!r}')
        self.end: str | int = end if isinstance(end, str) else int(end) or "depot"
        # A fixed last stop is no part of the search: it takes the place of the return to the depot.
        self._nodes = np.array([node for node in range(self.size) if node != self.end], np.int64)

    def _row(self, end: Any) -> Any:
        """A label's row. A number is a row itself if it is the depot's, or if no label could be taken for one."""
        names = names_of(self)
        if self.labels is None or (isinstance(end, str) and end in ("depot", "open")):
            return end
        is_row = isinstance(end, numbers.Integral) and not (end and any(map(names.has, range(self.size))))
        return end if is_row and not names.has(end) else names.only("end", end)

    @cached_property
    def coefficients(self) -> Floats:
        """From coordinates, this matrix is only made if it is asked for."""
        assert self._points is not None
        return checks.handed_over(self._points.matrix())

    def _legs(self, name: str, values: ArrayLike) -> Floats:
        values = tabular.by_both_labels(name, values, self.labels)
        return checks.table(name, values, (self.size, self.size), forbidden=True, diagonal=False)

    def _parcels(self, name: str, values: ArrayLike) -> Floats:
        parcels = checks.table(name, tabular.by_row_labels(name, values, self.labels), (self.size,), negative=False)
        if self.size and parcels[0]:
            raise InputError(f"{name}[0] is {parcels[0]}, but node 0 is the depot and its entry must be 0")
        return parcels

    def check(self, permutation: ArrayLike) -> Ints:
        route = super().check(permutation)
        if isinstance(self.end, int) and route[-1] != self.end:
            name = names_of(self).name
            raise InputError(f"this route must end with node {name(self.end)!r}, but it ends with {name(route[-1])!r}")
        return route

    def legs(self, permutation: ArrayLike) -> Legs:
        """The load and the cost of each leg."""
        route = self.check(permutation)
        if self.end == "depot" and self.size > 1:
            route = np.append(route, 0)
        origins, destinations = route[:-1], route[1:]
        loads = np.cumsum(self.weights[destinations][::-1])[::-1] + np.cumsum(self.pickups[origins])
        rates, fixed = self._parts(origins, destinations)
        return Legs(origins, destinations, loads, (self.vehicle_weight + loads) * rates + fixed)

    def _parts(self, origins: Array, destinations: Array) -> tuple[Floats, Floats]:
        """C and ρ of these legs. A forbidden leg is infinite in ρ alone, so that it stays so under no load."""
        cells = (origins, destinations)
        rates = self.coefficients[cells] if self._points is None else self._points.lengths(*cells)
        fixed = np.zeros(rates.shape) if self.resistance is None else self.resistance[cells]
        forbidden = np.isinf(rates) | np.isinf(fixed)
        rates[forbidden], fixed[forbidden] = 0.0, np.inf
        return rates, fixed

    def cost(self, permutation: ArrayLike) -> float:
        """The paper's equation for the energy of a route."""
        return float(self.legs(permutation).costs.sum())

    def as_closed_route(self) -> ClosedRoute:
        rates, fixed = self._parts(*np.ix_(self._nodes, self._arrivals))
        for matrix in (rates, fixed):
            np.fill_diagonal(matrix, 0.0)
            if self.end == "open":
                matrix[:, 0] = 0.0
        return ClosedRoute(rates, fixed, *self._cargo)

    @property
    def _arrivals(self) -> Ints:
        """Where a leg into each node of the closed route really goes."""
        return np.append(self.end, self._nodes[1:]) if isinstance(self.end, int) else self._nodes

    @property
    def _cargo(self) -> Cargo:
        """A pickup is a negative parcel in a vehicle that is heavier by it."""
        for_the_end = self.weights[self.end] if isinstance(self.end, int) else 0.0
        empty = self.vehicle_weight + self.pickups[self._nodes].sum() + for_the_end
        return Cargo((self.weights - self.pickups)[self._nodes], float(empty))

    def _closed(self, matrix: Floats) -> Floats:
        """The matrix of the closed route that costs what this one does."""
        if isinstance(self.end, int):
            return matrix[np.ix_(self._nodes, self._arrivals)]
        return matrix if self.end == "depot" else np.where(self._nodes > 0, matrix, 0.0)

    @cached_property
    def order_encoding(self) -> DeliveryEncoding:
        return DeliveryEncoding(self._nodes, self.end)

    @cached_property
    def _network(self) -> Network:
        if self._points is not None and self._is_matrix_free:
            return from_points(
                self._points, self._nodes, None if self.end == "open" else self._arrivals[0], self._cargo
            )
        rates = self.coefficients if self._points is None else self._points.compiled_matrix()
        fixed = NO_MATRIX if self.resistance is None else self._closed(self.resistance)
        return from_matrix(self._closed(rates), fixed, self._cargo)

    @property
    def _is_matrix_free(self) -> bool:
        """Whether the search does without a matrix."""
        return (
            self._points is not None
            and not self._points.wide
            and self.resistance is None
            and self.size > MOST_NODES_TABLED
        )

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        return self._network.tolerance

    @property
    def penalty(self) -> float:  # type: ignore[override]
        return self._network.penalty

    def workspace(self) -> DeliverySpace:
        return new_space(self._network)

    def defining_data(self) -> Iterator[Any]:
        """A delivery from coordinates is the same problem as one from their matrix. Rows spare a copy of the whole."""
        yield from self.coefficients if self._points is None else self._points.rows()
        yield from [None] if self.resistance is None else self.resistance
        yield from (self.weights, self.pickups, self.vehicle_weight, self.end)

    @property
    def _is_light(self) -> bool:
        return bool((self.weights + self.pickups).sum() <= LIGHT_PAYLOAD * self.vehicle_weight)

    def warm_start(self) -> WarmStart | None:
        """With a light payload, the shortest tour under the mean load."""
        if not (self._is_light and self.order_encoding.width > FEWEST_STOPS_FOR_TOUR):
            return None
        return WarmStart(self._tour(), self._better_way_round)

    def _tour(self) -> TSP:
        plain = self.resistance is None and self.end == "depot"
        if self.coordinates is not None and (plain or self._is_matrix_free):
            # Among so many legs, the one that another ending would change hardly matters.
            return TSP(coordinates=self.coordinates[self._nodes], metric=self.metric)
        if plain:
            return TSP(self.coefficients)
        lengths, fixed, _, _ = self.as_closed_route()
        lengths *= self._cargo.usual
        lengths += fixed
        return TSP(checks.handed_over(lengths))

    def _better_way_round(self, tour: Ints) -> Array:
        return min(tour, backwards(tour), key=lambda order: cost_of_order(self, order))

    def search_defaults(self) -> SearchDefaults:
        return SearchDefaults(step="local" if self.order_encoding.width - 1 <= MOST_STOPS_FOR_LOCAL else "hop")

    def tuning(self, step: str) -> Tuning:
        if step == "hop":
            # The heavier the payload, the more the route's overall shape matters, and changing that takes heat.
            hot, cold = (0.15, 0.02) if self._is_light else (0.3, 0.03)
            return Tuning(hot=hot, cold=cold, sweeps=4, speed=1e7, visit=20 * self.size, kinds=ROUTE_KINDS)
        if step == "adjacent":
            return super().tuning(step)
        return Tuning(hot=0.2, cold=0.003, sweeps=2 * self.size, visit=4 * self.size, kinds=ROUTE_KINDS)

    def breeding(self, step: str) -> Breeding:
        if step != "hop":
            return super().breeding(step)
        return Breeding(
            life=10 * self.size,
            generations=65,
            growth=0.75,
            most=60,
            spacing=0.25,
            steps=FEWEST_KICKS + self.size // STOPS_PER_KICK,
            ends=(0.1, 0.005),
            worthwhile=10 * self.size * max(500, self.size),  # A long route's founders are dear.
        )
