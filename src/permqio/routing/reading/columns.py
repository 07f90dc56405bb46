"""Telling from its header what a column holds."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from permqio.errors import InputError
from permqio.routing.notes import listed
from permqio.routing.reading.quantities import KILOGRAMS, METRES, Units, unit_size

# What the CSV export adds. They are passed over here, so that an exported file can be planned again.
EXPORTED_COLUMNS = ("route_order", "leg_km", "leg_kwh", "on_board_kg")


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LATITUDE = _set("lat latitude lattitude latitud latitudine breite breitengrad breedtegraad широта")
_LONGITUDE = _set("lon lng long longitude longtitude longitud longitudine langengrad laengengrad lengtegraad долгота")
_WEIGHT = _set("weight weights wt wgt mass gewicht peso poids masse waga vikt вес kg kgs kilos kilograms lb lbs pounds")
_DROP = _set("drop drops dropoff delivery deliveries deliver unload")
_PICKUP = _set("pickup pickups pick collect collection collections return returns abholung")
_NOT_A_LOAD = _set("max maximum min capacity limit volume volumetric unit units uom per price cost time date vehicle")
_NOT_A_STOP = _set(
    "route vehicle driver van truck depot tour trip phone telephone house street postal zip of count time type"
)
_TIME_WINDOW = _set(
    "window windows tw time times earliest latest deadline due eta slot timeslot open opens opening close closes "
    "closing before after until ready appointment zeitfenster uhrzeit horario creneau"
)
_DURATION = _set("service duration dwell travel")
_CLOCK_TIME = re.compile(r"\b\d{1,2}(:\d\d|\s?[ap]m)\b", re.IGNORECASE)
_NOT_A_UNIT = _set("gross net total approx est estimated optional required asl brutto netto")
_DOUBTFUL_UNITS = _set("ton tons st stone cwt mg")


@dataclass(frozen=True)
class _Sign:
    """A header fits if it has one of `words` and none of `unless`. With `beside`, it may have no words but those."""

    words: frozenset[str]
    unless: frozenset[str] = frozenset()
    beside: frozenset[str] | None = None

    def fits(self, header: frozenset[str]) -> bool:
        alone = self.beside is None or header <= self.words | self.beside
        return alone and bool(header & self.words) and not header & self.unless


def _only(words: str, beside: str = "") -> _Sign:
    return _Sign(_set(words), beside=_set(beside))


# For each role, signs from the surest to the weakest. The roles claim their columns in this order.
_SIGNS = {
    "latitude": [_Sign(_LATITUDE, _LONGITUDE, _set("deg degrees")), _Sign(_LATITUDE, _LONGITUDE), _only("y", "coord")],
    "longitude": [
        _Sign(_LONGITUDE, _LATITUDE, _set("deg degrees")),
        _Sign(_LONGITUDE - {"long"}, _LATITUDE),
        _Sign(_LONGITUDE | {"lange", "laenge"}, _LATITUDE),
        _only("x", "coord"),
    ],
    "coordinates": [_Sign(_LATITUDE), _Sign(_set("coordinates coords gps latlng latlon latlong koordinaten"))],
    "pickup": [_Sign(_PICKUP, beside=_WEIGHT | set(KILOGRAMS) | _set("up in total to load demand amount"))],
    "weight": [
        _Sign(_WEIGHT, _NOT_A_LOAD | _PICKUP),
        _Sign(_set("demand load payload grams tonnes"), _NOT_A_LOAD, _DROP | set(KILOGRAMS) | {"total"}),
        _Sign(_DROP, beside=_set("off in") | set(KILOGRAMS)),
    ],
    "unit": [_Sign(_set("unit units uom"), beside=_set("weight of measure"))],
    "elevation": [_Sign(_set("elevation elev altitude")), _Sign(_set("ele alt z"), beside=frozenset(METRES))],
    "type": [_only("type kind action task activity operation", "stop job order service")],
    "id": [
        _only("id", "stop"),
        _Sign(_set("id"), _NOT_A_STOP),
        _only("stop ref reference code", "no nr number name"),
        _only("name label title", "stop customer client location place"),
        _Sign(_set("no nr number # ref reference"), _NOT_A_STOP),
        _only("customer client recipient location place order kunde cliente naam nom nome nombre"),
        _only("address adresse"),
    ],
    "name": [_Sign(_set("name naam nom nome nombre"), _NOT_A_STOP), _only("customer client recipient label title")],
}
ROLES = (*_SIGNS, "group")
# A wrong pick among these changes no figure, so the leftmost will do. Among the others the user has to choose.
_LABELS = ("id", "name", "type", "unit")


def words(title: str) -> list[str]:
    """The header in small words without accents: "CustomerLat (°)" is ["customer", "lat"]."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+|#", bare.casefold())


