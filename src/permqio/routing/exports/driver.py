"""What a driver needs to know at each call."""

import math

from permqio.routing.exports import wording
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.rows import PLANNED_COLUMNS
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.stops import Load, Stop
from permqio.wording import one_line


def tasks(call: Activity) -> list[str]:
    if call.is_depot:
        return [f"{'reload' if call.kind == 'reload' else 'load'} {wording.load(call.load)}"] if any(call.load) else []
    parcels = (("drop", Load.dropped_at(call.stop)), ("pick up", Load.picked_up_at(call.stop)))
    return [f"{verb} {wording.load(parcel)}" for verb, parcel in parcels if any(parcel)]


def windows(call: Activity) -> str:
    def spelled(opens: float, closes: float) -> str:
        if math.isinf(closes):
            return f"from {wording.clock(opens)}"
        return f"{wording.clock(opens)}-{wording.clock(closes)}" if opens else f"by {wording.clock(closes)}"

    return ", ".join(spelled(*window) for window in call.stop.windows)


def notes(plan: Findings, stop: Stop) -> list[tuple[str, str]]:
    """The columns that planning did not use, such as an address, and the skills that the stop needs."""
    own = [(one_line(title), one_line(text)) for title, text in stop.details if title not in PLANNED_COLUMNS]
    return [*own, ("needs", one_line(", ".join(sorted(stop.skills))))] if stop.skills else own


def navigation_link(stop: Stop) -> str:
    """A geo: address, which names no service. Without its query, Android shows the area and no pin."""
    if stop.position is None:
        return ""
    place = f"{stop.latitude:.6f},{stop.longitude:.6f}"
    return f"geo:{place}?q={place}"


def loading_orders(route: Route) -> list[list[Activity]]:
    """For each trip from the depot, what to put in first: the last drop, so that the first is by the door."""
    trips: list[list[Activity]] = []
    for call in route.calls:
        if call.kind in ("start", "reload"):
            trips.append([])
        elif call.kind == "stop" and call.stop.pair is None and _may_be_a_drop(call.stop):
            trips[-1].insert(0, call)
    return trips


def _may_be_a_drop(stop: Stop) -> bool:
    """A list may give no amounts at all."""
    return any(Load.dropped_at(stop)) or not stop.has_parcel
