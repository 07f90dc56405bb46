"""Small random days with a mix of all rules, each with a plan that keeps them and leaves some stops out."""

import dataclasses
import itertools
import math
import random

from permqio.routing import Instance, Stop, evaluate
from permqio.routing.model.stops import Load
from permqio.routing.model.vehicles import FleetVehicle

HOUR = 3600


def random_day(seed, stops=7, vehicles=2, rate=0.2, without=(), lunch=0.4):
    """Each rule is on each stop or vehicle at about this rate, and `lunch` is that of a break."""
    rng = random.Random(seed)

    def place(name, **fields):
        return Stop(name, rng.uniform(0, 0.15), rng.uniform(0, 0.15), **fields)

    def some(rules):
        return {name: value for name, value in rules.items() if rng.random() < rate and name not in without}

    def hours(shortest, longest):
        opens = rng.randrange(8 * HOUR, 12 * HOUR, 300)
        return opens, opens + rng.randrange(shortest * 60, longest * 60, 300)

    depots = [place("north", service_s=300), place("south", **some({"windows": [(7 * HOUR, 13 * HOUR)]}))]
    fleet = []
    for number in range(vehicles):
        rules = {
            "max_hours": rng.uniform(2, 4),
            "range_km": rng.randrange(30, 60),
            "battery_kwh": rng.randrange(8, 14),
            "skills": "cold",
            "zones": rng.choice(["east", "west"]),
            "reloads": 1,
            "break_after_h": 0.75,
            "max_stops": rng.randrange(2, 2 + stops // vehicles),
            "max_driving_hours": rng.uniform(1, 2),
            "overtime_min": 10,
            "speed_kmh": 40,
            "loading_min": 10,
            "end": None,
        }
        start = depots[number == 1]
        fields = {"start": start, "end": start, "capacity": Load(45 * stops // vehicles + 60, math.inf, 9)} | some(
            rules
        )
        if rng.random() < lunch:
            fields |= {"break_min": 30, "break_windows": [hours(30, 90)], "break_always": rng.random() < 0.3}
        ends = rng.randrange(11 * HOUR, 14 * HOUR, 900)
        fleet.append(FleetVehicle(id=f"V{number}", shift_start_s=8 * HOUR, shift_end_s=ends, **fields))

    orders = []
    while len(orders) < stops:
        rare = {
            "skills": "cold",
            "zone": rng.choice(["east", "west"]),
            "warehouse": rng.choice(fleet).start.id,
            "vehicle": rng.choice(fleet).id,
            "place_in_route": rng.choice(["first", "last"]),
            "all_or_none": "kitchen",
        }
        rules = {"late_s": 600, "setup_s": 300, "closed": [hours(15, 60)], "same_vehicle": "chain", "pickup_kg": 60}
        fields = some(rules | {"drop_pieces": 4} | dict(rng.sample(sorted(rare.items()), 3)))
        windows = [hours(10, 90) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        name, kg = f"s{len(orders)}", rng.randrange(10, 100)
        stop = place(name, drop_kg=kg, service_s=rng.randrange(300, 1800, 60), windows=windows, **fields)
        if rng.random() < rate and "pair" not in without:
            orders.append(place(f"{name}p", pickup_kg=kg, pair=name, pair_end="pickup", service_s=300))
            stop = dataclasses.replace(
                stop, pickup_kg=0, drop_pieces=0, pair=name, pair_end="delivery", place_in_route=None
            )
        orders.append(stop)
    return Instance(stops=orders, vehicles=fleet)


def jobs_with(instance, stop):
    """The ids of the stop, or of its shipment, and then of the rest of its all-or-none set."""
    jobs = {}
    for each in instance.stops:
        jobs.setdefault(each.pair or each.id, []).append(each)
    own = jobs.pop(stop.pair or stop.id)
    labels = {each.all_or_none for each in own} - {None}
    others = [job for job in jobs.values() if labels & {each.all_or_none for each in job}]
    return [[each.id for each in job] for job in (own, *others)]


def insertions(instance, routes, jobs):
    """Every plan that has these jobs too, on the trips that there are or on a new one."""
    if not jobs:
        yield routes
        return
    first, *second = jobs[0]
    for vehicle in instance.vehicles:
        route, depot = routes[vehicle.id], vehicle.start.id
        ways = [
            [*route[:i], first, *route[i:j], *second, *route[j:]]
            for i, j in itertools.combinations_with_replacement(range(len(route) + 1), 2)
            if second or i == j
        ]
        if route and route.count(depot) < vehicle.reloads:
            ways += [[*route, depot, *jobs[0]], [*jobs[0], depot, *route]]
        for way in ways:
            yield from insertions(instance, routes | {vehicle.id: way}, jobs[1:])


def sound_insertion(instance, routes, jobs):
    return next((each for each in insertions(instance, routes, jobs) if not evaluate(instance, each).violations), None)


def filled(instance):
    """Each stop in turn goes wherever it first fits."""
    routes = {vehicle.id: [] for vehicle in instance.vehicles}
    for stop in instance.stops:
        jobs = jobs_with(instance, stop)
        if len(jobs) <= 2 and not any(stop.id in route for route in routes.values()):
            routes = sound_insertion(instance, routes, jobs) or routes
    return routes
