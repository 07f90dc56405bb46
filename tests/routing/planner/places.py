"""Days that can be worked out by hand. Places lie on a grid of kilometres, and a van takes two minutes for one."""

import math

from permqio.routing import FleetRow, Stop

HOUR = 3600
DEPOT = Stop("depot", 0.0, 0.0)
_KM = 1 / 111.1951  # In degrees, at the equator.


def at(name, north, east=0, kg=10, **rules):
    return Stop(name, north * _KM, east * _KM, drop_kg=kg, **rules)


def ring(count, km=5, **rules):
    angles = [2 * math.pi * k / count for k in range(count)]
    return [at(f"s{k}", km * math.cos(angle), km * math.sin(angle), **rules) for k, angle in enumerate(angles)]


def van(name="V", **rules):
    return FleetRow(id=name, **{"base": "e-van", "shift_start": "08:00"} | rules)


def seconds(time):
    hour, minute = map(int, time.split(":"))
    return hour * HOUR + minute * 60


def between(*times):
    return [(seconds(opens), seconds(closes)) for opens, closes in zip(times[::2], times[1::2], strict=True)]


def clock(time_s):
    return "{:02}:{:02}".format(*divmod(round(time_s / 60), 60))


def orders(plan):
    return {route.name: route.order for route in plan.routes}
