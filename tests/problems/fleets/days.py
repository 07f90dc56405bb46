"""Random days with any mix of rules, and their costs worked out the slow way from the arguments alone.

Times are whole numbers, so that the best moments to leave and to rest can be found by trying each.
"""

import dataclasses
import itertools
import math

import numpy as np

from permqio import Break, VehicleType
from tests.problems.fleets.clock import Call, cheapest_day, overrun_toll

LOADS = ["capacity", "amounts", "pickups", "energy", "battery"]
TIMES = ["windows", "window_gaps", "service", "release", "duration", "wages"]
VEHICLES = ["range", "shift", "ends", "unlike", "allowed"]
RULES = [*LOADS, *TIMES, *VEHICLES, "pairs", "before", "reloads", "prizes", "missing_legs", "one_way", "roads"]
BREAKS = ["lunch", "fixed_breaks", "break_load", "driving_break"]
LATENESS = ["lateness", "late_cost", "promises", "overtime", "overtime_cost"]
STAYS = ["setup", "own_times", "loading", "closed", "speed", "work_costs"]
SHARING = ["max_stops", "max_driving", "even_stops", "even_hours", "importance"]
WORKDAY = [*BREAKS, *LATENESS, *STAYS, *SHARING, "first_last", "ranks", "locked", "together", "all_or_none"]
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
    if rules & {"windows", "window_gaps", "lateness", "late_cost"}:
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
    if rules.intersection(WORKDAY):
        _add_workday(random, day, rules, by_stop, shuffled)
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


