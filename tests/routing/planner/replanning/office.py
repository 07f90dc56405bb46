"""A dispatcher's files: seeded days as lists, and the edits that are made to an exported plan."""

import csv
import io

import numpy as np

from permqio.routing import plan_routes

DEPOT = {"id": "depot", "latitude": 50.0, "longitude": 6.0}
SEARCH = {"seed": 0, "max_evaluations": 6000, "workers": 1}


def clock(seconds):
    return f"{int(seconds) // 3600:02}:{int(seconds) // 60 % 60:02}"


def seconds(time):
    return 3600 * int(time[:2]) + 60 * int(time[3:5])


def at(name, east_km, north_km=0.0, **cells):
    """A row at so many kilometres from the depot. A van does one in two minutes."""
    place = {"latitude": 50 + north_km / 111.19508, "longitude": 6 + east_km / 71.47494}
    return {"id": name, **place, "service_min": 10, "drop_kg": 0, "pickup_kg": 0, **cells}


def van(name, **cells):
    return {"id": name, "payload_kg": 500, "shift_start": "08:00", "shift_end": "18:00", **cells}


def random_order(random, name, kinds=("drop",), windows=0.5):
    row = at(name, *random.uniform(-9, 9, 2), service_min=int(random.integers(8, 25)))
    if random.random() < windows:
        opens = int(random.integers(8, 15))
        row |= {"opens": f"{opens:02}:00", "closes": f"{opens + 3:02}:00"}
    amounts = {"drop": ["drop_kg"], "pickup": ["pickup_kg"], "swap": ["drop_kg", "pickup_kg"], "visit": []}
    return row | {column: int(random.integers(10, 70)) for column in amounts[random.choice(kinds)]}


def random_day(seed, stops=30):
    """Each rule is in about half of the days."""
    random = np.random.default_rng(seed)

    def sometimes(**cells):
        return cells if random.random() < 0.5 else {}

    kinds = ("drop",) if random.random() < 0.4 else ("drop", "drop", "drop", "pickup", "swap", "visit")
    rows = [random_order(random, f"s{k}", kinds) for k in range(stops)]
    for k in range(2 if random.random() < 0.5 else 0):
        rows.append(at(f"from{k}", *random.uniform(-9, 9, 2), pickup_kg=40, pair=f"p{k}"))
        rows.append(at(f"to{k}", *random.uniform(-9, 9, 2), drop_kg=40, pair=f"p{k}"))
    rules = sometimes(payload_kg=220, reloads=2) | sometimes(break_min=30, break_window="11:30-13:30")
    rules |= sometimes(loading_min=10) | sometimes(max_hours=8) | sometimes(max_stops=14) | sometimes(range_km=110)
    return [DEPOT, *rows], [van(f"V{k}", **rules) for k in (1, 2, 3)]


class Office:
    """Plans from files, as the command does."""

    def __init__(self, folder, fleet):
        self._folder, self.fleet = folder, fleet

    def saved(self, rows, name):
        with (path := self._folder / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list({title: None for row in rows for title in row}))
            writer.writeheader()
            writer.writerows(rows)
        return path

    def plan(self, rows, **settings):
        fleet = self.saved(self.fleet, "fleet.csv")
        return plan_routes(self.saved(rows, "stops.csv"), fleet=fleet, **SEARCH | settings)


def exported(plan, **statuses):
    """Its rows, with the status of some ids filled in."""
    rows = list(csv.DictReader(io.StringIO(plan.to_bytes("csv").decode("utf-8-sig"))))
    return [row | {"status": statuses[row["id"]]} if row["id"] in statuses else row for row in rows]


def promised(plan):
    """For each stop's id, its vehicle and its time."""
    return {call.id: (route.name, call.start_s) for route in plan.routes for call in route.schedule}


def planned(name, km, vehicle, position, start, **cells):
    return at(name, km, drop_kg=100, planned_vehicle=vehicle, planned_position=position, planned_start=start) | cells


def morning(**changes):
    """One van goes east and one west. Both leave at 08:00, and are home at 10:30."""
    times = {1: "08:20", 2: "08:50", 3: "09:20"}
    east = [planned(f"E{k}", 10 * k, "East", k, time) for k, time in times.items()]
    west = [planned(f"W{k}", -10 * k, "West", k, time) for k, time in times.items()]
    return [DEPOT, *(row | changes.get(row["id"], {}) for row in (*east, *west))]


def sheet(plan, vehicle):
    (route,) = (route for route in plan.routes if route.name == vehicle)
    return [(str(each.kind), each.id, clock(each.start_s + 45)) for each in route.activities]


def goods(plan, kind):
    return [{stop.id for stop in each.goods} for route in plan.routes for each in route.activities if each.kind == kind]
