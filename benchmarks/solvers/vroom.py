"""VROOM, which ends by itself and gives one answer. Its cost is the travel time, at a rate for each vehicle."""

from datetime import timedelta
from functools import partial

import vroom
from vroom.solution.solution import Solution

from benchmarks.fleets.referee import Model, Routes
from benchmarks.harness.trial import Trial
from benchmarks.solvers.inputs import enough_vehicles, travel_times, whole

# Level 5 is VROOM's default. Its 32 searches share the time limit, which leaves each too little on a large instance.
MOST_STOPS_FOR_LEVEL_5 = 150
SECONDS_PER_HOUR = 3600


def solve(model: Model, trial: Trial) -> None:
    problem = vroom.Input()
    problem.set_durations_matrix("car", travel_times(model))

    def amount(value: float) -> vroom.Amount:
        return vroom.Amount([round(value)] if model.demands.any() else [])

    def windows(node: int) -> list[vroom.TimeWindow]:
        return [] if model.windows is None else [vroom.TimeWindow(*whole(model, model.windows[node]).tolist())]

    def task(stop: int) -> dict[str, object]:
        service = int(whole(model, model.service[stop]))
        return {"id": stop, "location": stop, "default_service": service, "time_windows": windows(stop)}

    for place in enough_vehicles(model):
        vehicle = model.vehicles[place]
        costs = vroom.VehicleCosts(
            fixed=whole(model, vehicle.fixed_cost / model.cost_divisor),
            per_hour=round(SECONDS_PER_HOUR * vehicle.unit_cost / model.cost_divisor),
        )
        capacity, shift = amount(vehicle.capacity), next(iter(windows(vehicle.start)), None)
        problem.add_vehicle(
            vroom.Vehicle(place, vehicle.start, vehicle.end, capacity=capacity, time_window=shift, costs=costs)
        )
    for pickup, delivery in model.pairs:
        steps = vroom.ShipmentStep(**task(pickup)), vroom.ShipmentStep(**task(delivery))
        problem.add_shipment(*steps, amount(model.demands[pickup]))
    if not model.pairs:
        problem.add_job([vroom.Job(**task(stop), delivery=amount(model.demands[stop])) for stop in model.stops])

    level = 5 if len(model.stops) <= MOST_STOPS_FOR_LEVEL_5 else 1
    trial.decode = partial(_routes, model)
    trial.start()
    solution = problem.solve(level, nb_threads=trial.threads, timeout=timedelta(seconds=trial.budget))
    if not solution.summary.unassigned:
        trial.offer(solution.summary.cost / model.scale, solution)


def _routes(model: Model, solution: Solution) -> Routes:
    routes: Routes = [[] for _ in model.vehicles]
    for step in solution.routes.itertuples():
        if step.type not in ("start", "end"):
            routes[step.vehicle_id].append(int(step.location_index))
    return routes
