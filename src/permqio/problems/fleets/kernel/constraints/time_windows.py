"""A route's clock.

With windows, a route that leaves at t ends at max(E, t + B): E is its earliest end, and B the time that it is busy.
If it can leave as late as L, its shortest day is therefore max(B, E − L). An insertion updates all three in O(1).
"""

import numpy as np

from permqio.arrays import Record, Space
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.state.lookups import travel_time, travel_time_into
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def earliest(space: Space, index: int, arrival: float) -> float:
    """When service can start. That may be after the visit closes."""
    start = max(arrival, space.visits[index].opens)
    return _out_of_gaps(space, index, start, True) if space.params.has_window_gaps else float(start)


@inlined
def latest(space: Space, index: int) -> float:
    """The last start of service that keeps the route on time."""
    visit = space.visits[index]
    return no_later_than(space, index, min(visit.closes, visit.deadline - visit.drive - visit.service))


@inlined
def no_later_than(space: Space, index: int, start: float) -> float:
    return _out_of_gaps(space, index, start, False) if space.params.has_window_gaps else float(start)


@shared
def _out_of_gaps(space: Space, index: int, time: float, forwards: bool) -> float:
    for k in range(space.stops[index].first_gap, space.stops[index].last_gap):
        if space.window_gaps[k].begins < time < space.window_gaps[k].ends:
            return float(space.window_gaps[k].ends if forwards else space.window_gaps[k].begins)
    return time


@inlined
def track_times(space: Space, route: Record, first: int, last: int) -> int:
    """Departures from `first` on, and deadlines before `last`. Gives the first visit that is late."""
    visits, violation = space.visits, NOBODY
    before = visits[visits[first].previous]
    time, busy = (0.0, 0.0) if first == route.start else (before.departure + before.drive, before.busy + before.drive)
    index = first
    while index != NOBODY:
        visit = visits[index]
        time = earliest(space, index, time)
        if time > visit.closes and violation == NOBODY:
            violation = index
        visit.departure, visit.busy = time + visit.service, busy + visit.service
        time, busy = visit.departure + visit.drive, visit.busy + visit.drive
        index = visit.next
    while last != route.start:
        deadline, last = latest(space, last), visits[last].previous
        visits[last].deadline = deadline

    if space.params.has_duration_cost:
        route.duration = max(busy, time - latest(space, route.start))
        if space.params.has_window_gaps and violation == NOBODY:
            route.duration = _shortest_day(space, route)
        if route.duration > space.kinds[route.kind].max_duration and violation == NOBODY:
            violation = route.end
    return violation


@inlined
def _shortest_day(space: Space, route: Record) -> float:
    """With several windows, E and L hold for one choice of them. Leave just after L, and that gives the next choice."""
    leave, shortest = space.visits[route.start].opens, np.inf
    while True:
        time, index, last_leave = leave, route.start, np.inf
        while index != NOBODY:
            visit, stop = space.visits[index], space.stops[index]
            time, closes = earliest(space, index, time), visit.closes
            if time > closes:
                return shortest
            for k in range(stop.first_gap, stop.last_gap):
                closes = min(closes, space.window_gaps[k].begins) if time <= space.window_gaps[k].begins else closes
            last_leave = min(last_leave, closes - (visit.busy - visit.service))
            time, index = time + visit.service + visit.drive, visit.next
        busy = float(space.visits[route.end].busy)
        if time - last_leave <= busy:
            return busy
        shortest = min(shortest, time - last_leave)
        leave = max(last_leave, leave) + 1e-13 * time


@inlined
def leaves(space: Space, kind: Record, origin: int, departure: float, index: int) -> float:
    """When a visit is left that is driven to from this place at this time, or inf if it is closed by then."""
    visit = space.visits[index]
    start = earliest(space, index, departure + travel_time_into(space, kind, origin, visit.place))
    return float(start + visit.service) if start <= visit.closes else np.inf


@inlined
def meets_deadline(space: Space, kind: Record, index: int, departure: float, before: Record) -> bool:
    """Whether the route goes on in time, if this visit is the last to be put in after `before`."""
    arrival = departure + travel_time(space, kind, space.visits[index].place, before.next_place)
    return bool(arrival <= before.deadline and arrival < np.inf)


@inlined
def time_price(space: Space, route: Record, index: int, before: Record) -> float:
    """What a stop adds to the cost of the route's time, or inf if it makes it late. With gaps, a lower bound."""
    kind, visit, departure = space.kinds[route.kind], space.visits[index], before.departure
    if space.params.has_release_times:
        release, depot = space.stops[index].release, space.visits[before.trip]
        if release - depot.service > latest(space, before.trip):
            return np.inf
        departure = max(departure, release + before.busy - depot.busy)
    departure = leaves(space, kind, before.place, departure, index)
    if not meets_deadline(space, kind, index, departure, before):
        return np.inf
    if not space.params.has_duration_cost:
        return 0.0

    there = travel_time_into(space, kind, before.place, visit.place)
    onward, end = travel_time(space, kind, visit.place, before.next_place), space.visits[route.end]
    duration = end.busy + there + visit.service + onward - before.drive
    if not space.params.has_window_gaps:
        first_end = max(end.departure, departure + onward + end.busy - before.busy - before.drive)
        last_start = min(visit.closes, before.deadline - onward - visit.service)
        duration = max(duration, first_end - min(latest(space, route.start), last_start - there - before.busy))
    return float(kind.time_cost * (duration - route.duration)) if duration <= kind.max_duration else np.inf
