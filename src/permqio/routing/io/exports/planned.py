"""What a plan adds to each row of the list: enough to plan again from it, at any time of the day.

A break or a transfer has no row, as a reader could take that for a stop. It shows in the columns of the stops.
"""

import math
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Stop
from permqio.routing.model.vehicles import FleetVehicle
from permqio.routing.report.breaks import break_times, breaks_before
from permqio.routing.report.contents import Report, Sheet
from permqio.routing.report.excerpt import fleet_of, set_aside
from permqio.routing.report.phrases import excess_minutes
from permqio.routing.report.replanning import identity, was_on
from permqio.wording import clock

Cell = str | int | float
Figures = dict[str, Cell]

_TIMES = ("planned_arrival", "planned_start", "planned_departure")
_OF_A_CALL = ("planned_break", "planned_late_min", "planned_remarks")
GOODS = ("planned_goods_on", "planned_goods_until", "planned_goods_at")
PLANNED = ("planned_vehicle", "planned_position", *_TIMES, "planned_note")
DELIVERY = {"planned_delivery_position": "planned_position", "planned_delivery_start": "planned_start"}
"""For a pair that has one row for both of its ends, with the column that each would have on a row of its own."""
OPTIONAL = (*DELIVERY, "planned_driver", *_OF_A_CALL, *GOODS)
"""A file has these only if some row needs them."""
STATUS = "status"


class Line(NamedTuple):
    stop: Stop
    figures: Figures  # By the column's title.
    group: str | None = None


def planned_lines(solution: Solution, report: Report, table: StopTable) -> list[Line]:
    """The stops that are not served, then each vehicle's day from its morning on, and then any that are set aside."""
    lines = [Line(each.stop, _unserved(each.stop, each.reason)) for each in solution.unserved]
    lines += _by_vehicle(solution, report, table)
    if not report.is_excerpt:
        lines += list(_left_over(solution, table, lines))
    states: dict[object, Figures] = {identity(stop): {STATUS: status} for stop, status in set_aside(solution)}
    for holding in solution.holdings:
        until = "" if holding.until_s is None else clock(holding.until_s)
        cells = (holding.vehicle or "", until, holding.place.id if holding.place else "")
        states.setdefault(identity(holding.stop), {}).update(zip(GOODS, cells, strict=True))
    return [line._replace(figures=line.figures | states.get(identity(line.stop), {})) for line in lines]


def _by_vehicle(solution: Solution, report: Report, table: StopTable) -> Iterator[Line]:
    days = {_key(route.vehicle): (route, sheet) for route, sheet in zip(solution.routes, report.sheets, strict=True)}
    pasts = {_key(vehicle): places for vehicle, places in solution.past}
    listed = {(stop.id, stop.row) for stop in table.stops}
    for vehicle in fleet_of(solution):
        past, day = pasts.get(_key(vehicle), ()), days.get(_key(vehicle))
        has_left = bool(past or (day and _is_under_way(day[0].activities[0], vehicle)))
        lines = list(_behind(vehicle, past, table, solution.instance.now_s or 0)) if has_left else []
        lines += _ahead(*day, sum(place != vehicle.start for place in past), has_left) if day else []
        group = next((line.stop.group for line in lines if not _is_at_depot(line)), vehicle.group)
        for before, line in zip([None, *lines], lines, strict=False):
            if not _is_at_depot(line) or _has_row(line.stop, listed):
                whose = {"planned_vehicle": vehicle.id, "planned_driver": vehicle.driver}
                yield Line(line.stop, line.figures | whose | _loaded(before, line.stop, listed), group)


def _loaded(before: Line | None, stop: Stop, listed: Container[tuple[str, int | None]]) -> Figures:
    """A reload at a depot that has no row shows as the time when the next stop's goods are loaded."""
    if before is None or before.figures.get("planned_note") != ActivityKind.RELOAD or _has_row(before.stop, listed):
        return {}
    earlier = stop.goods_until_s or stop.planned_start_s
    return {"planned_goods_until": before.figures.get("planned_start") or (clock(earlier) if earlier else "")}


def _left_over(solution: Solution, table: StopTable, lines: Sequence[Line]) -> Iterator[Line]:
    """The stops that their status keeps off every route. Some are in the list only, and not in the instance."""
    shown, known = {identity(line.stop) for line in lines}, set(map(identity, solution.instance.stops))
    rows = {stop.row for stop in solution.instance.stops} - {None}
    passed = [stop for stop in table.stops if stop.is_settled and stop.row not in rows and identity(stop) not in known]
    for stop in [*(stop for stop, _ in set_aside(solution) if identity(stop) not in shown), *passed]:
        figures = _as_it_was(stop, table) | {"planned_note": f"Passed over: {stop.status or 'done'}."}
        # Once the day has begun, a vehicle's name on a cancelled row would say that it has the goods.
        if solution.instance.now_s is not None and stop.status == "cancelled" and stop.planned_vehicle:
            figures["planned_note"] = f"Passed over: cancelled. It was with {stop.planned_vehicle}."
            figures |= {} if stop.locked else {"planned_vehicle": "", "planned_position": ""}
        yield Line(stop, figures)