def header_likeness(titles: Sequence[str], chosen: Mapping[str, str]) -> int:
    """How many different roles the cells of a row name, each cell counting once."""
    named = {title.casefold(): role for role, title in chosen.items()}
    roles = {
        named.get(title.casefold()) or next((role for role in _SIGNS if _candidates(role, {0: title})), None)
        for title in titles
    }
    return len(roles - {None})


def assign_roles(titles: Sequence[str], chosen: Mapping[str, str], place: str) -> dict[str, int]:
    """The column of each role that the header has. `chosen` holds the user's own picks; "none" leaves a role empty."""
    columns = {role: _find(title, titles, place) for role, title in chosen.items() if title.casefold() != "none"}
    for role in _SIGNS:
        if role in chosen or (role == "coordinates" and {"latitude", "longitude"} & columns.keys()):
            continue
        free = {
            i: title for i, title in enumerate(titles) if i not in columns.values() and title not in EXPORTED_COLUMNS
        }
        found = _candidates(role, free)
        if len(found) > 1 and role not in _LABELS:
            raise InputError(
                f"{place}: the columns {listed(titles[i] for i in found)} could each be the {role}. "
                f"Pick one by its header or its letter, as in --column {role}={column_letter(found[0])}."
            )
        if found:
            columns[role] = found[0]
    return columns


def header_unit(title: str, units: Units) -> str | None:
    """The unit that a header such as "Weight (lbs)" names. An unknown one raises CellError."""
    named = [word for word in words(title) if word in units]
    if named:
        return named[-1]
    bracketed = [word for inside in re.findall(r"[(\[](.*?)[)\]]", title) for word in words(inside)]
    for word in (*bracketed, *_DOUBTFUL_UNITS.intersection(words(title))):
        if word not in _NOT_A_UNIT:
            unit_size(word, units)
    return None


def is_longitude_first(title: str) -> bool:
    axes = [word for word in words(title) if word in _LATITUDE | _LONGITUDE]
    return bool(axes) and axes[0] in _LONGITUDE


def is_pickup(text: str) -> bool:
    return bool(_PICKUP.intersection(words(text)))


def is_drop(text: str) -> bool:
    return bool(_DROP.intersection(words(text)))


def looks_like_time_window(title: str, values: Sequence[str]) -> bool:
    header = set(words(title))
    return not header & _DURATION and bool(header & _TIME_WINDOW or any(map(_CLOCK_TIME.search, values)))


def column_letter(index: int) -> str:
    """As a spreadsheet names it: 0 is A, and 26 is AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _candidates(role: str, titles: Mapping[int, str]) -> list[int]:
    headers = {index: frozenset(words(title)) for index, title in titles.items()}
    for sign in _SIGNS[role]:
        if found := [index for index, header in headers.items() if sign.fits(header)]:
            return found
    return []


def _find(wanted: str, titles: Sequence[str], place: str) -> int:
    found = [i for i, title in enumerate(titles) if title == wanted]
    found = found or [i for i, title in enumerate(titles) if title.casefold() == wanted.casefold()]
    found = found or [i for i in range(len(titles)) if column_letter(i) == wanted]
    if not found:
        raise InputError(f"{place}: there is no column {wanted!r}. The columns are {listed(filter(None, titles))}.")
    if len(found) > 1:
        raise InputError(f"{place}: {wanted!r} heads the columns {listed(map(column_letter, found))}. Give a letter.")
    return found[0]
