"""What goes on board, where, and in which order."""

import math
from collections.abc import Iterator, Sequence

from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.instance import Instance
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Load, Stop
from permqio.routing.report.contents import Loading, Parcel
from permqio.routing.report.phrases import label, load_text
from permqio.routing.report.replanning import holder, identity
from permqio.wording import clock, counted, one_line

_ORDER = "in this order. The first goes in deepest."
_LOADING_KINDS = (ActivityKind.START, ActivityKind.RELOAD, ActivityKind.TRANSFER)


def loadings(route: Route, solution: Solution) -> Iterator[Loading]:
    """The last drop goes in first."""
    halts = [activity for activity in route.activities if activity.kind in _LOADING_KINDS]
    if solution.instance.now_s is None:
        trips = _trips(route)
        headings = [f"Load for trip {number}" if len(trips) > 1 else "Load" for number in range(1, len(trips) + 1)]
    else:  # Some goods are on board already, so each activity says which it takes on.
        trips = [_calls_for(halt.goods, route) for halt in halts]
        headings = [f"At {clock(halt.start_s)}, {_source(halt, solution)}," for halt in halts]
    for halt, heading, calls in zip(halts, headings, trips, strict=True):
        parcels = [Parcel(call.number, label(call.stop), load_text(Load.dropped_at(call.stop))) for call in calls]
        if parcels:
            yield Loading(f"{heading} {_ORDER}", tuple(reversed(parcels)), halt.kind != ActivityKind.START)


def loading_task(activity: Activity, instance: Instance) -> str:
    """Empty where nothing is taken on."""
    if activity.kind not in _LOADING_KINDS:
        return ""
    if instance.now_s is None and activity.kind != ActivityKind.TRANSFER:
        verb = "load" if activity.kind == ActivityKind.START else "reload"
        return f"{verb} {load_text(activity.load)}" if any(activity.load) else ""
    if not activity.goods:
        return ""
    load = Load(*map(math.fsum, zip(*map(Load.dropped_at, activity.goods), strict=True)))
    goods = counted(len(activity.goods), "order") + (f", {load_text(load)}" if any(load) else "")
    return f"take over {goods}" if activity.kind == ActivityKind.TRANSFER else f"load {goods}"


def _source(halt: Activity, solution: Solution) -> str:
    if halt.kind == ActivityKind.TRANSFER:
        return f"take these over from {one_line(holder(halt, solution)) or 'the other vehicle'}"
    return f"load these at {label(halt.stop)}"


def _trips(route: Route) -> list[list[Activity]]:
    """Where a list gives no amounts, each stop is taken for a drop."""
    trips: list[list[Activity]] = []
    for activity in route.activities:
        stop = activity.stop
        if activity.kind in _LOADING_KINDS:
            trips.append([])
        elif activity.kind == ActivityKind.STOP and stop.pair is None:
            trips[-1] += [activity] if any(Load.dropped_at(stop)) or not stop.has_parcel else []
    return trips


def _calls_for(goods: Sequence[Stop], route: Route) -> list[Activity]:
    wanted = set(map(identity, goods))
    return [call for call in route.schedule if identity(call.stop) in wanted]
