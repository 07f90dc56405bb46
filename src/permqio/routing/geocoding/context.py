"""What stands around the street and the number: a name, a flat, a postcode, a town, a country."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.names import has_type, is_chinese, spellings
from permqio.routing.geocoding.numbers import POSTCODE, postcode_key
from permqio.routing.geocoding.towns import Town
from permqio.routing.geocoding.words import COUNTRIES, Word, of_kind, words_of

_LONGEST_TOWN = 7  # Words.
_SHORTEST_CORRECTED_TOWN = 5  # Letters.
_LONGEST_TAG = 3  # Letters of an unknown word beside a small number, which is then taken for "flat" or "floor".


@dataclass
class Phrase:
    """The words between two commas, sorted by what they are."""

    text: str
    size: int  # In words.
    towns: list[Town] = field(default_factory=list)
    postcode: str = ""
    unknown: list[Word] = field(default_factory=list)
    is_marked: bool = False  # By a word such as "city".
    is_corrected: bool = False

    @property
    def unknown_text(self) -> str:
        return self.text[self.unknown[0].start : self.unknown[-1].end]

    @property
    def names_a_street(self) -> bool:
        return any(map(has_type, spellings([word for word in self.unknown if len(word.text) > 2])))


def phrases(text: str, index: Index, *, mend: bool) -> list[Phrase]:
    """`mend` lets a town have a typo."""
    by_comma = itertools.groupby(words_of(text), key=lambda word: word.phrase)
    return [_phrase(text, list(words), index, mend) for _, words in by_comma]


def _phrase(text: str, words: list[Word], index: Index, mend: bool) -> Phrase:
    phrase, place = Phrase(text, len(words)), 0
    while place < len(words):
        word, rest = words[place], words[place:]
        if length := _flat(text, rest):
            place += length
        elif postcode := _postcode(text, rest, index):
            phrase.postcode = phrase.postcode or postcode
            place += sum(other.start < word.start + len(postcode) for other in rest)
        elif town := _town(text, rest, index):
            phrase.towns.append(town[0])
            place += town[1]
        else:
            phrase.is_marked |= word.text in of_kind("town")
            if not _is_trifle(words, place):
                phrase.unknown.append(word)
            place += 1
    key = "".join(word.text for word in phrase.unknown)
    if mend and len(key) >= _SHORTEST_CORRECTED_TOWN and not is_chinese(key):
        whole = [word for word in words if word.text.isalpha()]
        for typed, towns in ((phrase.unknown, phrase.towns), (whole, [])):
            if names := index.towns.near("".join(word.text for word in typed), 1):
                mended = Town(text[typed[0].start : typed[-1].end], frozenset(name for name, _ in names))
                return Phrase(text, len(words), [*towns, mended], phrase.postcode, is_corrected=True)
    return phrase


def _flat(text: str, words: Sequence[Word]) -> int:
    """How many words at the start say where in the house, as "Apt 1204" and "1204室" do."""
    first, second = words[0].text, words[1].text if len(words) > 1 else ""
    if first in of_kind("flat", "floor") and (second.isdecimal() or len(second) == 1):
        return 2
    if first.isdecimal() and second in of_kind("floor") and (is_chinese(second) or len(first) <= 2):
        return 2
    return int(first in of_kind("inside") or text.endswith("#", 0, words[0].start))


def _postcode(text: str, words: Sequence[Word], index: Index) -> str:
    if match := POSTCODE.match(text, words[0].start):
        return match[0]
    is_short_one = len(words[0].text) == 3 and postcode_key(words[0].text) in index.postcodes
    return words[0].text if is_short_one and words[0].text.isdecimal() and len(words) > 1 else ""


def _town(text: str, words: Sequence[Word], index: Index) -> tuple[Town, int] | None:
    """The longest name of a town or a country at the start, and how many words it has."""
    for length in range(min(len(words), _LONGEST_TOWN), 0, -1):
        keys = ["".join(spelling) for spelling in spellings(words[:length])]
        names = frozenset(name for key in keys if not key.isdecimal() for name in index.towns.get(key))
        if names or keys[0] in COUNTRIES:
            return Town(text[words[0].start : words[length - 1].end], names, COUNTRIES.get(keys[0], "")), length
    return None


def _is_trifle(words: Sequence[Word], place: int) -> bool:
    """Whether a word can be passed over, as the "3", the "B" and the "krs" of a flat can."""
    word = words[place].text
    if word.isdecimal() or word in of_kind("flat", "floor", "town", "number"):
        return True
    beside = [other.text for other in words[max(place - 1, 0) : place + 2]]
    is_tag = len(word) <= _LONGEST_TAG and any(other.isdecimal() and len(other) <= 2 for other in beside)
    return not is_chinese(word) and (len(word) == 1 or is_tag)
