"""Tries every run of words in an address as its street, and keeps the readings that explain the most of it."""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from permqio.routing.geocoding import doubts
from permqio.routing.geocoding.context import Phrase, phrases
from permqio.routing.geocoding.geocoder import Address
from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.numbers import (
    FLAGS,
    NUMBER,
    POSTCODE,
    HouseNumber,
    postcode_key,
    read_number,
)
from permqio.routing.geocoding.streets import Hit, Likeness, Streets
from permqio.routing.geocoding.towns import Town
from permqio.routing.geocoding.words import LETTER, Word, pattern_of, tidy, words_of

_LONGEST_TEXT = 300
_LONGEST_STREET = 9  # Words.
# A reading costs 1 for each letter that it leaves unexplained, and these besides.
_LIKENESS_COSTS = {Likeness.SAME: 0, Likeness.TYPO: 1.5, Likeness.SIMILAR: 2.75}
_NO_NUMBER_COST = 4
_COMMA_COST = 0.25  # Between the street and its number.
_DOUBT_COST = 1

_MARKER = rf"(?:{pattern_of('number')}[\s.°:]*|\#\s*)?"
_NUMBER_AFTER = re.compile(rf"(?P<gap>[\s,.:-]*){_MARKER}{NUMBER}", FLAGS)
_NUMBER_BEFORE = re.compile(rf"(?<![\w/-]){_MARKER}{NUMBER}(?P<gap>[\s,]*)$", FLAGS)
_FLAT_BEFORE = re.compile(rf"(?<!{LETTER})(?:{pattern_of('flat')}|{pattern_of('floor')})[\s.]*$", FLAGS)
_FLOOR_AFTER = re.compile(rf"\.?\s*{pattern_of('floor')}(?![\s.]*\d)", FLAGS)
_SMALL_NUMBER_AFTER = re.compile(rf"[\s.]*(?:{LETTER}{{2,3}}[\s.]*)?\d{{1,3}}(?![\d-])")
_SMALL_NUMBER_BEFORE = re.compile(r"(?<![\w-])\d{1,3}\s+$")
_BARE_NUMBER_AFTER = re.compile(r"\s+\d{1,3}(?![\dºª°-])")
_TORN = "The address has a number on both sides of the street."


class Reading(NamedTuple):
    """One way to understand an address."""

    typed_street: str
    hit: Hit
    number: HouseNumber | None
    has_flat: bool  # A number follows, as in "5 A 12", so the letter may be a staircase's.
    towns: tuple[Town, ...]
    postcode: str
    is_corrected: bool
    doubt: str
    cost: float


class _Cut(NamedTuple):
    """A text without its street and number."""

    before: str
    after: str
    number: HouseNumber | None = None
    is_number_first: bool = False
    cost: float = 0
    doubt: str = ""
    has_number: bool = True  # In the text, and not only in a cell of its own.


