"""The lines of a driver's sheet: one for each activity."""

import math
from collections.abc import Iterator

from permqio.routing.model.codes import ActivityKind, ViolationCode
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Load, Stop
from permqio.routing.report.breaks import break_window, whereabouts
from permqio.routing.report.contents import Entry, Remark
from permqio.routing.report.loadings import loading_task
from permqio.routing.report.phrases import excess, hours_text, label, load_text
from permqio.routing.report.punctuality import is_tight, spare_s
from permqio.routing.report.replanning import concerns, holder, identity, what_changed
from permqio.times import Windows
from permqio.wording import clock, duration, figure, one_line

_SHORTEST_S = 30  # Less would print as 0 min.


class Timetable:
    """Words the activities of one route."""

    def __init__(self, solution: Solution, route: Route) -> None:
        self._route, self._solution, self._instance = route, solution, solution.instance
        self._depots = {(depot.id, depot.position) for depot in solution.instance.depots}
        self._changes = {identity(each.stop): each for each in solution.changes if concerns(each, route.vehicle)}
        self._broken: dict[str | None, dict[ViolationCode, None]] = {}
        for violation in route.violations:
            self._broken.setdefault(violation.stop, {})[violation.code] = None

    def entries(self) -> Iterator[Entry]:
        total_km = total_kwh = 0.0
        for index, activity in enumerate(self._route.activities):
            if (leg := activity.leg) and math.isfinite(leg.distance_km):
                total_km, total_kwh = total_km + leg.distance_km, total_kwh + leg.energy_kwh
            yield self._entry(index, activity, total_km, total_kwh)

    def _entry(self, index: int, activity: Activity, total_km: float, total_kwh: float) -> Entry:
        stop, leg, kind = activity.stop, activity.leg, activity.kind
        is_stop, is_break = kind == ActivityKind.STOP, kind == ActivityKind.BREAK
        # A vehicle that is planned again may start at a customer's door, whose hours and notes are over and done with.
        is_depot = activity.is_depot and (self._instance.now_s is None or (stop.id, stop.position) in self._depots)
        is_visited = is_stop or is_depot
        windows = break_window(self._route, activity) if is_break else stop.windows if is_visited else ()
        closed = stop.closed if is_visited else ()
        position = None if is_break else stop.position
        place = f"{position[0]:.6f},{position[1]:.6f}" if position and not activity.driven_share else ""
        arrives = kind != ActivityKind.START or activity.departure_s - activity.arrival_s >= _SHORTEST_S
        return Entry(
            kind=str(kind),
            number=activity.number if is_stop else None,
            mark=str(activity.number if is_stop else kind),
            is_depot=is_depot,
            pin="" if is_stop or is_break else "Depot" if is_depot else str(kind).title(),
            label=self._label(activity),
            position=position,
            arrive=clock(activity.arrival_s) if arrives else "",
            wait=duration(activity.wait_s) if activity.wait_s >= _SHORTEST_S else "",
            leave=clock(activity.departure_s) if kind != ActivityKind.END else "",
            windows=tuple(hours_text(*window) for window in windows),
            closed=tuple(f"{clock(shuts)}-{clock(opens)}" for shuts, opens in closed),
            task=whereabouts(self._route, index) if is_break else self._task(activity),
            on_board="" if is_break else load_text(activity.load),
            leg_km=figure(leg.distance_km) if leg else "",
            leg_kwh=figure(leg.energy_kwh, 3) if leg else "",
            notes=tuple(map(one_line, _notes(stop) if is_visited else _address(activity))),
            faults=tuple(self._faults(activity)) if is_stop else (),
            remarks=tuple(self._remarks(activity)) if is_stop else (),
            # Neither link names a server. Without the query, Android shows the area and no pin. iOS ignores geo:.
            link=place and f"geo:{place}?q={place}",
            apple_link=place and f"maps://?daddr={place}",
            times_s=(activity.arrival_s, activity.start_s, activity.departure_s),
            windows_s=_finite(windows),
            closed_s=_finite(closed),
            late_s=activity.late_s,
            load_kg=activity.load.kg,
            total_km=total_km,
            total_kwh=total_kwh,
        )

    def _label(self, activity: Activity) -> str:
        if activity.kind == ActivityKind.BREAK:
            return f"Break of {duration(activity.departure_s - activity.start_s)}"
        if activity.kind == ActivityKind.TRANSFER and (name := holder(activity, self._solution)):
            return f"{one_line(name)}, at {label(activity.stop)}"
        return f"On the way from {label(activity.stop)}" if activity.driven_share else label(activity.stop)

    def _task(self, activity: Activity) -> str:
        setup = duration(activity.setup_s) if activity.setup_s >= _SHORTEST_S else ""
        if activity.kind != ActivityKind.STOP:
            task = loading_task(activity, self._instance)
            return f"{task or 'load'} in {setup}" if setup else task
        dropped, picked_up = load_text(Load.dropped_at(activity.stop)), load_text(Load.picked_up_at(activity.stop))
        parts = {"drop": dropped, "pick up": picked_up, "set-up": setup}
        return ", ".join(f"{work} {what}" for work, what in parts.items() if what)

    def _is_too_late(self, call: Activity) -> bool:
        """Parcels can share an id and differ in their windows, so each is late by its own times."""
        return ViolationCode.LATE in self._broken.get(call.stop.id, ()) and _past_window_s(call) > call.stop.late_s

    def _faults(self, call: Activity) -> Iterator[str]:
        if self._is_too_late(call):
            yield f"{excess(_past_window_s(call))} late"
        for code in self._broken.get(call.stop.id, ()):
            if code != ViolationCode.LATE:
                yield f"breaks a rule: {code.replace('_', ' ')}"

    def _remarks(self, call: Activity) -> Iterator[Remark]:
        if call.late_s and not self._is_too_late(call):
            yield Remark("late", f"{excess(call.late_s)} late")
        if is_tight(call, self._instance.margin_s):
            spare = spare_s(call)
            yield Remark("tight", f"tight: {duration(spare) if spare >= _SHORTEST_S else 'no time'} to spare")
        if change := self._changes.get(identity(call.stop)):
            yield Remark("change", what_changed(change, self._route.vehicle))
        if call.stop.status == "failed":
            yield Remark("change", "second attempt")
        if call.stop.place_in_route:
            yield Remark("rule", f"must be {call.stop.place_in_route}")
        if call.stop.locked:
            yield Remark("rule", "locked")


def _past_window_s(call: Activity) -> float:
    return call.start_s - call.stop.windows[-1][1] if call.stop.windows else 0.0


def _finite(windows: Windows) -> tuple[tuple[float, float | None], ...]:
    return tuple((opens, closes if closes < math.inf else None) for opens, closes in windows)


def _address(activity: Activity) -> list[str]:
    """A transfer may be at someone else's customer, whose other notes are not for this driver."""
    return [activity.stop.address] if activity.kind == ActivityKind.TRANSFER and activity.stop.address else []


def _notes(stop: Stop) -> Iterator[str]:
    if stop.pair:
        yield f"{stop.pair_end} of {stop.pair}"
    yield from (f"{title}: {text}" for title, text in stop.details)
    if stop.skills:
        yield f"needs: {', '.join(sorted(stop.skills))}"
