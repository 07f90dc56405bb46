"""Which of the map's streets some typed words may name, and how far that can be trusted."""

import bisect
import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.names import Spelling, spellings, stems, street_keys, written_out
from permqio.routing.geocoding.typos import Slip, judge, mended_types
from permqio.routing.geocoding.words import FULL_FORMS, Word, of_kind, tidy, words_of

_SHORTEST_CORRECTED = 5  # Letters of a whole name.
_SHORTEST_WITH_TWO_EDITS = 8
_SHORTEST_CUT = 3
_MOST_COMPLETIONS = 6
_SAMPLED_WORDS = 5000
_ENDING_LENGTHS = range(3, 7)
_MOST_ENDINGS = 40


class Likeness(IntEnum):
    SAME = 0
    TYPO = 1
    SIMILAR = 2  # Enough to offer, and not to plan.


class Hit(NamedTuple):
    streets: frozenset[int]
    likeness: Likeness
    slip: Slip = Slip.UNLIKELY


class Streets:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._words = of_kind("filler").union(index.words)
        self._near = functools.lru_cache(maxsize=1 << 14)(index.streets.near)
        self._mended = functools.lru_cache(maxsize=1 << 14)(mended_types)

    def find(self, words: Sequence[Word], likeness: Likeness) -> Hit | None:
        """The streets that are this much like the words."""
        if likeness is Likeness.TYPO:
            return self._with_typo(words)
        typed = spellings(words, self._forms)
        if likeness is Likeness.SAME:
            found = self._named(typed)
        else:
            found = self._within(2, typed, _SHORTEST_WITH_TWO_EDITS)
            cores = {core for spelling in typed if (core := "".join(stems(spelling)))}
            found.update(street for core in cores for street in self._index.stems.get(core))
        return Hit(frozenset(found), likeness) if found else None

    def are_one(self, streets: Sequence[int]) -> bool:
        """Whether these names are only ways to write one, or names of one street."""
        return all(
            _keys(self._spellings(one)) & _keys(self._spellings(other)) or other in self._index.synonyms_of(one)
            for one, other in itertools.combinations(streets, 2)
        )

    def is_split_as_mapped(self, words: Sequence[Word], hit: Hit) -> bool:
        return any(len(spelling) == len(words) for street in hit.streets for spelling in self._spellings(street))

    def _with_typo(self, words: Sequence[Word]) -> Hit | None:
        typed = spellings(words, self._forms_with_typo)
        found = self._within(1, typed, _SHORTEST_CORRECTED)
        slips = [self._slip(spelling, street) for street in found for spelling in typed]
        for place, word in enumerate(words):
            for form in () if word.text in self._words else self._mended(word.literal):
                mended = [*words[:place], word._replace(text=form), *words[place + 1 :]]
                if streets := self._named(spellings(mended, self._forms)):
                    found |= streets
                    slips.append(Slip.CLEAR if len(word.text) > _SHORTEST_CORRECTED else Slip.LIKELY)
        return Hit(frozenset(found), Likeness.TYPO, max(slips)) if found else None

    def _forms_with_typo(self, word: Word) -> list[str]:
        forms = [*self._forms(word), word.literal]  # "Froellen" for "Forellen" has no spelled umlaut.
        if word.is_cut and len(word.text) >= _SHORTEST_CORRECTED and self._words.isdisjoint(forms):
            forms += [word.text + ending[1:] for ending in self._endings if ending[0] == word.text[-1]]
        return list(dict.fromkeys(forms))

    @functools.cached_property
    def _endings(self) -> list[str]:
        """How the words of this map often end, such as "katu". They complete a word that is both cut and mistyped."""
        words = self._index.words[:: 1 + len(self._index.words) // _SAMPLED_WORDS]
        counts = Counter(word[-length:] for word in words for length in _ENDING_LENGTHS if len(word) > length + 2)
        return [ending for ending, count in counts.most_common(_MOST_ENDINGS) if count > 1]

    def _slip(self, typed: Spelling, street: int) -> Slip:
        from rapidfuzz.distance import OSA

        is_known_name = bool(set(self._index.stems.get("".join(stems(typed)))) - {street})
        return max(
            (
                judge(typed, mapped, is_known_name=is_known_name)
                for mapped in self._spellings(street)
                if any(OSA.distance(*pair) <= 1 for pair in itertools.product(street_keys(typed), street_keys(mapped)))
            ),
            default=Slip.UNLIKELY,
        )

    def _named(self, typed: list[Spelling]) -> set[int]:
        return {street for key in _keys(typed) for street in self._index.streets.get(key)}

    def _within(self, edits: int, typed: list[Spelling], shortest: int) -> set[int]:
        return {street for key in _keys(typed) if len(key) >= shortest for street, _ in self._near(key, edits)}

    def _spellings(self, street: int) -> list[Spelling]:
        return spellings(words_of(tidy(self._index.texts[street])))

    def _forms(self, word: Word) -> list[str]:
        """What the word may be short for on this map. In any language, a dot may cut one short: "Mannerheimint."."""
        if word.text in FULL_FORMS:
            return [word.text, *(form for form in FULL_FORMS[word.text] if form in self._words)]
        forms = written_out(word)
        if word.is_cut and len(word.text) >= _SHORTEST_CUT and word.text.isalpha() and word.text not in self._words:
            first = bisect.bisect_left(self._index.words, word.text)
            following = self._index.words[first : first + _MOST_COMPLETIONS + 1]
            completions = [other for other in following if other.startswith(word.text) and other not in forms]
            if len(completions) <= _MOST_COMPLETIONS and self._words.isdisjoint(forms):
                forms += completions
        return forms


def _keys(names: Iterable[Spelling]) -> set[str]:
    return {key for spelling in names for key in street_keys(spelling)}
