"""The words of addresses, in every language that has a table in `languages/`."""

import functools
import re
import tomllib
import unicodedata
from collections import defaultdict
from importlib import resources
from typing import Any, NamedTuple

HAN = "\u3400-\u9fff"
LETTER = rf"[^\W\d_{HAN}]"

_PLAIN = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "a", "œ": "o"})
_SPELLED_UMLAUT = re.compile(r"(?<=[aou])e+")
_BREAK = re.compile(r"[,;|()\n、]|\s[-–/]\s")
_ORDINAL_MARKS = str.maketrans("ºª", "°°")


class Word(NamedTuple):
    """A word, a number or a Chinese character, and where it stands in its text."""

    text: str  # Folded. An ordinal is its digits.
    literal: str  # The same, but that "ae" is still "ae".
    start: int
    end: int
    phrase: int  # Goes up at each comma, bracket or line break.
    is_cut: bool  # A full stop or a slash follows, as in "Kirchg." and "C/".


def tidy(text: str) -> str:
    """With one form of each character, so that full-width digits are digits."""
    return unicodedata.normalize("NFKC", text.translate(_ORDINAL_MARKS)).strip()


def fold(word: str) -> str:
    """The same for "Mühle", "MUEHLE" and "muhle", and for "Straße" and "Strasse"."""
    return _SPELLED_UMLAUT.sub("", _plain(word))


@functools.lru_cache(maxsize=1 << 16)
def _plain(word: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", word.casefold()))).translate(_PLAIN)


def _language_tables() -> list[dict[str, Any]]:
    files = sorted((resources.files(__package__) / "languages").iterdir(), key=str)
    return [tomllib.loads(file.read_text("utf-8")) for file in files]


TABLES = _language_tables()


def _entries(table: str) -> list[tuple[str, str]]:
    """Each key of a table with each of its spellings, over all languages."""
    rows = (row for language in TABLES for row in language.get(table, {}).items())
    return [(key, spelling) for key, spellings in rows for spelling in spellings.split()]


@functools.cache
def of_kind(*kinds: str) -> frozenset[str]:
    """The folded words of these kinds, which `languages/en.toml` explains."""
    return frozenset(fold(spelling) for kind, spelling in _entries("words") if kind in kinds)


def pattern_of(kind: str) -> str:
    """A regular expression for any whole word of a kind."""
    return _any_of([spelling for found, spelling in _entries("words") if found == kind])


def _any_of(spellings: list[str]) -> str:
    longest_first = sorted(set(spellings), key=lambda spelling: (-len(spelling), spelling))
    return f"(?:{'|'.join(map(re.escape, longest_first))})(?!{LETTER})"


def _full_forms() -> dict[str, list[str]]:
    forms = defaultdict(list)
    for word, short in _entries("abbreviations"):
        forms[fold(short)].append(fold(word))
    return dict(forms)


FULL_FORMS = _full_forms()
COUNTRIES = {fold(name): code.upper() for code, name in _entries("countries")}

_SYNONYMS = {fold(spelling): fold(word) for word, spelling in _entries("synonyms")}
_ODD_WORDS = [word for _, word in _entries("abbreviations") + _entries("synonyms") if not word.isalpha()]
_WORD = re.compile(
    rf"{_any_of(_ODD_WORDS)}|(?P<digits>\d+)(?:{pattern_of('ordinal')})?|[{HAN}]|{LETTER}+", re.IGNORECASE
)


def words_of(text: str) -> list[Word]:
    """The words of a tidy text."""
    found, phrase, end = [], 0, 0
    for match in _WORD.finditer(text):
        phrase += bool(_BREAK.search(text, end, match.start()))
        literal, end = _plain(match["digits"] or match[0]), match.end()
        folded, is_cut = fold(literal), text.startswith((".", "/"), end)
        found.append(Word(_SYNONYMS.get(folded, folded), literal, match.start(), end, phrase, is_cut))
    return found