class Parser:
    def __init__(self, index: Index, streets: Streets) -> None:
        self._index, self._streets = index, streets
        self._phrases = functools.lru_cache(maxsize=1 << 12)(functools.partial(phrases, index=index))

    def readings(self, address: Address) -> list[Reading]:
        """The best ones, which are equally good. Looser spellings are tried only while something is unexplained."""
        given = read_number(address.house_number)
        street = address.street if given else f"{address.street} {address.house_number}"
        text = tidy(", ".join(filter(str.strip, (address.text, street))))[:_LONGEST_TEXT]
        found: list[Reading] = []
        for likeness in Likeness:
            if any(reading.cost <= _LIKENESS_COSTS[likeness] for reading in found):
                break
            for words in _runs(words_of(text)):
                if hit := self._streets.find(words, likeness):
                    cuts = self._cuts(text[: words[0].start], text[words[-1].end :], given)
                    found += filter(None, (self._reading(address, text, words, hit, cut) for cut in cuts))
        least = min((reading.cost for reading in found), default=0)
        return [reading for reading in found if reading.cost == least]

    def _cuts(self, before: str, after: str, given: HouseNumber | None) -> Iterator[_Cut]:
        cuts = list(self._numbered(before, after))
        for cut in cuts:
            if given and cut.number and cut.number.digits != given.digits:
                yield cut._replace(number=given, doubt=f"The address has two house numbers, {cut.number} and {given}.")
            else:
                yield cut._replace(number=max(given, cut.number) if given and cut.number else cut.number)
        if not cuts or (given and all(cut.cost for cut in cuts)):
            yield _Cut(before, after, given, cost=0 if given else _NO_NUMBER_COST, has_number=False)

    def _numbered(self, before: str, after: str) -> Iterator[_Cut]:
        """With the number that follows the street, and with the one that leads it."""
        last, first = _NUMBER_AFTER.match(after), _NUMBER_BEFORE.search(before)
        if last and (self._is_postcode(last) or _FLOOR_AFTER.match(after, last.end())):
            last = None
        if last:
            stray = _SMALL_NUMBER_BEFORE.search(before)
            is_torn = stray and not _FLAT_BEFORE.search(before, 0, stray.start()) and not POSTCODE.search(before + "x")
            doubt = _TORN if is_torn else ""
            yield _Cut(before, after[last.end() :], HouseNumber.of(last), False, _gap_cost(last), doubt)
        if first and not self._is_postcode(first) and not _FLAT_BEFORE.search(before, 0, first.start()):
            front, number = before[: first.start()], HouseNumber.of(first)
            if _gap_cost(first) and front.rpartition(",")[2].strip():
                return  # It belongs to what stands before it, as in "Studio 54, Main Street".
            may_be_flat = number.tail and not number.last  # "3/12 Main Street" is flat 3 of number 12.
            doubt = f"Either part of {number} may be the house number." if may_be_flat else ""
            if last and _BARE_NUMBER_AFTER.match(after):  # As in "Kiosk 24 Main Street 3".
                doubt = _TORN
            yield _Cut(front, after, number, True, _gap_cost(first), doubt)

    def _is_postcode(self, match: re.Match[str]) -> bool:
        """Whether what looks like a house number is one of the map's postcodes, or stands apart with a town."""
        if not (postcode := POSTCODE.match(match.string, match.start("digits"))):
            return False
        has_town = re.match(rf" {LETTER}{{3}}", match.string[postcode.end() :]) is not None
        return ("," in match["gap"] and has_town) or postcode_key(postcode[0]) in self._index.postcodes

    def _reading(self, address: Address, text: str, words: Sequence[Word], hit: Hit, cut: _Cut) -> Reading | None:
        typed = text[words[0].start : words[-1].end]
        is_town = not any(phrase.unknown or not phrase.towns for phrase in self._phrases(typed, mend=False))
        if is_town and (cut.number is None or hit.likeness is Likeness.SIMILAR):
            return None
        front, back = self._phrases(cut.before, mend=False), self._phrases(cut.after, mend=True)
        cells = self._phrases(tidy(f"{address.postcode}, {address.town}")[:_LONGEST_TEXT], mend=True)
        unexplained = sum(len(word.text) for phrase in front + back for word in phrase.unknown)
        if cut.number is None and unexplained > len(typed):
            return None  # A word of a name or a note, that happens to be a street's too.
        # A town within a name, as in "Hotel Schaan", says nothing of the place.
        claims = [phrase for phrase in front if not phrase.unknown or phrase.postcode or phrase.is_marked] + back
        towns = tuple(town for phrase in claims + cells for town in phrase.towns)
        postcodes = list(
            filter(postcode_key, [tidy(address.postcode), *(phrase.postcode for phrase in claims + cells)])
        )
        has_town = any(town.names and not town.country for town in towns)
        town_cell = self._phrases(tidy(address.town)[:_LONGEST_TEXT], mend=True)
        doubt = (
            cut.doubt
            or (self._doubt_of_start(typed, words, hit, cut, front[-1], is_town) if doubts.touches(cut.before) else "")
            or (doubts.of_end(typed, cut.after, back) if cut.is_number_first or not cut.has_number else "")
            or doubts.of_postcodes(postcodes)
            or doubts.of_town(front, claims, town_cell, has_town=has_town)
        )
        return Reading(
            typed,
            hit,
            cut.number,
            has_flat=not cut.is_number_first and _SMALL_NUMBER_AFTER.match(cut.after) is not None,
            towns=towns,
            postcode=next(iter(postcodes), ""),
            is_corrected=hit.likeness is Likeness.TYPO or any(phrase.is_corrected for phrase in back + cells),
            doubt=doubt,
            cost=unexplained + _LIKENESS_COSTS[hit.likeness] + cut.cost + _DOUBT_COST * bool(doubt),
        )

    def _doubt_of_start(
        self, typed: str, words: Sequence[Word], hit: Hit, cut: _Cut, phrase: Phrase, is_town: bool
    ) -> str:
        if cut.is_number_first:  # In "Seeweg 5 Steg", the 5 belongs to a street that the map lacks.
            is_other = phrase.unknown and (is_town or phrase.names_a_street)
            return f"The map has no street {phrase.unknown_text!r}." if is_other else ""
        is_clear = doubts.starts_clearly(typed, words, is_split_as_mapped=self._streets.is_split_as_mapped(words, hit))
        return doubts.of_start(typed, cut.before, phrase, is_clear=is_clear)


def _runs(words: list[Word]) -> Iterator[list[Word]]:
    for start, first in enumerate(words):
        for end in range(start + 1, min(start + _LONGEST_STREET, len(words)) + 1):
            if words[end - 1].phrase == first.phrase and not all(word.text.isdecimal() for word in words[start:end]):
                yield words[start:end]


def _gap_cost(match: re.Match[str]) -> float:
    return _COMMA_COST * ("," in match["gap"])
