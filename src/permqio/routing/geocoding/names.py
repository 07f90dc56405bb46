"""The keys under which the spellings of one street or town meet, and a table that finds keys with a typo."""

import bisect
import itertools
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from permqio.arrays import Array
from permqio.routing.geocoding.words import FULL_FORMS, HAN, Word, of_kind, tidy, words_of

Spelling = tuple[str, ...]
"""A name as folded words, with its abbreviations written out."""

_MOST_SPELLINGS = 48
_ENDINGS = sorted(of_kind("ending"), key=len, reverse=True)
SHORT_ENDINGS = [(short, full) for short, forms in FULL_FORMS.items() for full in forms if full in _ENDINGS]
_SHORTEST_STEM = 2  # As in "Austrasse".
_SHORTEST_WITHOUT_DOT = 3  # "Kirchstr" is a street, but "Kirchberg" is no "Kirchbergasse".
_CHINESE = re.compile(f"[{HAN}]")


def written_out(word: Word) -> list[str]:
    """The word, and all that the tables say it may be short for."""
    forms = [word.text, *FULL_FORMS.get(word.text, ())]
    for short, full in SHORT_ENDINGS:
        stem = word.text.removesuffix(short)
        if _SHORTEST_STEM <= len(stem) < len(word.text) and (word.is_cut or len(short) >= _SHORTEST_WITHOUT_DOT):
            forms.append(stem + full)
    return forms


def spellings(words: Sequence[Word], forms: Callable[[Word], list[str]] = written_out) -> list[Spelling]:
    return list(itertools.islice(itertools.product(*map(forms, words)), _MOST_SPELLINGS))


def street_keys(spelling: Spelling) -> set[str]:
    """Without spaces, so that joined and split words meet. Also without fillers, and with a last type first."""
    plain = _without_fillers(spelling)
    keys = {"".join(spelling), "".join(plain)}
    if [word for word in plain if word in of_kind("type")] == [plain[-1]] and not plain[-1].isascii():
        keys.add("".join((plain[-1], *plain[:-1])))  # Russian has it on either side.
    return keys


def _without_fillers(spelling: Spelling) -> Spelling:
    fillers, types = of_kind("filler"), of_kind("type")
    kept = tuple(
        word
        for word, following in itertools.zip_longest(spelling, spelling[1:])
        # The letters of "D Street" and "Avenida D" are their names.
        if word not in fillers or (word not in types and (following is None or following in types))
    )
    return spelling if types.issuperset(kept) else kept


def stems(spelling: Spelling) -> Spelling:
    """What tells a street from others: "kirch" of "Kirchstrasse", and "paix" of "Rue de la Paix"."""
    return tuple(stem(word) for word in spelling if word not in of_kind("type", "filler"))


def stem(word: str) -> str:
    endings = (ending for ending in _ENDINGS if word.endswith(ending) and len(word) - len(ending) >= _SHORTEST_STEM)
    return word.removesuffix(next(endings, ""))


def has_type(spelling: Spelling) -> bool:
    return any(word in of_kind("type") or stem(word) != word for word in spelling)


def is_chinese(text: str) -> bool:
    return _CHINESE.search(text) is not None


def town_keys(name: str) -> set[str]:
    """For a town as the map has it: also "Buchs" of "Buchs (SG)", "Frankfurt", and each half of "Biel/Bienne"."""
    keys = set()
    for part in (name, *re.split(r"[/;]| - ", re.sub(r"\(.*", "", name))):
        for spelling in spellings(words_of(tidy(part))):
            bare = [word for word in spelling if word not in of_kind("town")]
            link = next((place for place, word in enumerate(bare) if place and word in of_kind("link")), None)
            keys |= {"".join(spelling), "".join(bare), "".join(bare[:link])}
            keys.add("".join(word for word in bare if word not in of_kind("filler")))
    return keys - {""}


def packed(texts: Iterable[str]) -> Array:
    """As bytes. NumPy's own strings would each be as long as the longest."""
    return np.frombuffer("".join(f"{text}\0" for text in texts).encode(), np.uint8)


def unpacked(array: Array) -> list[str]:
    return array.tobytes().decode().split("\0")[:-1]


class KeyTable:
    """Numbers under keys, in the order of the keys' lengths."""

    def __init__(self, keys: Array, values: Array, letters: Array) -> None:
        self._keys, self._values, self._letters = unpacked(keys), values, letters

    @staticmethod
    def arrays(entries: Iterable[tuple[str, int]]) -> tuple[Array, Array, Array]:
        """What a table of these entries is made from."""
        ordered = sorted(set(entries), key=lambda entry: (len(entry[0]), entry))
        keys = [key for key, _ in ordered]
        return packed(keys), np.array([value for _, value in ordered], np.int32), _letter_sets(keys)

    def get(self, key: str) -> list[int]:
        first = last = bisect.bisect_left(self._keys, _rank(key), key=_rank)
        while last < len(self._keys) and self._keys[last] == key:
            last += 1
        values: list[int] = self._values[first:last].tolist()
        return values

    def near(self, key: str, edits: int) -> list[tuple[int, int]]:
        """The values within so many edits of the key, each with its distance. A swap of neighbours is one edit."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        first = bisect.bisect_left(self._keys, len(key) - edits, key=len)
        last = bisect.bisect_right(self._keys, len(key) + edits, key=len)
        # An edit takes one letter out of the set and puts one in, at most. That rules out nearly all keys at once.
        rows = first + np.flatnonzero(np.bitwise_count(self._letters[first:last] ^ _letter_sets([key])) <= 2 * edits)
        keys = [self._keys[row] for row in rows.tolist()]
        found = process.extract(key, keys, scorer=OSA.distance, score_cutoff=edits, limit=None)
        return [(int(self._values[rows[place]]), int(distance)) for _, distance, place in found]


def _rank(key: str) -> tuple[int, str]:
    return len(key), key


def _letter_sets(keys: Sequence[str]) -> Array:
    return np.array([sum({1 << ord(letter) % 64 for letter in key}) for key in keys], np.uint64)