def _add_workday(random, day, rules, by_stop, shuffled):
    size, stops = len(day["distances"]), len(shuffled)
    if rules & {"lateness", "late_cost"}:
        day["windows"][2:] = [[(a // 2, a // 2 + (b - a) // 4) for a, b in spans] for spans in day["windows"][2:]]
        day["lateness"], day["late_cost"] = by_stop(0, 9), 2.5 if "late_cost" in rules else None
    if "promises" in rules:
        day["promises"], day["promise_cost"] = np.where(random.random(size) < 0.6, by_stop(5, 30), np.inf), 2.25
    if rules & {"setup", "own_times"}:
        day["setup_times"] = by_stop(0, 6)
    if rules & {"setup", "first_last"}:
        day["locations"] = random.integers(0, 2 + stops // 3, size).tolist()
    if "closed" in rules:  # Never all of a stop's window.
        opens = [spans[0][0] if "windows" in day else 0 for spans in day.get("windows", range(size))]
        day["closed"] = [None, None, *((at + 13 + k % 3, at + 25) for k, at in enumerate(opens[2:]))]
    if "first_last" in rules:
        day["first"], day["last"] = shuffled[: 1 + stops // 4], shuffled[-1:]
    if "ranks" in rules:
        day["ranks"] = random.integers(0, 3, size)
    for name in ("together", "all_or_none"):
        if name in rules:
            day[name] = [(2 + random.choice(stops, 2 + k % 2, replace=False)).tolist() for k in range(1 + stops // 6)]
    if "importance" in rules:
        day["importance"] = random.integers(3, 12, size)
    if rules & {"even_stops", "even_hours"}:
        day["balance"], day["balance_cost"] = "duration" if "even_hours" in rules else "stops", 3.0
    share = stops / len(day["vehicles"])
    day["vehicles"] = [_driver(random, day, rules, share, vehicle, by_stop) for vehicle in day["vehicles"]]
    if "locked" in rules:
        day["vehicles"][0] = dataclasses.replace(day["vehicles"][0], locked=shuffled[1:3])


def _driver(random, day, rules, share, vehicle, by_stop):
    opens, length = int(random.integers(5, 25)), int(random.integers(1, 7))
    window = (opens, opens + length + int(random.integers(8)))
    loads = [2 * share] * day["demands"].shape[1] if "break_load" in rules else None
    second = Break(3, [(window[1] + 2, window[1] + 6), (window[1] + 12, window[1] + 30)], always="lunch" not in rules)
    breaks = [Break(length, window, "lunch" not in rules, loads), second][: 1 + random.integers(2)]
    tired = {"break_after": random.integers(6, 14), "break_duration": 3, "driven_since_break": random.integers(4)}
    short_shift = {"shift": (vehicle.shift[0], vehicle.shift[0] + random.integers(12, 35)), "overtime": 10}
    options = {
        **{rule: {"breaks": breaks} for rule in ("lunch", "fixed_breaks", "break_load")},
        "driving_break": tired,
        "overtime": short_shift,
        "overtime_cost": {**short_shift, "overtime_cost": 0.75},
        "own_times": {"service_times": by_stop(0, 5), "setup_times": by_stop(0, 4) if random.integers(2) else None},
        "loading": {"loading_time": random.integers(8)},
        "speed": {"speed": [0.5, 1][random.integers(2)]},
        "work_costs": {"driving_cost": random.random(), "service_cost": random.random()},
        **{
            rule: {"max_stops": int(share + random.integers(-1, 2))}
            for rule in ("max_stops", "importance", "all_or_none")
        },
        "max_driving": {"max_driving": random.integers(7, 14) * share},
        "even_stops": {"share": [1, 1, 2, 0][random.integers(4)]},
    }
    changes = {name: value for rule in sorted(rules) for name, value in options.get(rule, {}).items()}
    if changes.keys() & {"breaks", "break_after"} and vehicle.shift[1] == math.inf:
        changes.setdefault("shift", (0, random.integers(25, 70)))  # So that the breaks can cost a stop.
    return dataclasses.replace(vehicle, **changes)


def _own_roads(random, distances):
    """Longer, with a river that takes a detour to cross, and with some stops that they do not reach."""
    bank, is_reached = random.random((2, len(distances))) < [[0.5], [0.8]]
    is_reached[:2] = True
    return np.where(is_reached[:, None] & is_reached, distances + 1 + 3 * (bank[:, None] != bank), np.inf)


def route_cost(day, vehicle, route):
    """Its cost and its duration. The cost is inf if it breaks a rule of its own."""
    return (_route_cost(day, vehicle, route) or (math.inf, 0)) if route else (0.0, 0)


def _route_cost(day, vehicle, route):
    size, pairs = len(day["distances"]), day.get("pairs", [])
    distances = day["distances"] if vehicle.distances is None else vehicle.distances
    end = {None: [vehicle.start], "open": []}.get(vehicle.end, [vehicle.end])
    nodes = [vehicle.start, *route, *end]
    reloads = [node for node in route if node < 2]
    if len(reloads) > vehicle.reloads or set(reloads) - set(vehicle.reload_depots or []):
        return None
    if vehicle.allowed is not None and set(route) - {0, 1, *vehicle.allowed}:
        return None
    if any((p in route) != (d in route) or (p in route and route.index(p) > route.index(d)) for p, d in pairs):
        return None
    if not _keeps_ranks_and_locks(day, vehicle, [node for node in route if node >= 2]):
        return None

    def trip_from(k):
        return list(itertools.takewhile(lambda node: node >= 2, nodes[k + 1 :]))

    def entry(matrix, i, j):
        return 0.0 if i == j or matrix is None else matrix[i][j]

    drops, pickups = (
        np.column_stack([day[amounts], day.get(weights, np.zeros(size))])
        for amounts, weights in (("demands", "weights"), ("pickups", "pickup_weights"))
    )
    load, for_depot, distance, energy, loads = np.zeros((2, drops.shape[1]))[0], 0.0, 0.0, 0.0, []
    for k, node in enumerate(nodes):
        if node < 2:
            load = load - for_depot + sum(drops[stop] for stop in trip_from(k) if stop not in dict(pairs).values())
            for_depot = 0.0
        else:
            load = load + pickups[node] - drops[node]
            for_depot = for_depot + pickups[node] * (node not in dict(pairs))
        loads.append(load[:-1])
        if (load[:-1] > vehicle.capacity).any():
            return None
        if k + 1 < len(nodes):
            leg = (node, nodes[k + 1])
            distance += entry(distances, *leg)
            if distance == math.inf or distance > vehicle.max_distance:
                return None
            if vehicle.weight is not None:
                rates = distances if vehicle.coefficients is None else vehicle.coefficients
                energy += (vehicle.weight + load[-1]) * entry(rates, *leg) + entry(vehicle.resistance, *leg)
            if energy > vehicle.max_energy + 1e-9:
                return None

    times = distances if vehicle.durations is None else vehicle.durations
    drives = [0, *(int(entry(times, *leg) / vehicle.speed) for leg in itertools.pairwise(nodes))]
    if sum(drives) > vehicle.max_driving:
        return None
    releases, locations = day.get("release_times", np.zeros(size)), day.get("locations", range(size))
    minutes, calls, working = np.arange(2 * HORIZON + sum(drives) + 12 * len(nodes)), [], 0
    for k, node in enumerate(nodes):
        service, setup = _stays(day, vehicle)[:, node]
        stay = service + setup * (locations[node] != locations[nodes[k - 1]])
        working, tolls = working + stay, _tolls(day, node, minutes)
        if node < 2 and k <= len(route):
            stay = vehicle.reload_time if k else vehicle.loading_time
            tolls[minutes < max(vehicle.shift[0], max(releases[trip_from(k)], default=0) - stay)] = np.inf
        calls.append(Call(drives[k], loads[k - 1], tolls, int(stay)))
    calls[0].tolls[HORIZON:] = np.inf
    if vehicle.end == "open":
        calls.append(Call(0, loads[-1], np.zeros(len(minutes)), 0))
    by_time, duration = cheapest_day(calls, vehicle, day.get("balance") == "duration")
    by_distance = vehicle.distance_cost or float(vehicle.weight is None)
    by_work = vehicle.driving_cost * sum(drives) + vehicle.service_cost * working
    return vehicle.fixed_cost + by_distance * distance + by_time + by_work + energy, duration


def _stays(day, vehicle):
    nothing = np.zeros(len(day["distances"]))
    own = {name: getattr(vehicle, name) for name in ("service_times", "setup_times")}
    return np.array([day.get(name, nothing) if times is None else times for name, times in own.items()])


def _tolls(day, node, minutes):
    """For starting at each minute."""
    spans = day["windows"][node] if "windows" in day else [(0, math.inf)]
    due, lateness = max(closes for _, closes in spans), day["lateness"][node] if "lateness" in day else 0
    is_open = np.any([(opens <= minutes) & (minutes <= closes) for opens, closes in spans], axis=0) | (minutes > due)
    if "closed" in day and node >= 2:
        (shuts, reopens), length = (
            day["closed"][node],
            max(_stays(day, each)[:, node].sum() for each in day["vehicles"]),
        )
        is_open &= (minutes + length <= shuts) | (minutes >= reopens)
    tolls = np.where(is_open, overrun_toll(minutes - due, lateness, day.get("late_cost")), np.inf)
    if "promises" in day and node >= 2:
        tolls += day["promise_cost"] * np.maximum(minutes - day["promises"][node], 0)
    return tolls


def _keeps_ranks_and_locks(day, vehicle, stops):
    locations, first, last = day.get("locations"), day.get("first", []), day.get("last", [])
    for a, b in itertools.combinations(stops, 2):
        is_beside = locations and locations[a] == locations[b]
        if (b in first and not (a in first and is_beside)) or (a in last and not (b in last and is_beside)):
            return False
        if "ranks" in day and not {a, b} & {*first, *last} and day["ranks"][a] > day["ranks"][b]:
            return False
    others = [node for each in day["vehicles"] if each is not vehicle for node in each.locked or ()]
    return len(stops) <= vehicle.max_stops and not set(stops) & set(others)


def keeps_links(day, routes):
    size, locked = len(day["distances"]), day["vehicles"][0].locked or ()
    earlier, linked = np.zeros((2, size, size), bool)
    for first, second in (*day.get("before", []), *day.get("pairs", []), *itertools.pairwise(locked)):
        earlier[first, second] = True
    for nodes in day.get("together", []):
        linked[np.ix_(nodes, nodes)] = True
    linked |= earlier | earlier.T
    for _ in range(size.bit_length()):
        earlier, linked = earlier | earlier @ earlier, linked | linked @ linked
    places = {node: (k, place) for k, route in enumerate(routes) for place, node in enumerate(route) if node >= 2}
    if any(0 < len(places.keys() & nodes) < len(nodes) for nodes in day.get("all_or_none", [])):
        return False
    return not any(
        (linked[a, b] and places[a][0] != places[b][0]) or (earlier[a, b] and places[a] > places[b])
        for a, b in itertools.permutations(places, 2)
    )


def _imbalance(day, routes, durations):
    shares = np.array([vehicle.share for vehicle in day["vehicles"]])
    stops = np.array([sum(node >= 2 for node in route) for route in routes])[shares > 0]
    work, shares = stops if day["balance"] == "stops" else np.array(durations)[shares > 0], shares[shares > 0]
    if not work.any():
        return 0.0
    fair = np.round(work.sum() * shares / shares.sum(), 9)
    least, most = 0.96 * fair, 1.04 * fair
    if day["balance"] == "stops":
        nearest = np.floor(fair + 0.5)
        least, most = np.where(fair < 8, [np.floor(fair), np.ceil(fair)], [nearest - 1, nearest + 1])
    excess = np.maximum(np.maximum(least - work, work - most), 0) * max(stops.sum(), 1) / work.sum()
    return (excess * (1 + excess) / 2).sum()


def score(day, routes, cost_of=route_cost):
    """How much is left out of what must be served, and then the cost. Both are inf if a rule is broken."""
    vehicles, size = day["vehicles"], len(day["distances"])
    costs, durations = zip(*map(cost_of, [day] * len(routes), vehicles, map(tuple, routes)), strict=True)
    cost, locked = sum(costs), list(vehicles[0].locked or ())
    is_linked = locked or day.keys() & {"before", "together", "all_or_none"}
    if cost == math.inf or (is_linked and not keeps_links(day, routes)):
        return math.inf, math.inf
    if "balance" in day:
        cost += day["balance_cost"] * _imbalance(day, routes, durations)
    prizes, weights = np.array(day.get("prizes", np.full(size, np.inf))), np.array(day.get("importance", [1] * size))
    prizes[locked], weights[locked] = np.inf, 1000
    sets = [*map(list, day.get("pairs", [])), *day.get("all_or_none", [])]
    for nodes in sets * len(sets):
        prizes[nodes] = np.inf if np.isinf(prizes[nodes]).any() else prizes[nodes]
    left = np.array(sorted(set(range(2, size)) - set(itertools.chain(*routes))), int)
    return int(weights[left[np.isinf(prizes[left])]].sum()), cost + prizes[left[np.isfinite(prizes[left])]].sum()


def best_score(day):
    """By listing every sound route of each of two vehicles. A reload with nothing before or after it is no plan."""
    stops, known = range(2, len(day["distances"])), {}
    plain = [route for count in range(len(stops) + 1) for route in itertools.permutations(stops, count)]
    reloading = [(*route[:k], 0, *route[k:]) for route in plain for k in range(1, len(route))]
    choices = []
    for vehicle in day["vehicles"]:
        routes = plain + reloading * bool(vehicle.reloads)
        known |= {(vehicle, route): route_cost(day, vehicle, route) for route in routes}
        choices.append([route for route in routes if known[vehicle, route][0] < math.inf])
    plans = (plan for plan in itertools.product(*choices) if set(plan[0]) & set(plan[1]) <= {0})
    return min(score(day, plan, lambda _, *key: known[key]) for plan in plans)
