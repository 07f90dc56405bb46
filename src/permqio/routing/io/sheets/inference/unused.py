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
_TIMED = {"window", "opens", "closes", "start", "end", "break", "closed", "shift", "duration", "service", "time"}
_RULES = {
    "stops": {"closed": "hours to avoid", "status": "which rows are done or cancelled"},
    "vehicles": {"break": "a break", "overtime": "a rule for overtime"},
}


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
    if "travel" in said:
        return None
    is_axis = said & {"latitude", "longitude"} and column.numbers and not all(map(str.isdecimal, column.values))
    if column.points or is_axis or (column.angles and not said):
        return "coordinates"
    if said == {"date"} and len(column.values) > 1 and not column.dates and "date" not in sheet:
        return "several dates"  # In a spelling that is not read, such as 24 Mar 2026 or a spreadsheet's 46105.
    if column.times or (column.numbers and said & _TIMED and "other" not in said):
        return "times"
    if column.numbers and said & {"weight", "load", "volume", "capacity", "pickup", *KILOGRAMS} and "id" not in said:
        return "loads"
    if column.flags and len(set(column.cells)) > 1:
        return "a yes or no for each row"
    if column.numbers and said & {"late", "tolerance"} and {"window", "closes"} & sheet.columns.keys():
        return "how late a stop may be"
    for meaning, content in _RULES[sheet.schema.noun].items():
        if meaning in said and not column.answers and (meaning != "status" or _is_own_status(column)):
            return content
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


def _is_own_status(column: ColumnProfile) -> bool:
    """One that tells rows apart, and is not that of a payment or a customer."""
    return len(column.values) > 1 and says(column.title, "status", "stop order drop")


def _manner(note: str | None) -> str:
    return "" if not note else f" ({note})" if " " in note else f" in {note}"
