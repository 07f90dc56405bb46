"""permqio, with default settings."""

import permqio
from benchmarks.fleets import referee as fleets
from benchmarks.fleets.day import Day
from benchmarks.harness.trial import Trial
from benchmarks.referee import Assignment, Model, Round, Shop, Tour
from benchmarks.solvers.inputs import vehicle_types
from permqio.routing import FleetRow, Stop, plan_routes

FLEET_PROBLEMS = {"ccvrp": "cumulative", "tsptw": "tsptw", "sop": "sop"}
WARM_UP_SECONDS = 0.05


def read_fleet(source: fleets.Source) -> permqio.Problem:
    kind = FLEET_PROBLEMS.get(source.family, "fleet")
    return permqio.read(source.path, kind, vehicles=source.vehicles, vehicle_weight=source.vehicle_weight)


def as_problem(model: Model | fleets.Model) -> permqio.Problem:
    """The problem from the same arrays that the peers get, or for a fleet from the same file."""
    match model:
        case Tour():
            return permqio.TSP(model.matrix)
        case Round():
            return permqio.Delivery(model.tour.matrix, model.parcels, model.vehicle)
        case Assignment():
            return permqio.QAP(model.flows, model.distances)
        case Shop():
            return permqio.JobShop(model.machines, model.times)
        case fleets.Model():
            return read_fleet(model.source)
    raise TypeError(f"no race uses a {type(model).__name__}")


def solve(model: Model | fleets.Model, trial: Trial) -> None:
    # Loads the kernels for short and long budgets. The timed run gets a new problem, so it inherits nothing else.
    for method in ("auto", "memetic"):
        permqio.solve(as_problem(model), method=method, time_limit=WARM_UP_SECONDS, seed=0, workers=trial.threads)
    problem = as_problem(model)
    trial.start()
    result = permqio.solve(
        problem, time_limit=trial.budget, target=trial.target, seed=trial.seed, workers=trial.threads
    )
    if not isinstance(model, fleets.Model):
        trial.offer(result.cost, result.permutation)
    elif result.feasible:
        # permqio lists like vehicles side by side, and the referee in the file's order.
        places = [place for places in vehicle_types(model).values() for place in places]
        trial.offer(result.cost, [route for _, route in sorted(zip(places, result.routes, strict=True))])


def minimize(model: Model, trial: Trial) -> None:
    cost = trial.counted(model.objective)
    permqio.minimize(cost, model.size, max_evaluations=int(trial.budget), seed=trial.seed, workers=trial.threads)


def plan_day(day: Day, trial: Trial) -> None:
    """The time includes the search for the shortest plan, which is the baseline."""
    stops = [Stop("0", *day.places[0])]
    for node, order in enumerate(day.orders, 1):
        rules = {"windows": [(order.opens, order.closes)], "service_s": order.service_s}
        stops.append(Stop(str(node), *day.places[node], drop_kg=order.kg, drop_m3=order.m3, **rules))
    fleet = [FleetRow(**van._asdict()) for van in day.fleet]
    settings = {"depot": "0", "fleet": fleet, "matrix": day.metres, "minimize": "cost", "workers": trial.threads}
    plan_routes(stops, time_limit=trial.budget, seed=0, **settings)  # Loads the kernels that this budget takes.
    trial.start()
    plan = plan_routes(stops, time_limit=trial.budget, seed=trial.seed, **settings)
    routes = {route.name: list(map(int, route.order)) for route in plan.routes}
    trial.offer(sum(route.cost for route in plan.routes), [routes.get(van.id, []) for van in day.fleet])
