"""A morning's plan and one made at noon, with every figure written down, so that no planner has a say in them."""

import datetime
import math

from permqio.routing import (
    Activity,
    ActivityKind,
    Change,
    FleetVehicle,
    Holding,
    Instance,
    Leg,
    Load,
    Plan,
    Route,
    Stop,
)

MARKUP = "<i>O'Neil & Co</i>"
DEPOT = Stop("depot", 50.0, 6.0, name="Yard")


def at(text):
    hours, minutes = text.split(":")
    return 3600 * int(hours) + 60 * int(minutes)


def hours(*texts):
    return tuple(tuple(map(at, text.split("-"))) for text in texts)


def stop(name, number, **rules):
    return Stop(name, 50 + number / 100, 6 + number % 3 / 100, 10, name=f"Shop {name}", service_s=600, **rules)


def van(name, **rules):
    limits = {"capacity": Load(500, math.inf, math.inf), "shift_start_s": at("08:00"), "shift_end_s": at("13:00")}
    return FleetVehicle(id=name, start=DEPOT, end=DEPOT, **limits | rules)


def route(vehicle, *lines, km=10.0, **fields):
    """Each line has a kind, a place, its times as "arrival start departure", and any other fields of its activity.

    Each leg has `km`, takes 20 minutes and uses a tenth as many kWh.
    """
    activities, last, number = [], None, 0
    left = sum(kind == "stop" for kind, *_ in lines)
    for kind, place, times, *rest in lines:
        leg = None if last is None or kind == "break" else Leg(last, place, km, 10.0 * left, km / 10, 1200.0)
        number, left = number + (kind in ("stop", "end")), left - (kind == "stop")
        last = last if kind == "break" else place
        times, load = map(at, times.split()), Load(10.0 * left)
        activities.append(Activity(place, ActivityKind(kind), number, leg, *times, load, **dict(*rest)))
    return Route(vehicle=vehicle, activities=tuple(activities), **fields)


def plain_route(vehicle, stops, **fields):
    """A stop on each hour from 09:00."""
    calls = [("stop", each, f"{9 + n}:00 {9 + n}:00 {9 + n}:10") for n, each in enumerate(stops)]
    end = " ".join([f"{9 + len(stops)}:00"] * 3)
    return route(vehicle, ("start", DEPOT, "8:40 8:40 8:40"), *calls, ("end", DEPOT, end), **fields)


def plan_of(routes, stops=None, vehicles=None, settings=(), **fields):
    stops = stops or [each for one in routes for each in one.stops]
    vehicles = vehicles or [one.vehicle for one in routes]
    instance = Instance(stops=stops, vehicles=vehicles, **{"date": datetime.date(2031, 3, 4)} | dict(settings))
    return Plan(tuple(routes), instance=instance, distances="matrix", **fields)


def morning():
    """A has time in hand, but B after it has not. C is late, and the day runs over."""
    a = stop("A", 1, windows=hours("08:00-12:00"), place_in_route="first", setup_s=300)
    b = stop("B", 2, windows=hours("08:00-09:20"), locked=True, planned_vehicle="Van 1")
    c = stop("C", 3, windows=hours("10:00-12:00"), late_s=900)
    d = stop("D", 4, closed=hours("10:00-12:30"), place_in_route="last")
    rules = {"break_min": 30, "break_windows": hours("11:00-13:00"), "max_stops": 5, "max_driving_hours": 4}
    first = route(
        van("Van 1", driver=MARKUP, overtime_min=30, loading_min=20, **rules),
        ("start", DEPOT, "08:00 08:00 08:20", {"setup_s": 1200}),
        ("stop", a, "08:40 08:40 08:55", {"setup_s": 300, "slack_s": 300}),
        ("stop", b, "09:15 09:15 09:25", {"slack_s": 300}),
        ("break", c, "11:30 11:30 12:00", {"driven_share": 0.75}),
        ("stop", c, "12:05 12:05 12:15", {"late_s": 300, "slack_s": 0}),
        ("stop", d, "12:35 12:35 12:45"),
        ("end", DEPOT, "13:05 13:05 13:05"),
        overtime_s=300,
    )
    return plan_of([first, plain_route(van("Van 2"), [stop("E", 5)])])


def week():
    days = ["2031-03-03", "2031-03-04", "2031-03-05"]
    vans = {
        (day, name): van(name, group=day, date=datetime.date.fromisoformat(day))
        for day in days
        for name in ("Van 1", "Van 2", "Spare")
    }
    used = [(days[0], "Van 1"), (days[0], "Van 2"), (days[1], "Van 2"), (days[2], "Van 1"), (days[2], "Van 2")]
    routes = [plain_route(vans[key], [stop(f"S{n}", n, group=key[0])]) for n, key in enumerate(used, 1)]
    return plan_of(routes, vehicles=list(vans.values()), settings={"date": None, "groups_are_days": True})


def noon():
    """Van 2 has broken down at E, with F on board. G is new, C moves, and X is cancelled."""

    def promised(name, number, vehicle, position, time, **rules):
        return stop(name, number, planned_vehicle=vehicle, planned_position=position, planned_start_s=at(time), **rules)

    a, c = promised("A", 1, "Van 1", 1, "09:00", status="done"), promised("C", 3, "Van 1", 3, "11:20")
    b, x = promised("B", 2, "Van 1", 2, "10:00"), promised("X", 8, "Van 1", 4, "12:00", status="cancelled")
    e, f, g = promised("E", 5, "Van 2", 1, "10:30"), promised("F", 6, "Van 2", 2, "11:30"), stop("G", 7)
    h = promised("H", 9, "Van 3", 1, "11:40")
    vans = [van("Van 1", driver="Anna", shift_end_s=at("17:00")), van("Van 2", driver="Ben"), van("Van 3")]
    first = route(
        vans[0],
        ("start", b, "11:00 11:00 11:00"),
        ("transfer", e, "11:20 11:20 11:30", {"goods": (f,)}),
        ("stop", f, "11:50 11:50 12:00"),
        ("stop", c, "12:20 12:20 12:30"),
        ("reload", DEPOT, "12:50 12:50 13:00", {"goods": (g,)}),
        ("stop", g, "13:20 13:20 13:30"),
        ("end", DEPOT, "13:50 13:50 13:50"),
    )
    third = route(
        vans[2],
        ("start", DEPOT, "11:20 11:20 11:20", {"goods": (h,)}),
        ("stop", h, "11:40 11:40 11:50"),
        ("end", DEPOT, "12:10 12:10 12:10"),
    )
    return plan_of(
        [first, third],
        [a, b, c, x, e, f, g, h],
        vans,
        {"now_s": at("11:00"), "out_of_service": ("Van 2",)},
        done=(a, b, e),
        changes=(
            Change(c, "Van 1", at("11:20"), "Van 1", at("12:20")),
            Change(x, "Van 1", at("12:00"), None, None),
            Change(f, "Van 2", at("11:30"), "Van 1", at("11:50")),
            Change(g, None, None, "Van 1", at("13:20")),
        ),
        holdings=(Holding(c, "Van 1"), Holding(x, "Van 1"), Holding(f, "Van 2", at("11:20"))),
        past=((vans[0], (a, b, x)), (vans[1], (e,))),
    )
