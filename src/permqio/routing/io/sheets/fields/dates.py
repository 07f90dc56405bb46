"""Dates, zones and midnight: where in the planned day a time as written falls."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from permqio.diagnostics import log, setting
from permqio.errors import InputError
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells import clock
from permqio.tables.cells.clock import Moment, Span
from permqio.tables.containers.table import as_text
from permqio.tables.labels import folded
from permqio.times import DAY, HOUR, Window
from permqio.wording import clock_text, listed

_LONGEST_NIGHT = 14 * HOUR  # 18:00-08:00 crosses midnight. 14:00-09:00 is likelier a slip, and 9:00-5:00 lacks its PM.
_NIGHT_ENDS = 8 * HOUR  # A window that opens on the next date, but by then, is of the same night.
DATED = ("date", "window", "opens", "closes")

Found = tuple[int, str, Span]  # With its row's position and its role.


class Calendar:
    """Places dated times in the one day, or the one night, that the list or each of its groups is for."""

    def __init__(self, sheet: Sheet, found: list[Found]) -> None:
        self._sheet = sheet
        self._groups = [folded(group) for group in sheet.texts("group")]
        self._row_dates = sheet.read("date", lambda cell: clock.date_in(as_text(cell)))
        moments = [(position, moment) for position, _, span in found for moment in span if moment]
        self._zone = next((moment.zone for _, moment in moments if moment.zone is not None), None)
        if self._zone is not None:
            log.info("The times of %s are kept in their zone, UTC+%s.", sheet.table.title, clock_text(self._zone))
        self._days = day_numbers({moment.date or self._row_dates[position] for position, moment in moments} - {None})
        self.is_dated = any(moment.date for _, moment in moments) or len(self._days) > 1
        anchors = defaultdict(list)
        for position, role, (opens, closes) in found:
            if (moment := opens or closes) and (date := self._date_of(position, (opens, closes))):
                anchors[self._groups[position]].append((self._instant(moment, date, position, role), date))
        self._midnights = {group: min(times)[0] // DAY * DAY for group, times in anchors.items()}
        for group, times in anchors.items():
            (first, first_date), (last, last_date) = min(times), max(times)
            since = last - self._midnights[group]
            if since > DAY and (since > DAY + _NIGHT_ENDS or last - first > _LONGEST_NIGHT):
                roles = (
                    ["date"] if "date" in sheet and not any(m.date for _, m in moments) else [r for _, r, _ in found]
                )
                roles += [role for role in ("opens", "closes") if role in sheet and roles != ["date"]]
                day = sheet.name_of(sheet.columns["date"]) if "date" in sheet else "date"
                raise InputError(
                    f"{sheet.table.title} spans several days, from {first_date} to {last_date}. Which is meant? "
                    f"Keep one day's rows, or plan each with {setting('group_by', day)}, or set the "
                    f"{listed(dict.fromkeys(roles))} aside with {sheet.without(*roles)}.",
                    code="several_days",
                    **sheet.where(roles[0]),
                )

    def window(self, position: int, role: str, span: Span) -> Window:
        first, second = span
        date = self._date_of(position, span)
        midnight = self._midnights.get(self._groups[position], 0) if date else 0
        opens, closes = (
            default if moment is None else self._instant(moment, moment.date or date, position, role) - midnight
            for moment, default in ((first, 0), (second, math.inf))
        )
        if second and not second.date and (closes < opens or closes == 0):
            if second.seconds == 0 and not opens:
                return 0, math.inf
            if second.seconds == 0 or closes + DAY - opens <= _LONGEST_NIGHT:
                closes += DAY
        if closes < opens or opens < 0:
            why = f"closes before it opens, at {clock_text(opens)}. For a long night, give both times their dates"
            raise self._sheet.fault(position, role, why, code="bad_window")
        if 2 * DAY < closes < math.inf or (date and first and DAY < closes - opens < math.inf):
            why = f"spans several days. Give one day's times, or set them aside with {self._sheet.without(role)}"
            raise self._sheet.fault(position, role, why, code="several_days")
        return opens, closes

    def _date_of(self, position: int, span: Span) -> str | None:
        return next((moment.date for moment in span if moment and moment.date), self._row_dates[position])

    def _instant(self, moment: Moment, date: str | None, position: int, role: str) -> float:
        if date is not None and date not in self._days:
            raise self._sheet.fault(position, role, f"has the date {date}, which is in no calendar")
        shift = 0 if moment.zone is None or self._zone is None else self._zone - moment.zone
        return (0 if date is None else self._days[date] * DAY) + moment.seconds + shift


def only_date(sheet: Sheet) -> datetime.date | None:
    """The date of the day, if the list gives one and no other. 03/04/2026 is two, as the month may be either."""
    roles = [role for role in sheet.columns if role.split()[0].removeprefix("pickup_") in DATED]
    dates = {date for role in roles for cell in set(sheet.cells(role)) for date in clock.dates_in(as_text(cell))}
    day_first, month_first = _readings(dates)
    days = {*day_first.values(), *(day for date, day in month_first.items() if "." not in date)}
    return datetime.date.fromordinal(days.pop()) if len(days) == 1 else None


def day_numbers(dates: set[str | None]) -> dict[str, int]:
    """03/04 and 04/04 are read with the day first, and 04/03 and 04/04 with the month: whichever is closer."""
    readings = _readings(dates)
    return min(readings, key=lambda days: (-len(days), max(days.values(), default=0) - min(days.values(), default=0)))


def sure_dates(dates: set[str | None]) -> set[str]:
    """Those that are the same day in both readings, or all of them if one reading is plainly the better."""
    first, second = readings = _readings(dates)
    spans = [(len(days), max(days.values(), default=0) - min(days.values(), default=0)) for days in readings]
    return {date for date in (*first, *second) if spans[0] != spans[1] or first.get(date) == second.get(date)}


def _readings(dates: Iterable[str | None]) -> list[dict[str, int]]:
    """Each date's number with the day first, and with the month first, where that is in the calendar."""
    readings: list[dict[str, int]] = [{}, {}]
    for date in filter(None, dates):
        a, b, c = map(int, re.findall(r"\d+", date))
        for reading, parts in zip(readings, [(a, b, c)] * 2 if a > 31 else [(c, b, a), (c, a, b)], strict=True):
            with suppress(ValueError):
                reading[date] = datetime.date(parts[0] + 2000 * (parts[0] < 100), *parts[1:]).toordinal()
    return readings
