"""PyVRP's iterated local search, on a tour, a fleet or a dispatcher's day."""

import math
import warnings
from functools import partial

import numpy as np
import pyvrp

from benchmarks.fleets.day import HOUR, METRES_A_SECOND, Day
from benchmarks.fleets.referee import Model, Routes, Vehicle
from benchmarks.harness.trial import Trial
from benchmarks.referee import Tour
from benchmarks.solvers.inputs import travel_times, vehicle_types, whole

# Twice the default. On one long route that came closer after both 1 s and 10 s.
TOUR_NEIGHBOURS = 100
DAY_UNITS = 10**5  # in one of money
DAY_PRIZE = 300 * DAY_UNITS


class Logger(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(self, trial: Trial, units: float) -> None:
        self.trial, self.units = trial, units

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        if best.is_feasible():
            cost = best.distance_cost() + best.duration_cost() + best.fixed_vehicle_cost() + best.uncollected_prizes()
            self.trial.offer(cost / self.units, best)


def solve(model: Tour | Model | Day, trial: Trial) -> None:
    warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)  # The report counts the missing plans.
    match model:
        case Tour():
            trial.decode = lambda solution: [0, *_clients(solution.routes()[0])]
            data = _tour_data(model)
            # Its own random start takes seconds to untangle on one long route.
            start = pyvrp.Solution(data, [[node - 1 for node in _nearest_neighbours(model.matrix)[1:]]])
            _search(
                data, trial, 1, start, neighbourhood=pyvrp.search.NeighbourhoodParams(num_neighbours=TOUR_NEIGHBOURS)
            )
        case Model():
            trial.decode = partial(_fleet_routes, model)
            _search(_fleet_data(model), trial, model.scale * model.cost_divisor)
        case Day():
            trial.decode = partial(_day_routes, model)
            _search(_day_data(model, prize=0), trial, DAY_UNITS)
            if not trial.answers:  # It could not serve every stop, so it gets a second run, in which they are optional.
                _search(_day_data(model, DAY_PRIZE), trial, DAY_UNITS)


def _search(
    data: pyvrp.ProblemData, trial: Trial, units: float, start: pyvrp.Solution | None = None, **settings
) -> None:
    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=Logger(trial, units)), **settings)
    trial.start()
    pyvrp.solve(data, lambda _: trial.over, trial.seed, collect_stats=False, params=params, initial_solution=start)


def _locations(count: int) -> list[pyvrp.Location]:
    return [pyvrp.Location(0, 0) for _ in range(count)]  # The search reads only the matrices.


def _clients(route: pyvrp.Route) -> list[int]:
    return [visit.idx + 1 for visit in route if visit.is_client()]


def _tour_data(tour: Tour) -> pyvrp.ProblemData:
    clients = [pyvrp.Client(node) for node in range(1, tour.size)]
    matrices = [tour.matrix], [np.zeros_like(tour.matrix)]
    return pyvrp.ProblemData(_locations(tour.size), clients, [pyvrp.Depot(0)], [pyvrp.VehicleType(1)], *matrices)


def _nearest_neighbours(matrix: np.ndarray) -> list[int]:
    tour, unvisited = [0], list(range(1, len(matrix)))
    while unvisited:
        tour.append(unvisited.pop(matrix[tour[-1], unvisited].argmin()))
    return tour


def _day_data(day: Day, prize: int) -> pyvrp.ProblemData:
    """In whole metres, seconds, grams and millilitres. Travel times are rounded up."""
    clients = [
        pyvrp.Client(
            node, delivery=[round(order.kg * 1e3), round(order.m3 * 1e6)], service_duration=order.service_s,
            tw_early=order.opens, tw_late=order.closes, prize=prize, required=not prize,
        )
        for node, order in enumerate(day.orders, 1)
    ]  # fmt: skip
    types = [
        pyvrp.VehicleType(
            capacity=[van.payload_kg * 10**3, van.volume_m3 * 10**6], tw_early=van.shift_start, tw_late=van.shift_end,
            fixed_cost=van.fixed_cost * DAY_UNITS, unit_distance_cost=round(van.cost_per_km * DAY_UNITS / 1000),
            unit_duration_cost=round(van.cost_per_hour * DAY_UNITS / HOUR),
        )
        for van in day.fleet
    ]  # fmt: skip
    matrices = [day.metres.astype(int)], [np.ceil(day.metres / METRES_A_SECOND).astype(int)]
    return pyvrp.ProblemData(_locations(len(day.metres)), clients, [pyvrp.Depot(0)], types, *matrices)


