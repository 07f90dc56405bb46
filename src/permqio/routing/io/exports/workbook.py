"""The plan as a workbook: all rows in the first sheet, and then a sheet for each driver."""

import dataclasses
import io
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence

import xlsxwriter

from permqio.diagnostics import log
from permqio.palette import GREEN
from permqio.routing.io.exports.names import cut, route_title, sheet_names
from permqio.routing.io.exports.planned import Cell
from permqio.routing.io.exports.rows import plan_rows
from permqio.routing.io.origin import Origin
from permqio.routing.io.sheets.lists import StopTable
from permqio.routing.model.fleet_rows import FleetRow
from permqio.routing.model.solution import Solution
from permqio.routing.report.contents import Report, Sheet
from permqio.routing.report.days import Calendar
from permqio.times import DAY
from permqio.wording import clock, clock_text, whole_characters

_NUMERIC_ROLES = ("latitude", "longitude", "weight", "pickup", "elevation", "volume_m3", "pieces")
_WIDEST_COLUMN = 48
_LONGEST_CELL = 32_767
_LONGEST_TITLE = 110  # A page's header holds 255 characters, and each & takes two.
_CUT = f" [Cut: a workbook's cell holds {_LONGEST_CELL:,} characters. The CSV has it all.]"


def as_xlsx(solution: Solution, report: Report) -> bytes:
    origin, output = Origin.of(solution.instance), io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        _add_sheet(book, "Plan", _with_numbers(origin.table, plan_rows(solution, report, origin.table)), report.date)
        calendar = Calendar(solution.instance)
        names = sheet_names(
            (route_title(route.vehicle, calendar) for route in solution.routes), taken=["Plan", "Fleet"]
        )
        for name, sheet in zip(names, report.sheets, strict=True):
            heading = sheet.date if sheet.name == sheet.vehicle else f"{sheet.name}, {sheet.date}"
            _add_sheet(book, name, _drivers_rows(sheet), heading, [*_footnotes(sheet), *report.cautions])
        if report.is_excerpt:
            for briefing in () if report.sheets else report.briefings:
                rows: list[list[Cell]] = [[each.label, each.was, each.now, each.what] for each in briefing.differences]
                _add_sheet(book, "Changes", [["Stop", "Was", "Now", "Change"], *rows], briefing.heading)
            book.worksheets()[1].activate()
        elif origin.fleet_sheet:  # So that this workbook can be planned again as the first one was.
            _add_sheet(book, "Fleet", _fleet_rows(origin.fleet_sheet), report.date)
    return output.getvalue()


def sheets_as_xlsx(sheets: Mapping[str, Sequence[Sequence[Cell]]]) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for name, rows in zip(sheet_names(sheets, taken=[]), sheets.values(), strict=True):
            _add_sheet(book, name, rows, "")
    return output.getvalue()


def _with_numbers(table: StopTable, rows: list[list[Cell]]) -> list[list[Cell]]:
    """Plain quantities become numbers, so that they can be summed. Ids and all else stay text."""
    mark = table.decimal or "."
    plain = re.compile(rf"-?\d{{1,15}}({re.escape(mark)}\d+)?")
    titles = {table.header[table.columns[role]] for role in _NUMERIC_ROLES if role in table.columns}
    for index in (index for index, title in enumerate(rows[0]) if title in titles):
        for row in rows[1:]:
            if plain.fullmatch(cell := str(row[index])):
                row[index] = float(cell.replace(mark, "."))
    return rows


def _drivers_rows(sheet: Sheet) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        ["#", "Stop", "Arrive", "Wait", "Leave", "Hours", "Task", "Then on board", "Notes", "Map", "Map on an iPhone"]
    ]
    for entry in sheet.entries:
        times = [entry.arrive, entry.wait, entry.leave, entry.hours]
        work = [entry.task, entry.on_board, "; ".join([*entry.flags, *entry.notes])]
        rows.append([entry.mark, entry.label, *times, *work, entry.link, entry.apple_link])
    filled = [any(cells[1:]) for cells in zip(*rows, strict=True)]
    return [list(itertools.compress(row, filled)) for row in rows]


def _footnotes(sheet: Sheet) -> Iterator[str]:
    yield from filter(None, [*sheet.violations, sheet.notice])
    if sheet.name != sheet.vehicle:
        yield sheet.name
    if sheet.briefing:
        yield "What has changed since your last sheet:"
        for each in sheet.briefing.differences:
            times = (each.was and f"was {each.was}", each.now and f"now {each.now}")
            yield f"{each.label}: {', '.join(filter(None, [each.what, *times]))}"
    for loading in sheet.loadings:
        if loading.is_on_the_way:
            yield f"{loading.heading} {'; '.join(parcel.label for parcel in loading.parcels)}"


def _fleet_rows(fleet: Sequence[FleetRow]) -> list[list[Cell]]:
    def cell(row: FleetRow, role: str) -> Cell:
        value: Cell | tuple[float, float] | frozenset[str] | None = getattr(row, role)
        if role == "break_windows":
            return "; ".join(f"{clock_text(opens % DAY)}-{clock_text(ends % DAY)}" for opens, ends in row.break_windows)
        if isinstance(value, bool):
            return "yes" if value else ""
        if isinstance(value, tuple | frozenset):
            return ", ".join(map(str, value if isinstance(value, tuple) else sorted(value)))
        if isinstance(value, float | int) and role.startswith("shift"):
            return clock(value).partition("+")[0]
        return "" if value is None else "yes" if value == math.inf and role == "reloads" else value

    roles = [field.name for field in dataclasses.fields(FleetRow) if field.name != "row"]
    roles = [role for role in roles if any(cell(row, role) != "" for row in fleet)]
    return [list(roles), *([cell(row, role) for role in roles] for row in fleet)]


def _add_sheet(
    book: xlsxwriter.Workbook, name: str, rows: Sequence[Sequence[Cell]], title: str, footnotes: Sequence[str] = ()
) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": GREEN})
    for down, row in enumerate([*rows, [], *([note] for note in footnotes)]):
        for across, cell in enumerate(row):
            # Never `write`, which takes text that starts with = for a formula.
            if not isinstance(cell, str):
                if math.isfinite(cell):
                    sheet.write_number(down, across, round(cell, 8))
            elif cell:
                sheet.write_string(down, across, _fitted(cell, name, down + 1), None if down else heading)
    for across, cells in enumerate(itertools.zip_longest(*rows, fillvalue="")):
        width = max(len(cell if isinstance(cell, str) else str(round(cell, 8))) for cell in cells)
        sheet.set_column(across, across, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    centre = cut(title, _LONGEST_TITLE).replace("&", "&&")  # An ampersand starts a code: &A is the sheet's name.
    sheet.set_header(f"&L&A&C{centre}&RPage &P of &N")


def _fitted(text: str, sheet: str, row: int) -> str:
    text = whole_characters(text)
    if cut(text, _LONGEST_CELL) == text:
        return text
    log.warning("A cell in row %d of the sheet %r is cut to Excel's %s characters.", row, sheet, f"{_LONGEST_CELL:,}")
    return cut(text, _LONGEST_CELL - len(_CUT)) + _CUT
