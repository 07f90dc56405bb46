"""Giving columns their roles, by the meanings in their headers and the evidence of their cells."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from permqio.diagnostics import setting
from permqio.errors import InputError
from permqio.routing.io.sheets.inference.column_profile import ColumnProfile, Trait
from permqio.tables.cells.vocabulary import Meaning, keys, words
from permqio.tables.containers.table import column_letter
from permqio.wording import listed

# What exports add. They are passed over, so that an exported file can be planned again.
EXPORTED_COLUMNS = ("route_order", "leg_km", "leg_kwh", "on_board_kg")
EXPORTED_PREFIX = "planned_"
PLANNED_TIMES = ("planned_start", "planned_delivery_start", "planned_goods_until")
_OF_GOODS = ("planned_goods_on", "planned_goods_at")
PLANNED_ROLES = ("planned_vehicle", "planned_position", "planned_delivery_position", *_OF_GOODS, *PLANNED_TIMES)
_ALSO_PLANNED = ("arrival", "departure", "note", "driver", "break", "late_min", "remarks")
GEOCODED_COLUMNS = ("matched_address", "match", "candidates")
NOTHING = Meaning(0)


class ColumnRule:
    """What shows that a column has a role.

    The header needs one meaning of each of `needs`, and none of `unless`. With `beside`, it has no other meanings but
    those. `cells` is a trait of `ColumnProfile` that must hold too.
    """

    def __init__(
        self,
        *needs: Meaning,
        unless: Meaning = NOTHING,
        beside: Meaning | None = None,
        cells: Trait[Any] | None = None,
    ) -> None:
        self.needs = [keys(choice) for choice in needs if choice]
        self.unless = keys(unless)
        self.beside = None if beside is None else keys(beside | Meaning.FILLER)
        self.cells = cells

    def fits_header(self, column: ColumnProfile) -> bool:
        if not all(column.meanings & choice for choice in self.needs):
            return False
        others = [term.meanings for term in column.terms if not any(term.meanings & choice for choice in self.needs)]
        if self.beside is not None and not all(other & self.beside for other in others):
            return False
        return not any(other & self.unless for other in others)

    def fits(self, column: ColumnProfile) -> bool:
        return self.fits_header(column) and (self.cells is None or self.cells.holds_for(column))


@dataclass(frozen=True)
class Role:
    """`rules` go from the surest to the weakest."""

    rules: Sequence[ColumnRule]
    _: KW_ONLY
    is_label: bool = False  # A wrong pick changes no figure, so the leftmost will do. Otherwise the user must choose.
    repeats: bool = False  # Columns such as "open 1" and "open 2" all have it, as the roles "opens" and "opens 2".
    takes_all: bool = False  # Likewise, whatever their headers.
    # A list is of use without it. So the leftmost column will do, and a cell that cannot be read is only warned of,
    # unless the user picked the column or gave it the role's own name.
    is_extra: bool = False
    only_with: tuple[str, ...] = ()  # Roles, of which one must have been found.
    not_with: tuple[str, ...] = ()


@dataclass(frozen=True)
class Schema:
    """One kind of list. Its roles claim their columns in order."""

    roles: Mapping[str, Role]
    noun: str
    columns_setting: str  # The keyword of `read_instance` that picks its columns.
    sheet_setting: str
    examples: str
    later_roles: Mapping[str, Role] = field(default_factory=dict)  # Looked for only if they are needed.

    def __post_init__(self) -> None:
        named = {name for role in self.roles.values() for name in (*role.only_with, *role.not_with)}
        assert named <= self.roles.keys(), named - self.roles.keys()

    @property
    def title(self) -> str:
        """What messages call such a list if it has no name."""
        return f"The list of {self.noun}"

    @cached_property
    def extras(self) -> frozenset[str]:
        return frozenset(name for name, role in self.roles.items() if role.is_extra)

    def picking(self, choices: Mapping[str, str]) -> str:
        """For a message: the setting that gives these roles these columns."""
        return setting(self.columns_setting, choices)

    def likeness(self, titles: Sequence[str], chosen: Mapping[str, str]) -> int:
        """How many different roles the cells of a row name, each cell counting once."""
        named = {title.casefold(): role for role, choice in chosen.items() for title in (choice, _split(choice)[0])}
        found = {named.get(title.casefold()) or self._role_of(ColumnProfile(title)) for title in titles if title}
        return len(found - {None})

    def _role_of(self, column: ColumnProfile) -> str | None:
        rules: Iterable[tuple[str, ColumnRule]]
        rules = ((name, rule) for name, role in self.roles.items() if not role.only_with for rule in role.rules)
        later = ((name, rule) for name, role in self.later_roles.items() for rule in role.rules if rule.beside)
        rules = itertools.chain(later, rules)
        # One word, such as "closed" or "zone", is as likely in a cell as in a header.
        rules = ((name, rule) for name, rule in rules if len(rule.needs) > 1 or name not in self.extras)
        return next((name for name, rule in rules if column.meanings and rule.needs and rule.fits_header(column)), None)


@dataclass
class ColumnMapping:
    """The column of each role that was found."""

    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # As the user gave them.
    set_aside: set[int] = field(default_factory=set)  # Columns that would have had a role that the user left empty.


def map_columns(
    schema: Schema, columns: Sequence[ColumnProfile], chosen: Mapping[str, str], place: str
) -> ColumnMapping:
    """`chosen` holds the user's own picks, as HEADER or HEADER:UNIT. "none" leaves a role empty."""
    mapping, titles = ColumnMapping(), [column.title for column in columns]
    for name, choice in chosen.items():
        if choice.casefold() != "none":
            title, unit = (choice, "") if choice.casefold() in map(str.casefold, titles) else _split(choice)
            mapping.columns[name] = _find(title, titles, place)
            if unit:
                mapping.units[name] = unit
    for name, role in schema.roles.items():
        has = mapping.columns.keys()
        if has & role.not_with or (role.only_with and not has & role.only_with):
            continue
        taken = {*mapping.columns.values(), *mapping.set_aside}
        free = {i: column for i, column in enumerate(columns) if i not in taken and not is_exported(column.title)}
        if name in mapping.columns:
            first = mapping.columns[name]
            found = [first, *(i for i in free if role.repeats and is_series([columns[first], columns[i]]))]
        else:
            found = (_titled(name, free) if role.is_extra else []) or candidates(role, free)
        if name in chosen and name not in mapping.columns:
            mapping.set_aside.update(() if role.is_label else found)
        elif role.takes_all or (role.repeats and is_series([columns[index] for index in found])):
            mapping.columns |= {f"{name} {n}" if n > 1 else name: index for n, index in enumerate(found, 1)}
        elif len(found) > 1 and not (role.is_label or role.is_extra):
            raise InputError(
                f"{place}: the columns {listed(titles[i] for i in found)} could each be the {name}. "
                f"Pick one by its header or its letter, as in {schema.picking({name: column_letter(found[0])})}.",
                code="ambiguous_column",
                column=titles[found[0]],
            )
        elif found:
            mapping.columns[name] = found[0]
    return mapping


