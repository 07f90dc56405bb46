"""A list for several days: which day each row is for, and in which order the days come."""

import datetime
from collections.abc import Sequence

from permqio.diagnostics import setting
from permqio.routing.io.sheets.fields.dates import DATED, day_numbers, sure_dates
from permqio.routing.io.sheets.fields.labels import read_labels
from permqio.routing.io.sheets.inference.column_profile import BLANKS, ColumnProfile
from permqio.routing.io.sheets.inference.roles import is_exported
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.io.sheets.lists import Day
from permqio.tables.cells import clock
from permqio.tables.cells.vocabulary import WEEKDAYS, keyword, says
from permqio.tables.containers.table import Row, as_text
from permqio.tables.labels import folded
from permqio.wording import listed


def read_days(sheet: Sheet) -> dict[str, Day]:
    """The day that each group's name stands for. Names that are no day are left out."""
    if "group" not in sheet:
        return {}
    names = [name for name in dict.fromkeys(read_labels(sheet, "group")) if name not in BLANKS]
    return {folded(name): day for name, day in (_dates(names) or _weekdays(names) or _others(sheet, names)).items()}


def _dates(names: Sequence[str]) -> dict[str, Day]:
    dates = {name: date for name in names if (date := clock.date_in(name))}
    numbers, sure = day_numbers({*dates.values()}), sure_dates({*dates.values()})
    return {
        name: Day(numbers[date], datetime.date.fromordinal(numbers[date]) if date in sure else None)
        for name, date in dates.items()
        if date in numbers
    }


def _weekdays(names: Sequence[str]) -> dict[str, Day]:
    return {name: Day(WEEKDAYS.index(day)) for name in names if (day := keyword(name, WEEKDAYS))}


def _others(sheet: Sheet, names: Sequence[str]) -> dict[str, Day]:
    """Under a header that says day, they go by their numbers, or else as they come."""
    column = sheet.column("group")
    if not _says_day(column) or column.times:
        return {}
    is_numbered = all(map(str.isdecimal, names))
    return {name: Day(int(name) if is_numbered else number) for number, name in enumerate(names)}


def _says_day(column: ColumnProfile) -> bool:
    return any(says(column.title, word, "date weekday drop service route") for word in ("date", "weekday"))


def _day_column(sheet: Sheet) -> int | None:
    if "date" in sheet:
        return sheet.columns["date"]
    unused = ((index, column) for index, column in sheet.unused().items() if not is_exported(column.title))
    return next((index for index, column in unused if _says_day(column) and column.filled and not column.times), None)


def group_by_day(sheet: Sheet) -> bool:
    """Make each row's day its group. Where only its windows tell that, the list gains a column. False if none do."""
    if (index := _day_column(sheet)) is None:
        roles = [role for role in sheet.columns if role.split()[0].removeprefix("pickup_") in DATED]
        cells = zip(*map(sheet.cells, roles), strict=True)
        dates = [next((date for cell in row for date in clock.dates_in(as_text(cell))), "") for row in cells]
        if not any(dates):
            return False
        index = len(sheet.header)
        sheet.header += ("date",)
        sheet.profiles.append(ColumnProfile("date", dates))
        sheet.rows = [Row(row.number, [*row.cells, date]) for row, date in zip(sheet.rows, dates, strict=True)]
    sheet.columns.pop("date", None)
    sheet.columns["group"] = index
    return True


def warn_of_days(sheet: Sheet, is_timed: bool) -> None:
    """Windows on several dates are refused when they are read."""
    if "group" in sheet or (index := _day_column(sheet)) is None:
        return
    column = sheet.profiles[index]
    if len(column.values) > 1 and (not is_timed if "date" in sheet else column.weekdays):
        sheet.diagnostics.warn(
            "several_days",
            f"{sheet.table.title} has the {'dates' if column.dates else 'days'} {listed(column.values)}, and all are "
            f"planned as one day. To plan each apart, say {setting('group_by', sheet.name_of(index))}.",
            source=sheet.table.title,
            column=sheet.header[index],
        )
