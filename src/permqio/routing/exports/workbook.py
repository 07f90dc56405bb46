"""The plan as a workbook: all rows in the first sheet, and then a sheet for each driver."""

import dataclasses
import io
import itertools
import math
import re
from collections.abc import Iterable, Sequence

import xlsxwriter

from permqio.routing.exports import wording
from permqio.routing.exports.driver import navigation_link, notes, tasks, windows
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.rows import Cell, plan_rows
from permqio.routing.exports.style import GREEN
from permqio.routing.model.routes import Route
from permqio.routing.model.vehicles import FleetRow
from permqio.wording import one_line

_NUMERIC_ROLES = ("latitude", "longitude", "weight", "pickup", "elevation", "volume_m3", "pieces")
_LONGEST_NAME = 31  # Excel's limit for a sheet.
_WIDEST_COLUMN = 48


def as_xlsx(plan: Findings) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        taken = {"history", "fleet"}  # Excel keeps the first for itself.
        _add_sheet(book, _free_name("Plan", taken), _with_numbers(plan, plan_rows(plan)))
        for route in plan.routes:
            _add_sheet(book, _free_name(route.name, taken), _drivers_rows(plan, route))
        if plan.fleet_sheet:  # So that this workbook can be planned again as the first one was.
            _add_sheet(book, "Fleet", _fleet_rows(plan.fleet_sheet))
    return output.getvalue()


def _with_numbers(plan: Findings, rows: list[list[Cell]]) -> list[list[Cell]]:
    """Plain quantities become numbers, so that they can be summed. Ids and all else stay text."""
    table, mark = plan.table, plan.table.decimal or "."
    plain = re.compile(rf"-?\d{{1,15}}({re.escape(mark)}\d+)?")
    titles = {table.header[table.columns[role]] for role in _NUMERIC_ROLES if role in table.columns}
    for index in (index for index, title in enumerate(rows[0]) if title in titles):
        for row in rows[1:]:
            if plain.fullmatch(cell := str(row[index])):
                row[index] = float(cell.replace(mark, "."))
    return rows


def _drivers_rows(plan: Findings, route: Route) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        ["#", "Stop", "Arrive", "Wait", "Leave", "Hours", "Task", "Then on board", "Notes", "Map"]
    ]
    for call in route.calls:
        times = wording.times(call) if plan.is_day else ["", "", ""]
        remarks = "; ".join(f"{title}: {text}" for title, text in notes(plan, call.stop))
        work = [windows(call), ", ".join(tasks(call)), wording.load(call.load), remarks, navigation_link(call.stop)]
        rows.append([wording.mark(call), wording.label(call.stop), *times, *work])
    filled = [any(cells[1:]) for cells in zip(*rows, strict=True)]
    return [list(itertools.compress(row, filled)) for row in rows]


def _fleet_rows(fleet: Sequence[FleetRow]) -> list[list[Cell]]:
    def cell(row: FleetRow, role: str) -> Cell:
        value: Cell | tuple[float, float] | frozenset[str] | None = getattr(row, role)
        if isinstance(value, tuple | frozenset):
            return ", ".join(map(str, value if isinstance(value, tuple) else sorted(value)))
        if isinstance(value, float | int) and role.startswith("shift"):
            return wording.clock(value).partition("+")[0]
        return "" if value is None else "yes" if value == math.inf and role == "reloads" else value

    roles = [field.name for field in dataclasses.fields(FleetRow) if field.name != "row"]
    roles = [role for role in roles if any(cell(row, role) != "" for row in fleet)]
    return [list(roles), *([cell(row, role) for role in roles] for row in fleet)]


def _free_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\']", " ", one_line(wanted)).strip() or "Vehicle"
    suffixes = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
    names = (stem[: _LONGEST_NAME - len(suffix)] + suffix for suffix in suffixes)
    name = next(name for name in names if name.lower() not in taken)
    taken.add(name.lower())
    return name


def _add_sheet(book: xlsxwriter.Workbook, name: str, rows: Iterable[Sequence[Cell]]) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": GREEN})
    widths: dict[int, int] = {}
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            # Never `write`, which takes text that starts with = for a formula.
            if not isinstance(cell, str):
                cell = round(cell, 8)
                if math.isfinite(cell):
                    sheet.write_number(down, across, cell)
            elif cell:
                sheet.write_string(down, across, cell, None if down else heading)
            widths[across] = max(widths.get(across, 0), len(str(cell)))
    for across, width in widths.items():
        sheet.set_column(across, across, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
