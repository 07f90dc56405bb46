"""The user's own rows with the plan's figures beside them, for CSV and for workbooks."""

from collections.abc import Iterator

from permqio.routing.exports.findings import Findings
from permqio.routing.exports.wording import clock
from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS
from permqio.routing.model.routes import Activity, Route
from permqio.routing.model.stops import Stop

Cell = str | int | float

DELIVERY_POSITION = "planned_delivery_position"
_FIGURES = ("route_order", "leg_km", "leg_kwh", "on_board_kg")
_TIMES = ("planned_arrival", "planned_start", "planned_departure")
_DAY_COLUMNS = ("planned_vehicle", "planned_position", *_TIMES, "planned_note")
_DELIVERY_COLUMNS = (DELIVERY_POSITION, "planned_delivery_start")  # Of a pair that has one row for both of its ends.
PLANNED_COLUMNS = frozenset({*EXPORTED_COLUMNS, *_DAY_COLUMNS, *_DELIVERY_COLUMNS})


def plan_rows(plan: Findings) -> list[list[Cell]]:
    """The header, and then every row. The user's cells are text, as they were written."""
    titles = plan.table.header
    # A file that came from here has the figures of an earlier plan, which would now be wrong.
    stale = {*_DAY_COLUMNS, *_DELIVERY_COLUMNS, *(_FIGURES if set(_FIGURES) <= set(titles) else ())}
    kept = [index for index, title in enumerate(titles) if title not in stale]
    lines = list(_day_lines(plan) if plan.is_day else _route_lines(plan))
    has_deliveries = any(DELIVERY_POSITION in figures for _, figures in lines)
    added = [*_FIGURES, *(_DAY_COLUMNS if plan.is_day else ()), *(_DELIVERY_COLUMNS if has_deliveries else ())]
    header = [title if title in stale or title not in titles else f"planned_{title}" for title in added]
    return [
        [*(titles[index] for index in kept), *header],
        *(
            [*(cells[index] for index in kept), *(figures.get(title, "") for title in added)]
            for cells, figures in lines
        ),
    ]


def _route_lines(plan: Findings) -> Iterator[tuple[list[str], dict[str, Cell]]]:
    for route in plan.routes:
        for call in route.calls:
            yield _own_cells(plan, route, call), _figures(route, call)


def _day_lines(plan: Findings) -> Iterator[tuple[list[str], dict[str, Cell]]]:
    """Stops that are not served, then the routes, then any place that nobody starts or ends at."""
    table = plan.table
    pickups = {stop.row for stop in table.stops if stop.pair_end == "pickup"} - {None}

    def is_second_half(stop: Stop) -> bool:
        return stop.pair_end == "delivery" and stop.row in pickups

    shown = [*(stop for route in plan.routes for stop in route.visits), *(each.stop for each in plan.unserved)]
    places, listed = {(stop.id, stop.position) for stop in shown}, {(stop.id, stop.row) for stop in table.stops}
    spare = {(stop.id, stop.position): stop for stop in table.stops if (stop.id, stop.position) not in places}
    # A depot that is known only by being the first row must stay the first.
    first, is_spare = table.stops[0], (table.stops[0].id, table.stops[0].position) in spare
    starts = {(vehicle.start.id, vehicle.start.row) for vehicle in plan.vehicles}
    if is_spare or (plan.unserved and (first.id, first.row) in starts):
        spare.pop((first.id, first.position), None)
        yield table.own_cells(first), {}
    for each in plan.unserved:
        if not is_second_half(each.stop):
            yield table.own_cells(each.stop), {"planned_note": f"Not served. {each.reason}"}
    for route in plan.routes:
        deliveries = {call.stop.row: call for call in route.calls if is_second_half(call.stop)}
        for call in route.calls:
            is_own = not call.is_depot or call.id == "depot" or (call.id, call.stop.row) in listed
            if is_own and not is_second_half(call.stop):
                figures = _figures(route, call)
                if delivery := deliveries.get(call.stop.row):
                    figures.update(zip(_DELIVERY_COLUMNS, (delivery.number, clock(delivery.start_s)), strict=True))
                yield _own_cells(plan, route, call), figures
    for stop in spare.values():
        yield table.own_cells(stop), {}


def _own_cells(plan: Findings, route: Route, call: Activity) -> list[str]:
    """A row that all routes share, such as the depot, is put into the group of each."""
    cells = plan.table.own_cells(call.stop)
    if "group" in plan.table.columns:
        cells[plan.table.columns["group"]] = route.stops[0].group if plan.is_day else route.name
    return cells


def _figures(route: Route, call: Activity) -> dict[str, Cell]:
    driven = (call.leg.distance_km, call.leg.energy_kwh) if call.leg else (0.0, 0.0)
    return {
        **dict(zip(_FIGURES, (call.number, *driven, call.load.kg), strict=True)),
        **dict(zip(_TIMES, map(clock, (call.arrival_s, call.start_s, call.departure_s)), strict=True)),
        "planned_vehicle": route.name,
        "planned_position": call.number + 0.5 if call.kind == "reload" else call.number,
        "planned_note": call.kind if call.is_depot else "",
    }
