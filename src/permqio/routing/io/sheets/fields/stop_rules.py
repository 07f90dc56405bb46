"""What a row asks of the working day, and what an earlier plan and the day so far have made of it."""

import dataclasses
import math
import re
from collections.abc import Sequence
from typing import Any

from permqio.routing.io.sheets.fields.labels import name_in, read_answers, read_labels, read_names, read_sets
from permqio.routing.io.sheets.fields.measures import Measures
from permqio.routing.io.sheets.fields.windows import read_windows
from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.model.stops import RANGES, Stop
from permqio.tables.cells import clock
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import PIECES, CellError
from permqio.tables.cells.vocabulary import ROUTE_ENDS, STATUSES, keyword, yes_or_no
from permqio.tables.containers.table import as_text
from permqio.times import DAY, HOUR, Window, Windows
from permqio.wording import listed

_PLAUSIBLE_MINUTES = (3, 60)
_EVENING = 15 * HOUR  # From then on, hours that end before they start are those of a night.
_LATER_DAY = re.compile(r"(.*?) ?\+(\d{1,2})")  # As an export writes 01:10+1.


def read_rules(sheet: Sheet, measures: Measures, ids: Sequence[str]) -> dict[str, Sequence[Any]]:
    """Each row's value for those fields of `Stop` that the list has a column for."""
    planned = [name or None for name in read_labels(sheet, "planned_vehicle")]
    lateness = measures.durations("late_min", "min", _PLAUSIBLE_MINUTES, RANGES["late_s"][1])
    setups = measures.durations("setup_min", "min", _PLAUSIBLE_MINUTES, RANGES["setup_s"][1])
    fields: dict[str, Sequence[Any]] = {
        "planned_vehicle": planned,
        "planned_position": measures.read("planned_position", PIECES, RANGES["planned_position"]),
        "planned_start_s": sheet.read("planned_start", _planned_time),
        "goods_on": [name or None for name in read_labels(sheet, "planned_goods_on")],
        "goods_at": [name or None for name in read_labels(sheet, "planned_goods_at")],
        "goods_until_s": sheet.read("planned_goods_until", _planned_time),
        "status": _keywords(sheet, "status", STATUSES),
        "late_s": [seconds or 0.0 for seconds in lateness],
        "has_own_late": [True if seconds == 0 else None for seconds in lateness],
        "closed": _closures(sheet),
        "setup_s": [seconds or 0.0 for seconds in setups],
        "place_in_route": _keywords(sheet, "position", ROUTE_ENDS),
        "locked": _locks(sheet, planned),
        "zone": read_names(sheet, "zone"),
        "warehouse": read_names(sheet, "warehouse"),
        "same_vehicle": read_sets(sheet, "same_vehicle", ids),
        "all_or_none": read_sets(sheet, "all_or_none", ids),
    }
    return {name: values for name, values in fields.items() if any(values) or name.startswith("planned")}


def own_to_each_end(
    sheet: Sheet, measures: Measures, stops: Sequence[Stop]
) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """For a pair on one row, where its pickup and its delivery differ from that row."""
    positions = measures.read("planned_delivery_position", PIECES, RANGES["planned_position"])
    starts = sheet.read("planned_delivery_start", _planned_time)
    return [
        (
            {
                "place_in_route": "first" if stop.place_in_route == "first" else None,
                "status": None if stop.status == "failed" else stop.status,
                "closed": (),
                "goods_on": None,
                "goods_at": None,
                "goods_until_s": None,
            },
            {
                "place_in_route": "last" if stop.place_in_route == "last" else None,
                "planned_position": position,
                "planned_start_s": start,
            },
        )
        for stop, position, start in zip(stops, positions, starts, strict=True)
    ]


def with_settled_pairs(stops: list[Stop]) -> list[Stop]:
    """What is delivered was picked up, and a shipment that is cancelled at one end is so at the other."""
    statuses = {(stop.pair, stop.pair_end): stop.status for stop in stops if stop.is_settled and stop.pair_end}

    def settled(stop: Stop) -> Stop:
        other = statuses.get((stop.pair, "delivery" if stop.pair_end == "pickup" else "pickup"))
        follows = other == "cancelled" or (other == "done" and stop.pair_end == "pickup")
        return dataclasses.replace(stop, status=other) if follows and not stop.is_settled else stop

    return list(map(settled, stops)) if statuses else stops


def _keywords(sheet: Sheet, role: str, choices: Sequence[str]) -> list[str | None]:
    def parse(cell: Cell) -> str | None:
        if name_in(cell) is None:
            return None
        if (found := keyword(as_text(cell), choices)) is None:
            is_number = role == "position" and as_text(cell).isdecimal()
            hint = ". A stop's number in an earlier plan is its planned_position" if is_number else ""
            raise CellError(f"is none of {', '.join(choices)}{hint}")
        return found

    return sheet.read(role, parse)


def _planned_time(cell: Cell) -> float | None:
    if cell in BLANKS:
        return None
    later = _LATER_DAY.fullmatch(text := as_text(cell))
    text, days = (later[1], int(later[2])) if later and not clock.dates_in(text) else (text, 0)
    if len(found := clock.moments(text, "hhmm" if "." in text else None)) != 1:
        raise CellError("is not one time, such as 09:05")
    return days * DAY + found[0].seconds


def _closures(sheet: Sheet) -> list[Windows]:
    """They come again each day, so a night's is also one of this morning."""
    (rows,) = read_windows(sheet, ("", "closed_start", "closed_end"), may_be_a_night=False)
    for role in sheet.series("closed"):
        rows = [(*known, *more) for known, more in zip(rows, sheet.read(role, _closed_hours), strict=True)]
    return [row and (*row, *((0.0, closes - DAY) for _, closes in row if DAY < closes < math.inf)) for row in rows]


def _closed_hours(cell: Cell) -> list[Window]:
    if keyword(text := as_text(cell), ["all_day"]):
        return [(0.0, math.inf)]
    if clock.is_unset(text) or yes_or_no(text) is False:
        return []
    spans = [(start.seconds if start else 0.0, end.seconds if end else DAY) for start, end in clock.spans(text, None)]
    if any(0 < end < start < _EVENING for start, end in spans):
        raise CellError("ends before it starts. Write the afternoon's hours as 13:00 or 1 pm", code="bad_window")
    return [(start, end + DAY if end < start else end) for start, end in spans]


def _locks(sheet: Sheet, planned: Sequence[str | None]) -> list[bool]:
    """A stop that asks for its vehicle is bound to it already."""
    locks, asked = read_answers(sheet, "locked"), read_names(sheet, "vehicle")
    if loose := [
        position for position, locked in enumerate(locks) if locked and not (planned[position] or asked[position])
    ]:
        rows = f"{sheet.table.row_word} {listed(sheet.rows[position].number for position in loose)}"
        message = (
            f"{sheet.table.title}: {sheet.title('locked')!r} does nothing in {rows}, where no planned_vehicle says "
            "which vehicle the stop stays on."
        )
        sheet.warn("idle_rule", message, "locked", loose[0])
    return [locked and bool(vehicle) for locked, vehicle in zip(locks, planned, strict=True)]
