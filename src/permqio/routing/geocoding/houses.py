"""Where a number is on a street."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.geocoding.geocoder import MOST_CANDIDATES
from permqio.routing.geocoding.geometry import metres, middlemost
from permqio.routing.geocoding.index import Index
from permqio.routing.geocoding.numbers import HouseNumber, mapped_numbers

_ONE_SITE_METRES = 100  # The doors and shops of one address are within this of its middle.
_LONGEST_GAP_METRES = 60  # Between two houses, for a number between theirs to be placed.
_WIDEST_GAP = 6  # In numbers.
_SAME_PLOT_METRES = 30
_EARLY_LETTERS = ("a", "b")  # Later ones are often in a row that leads away from the street.


class House(NamedTuple):
    point: int  # The mapped point that it is at, or beside.
    position: Floats
    number: str
    is_estimated: bool = False


class Houses:
    """The numbered points among those of a street."""

    def __init__(self, index: Index, points: Array) -> None:
        self._index = index
        self._written: defaultdict[HouseNumber, list[int]] = defaultdict(list)
        self._implied: defaultdict[HouseNumber, list[int]] = defaultdict(list)
        for point, tag in zip(points.tolist(), index.number[points].tolist(), strict=True):
            for number, is_written in mapped_numbers(index.texts[tag]):
                (self._written if is_written and not index.is_estimated[point] else self._implied)[number].append(point)

    def find(self, number: HouseNumber, has_flat: bool) -> list[House]:
        """One house for each place that has the number, or else the one that its neighbours give."""
        plain, bare = number._replace(tail=""), HouseNumber(number.digits)
        forms = [number]
        if number.tail.startswith("-") or not any(other.tail.startswith("/") for other in self._written):
            forms += filter(None, (plain, number.last))  # The rest is a flat, or the other end of a range.
        if has_flat and len(number.suffix) == 1:
            forms.append(bare)
        for form in forms:
            if houses := self._at(form):
                return houses
        if plain not in forms:
            return []
        estimate = self._beside(plain) if plain.suffix else self._among_letters(bare) or self._between(bare)
        return [estimate._replace(number=str(number), is_estimated=True)] if estimate else []

    def closest(self, number: HouseNumber) -> House | None:
        """The house with the nearest number, on the same side if it can be."""

        def distance(other: HouseNumber) -> tuple[int, HouseNumber]:
            difference = abs(other.digits - number.digits)
            return difference + _WIDEST_GAP * (difference % 2), other

        return self._at(min(self._written, key=distance))[0] if self._written else None

    def _at(self, number: HouseNumber) -> list[House]:
        points = np.array(self._written.get(number) or self._implied.get(number, []), np.intp)
        houses: list[House] = []
        while len(points) and len(houses) < MOST_CANDIDATES:
            positions = self._index.positions[points]
            middle = middlemost(positions) if len(points) > 1 else 0
            tag = self._index.texts[self._index.number[points[middle]]]
            label = tag if mapped_numbers(tag)[0][0] == number else str(number)
            houses.append(House(int(points[middle]), positions[middle], label, number not in self._written))
            points = points[metres(positions, positions[middle]) > _ONE_SITE_METRES]
        return houses

    def _only(self, digits: int) -> House | None:
        houses = self._at(HouseNumber(digits))
        return houses[0] if len(houses) == 1 else None

    def _beside(self, number: HouseNumber) -> House | None:
        """12a is between 12 and 14, if those are close."""
        house, following = self._only(number.digits), self._only(number.digits + 2)
        if number.suffix not in _EARLY_LETTERS or not house or not following:
            return None
        return house if metres(house.position, following.position) <= _SAME_PLOT_METRES else None

    def _among_letters(self, number: HouseNumber) -> House | None:
        """12 is where 12a and 12b are, if those are together."""
        houses = [house for other in self._written if other.digits == number.digits for house in self._at(other)]
        if len(houses) < 2:
            return None
        positions = np.array([house.position for house in houses])
        first = min(houses, key=lambda house: house.number.casefold())
        return first if metres(positions, first.position).max() <= _SAME_PLOT_METRES else None

    def _between(self, number: HouseNumber) -> House | None:
        steps = range(2, _WIDEST_GAP, 2)
        below = next((step for step in steps if HouseNumber(number.digits - step) in self._written), 0)
        above = next((step for step in steps if HouseNumber(number.digits + step) in self._written), 0)
        if not below or not above or below + above > _WIDEST_GAP:
            return None
        low, high = self._only(number.digits - below), self._only(number.digits + above)
        if not low or not high or metres(low.position, high.position) > _LONGEST_GAP_METRES:
            return None
        return low._replace(position=low.position + (high.position - low.position) * below / (below + above))
