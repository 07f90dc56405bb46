"""OR-Tools' routing solver with guided local search. Matrices are handed over whole, so it never calls Python."""

import math

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import FirstSolutionStrategy, LocalSearchMetaheuristic

from benchmarks.fleets.referee import Model, Routes
from benchmarks.harness.trial import Trial
from benchmarks.referee import Round, Tour
from benchmarks.solvers.inputs import enough_vehicles, shuffled_nodes, travel_times, whole


def solve(model: Tour | Round | Model, trial: Trial) -> None:
    form = FleetForm(model) if isinstance(model, Model) else TourForm(model, trial.seed)
    routing = form.routing
    successors = [routing.NextVar(index) for index in range(routing.Size())]

    def on_solution() -> None:
        cost = routing.CostVar().Min()
        if cost < form.penalty and cost / form.units < trial.best:
            trial.offer(cost / form.units, [successor.Value() for successor in successors])
            if trial.over:
                routing.CancelSearch()

    routing.AddAtSolutionCallback(on_solution)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = form.first_solution()
    parameters.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * trial.budget))
    routing.CloseModelWithParameters(parameters)
    # No single move gains by a reload, so they are dealt out beforehand, and the insertions fill the trips between.
    count, start = routing.vehicles(), None
    if form.reloads:
        start = routing.ReadAssignmentFromRoutes([form.reloads[vehicle::count] for vehicle in range(count)], True)
    trial.decode = form.decode
    trial.start()
    routing.SolveFromAssignmentWithParameters(start, parameters)


class TourForm:
    """One vehicle and no rules. The seed renumbers the nodes."""

    units, penalty, reloads = 1, math.inf, ()

    def __init__(self, model: Tour | Round, seed: int) -> None:
        self.nodes = shuffled_nodes(model.size, np.random.default_rng(seed))
        self.legs = (model.tour if isinstance(model, Round) else model).matrix[np.ix_(self.nodes, self.nodes)]
        self.manager = pywrapcp.RoutingIndexManager(model.size, 1, 0)
        self.routing = pywrapcp.RoutingModel(self.manager)
        arc_costs = self.legs
        if isinstance(model, Round):
            arc_costs = model.vehicle * self.legs
            self._add_energy(model.parcels[self.nodes])
        self.routing.SetArcCostEvaluatorOfAllVehicles(self.routing.RegisterTransitMatrix(arc_costs.tolist()))

    def first_solution(self) -> int:
        """Those that led furthest in trial runs. Nearest neighbour often trails by several per cent."""
        symmetric = np.array_equal(self.legs, self.legs.T)
        return FirstSolutionStrategy.CHRISTOFIDES if symmetric else FirstSolutionStrategy.GLOBAL_CHEAPEST_ARC

    def decode(self, following: list[int]) -> list[int]:
        return [0, *_visits(self, following, 0)]

    def _add_energy(self, parcels: np.ndarray) -> None:
        """Add load × distance. This form got further in 10 s than soft upper bounds on the distance to each stop."""
        routing, payload = self.routing, int(parcels.sum())
        routing.AddMatrixDimension(self.legs.tolist(), int(self.legs.max()) * len(self.legs), True, "distance")
        routing.AddVectorDimension((-parcels).tolist(), payload, False, "load")
        routing.GetDimensionOrDie("load").CumulVar(routing.Start(0)).SetValue(payload)
        routing.SetPathEnergyCostOfVehicle("load", "distance", 1, 0)


