"""Saying which columns were used, and warning of those that look as if they should have been."""

from permqio.diagnostics import log
from permqio.routing.io.sheets.inference.column_profile import ColumnProfile
from permqio.routing.io.sheets.inference.roles import is_exported
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells.units import KILOGRAMS
from permqio.tables.cells.vocabulary import says
from permqio.wording import listed

_NO_AMOUNT = {"id", "number", "reference", "name", "address", "other", "route", "vehicle", "driver", "date", "order"}
_NO_AMOUNT |= {"cost", "distance", "time", "stop", "customer", "travel", "latitude", "longitude", "x", "y"}
_PICKUP_PLACES = "places to pick up at"
_TIMED = {"window", "opens", "closes", "start", "end", "break", "shift", "duration", "service", "time"}


def report_columns(sheet: Sheet) -> None:
    used = [
        f"{role} = {sheet.title(role)!r}" + _manner(sheet.read_as.get(role))
        for role in sorted(sheet.columns, key=sheet.columns.__getitem__)
    ]
    if "id" not in sheet:
        used.insert(0, f"id = the {sheet.table.row_word} number")
    used += (f"{role} = {listed(sheet.header[i] for i in each)}" for role, each in sheet.address_columns.items())
    unused, aside = sheet.unused(), sheet.set_aside
    idle = [sheet.header[i] for i, column in enumerate(sheet.profiles) if column.filled and (i in unused or i in aside)]
    rest = f" Not used: {listed(idle)}." if idle else ""
    log.info(
        "%s has %d rows of %s: %s.%s", sheet.table.title, len(sheet.rows), sheet.schema.noun, ", ".join(used), rest
    )

    doubts: dict[str, list[str]] = {}
    for index, column in sheet.unused().items():
        if column.filled and not is_exported(column.title) and (content := _likely_content(sheet, column)):
            doubts.setdefault(content, []).append(sheet.header[index])
    for content, titles in doubts.items():
        remedy = f"give the column its role with {sheet.schema.picking({'ROLE': 'HEADER'})}"
        if content == _PICKUP_PLACES:
            remedy = "add their coordinates, or give each pickup a row of its own, with the columns pair and type"
        sheet.diagnostics.warn(
            "unused_column",
            f"{sheet.table.title}: {listed(titles)} may hold {content}, which the plan has not honoured. "
            f"If that matters, {remedy}.",
            source=sheet.table.title,
            column=titles[0],
        )


def unexplained_amounts(sheet: Sheet) -> list[int]:
    """The unused columns of numbers that could be what is carried."""
    unused = sheet.unused().items()
    return [i for i, c in unused if c.amounts and not (c.meanings & _NO_AMOUNT or c.angles or is_exported(c.title))]


def _likely_content(sheet: Sheet, column: ColumnProfile) -> str | None:
    said = column.meanings
    if content := _likely_rule(sheet, column):
        return content
    if "travel" in said:
        return None
    is_axis = said & {"latitude", "longitude"} and column.numbers and not all(map(str.isdecimal, column.values))
    if column.points or is_axis or (column.angles and not said):
        return "coordinates"
    if said == {"date"} and len(column.values) > 1 and not (column.dates or column.weekdays) and "date" not in sheet:
        return "several dates"  # In a spelling that is not read, such as 24 Mar 2026 or a spreadsheet's 46105.
    if column.times or (column.numbers and said & _TIMED and "other" not in said):
        return "times"
    if column.numbers and said & {"weight", "load", "volume", "capacity", "pickup", *KILOGRAMS} and "id" not in said:
        return "loads"
    if column.flags and len(set(column.cells)) > 1:
        return "a yes or no for each row"
    if "pickup" in said and "address" in said:
        return _PICKUP_PLACES
    if "type" not in sheet and sheet.schema.noun == "stops":
        is_twofold = len(column.values) == 2 and len(column.cells) > 3 and ("type" in said or not column.numbers)
        has_words = column.pickups and (column.has_word("pickup") or column.has_word("drop"))
        if (
            has_words
            or said == {"pickup"}
            or (is_twofold and (not said or "type" in said) and "" not in column.cells[1:])
        ):
            return "two kinds of stop, such as pickups and drops"
    if column.numbers and sheet.schema.noun == "vehicles" and not said & {"id", "number", "other", "plate"}:
        return "a limit or a cost"
    return None


def _likely_rule(sheet: Sheet, column: ColumnProfile) -> str | None:
    said, is_fleet = column.meanings, sheet.schema.noun == "vehicles"
    if len(column.values) > 1 and not column.answers and says(column.title, "status", "stop order drop vehicle"):
        return "which vehicles are available" if is_fleet else "which rows are done or cancelled"
    if is_fleet and said & {"break", "meal", "overtime", "driving"} and any(map(str.isdigit, "".join(column.values))):
        return "a rule for the driver's hours"
    if "closed" in said and column.weekdays:
        return "days on which a place is closed"
    is_timed = {"window", "closes"} & sheet.columns.keys()
    if is_timed and said & {"late", "tolerance"} and "cost" not in said and column.amounts:
        return "how late a stop may be"
    return None


def _manner(note: str | None) -> str:
    return "" if not note else f" ({note})" if " " in note else f" in {note}"
