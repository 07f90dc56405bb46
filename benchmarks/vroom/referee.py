"""Every rule and every figure of an answer in VROOM's JSON, checked from the request alone.

It imports nothing of permqio. It keeps its own clock in hundredths of a second, and takes from the answer only the
sequence of the steps and the whole seconds in which they begin.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

NEVER = 2**32 - 1
ALWAYS = [0, NEVER]
TASKS = ("job", "pickup", "delivery")
TIMED = ("lead_time", "delay")
SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority")


def rank(answer: dict) -> tuple[int, ...]:
    """The less the better."""
    summary = answer["summary"]
    figures = (summary[key] for key in ("unassigned", "cost", "routes", "duration"))
    return -summary["priority"], *figures, summary.get("distance", 0)


def faults(request: dict, answer: dict, *, plan_mode: bool = False) -> list[str]:
    """None, if the answer is one that VROOM might give. The request must have all its matrices."""
    try:
        return list(Referee(request, plan_mode).answer(answer))
    except (LookupError, TypeError, ValueError, RuntimeError) as error:
        return [f"the answer lacks something, or names what the request lacks: {error!r}"]


def differences(where: str, stated: dict, expected: dict) -> Iterator[str]:
    for key in sorted({*stated, *expected}):
        found, right = stated.get(key, "absent"), expected.get(key, "absent")
        if key == "violations" and found != "absent":
            found, right = sorted(map(sorted, map(dict.items, found))), sorted(map(sorted, map(dict.items, right)))
        if found != right or type(found) is not type(right):
            yield f"{where}: {key} is {found}, not {right}"


def half_up(value: Fraction | float) -> int:
    return math.floor(value + Fraction(1, 2))


def add(*amounts: list[int]) -> list[int]:
    return [sum(column) for column in zip(*amounts, strict=True)]


def over(load: list[int], limit: list[int]) -> bool:
    return any(amount > most for amount, most in zip(load, limit, strict=True))


def gathered(violations: list[dict]) -> list[dict]:
    causes = {violation["cause"] for violation in violations}
    times = {cause: sum(each.get("duration", 0) for each in violations if each["cause"] == cause) for cause in causes}
    return [{"cause": cause} | ({"duration": times[cause]} if cause in TIMED else {}) for cause in causes]


def echoed(source: dict, key: str = "location", index_key: str = "location_index") -> dict:
    place = {"location": source[key][:2]} if key in source else {}
    return place | ({"location_index": source[index_key]} if index_key in source else {})


def described(source: dict) -> dict:
    return {"description": source["description"]} if source.get("description") else {}


class Referee:
    def __init__(self, request: dict, plan_mode: bool) -> None:
        self.plan_mode, self.vehicles = plan_mode, request["vehicles"]
        self.matrices = request.get("matrices") or {"car": {"durations": request["matrix"]}}
        self.has_distances = any("distances" in matrices for matrices in self.matrices.values())
        self.nothing = nothing = [0] * len(self.vehicles[0].get("capacity", []))
        self.tasks: dict[tuple[str, int], dict] = {}
        for job in request.get("jobs", []):
            off = job.get("delivery", nothing if "pickup" in job else job.get("amount", nothing))
            self.tasks["job", job["id"]] = job | {"on": job.get("pickup", nothing), "off": off}
        for shipment in request.get("shipments", []):
            amount, ends = shipment.get("amount", nothing), [(end, shipment[end]["id"]) for end in TASKS[1:]]
            shared = {"skills": shipment.get("skills", []), "priority": shipment.get("priority", 0), "ends": ends}
            self.tasks[ends[0]] = shipment["pickup"] | shared | {"on": amount, "off": nothing}
            self.tasks[ends[1]] = shipment["delivery"] | shared | {"on": nothing, "off": amount}
        self.keeps_a_clock = (
            plan_mode
            or any(task.get("time_windows", [ALWAYS]) != [ALWAYS] for task in self.tasks.values())
            or any(each.get("time_window", ALWAYS) != ALWAYS or each.get("breaks") for each in self.vehicles)
        )

    def answer(self, answer: dict) -> Iterator[str]:
        routes, left, summary = answer["routes"], answer["unassigned"], answer["summary"]
        yield from differences("answer", answer, {"code": 0, "routes": routes, "unassigned": left, "summary": summary})
        vehicles = iter(self.vehicles)  # Each has one route at the most, and they come in the request's sequence.
        for route in routes:
            yield from Day(self, next(each for each in vehicles if each["id"] == route["vehicle"]), route).faults()
        if self.plan_mode and [r["vehicle"] for r in routes] != [v["id"] for v in self.vehicles if v.get("steps")]:
            yield "the routes are not those of the vehicles with steps"

        served = [step for route in routes for step in route["steps"] if step["type"] in TASKS]
        if Counter((each["type"], each["id"]) for each in (*served, *left)) != Counter(self.tasks.keys()):
            yield "not every task is either served once or unassigned"
        for each in left:
            task = self.tasks[each["type"], each["id"]]
            yield from differences(
                "unassigned", each, {"id": task["id"], "type": each["type"]} | echoed(task) | described(task)
            )
        expected = {key: sum(route[key] for route in routes) for key in (*SUMMED, *["distance"] * self.has_distances)}
        for key in ("delivery", "amount", "pickup") if self.nothing else ():
            expected[key] = add(self.nothing, *(route[key] for route in routes))
        expected["violations"] = gathered([each for route in routes for each in route["violations"]])
        expected["computing_times"] = {
            key: summary["computing_times"][key] for key in ("loading", "solving", "routing")
        }
        yield from differences("summary", summary, expected | {"routes": len(routes), "unassigned": len(left)})


class Day:
    """One route. `expected` has each step as it ought to be, given its place in the sequence and its times."""

    def __init__(self, referee: Referee, vehicle: dict, route: dict) -> None:
        self.referee, self.vehicle, self.route, self.steps = referee, vehicle, route, route["steps"]
        self.name = f"vehicle {vehicle['id']}"
        self.matrices = referee.matrices[vehicle.get("profile") or "car"]
        self.pace = half_up(100 / vehicle.get("speed_factor", 1))
        self.breaks = sorted(vehicle.get("breaks", []), key=lambda each: min(each.get("time_windows", [ALWAYS])))
        sources = referee.tasks | {("break", each["id"]): each for each in self.breaks}
        self.names = [(step["type"], step["id"]) for step in self.steps[1:-1]]
        self.sources = [{}, *(sources[name] for name in self.names), {}]
        self.tasks = [sources[name] for name in self.names if name[0] in TASKS]
        self.path = [
            vehicle.get("start_index"),
            *(task["location_index"] for task in self.tasks),
            vehicle.get("end_index"),
        ]
        opens, closes = vehicle.get("time_window", ALWAYS)[:2]
        between = (sorted(source.get("time_windows", [ALWAYS])) for source in self.sources[1:-1])
        self.windows = [[[opens, NEVER]], *between, [[0, closes]]]
        self.expected = list(self.expected_steps())

    def legs(self, matrix: str) -> list[int]:
        rows = self.matrices.get(matrix)
        return [0 if None in (rows, a, b) else rows[a][b] for a, b in itertools.pairwise(self.path)]

    def faults(self) -> Iterator[str]:
        for k, (step, expected) in enumerate(zip(self.steps, self.expected, strict=True)):
            yield from differences(f"{self.name}, step {k}", step, expected)
        expected = self.expected_route()
        yield from differences(self.name, self.route, expected)
        yield from (f"{self.name}: {fault}" for fault in (*self.clock_faults(), *self.sequence_faults()))
        if not self.referee.plan_mode:
            yield from (f"{self.name} violates {violation['cause']}" for violation in expected["violations"])

    def expected_steps(self) -> Iterator[dict]:
        vehicle, kind, metres = self.vehicle, self.vehicle.get("type"), self.legs("distances")
        jobs = [self.referee.tasks[name] for name in self.names if name[0] == "job"]
        load = add(self.referee.nothing, *(job["off"] for job in jobs))
        places = [
            echoed(vehicle, "start", "start_index"),
            *map(echoed, self.tasks),
            echoed(vehicle, "end", "end_index"),
        ]
        places = [place for place in places if place]
        done, driven, driven_before, departure = 0, 0, 0, self.steps[0]["arrival"]
        for k, (step, source) in enumerate(zip(self.steps, self.sources, strict=True)):
            driven += step["arrival"] - departure
            right = {"arrival": step["arrival"], "duration": driven, "setup": 0, "service": 0, "waiting_time": 0}
            if not source:
                right |= {"type": "end" if k else "start", "distance": sum(metres) if k else 0} | places[-1 if k else 0]
            else:
                right |= {key: step[key] for key in ("type", "id", "waiting_time")} | described(source)
            if step["type"] == "break":
                distance = self.distance_at_break(done, driven - driven_before, step.get("distance", 0))
                right |= {"service": source.get("service", 0), "distance": distance}
            elif source:
                times = {
                    key: source.get(f"{key}_per_type", {}).get(kind, source.get(key, 0)) for key in ("setup", "service")
                }
                right |= times | ({"setup": 0} if self.path[done] == self.path[done + 1] else {}) | echoed(source)
                done, driven_before = done + 1, driven
                right |= {"job": source["id"], "distance": sum(metres[:done])}
                load = add(load, source["on"], [-amount for amount in source["off"]])
            right["load"] = load
            right["violations"] = list(self.violations(right, source, self.windows[k], done))
            departure = sum(right[key] for key in ("arrival", "waiting_time", "setup", "service"))
            absent = ["load"] * (not load) + ["distance"] * (not self.referee.has_distances)
            yield {key: value for key, value in right.items() if key not in absent}

    def distance_at_break(self, leg: int, driven: int, stated: int) -> int:
        """In proportion to the time driven. The stated one stands if it is as near as whole seconds can tell."""
        metres, seconds = self.legs("distances"), max(self.legs("durations")[leg] * self.pace / 100, 1)
        right = sum(metres[:leg]) + round(metres[leg] * driven / seconds)
        return stated if abs(stated - right) <= 2 + 3 * metres[leg] / seconds else right

    def violations(self, step: dict, source: dict, windows: list, done: int) -> Iterator[dict]:
        vehicle, start, is_task = self.vehicle, step["arrival"] + step["waiting_time"], step["type"] in TASKS
        misses = [(max(opens - start, start - closes, 0), TIMED[start > closes]) for opens, closes, *_ in windows]
        time, cause = min(misses)
        if time:
            yield {"cause": cause, "duration": time}
        ends = source.get("ends", [])
        broken = {
            "load": over(step["load"], vehicle.get("capacity", [])),
            "max_load": step["type"] == "break" and over(step["load"], source.get("max_load", step["load"])),
            "max_tasks": is_task and done > vehicle.get("max_tasks", math.inf),
            "max_travel_time": step["duration"] > vehicle.get("max_travel_time", math.inf),
            "max_distance": step["distance"] > vehicle.get("max_distance", math.inf),
            "skills": is_task and not set(source.get("skills", [])) <= set(vehicle.get("skills", [])),
            "precedence": [name for name in self.names if name in ends] != ends,
        }
        yield from ({"cause": cause} for cause, is_broken in broken.items() if is_broken)

    def expected_route(self) -> dict:
        route = {key: sum(step[key] for step in self.expected) for key in ("setup", "service", "waiting_time")}
        route |= {key: self.expected[-1][key] for key in ("duration", "distance") if key in self.expected[-1]}
        route |= {"vehicle": self.vehicle["id"], "steps": self.steps} | described(self.vehicle)
        route["priority"] = sum(task.get("priority", 0) for task in self.tasks)
        if nothing := self.referee.nothing:
            route["delivery"] = route["amount"] = add(nothing, *(task["off"] for task in self.tasks))
            route["pickup"] = add(nothing, *(task["on"] for task in self.tasks))
        missing = [{"cause": "missing_break"} for each in self.breaks if ("break", each["id"]) not in self.names]
        route["violations"] = gathered([each for step in self.expected for each in step["violations"]] + missing)
        return route | {"cost": self.cost(route)}

    def cost(self, route: dict) -> int:
        costs = {"fixed": 0, "per_hour": 3600, "per_km": 0, "per_task_hour": 0} | self.vehicle.get("costs", {})
        for_distance = Fraction(sum(self.legs("distances")) * costs["per_km"], 1000)
        if "costs" in self.matrices:
            travel = sum(self.legs("costs"))
        elif self.referee.keeps_a_clock:
            travel = half_up(route["duration"] * costs["per_hour"] / 3600 + float(for_distance))
        else:
            rate = Fraction(half_up(100 * costs["per_hour"] / self.vehicle.get("speed_factor", 1)), 360_000)
            travel = math.floor(sum(self.legs("durations")) * rate + for_distance)
        return costs["fixed"] + travel + (route["setup"] + route["service"]) * costs["per_task_hour"] // 3600

    def clock_faults(self) -> Iterator[str]:
        """Some exact times must lie behind the whole seconds. The earliest that could are followed along the route."""
        drives = [self.pace * seconds for seconds in self.legs("durations")]
        is_strict = not self.referee.plan_mode
        if is_strict and sum(drives) > 100 * self.vehicle.get("max_travel_time", math.inf):
            yield "it drives for too long"
        free = leg_end = 100 * self.steps[0]["arrival"]
        leg, stated_drive, pauses = 0, 0, 0
        for k, step in enumerate(self.expected):
            second = step["arrival"] + step["waiting_time"]
            start = max(100 * second, free)
            if k:
                stated_drive += step["duration"] - self.expected[k - 1]["duration"]
            if step["waiting_time"] < 0 or (k and step["duration"] < self.expected[k - 1]["duration"]):
                yield f"time runs backwards at step {k}"
            if step["type"] == "break":
                leg_end, pauses = leg_end + 100 * step["service"], pauses + 1
            elif k:
                start = max(start, leg_end + drives[leg])
                if abs(100 * stated_drive - drives[leg]) >= (1 if self.pace % 100 == 0 else 100 * (1 + pauses)):
                    yield f"the leg to step {k} takes {drives[leg] / 100} s, not {stated_drive}"
                leg, stated_drive, pauses = leg + 1, 0, 0
            if start >= 100 * (second + 1):
                yield f"step {k} cannot begin before {start / 100}, and begins at {second}"
            elif is_strict and not any(100 * opens <= start <= 100 * closes for opens, closes, *_ in self.windows[k]):
                yield f"step {k} begins at {start / 100}, in no window"
            free = start + 100 * (step["setup"] + step["service"])
            leg_end = leg_end if step["type"] == "break" else free

    def sequence_faults(self) -> Iterator[str]:
        if not self.referee.plan_mode:
            if [number for kind, number in self.names if kind == "break"] != [each["id"] for each in self.breaks]:
                yield "its breaks are not each taken once, in their sequence"
            if not self.tasks:
                yield "it has a route with no task"
            return
        given = {
            (step["type"], step.get("id") if step["type"] not in ("start", "end") else None): step
            for step in self.vehicle["steps"]
        }
        if self.names != [name for name in given if name[1] is not None]:
            yield "its steps are not the given ones"
        for step in self.steps:
            forced, start = given.get((step["type"], step.get("id")), {}), step["arrival"] + step["waiting_time"]
            earliest = max(forced.get("service_at", 0), forced.get("service_after", 0))
            latest = min(forced.get("service_at", NEVER), forced.get("service_before", NEVER))
            if start > latest or (start < earliest and step["type"] != "end"):  # No wait is shown at the end.
                yield f"a {step['type']} begins at {start}, outside its forced times"
