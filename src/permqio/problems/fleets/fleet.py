"""A fleet's whole day: who serves which stops, and in which order."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.capabilities import Detailed, Prepared
from permqio.kernel.encoding import OrderEncoding
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import Problem
from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.checking import checked_constraints
from permqio.problems.fleets.encoding import Encoding
from permqio.problems.fleets.kernel_tables import KernelTables
from permqio.problems.fleets.leg_matrices import Matrices
from permqio.problems.fleets.model import Balance, Model
from permqio.problems.fleets.penalties import Penalties, plan_penalties
from permqio.problems.fleets.plans import FleetPlan
from permqio.problems.fleets.vehicle_types import VehicleType
from permqio.problems.routes.route import neighbour_sums

ROUNDING = 1e-14
"""Of the penalty for an unserved stop, which is above any sum that the search makes."""


class PlanEncoding(OrderEncoding):
    """An order is the permutation, whose stops are the elements from 1 up to `first_reload`."""

    def __init__(self, size: int, first_reload: int) -> None:
        super().__init__(size, pinned=1)
        self._first_reload = first_reload

    @property
    def log_states(self) -> float:
        return super().log_states if self._first_reload > 1 else 0.0

    def random_orders(self, random: np.random.Generator, count: int) -> Array:
        """Plans that serve nobody, with the stops shuffled. Next to no other random order would keep the rules."""
        orders = np.tile(np.arange(self.width, dtype=np.int32), (count, 1))
        stops = orders[:, 1 : self._first_reload]
        stops[:] = random.permuted(stops, axis=1)
        return orders


class Fleet(Problem, Prepared, Detailed):
    """Stops to be shared out among vehicles at least cost. Arrays have an entry for each row of `distances`.

    Args:
        distances: From row to column. `inf` is a missing leg, and the diagonal is not used.
        vehicles: One `VehicleType`, or several.
        durations: Travel times. By default the distances.
        depots: The nodes that are no stops. By default those where a vehicle starts, ends or reloads.
        demands: What each stop gets from a depot: a number, or a row of amounts such as kilograms and pallets.
        pickups: What is taken from each stop to a depot.
        weights: What the demands weigh, for the energy. By default their first amount.
        pickup_weights: The same for the pickups.
        windows: When service may start: (opens, closes), a list of those, or None.
        service_times: How long each stop takes.
        release_times: The trip that serves a stop leaves its depot no sooner than this.
        pairs: (pickup, delivery). One vehicle takes the pickup's load to the delivery, or both are left out.
        before: (a, b). Stops that are linked so share a vehicle, on which a comes before b.
        prizes: The price of leaving each stop out. By default `inf`: it must be served.
        priorities: Where not all of those can be, the higher are kept first.
        importance: In place of priorities, which are tiers: the plan leaves out the least sum of it.
        setup_times: Before service, unless the visit before has the same location. The window is for its beginning.
        locations: A label for each node. By default each has its own.
        closed: Hours that no part of a visit may fall in, given as the windows are.
        lateness: How long after its last window each stop may still start.
        late_cost: For each unit of that time. By default a stop is late only where that saves a stop.
        promises: Times that stops should start by, or `inf`. They are no rule.
        promise_cost: For each unit of time that a stop starts after its promise.
        first: Stops that must each be the first of their route. Those at one location may share that place.
        last: The same for the last.
        ranks: On a route, no stop follows one of a higher rank.
        together: Lists of stops that share a vehicle, in any sequence.
        all_or_none: Lists of stops of which all are served or none, by any vehicles.
        balance: "stops" or "duration", to give all vehicles even shares of that. A share is even within 5% of the
            duration, or within one stop from eight stops on.
        balance_cost: For each unit of the plan's `imbalance`. By default enough to send out one more vehicle.
    """

    MAX_NODES: ClassVar[int] = 10_001
    MAX_VEHICLES: ClassVar[int] = 100_000
    slow_cost: ClassVar[bool] = True

    def __init__(
        self,
        distances: ArrayLike,
        vehicles: VehicleType | Sequence[VehicleType],
        *,
        durations: ArrayLike | None = None,
        depots: Iterable[int] | None = None,
        demands: ArrayLike | None = None,
        pickups: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        pickup_weights: ArrayLike | None = None,
        windows: Any = None,
        service_times: ArrayLike | None = None,
        release_times: ArrayLike | None = None,
        pairs: Iterable[Sequence[int]] = (),
        before: Iterable[Sequence[int]] = (),
        prizes: ArrayLike | None = None,
        priorities: ArrayLike | None = None,
        importance: ArrayLike | None = None,
        setup_times: ArrayLike | None = None,
        locations: Any = None,
        closed: Any = None,
        lateness: ArrayLike | None = None,
        late_cost: float | None = None,
        promises: ArrayLike | None = None,
        promise_cost: float = 0.0,
        first: Iterable[int] = (),
        last: Iterable[int] = (),
        ranks: ArrayLike | None = None,
        together: Iterable[Iterable[int]] = (),
        all_or_none: Iterable[Iterable[int]] = (),
        balance: Balance | None = None,
        balance_cost: float | None = None,
    ) -> None:
        types = list(vehicles) if isinstance(vehicles, Iterable) else [vehicles]
        if not all(isinstance(kind, VehicleType) for kind in types) or not any(kind.count for kind in types):
            raise InputError(f"vehicles must be a VehicleType or a list of them, with some vehicle, not {vehicles!r}")
        checks.within_limit("a fleet, in vehicles,", sum(kind.count for kind in types), self.MAX_VEHICLES)
        size, labels = checks.length("distances", distances), tabular.square_labels(distances)
        checks.within_limit("a fleet, in rows of distances,", size, self.MAX_NODES)
        by_node = {
            "demands": demands,
            "pickups": pickups,
            "weights": weights,
            "pickup_weights": pickup_weights,
            "windows": windows,
            "service_times": service_times,
            "release_times": release_times,
            "prizes": prizes,
            "priorities": priorities,
            "importance": importance,
            "setup_times": setup_times,
            "locations": locations,
            "closed": closed,
            "lateness": lateness,
            "promises": promises,
            "ranks": ranks,
        }
        aligned = {name: tabular.by_row_labels(name, values, labels) for name, values in by_node.items()}
        constraints = checked_constraints(
            size,
            types,
            depots=depots,
            pairs=pairs,
            before=before,
            late_cost=late_cost,
            promise_cost=promise_cost,
            first=first,
            last=last,
            together=together,
            all_or_none=all_or_none,
            balance=balance,
            **aligned,
        )
        if late_cost is not None and lateness is None:
            raise InputError("late_cost does nothing without lateness, which says how late each stop may be")
        if balance_cost is not None:
            if balance is None:
                raise InputError("balance_cost does nothing without balance")
            balance_cost = checks.number("balance_cost", balance_cost, above=0)
        matrices = Matrices(distances, durations, types)
        self._model = Model(**vars(constraints), matrices=matrices, balance_cost=balance_cost)
        self._encoding = Encoding(self._model)
        self.size, self.stops, self.depots = self._encoding.size, constraints.stops, constraints.depots
        self.vehicles = tuple(self._model.types[kind] for kind in self._model.type_of_vehicle)
        """Each single vehicle, without its matrices."""

    def encode(self, routes: Iterable[Sequence[int]]) -> Ints:
        """The permutation in which each vehicle drives its list of nodes. A depot in a list is a reload."""
        return self._encoding.encode(routes)

    def plan(self, permutation: ArrayLike) -> FleetPlan:
        """The routes, their times and loads, and the rules that they break."""
        return self._auditor.plan(*self._encoding.decode(self.check(permutation)))

    def cost(self, permutation: ArrayLike) -> float:
        """The plan's cost, with penalties for unserved stops, concessions and imbalance. `inf` if it breaks a rule."""
        plan, (unit, weights, concession, imbalance) = self.plan(permutation), self._penalties
        if plan.violations:
            return math.inf
        cost = plan.cost + concession * plan.concessions + imbalance * plan.imbalance
        return cost + unit * float(weights[plan.unserved].sum())

    def details(self, permutation: Ints) -> dict[str, Any]:
        plan = self.plan(permutation)
        return {"routes": plan.routes, "unserved": plan.unserved, "feasible": plan.feasible}

    @cached_property
    def _auditor(self) -> Auditor:
        return Auditor(self._model, self._model.matrices.legs)

    @cached_property
    def _penalties(self) -> Penalties:
        return plan_penalties(self._model)

    @cached_property
    def _tables(self) -> KernelTables:
        return KernelTables(self._model, self._encoding, self._penalties)

    def prepare(self) -> None:
        _ = self._tables

    def workspace(self) -> tuple[Any, ...]:
        return self._tables.workspace()

    @property
    def penalty(self) -> float:  # type: ignore[override]
        return self._penalties.unit

    @property
    def tolerance(self) -> float:  # type: ignore[override]
        return ROUNDING * self._penalties.unit

    @cached_property
    def order_encoding(self) -> PlanEncoding:
        return PlanEncoding(self.size, self._encoding.first_reload)

    def defining_data(self) -> Iterable[Any]:
        return self._model.defining_data()

    def search_defaults(self) -> SearchDefaults:
        return SearchDefaults(step="hop")

    def traits(self, orders: Array) -> Array:
        """The sum of each stop's two neighbours, where any marker counts as 0."""
        stops = np.where(orders < self._encoding.first_reload, orders, 0)
        return neighbour_sums(orders, stops)[:, : self._encoding.first_reload]

    def breeding(self, step: str) -> Breeding:
        """Few members, whose children are annealed afresh, each time from a little colder."""
        stops = max(len(self.stops), 1)
        return Breeding(
            life=80 * stops,
            generations=12,
            growth=0.4,
            ageing=0.2,
            spacing=0.15,
            temperatures=6,
            ends=(1.0, 0.033),
            worthwhile=2500 * stops if step == "hop" else math.inf,
        )

    def tuning(self, step: str) -> Tuning:
        if step == "adjacent":
            return super().tuning(step)
        # The engine counts steps for each element, of which the vehicles and reloads need none.
        stops = len(self.stops) / self.size or 1.0
        return Tuning(
            hot=1.7, cold=0.033, by_median=True, sweeps=2000 * stops, melt=100 * stops, speed=2e5, visit=100, kinds=1
        )
