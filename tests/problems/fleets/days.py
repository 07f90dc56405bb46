"""Random days with any mix of rules, and their costs worked out the slow way from the arguments alone.

Times are whole numbers, so that the best moment to leave can be found by trying each.
"""

import itertools
import math

import numpy as np

from permqio import VehicleType

LOADS = ["capacity", "amounts", "pickups", "energy", "battery"]
TIMES = ["windows", "window_gaps", "service", "release", "duration", "wages"]
VEHICLES = ["range", "shift", "ends", "unlike", "allowed"]
RULES = [*LOADS, *TIMES, *VEHICLES, "pairs", "before", "reloads", "prizes", "missing_legs", "one_way", "roads"]
HORIZON = 90


def random_day(random, stops, rules, vehicles=2):
    """The arguments of `Fleet`. Nodes 0 and 1 are depots."""
    size = stops + 2
    is_stop = np.arange(size) >= 2
    points = random.integers(0, 8, (size, 2))
    distances = np.abs(points[:, None] - points).sum(axis=2) + 1.0
    if "one_way" in rules:
        distances += 2 * (points[:, None, 0] < points[:, 0])
    day = {"distances": distances, "depots": [0, 1]}

    def by_stop(low, high, *shape):
        return (random.integers(low, high, (*shape, size)) * is_stop).T.astype(float)

    amounts = 2 if "amounts" in rules else 1
    day["demands"] = by_stop(0, 5, amounts)
    day["pickups"] = by_stop(0, 5, amounts) * ("pickups" in rules)
    if rules & {"energy", "battery"}:
        day["weights"], day["pickup_weights"] = by_stop(0, 9), by_stop(0, 9) * ("pickups" in rules)
    if rules & {"windows", "window_gaps"}:
        edges = np.sort(random.integers(0, HORIZON - 30, (size, 4 if "window_gaps" in rules else 2)))
        day["windows"] = [[(0, HORIZON)], [(2, HORIZON - 5)], *edges[2:].reshape(stops, -1, 2).tolist()]
    if "service" in rules:
        day["service_times"] = by_stop(0, 5)
    if "release" in rules:
        day["release_times"] = by_stop(0, 25)
    shuffled = random.permutation(np.arange(2, size)).tolist()
    if "pairs" in rules:
        day["pairs"] = list(zip(shuffled[: stops // 2 : 2], shuffled[1::2], strict=False))
        for pickup, delivery in day["pairs"]:
            for dropped, taken in (("demands", "pickups"), ("weights", "pickup_weights")):
                if dropped in day:
                    day[taken][pickup] = day[dropped][delivery]
                    day[dropped][pickup] *= "pickups" in rules
    if "before" in rules:
        day["before"] = [[shuffled[k] for k in sorted(random.choice(stops, 2, replace=False))] for _ in range(2)]
    if "prizes" in rules:
        day["prizes"] = np.where(random.random(size) < 0.7, random.integers(0, 15, size), np.inf)
    day["vehicles"] = [_vehicle(random, day, rules, stops / vehicles) for _ in range(vehicles)]
    if "missing_legs" in rules:
        day["distances"] = np.where(random.random((size, size)) < 0.25, np.inf, distances)
    return day


def _vehicle(random, day, rules, share):
    distances, size = day["distances"], len(day["distances"])
    options = {
        "ends": {"start": int(random.integers(2)), "end": [0, 1, "open"][random.integers(3)]},
        "unlike": {
            "fixed_cost": random.integers(9),
            "distance_cost": random.uniform(0.5, 2),
            "durations": distances + 1,
        },
        "energy": {"weight": random.integers(9), "coefficients": distances / 7, "resistance": distances.T / 3},
        "battery": {"weight": random.integers(1, 9), "max_energy": random.integers(60, 130) * share},
        "duration": {"max_duration": random.integers(20, 45)},
        "wages": {"time_cost": random.uniform(0.2, 2)},
        "range": {"max_distance": random.integers(7, 14) * share},
        "shift": {"shift": (random.integers(15), random.integers(35, HORIZON))},
        "allowed": {"allowed": [node for node in range(2, size) if random.random() < 0.7]},
        "reloads": {"reloads": 1, "reload_depots": [0], "reload_time": random.integers(4)},
    }
    chosen = {name: value for rule in sorted(rules) for name, value in options.get(rule, {}).items()}
    if rules & {"capacity", "amounts", "pickups", "reloads", "pairs"}:
        most = 3 + (1 if "reloads" in rules else 3) * share
        chosen["capacity"] = random.integers(4, most + 2, day["demands"].shape[1]).tolist()
    if "roads" in rules and random.random() < 0.8:
        chosen["distances"] = _own_roads(random, distances)
    return VehicleType(**chosen)


def _own_roads(random, distances):
    """Longer, with a river that takes a detour to cross, and with some stops that they do not reach."""
    bank, is_reached = random.random((2, len(distances))) < [[0.5], [0.8]]
    is_reached[:2] = True
    return np.where(is_reached[:, None] & is_reached, distances + 1 + 3 * (bank[:, None] != bank), np.inf)


def route_cost(day, vehicle, route):
    """inf if the route breaks a rule of its own."""
    if not route:
        return 0.0
    size, pairs = len(day["distances"]), day.get("pairs", [])
    distances = day["distances"] if vehicle.distances is None else vehicle.distances
    end = {None: [vehicle.start], "open": []}.get(vehicle.end, [vehicle.end])
    nodes = [vehicle.start, *route, *end]
    reloads = [node for node in route if node < 2]
    if len(reloads) > vehicle.reloads or set(reloads) - set(vehicle.reload_depots or []):
        return math.inf
    if vehicle.allowed is not None and set(route) - {0, 1, *vehicle.allowed}:
        return math.inf
    if any((p in route) != (d in route) or (p in route and route.index(p) > route.index(d)) for p, d in pairs):
        return math.inf

    def trip_from(k):
        return list(itertools.takewhile(lambda node: node >= 2, nodes[k + 1 :]))

    def entry(matrix, i, j):
        return 0.0 if i == j or matrix is None else matrix[i][j]

    drops, pickups = (
        np.column_stack([day[amounts], day.get(weights, np.zeros(size))])
        for amounts, weights in (("demands", "weights"), ("pickups", "pickup_weights"))
    )
    load, for_depot, distance, energy = np.zeros((2, drops.shape[1]))[0], 0.0, 0.0, 0.0
    for k, node in enumerate(nodes):
        if node < 2:
            load = load - for_depot + sum(drops[stop] for stop in trip_from(k) if stop not in dict(pairs).values())
            for_depot = 0.0
        else:
            load = load + pickups[node] - drops[node]
            for_depot = for_depot + pickups[node] * (node not in dict(pairs))
        if (load[:-1] > vehicle.capacity).any():
            return math.inf
        if k + 1 < len(nodes):
            leg = (node, nodes[k + 1])
            distance += entry(distances, *leg)
            if distance == math.inf or distance > vehicle.max_distance:
                return math.inf
            if vehicle.weight is not None:
                rates = distances if vehicle.coefficients is None else vehicle.coefficients
                energy += (vehicle.weight + load[-1]) * entry(rates, *leg) + entry(vehicle.resistance, *leg)
            if energy > vehicle.max_energy + 1e-9:
                return math.inf

    # Each moment to leave, side by side.
    releases = day.get("release_times", np.zeros(size))
    times = distances if vehicle.durations is None else vehicle.durations
    clock = vehicle.shift[0] + np.arange(HORIZON + 1.0)
    for k, node in enumerate(nodes):
        stay = day.get("service_times", np.zeros(size))[node] + vehicle.reload_time * (node < 2 and 0 < k <= len(route))
        if node < 2:
            clock = np.maximum(clock, max(releases[trip_from(k)], default=0) - stay)
        spans = day["windows"][node] if "windows" in day else [(0, math.inf)]
        clock = np.min([np.where(clock <= closes, np.maximum(clock, opens), np.inf) for opens, closes in spans], axis=0)
        if k == 0:
            leaves = clock
        clock = clock + stay + (entry(times, node, nodes[k + 1]) if k + 1 < len(nodes) else 0)
    on_time = (clock <= vehicle.shift[1]) & (clock < np.inf)
    duration = min(clock[on_time] - leaves[on_time], default=math.inf)
    if duration == math.inf or duration > vehicle.max_duration:
        return math.inf
    by_distance = vehicle.distance_cost or float(vehicle.weight is None)
    return vehicle.fixed_cost + by_distance * distance + vehicle.time_cost * duration + energy


def keeps_links(day, routes):
    size = len(day["distances"])
    earlier = np.zeros((size, size), bool)
    for first, second in (*day.get("before", []), *day.get("pairs", [])):
        earlier[first, second] = True
    linked = earlier | earlier.T
    for _ in range(size):
        earlier, linked = earlier | earlier @ earlier, linked | linked @ linked
    places = {node: (k, place) for k, route in enumerate(routes) for place, node in enumerate(route) if node >= 2}
    return not any(
        (linked[a, b] and places[a][0] != places[b][0]) or (earlier[a, b] and places[a] > places[b])
        for a, b in itertools.permutations(places, 2)
    )


def score(day, routes, cost_of=route_cost):
    """How many stops that must be served are not, and then the cost. Both are inf if a rule is broken."""
    cost = sum(cost_of(day, vehicle, tuple(route)) for vehicle, route in zip(day["vehicles"], routes, strict=True))
    if cost == math.inf or ("before" in day and not keeps_links(day, routes)):
        return math.inf, math.inf
    prizes = np.array(day.get("prizes", np.full(len(day["distances"]), np.inf)))
    for pair in map(list, day.get("pairs", [])):
        prizes[pair] = np.inf if np.isinf(prizes[pair]).any() else prizes[pair]
    left = prizes[sorted(set(range(2, len(prizes))) - set(itertools.chain(*routes)))]
    return int(np.isinf(left).sum()), cost + left[np.isfinite(left)].sum()


def best_score(day):
    """By listing every sound route of each of two vehicles. A reload with nothing before or after it is no plan."""
    stops, known = range(2, len(day["distances"])), {}
    plain = [route for count in range(len(stops) + 1) for route in itertools.permutations(stops, count)]
    reloading = [(*route[:k], 0, *route[k:]) for route in plain for k in range(1, len(route))]
    choices = []
    for vehicle in day["vehicles"]:
        routes = plain + reloading * bool(vehicle.reloads)
        known |= {(vehicle, route): route_cost(day, vehicle, route) for route in routes}
        choices.append([route for route in routes if known[vehicle, route] < math.inf])
    plans = (plan for plan in itertools.product(*choices) if set(plan[0]) & set(plan[1]) <= {0})
    return min(score(day, plan, lambda _, *key: known[key]) for plan in plans)
