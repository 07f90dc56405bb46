"""Times of day, spans of them and durations, as people write them in one cell."""

import datetime
import re
from typing import NamedTuple

from permqio.tables.cells.quantities import plain
from permqio.tables.cells.units import SECONDS, CellError, UnitError, unit_named
from permqio.tables.cells.vocabulary import meanings, says, terms
from permqio.times import DAY, HOUR

CLOCK_UNITS = {**SECONDS, "day": DAY, "hhmm": 0}  # What a bare number may count from midnight. 0830 is "hhmm".

_LONGEST_TIMES = 2_000  # Letters: room for a window in every quarter of an hour.
_DATE = r"\d{4}(?P<iso>[-/.])\d\d?(?P=iso)\d\d?|\d{4}年\d\d?月\d\d?日|\d\d?(?P<mark>[-/.])\d\d?(?P=mark)(?:\d{4}|\d\d)"
_MOMENT = re.compile(
    rf"(?:(?P<date>{_DATE})(?:t|,? +))?(?P<half>上午|下午|晚上)?(?P<hours>\d+)"
    r"(?:(?P<sign>[:.]| ?[hu点时](?![a-z])) ?(?P<minutes>\d+)?(?::(?P<seconds>\d\d(?:\.\d+)?))?)?"
    r"(?: ?(?P<meridiem>[ap])\.? ?m\b\.?)?"
    # After a time without seconds, "-12:00" is the end of a span.
    r"(?(date)(?P<zone> ?(?:z\b|utc\b|(?:\+|(?(seconds)(?<! )-|\+))\d\d(?::?\d\d)?(?![:\d])))?)"
)
_ONLY_DATE = re.compile(rf"(?P<date>{_DATE})(?:[t ]00:00:00z?)?")
_SMALL_WORDS = {"filler", "clock", "from", "to", "opens", "closes", "start", "end"}
_ELAPSED = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_DURATION_PART = re.compile(r"""(\d+(?:[.,]\d\d?)?) ?(''|["']|[^\W\d]+)?\.? ?""")
_TICKS = {"'": "min", "m": "min", '"': "s", "''": "s"}


class Moment(NamedTuple):
    seconds: float  # From midnight.
    date: str | None = None  # As written.
    zone: int | None = None  # Seconds ahead of UTC.


Span = tuple[Moment | None, Moment | None]


def date_in(text: str) -> str | None:
    """The date, if the text is one and has no time of day."""
    return found["date"] if (found := _ONLY_DATE.fullmatch(plain(text))) else None


def dates_in(text: str) -> list[str]:
    """The dates in a cell of times, or the one that it is."""
    found = _MOMENT.finditer(plain(text, _LONGEST_TIMES))
    return [date] if (date := date_in(text)) else [moment["date"] for moment in found if moment["date"]]


def is_unset(text: str) -> bool:
    """Whether the cell is blank or says that any time will do."""
    return not text.strip("-–—[] ") or (not any(map(str.isdigit, text)) and says(text, "none", "window time"))


def moments(text: str, unit: str | None) -> list[Moment]:
    """Each time in the text. `unit` is what a bare number counts, and "hhmm" also makes 8.30 half past eight."""
    found, _ = _scan(text)
    return [_moment(match, unit) for match in found]


def time_of_day(value: object) -> float | None:
    """The seconds from midnight of a setting such as "07:30" or a `datetime.time`. None if it is no time of day."""
    if isinstance(value, datetime.time):
        return value.hour * HOUR + value.minute * 60.0 + value.second
    text = re.sub(r"(?<=\d[:.h])\d(?!\d)", r"0\g<0>", str(value).replace(" ", ""))  # A program may write 7:0.
    try:
        (moment,) = moments(text, "hhmm")
    except (CellError, ValueError):
        return None
    is_plain = _MOMENT.fullmatch(plain(text)) and not text.isdecimal() and moment.date is None
    return float(moment.seconds) if is_plain and moment.seconds < DAY else None


def spans(text: str, unit: str | None) -> list[Span]:
    """The windows in a text such as "8-12; 14:00-18:30" or "before 11:00"."""
    found, gaps = _scan(text)
    result: list[Span] = []
    while found:
        before, after = meanings(gaps[0]), meanings(gaps[1])
        is_parted = re.search(r"[;|&\n]" if "[" in text else r"[;|&\n,]", gaps[1]) or "opens" in after
        if len(found) > 1 and not is_parted:
            result.append(_span(found[0], found[1], unit))
            found, gaps = found[2:], gaps[2:]
            continue
        moment = _moment(found[0], unit)
        trailing = after if len(found) == 1 else frozenset()
        if (before | trailing) & {"closes", "to"} or gaps[0].rstrip("= ").endswith(("<", "≤", "-")):
            result.append((None, moment))
        elif (before | trailing) & {"opens", "from"} or re.search("[>≥]", gaps[0]) or gaps[1].lstrip()[:1] in set("-+"):
            result.append((moment, None))
        else:
            raise CellError("is one time, and a window needs two, or a word such as 'before' or 'after'")
        found, gaps = found[1:], gaps[1:]
    return result


