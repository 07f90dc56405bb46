"""Which stops are late, and which are tight."""

import math
from collections.abc import Iterable

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Route

_ROUNDING_S = 30  # A stop that misses its margin by less would print as having it.


def late_calls(routes: Iterable[Route]) -> list[Activity]:
    return [call for route in routes for call in route.schedule if call.late_s]


def spare_s(call: Activity) -> float:
    """How much later the vehicle could come, as far as this stop's own hours go. A wait is time in hand too."""
    length = call.departure_s - call.start_s
    closes = min((closes for _, closes in call.stop.windows if closes >= call.start_s - _ROUNDING_S), default=math.inf)
    shuts = min((shuts for shuts, _ in call.stop.closed if shuts >= call.departure_s - _ROUNDING_S), default=math.inf)
    return max(min(closes, shuts - length) - call.arrival_s, 0.0)


def is_tight(call: Activity, margin_s: float) -> bool:
    """One tight stop takes the slack of all before it. To mark those too would hide which one the hurry is for."""
    is_on_time = call.kind == ActivityKind.STOP and not call.late_s
    return is_on_time and max(call.slack_s, spare_s(call)) < margin_s - _ROUNDING_S
