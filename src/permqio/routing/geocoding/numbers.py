"""House numbers and postcodes, as people and maps write them."""

import functools
import re
from typing import NamedTuple

from permqio.routing.geocoding.words import LETTER, fold, pattern_of, tidy

_LONGEST_RANGE = 40  # What spans more numbers is something else, such as the "12-104" of a flat.
_LOOKALIKES = str.maketrans("аекс", "aekc")

NUMBER = rf"""
    (?P<digits>\d{{1,5}})(?!\d|{pattern_of("ordinal")})
    (?P<suffix>
        [\s,]*(?P<wing>{pattern_of("wing")})[\s.]*(?P<wing_number>\d+)
        | \s?{pattern_of("repeat")}
        | [a-zа-я](?!{LETTER})
        | [ /-][a-zа-я](?!{LETTER}|[./]\s*{LETTER}|['’]|-?\d{{3}})  # Not "г. Москва", "c/o", "l'Aldosa" or "D-80331".
    )?
    (?:(?<=[a-z])[-–/][a-z](?!{LETTER}))?  # The rest of "30a-g".
    (?:(?P<joint>[-–/](?=\d)|\s?[-–/]\s?(?=\d{{1,3}}\b))(?P<second>\d+[a-z]?)(?![\w°]))?
"""
FLAGS = re.VERBOSE | re.IGNORECASE
POSTCODE = re.compile(
    r"""(?<![a-zA-Z\d])(?:
        (?i:[a-z]{1,2}\d[a-z\d]?\ ?\d[a-z]{2} | [a-z]\d[a-z]\ ?\d[a-z]\d)  # Britain, Canada
        | \d\d-\d{3} | \d{4,5}-\d{3,4} | \d{3}\ \d\d(?=\ [^\W\d])           # Poland, Portugal and America, Sweden
        | \d{4}(?:\ ?[A-Z]{2}|[a-z]{2})                                     # The Netherlands
        | (?:[a-zA-Z]{1,3}-|[A-Z]{1,2}\ ?)?\d{4,6} | (?i:ad)\ ?\d{3,4}
    )(?![a-zA-Z\d])""",
    re.VERBOSE,
)
_NUMBER = re.compile(rf"(?:{pattern_of('number')}|[\s.°\#])*{NUMBER}", FLAGS)


class HouseNumber(NamedTuple):
    """ "12a-14" is (12, "a", "-14"), and "12 корп. 3" is (12, "k3", "")."""

    digits: int
    suffix: str = ""
    tail: str = ""

    @classmethod
    def of(cls, match: re.Match[str]) -> "HouseNumber":
        """From a match of `NUMBER`."""
        suffix = match["wing"][0] + match["wing_number"] if match["wing"] else match["suffix"] or ""
        tail = ("/" if "/" in match["joint"] else "-") + match["second"].lower() if match["joint"] else ""
        return cls(int(match["digits"]), fold(suffix).translate(_LOOKALIKES), tail)

    def __str__(self) -> str:
        return f"{self.digits}{self.suffix}{self.tail}"

    @property
    def last(self) -> "HouseNumber | None":
        """The other end, if this is a range."""
        last = read_number(self.tail[1:]) if self.tail.startswith("-") else None
        return last if last and 0 <= last.digits - self.digits <= _LONGEST_RANGE else None


def read_number(text: str) -> HouseNumber | None:
    """The number that a text starts with."""
    match = _NUMBER.match(tidy(text))
    return HouseNumber.of(match) if match else None


@functools.lru_cache(maxsize=1 << 16)
def mapped_numbers(tag: str) -> tuple[tuple[HouseNumber, bool], ...]:
    """All that an addr:housenumber such as "2-6;9" covers, each with whether it is written there or only implied."""
    numbers = []
    whole = _NUMBER.fullmatch(tidy(tag))
    for number in filter(None, map(read_number, [tag] if whole else re.split(r"[;,+&]", tag))):
        numbers.append((number, True))
        if last := number.last:
            step = 1 if (last.digits - number.digits) % 2 else 2
            numbers += [(number._replace(tail=""), True), (last, True)]
            numbers += [(HouseNumber(digits), False) for digits in range(number.digits + step, last.digits, step)]
    return tuple(numbers)


def postcode_key(text: str) -> str:
    """Without a country's letters in front, and without the zeros that a spreadsheet drops."""
    plain = "".join(filter(str.isalnum, tidy(text).casefold()))
    return re.sub(r"^[a-z]{1,3}(?=\d{3,}$)", "", plain).lstrip("0")


def is_same_postcode(one: str, other: str) -> bool:
    """Of two keys. One may lack the finer part of the other, as "1012" does of "1012ab"."""
    short, long = sorted((one, other), key=len)
    rest = long.removeprefix(short)
    return long.startswith(short) and (not rest or (len(short) >= 3 and (rest.isalpha() or len(rest) >= 3)))
