"""The skills that a stop needs, or a vehicle has."""

import re

from permqio.routing.io.sheets.inference.sheets import Sheet
from permqio.tables.cells import clock
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.vocabulary import yes_or_no
from permqio.tables.containers.table import as_text
from permqio.tables.labels import folded

_SEPARATOR = re.compile(r"[,;|/+\n、，]")


def read_skills(sheet: Sheet) -> list[frozenset[str]]:
    """From lists such as "cold, lift", and from columns of yes and no, which name a skill by their header."""
    skills: list[frozenset[str]] = [frozenset()] * len(sheet.rows)
    for role in sheet.series("skills"):
        column = sheet.column(role)
        name = " ".join(term.text for term in column.terms if not term.meanings & {"is", "skills", "filler"})
        if name and column.flags:
            named = [frozenset([name] if yes_or_no(text) else ()) for text in sheet.texts(role)]
        else:
            named = sheet.read(role, _listed_skills)
        skills = [known | more if known else more for known, more in zip(skills, named, strict=True)]
    return skills


def _listed_skills(cell: Cell) -> frozenset[str]:
    names = (folded(part.strip(" .[]{}'\"")) for part in _SEPARATOR.split(as_text(cell)))
    return frozenset(
        name
        for name in names
        if not clock.is_unset(name) and ((name.isalpha() and len(name) == 1) or yes_or_no(name) is not False)
    )
