"""What users are told of stops that lie badly on the map, and of heights that are lacking."""

from collections.abc import Iterator, Sequence

import numpy as np

from permqio.arrays import Floats
from permqio.diagnostics import Diagnostics, setting
from permqio.routing.model.stops import Stop
from permqio.routing.osm.extract import UNITS_PER_DEGREE
from permqio.routing.travel.maps.network import Network
from permqio.routing.travel.maps.streets import Streets
from permqio.routing.travel.roads import great_circle

_FAR_METRES = 200
_MOST_NAMED = 10
_LEAST_COVER = 0.98


def why_stranded(
    positions: Floats, gaps: Floats, margin: float, streets: Streets, profile: str, max_snap: float
) -> Iterator[str]:
    """A sentence for each position. `gaps` are the metres to the roads of a crop with this margin."""
    if not len(positions):
        return
    points = streets.points[np.concatenate((streets.tails, streets.heads))]
    low, high = points.min(axis=0) / UNITS_PER_DEGREE, points.max(axis=0) / UNITS_PER_DEGREE
    for position, gap in zip(positions, gaps, strict=True):
        outside, swapped = (float(great_circle(each, np.clip(each, low, high))) for each in (position, position[::-1]))
        if outside > max_snap:
            swap = f" Its latitude and longitude seem to be swapped: {position[1]:g}, {position[0]:g} is on the map."
            yield f"It is {_length(outside)} outside the map.{swap if swapped <= max_snap else ''}"
        elif np.isinf(gap) and np.isinf(margin):
            yield f"The map has no connected roads that a {profile} may use."
        else:
            yield (
                f"It is {_length(gap) if gap <= margin else f'over {_length(margin)}'} from the nearest connected road "
                f"that a {profile} may use, and {setting('max_snap')} allows {_length(max_snap)}."
            )


def warn_of_far_stops(
    places: Sequence[Stop], metres: Floats, max_snap: float, profile: str, warnings: Diagnostics
) -> None:
    """`metres` is from each place to its road."""
    far = [place for place in np.argsort(-metres).tolist() if _FAR_METRES < metres[place] <= max_snap]
    for place in far[:_MOST_NAMED]:
        warnings.warn(
            "far_from_road",
            f"{places[place]} is {_length(metres[place])} from the nearest connected road that a {profile} may use. "
            "The plan goes to that point of the road, and has no time for the rest.",
            row=places[place].row,
        )
    if len(far) > _MOST_NAMED:
        warnings.warn(
            "far_from_road", f"{len(far) - _MOST_NAMED} more are over {_FAR_METRES} m from a {profile}'s road."
        )


def warn_of_missing_heights(network: Network, stops: Floats, warnings: Diagnostics) -> None:
    """Of the roads among these positions, since a map often reaches farther than the day."""
    positions, metres = network.edges.positions, network.edges.metres
    margin = 0.005  # Degrees.
    near = ((stops.min(axis=0) - margin <= positions) & (positions <= stops.max(axis=0) + margin)).all(axis=1)
    lacking = near & ~network.relief.is_covered
    if metres[lacking].sum() > (1 - _LEAST_COVER) * metres[near].sum():
        latitude, longitude = positions[lacking][np.count_nonzero(lacking) // 2]
        warnings.warn(
            "heights_missing",
            f"The elevation files have no heights for {metres[lacking].sum() / metres[near].sum():.0%} of the roads "
            f"around the stops, as at {latitude:.3f}, {longitude:.3f}. Hills there are not counted.",
        )


def warn_of_unused_column(places: Sequence[Stop], warnings: Diagnostics) -> None:
    if any(place.elevation_m is not None for place in places):
        warnings.warn(
            "elevation_unused",
            "The stops' own elevations are not used on a map, as they say nothing of the hills between them. The roads "
            f"are taken as flat. Give a file of heights with {setting('elevation')}.",
        )


def _length(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 2000 else f"{metres / 1000:,.1f} km"
