"""What a column's cells say of it, whatever its header does."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from permqio.tables.cells import clock
from permqio.tables.cells.cell import Cell
from permqio.tables.cells.quantities import is_number
from permqio.tables.cells.units import KILOGRAMS
from permqio.tables.cells.vocabulary import (
    ROUTE_ENDS,
    STATUSES,
    WEEKDAYS,
    Term,
    job_codes,
    keyword,
    meanings,
    says,
    terms,
    yes_or_no,
)
from permqio.tables.containers.table import as_text

BLANKS = ("", "-", "–", "—")
ERROR_CELL = re.compile(r"#(N/?[AVD]|Н/Д|UNCALCULATED|NAME\?|[^\s!]{3,12}!)|Err:\d{3}")

_SAMPLE = 200  # Different values. Reading checks every cell, so a sample is enough to tell what a column is.
_MOST_KINDS = 6  # Of stop. A column with more values holds notes.
_ANGLE = re.compile(r"[+-]?1?\d?\d[.,]\d{3,}")
_DOTTED_TIME = re.compile(r"([01]?\d|2[0-4])\.[0-5]\d")
_BARE_TIME = re.compile(r"[\d:.]+( ?[ap]m)?", re.I)
_HOURS = re.compile(r"(?<![\d./-])\d\d?([:.h]\d\d)? ?[-–] ?\d\d?(?![\d/-])")  # As in "12-13".
_TIME_OF_DAY = re.compile(r"(0?[7-9]|1\d|2[0-4]):\d\d|.*\d ?[ap]\.?m\b", re.I)  # "0:30" and "4:30" are lengths.
_POINT = re.compile(r"(srid=\d+;)?point ?z? ?\(.*|[(\[]? ?-?\d{1,3}\.\d{3,}[,; ] ?-?\d{1,3}\.\d{3,} ?[)\]]?", re.I)
_JOB_WORDS = "pickup drop depot order stop customer service place type start end"

Value = TypeVar("Value")


class Trait(cached_property[Value]):
    """What is worked out once for a column. A rule names one through the class, as `ColumnProfile.angles`."""

    def holds_for(self, column: "ColumnProfile") -> bool:
        return bool(self.__get__(column))


@dataclass(frozen=True)
class ColumnProfile:
    """Each test is of most of the different values, so that a slip is reported and does not hide the column."""

    title: str
    cells: Sequence[Cell] = ()

    @Trait
    def terms(self) -> tuple[Term, ...]:
        """Before another word, "de" and "van" are "of" and not "from"."""
        said = terms(self.title)
        joined = [
            term._replace(meanings=term.meanings - {"from", "to"}) if "filler" in term.meanings else term
            for term in said[:-1]
        ]
        return (*joined, *said[-1:])

    @Trait
    def meanings(self) -> frozenset[str]:
        return frozenset().union(*(term.meanings for term in self.terms))

    @Trait
    def values(self) -> list[str]:
        filled = (as_text(cell) for cell in dict.fromkeys(self.cells) if cell not in BLANKS)
        return list(itertools.islice((text for text in filled if not ERROR_CELL.fullmatch(text)), _SAMPLE))

    def _mostly(self, test: Callable[[str], object]) -> bool:
        values = [text for text in self.values if not clock.is_unset(text)]
        return bool(values) and 2 * sum(map(bool, map(test, values))) >= len(values)

    @Trait
    def numbers(self) -> bool:
        return self._mostly(is_number) and not self.dates

    @Trait
    def flags(self) -> bool:
        """Yes and no, with at least one yes."""
        answers = set(map(yes_or_no, self.values))
        return True in answers and None not in answers

    @Trait
    def named(self) -> bool:
        """Under more than a letter, as a lone "l" or "t" is seldom a unit."""
        return len(self.title) > 1 or not self.title.isascii()

    @Trait
    def named_numbers(self) -> bool:
        return self.named and self.numbers

    @Trait
    def answers(self) -> bool:
        return self._mostly(lambda text: yes_or_no(text) is not None)

    @Trait
    def unique(self) -> bool:
        return len(set(self.cells)) == len(self.cells)

    @Trait
    def amounts(self) -> bool:
        return self.numbers and not self.flags

    @Trait
    def amounts_or_nothing(self) -> bool:
        return self.amounts or not self.values

    @Trait
    def counts(self) -> bool:
        return self.numbers or self._mostly(lambda text: re.search(r"= ?\d", text))

    @Trait
    def angles(self) -> bool:
        return self._mostly(_ANGLE.fullmatch)

    @Trait
    def points(self) -> bool:
        return self._mostly(_POINT.fullmatch)

    @Trait
    def dates(self) -> bool:
        return self._mostly(clock.date_in)

    @Trait
    def times(self) -> bool:
        return not self.dates and self._mostly(lambda text: clock.count_times(text) or _DOTTED_TIME.fullmatch(text))

    @Trait
    def spans(self) -> bool:
        return self._mostly(lambda text: clock.count_times(text) > 1)

    @Trait
    def single_times(self) -> bool:
        return self.times and not self.spans

    @Trait
    def ranges(self) -> bool:
        """Such as "8-12" or "before 10", which are times only under a header that says so."""
        return self.undated and not self._mostly(lambda t: _BARE_TIME.fullmatch(t))

    @Trait
    def times_or_numbers(self) -> bool:
        return self.times or self.amounts

    @Trait
    def durations(self) -> bool:
        return not (self.flags or self.dates or self.spans) and self._mostly(lambda t: re.match(r"(PT)?\d", t))

    @Trait
    def lengths(self) -> bool:
        """Durations that cannot be times of day."""
        return self.durations and not (self.hours or self._mostly(_TIME_OF_DAY.match))

    @Trait
    def unqualified_lengths(self) -> bool:
        """Under a header without a figure. "Break after 4 h" holds how long that break is."""
        return self.lengths and not any(map(str.isdigit, self.title))

    @Trait
    def hours(self) -> bool:
        """Spans of time, also in bare numbers, which takes a header that says so."""
        return self.spans or self._mostly(_HOURS.search)

    @Trait
    def open_ended_hours(self) -> bool:
        """Such as "after 14:00"."""
        return self.times and self.ranges

    @Trait
    def statuses(self) -> bool:
        return self._mostly(lambda text: keyword(text, STATUSES))

    @Trait
    def some_statuses(self) -> bool:
        """Or nothing yet."""
        return not self.values or any(keyword(text, STATUSES) for text in self.values)

    @Trait
    def route_ends(self) -> bool:
        return any(keyword(text, ROUTE_ENDS) for text in self.values)

    @Trait
    def weekdays(self) -> bool:
        return self._mostly(lambda text: keyword(text, WEEKDAYS))

    @Trait
    def names(self) -> bool:
        """Labels, of which some may be numbers, and not a yes or no."""
        return self.labels and not all(len(text) > 1 and yes_or_no(text) is not None for text in self.values)

    @Trait
    def undated(self) -> bool:
        return bool(self.values) and not (self.dates or self.flags) and not all(map(clock.is_unset, self.values))

    @Trait
    def filled(self) -> bool:
        return bool(self.values)

    @Trait
    def labels(self) -> bool:
        return self.filled and not (self.times or self.dates)

    @Trait
    def pickups(self) -> bool:
        return any("pickup" in meanings(text) for text in self.values)

    @Trait
    def drops(self) -> bool:
        return any("drop" in meanings(text) for text in self.values)

    @Trait
    def jobs(self) -> bool:
        """A word for a pickup, beside one for a drop or among nothing but words for other kinds of stop."""
        if self.has_word("pickup") and self.has_word("drop") and len(self.values) <= _MOST_KINDS:
            return True
        kinds = (text for text in self.values if not any(map(str.isdigit, text)))
        known = [text for text in kinds if any(says(text, kind, _JOB_WORDS) for kind in _JOB_WORDS.split())]
        return self.pickups and len(known) == len(self.values)

    def has_word(self, meaning: str) -> bool:
        return any(says(text, meaning) and not any(map(str.isdigit, text)) for text in self.values)

    @Trait
    def pickup_code(self) -> str | None:
        """The P of a column of P and D."""
        codes = {text.casefold() for text in self.values if not says(text, "depot")}
        return next((pickup for pickup, drop in job_codes() if codes == {pickup, drop}), None)

    @Trait
    def depots(self) -> bool:
        return any(says(text, "depot") for text in self.values)

    @Trait
    def weight_units(self) -> bool:
        return any(map(_is_weight_unit, self.values))

    @Trait
    def only_weight_units(self) -> bool:
        return any(len(text) > 1 for text in self.values) and all(map(_is_weight_unit, self.values))


def _is_weight_unit(text: str) -> bool:
    return not is_number(text) and any(says(text, unit) for unit in (*KILOGRAMS, "ton"))