def candidates(role: Role, columns: Mapping[int, ColumnProfile]) -> list[int]:
    """The columns with the surest rule that any has. Of several, those that hold numbers go first."""
    if role.takes_all:
        return [index for index, column in columns.items() if any(rule.fits(column) for rule in role.rules)]
    for rule in role.rules:
        if found := [index for index, column in columns.items() if rule.fits(column)]:
            is_measure = len(found) > 1 and rule.cells is None and not role.is_label
            return (is_measure and [index for index in found if columns[index].amounts_or_nothing]) or found
    return []


def _titled(role: str, columns: Mapping[int, ColumnProfile]) -> list[int]:
    """The columns that have a name such as "max_stops", whatever they hold. One word proves less."""
    if "_" not in role:
        return []
    plain = {index: column for index, column in columns.items() if not any(map(str.isdigit, column.title))}
    return [index for index, column in plain.items() if words(column.title) == role.split("_")]


def is_exported(title: str) -> bool:
    is_geocoded = title.removeprefix("geocoded_") in GEOCODED_COLUMNS
    return is_geocoded or title in EXPORTED_COLUMNS or title.startswith(EXPORTED_PREFIX)


def as_exported(titles: list[str]) -> list[str]:
    """A plan's own titles as they were, after somebody has made them "Planned Start" or "PLANNED_START"."""
    names = ["_".join(words(title)) for title in titles]
    if "planned_vehicle" in titles or "planned_vehicle" not in names:
        return titles
    ours = {"planned_vehicle"}
    if "planned_position" in names:  # Else a "Planned start" is likelier a window's.
        ours = {*EXPORTED_COLUMNS, *PLANNED_ROLES, *(EXPORTED_PREFIX + name for name in _ALSO_PLANNED)}
    return [name if name in ours else title for title, name in zip(titles, names, strict=True)]


def is_series(columns: Sequence[ColumnProfile]) -> bool:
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