def _key(vehicle: FleetVehicle) -> tuple[str | None, str]:
    return vehicle.group, vehicle.id


def _is_at_depot(line: Line) -> bool:
    return line.figures.get("planned_note") in (ActivityKind.START, ActivityKind.RELOAD, ActivityKind.END)


def _has_row(depot: Stop, listed: Container[tuple[str, int | None]]) -> bool:
    """A fleet's own start or end, which is given by its coordinates, must not be added to the stops."""
    return depot.id == "depot" or (depot.id, depot.row) in listed


def _is_under_way(start: Activity, vehicle: FleetVehicle) -> bool:
    return start.driven_share > 0 or (start.stop.id, start.stop.position) != (vehicle.start.id, vehicle.start.position)


def _unserved(stop: Stop, reason: str) -> Figures:
    """A lock means nothing without its vehicle."""
    lock = _promised(stop) if stop.locked else {}
    return lock | {"planned_start": "", "planned_note": f"Not served. {reason}"}


def _promised(stop: Stop) -> Figures:
    position = stop.planned_position
    return {
        "planned_vehicle": stop.planned_vehicle or "",
        "planned_position": "" if position is None else position if position % 1 else int(position),
        "planned_start": "" if stop.planned_start_s is None else clock(stop.planned_start_s),
    }


def _as_it_was(stop: Stop, table: StopTable) -> Figures:
    """What the earlier plan said of it. The delivery of a pair on one row has no cells of its own."""
    cells = dict(zip(table.header, table.cells.get(stop.row, ()), strict=False))
    return {title: cells.get(title, "") for title in (*_TIMES, "planned_break", "planned_late_min")} | _promised(stop)


def _behind(vehicle: FleetVehicle, past: Sequence[Stop], table: StopTable, now_s: float) -> Iterator[Line]:
    """The morning's start, and all that is over since."""
    rows = [row for row in table.stops if row.id == vehicle.start.id and not row.has_parcel and was_on(row, vehicle)]
    start = next((row for row in rows if row.planned_position == 0), vehicle.start)
    reloads = iter([row for row in rows if (row.planned_position or 0) % 1])
    times = _as_it_was(start, table) if start in rows else {}
    yield Line(vehicle.start, times | {"planned_position": 0, "planned_note": ActivityKind.START.value})
    number = 0
    for place in past:
        if place == vehicle.start:
            times = _as_it_was(row, table) if (row := next(reloads, None)) else {}
            yield Line(place, times | {"planned_position": number + 0.5, "planned_note": ActivityKind.RELOAD.value})
        else:
            number += 1
            # A pair's row has no status until it is delivered, so only the time can say that it is picked up.
            is_early = place.pair_end == "pickup" and not place.status and (place.planned_start_s or math.inf) > now_s
            times = _as_it_was(place, table) | ({"planned_start": clock(now_s)} if is_early else {})
            yield Line(place, times | {"planned_position": number})


def _ahead(route: Route, sheet: Sheet, behind: int, has_left: bool) -> Iterator[Line]:
    """Its positions follow those of the stops that it has behind it."""
    pauses: list[str] = []
    for call, entry, breaks in zip(route.activities, sheet.entries, breaks_before(route), strict=True):
        if call.kind == ActivityKind.BREAK or (call.kind == ActivityKind.START and has_left):
            continue
        pauses += map(break_times, breaks)
        if call.kind != ActivityKind.TRANSFER:
            told = (", ".join(pauses), excess_minutes(call.late_s) or "", "; ".join(entry.flags))
            yield Line(call.stop, _figures(call, behind) | dict(zip(_OF_A_CALL, told, strict=True)))
            pauses = []


def _figures(call: Activity, behind: int) -> Figures:
    leg = call.leg
    driven = (0.0, 0.0) if not leg else ("", "") if math.isinf(leg.distance_km) else (leg.distance_km, leg.energy_kwh)
    return {
        **dict(zip(EXPORTED_COLUMNS, (call.number, *driven, call.load.kg), strict=True)),
        **dict(zip(_TIMES, map(clock, (call.arrival_s, call.start_s, call.departure_s)), strict=True)),
        "planned_position": behind + call.number + (0.5 if call.kind == ActivityKind.RELOAD else 0),
        "planned_note": call.kind.value if call.is_depot else "",
        # Left as it is, a stop that failed or is overdue would be gone to again for ever.
        **({STATUS: ""} if call.stop.status in ("failed", "pending") and not call.is_depot else {}),
    }
