"""When and where a driver takes a break."""

import math

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Route
from permqio.routing.report.phrases import label
from permqio.times import Windows
from permqio.wording import clock, duration, figure


def break_times(pause: Activity) -> str:
    return f"{clock(pause.start_s)}-{clock(pause.departure_s)}"


def breaks_before(route: Route) -> list[list[Activity]]:
    """For each activity, the breaks since the last place. For files in which a break can have no line of its own."""
    found: list[list[Activity]] = [[]]
    for activity in route.activities[:-1]:
        found.append([*found[-1], activity] if activity.kind == ActivityKind.BREAK else [])
    return found


def whereabouts(route: Route, index: int) -> str:
    """Of the break that has this place among the route's activities."""
    pause = route.activities[index]
    last = next(each for each in reversed(route.activities[:index]) if each.kind != ActivityKind.BREAK)
    ahead = next((each for each in route.activities[index:] if each.kind != ActivityKind.BREAK), None)
    if last.driven_share and pause.driven_share <= 0:  # The day is planned again while the vehicle is on the road.
        return "at once, on the way"
    if ahead is None or ahead.leg is None or pause.driven_share <= 0:
        return f"at {_place(last)}, " + ("before leaving" if ahead else "after the last stop")
    if pause.driven_share >= 1:
        return f"at {_place(ahead)}, on arriving"
    km, seconds = (pause.driven_share * whole for whole in (ahead.leg.distance_km, ahead.leg.duration_s))
    return f"on the way from {_place(last)} to {_place(ahead)}, after {duration(seconds)} or {figure(km, 1)} km"


def break_window(route: Route, pause: Activity) -> Windows:
    """The one that it is taken for. A break from driving has none."""
    is_as_long = math.isclose(pause.departure_s - pause.start_s, 60 * route.vehicle.break_min, abs_tol=1)
    holding = (each for each in route.vehicle.break_windows if each[0] - 1 <= pause.start_s <= each[1])
    return tuple(holding)[:1] if is_as_long else ()


def _place(activity: Activity) -> str:
    return f"stop {activity.number}" if activity.kind == ActivityKind.STOP else label(activity.stop)
