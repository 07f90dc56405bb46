"""What words mean, in every language that has a table in `languages/`."""

import enum
import functools
import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from importlib import resources
from typing import NamedTuple

_LONGEST_TEXT = 200  # Letters. What is longer is a sentence, and no header or keyword.
_LONGEST_PHRASE = 5  # Words, or Chinese characters.
_SHORTEST_PART = 3  # Of a compound.
_SHORTEST_HEAD = 6  # The last part of a compound whose first is unknown, as in "Frachtgewicht".
_LINKS = ("", "s", "n", "en")  # Between the parts of a compound.
_HAN = "\u3400-\u9fff"
_WORD = re.compile(rf"(?:[cd]?m|ft|м)3(?!\d)|[{_HAN}#✓✔]|[^\W\d_{_HAN}]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-zа-я])(?=[A-ZА-Я])")

Meaning = enum.Flag(
    "Meaning",
    "LATITUDE LONGITUDE X Y COORDINATES DEGREES ELEVATION Z ADDRESS PLACE DEPOT ORIGIN DESTINATION WEIGHT LOAD VOLUME "
    "PIECES QUANTITY UNIT CAPACITY MOST LEAST TOTAL QUALIFIER PARCEL EMPTY PER COST FIXED PICKUP DROP TYPE ORDER STOP "
    "CUSTOMER ID NUMBER REFERENCE NAME LABEL PAIR PRIORITY LOW NORMAL HIGH URGENT SKILLS FEATURE TIME WINDOW OPENS "
    "CLOSES START END FROM TO DATE SERVICE DURATION TRAVEL BREAK SHIFT MORNING AFTERNOON CLOCK VEHICLE FLEET PLATE "
    "DRIVER ROUTE BASE AVAILABLE HEIGHT RANGE DISTANCE BATTERY RELOADS ANYWHERE YES NO NONE IS FILLER OTHER KG G T LB "
    "OZ JIN M KM CM MM FT MI S MIN H M3 L CM3 FT3 KWH WH TON DOUBTFUL "
    "STREET HOUSE POSTCODE TOWN DISTRICT ADDITION SHIPPING BILLING "
    "STATUS STATE LATE DELAY TOLERANCE ALLOWED SEQUENCE LOCKED ZONE AREA SETUP CLOSED CLOSURE SAME TOGETHER "
    "INDIVISIBLE MANDATORY AFTER DRIVING NONSTOP OVERTIME SPEED LOADING CHARGING STOPS WEEKDAY MEAL KMH MPH",
)
"""The keys of `languages/en.toml`, for rules in which a misspelt one must not pass. `A | B` is either."""

STATUSES = ("pending", "done", "failed", "cancelled")
ROUTE_ENDS = ("first", "last")
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Term(NamedTuple):
    """A word or a phrase. One that no table has means nothing."""

    text: str
    meanings: frozenset[str]


@functools.cache
def keys(meaning: Meaning) -> frozenset[str]:
    """Each of these meanings as a `Term` has it."""
    return frozenset(str(each.name).lower() for each in meaning)


def words(text: str) -> list[str]:
    """The text in small words without accents: "CustomerLat (°)" is ["customer", "lat"]."""
    spaced = _CAMEL_HUMP.sub(" ", text[:_LONGEST_TEXT])
    if not spaced.isascii():
        letters = unicodedata.normalize("NFKD", spaced)
        spaced = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(spaced.casefold().replace("ł", "l"))


class _Vocabulary(NamedTuple):
    meanings: dict[str, frozenset[str]]  # A unit's meaning is its symbol.
    english: frozenset[str]
    job_codes: list[tuple[str, str]]
    cells: dict[str, set[str]]  # By what a whole cell may say, its spellings.


@functools.cache
def _vocabulary() -> _Vocabulary:
    meanings: defaultdict[str, set[str]] = defaultdict(set)
    cells: defaultdict[str, set[str]] = defaultdict(set)
    english, codes = set(), []
    for file in sorted((resources.files(__package__) / "languages").iterdir(), key=str):
        table = tomllib.loads(file.read_text("utf-8"))
        for meaning, spellings in (table["words"] | table.get("units", {})).items():
            for spelling in spellings.split():
                meanings[phrase := " ".join(words(spelling))].add(meaning)
                if file.name == "en.toml":
                    english.add(phrase)
        for name, spellings in table.get("cells", {}).items():
            cells[name].update(map(_as_keyword, spellings.split()))
        for both in table.get("codes", {}).get("jobs", "").split():
            pickup, drop = both.split("/")
            codes.append((pickup, drop))
    return _Vocabulary(
        {phrase: frozenset(found) for phrase, found in meanings.items()}, frozenset(english), codes, dict(cells)
    )


@functools.lru_cache(maxsize=4096)
def terms(text: str) -> tuple[Term, ...]:
    """The text cut into the longest phrases that are known, with compounds taken apart."""
    known, parts = _vocabulary().meanings, words(text)
    found: list[Term] = []
    while parts:
        lengths = range(min(_LONGEST_PHRASE, len(parts)), 1, -1)
        length = next((length for length in lengths if " ".join(parts[:length]) in known), 1)
        phrase, parts = " ".join(parts[:length]), parts[length:]
        found += (Term(part, known.get(part, frozenset())) for part in _parts(phrase))
    return tuple(found)


def meanings(text: str) -> frozenset[str]:
    """All that any word of the text can mean."""
    return frozenset().union(*(term.meanings for term in terms(text)))


def says(text: str, meaning: str, beside: str = "") -> bool:
    """Whether the text has this meaning and no other word, but for small ones and those with a meaning in `beside`."""
    allowed = {meaning, "filler", *beside.split()}
    return meaning in meanings(text) and all(term.meanings & allowed for term in terms(text))


def yes_or_no(text: str) -> bool | None:
    """None if the text is neither."""
    if text in ("0", "1", "0.0", "1.0"):
        return text.startswith("1")
    if any(map(str.isdigit, text)):
        return None
    return True if says(text, "yes") else False if says(text, "no") else None


def keyword(text: str, choices: Iterable[str]) -> str | None:
    """Which of these keys of the table `cells` the whole text says, if any."""
    spelling = _as_keyword(text)
    return next((choice for choice in choices if spelling in _vocabulary().cells[choice]), None)


def _as_keyword(text: str) -> str:
    return " ".join([*words(text), *re.findall(r"\d+", text[:_LONGEST_TEXT])])


def is_english(term: Term) -> bool:
    return term.text in _vocabulary().english


def job_codes() -> list[tuple[str, str]]:
    """Short codes for a pickup and a drop, such as ("p", "d")."""
    return _vocabulary().job_codes


def _parts(word: str) -> list[str]:
    known = _vocabulary().meanings
    if word in known:
        return [word]
    if whole := next(_splits(word, most=3), None):
        return whole
    cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_HEAD + 1)
    return next(([word[:cut], word[cut:]] for cut in cuts if word[cut:] in known), [word])


def _splits(word: str, most: int) -> Iterator[list[str]]:
    """The ways to spell the word with at most this many known ones."""
    known = _vocabulary().meanings
    if word in known and (len(word) >= _SHORTEST_PART or word in ("nr", "kg")):
        yield [word]
    for cut in range(len(word) - 2, _SHORTEST_PART - 1, -1) if most > 1 else ():
        if word[:cut] in known:
            for link in _LINKS:
                if word.startswith(link, cut):
                    yield from ([word[:cut], *rest] for rest in _splits(word[cut + len(link) :], most - 1))
