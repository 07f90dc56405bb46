"""Tells a slip of the finger from the name of another street, which the map may lack."""

import itertools
import re
from enum import IntEnum

from permqio.routing.geocoding.names import SHORT_ENDINGS, Spelling, has_type, is_chinese, stems
from permqio.routing.geocoding.words import FULL_FORMS, fold, of_kind

_SHORTEST_STEM = 5  # Among shorter ones, a change of one letter often gives another real name: Berg and Burg.
_SHORTEST_RESPELLED = 9  # And among these, any other letter in one place does: Bayer and Barer.
_LONG_ENDING = 7  # Letters. One slip at a "ß" is two edits, as it is folded to "ss".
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
    length = min(len(one), len(other))
    if _is_clumsy(one, other):
        return Slip.CLEAR if length >= _SHORTEST_STEM else Slip.LIKELY
    if other in of_kind("qualifier"):
        return Slip.UNLIKELY if one in of_kind("qualifier") else Slip.LIKELY
    has_more = any(word in theirs and word not in of_kind("qualifier") for word in ours)
    is_long = length >= (_SHORTEST_RESPELLED if len(one) == len(other) else _SHORTEST_STEM)
    return Slip.LIKELY if is_long or has_more else Slip.UNLIKELY


def _undoubled(word: str) -> list[str]:
    return [letter for letter, _ in itertools.groupby(word)]


def _is_clumsy(typed: str, mapped: str) -> bool:
    """A key was missed for the next, or a letter within the word was dropped. Ost and Post are two names."""
    place = next(place for place, (one, other) in enumerate(itertools.zip_longest(typed, mapped)) if one != other)
    if len(typed) != len(mapped):
        return len(typed) < len(mapped) and 0 < place < len(typed)
    pair = typed[place] + mapped[place]
    return (pair in _KEYBOARD or pair[::-1] in _KEYBOARD) and not _VOWELS.issuperset(pair)


def mended_types(word: str) -> list[str]:
    """The word in full, if its type has a typo: "strasse" for "srt", and "kirchstrasse" for "kirchst"."""
    from rapidfuzz.distance import OSA

    if word in FULL_FORMS or has_type((word,)) or not word.isalpha():
        return []
    forms = [full for short, types in _SHORT_TYPES.items() if OSA.distance(word, short) == 1 for full in types]
    for short, full in SHORT_ENDINGS:
        for length in range(len(short) - 1, len(short) + 2) if short in _SHORT_TYPES else ():
            if len(word) > length + 1 and OSA.distance(word[-length:], short) == 1:
                forms.append(word[:-length] + full)
    for ending in of_kind("ending"):
        start = word.rfind(ending[:3])
        if len(ending) >= _LONG_ENDING and start >= 0 and OSA.distance(word[start:], ending) <= 2:
            forms.append(word[:start] + ending)
    return [fold(form) for form in forms]
