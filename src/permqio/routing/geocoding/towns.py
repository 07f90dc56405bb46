"""Whether points lie in the town, postcode and country that an address names."""

from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.geocoding.geometry import encloses, metres, nearest
from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.numbers import is_same_postcode, postcode_key

_TOWN_REACH, _VILLAGE_REACH = 6000, 3000
REACH_METRES = {"city": 15_000, "town": _TOWN_REACH, "village": _VILLAGE_REACH, "borough": 2900, "suburb": 2500}
REACH_METRES |= {"quarter": 1500, "neighbourhood": 1000, "hamlet": 1000}
"""How far from its centre a place may reach, by its tag. What reaches less far than a village is part of one."""

_NEXT_DOOR_METRES = 60  # A town's name that is borrowed from no farther is as good as a point's own.
_MUNICIPAL_LEVELS = (7, 8)
_METRES_PER_DEGREE = 111_000


class Town(NamedTuple):
    """A name in an address: the towns or districts that it can mean, and the country."""

    typed: str
    names: frozenset[int]
    country: str = ""


class Towns:
    """Judges by addr:city first, then by boundaries, and by the nearest centre where the map has no boundary."""

    def __init__(self, index: Index) -> None:
        self._index = index

    def holds(self, town: Town, points: Array, *, as_region: bool) -> Array:
        """Which points are in the town. `as_region` lets it mean the province of that name too."""
        index, names, positions = self._index, list(town.names), self._index.positions[points]
        is_tagged = np.isin(index.town[points], names)
        is_own = (index.town[points] != 0) & (index.town_metres[points] <= _NEXT_DOOR_METRES)
        boundaries = np.flatnonzero(np.isin(index.boundary_names, names))
        is_local = index.admin_levels[boundaries] >= min(_MUNICIPAL_LEVELS)
        if is_local.any() and not as_region:
            boundaries = boundaries[is_local]
        inside: Array = self._enclosed(boundaries, positions) | (is_tagged & (is_own | (len(boundaries) == 0)))
        places = np.flatnonzero(np.isin(index.place_names, names))
        for place in places[~self._enclosed(boundaries, index.place_positions[places])]:
            is_elsewhere = is_own & ~is_tagged & (index.place_reaches[place] >= _TOWN_REACH)
            inside |= self._reaches(place, positions) & ~is_elsewhere
        if town.country:
            inside |= np.array(
                [index.texts[code].upper() in ("", town.country) for code in index.country[points]], bool
            )
        return inside

    def is_local(self, town: Town) -> bool:
        """Whether it is a town or less, and no region or country, in which a street's name may come up many times."""
        index, names = self._index, list(town.names)
        levels = index.admin_levels[np.isin(index.boundary_names, names)]
        is_region = len(levels) > 0 and levels.max() < min(_MUNICIPAL_LEVELS)
        return not town.country and (not is_region or bool(np.isin(index.place_names, names).any()))

    def has_postcode(self, postcode: str, points: Array) -> Array:
        key, codes = postcode_key(postcode), self._index.postcode[points]
        same = [code for code in np.unique(codes) if is_same_postcode(key, postcode_key(self._index.texts[code]))]
        return np.isin(codes, same)

    def homes(self, points: Array) -> Array:
        """The name of each point's town, or 0."""
        index, positions = self._index, self._index.positions[points]
        homes: Array = index.town[points]
        is_open = (homes == 0) | (index.town_metres[points] > _NEXT_DOOR_METRES)
        if is_open.any():
            municipalities = np.flatnonzero(np.isin(index.admin_levels, _MUNICIPAL_LEVELS))
            for boundary in self._overlapping(municipalities, positions[is_open]):
                homes[is_open & self._enclosed(np.array([boundary]), positions)] = index.boundary_names[boundary]
        centres = np.flatnonzero(index.place_reaches >= _VILLAGE_REACH)
        if len(homeless := np.flatnonzero(homes == 0)) and len(centres):
            distances, which = nearest(positions[homeless], index.place_positions[centres])
            homes[homeless] = index.place_names[centres[which]] * (distances <= index.place_reaches[centres[which]])
        return homes

    def _reaches(self, place: int, positions: Floats) -> Array:
        """Within its reach, and for a village or more, nearer to it than to any other of its size."""
        index = self._index
        centre, reach = index.place_positions[place], index.place_reaches[place]
        is_reached: Array = _is_near(positions, centre, reach)
        is_reached[is_reached] = metres(positions[is_reached], centre) <= reach
        if reach >= _VILLAGE_REACH and is_reached.any():
            rivals = _is_near(index.place_positions, centre, 2 * reach) & (index.place_reaches >= reach)
            to_nearest, _ = nearest(positions[is_reached], index.place_positions[rivals])
            is_reached[is_reached] = metres(positions[is_reached], centre) <= to_nearest + 1
        return is_reached

    def _enclosed(self, boundaries: Array, positions: Floats) -> Array:
        inside = np.zeros(len(positions), bool)
        for boundary in self._overlapping(boundaries, positions) if len(positions) else ():
            low, high = self._index.boxes[boundary]
            in_box = ((low <= positions) & (positions <= high)).all(axis=1)
            if in_box.any():
                inside[in_box] |= encloses(self._index.edges_of(boundary), positions[in_box])
        return inside

    def _overlapping(self, boundaries: Array, positions: Floats) -> Array:
        low, high = self._index.boxes[boundaries].transpose(1, 0, 2)
        found: Array = boundaries[((low <= positions.max(axis=0)) & (positions.min(axis=0) <= high)).all(axis=1)]
        return found


def _is_near(positions: Floats, centre: Floats, reach: float) -> Array:
    """By latitude alone, which quickly rules out most of a country."""
    near: Array = np.abs(positions[:, 0] - centre[0]) * _METRES_PER_DEGREE <= reach
    return near
