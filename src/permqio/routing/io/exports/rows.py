"""The user's own rows with the plan's figures beside them, for CSV and for workbooks."""

from collections.abc import Iterator, Sequence

from permqio.routing.io.exports.planned import (
    DELIVERY,
    GOODS,
    OPTIONAL,
    PLANNED,
    STATUS,
    Cell,
    Figures,
    Line,
    planned_lines,
)
from permqio.routing.io.sheets.inference.roles import EXPORTED_COLUMNS
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.solution import Solution
from permqio.routing.report.contents import Report


def plan_rows(solution: Solution, report: Report, table: StopTable) -> list[list[Cell]]:
    """The header, and then every row. The user's cells are text, as they were written."""
    titles = table.header
    stale = _stale(titles)
    kept = [index for index, title in enumerate(titles) if title not in stale]
    lines = _pairs_joined(planned_lines(solution, report, table))
    if not report.is_excerpt:
        lines = list(_with_other_places(lines, solution, table))
    wanted = OPTIONAL if STATUS in table.columns else (*OPTIONAL, STATUS)
    filled = {title for line in lines for title, cell in line.figures.items() if cell != ""}
    added = [*EXPORTED_COLUMNS, *PLANNED, *(title for title in wanted if title in filled)]
    header = [title if title in stale or title not in titles else f"planned_{title}" for title in added]
    rows: list[list[Cell]] = [[*(titles[index] for index in kept), *header]]
    for line in lines:
        cells = _own_cells(line, table)
        rows.append([*(cells[index] for index in kept), *(line.figures.get(title, "") for title in added)])
    return rows


def _stale(titles: Sequence[str]) -> set[str]:
    """A file that came from here has the figures of an earlier plan, which would now be wrong."""
    ours = titles[titles.index(PLANNED[-1]) :] if PLANNED[-1] in titles else ()
    optional = (title for title in ours if title in OPTIONAL or title.removeprefix("planned_") in OPTIONAL)
    return {*PLANNED, *DELIVERY, *GOODS, *optional, *(EXPORTED_COLUMNS if set(EXPORTED_COLUMNS) <= set(titles) else ())}


def _own_cells(line: Line, table: StopTable) -> list[str]:
    cells = table.own_cells(line.stop)
    if line.group is not None and "group" in table.columns:  # A row that all share, as the depot, goes into each group.
        cells[table.columns["group"]] = line.group
    if STATUS in line.figures and STATUS in table.columns and line.figures[STATUS] != line.stop.status:
        cells[table.columns[STATUS]] = str(line.figures[STATUS])
    return cells


def _pairs_joined(lines: list[Line]) -> list[Line]:
    """A pair that came on one row stays on one, in the place of its pickup."""
    halves = {(line.stop.row, line.stop.pair_end): line for line in lines if line.stop.row and line.stop.pair_end}
    joined = []
    for line in lines:
        pickup, delivery = (halves.get((line.stop.row or 0, end)) for end in ("pickup", "delivery"))
        if not (pickup and delivery):
            joined.append(line)
        elif line is pickup:
            joined.append(line._replace(figures=_of_both(pickup, delivery.figures)))
    return joined


def _of_both(pickup: Line, delivery: Figures) -> Figures:
    row = pickup.figures | {title: delivery.get(own, "") for title, own in DELIVERY.items()}
    row |= {title: delivery[title] for title in (*GOODS, "planned_note", "planned_late_min") if delivery.get(title)}
    for title in ("planned_break", "planned_remarks"):
        if delivery.get(title) and delivery[title] != row.get(title):
            row[title] = "; ".join(map(str, filter(None, [row.get(title), f"delivery: {delivery[title]}"])))
    if STATUS in row | delivery:  # It is done only once it is delivered.
        row[STATUS] = delivery.get(STATUS, pickup.stop.status or "")
    if delivery.get("planned_vehicle", "") not in ("", row.get("planned_vehicle")):  # Its goods are handed over.
        row |= {"planned_vehicle": delivery["planned_vehicle"], "planned_position": 0.5}
    return row


def _with_other_places(lines: list[Line], solution: Solution, table: StopTable) -> Iterator[Line]:
    """Any that nobody starts or ends at comes last. A depot that is known only by being the first row stays that."""
    shown = {(line.stop.id, line.stop.position) for line in lines}
    shown |= {(stop.id, stop.position) for stop in solution.instance.stops}
    spare = {(stop.id, stop.position): stop for stop in table.stops if (stop.id, stop.position) not in shown}
    first, starts = table.stops[0], {(vehicle.start.id, vehicle.start.row) for vehicle in solution.instance.vehicles}
    is_displaced = (first.id, first.row) in starts and lines[0].figures.get("planned_position") != 0
    if spare.pop((first.id, first.position), None) or is_displaced:
        yield Line(first, {})
    yield from lines
    yield from (Line(stop, {}) for stop in spare.values())
