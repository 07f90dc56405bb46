"""Small seeded requests with any mix of VROOM's keys, for tests and for comparing answers key by key."""

import itertools
import math
from random import Random

_PLACES = 7


def mixed_request(seed: int, tasks: int = 6, *, with_steps: bool = False) -> dict:
    """It has all its matrices. Each key is in about half of the requests, and there on about half of its objects."""
    return _Mix(seed).request(tasks, with_steps)


class _Mix:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.epoch = self.random.choice([0, 0, 1_790_000_000])
        self.amounts = self.random.choice([0, 1, 2])
        self._keys_in_use: dict[str, bool] = {}

    def some(self, **values: object) -> dict:
        in_use = [key for key in values if self._keys_in_use.setdefault(key, self.random.random() < 0.55)]
        return {key: values[key] for key in in_use if self.random.random() < 0.6}

    def request(self, tasks: int, with_steps: bool) -> dict:
        random = self.random
        shipments = [self.shipment(number) for number in range(random.randint(0, tasks // 3))]
        jobs = [self.job(number) for number in range(tasks - 2 * len(shipments))]
        has_distances = random.random() < 0.5
        matrices = {profile: self.matrices(has_distances) for profile in ("car", "bike")}
        vehicles = [self.vehicle(number, matrices) for number in range(random.randint(1, 2 + tasks // 10))]
        if with_steps:
            names = [("job", k) for k in range(len(jobs))]
            names += itertools.product(("pickup", "delivery"), range(len(shipments)))
            owners = {name: random.choice([*vehicles, *vehicles, None]) for name in names}
            for vehicle in vehicles:
                vehicle["steps"] = self.steps([name for name in names if owners[name] is vehicle], vehicle)
        return {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": matrices}

    def matrices(self, has_distances: bool) -> dict:
        points = [(self.random.uniform(0, 300), self.random.uniform(0, 300)) for _ in range(_PLACES)]

        def matrix(scale: float) -> list[list[int]]:
            return [[round(scale * math.dist(a, b)) + self.random.randint(0, 9) for b in points] for a in points]

        return (
            {"durations": matrix(1)} | ({"distances": matrix(9)} if has_distances else {}) | self.some(costs=matrix(3))
        )

    def windows(self, first: int = 0) -> list[list[int]]:
        times = sorted(self.random.sample(range(first, first + 1800), 2 * self.random.choice([1, 1, 2, 3])))
        return [
            [self.epoch + opens, self.epoch + closes] for opens, closes in zip(times[::2], times[1::2], strict=True)
        ]

    def amount(self, most: int) -> list[int]:
        return [self.random.randint(0, most) for _ in range(self.amounts)]

    def visit(self, number: int) -> dict:
        random = self.random
        return {"id": number, "location_index": random.randrange(_PLACES)} | self.some(
            description=f"Café {number}",
            location=[round(random.uniform(6, 7), 4), 50.5],
            setup=random.randint(0, 60),
            service=random.randint(0, 150),
            setup_per_type={"slow": random.randint(0, 120)},
            service_per_type={"slow": random.randint(0, 300), "quick": random.randint(0, 20)},
            time_windows=self.windows(),
        )

    def needs(self) -> dict:
        return self.some(skills=self.random.sample([1, 2], 1), priority=self.random.randint(0, 100))

    def job(self, number: int) -> dict:
        return self.visit(number) | self.needs() | self.some(delivery=self.amount(5), pickup=self.amount(5))

    def shipment(self, number: int) -> dict:
        ends = {"pickup": self.visit(number), "delivery": self.visit(number)}
        return ends | self.needs() | self.some(amount=self.amount(5))

    def vehicle(self, number: int, matrices: dict) -> dict:
        random = self.random
        ends = random.choice([("start_index", "end_index")] * 3 + [("start_index",), ("end_index",)])
        vehicle = {"id": 10 + number, **{key: random.randrange(2) for key in ends}}
        vehicle |= {"capacity": [6 + amount for amount in self.amount(8)], "skills": random.sample([1, 2, 3], 2)}
        vehicle |= self.some(
            profile="bike",
            description=f"Van {number}",
            type=random.choice(["slow", "quick"]),
            time_window=[self.epoch + random.randint(0, 200), self.epoch + random.randint(1800, 3000)],
            speed_factor=random.choice([0.7, 1.3, 1.5, 2]),
            max_tasks=random.randint(2, 6),
            max_travel_time=random.randint(400, 1200),
            max_distance=random.randint(3000, 9000),
            breaks=[self.pause(k) for k in range(random.randint(1, 2))],
        )
        own = matrices[vehicle.get("profile", "car")]
        costs = self.some(fixed=random.randint(0, 300), per_task_hour=random.randint(0, 5000))
        costs |= {} if "costs" in own else self.some(per_hour=random.randint(0, 9000))
        return vehicle | {"costs": costs | (self.some(per_km=random.randint(0, 300)) if "distances" in own else {})}

    def pause(self, number: int) -> dict:
        windows = {"time_windows": self.windows(200 * number)} if self.random.random() < 0.8 else {}
        return (
            {"id": number, "service": self.random.choice([0, 60, 200])} | windows | self.some(max_load=self.amount(9))
        )

    def steps(self, names: list[tuple[str, int]], vehicle: dict) -> list[dict]:
        names = [*names, *(("break", each["id"]) for each in vehicle.get("breaks", []) if self.random.random() < 0.8)]
        self.random.shuffle(names)
        steps = [{"type": "start"}, *({"type": kind, "id": number} for kind, number in names), {"type": "end"}]
        for k, step in enumerate(steps):
            if self.random.random() < 0.15:
                key = self.random.choice(["service_at", "service_after", "service_before"])
                step[key] = self.epoch + 300 * k + self.random.randint(0, 400)
        return steps