def _day_routes(day: Day, solution: pyvrp.Solution) -> Routes:
    routes = {route.vehicle_type(): _clients(route) for route in solution.routes()}
    return [routes.get(number, []) for number in range(len(day.fleet))]


def _fleet_data(model: Model) -> pyvrp.ProblemData:
    """Scaled as its own reader scales them."""
    profiles = list(dict.fromkeys(vehicle.allowed for vehicle in model.vehicles))
    return pyvrp.ProblemData(
        locations=_locations(len(model.legs)),
        clients=[] if model.pairs else [_client(model, stop) for stop in model.stops],
        shipments=[_shipment(model, *pair) for pair in model.pairs],
        depots=[pyvrp.Depot(depot) for depot in model.depots],
        vehicle_types=[
            _vehicle_type(model, vehicle, len(places), profiles.index(vehicle.allowed))
            for vehicle, places in vehicle_types(model).items()
        ],
        distance_matrices=[_barred(model, whole(model, model.legs), allowed) for allowed in profiles],
        duration_matrices=[_barred(model, travel_times(model), allowed) for allowed in profiles],
    )


def _times(model: Model, node: int, prefix: str = "") -> dict[str, int]:
    if model.windows is None:
        return {}
    values = whole(model, [*model.windows[node], model.service[node]]).tolist()
    return dict(zip((f"{prefix}tw_early", f"{prefix}tw_late", f"{prefix}service_duration"), values, strict=True))


def _client(model: Model, stop: int) -> pyvrp.Client:
    return pyvrp.Client(
        stop,
        delivery=whole(model, [model.demands[stop]]) if model.demands.any() else [],
        release_time=0 if model.releases is None else whole(model, model.releases[stop]),
        prize=0 if model.prizes is None else whole(model, model.prizes[stop]),
        required=model.prizes is None,
        **_times(model, stop),
    )


def _shipment(model: Model, pickup: int, delivery: int) -> pyvrp.Shipment:
    times = _times(model, pickup, "pickup_") | _times(model, delivery, "delivery_")
    return pyvrp.Shipment(pickup, delivery, amount=whole(model, [model.demands[pickup]]), **times)


def _vehicle_type(model: Model, vehicle: Vehicle, count: int, profile: int) -> pyvrp.VehicleType:
    depot, limits = model.depots.index(vehicle.start), _times(model, vehicle.start)
    limits.pop("service_duration", None)
    if math.isfinite(vehicle.max_duration):
        limits["shift_duration"] = whole(model, vehicle.max_duration)
    return pyvrp.VehicleType(
        count,
        capacity=whole(model, [vehicle.capacity]) if model.demands.any() else [],
        start_depot=depot,
        end_depot=depot,
        fixed_cost=whole(model, vehicle.fixed_cost),
        unit_distance_cost=round(vehicle.unit_cost),
        profile=profile,
        reload_depots=[depot] if vehicle.reloads else [],
        **limits,
    )


def _barred(model: Model, legs: np.ndarray, allowed: frozenset[int] | None) -> np.ndarray:
    """A leg to a stop that is not allowed outlasts the day. With its reader's 2**44, PyVRP may never return."""
    if allowed is not None:
        barred = sorted(set(model.stops) - allowed)
        legs[barred] = legs[:, barred] = 10 * whole(model, model.windows.max())
        np.fill_diagonal(legs, 0)
    return legs


def _fleet_routes(model: Model, solution: pyvrp.Solution) -> Routes:
    pickups, deliveries = zip(*model.pairs, strict=True) if model.pairs else ((), ())
    kinds = pyvrp.ActivityType
    nodes = {kinds.CLIENT: model.stops, kinds.DEPOT: model.depots, kinds.PICKUP: pickups, kinds.DELIVERY: deliveries}
    free = [iter(places) for places in vehicle_types(model).values()]
    routes: Routes = [[] for _ in model.vehicles]
    for route in solution.routes():
        routes[next(free[route.vehicle_type()])] = [nodes[visit.type][visit.idx] for visit in route][1:-1]
    return routes
