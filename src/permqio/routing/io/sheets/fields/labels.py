"""Cells that name something: a stop, a vehicle, a zone, or a set of stops."""

import re
from collections import Counter
from collections.abc import Sequence

from permqio.routing.io.sheets.inference.column_profile import BLANKS
from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.clock import is_unset
from permqio.tables.cells.units import CellError
from permqio.tables.cells.vocabulary import keyword, yes_or_no
from permqio.tables.containers.table import as_text
from permqio.tables.labels import folded, unguarded
from permqio.wording import listed

_BETWEEN_ZONES = re.compile(r"[,;|\n、，]")


def read_labels(sheet: Sheet, role: str) -> list[str]:
    return sheet.read(role, lambda cell: unguarded(as_text(cell)))


def read_names(sheet: Sheet, role: str) -> list[str | None]:
    """None where the cell is blank, or says that any will do."""
    return sheet.read(role, name_in)


def name_in(cell: Cell) -> str | None:
    return None if cell in BLANKS or is_unset(text := unguarded(as_text(cell))) else text


def read_zones(sheet: Sheet) -> list[frozenset[str]]:
    """A vehicle's. With none it serves all."""

    def parse(cell: Cell) -> frozenset[str]:
        names = (name_in(part.strip(" []{}'\"")) for part in _BETWEEN_ZONES.split(as_text(cell)))
        return frozenset(() if cell == "*" or keyword(as_text(cell), ["all"]) else filter(None, names))

    return sheet.read("zones", parse)


def read_answers(sheet: Sheet, role: str) -> list[bool]:
    def parse(cell: Cell) -> bool:
        if name_in(cell) and yes_or_no(as_text(cell)) is None:
            raise CellError("is neither yes nor no")
        return bool(yes_or_no(as_text(cell)))

    return sheet.read(role, parse)


def read_sets(sheet: Sheet, role: str, ids: Sequence[str]) -> list[str | None]:
    """Rows with one label are a set. A label that stands alone may be the id of the row that it goes with."""
    if role not in sheet:
        return [None] * len(ids)
    spellings: dict[str, str] = {}
    names = (None if name and _is_no(name) else name for name in read_names(sheet, role))
    labels = [name and spellings.setdefault(folded(name), name) for name in names]
    row_of = {folded(identity): position for position, identity in enumerate(ids)}
    counts, merged = Counter(labels), dict[str | None, str]()
    for label in spellings.values():
        named = row_of.get(folded(label))
        # Sets numbered 1 and 2 have nothing to do with the stops that are numbered so.
        if named is not None and (counts[label] == 1 or not label.isdecimal()):
            if (own := labels[named]) is None:
                labels[named] = label
            else:
                old, new = merged.get(own, own), merged.get(label, label)
                merged = {name: new if to == old else to for name, to in merged.items()} | {old: new}
    labels = [merged.get(label, label) for label in labels]
    _warn_of_sets(sheet, role, labels)
    return labels


def _is_no(name: str) -> bool:
    return name == "0" or (len(name) > 1 and yes_or_no(name) is False)


def _warn_of_sets(sheet: Sheet, role: str, labels: Sequence[str | None]) -> None:
    counts = Counter(filter(None, labels))
    if alone := [position for position, label in enumerate(labels) if label and counts[label] == 1]:
        rows = f"{sheet.table.row_word} {listed(sheet.rows[position].number for position in alone)}"
        message = (
            f"{sheet.table.title}: no other row has the same {sheet.title(role)!r} as {rows}, so it binds nothing."
        )
        sheet.warn("idle_rule", message, role, alone[0])
    elif len(counts) == 1 and sheet.column(role).flags:
        message = f"{sheet.table.title}: all rows with a yes in {sheet.title(role)!r} are one set. Names make several."
        sheet.warn("guessed_column", message, role)
