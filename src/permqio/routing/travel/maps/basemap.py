"""The streets around some routes, few and simple enough to draw behind them."""

import numpy as np

from permqio.arrays import Array, Floats
from permqio.routing.model.solution import Basemap
from permqio.routing.osm.extract import UNITS_PER_DEGREE
from permqio.routing.travel.maps.ragged import spread
from permqio.routing.travel.maps.streets import Streets
from permqio.routing.travel.maps.tags.passages import LOCAL, road_class
from permqio.routing.travel.maps.tags.rules import RULES, Tags
from permqio.routing.travel.roads import in_space

MOST_POINTS = 40_000
_MAIN_ROADS, _STREETS, _PATHS, _WATERWAYS, _NOT_DRAWN = range(5)  # In the order of `Basemap`.
_REMOTENESS = np.array([1, 8, 60, 2])  # What a metre from the routes counts as, for each layer, when not all fit.
_MARGIN, _LEAST_MARGIN_DEGREES = 0.25, 0.005
_PIXELS = 4000  # Across the picture. A bend of less than one is straightened.
_THINNING_PASSES = 8


def basemap_around(streets: Streets, positions: Floats) -> Basemap:
    from scipy.spatial import cKDTree

    low, high = positions.min(axis=0), positions.max(axis=0)
    margin = max(_MARGIN * (high - low).max(), _LEAST_MARGIN_DEGREES)
    low, high = low - margin, high + margin
    is_inside = ((low * UNITS_PER_DEGREE <= streets.points) & (streets.points <= high * UNITS_PER_DEGREE)).all(axis=1)
    layers = np.array([_layer(tags) for tags in streets.tags()[0]], np.int8)[streets.kinds]
    segments = np.flatnonzero((is_inside[streets.tails] | is_inside[streets.heads]) & (layers != _NOT_DRAWN))
    if not len(segments):
        return Basemap([], [], [], [])

    tails, heads, layers = streets.tails[segments], streets.heads[segments], layers[segments]
    opens = np.append(True, (tails[1:] != heads[:-1]) | (layers[1:] != layers[:-1]))
    owner, place = spread(1 + opens)
    is_first = opens[owner] & (place == 0)
    vertices = streets.degrees(np.where(is_first, tails[owner], heads[owner]))
    points = in_space(vertices)
    kept = _thinned(points, is_first, float(np.linalg.norm(np.ptp(in_space(np.array([low, high])), axis=0))) / _PIXELS)
    vertices, starts, layers = vertices[kept], np.flatnonzero(is_first[kept]), layers[opens]

    gaps, _ = cKDTree(in_space(positions)).query(points[kept], eps=0.5)
    order = np.argsort(np.minimum.reduceat(gaps, starts) * _REMOTENESS[layers], kind="stable")
    counts = np.diff(starts, append=len(vertices))
    drawn = np.sort(order[np.cumsum(counts[order]) <= MOST_POINTS])
    lines = (
        [vertices[starts[line] :][: counts[line]].copy() for line in drawn[layers[drawn] == layer]]
        for layer in range(4)
    )
    return Basemap(*lines)


def _layer(tags: Tags) -> int:
    highway = tags.get("highway")
    if highway is None:
        return _WATERWAYS if "waterway" in tags and "tunnel" not in tags else _NOT_DRAWN
    if road_class(tags) != LOCAL:
        return _MAIN_ROADS
    if highway in RULES["classes"]["paths"]:
        return _PATHS
    return _STREETS if highway in RULES["profiles"]["van"]["kmh"] or highway == "pedestrian" else _NOT_DRAWN


def _thinned(points: Floats, is_first: Array, tolerance: float) -> Array:
    """The vertices to keep. A pass drops every other one, if it is near the line between its neighbours."""
    kept, is_end = np.arange(len(points)), is_first | np.roll(is_first, -1)
    for parity in range(_THINNING_PASSES):
        tried = np.arange(1 + parity % 2, len(kept) - 1, 2)
        tried = tried[~is_end[kept[tried]]]
        before, here, after = (points[kept[tried + shift]] for shift in (-1, 0, 1))
        twice_area = np.linalg.norm(np.cross(here - before, after - before), axis=1)
        kept = np.delete(kept, tried[twice_area < tolerance * np.linalg.norm(after - before, axis=1)])
    return kept
