"""Lists, times and figures as messages and reports spell them."""

import math
import re
from collections.abc import Iterable

_MOST_LISTED = 8
# Control characters, marks that turn the direction of writing, and the two code points that XML forbids besides.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]+")
_HALF_A_CHARACTER = re.compile(r"[\ud800-\udfff]")


def listed(items: Iterable[object]) -> str:
    """The items quoted, as in "'a', 'b' and 'c'". A long list is cut short."""
    words = [repr(item) for item in items]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED:] = [f"{len(words) - _MOST_LISTED:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def one_line(text: str) -> str:
    """The user's text without line breaks or terminal codes, and fit for any encoder."""
    return whole_characters(_UNPRINTABLE.sub(" ", text))


def whole_characters(text: str) -> str:
    """JSON can hold half of an emoji, which no other format can."""
    return _HALF_A_CHARACTER.sub("\ufffd", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clock_text(seconds: float) -> str:
    """A time as a cell holds it, exactly: 09:05, or 09:05:30. Hours go on past 24."""
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def clock(seconds: float) -> str:
    """A time as a driver reads it: to the nearest minute, with +1 for the day after."""
    if not math.isfinite(seconds):
        return "-"
    days, minutes = divmod(round(seconds / 60), 24 * 60)
    return clock_text(60 * minutes) + (f"+{days}" if days else "")


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return "-"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def figure(value: float, decimals: int = 2) -> str:
    return f"{value:z,.{decimals}f}" if math.isfinite(value) else "-"


def amount(value: float, unit: str) -> str:
    """Without needless zeros, as in 12.5 kg. The unit "m3" is spelled m³."""
    spelled = figure(value, 3 if unit == "m3" else 2).rstrip("0").rstrip(".")
    return f"{spelled} {'m³' if unit == 'm3' else 'piece' if (unit, value) == ('pieces', 1) else unit}"
