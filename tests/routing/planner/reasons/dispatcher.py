"""Follows the advice for an unserved stop to the letter. It knows nothing but the words."""

import dataclasses
import re

SPAN, CLOCK, NUMBER, NAME = r"((?:\d+ h )?\d+) min", r"(\d\d:\d\d)", r"([\d,]*\.?\d+)", r"'([^']*)'"
CAPACITIES = {"payload_kg": "kg", "volume_m3": "m3", "pieces": "pieces"}


def minutes(text):
    *hours, rest = map(int, re.findall(r"\d+", text))
    return 60 * sum(hours) + rest


def seconds(clock):
    return 60 * minutes(clock)


def followed(reason, instance):
    """The day with the cells changed as the reason says. A clause that is not understood is a fault."""
    stops = {each.id: each for each in (*instance.depots, *instance.stops)}
    fleet = {each.id: each for each in instance.vehicles}

    def put(table, name, **fields):
        table[name] = dataclasses.replace(table[name], **fields)

    def allow_lateness(span, names):
        for name in re.findall(NAME, names) if names.startswith("'") else [each.id for each in instance.stops]:
            put(stops, name, late_s=60 * minutes(span))

    def raise_limit(column, name, number):
        value = float(number.replace(",", ""))
        if column in CAPACITIES:
            column, value = "capacity", fleet[name].capacity._replace(**{CAPACITIES[column]: value})
        put(fleet, name, **{column: value})

    def widen(name, until):
        opens = max(opens for opens, _ in stops[name].windows if opens <= seconds(until))
        put(stops, name, windows=[*stops[name].windows, (opens, seconds(until))])

    def keep_open(name, first, last):
        parts = [(a, min(b, seconds(first))) for a, b in stops[name].closed]
        parts += [(max(a, seconds(last)), b) for a, b in stops[name].closed]
        put(stops, name, closed=[(a, b) for a, b in parts if a < b])

    def move_break(span, name, until):
        ((opens, _),) = fleet[name].break_windows
        put(fleet, name, break_min=minutes(span), break_windows=[(opens, seconds(until))])

    def add(label, column, name):
        put(fleet, name, **{column: getattr(fleet[name], column) | {label}})

    def clear(column, name):
        put(stops, name, **{column.replace("position", "place_in_route"): None})

    actions = {
        rf"allow {SPAN} of lateness at ([^(]*) \(late_min\)": allow_lateness,
        rf"allow {NAME} {SPAN} of overtime \(overtime_min\)": lambda v, span: put(fleet, v, overtime_min=minutes(span)),
        rf"raise the (\w+) of {NAME} to {NUMBER}": raise_limit,
        rf"let the window of {NAME} run until {CLOCK}": widen,
        rf"keep {NAME} open from {CLOCK} to {CLOCK} \(closed\)": keep_open,
        rf"let the {SPAN} break of {NAME} end as late as {CLOCK} \(break_window\)": move_break,
        rf"add {NAME} to the (\w+) of {NAME}": add,
        rf"set the (\w+) of {NAME} to {NAME}": lambda column, name, value: put(stops, name, **{column: value}),
        rf"clear the (\w+) of {NAME}": clear,
        rf"unlock {NAME}": lambda name: put(stops, name, locked=False),
        rf"unlock a stop of {NAME}": lambda name: put(stops, fleet[name].initial_route[0].id, locked=False),
    }
    advice = reason.partition("To serve it")[2].partition(", ")[2].partition(", or ")[0]
    for pattern, action in actions.items():
        for match in re.finditer(pattern, advice):
            action(*match.groups())
        advice = re.sub(pattern, "", advice)
    assert not advice.replace("and", "").strip(" ,."), reason
    for name, each in list(fleet.items()):
        places = {"start": each.start, "end": each.end, "last_stop": each.last_stop}
        ends = {end: place and stops[place.id] for end, place in places.items()}
        put(fleet, name, **ends, initial_route=each.initial_route and [stops[place.id] for place in each.initial_route])
    return dataclasses.replace(instance, stops=[stops[each.id] for each in instance.stops], vehicles=fleet.values())
