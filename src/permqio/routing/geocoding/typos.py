"""Tells a slip of the finger from the name of another street, which the map may lack."""

import itertools
import re
from enum import IntEnum

from permqio.routing.geocoding.names import SHORT_ENDINGS, Spelling, has_type, is_chinese, stems
from permqio.routing.geocoding.words import FULL_FORMS, of_kind

_SHORTEST_STEM = 5  # Among shorter ones, a change of one letter often gives another real name: Berg and Burg.
_SHORTEST_MENDED = 3  # Letters of an abbreviation.
_COUNTER = re.compile(r"\d+|[ivx]+|.")  # What tells "5th Street", "Otto II" and "Avenue B" from their neighbours.
_KEYBOARD = "qwertyuiop asdfghjkl zxcvbnm tzu yx aze qs wx ицукенгшщзх фывапролджэ ячсмитьбю"  # Its rows.
_VOWELS = frozenset("aeiouyаеиоуыэюя")
_SHORT_TYPES = {
    short: types
    for short, forms in FULL_FORMS.items()
    if len(short) >= _SHORTEST_MENDED and (types := [form for form in forms if form in of_kind("type")])
}


class Slip(IntEnum):
    UNLIKELY = 0
    LIKELY = 1  # Enough if the street is also in the town that the address names.
    CLEAR = 2


def judge(typed: Spelling, mapped: Spelling, *, is_known_name: bool) -> Slip:
    """For two names that are one edit apart. `is_known_name` says that other streets have the typed stem."""
    ours, theirs = stems(typed), stems(mapped)
    if "".join(ours) == "".join(theirs):
        return Slip.CLEAR
    if is_chinese("".join(mapped)) or any(map(_COUNTER.fullmatch, set(theirs) - set(ours))):
        return Slip.UNLIKELY
    if has_type(mapped) and not has_type(typed):
        return Slip.CLEAR  # It is in a word such as "street".
    if is_known_name:
        return Slip.UNLIKELY
    one = "".join(word for word in ours if word not in theirs)
    other = "".join(word for word in theirs if word not in ours)
    if not other or sorted(one) == sorted(other) or _undoubled(one) == _undoubled(other):
        return Slip.CLEAR
    is_long = min(len(one), len(other)) >= _SHORTEST_STEM
    if _is_clumsy(one, other):
        return Slip.CLEAR if is_long else Slip.LIKELY
    return Slip.LIKELY if is_long or (len(ours) > 1 and other not in of_kind("qualifier")) else Slip.UNLIKELY


def _undoubled(word: str) -> list[str]:
    return [letter for letter, _ in itertools.groupby(word)]


def _is_clumsy(typed: str, mapped: str) -> bool:
    """A key was missed for the next, or a letter within the word was dropped. Ost and Post are two names."""
    place = next(place for place, (one, other) in enumerate(itertools.zip_longest(typed, mapped)) if one != other)
    if len(typed) != len(mapped):
        return len(typed) < len(mapped) and 0 < place < len(typed)
    pair = typed[place] + mapped[place]
    return (pair in _KEYBOARD or pair[::-1] in _KEYBOARD) and not _VOWELS.issuperset(pair)


def mended_abbreviations(word: str) -> list[str]:
    """The word in full, if its short type has a typo: "strasse" for "srt", and "kirchstrasse" for "kirchst"."""
    from rapidfuzz.distance import OSA

    if word in FULL_FORMS or word in of_kind("type") or not word.isalpha():
        return []
    forms = [full for short, types in _SHORT_TYPES.items() if OSA.distance(word, short) == 1 for full in types]
    for short, full in SHORT_ENDINGS:
        for length in range(len(short) - 1, len(short) + 2) if short in _SHORT_TYPES else ():
            if len(word) > length + 1 and OSA.distance(word[-length:], short) == 1:
                forms.append(word[:-length] + full)
    return forms
