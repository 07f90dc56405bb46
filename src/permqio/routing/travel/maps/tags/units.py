"""The measures in tags, in the units of OpenStreetMap's wiki and the usual slips. What is no measure gives None."""

import re
from collections.abc import Mapping

_NUMBER = r"\d+(?:[.,]\d+)?"
_MEASURE = re.compile(rf"({_NUMBER})\s*([a-z/]*)")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\s*(?:kg|lb))")
_FEET = re.compile(rf"""({_NUMBER})\s*(?:'|′|’|ft|feet)\s*(?:({_NUMBER})\s*(?:"|″|”|''|in)?)?""")
_CLOCK = re.compile(r"(\d+):(\d\d?)(?::(\d\d))?")
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?")

_METRES = {"": 1, "m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1, "cm": 0.01}
_KG = {"": 1000, "t": 1000, "ton": 1000, "tons": 1000, "tonnes": 1000, "kg": 1}
_KG_IMPERIAL = {"st": 907.18474, "lt": 1016.047, "lbs": 0.45359237, "lb": 0.45359237, "cwt": 50.802}
_KMH = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}


def metres(text: str) -> float | None:
    """As in 3.5, 3.5 m or 11'6"."""
    if match := _FEET.fullmatch(text.strip()):
        return 0.3048 * _number(match[1]) + 0.0254 * _number(match[2] or "0")
    return _measure(text, _METRES)


def kg(text: str) -> float | None:
    """As in 7.5, which is tonnes, 3500 kg, 5 st or 10000 lbs."""
    return _measure(_THOUSANDS.sub("", text), _KG | _KG_IMPERIAL)


def kmh(text: str) -> float | None:
    """As in 50 or 30 mph."""
    return _measure(text, _KMH)


def seconds(text: str) -> float | None:
    """As in 35, which is minutes, 1:30, 01:30:00 or PT1H30M."""
    if match := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text):
        parts = reversed(match.groups("0"))
        return sum(int(part) * unit for part, unit in zip(parts, (1, 60, 3600, 86_400), strict=False))
    return _measure(text, {"": 60, "min": 60})


def _measure(text: str, units: Mapping[str, float]) -> float | None:
    """Of several, the least."""
    matches = (_MEASURE.fullmatch(part.strip().lower()) for part in text.split(";"))
    return min((_number(match[1]) * units[match[2]] for match in matches if match and match[2] in units), default=None)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
