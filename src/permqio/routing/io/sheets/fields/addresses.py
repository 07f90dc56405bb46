"""Each row's address, from one cell or from several."""

import re
from collections.abc import Mapping, Sequence

from permqio.routing.geocoding.geocoder import Address
from permqio.routing.io.sheets.fields.places import Position, read_positions
from permqio.routing.io.sheets.inference.address_columns import ADDRESS_ROLES, BARE_NUMBER, HOUSE_ADDITION
from permqio.routing.io.sheets.inference.column_profile import BLANKS, ERROR_CELL, ColumnProfile
from permqio.routing.io.sheets.inference.roles import candidates, is_exported, is_series
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.containers.table import as_text
from permqio.wording import listed

_LABELS = ("id", "name", "group")  # An address can be one of these as well.
_PLACED_BY = ("latitude", "longitude", "coordinates")
_POSITION = re.compile(r"(-?[1-8]?\d\.\d+), ?(-?(?:1[0-7]|\d)?\d\.\d+)")
_WHOLE_NUMBER = re.compile(r"^(\d+)\.0$")  # As pandas writes a column of numbers that has a blank.


def read_addresses(sheet: Sheet) -> list[Address | None]:
    """None for a row without one. A list with coordinates in every row needs none, so none is looked for."""
    picked = {role: [sheet.columns.pop(role)] for role in ADDRESS_ROLES if role in sheet}
    axes = [sheet.column(role) for role in _PLACED_BY if role in sheet]
    if axes and not any(cell in BLANKS for column in axes for cell in column.cells):
        return [None] * len(sheet.rows)
    columns = _address_columns(sheet, picked)
    if not columns.keys() & {"address", "street"}:
        return [None] * len(sheet.rows)
    sheet.address_columns = columns

    def text(position: int, role: str) -> str:
        cells = (as_text(sheet.rows[position].cells[index]) for index in columns.get(role, ()))
        return (" " if role == "house_number" else ", ").join(
            _WHOLE_NUMBER.sub(r"\1", cell) for cell in cells if cell not in BLANKS and not ERROR_CELL.fullmatch(cell)
        )

    addresses = (
        Address(*(text(position, role) for role in ("address", "street", "house_number", "postcode", "town")))
        for position in range(len(sheet.rows))
    )
    return [address if address.text or address.street else None for address in addresses]


def known_positions(sheet: Sheet, addresses: Sequence[Address | None], may_be_blank: bool) -> list[Position | None]:
    """From the columns of coordinates, or else from an address's cell that holds a latitude and a longitude."""

    def written(address: Address | None) -> Position | None:
        found = address and _POSITION.fullmatch(address.text or address.street)
        return (float(found[1]), float(found[2])) if found else None

    positions = read_positions(sheet, may_be_blank=may_be_blank)
    return [position or written(address) for position, address in zip(positions, addresses, strict=True)]


def _address_columns(sheet: Sheet, picked: Mapping[str, list[int]]) -> dict[str, list[int]]:
    columns = dict(picked)
    taken = {index for role, index in sheet.columns.items() if role not in _LABELS} | sheet.set_aside
    taken |= {index for (index,) in picked.values()}
    free = {i: column for i, column in enumerate(sheet.profiles) if i not in taken and not is_exported(column.title)}
    for name, role in ADDRESS_ROLES.items():
        if name in sheet.chosen or not (found := candidates(role, free)):
            continue
        if len(found) > 1 and not is_series([free[index] for index in found]):
            sheet.diagnostics.warn(
                "ambiguous_column",
                f"{sheet.table.title}: {listed(sheet.header[index] for index in found)} could each be the {name}, so "
                f"none is used. Pick one, as in {sheet.schema.picking({name: sheet.name_of(found[0])})}.",
                source=sheet.table.title,
                column=sheet.header[found[0]],
            )
            continue
        columns[name] = found
        free = {index: column for index, column in free.items() if index not in found}
    if "house_number" not in {*columns, *sheet.chosen} and (beside := _number_beside(sheet, columns, free)) is not None:
        columns["house_number"] = [beside]
        if sheet.columns.get("id") == beside and "id" not in sheet.chosen:
            _find_another_id(sheet)
    if "house_number" in columns:
        columns["house_number"] = [*columns["house_number"], *candidates(HOUSE_ADDITION, free)]
    return columns


def _number_beside(sheet: Sheet, columns: Mapping[str, list[int]], free: Mapping[int, ColumnProfile]) -> int | None:
    """A column "No." is the house number only beside streets that have none. In first place it counts the rows."""
    if not (streets := columns.get("street") or columns.get("address")):
        return None
    street = streets[0]
    names = sheet.profiles[street].values
    if 2 * sum(bool(re.search(r"\d", name)) for name in names) > len(names):
        return None
    return next((i for i in (street + 1, street - 1) if i in free and i > 0 and BARE_NUMBER.fits(free[i])), None)


def _find_another_id(sheet: Sheet) -> None:
    unused = sheet.unused() | ({sheet.columns["name"]: sheet.column("name")} if "name" in sheet else {})
    del sheet.columns["id"]
    if others := candidates(sheet.schema.roles["id"], unused):
        sheet.columns["id"] = others[0]
