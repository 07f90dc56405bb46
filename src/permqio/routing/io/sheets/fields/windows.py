"""Each row's windows, in seconds from the midnight that begins the day."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from permqio.errors import InputError
from permqio.routing.io.sheets.fields.dates import Calendar, Found
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells import clock
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.clock import CLOCK_UNITS, Moment, Span
from permqio.tables.cells.units import SECONDS, CellError, UnitError
from permqio.tables.containers.table import as_text
from permqio.times import DAY, HOUR, Window
from permqio.wording import clock_text

_MORNING, _EVENING, _LATE = 10 * HOUR, 15 * HOUR, 21 * HOUR


def read_windows(
    sheet: Sheet, *kinds: tuple[str, str, str], may_be_a_night: bool = True
) -> list[list[tuple[Window, ...]]]:
    """For each kind, each row's windows. A kind is the roles of a whole window, of its opening and of its closing."""
    sources = [(_whole_spans(sheet, whole), _edge_spans(sheet, opens, closes)) for whole, opens, closes in kinds]
    calendar = Calendar(sheet, [found for both in sources for source in both for found in source])
    result = []
    for both in sources:
        by_row: list[defaultdict[int, list[Window]]] = [defaultdict(list), defaultdict(list)]
        for windows, source in zip(by_row, both, strict=True):
            for found in source:
                windows[found[0]].append(calendar.window(*found))
        rows: list[tuple[Window, ...]] = [()] * len(sheet.rows)
        for position in by_row[0].keys() | by_row[1].keys():
            if not (common := _common(by_row[0][position], by_row[1][position])):
                message = f"{sheet.table.at(sheet.rows[position])}: its windows have no time in common."
                raise InputError(message, code="bad_window", **sheet.where(position=position))
            rows[position] = tuple(window for window in common if window != (0, math.inf))
        result.append(rows)
    if may_be_a_night and not calendar.is_dated:
        _move_past_midnight(sheet, result)
    return result


def _move_past_midnight(sheet: Sheet, kinds: list[list[tuple[Window, ...]]]) -> None:
    """Where a list has only late and early windows, move the early ones past midnight."""
    windows = {window for rows in kinds for row in rows for window in row}
    is_night = any(DAY < closes < math.inf or _LATE <= opens < DAY for opens, closes in windows)
    early = {(opens, closes) for opens, closes in windows if closes <= _MORNING}
    # A deadline alone, which opens at 0, shows no work by day if it is late.
    is_all_late = all(opens >= _EVENING or (not opens and closes > _LATE) for opens, closes in windows - early)
    if is_night and early and is_all_late:
        for rows in kinds:
            rows[:] = [tuple((a and a + DAY, b + DAY) if (a, b) in early else (a, b) for a, b in row) for row in rows]
        sheet.warn(
            "night_shift",
            f"{sheet.table.title} is read as a night shift, so windows that close by {clock_text(_MORNING)} are "
            "after midnight. Give the times their dates if they are not.",
        )


def _unit(sheet: Sheet, role: str, partner: str | None = None) -> str | None:
    """What the column's bare numbers count. Those of its partner, the other end of its windows, count the same."""
    roles = [name for name in (role, partner) if name is not None and name in sheet]
    for name in roles:
        if given := sheet.given_unit(name):
            if given not in CLOCK_UNITS:
                message = f"{sheet.option(name, given)} has an unknown unit. Use {', '.join(CLOCK_UNITS)}."
                raise InputError(message, code="unknown_unit", **sheet.where(name))
            return given
    values = [text for name in roles for text in sheet.column(name).values]
    named = min((unit for name in roles[:1] for unit in sheet.column(name).meanings & SECONDS.keys()), default=None)
    is_bound = any("most" in sheet.column(name).meanings for name in roles)  # Then "min" is a minimum.
    if named in ("min", "s") and not is_bound:
        return named
    minutes = {
        found.ljust(2, "0") for text in values for found in re.findall(r"(?<![\d.:])\d\d?\.(\d\d?)(?![\d.])", text)
    }
    if minutes and max(minutes) < "60" and (minutes == {"00"} or minutes & {"15", "30", "45"}):
        return "hhmm"  # 8.50 and 8.25 alone could be decimal hours.
    return "hhmm" if any(re.fullmatch(r"0[1-9][0-5]\d", text) for text in values) else named if named == "h" else None


def _whole_spans(sheet: Sheet, whole: str) -> list[Found]:
    found = []
    for role in sheet.series(whole):
        unit = _unit(sheet, role)

        def parse(cell: Cell, unit: str | None = unit, role: str = role) -> list[Span]:
            with _advice(sheet, role):
                return [] if clock.is_unset(as_text(cell)) else clock.spans(as_text(cell), unit)

        found += [(position, role, span) for position, row in enumerate(sheet.read(role, parse)) for span in row]
    return found


def _edge_spans(sheet: Sheet, opens: str, closes: str) -> list[Found]:
    found: list[Found] = []
    for roles in itertools.zip_longest(sheet.series(opens), sheet.series(closes)):
        edges = [_moments(sheet, role, partner) for role, partner in (roles, roles[::-1])]
        for position, (openings, closings) in enumerate(zip(*edges, strict=True)):
            if len(openings) != len(closings) and max(len(openings), len(closings)) > 1:
                role = roles[len(closings) > len(openings)]
                why = "has several times, and the other end of the window has not as many"
                raise sheet.fault(position, role, why, code="bad_window")
            role = roles[bool(closings)]
            found += ((position, role, span) for span in itertools.zip_longest(openings, closings))
    return found


def _moments(sheet: Sheet, role: str | None, partner: str | None) -> list[list[Moment]]:
    if role is None:
        return [[]] * len(sheet.rows)
    unit = _unit(sheet, role, partner)

    def parse(cell: Cell) -> list[Moment]:
        if clock.is_unset(text := as_text(cell)):
            return []
        with _advice(sheet, role):
            return clock.moments(text, unit or ("s" if text == "0" else None))

    return sheet.read(role, parse)


@contextmanager
def _advice(sheet: Sheet, role: str) -> Iterator[None]:
    try:
        yield
    except UnitError:
        raise
    except CellError as error:
        raise CellError(f"{error}. Mend it, or set the column aside with {sheet.without(role)}") from None


def _common(first: list[Window], second: list[Window]) -> list[Window]:
    """Opening hours and a deadline must both be kept."""
    if not first or not second:
        return first or second
    overlaps = ((max(a[0], b[0]), min(a[1], b[1])) for a, b in itertools.product(first, second))
    return [(opens, closes) for opens, closes in overlaps if opens <= closes]
