"""Finding the list of stops in a file, and settling the roles that depend on each other."""

from collections.abc import Mapping, Sequence

from permqio.errors import InputError
from permqio.routing.io.sheets.fields.days import group_by_day, warn_of_days
from permqio.routing.io.sheets.inference.headers import pick_table
from permqio.routing.io.sheets.inference.roles import PLANNED_ROLES
from permqio.routing.io.sheets.inference.sheets import Sheet, find_sheet
from permqio.routing.io.sheets.inference.stop_columns import ROLES, STOPS
from permqio.tables.containers.table import Source, Table, read_tables
from permqio.wording import listed


def find_stops(
    path: Source, columns: Mapping[str, str], sheet: str | None, encoding: str | None
) -> tuple[Sheet, list[Table]]:
    """The list, and all the tables of its file."""
    tables = read_tables(path, encoding, STOPS.title)
    return _list_in(tables, columns, sheet), tables


def _list_in(tables: Sequence[Table], columns: Mapping[str, str], sheet: str | None) -> Sheet:
    chosen = _checked_choices(columns)
    return find_sheet(pick_table(tables, STOPS, sheet, chosen), STOPS, chosen)


def grouped_list(tables: Sequence[Table], columns: Mapping[str, str], sheet: str | None, group_by: str | None) -> Sheet:
    """A group called "date" or "weekday" is the rows' day, whatever the list calls that."""
    try:
        return _list_in(tables, columns if group_by is None else {**columns, "group": group_by}, sheet)
    except InputError as error:
        is_missing = error.code == "no_column" and error.column == group_by
        if not (is_missing and str(group_by).casefold() in ("date", "day", "weekday")):
            raise
        if not group_by_day(found := _list_in(tables, columns, sheet)):
            raise
        return found


def _checked_choices(chosen: Mapping[str, str]) -> dict[str, str]:
    if unknown := chosen.keys() - ROLES:
        raise InputError(f"A column cannot be the {listed(sorted(unknown))}. Roles: {', '.join(ROLES)}.")
    choices = {role: str(choice) for role, choice in chosen.items()}
    for order in ("lat_lon", "lon_lat"):
        if order in choices:
            choices["coordinates"] = f"{choices.pop(order)}:{order}"
    if choices.get("pair", "").casefold() == "none":
        choices = dict.fromkeys(("pickup_latitude", "pickup_longitude", "pickup_coordinates"), "none") | choices
    for whole, edges in (("window", ("opens", "closes")), ("closed", ("closed_start", "closed_end"))):
        if choices.get(whole, "").casefold() == "none":
            choices = dict.fromkeys(edges, "none") | choices
    return choices


def adjust_roles(sheet: Sheet) -> None:
    """What one column's role is can depend on another's."""
    sheet.columns |= {
        role: sheet.header.index(role) for role in PLANNED_ROLES if role in sheet.header and role not in sheet.chosen
    }
    if "unit" in sheet and "pieces" in sheet and "weight" not in sheet and "pieces" not in sheet.chosen:
        sheet.columns["weight"] = sheet.columns.pop("pieces")  # A quantity of kilograms.
    if "type" in sheet and not {"weight", "volume_m3", "pieces", "pickup"} & {*sheet.columns, *sheet.chosen}:
        column = sheet.column("type")
        if column.flags and "is" not in column.meanings and "type" not in sheet.chosen:
            sheet.columns["pickup"] = sheet.columns.pop("type")  # With no other amount, a 1 is a kilogram.
    origin = [role for role in ("pickup_latitude", "pickup_longitude") if role in sheet and role not in sheet.chosen]
    is_one_place = origin and len(sheet.rows) > 1 and all(len(set(sheet.cells(role))) == 1 for role in origin)
    if is_one_place and not any("pickup" in sheet.column(role).meanings for role in origin):
        for role in origin:  # A start that every row repeats is the depot's place, and makes no pairs.
            del sheet.columns[role]
    for role in sheet.series("window"):
        if role not in sheet.chosen and not sheet.column(role).meanings & {"window", "opens", "time"}:
            sheet.warn(
                "guessed_column",
                f"{sheet.table.title}: {sheet.title(role)!r} holds spans of time, and is read as the windows. "
                f"If it is something else, say {sheet.without(role)}.",
                role,
            )
    is_timed = {"window", "opens", "closes"} & sheet.columns.keys()
    warn_of_days(sheet, is_timed=bool(is_timed))
    if not is_timed:
        sheet.columns.pop("date", None)
