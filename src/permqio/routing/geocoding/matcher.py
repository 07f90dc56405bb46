"""Decides where an address is, and whether that is sure."""

import functools
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array
from permqio.routing.geocoding.geocoder import MOST_CANDIDATES, Address, Candidate, Match, MatchKind, doubtful
from permqio.routing.geocoding.geometry import clusters, metres, middlemost, nearest
from permqio.routing.geocoding.houses import House, Houses
from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.parser import Parser, Reading
from permqio.routing.geocoding.streets import Likeness, Streets
from permqio.routing.geocoding.towns import Town, Towns
from permqio.routing.geocoding.typos import Slip

_SYNONYM_METRES = 250  # A street's other name holds for the houses this near to a piece that has both.
_STREET_GAP_METRES = 1500  # Pieces of one name that are farther apart are two streets.
_OVERHANG_METRES = 1000  # A street may run on this far into the next town, and still be one.
_MOST_COMPARED = 5000  # Points. No one street has more.


class _Street(NamedTuple):
    """The points with some names, in the place that an address names. With none there, `doubt` is set, and all."""

    points: Array
    houses: Houses
    is_narrowed: bool  # By a town or a postcode.
    doubt: str


class Matcher:
    def __init__(self, index: Index) -> None:
        self._index, self._towns, self._streets = index, Towns(index), Streets(index)
        self._parser = Parser(index, self._streets)
        self._street = functools.lru_cache(maxsize=1024)(self._find_street)
        self._parts = functools.lru_cache(maxsize=1024)(self._find_parts)

    def match(self, address: Address) -> Match:
        if not str(address):
            return Match(MatchKind.NONE, doubt="There is no address.")
        matches = [self._match(reading) for reading in self._parser.readings(address)]
        if not matches:
            return Match(MatchKind.NONE, doubt=f"The map has no street like the one in {str(address)!r}.")
        candidates = [candidate for match in matches for candidate in match.candidates]
        if any(match.is_sure for match in matches) and len(set(candidates)) > 1:
            return doubtful(MatchKind.AMBIGUOUS, candidates, "The address can be read in more than one way.")
        return next((match for match in matches if not match.is_sure), matches[0])

    def _match(self, reading: Reading) -> Match:
        where = reading.hit.streets, reading.towns, reading.postcode
        street, number = self._street(*where), reading.number
        houses = street.houses.find(number, reading.has_flat) if number else []
        doubt = self._doubt_of_name(reading, street) or reading.doubt or street.doubt
        if len(houses) == 1 and not doubt and not self._has_namesake(houses[0], street, self._parts(*where)):
            kind = MatchKind.CORRECTED if reading.is_corrected else MatchKind.EXACT
            best = self._candidate(houses[0])
            return Match(MatchKind.INTERPOLATED if houses[0].is_estimated else kind, best, (best,))
        stand_ins = self._stand_ins(reading, street, self._parts(*where), houses)
        candidates = [self._candidate(house) for house in (houses + stand_ins)[:MOST_CANDIDATES]]
        name = self._name((houses + stand_ins)[0].point)
        if doubt:
            return doubtful(MatchKind.AMBIGUOUS, candidates, doubt)
        if len(houses) > 1:
            return doubtful(MatchKind.AMBIGUOUS, candidates, f"The map has {name} {number} in more than one place.")
        if houses or len(stand_ins) > 1:
            advice = "" if street.is_narrowed else " Add the town or the postcode."
            return doubtful(MatchKind.AMBIGUOUS, candidates, f"The map has more than one {name}.{advice}")
        town = self._home(stand_ins[0].point)
        lack = f"no number {number} there" if number else "the address has no house number"
        return doubtful(MatchKind.STREET, candidates, f"The map has {name}{town and f' in {town}'}, but {lack}.")

    def _doubt_of_name(self, reading: Reading, street: _Street) -> str:
        if reading.hit.likeness is Likeness.SAME:
            return ""
        names = sorted(reading.hit.streets.intersection(self._index.street[street.points].tolist()))
        if reading.hit.slip >= (Slip.LIKELY if street.is_narrowed else Slip.CLEAR) and self._streets.are_one(names):
            return ""
        similar = " and ".join(self._index.texts[name] for name in names[:2])
        return f"The map has no street {reading.typed_street!r}{similar and f', but it has {similar}'}."

    def _find_street(self, names: frozenset[int], towns: tuple[Town, ...], postcode: str) -> _Street:
        index, points, doubt = self._index, self._points(names), ""
        name, count, is_narrowed = self._name(points[0]), len(points), False
        for town in towns:
            inside = self._towns.holds(town, points, as_region=any(other.names for other in towns if other != town))
            if inside.any():
                points, is_narrowed = points[inside], is_narrowed or self._towns.is_local(town)
            else:
                doubt = doubt or f"The map has {name}, but not in {town.typed}."
        if postcode:
            fits = self._towns.has_postcode(postcode, points)
            if is_narrowed:
                fits |= index.postcode[points] == 0  # Nothing near has a postcode, so the town must do.
            if fits.any():
                points, is_narrowed = points[fits], True
            else:
                doubt = doubt or f"The map has {name}, but not with the postcode {postcode}."
        if doubt and len(points) == count:  # A country has a great many of some names, so share their houses.
            return self._street(names, (), "")._replace(doubt=doubt)
        return _Street(points, Houses(index, points), is_narrowed, doubt)

    def _points(self, names: frozenset[int]) -> Array:
        """With the houses that are mapped under another name of the same street."""
        index = self._index
        points = index.points_of(sorted(names))
        others = index.points_of(sorted({other for name in names for other in index.synonyms_of(name)} - names))
        if len(others := others[index.number[others] != 0]):
            others = others[nearest(index.positions[others], index.positions[points])[0] <= _SYNONYM_METRES]
        return np.concatenate([points, others])

    def _find_parts(self, names: frozenset[int], towns: tuple[Town, ...], postcode: str) -> list[Array]:
        """The street's points, split at long gaps, and by town unless the address names one. The largest is first."""
        street = self._street(names, towns, postcode)
        points = street.points[:: 1 + len(street.points) // _MOST_COMPARED]
        labels = clusters(self._index.positions[points], _STREET_GAP_METRES)
        if not street.is_narrowed and not labels.any():
            labels = self._towns.homes(points)
        return sorted((points[labels == label] for label in np.unique(labels)), key=len, reverse=True)

    def _has_namesake(self, house: House, street: _Street, parts: list[Array]) -> bool:
        """Whether another street has this name. That the map lacks the number there proves nothing."""
        distances = [metres(self._index.positions[part], house.position) for part in parts]
        others = sorted(distances, key=np.min)[1:]
        least = 2 if street.is_narrowed else 1  # One stray point in a town is a mapper's slip, and no street.
        return any(len(other) >= least and other.max() > _OVERHANG_METRES for other in others)

    def _stand_ins(self, reading: Reading, street: _Street, parts: list[Array], houses: list[House]) -> list[House]:
        """For each part that has none of the houses, the nearest number there, or else its middle."""
        found = []
        for part in parts[:MOST_CANDIDATES]:
            if not any(house.point in part for house in houses):
                closest = Houses(self._index, part).closest(reading.number) if reading.number else None
                middle = int(part[middlemost(self._index.positions[part])])
                found.append(closest or House(middle, self._index.positions[middle], ""))
        return found

    def _candidate(self, house: House) -> Candidate:
        index = self._index
        postcode = index.texts[index.postcode[house.point]] if index.postcode_metres[house.point] == 0 else ""
        spelled = Address("", self._name(house.point), house.number, postcode, self._home(house.point))
        return Candidate(str(spelled), *(round(float(degrees), 7) for degrees in house.position))

    def _name(self, point: int) -> str:
        return self._index.texts[int(self._index.street[point])]

    def _home(self, point: int) -> str:
        return self._index.texts[int(self._towns.homes(np.array([point]))[0])]
