"""The rules of a working day: breaks, lateness, overtime, set-up, caps and ranks.

A route is tracked roughly while a step goes on, and timed exactly only where that is in doubt, or when the step ends.
"""

import numpy as np

from permqio.arrays import Record, Space, signed
from permqio.compiler.inlining import inlined, shared
from permqio.problems.fleets.kernel.constraints.balance import BY_STOPS, push, work
from permqio.problems.fleets.kernel.constraints.breaks import (
    drive_on,
    is_punctual,
    least_rest,
    serve,
    set_out,
    track_breaks,
)
from permqio.problems.fleets.kernel.constraints.punctuality import track_deadlines
from permqio.problems.fleets.kernel.constraints.timings import time_exactly
from permqio.problems.fleets.kernel.state.links import is_served, is_stop
from permqio.problems.fleets.kernel.state.lookups import stay_after, travel_time
from permqio.problems.fleets.kernel.state.records import NOBODY


@inlined
def _may_follow(space: Space, first: int, second: int) -> bool:
    if not (is_stop(space, first) and is_stop(space, second)):
        return True
    one, other = space.terms[first], space.terms[second]
    return bool(
        one.rank < other.rank or (one.rank == other.rank and (one.location == other.location or not one.is_alone))
    )


@inlined
def _out_of_rank(space: Space, route: Record) -> int:
    """Of two such stops, the one that is marked as first or last."""
    last, index = signed(route.start), signed(space.visits[route.start].next)
    while index != route.end:
        if not _may_follow(space, last, index):
            return last if space.terms[last].is_alone > space.terms[index].is_alone else index
        last, index = index if is_stop(space, index) else last, signed(space.visits[index].next)
    return NOBODY


@shared
def track_workday(space: Space, route: Record, last: int) -> None:
    """Where no visit after `last` has changed. It leaves the route `is_rough`, or even `in_doubt`."""
    kind, params, violation = space.kinds[route.kind], space.params, NOBODY
    route.toll = route.delay = route.rest = 0.0
    route.is_rough = route.in_doubt = False
    if params.has_ranks:
        violation = _out_of_rank(space, route)
    if route.size - route.reloads > kind.max_stops or route.driving > kind.max_driving:
        violation = route.end
    if params.has_tolls:
        track_deadlines(space, route, last)
    if params.layers:
        missed, duration = track_breaks(space, route, kind)
        if params.has_duration_cost:
            route.rest = least_rest(space, route, kind)
            duration = max(0.0 if missed else duration, space.visits[route.end].busy + route.rest)
            route.delay = 0.0 if params.has_window_gaps else max(duration - route.duration, 0.0)
        is_tiring = kind.driven_since_break + route.driving > kind.break_after
        may_be_long = route.duration + (kind.all_breaks if kind.is_rough else route.delay) > kind.usual_duration
        if missed and not (params.has_tolls or kind.is_rough):
            violation = violation or missed
        route.in_doubt = missed != NOBODY or is_tiring or may_be_long
        route.is_rough = route.in_doubt or kind.is_rough
    route.violation = route.violation or violation


@inlined
def settle(space: Space, route: Record) -> None:
    """Time the route exactly."""
    if route.is_rough and route.size and route.violation == NOBODY:
        route.violation = time_exactly(space, route)
    route.is_rough = False


@inlined
def service_time(space: Space, route: Record, kind: Record) -> float:
    """Set-up and service at its stops."""
    return float(space.visits[route.end].busy - route.driving - kind.loading_time - route.reloads * kind.reload_time)


@shared
def forecast(space: Space, first: int, after_first: int, second: int, after_second: int) -> tuple[float, bool]:
    """What these rules add to an insertion's price, and whether that is all. If not, it is a lower bound."""
    visits, params, vehicle = space.visits, space.params, space.visits[after_first].route
    route = space.routes[vehicle]
    kind, stops = space.kinds[route.kind], int(is_stop(space, first)) + int(second != NOBODY and is_stop(space, second))
    if route.size - route.reloads + stops > kind.max_stops:
        return np.inf, True

    # Go along the route as it would be, up to the visit after the last new one. `load` is the last old one.
    previous, at, load, driving, staying, is_past = after_first, first, after_first, 0.0, 0.0, False
    if params.layers:
        set_out(space, kind, after_first)
    while True:
        if params.has_ranks and not _may_follow(space, previous, at):
            return np.inf, True
        drive = travel_time(space, kind, visits[previous].place, visits[at].place) if params.has_time_windows else 0.0
        stay, is_old = stay_after(space, kind, previous, at), is_served(space, at)
        driving += drive - (visits[load].drive if is_old else 0.0)
        staying += stay - (visits[at].service if is_old else 0.0)
        if params.layers:
            drive_on(space, kind, drive, load)
        if is_past:
            break
        if params.layers:
            serve(space, kind, at, stay)
        load, is_past = at if is_old else load, at == (second or first)
        previous, at = at, second if at == after_second else signed(visits[load].next)

    punctual = not params.layers or is_punctual(space, kind, load, max(visits[at].service - stay, 0.0))
    busy = visits[route.end].busy + route.rest + driving + staying
    if route.driving + driving > kind.max_driving or busy > kind.max_duration or not (punctual or params.has_tolls):
        return np.inf, True
    price = kind.service_cost * (staying - (stops < 2 and second != NOBODY) * kind.reload_time)
    if params.balance:
        before = work(space, route)
        price += push(space, vehicle, before, before + stops if params.balance == BY_STOPS else max(before, busy))
    if not punctual:
        return price + (0.0 if route.toll else params.least_toll), False
    return price, bool(not params.has_tolls or route.duration + route.delay + driving + staying <= kind.usual_duration)
