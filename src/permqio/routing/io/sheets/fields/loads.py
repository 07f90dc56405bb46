"""What each row drops and picks up."""

from typing import NamedTuple

from permqio.errors import InputError
from permqio.routing.io.sheets.fields.measures import Measures
from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.routing.model.stops import RANGES
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.units import CUBIC_METRES, KILOGRAMS, PIECES, CellError, unit_named
from permqio.tables.cells.vocabulary import meanings, says, yes_or_no
from permqio.tables.containers.table import as_text
from permqio.wording import listed

# The role of a row's amount, that of a pickup beside it, their units, and the ending of their fields in a Stop.
AMOUNTS = (
    ("weight", "pickup", KILOGRAMS, "kg"),
    ("volume_m3", "pickup_m3", CUBIC_METRES, "m3"),
    ("pieces", "pickup_pieces", PIECES, "pieces"),
)
_LARGEST_LORRY_M3 = 150


class Loads(NamedTuple):
    fields: dict[str, list[float]]  # Of a Stop, for each row.
    kinds: list[str | None]  # "pickup", "drop" or "depot", where anything says so.
    blank: list[bool]  # Whether the row leaves its weight, or failing such a column all its amounts, blank.


def read_kinds(sheet: Sheet) -> list[str | None]:
    """What each row's type says that it is."""
    kinds = _types(sheet) if "type" in sheet else [None] * len(sheet.rows)
    is_depot = sheet.read("depot", lambda cell: yes_or_no(as_text(cell)) or says(as_text(cell), "depot", "start end"))
    return ["depot" if marked else kind for marked, kind in zip(is_depot, kinds, strict=True)]


def read_loads(sheet: Sheet, measures: Measures, kinds: list[str | None], signs_tell: bool) -> Loads:
    """With `signs_tell`, a negative amount is a drop and a positive one a pickup, as is usual for pairs."""
    own_units = sheet.read("unit", lambda cell: KILOGRAMS[unit_named(as_text(cell), KILOGRAMS)] if cell else None)
    columns = {}
    for role, pickup_role, units, ending in AMOUNTS:
        most, scales = RANGES[f"drop_{ending}"][1], own_units if units is KILOGRAMS else ()
        columns[role] = measures.read(role, units, (-most, most), scales)
        columns[pickup_role] = measures.read(pickup_role, units, (0, most), scales)
        kinds = _settle_signs(sheet, role, columns[role], kinds, signs_tell)
    if "volume_m3" in sheet and max(filter(None, columns["volume_m3"]), default=0) > _LARGEST_LORRY_M3:
        sheet.warn(
            "guessed_unit",
            f"{sheet.table.title}: {sheet.title('volume_m3')!r} holds more cubic metres than any lorry does. "
            f"If it is in litres, say so with {sheet.option('volume_m3', 'l')}.",
            "volume_m3",
        )
    if "weight" in sheet and "pieces" in sheet and "weight" not in sheet.chosen and _is_of_one_piece(sheet):
        sheet.warn(
            "guessed_column",
            f"{sheet.table.title}: {sheet.title('weight')!r} is read as the whole row's weight, and is not "
            f"multiplied by {sheet.title('pieces')!r}.",
            "weight",
        )
    # A row that only picks up weight also picks up the volume and the pieces that stand beside it.
    kinds = [
        "pickup" if kind is None and pickup and not drop else kind
        for kind, drop, pickup in zip(kinds, columns["weight"], columns["pickup"], strict=True)
    ]
    fields = {}
    for role, pickup_role, _, ending in AMOUNTS:
        rows = list(zip(kinds, columns[role], columns[pickup_role], strict=True))
        fields[f"drop_{ending}"] = [0 if k == "pickup" and not up else abs(own or 0) for k, own, up in rows]
        fields[f"pickup_{ending}"] = [up or (abs(own or 0) if k == "pickup" else 0) for k, own, up in rows]
    telling = [columns[role] for role in ("weight", "pickup") if role in sheet] or list(columns.values())
    return Loads(fields, kinds, [row.count(None) == len(row) for row in zip(*telling, strict=True)])


def _is_of_one_piece(sheet: Sheet) -> bool:
    said = sheet.column("weight").meanings
    return bool(said & {"pieces", "parcel"}) and "total" not in said


def _types(sheet: Sheet) -> list[str | None]:
    column, place = sheet.column("type"), f"{sheet.table.title}: {sheet.title('type')!r}"
    is_chosen = "type" in sheet.chosen
    if column.flags:
        yes, no = ("drop", "pickup") if "drop" in column.meanings else ("pickup", "drop")
        if not is_chosen and not ("is" in column.meanings and yes == "pickup"):
            message = f"{place} is read as a yes or no, where yes makes the row a {yes} and no a {no}."
            sheet.warn("guessed_column", message, "type")
        answers = {True: yes, False: no, None: None}
        return sheet.read("type", lambda cell: answers[yes_or_no(as_text(cell))])
    code = sheet.given_unit("type") or column.pickup_code
    if code and not is_chosen:
        raise InputError(
            f"{place} holds {listed(column.values)}. Is {code.upper()!r} a pickup? If so, say {sheet.option('type')}, "
            f"and if not, {sheet.without('type')}.",
            code="guessed_column",
            **sheet.where("type"),
        )
    if is_chosen and not code and not column.pickups and len(column.values) > 1 and not (column.drops or column.depots):
        raise InputError(
            f"{place} has no known word for a pickup. Name it as in {sheet.option('type', 'WORD')}.",
            code="guessed_column",
            **sheet.where("type"),
        )
    strange = []

    def parse(cell: Cell) -> str | None:
        text = as_text(cell)
        said = meanings(text) & {"pickup", "drop"}
        if says(text, "depot", "start end"):
            return "depot"
        if code and cell not in BLANKS:
            return "pickup" if text.casefold() == code else "drop"
        if said and meanings(text) & {"no", "none"}:
            raise CellError(f"says what the row is not. Write what it is, or say {sheet.without('type')}")
        if len(said) > 1:
            raise CellError("is both a drop and a pickup. Give each its own row, or add a column pickup_kg")
        if not said and cell not in BLANKS and not meanings(text) & {"customer", "stop", "start", "end", "service"}:
            strange.append(text)
        return min(said, default=None)

    kinds = sheet.read("type", parse)
    if strange and (column.pickups or column.drops):
        sheet.warn(
            "guessed_column",
            f"{place}: {listed(strange)} is taken as a drop. If it is a pickup, say {sheet.option('type', 'WORD')}.",
            "type",
        )
    return kinds


def _settle_signs(
    sheet: Sheet, role: str, amounts: list[float | None], kinds: list[str | None], signs_tell: bool
) -> list[str | None]:
    """A minus sign must agree with the types: on all drops, or on all pickups."""
    negative = next((position for position, amount in enumerate(amounts) if amount and amount < 0), None)
    if negative is None:
        return kinds
    if signs_tell:
        kinds = [
            kind or (("drop" if amount < 0 else "pickup") if amount else None)
            for kind, amount in zip(kinds, amounts, strict=True)
        ]
    signs = {
        (kind == "pickup", amount < 0)
        for kind, amount in zip(kinds, amounts, strict=True)
        if amount and kind != "depot"
    }
    if kinds[negative] is None:
        why = "is negative, and no type says whether that is a drop or a pickup. Add a column type, or one pickup_kg"
        raise sheet.fault(negative, role, why)
    if len(signs) > len({is_pickup for is_pickup, _ in signs}):
        raise sheet.fault(negative, role, f"is negative, though another {kinds[negative]} is not. Is it a return?")
    return kinds
