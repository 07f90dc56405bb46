"""Seeded requests for a working day in a town, with breaks, set-up, shipments, skills and priorities."""

import math
import zlib
from dataclasses import dataclass

import numpy as np

HOUR = 3600
MORNING, EVENING = 8 * HOUR, 17 * HOUR
SHIPPED_SHARE = 0.2  # Of the tasks.
SHARED_PLACES = 0.15  # Of the tasks lie at another's place, and may share its set-up.
SKILLS = (1, 2, 3)


@dataclass(frozen=True)
class Kind:
    """`tasks_per_vehicle` sets the fleet's size: a vehicle manages about 20."""

    clustered: bool
    window_hours: float
    tasks_per_vehicle: float = 11
    mixed_fleet: bool = False  # Two depots, open ends, and vans and bikes with their own roads, shifts and costs.
    times_per_type: bool = False
    max_load: bool = False


KINDS = {
    "uniform-tight": Kind(clustered=False, window_hours=1),
    "uniform-loose": Kind(clustered=False, window_hours=5),
    "clustered-tight": Kind(clustered=True, window_hours=1),
    "clustered-loose": Kind(clustered=True, window_hours=5),
    "short-tight": Kind(clustered=False, window_hours=1, tasks_per_vehicle=28),
    "short-loose": Kind(clustered=True, window_hours=5, tasks_per_vehicle=45),
    "mixed-fleet": Kind(clustered=True, window_hours=2, tasks_per_vehicle=9, mixed_fleet=True),
    "per-type": Kind(clustered=False, window_hours=3, times_per_type=True),
    "max-load": Kind(clustered=True, window_hours=3, max_load=True),
}


def generate(name: str, tasks: int, seed: int) -> dict:
    """A request of this kind. Its first two places are depots."""
    kind = KINDS[name]
    random = np.random.default_rng([zlib.crc32(name.encode()), tasks, seed])
    own_places = tasks - round(SHARED_PLACES * tasks)
    places = 2 + random.permutation([*range(own_places), *random.integers(own_places, size=tasks - own_places)])
    visits = [_visit(number, int(place), kind, random) for number, place in enumerate(places, 1)]
    shipped = 2 * round(SHIPPED_SHARE * tasks / 2)
    return {
        "vehicles": [_vehicle(number, kind) for number in range(math.ceil(tasks / kind.tasks_per_vehicle))],
        "jobs": [_job(visit, random) for visit in visits[shipped:]],
        "shipments": [_shipment(*visits[k : k + 2], random) for k in range(0, shipped, 2)],
        "matrices": _matrices(own_places, kind, random),
    }


def _matrices(count: int, kind: Kind, random: np.random.Generator) -> dict:
    """Roads wind a little, and differently each way, so the triangle inequality does not quite hold."""
    side = 25_000
    points = random.uniform(0, side, (count, 2))
    if kind.clustered:
        centres = random.uniform(0.1 * side, 0.9 * side, (4 + count // 40, 2))
        points = centres[random.integers(len(centres), size=count)] + random.normal(0, side / 22, (count, 2))
    points = np.vstack([[0.5 * side, 0.45 * side], [0.2 * side, 0.75 * side], points])
    straight = np.linalg.norm(points[:, None] - points, axis=2)

    def profile(detour: float, metres_a_second: float) -> dict:
        metres = straight * detour * random.uniform(0.97, 1.03, straight.shape)
        seconds = metres / metres_a_second + 25 * np.log1p(metres / 400)  # Short legs are slow.
        return {"durations": seconds.round().astype(int).tolist(), "distances": metres.round().astype(int).tolist()}

    return {"car": profile(1.3, 12.0)} | ({"bike": profile(1.15, 6.0)} if kind.mixed_fleet else {})


def _visit(number: int, place: int, kind: Kind, random: np.random.Generator) -> dict:
    visit = {
        "id": number,
        "location_index": place,
        "setup": 60 * int(random.integers(1, 5)),
        "service": 60 * int(random.integers(3, 13)),
    }
    width, draw = round(kind.window_hours * HOUR), random.random()
    if draw < 0.1:
        visit["time_windows"] = [[9 * HOUR, 9 * HOUR + width // 2], [14 * HOUR, 14 * HOUR + width // 2]]
    elif draw < 0.8:
        opens = 900 * int(random.integers(MORNING // 900 + 2, (EVENING - HOUR - width) // 900 + 1))
        visit["time_windows"] = [[opens, opens + width]]
    if kind.times_per_type and random.random() < 0.6:
        visit["service_per_type"] = {"crew": visit["service"] // 2, "trainee": visit["service"] * 3 // 2}
        visit["setup_per_type"] = {"trainee": 2 * visit["setup"]}
    return visit


def _needs(random: np.random.Generator) -> dict:
    needs: dict = {}
    if random.random() < 0.25:
        needs["skills"] = [int(random.choice(SKILLS))]
    if random.random() < 0.3:
        needs["priority"] = int(random.choice([1, 5, 10, 20, 50]))
    return needs


def _amount(random: np.random.Generator) -> list[int]:
    return [int(random.integers(5, 60)), int(random.integers(1, 5))]


def _job(visit: dict, random: np.random.Generator) -> dict:
    return visit | {"delivery" if random.random() < 0.8 else "pickup": _amount(random)} | _needs(random)


def _shipment(one: dict, other: dict, random: np.random.Generator) -> dict:
    """The end that opens first is the pickup. The delivery has no window if the two would leave too little time."""
    pickup, delivery = sorted((one, other), key=lambda visit: visit.get("time_windows", [[MORNING]])[0][0])
    if "time_windows" in pickup and delivery["time_windows"][-1][1] < pickup["time_windows"][0][0] + 1.5 * HOUR:
        del delivery["time_windows"]
    return {"pickup": pickup, "delivery": delivery, "amount": _amount(random)} | _needs(random)


def _vehicle(number: int, kind: Kind) -> dict:
    lunch = {"id": 1, "service": 1800, "time_windows": [[11 * HOUR + 1800, 13 * HOUR]]}
    vehicle = {
        "id": number + 1,
        "start_index": 0,
        "end_index": 0,
        "capacity": [650, 55],
        "skills": [skill for skill in SKILLS if skill != number % 4],
        "time_window": [MORNING, EVENING],
        "breaks": [lunch],
    }
    if kind.max_load:
        lunch["max_load"] = [300, 30]
    if kind.times_per_type:
        vehicle |= {"type": ("crew", "driver", "trainee")[number % 3], "costs": {"per_task_hour": 1200}}
    if kind.mixed_fleet:
        tea = {"id": 2, "service": 900, "time_windows": [[15 * HOUR, 16 * HOUR]]}
        vehicle |= (
            {"costs": {"fixed": 2000, "per_hour": 2400, "per_km": 40}},
            {"start_index": 1, "end_index": 1, "speed_factor": 0.8, "capacity": [1200, 90], "breaks": [lunch, tea]}
            | {"costs": {"fixed": 3000, "per_hour": 3000, "per_km": 60}, "max_travel_time": 4 * HOUR},
            {"profile": "bike", "capacity": [200, 20], "max_tasks": 14, "costs": {"fixed": 500, "per_hour": 1500}},
        )[number % 3]
        if number % 6 == 0:
            del vehicle["end_index"]
    return vehicle
