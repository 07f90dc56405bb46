"""Which streets of a large map a day needs: all near its stops, the regional roads around, and every trunk road.

The crop follows the stops and not their bounding box, so a stray one adds only its own surroundings.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.osm.extract import UNITS_PER_DEGREE
from permqio.routing.travel.maps.streets import Streets
from permqio.routing.travel.maps.tags.passages import LOCAL, REGIONAL, TRUNK, Passages
from permqio.routing.travel.roads import great_circle

WHOLE_SEGMENTS = 300_000
"""A map with no more than this for a vehicle is prepared whole, which then serves every day."""
LEAST_MARGIN = 3000.0  # Metres.
_REGIONAL_MARGINS = 6
_METRES_PER_DEGREE = 111_000
_WIDEST_MARGIN = 500_000
_SUSPECT_DETOUR = 2  # Times the straight line, beyond what it takes to leave the crop and come back.


class Crop(NamedTuple):
    """Squares of latitude and longitude that hold stops, and the metres around them. A margin of inf keeps all."""

    margin: float
    cells: tuple[tuple[int, int], ...] = ()

    @classmethod
    def around(cls, positions: Floats, margin: float) -> Self:
        if margin > _WIDEST_MARGIN:
            return cls(math.inf)
        cells = np.unique(np.floor(positions * UNITS_PER_DEGREE / _cell_size(margin)).astype(int), axis=0)
        return cls(margin, tuple((row, column) for row, column in cells.tolist()))

    def keeps(self, streets: Streets, passages: Passages) -> Array:
        """Whether it has each segment."""
        if math.isinf(self.margin):
            return np.ones(len(streets.tails), bool)
        size = _cell_size(self.margin)
        tails, heads = streets.points[streets.tails] // size, streets.points[streets.heads] // size
        corner = tails.min(axis=0)
        least_class = np.full(tails.max(axis=0) - corner + 1, TRUNK, np.int8)
        for road_class, margins in ((REGIONAL, _REGIONAL_MARGINS), (LOCAL, 1)):
            for cell in self.cells:
                squeeze = max(math.cos(math.radians(cell[0] * size / UNITS_PER_DEGREE)), 0.1)
                reach = np.ceil(np.array([1, 1 / squeeze]) * 2 * margins).astype(int)
                (south, west), (north, east) = np.maximum([cell - corner - reach, cell - corner + reach + 1], 0)
                least_class[south:north, west:east] = road_class
        is_long = (np.abs(tails - heads) > 1).any(axis=1)  # It may pass a stop with both of its ends far away.
        kept: Array = is_long | (passages.road_class[streets.kinds] >= least_class[tuple((tails - corner).T)])
        return kept

    def may_force_detour(self, positions: Floats, metres: Floats) -> bool:
        """Whether some leg is so roundabout that a way beyond the margin may be far better."""
        return math.isfinite(self.margin) and any(
            (row[: len(positions)] > _SUSPECT_DETOUR * great_circle(origin, positions) + 3 * self.margin).any()
            for origin, row in zip(positions, metres, strict=False)
        )


def _cell_size(margin: float) -> int:
    """Half the margin."""
    return math.ceil(margin / 2 / _METRES_PER_DEGREE * UNITS_PER_DEGREE)
