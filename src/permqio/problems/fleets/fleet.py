"""A fleet's whole day: who serves which stops, and in which order."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from permqio import checks, tabular
from permqio.arrays import Array, Ints
from permqio.errors import InputError
from permqio.kernel.capabilities import Detailed, Prepared
from permqio.kernel.parameters import Breeding, SearchDefaults, Tuning
from permqio.kernel.problem import Problem
from permqio.labels import SelfNamed
from permqio.problems.fleets.audit import Auditor
from permqio.problems.fleets.checking import checked_constraints
from permqio.problems.fleets.encoding import Encoding, PlanEncoding
from permqio.problems.fleets.kernel_tables import KernelTables
from permqio.problems.fleets.mending import mended
from permqio.problems.fleets.model import Balance, Model
from permqio.problems.fleets.network import Network
from permqio.problems.fleets.nodes import Nodes, listed_rules, named_in
from permqio.problems.fleets.open_start import with_nowhere
from permqio.problems.fleets.penalties import Penalties, plan_penalties
from permqio.problems.fleets.plan_names import PlanNames
from permqio.problems.fleets.plans import FleetPlan
from permqio.problems.fleets.reasons import Reasons
from permqio.problems.fleets.vehicle_types import Node, VehicleType
from permqio.problems.fleets.visits import visits
from permqio.problems.routes.route import neighbour_sums
from permqio.search.start import Mendable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ROUNDING = 1e-14
"""Of the penalty for an unserved stop, which is above any sum that the search makes."""


class Fleet(Problem, Prepared, Detailed, SelfNamed, Mendable):
    """Stops to be shared out among vehicles at least cost. Arrays have an entry for each node.

    One number in place of an array stands for every stop. Nodes are named by their labels, or else by their rows.

    Args:
        distances: From row to column. `inf` is a missing leg, and the diagonal is not used. It may take any form
            that the matrix of a `TSP` does.
        vehicles: One `VehicleType`, or several.
        coordinates: In place of the distances, which are then worked out. Beside them, they are only for drawing.
        metric: Between the coordinates, as in a `TSP`.
        labels: A name for each node. By default the index of the distances, or of the coordinates.
        durations: Travel times. By default the distances.
        depots: The nodes that are no stops. By default those where a vehicle starts, ends or reloads.
        demands: What each stop gets from a depot: a number, or a row of amounts such as kilograms and pallets.
        pickups: What is taken from each stop to a depot.
        weights: What the demands weigh, for the energy. By default their first amount.
        pickup_weights: The same for the pickups.
        windows: When service may start: (opens, closes), a list of those, or None. An end may be None too.
        service_times: How long each stop takes.
        release_times: The trip that serves a stop leaves its depot no sooner than this.
        pairs: (pickup, delivery). One vehicle takes the pickup's load to the delivery, or both are left out.
        before: (a, b). Stops that are linked so share a vehicle, on which a comes before b. A directed graph gives
            its edges.
        prizes: The price of leaving each stop out. By default `inf`: it must be served.
        priorities: Where not all of those can be, the higher are kept first.
        importance: In place of priorities, which are tiers: the plan leaves out the least sum of it.
        setup_times: Before service, unless the visit before has the same location. The window is for its beginning.
        locations: A label for each node. By default each has its own.
        by_location: The matrices and coordinates have a row for each location, and `locations` names each node's row.
            The nodes' labels are then by default the index of `locations`.
        closed: Hours that no part of a visit may fall in, given as the windows are.
        lateness: How long after its last window each stop may still start.
        late_cost: For each unit of that time. By default a stop is late only where that saves a stop.
        promises: Times that stops should start by, or None. They are no rule.
        promise_cost: For each unit of time that a stop starts after its promise.
        first: Stops that must each be the first of their route. Those at one location may share that place.
        last: The same for the last.
        ranks: On a route, no stop follows one of a higher rank.
        together: Lists of stops that share a vehicle, in any sequence.
        all_or_none: Lists of stops of which all are served or none, by any vehicles.
        balance: "stops" or "duration", to give all vehicles even shares of that. A share is even within 4% of the
            duration, or within one stop from eight stops on.
        balance_cost: For each unit of the plan's `imbalance`. By default enough to send out one more vehicle.
    """

    MAX_NODES: ClassVar[int] = 10_001
    MAX_VEHICLES: ClassVar[int] = 100_000
    slow_cost: ClassVar[bool] = True

    def __init__(
        self,
        distances: Any = None,
        vehicles: VehicleType | Sequence[VehicleType] = (),
        *,
        coordinates: ArrayLike | None = None,
        metric: str = "euclidean",
        labels: Iterable[Node] | None = None,
        durations: ArrayLike | None = None,
        depots: Iterable[Node] | None = None,
        demands: ArrayLike | None = None,
        pickups: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        pickup_weights: ArrayLike | None = None,
        windows: Any = None,
        service_times: ArrayLike | None = None,
        release_times: ArrayLike | None = None,
        pairs: Iterable[Sequence[Node]] = (),
        before: Iterable[Sequence[Node]] = (),
        prizes: ArrayLike | None = None,
        priorities: ArrayLike | None = None,
        importance: ArrayLike | None = None,
        setup_times: ArrayLike | None = None,
        locations: Any = None,
        by_location: bool = False,
        closed: Any = None,
        lateness: ArrayLike | None = None,
        late_cost: float | None = None,
        promises: ArrayLike | None = None,
        promise_cost: float = 0.0,
        first: Iterable[Node] = (),
        last: Iterable[Node] = (),
        ranks: ArrayLike | None = None,
        together: Iterable[Iterable[Node]] = (),
        all_or_none: Iterable[Iterable[Node]] = (),
        balance: Balance | None = None,
        balance_cost: float | None = None,
    ) -> None:
        types = list(vehicles) if isinstance(vehicles, Iterable) else [vehicles]
        if not all(isinstance(kind, VehicleType) for kind in types) or not any(kind.count for kind in types):
            raise InputError(f"vehicles must be a VehicleType or a list of them, with some vehicle, not {vehicles!r}")
        checks.within_limit("a fleet, in vehicles,", sum(kind.count for kind in types), self.MAX_VEHICLES)
        if by_location and locations is None:
            raise InputError("by_location needs locations, which name each node's row")
        network = Network(distances, coordinates, metric, labels, locations if by_location else None, self.MAX_NODES)
        rules = listed_rules(
            depots=depots,
            pairs=pairs,
            before=before,
            first=first,
            last=last,
            together=together,
            all_or_none=all_or_none,
        )
        by_label = labels is not None or by_location or not tabular.is_frame(distances)
        self._nodes = nodes = Nodes.as_meant(network.labels, network.size, named_in(types, rules), by_label=by_label)
        types = [nodes.type_by_row(f"vehicles[{k}]", kind) for k, kind in enumerate(types)]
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
        aligned = {name: tabular.by_row_labels(name, values, network.labels) for name, values in by_node.items()}
        constraints = checked_constraints(
            network.size,
            types,
            late_cost=late_cost,
            promise_cost=promise_cost,
            balance=balance,
            name_of=nodes.name,
            **nodes.rules_by_row(rules),
            **aligned,
        )
        if late_cost is not None and lateness is None:
            raise InputError("late_cost does nothing without lateness, which says how late each stop may be")
        if balance_cost is not None:
            if balance is None:
                raise InputError("balance_cost does nothing without balance")
            balance_cost = checks.number("balance_cost", balance_cost, above=0)
        matrices = network.matrices(durations, types)
        self._model = Model(**vars(with_nowhere(constraints)), matrices=matrices, balance_cost=balance_cost)
        self._encoding = Encoding(self._model)
        self.size, self.coordinates = self._encoding.size, network.coordinates
        self.stops, self.depots = nodes.named_array(constraints.stops), nodes.named_array(constraints.depots)
        named_types = list(map(nodes.named_type, constraints.types))
        self.vehicles = tuple(named_types[kind] for kind in constraints.type_of_vehicle)
        """Each single vehicle, without its matrices."""

    def encode(self, routes: Iterable[Sequence[Node]]) -> Ints:
        """The permutation in which each vehicle drives its list of nodes. A depot in a list is a reload."""
        return self._names.encode(routes)

    def plan(self, permutation: Any) -> FleetPlan:
        """The routes, their times and loads, and the rules that they break. It also takes a result, or routes."""
        return self._nodes.named_plan(self._audit(permutation))

    def reasons(self, plan: Any) -> dict[Node, str]:
        """For each stop that a result, a plan or routes leave out, a few words on why."""
        audited = self._audit(plan)
        reasons = Reasons(self._auditor, audited, self._nodes.label)
        return {self._nodes.name(stop): reasons.of(stop) for stop in audited.unserved}

    def visits(self, plan: Any) -> list[dict[str, Any]]:
        """A row for each visit of a result, a plan or routes, as `pandas.DataFrame` and `csv.DictWriter` take them.

        The columns are `vehicle`, `node` (its label, if it has one), `kind` (start, stop, reload or end), the
        `distance` from the visit before, `arrival`, `start`, `departure`, `late`, and the `load` on leaving.
        """
        return list(visits(self._model, self._audit(plan), self._nodes.label))

    def plot(self, plan: Any) -> "Figure":
        """A Matplotlib figure of a result, a plan or routes: a map, or without coordinates the visits over time."""
        from permqio.problems.fleets.drawing import plot_plan

        return plot_plan(self._model, self._audit(plan), self.coordinates, self._nodes.label)

    def cost(self, permutation: Any) -> float:
        """The plan's cost, with penalties for unserved stops, concessions and imbalance. `inf` if it breaks a rule."""
        plan, (unit, weights, concession, imbalance) = self._audit(permutation), self._penalties
        if plan.violations:
            return math.inf
        cost = plan.cost + concession * plan.concessions + imbalance * plan.imbalance
        return float(cost + unit * weights[plan.unserved].sum())

    def details(self, permutation: Ints) -> dict[str, Any]:
        plan = self.plan(permutation)
        return {"routes": plan.routes, "unserved": plan.unserved, "feasible": plan.feasible}

    def own_names(self) -> PlanNames:
        return self._names

    def mended(self, permutation: Ints) -> Ints:
        return self._encoding.encode(mended(self._auditor, self._encoding.decode(permutation)[0]), int)

    def _audit(self, plan: Any) -> FleetPlan:
        """With nodes as rows."""
        return self._auditor.plan(*self._encoding.decode(self.check(self._names.permutation("the plan", plan))))

    @cached_property
    def _names(self) -> PlanNames:
        return PlanNames(self._model, self._encoding, self._nodes)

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