def count_times(text: str) -> int:
    """How many times of day the text consists of, going by signs that no other number has. Else 0."""
    try:
        found, gaps = _scan(text)
    except CellError:
        return 0
    is_marked = any(match["meridiem"] or match["sign"] not in (None, ".") for match in found)
    is_dotted_span = len(found) > 1 and all(len(match["minutes"] or "") == 2 for match in found) and "-" in gaps[1]
    has_word = bool(meanings(gaps[-1]) & {"clock"})
    return len(found) * ((is_marked or is_dotted_span or has_word) and all(int(m["hours"]) <= 48 for m in found))


def duration(text: str, first_unit: str | None) -> float | None:
    """The seconds in "00:05:00", "1h30" or "10 min", and None for a bare number. `first_unit` settles "5:00"."""
    text = plain(text).removeprefix("pt")
    if elapsed := _ELAPSED.fullmatch(text):
        first, second, third = (float(part or 0) for part in elapsed.groups())
        if elapsed[3] or first_unit == "h" or (first_unit is None and not first):
            return first * HOUR + second * 60 + third
        if first_unit is None:
            raise UnitError("could be hours and minutes, or minutes and seconds", "h min")
        return first * 60 + second
    parts = _DURATION_PART.findall(text)
    if _DURATION_PART.sub("", text) or not parts or not parts[0][1]:
        return None
    total, symbol = 0.0, None
    for number, name in parts:
        if not name and symbol not in ("h", "min"):
            raise CellError("is not a duration, such as 15 min or 00:15:00")
        symbol = (_TICKS.get(name) or unit_named(name, SECONDS)) if name else "min" if symbol == "h" else "s"
        total += float(number.replace(",", ".")) * SECONDS[symbol]
    return total


def _scan(text: str) -> tuple[list[re.Match[str]], list[str]]:
    """The times, and the text before, between and after them."""
    if len(text) > _LONGEST_TIMES:
        raise CellError(f"has {len(text):,} characters, and the limit for a cell of times is {_LONGEST_TIMES:,}")
    text = plain(text, _LONGEST_TIMES)
    found = list(_MOMENT.finditer(text))
    edges = [0, *(edge for match in found for edge in match.span()), len(text)]
    gaps = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    has_strange_word = any(not term.meanings & _SMALL_WORDS for gap in gaps for term in terms(gap))
    is_duration = any(tick in gap for gap in gaps[1:] for tick in "'\"") and "[" not in text
    if not found or is_duration or has_strange_word or (date_in(text) and ":" not in text):
        raise CellError("is not a time, such as 09:00 or 09:00-12:00")
    return found, gaps


def _span(first: re.Match[str], second: re.Match[str], unit: str | None) -> Span:
    """One end shows how the other is meant, as in "9-11 am" and "8-12.30"."""
    if unit is None and max(int(first["hours"]), int(second["hours"])) <= 24:
        unit = "hhmm" if "." in (first["sign"], second["sign"]) else "h"
    elif unit is None and all(len(end["hours"]) == 4 for end in (first, second)) and first["hours"][0] == "0":
        unit = "hhmm"
    opens, closes = _moment(first, unit), _moment(second, unit)
    if second["meridiem"] == "p" and not first["meridiem"] and opens.seconds + 12 * HOUR < closes.seconds:
        opens = opens._replace(seconds=opens.seconds + 12 * HOUR)
    return opens, closes


def _moment(match: re.Match[str], unit: str | None) -> Moment:
    hours, minutes, sign = int(match["hours"]), match["minutes"] or "", match["sign"]
    meridiem = match["meridiem"] or (match["half"] and ("p" if "afternoon" in meanings(match["half"]) else "a"))
    has_word = says(match.string[match.end() :], "clock")  # As in "8 Uhr".
    if sign in (None, ".") and not (meridiem or match["date"] or has_word):
        if unit is None:
            raise UnitError("could count minutes, hours or seconds from midnight, or be like 0830", "min h s hhmm")
        if unit != "hhmm":
            return _checked(Moment(float(f"{hours}.{minutes}") * CLOCK_UNITS[unit]))
        if sign is None and hours > 24:
            hours, minutes = hours // 100, f"{hours % 100:02}"
    if sign == ".":
        minutes = minutes.ljust(2, "0")  # A spreadsheet keeps 8.30 as the number 8.3.
    if len(minutes) not in (0, 2) or int(minutes or 0) > 59 or (meridiem and hours > 12 and meridiem == "a"):
        raise CellError("is not a time of day")
    if meridiem and hours <= 12:
        hours = hours % 12 + (12 if meridiem == "p" else 0)
    zone = None
    if match["zone"]:
        digits = re.sub(r"\D", "", match["zone"]).ljust(4, "0")
        zone = (int(digits[:2]) * HOUR + int(digits[2:]) * 60) * (-1 if "-" in match["zone"] else 1)
    seconds = hours * HOUR + int(minutes or 0) * 60 + round(float(match["seconds"] or 0))
    return _checked(Moment(seconds, match["date"], zone))


def _checked(moment: Moment) -> Moment:
    if moment.seconds > 2 * DAY:
        raise CellError("is more than two days from midnight")
    return moment