class FleetForm:
    """A dimension for each rule. A reload is a copy of the depot, and an idle one stands beside another for free."""

    def __init__(self, model: Model) -> None:
        self.model, self.places = model, enough_vehicles(model)
        self.vehicles = vehicles = [model.vehicles[place] for place in self.places]
        size, first = len(model.legs), vehicles[0]
        copies = math.ceil(1.5 * model.demands.sum() / first.capacity) if first.reloads else 0
        self.nodes = np.append(np.arange(size), np.full(copies, first.start))
        starts, ends = [vehicle.start for vehicle in vehicles], [vehicle.end for vehicle in vehicles]
        self.manager = pywrapcp.RoutingIndexManager(len(self.nodes), len(vehicles), starts, ends)
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.stops = {stop: self.manager.NodeToIndex(stop) for stop in model.stops}
        self.reloads = [self.manager.NodeToIndex(size + copy) for copy in range(copies)]
        self.legs = whole(model, model.legs)[np.ix_(self.nodes, self.nodes)]
        self.units = model.scale * model.cost_divisor
        self.penalty = math.inf

        if model.demands.any():
            self._add_loads()
        if model.windows is not None:
            self._add_times()
        if model.releases is not None:
            self._add_releases()
        self._add_costs()
        self._add_choices()
        self._add_links()

    def first_solution(self) -> int:
        """Those that led furthest in short trial runs."""
        model = self.model
        if len(model.vehicles) == 1:
            return FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
        if model.windows is None:
            return FirstSolutionStrategy.SAVINGS
        plain = len(set(model.vehicles)) == 1 and not model.pairs and model.prizes is None and model.releases is None
        return FirstSolutionStrategy.PATH_CHEAPEST_ARC if plain else FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION

    def decode(self, following: list[int]) -> Routes:
        routes: Routes = [[] for _ in self.model.vehicles]
        for vehicle, place in enumerate(self.places):
            routes[place] = _visits(self, following, vehicle)
        # The load grows along a route here. The legs are symmetric, so a delivery is the same route backwards.
        return routes if self.model.vehicle_weight is None else [route[::-1] for route in routes]

    def _dimension(self, name: str, steps: np.ndarray, slack: int, most: int, *, from_zero: bool):
        register = self.routing.RegisterTransitMatrix if steps.ndim == 2 else self.routing.RegisterUnaryTransitVector
        self.routing.AddDimension(register(steps.tolist()), slack, most, from_zero, name)
        return self.routing.GetDimensionOrDie(name)

    def _odometer(self):
        return self._dimension("distance", self.legs, 0, int(self.legs.max()) * len(self.legs), from_zero=True)

    def _only_reloads_have_slack(self, dimension) -> None:
        for index in set(range(self.routing.Size())) - set(self.reloads):
            dimension.SlackVar(index).SetValue(0)

    def _add_loads(self) -> None:
        capacities = [round(vehicle.capacity) for vehicle in self.vehicles]
        demands = np.round(self.model.demands).astype(int).tolist() + [-capacities[0]] * len(self.reloads)
        transit = self.routing.RegisterUnaryTransitVector(demands)
        self.routing.AddDimensionWithVehicleCapacity(
            transit, capacities[0] if self.reloads else 0, capacities, True, "load"
        )
        self._only_reloads_have_slack(self.routing.GetDimensionOrDie("load"))

    def _add_times(self) -> None:
        model, routing = self.model, self.routing
        steps = (travel_times(model) + whole(model, model.service)[:, None])[np.ix_(self.nodes, self.nodes)]
        windows = whole(model, model.windows).tolist()
        horizon = max(closes for _, closes in windows)
        time = self._dimension("time", steps, horizon, horizon, from_zero=False)
        for stop, index in self.stops.items():
            time.CumulVar(index).SetRange(*windows[stop])
        for number, vehicle in enumerate(self.vehicles):
            time.CumulVar(routing.Start(number)).SetRange(*windows[vehicle.start])
            time.CumulVar(routing.End(number)).SetRange(*windows[vehicle.end])
            if math.isfinite(vehicle.max_duration):
                time.SetSpanUpperBoundForVehicle(int(whole(model, vehicle.max_duration)), number)

    def _add_releases(self) -> None:
        """A dimension carries along each trip the time at which it left the depot."""
        routing, time = self.routing, self.routing.GetDimensionOrDie("time")
        horizon = int(whole(self.model, self.model.windows.max()))
        left = self._dimension("left", np.zeros(len(self.nodes), dtype=int), horizon, horizon, from_zero=False)
        self._only_reloads_have_slack(left)
        for stop, index in self.stops.items():
            left.CumulVar(index).SetMin(int(whole(self.model, self.model.releases[stop])))
        for index in [*self.reloads, *map(routing.Start, range(len(self.vehicles)))]:
            routing.solver().Add(left.CumulVar(index) + left.SlackVar(index) <= time.CumulVar(index))

    def _add_costs(self) -> None:
        model, routing = self.model, self.routing
        if model.cumulative:
            arrivals = self._odometer()
            for index in self.stops.values():
                arrivals.SetCumulVarSoftUpperBound(index, 0, 1)
            return
        rates = [round(model.vehicle_weight or vehicle.unit_cost) for vehicle in self.vehicles]
        evaluators = {rate: routing.RegisterTransitMatrix((rate * self.legs).tolist()) for rate in set(rates)}
        for number, vehicle in enumerate(self.vehicles):
            routing.SetArcCostEvaluatorOfVehicle(evaluators[rates[number]], number)
            routing.SetFixedCostOfVehicle(int(whole(model, vehicle.fixed_cost)), number)
        if model.vehicle_weight is not None:
            self._odometer()
            for number in range(len(self.vehicles)):
                routing.SetPathEnergyCostOfVehicle("load", "distance", 1, number)

    def _add_choices(self) -> None:
        """Who may serve a stop, and whether anyone has to."""
        model, routing = self.model, self.routing
        # With a tight fleet the first solution fails, unless it may drop stops for more than any plan costs.
        if model.prizes is None and not model.before and len(self.vehicles) == len(model.vehicles):
            dearest = max(
                vehicle.unit_cost * self.legs.max() + model.scale * vehicle.fixed_cost for vehicle in self.vehicles
            )
            self.penalty = round(2 * len(self.nodes) * dearest * (len(self.nodes) if model.cumulative else 1))
        for stop, index in self.stops.items():
            price = self.penalty if model.prizes is None else whole(model, model.prizes[stop])
            if math.isfinite(price):
                routing.AddDisjunction([index], int(price))
            for number, vehicle in enumerate(self.vehicles):
                if vehicle.allowed is not None and stop not in vehicle.allowed:
                    routing.VehicleVar(index).RemoveValue(number)

    def _add_links(self) -> None:
        routing, solver = self.routing, self.routing.solver()
        for pair in self.model.pairs:
            pickup, delivery = map(self.stops.get, pair)
            time = routing.GetDimensionOrDie("time")
            routing.AddPickupAndDelivery(pickup, delivery)
            solver.Add(routing.VehicleVar(pickup) == routing.VehicleVar(delivery))
            solver.Add(time.CumulVar(pickup) <= time.CumulVar(delivery))
        if self.model.before:
            rank = self._dimension("rank", np.ones(len(self.nodes), dtype=int), 0, len(self.nodes), from_zero=True)
            for first, second in self.model.before:
                rank.AddNodePrecedence(self.stops[first], self.stops[second], 1)


def _visits(form: TourForm | FleetForm, following: list[int], vehicle: int) -> list[int]:
    """The instance's nodes between a vehicle's two ends."""
    nodes, index = [], following[form.routing.Start(vehicle)]
    while not form.routing.IsEnd(index):
        nodes.append(int(form.nodes[form.manager.IndexToNode(index)]))
        index = following[index]
    return nodes
