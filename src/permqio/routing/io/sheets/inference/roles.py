"""Giving columns their roles, by the meanings in their headers and the evidence of their cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.sheets.inference.evidence import Column
from permqio.tables.cells.vocabulary import words
from permqio.tables.containers.table import column_letter
from permqio.wording import listed

# What exports add. They are passed over, so that an exported file can be planned again.
EXPORTED_COLUMNS = ("route_order", "leg_km", "leg_kwh", "on_board_kg")
EXPORTED_PREFIX = "planned_"


@dataclass(frozen=True)
class Sign:
    """What shows that a column has a role. The words here are meanings, as the tables in `languages/` name them.

    The header needs each meaning in `needs`, where "a|b" is either, and none in `unless`. With `beside`, it has no
    meanings but those. `cells` names a test of `Column` that must hold too.
    """

    needs: str
    unless: str = ""
    beside: str | None = None
    cells: str | None = None

    def fits_header(self, column: Column) -> bool:
        if not all(column.meanings.intersection(choice.split("|")) for choice in self.needs.split()):
            return False
        needed = set(self.needs.replace("|", " ").split())
        others = [term.meanings for term in column.terms if not term.meanings & needed]
        if self.beside is not None and not all(other & {"filler", *self.beside.split()} for other in others):
            return False
        return not any(other.intersection(self.unless.split()) for other in others)

    def fits(self, column: Column) -> bool:
        return self.fits_header(column) and (self.cells is None or getattr(column, self.cells))


@dataclass(frozen=True)
class Role:
    """`signs` go from the surest to the weakest."""

    signs: Sequence[Sign]
    is_label: bool = False  # A wrong pick changes no figure, so the leftmost will do. Otherwise the user must choose.
    repeats: bool = False  # Columns such as "open 1" and "open 2" all have it, as the roles "opens" and "opens 2".
    takes_all: bool = False  # Likewise, whatever their headers.
    only_with: str = ""  # Roles, of which one must have been found.
    not_with: str = ""


@dataclass(frozen=True)
class Schema:
    """One kind of list. Its roles claim their columns in order."""

    roles: Mapping[str, Role]
    noun: str
    columns_setting: str  # The keyword of `read_instance` that picks its columns.
    sheet_setting: str
    examples: str

    @property
    def title(self) -> str:
        """What messages call such a list if it has no name."""
        return f"The list of {self.noun}"

    def picking(self, choices: Mapping[str, str]) -> str:
        """For a message: the setting that gives these roles these columns."""
        return setting(self.columns_setting, choices)

    def likeness(self, titles: Sequence[str], chosen: Mapping[str, str]) -> int:
        """How many different roles the cells of a row name, each cell counting once."""
        named = {title.casefold(): role for role, choice in chosen.items() for title in (choice, _split(choice)[0])}
        found = {named.get(title.casefold()) or self._role_of(Column(title)) for title in titles if title}
        return len(found - {None})

    def _role_of(self, column: Column) -> str | None:
        signs = ((name, sign) for name, role in self.roles.items() if not role.only_with for sign in role.signs)
        return next((name for name, sign in signs if column.meanings and sign.needs and sign.fits_header(column)), None)


@dataclass
class Casting:
    """The column of each role that was found."""

    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # As the user gave them.
    set_aside: set[int] = field(default_factory=set)  # Columns that would have had a role that the user left empty.


def cast(schema: Schema, columns: Sequence[Column], chosen: Mapping[str, str], place: str) -> Casting:
    """`chosen` holds the user's own picks, as HEADER or HEADER:UNIT. "none" leaves a role empty."""
    casting, titles = Casting(), [column.title for column in columns]
    for name, choice in chosen.items():
        if choice.casefold() != "none":
            title, unit = (choice, "") if choice.casefold() in map(str.casefold, titles) else _split(choice)
            casting.columns[name] = _find(title, titles, place)
            if unit:
                casting.units[name] = unit
    for name, role in schema.roles.items():
        has = casting.columns.keys()
        if has & set(role.not_with.split()) or (role.only_with and not has & set(role.only_with.split())):
            continue
        taken = {*casting.columns.values(), *casting.set_aside}
        free = {i: column for i, column in enumerate(columns) if i not in taken and not is_exported(column.title)}
        if name in casting.columns:
            first = casting.columns[name]
            found = [first, *(i for i in free if role.repeats and _is_series([columns[first], columns[i]]))]
        else:
            found = candidates(role, free)
        if name in chosen and name not in casting.columns:
            casting.set_aside.update(() if role.is_label else found)
        elif role.takes_all or (role.repeats and _is_series([columns[index] for index in found])):
            casting.columns |= {f"{name} {n}" if n > 1 else name: index for n, index in enumerate(found, 1)}
        elif len(found) > 1 and not role.is_label:
            raise InputError(
                f"{place}: the columns {listed(titles[i] for i in found)} could each be the {name}. "
                f"Pick one by its header or its letter, as in {schema.picking({name: column_letter(found[0])})}.",
                code="ambiguous_column",
                column=titles[found[0]],
            )
        elif found:
            casting.columns[name] = found[0]
    return casting


def candidates(role: Role, columns: Mapping[int, Column]) -> list[int]:
    """The columns with the surest sign that any has. Of several, those that hold numbers go first."""
    if role.takes_all:
        return [index for index, column in columns.items() if any(sign.fits(column) for sign in role.signs)]
    for sign in role.signs:
        if found := [index for index, column in columns.items() if sign.fits(column)]:
            is_measure = len(found) > 1 and sign.cells is None and not role.is_label
            return (is_measure and [index for index in found if columns[index].amounts_or_nothing]) or found
    return []


def is_exported(title: str) -> bool:
    return title in EXPORTED_COLUMNS or title.startswith(EXPORTED_PREFIX)


def _is_series(columns: Sequence[Column]) -> bool:
    """Whether the headers differ in a number, and in nothing else."""
    titles = [column.title for column in columns]
    return len({tuple(words(title)) for title in titles}) == 1 and len(set(titles)) == len(titles)


def _split(choice: str) -> tuple[str, str]:
    title, colon, unit = choice.rpartition(":")
    return (title.strip(), unit.strip().lower()) if colon else (choice, "")


def _find(wanted: str, titles: Sequence[str], place: str) -> int:
    found = [i for i, title in enumerate(titles) if title == wanted]
    found = found or [i for i, title in enumerate(titles) if title.casefold() == wanted.casefold()]
    found = found or [i for i in range(len(titles)) if column_letter(i) == wanted.upper()]
    if not found:
        known = listed(title or column_letter(index) for index, title in enumerate(titles))
        raise InputError(
            f"{place}: there is no column {wanted!r}. The columns are {known}.", code="no_column", column=wanted
        )
    if len(found) > 1:
        why = f"{wanted!r} heads the columns {listed(map(column_letter, found))}. Give a letter."
        raise InputError(f"{place}: {why}", code="ambiguous_column", column=wanted)
    return found[0]
