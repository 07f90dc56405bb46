"""The labels along the edges of a matrix, whether it is a file or a DataFrame."""

import unicodedata
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple


class Matching(NamedTuple):
    places: list[int]  # In `have`, of each label of `want` that is there.
    missing: list[int]  # The places in `want` of the others.
    extra: list[int]  # The places in `have` that are left over.


def match_labels(
    have: Sequence[Any], want: Sequence[Any], key: Callable[[Any], Hashable] = lambda label: label
) -> Matching:
    """Pair the labels that have the same `key`. Those that repeat are paired in turn."""
    free: dict[Hashable, list[int]] = {}
    for place in reversed(range(len(have))):
        free.setdefault(key(have[place]), []).append(place)
    found = [left.pop() if (left := free.get(key(label))) else None for label in want]
    return Matching(
        places=[place for place in found if place is not None],
        missing=[index for index, place in enumerate(found) if place is None],
        extra=sorted(place for left in free.values() for place in left),
    )


def counts_up(labels: list[str]) -> bool:
    """Whether they are what programs put along the edges of a matrix that has no names."""
    return any(labels == [str(number) for number in range(first, first + len(labels))] for first in (0, 1))


def folded(text: str) -> str:
    """An id or a group's name in the form that is the same however it was typed."""
    return unicodedata.normalize("NFKC", text).casefold()


_FORMULA_SIGNS = tuple(f"'{sign}" for sign in "=+-@＝＋－＠")


def unguarded(text: str) -> str:
    """Without the apostrophe that an export puts before text that starts like a formula."""
    return text[1:] if text.startswith(_FORMULA_SIGNS) else text
