"""The user's own rows with the plan's figures beside them, for CSV and for workbooks."""

import math
from collections.abc import Iterator

from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.codes import ActivityKind
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.solution import Solution
from permqio.routing.model.stops import Stop
from permqio.routing.report.excerpt import Excerpt
from permqio.wording import clock

Cell = str | int | float
_Line = tuple[list[str], dict[str, Cell]]

_TIMES = ("planned_arrival", "planned_start", "planned_departure")
_PLANNED = ("planned_vehicle", "planned_position", *_TIMES, "planned_note")
_DELIVERY = ("planned_delivery_position", "planned_delivery_start")  # Of a pair that has one row for both of its ends.


def plan_rows(solution: Solution, table: StopTable) -> list[list[Cell]]:
    """The header, and then every row. The user's cells are text, as they were written."""
    titles = table.header
    # A file that came from here has the figures of an earlier plan, which would now be wrong.
    stale = {*_PLANNED, *_DELIVERY, *(EXPORTED_COLUMNS if set(EXPORTED_COLUMNS) <= set(titles) else ())}
    kept = [index for index, title in enumerate(titles) if title not in stale]
    lines = list(_lines(solution, table))
    has_deliveries = any(_DELIVERY[0] in figures for _, figures in lines)
    added = [*EXPORTED_COLUMNS, *_PLANNED, *(_DELIVERY if has_deliveries else ())]
    header = [title if title in stale or title not in titles else f"planned_{title}" for title in added]
    return [
        [*(titles[index] for index in kept), *header],
        *(
            [*(cells[index] for index in kept), *(figures.get(title, "") for title in added)]
            for cells, figures in lines
        ),
    ]


def _lines(solution: Solution, table: StopTable) -> Iterator[_Line]:
    """Stops that are not served, then the routes, then any place that nobody starts or ends at."""
    pickups = {stop.row for stop in table.stops if stop.pair_end == "pickup"} - {None}

    def is_second_half(stop: Stop) -> bool:
        return stop.pair_end == "delivery" and stop.row in pickups

    unserved = [each.stop for each in solution.unserved]
    shown = {(stop.id, stop.position) for route in solution.routes for stop in route.visits}
    shown |= {(stop.id, stop.position) for stop in unserved}
    others = () if isinstance(solution, Excerpt) else table.stops
    spare = {(stop.id, stop.position): stop for stop in others if (stop.id, stop.position) not in shown}
    # A depot that is known only by being the first row must stay the first.
    first, starts = table.stops[0], {(vehicle.start.id, vehicle.start.row) for vehicle in solution.instance.vehicles}
    if spare.pop((first.id, first.position), None) or (unserved and (first.id, first.row) in starts):
        yield table.own_cells(first), {}
    for each in solution.unserved:
        if not is_second_half(each.stop):
            yield table.own_cells(each.stop), {"planned_note": f"Not served. {each.reason}"}
    listed = {(stop.id, stop.row) for stop in table.stops}
    for route in solution.routes:
        deliveries = {call.stop.row: call for call in route.calls if is_second_half(call.stop)}
        group = route.stops[0].group
        for call in route.calls:
            is_own = not call.is_depot or call.id == "depot" or (call.id, call.stop.row) in listed
            if is_own and not is_second_half(call.stop):
                cells, figures = table.own_cells(call.stop), _figures(route, call)
                if "group" in table.columns:  # A row that all routes share, such as the depot, is put into each group.
                    cells[table.columns["group"]] = group
                if delivery := deliveries.get(call.stop.row):
                    figures.update(zip(_DELIVERY, (delivery.number, clock(delivery.start_s)), strict=True))
                yield cells, figures
    for stop in spare.values():
        yield table.own_cells(stop), {}


def _figures(route: Route, call: Activity) -> dict[str, Cell]:
    leg = call.leg
    driven = (0.0, 0.0) if not leg else ("", "") if math.isinf(leg.distance_km) else (leg.distance_km, leg.energy_kwh)
    return {
        **dict(zip(EXPORTED_COLUMNS, (call.number, *driven, call.load.kg), strict=True)),
        **dict(zip(_TIMES, map(clock, (call.arrival_s, call.start_s, call.departure_s)), strict=True)),
        "planned_vehicle": route.name,
        "planned_position": call.number + 0.5 if call.kind == ActivityKind.RELOAD else call.number,
        "planned_note": call.kind.value if call.is_depot else "",
    }
