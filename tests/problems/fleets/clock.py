"""The cheapest way through a day, found by trying at each whole minute everything that a driver could do."""

import math
from typing import NamedTuple

import numpy as np

CONCESSION = 1e5
"""What the tests make of lateness and overtime that have no price."""


class Call(NamedTuple):
    drive: int
    load: np.ndarray  # on the way there
    tolls: np.ndarray  # for starting at each minute: inf while it is shut
    stay: int


def overrun_toll(overrun, allowed, cost):
    price = CONCESSION * (1 + overrun / max(allowed, 1)) if cost is None else cost * overrun
    return np.where(overrun <= 0, 0.0, np.where(overrun <= allowed, price, np.inf))


def later(costs, minutes):
    moved = np.full_like(costs, np.inf)
    moved[..., minutes:] = costs[..., : max(costs.shape[-1] - minutes, 0)]
    return moved


def waited(costs):
    return np.minimum.accumulate(costs, axis=-1)


def cheapest_day(calls, vehicle, needs_duration):
    """The cost of its time, and its duration. `costs` is by departure, breaks taken, driving since one, and clock."""
    minutes, breaks = np.arange(len(calls[0].tolls)), vehicle.breaks
    leaves = np.flatnonzero(calls[0].tolls == 0)
    excused_before = _leaving_without_breaks(calls) if len(leaves) and breaks else 0
    needs_duration |= vehicle.max_duration < math.inf
    most = 0 if vehicle.break_after == math.inf else int(vehicle.break_after)
    costs = np.full((max(len(leaves), 1) if needs_duration else 1, len(breaks) + 1, most + 1, len(minutes)), np.inf)
    for row, leave in enumerate(leaves):
        for taken in range(len(breaks) + 1):
            last_starts = [each.windows[-1][1] - each.duration for each in breaks[:taken]]
            if all(not breaks[0].always and last < excused_before and last <= leave for last in last_starts):
                driven = int(vehicle.driven_since_break) if most else 0
                costs[row * needs_duration, taken, driven, leave] = -vehicle.time_cost * leave
    costs = later(costs, calls[0].stay)
    for call in calls[1:]:
        costs = _rested(costs, vehicle, call.load)
        for _ in range(call.drive if breaks or most else 0):
            costs = later(costs, 1)
            if most:
                costs = np.roll(costs, 1, axis=2)
                costs[:, :, 0] = np.inf
            costs = _rested(costs, vehicle, call.load)
        costs = later(waited(later(costs, 0 if breaks or most else call.drive)) + call.tolls, call.stay)

    for taken, each in enumerate(breaks):
        costs[:, : taken + 1, :, 0 if each.always else int(each.windows[-1][1]) + 1 :] = np.inf
    durations = minutes - leaves[:, None] if needs_duration and len(leaves) else np.zeros((1, len(minutes)))
    overtime = np.maximum(minutes - vehicle.shift[1], durations - vehicle.max_duration)
    costs = costs.min(axis=(1, 2)) + vehicle.time_cost * minutes
    costs += overrun_toll(overtime, vehicle.overtime, vehicle.overtime_cost)
    return costs.min(), durations[costs <= costs.min() + 1e-7].min()


def _rested(costs, vehicle, load):
    """After any waiting and any breaks."""
    costs, minutes = waited(costs), np.arange(costs.shape[-1])
    for taken in range(costs.shape[1]):
        if vehicle.break_duration:
            rested = later(costs[:, taken].min(axis=1), int(vehicle.break_duration))
            costs[:, taken, 0] = np.minimum(costs[:, taken, 0], rested)
        each = vehicle.breaks[taken] if taken < len(vehicle.breaks) else None
        if each and (each.max_load is None or (load <= each.max_load).all()):
            fits = np.any([(a <= minutes) & (minutes + each.duration <= b) for a, b in each.windows], axis=0)
            rested = waited(later(np.where(fits, costs[:, taken], np.inf), int(each.duration)))
            if each.duration >= vehicle.break_duration:
                rested[:, 0] = rested.min(axis=1)
            costs[:, taken + 1] = np.minimum(costs[:, taken + 1], rested)
    return costs


def _leaving_without_breaks(calls):
    """The last minute to leave at that ends as early, keeps each stop in its window, and makes none later."""
    first_starts, leave = None, int(np.argmax(calls[0].tolls == 0))
    while leave < len(calls[0].tolls) and calls[0].tolls[leave] == 0:
        starts, time = [], leave
        for call in calls:
            time += call.drive
            while time < len(call.tolls) and call.tolls[time] == np.inf:
                time += 1
            starts.append(time)
            time += call.stay
        first_starts = first_starts or starts
        spans = (call.tolls[first : start + 1] for call, first, start in zip(calls, first_starts, starts, strict=True))
        if starts[-1] != first_starts[-1] or any(len(set(span)) != 1 for span in spans):
            break
        leave += 1
    return leave - 1
