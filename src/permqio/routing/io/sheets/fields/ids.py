"""What each stop is called."""

from collections.abc import Sequence

from permqio.errors import InputError
from permqio.routing.geocoding.geocoder import Address
from permqio.routing.io.sheets.fields.labels import read_labels
from permqio.routing.io.sheets.fields.places import Position
from permqio.routing.io.sheets.inference.roles import candidates
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.io.sheets.inference.stop_columns import STOPS
from permqio.routing.model.codes import ActivityKind
from permqio.tables.cells.vocabulary import words
from permqio.tables.containers.table import as_text

_DEPOT_NOTES = (ActivityKind.START, ActivityKind.RELOAD, ActivityKind.END)


def read_ids(sheet: Sheet, positions: Sequence[Position | Address | None], kinds: Sequence[str | None]) -> list[str]:
    """A guessed column of ids gives way to the next, if it has one id for stops at different places."""
    if "id" not in sheet:
        return _row_ids(sheet, positions)
    places = [(group, position) for group, position in zip(sheet.cells("group"), positions, strict=True)]

    def tells_apart(index: int) -> bool:
        seen: dict[object, Position | Address | None] = {}
        rows = zip(sheet.profiles[index].cells, places, strict=True)
        return all(seen.setdefault((cell, group), position) == position for cell, (group, position) in rows)

    if "id" not in sheet.chosen and not tells_apart(sheet.columns["id"]) and words(sheet.title("id")) != ["id"]:
        free = sheet.unused() | ({sheet.columns["name"]: sheet.column("name")} if "name" in sheet else {})
        free |= {index: sheet.profiles[index] for index in sheet.address_columns.get("address", ())}
        free = {index: column for index, column in free.items() if "" not in column.cells and tells_apart(index)}
        if better := candidates(STOPS.roles["id"], free):
            sheet.columns = {role: index for role, index in sheet.columns.items() if index != better[0]}
            sheet.columns["id"] = better[0]
    ids = [own or as_text(name) for own, name in zip(read_labels(sheet, "id"), sheet.cells("name"), strict=True)]
    ids = [identity or ("depot" if kind == "depot" else "") for identity, kind in zip(ids, kinds, strict=True)]
    if "" in ids:
        message = f"{sheet.at(ids.index(''), 'id')}: the cell is empty, and every stop needs an id."
        raise InputError(message, code="empty_cell", **sheet.where("id", ids.index("")))
    return ids


def _row_ids(sheet: Sheet, places: Sequence[Position | Address | None]) -> list[str]:
    """The rows' numbers. An export has a row for each call at a depot, and those share the first one's."""
    notes = sheet.profiles[sheet.header.index("planned_note")].cells if "planned_note" in sheet.header else None
    depots: dict[object, int] = {}
    return [
        str(depots.setdefault(place, row.number) if notes and notes[index] in _DEPOT_NOTES else row.number)
        for index, (row, place) in enumerate(zip(sheet.rows, places, strict=True))
    ]
