"""The map of one route: its line, which way it runs, and its stops by number."""

import itertools
import math

import numpy as np
from matplotlib.axes import Axes

from permqio.arrays import Floats
from permqio.routing.exports.geo import line_of
from permqio.routing.exports.style import GREEN, GREY, INK, LAND, ORANGE
from permqio.routing.exports.wording import MAP_CREDIT
from permqio.routing.model.routes import Route
from permqio.routing.travel.roads import EARTH_RADIUS, positions_of

_MARGIN = 0.09  # Of the map's width, on each side. It leaves room for the scale.
_LEAST_SPAN_KM = 0.05
_ARROWS = 12
_CROWD = 300  # From this many stops on, marks are made finer, or they would hide the line.
# In widths of the map: how close two numbers may stand, and how long a stretch must be to take an arrow.
_BADGE_SPACING = 0.044
_BADGE_SPACING_IN_A_CROWD = 0.12
_ARROW_ROOM = 0.03
_BADGES = {1: (10, 18), 2: (8.5, 17), 3: (6, 16), 4: (6, 20)}  # Points of lettering and of badge, by digits.
BADGE_LETTERING = {"color": "white", "weight": "bold", "ha": "center", "va": "center_baseline"}


class Frame:
    """The unit square around some positions, with north up."""

    def __init__(self, positions: Floats) -> None:
        self._origin = positions[0]
        flat = _kilometres(positions, self._origin)
        self._centre = (flat.min(axis=0) + flat.max(axis=0)) / 2
        self._span_km = max(float(np.ptp(flat, axis=0).max()), _LEAST_SPAN_KM) / (1 - 2 * _MARGIN)

    def place(self, positions: Floats) -> Floats:
        points: Floats = (_kilometres(positions, self._origin) - self._centre) / self._span_km + 0.5
        return points

    def draw(self, axes: Axes, follows_roads: bool) -> None:
        """The ground, its scale, and what the lines on it are."""
        axes.set(xlim=(0, 1), ylim=(0, 1), xticks=[], yticks=[], aspect="equal", facecolor=LAND)
        axes.spines[:].set_visible(False)
        _draw_scale(axes, self._span_km)
        axes.text(0.975, 0.025, MAP_CREDIT if follows_roads else "Straight lines between stops", ha="right", size=7.5)


def draw_map(axes: Axes, route: Route) -> None:
    line, points = line_of(route), positions_of(route.visits[: len(route.stops) + 1])
    frame = Frame(np.concatenate([points, line]))
    frame.draw(axes, route.road_line is not None)
    line, points = frame.place(line), frame.place(points)
    axes.plot(*line.T, color=GREEN, linewidth=1.6 if len(points) < _CROWD else 0.7, alpha=0.75, solid_joinstyle="round")
    _draw_arrows(axes, line, points)
    _draw_stops(axes, route, points)


def _kilometres(positions: Floats, origin: Floats) -> Floats:
    """East and north of the origin. The flat projection is true to a percent over a day's drive."""
    north, east = np.radians((positions - origin + 180) % 360 - 180).T
    flat: Floats = np.column_stack([east * math.cos(math.radians(origin[0])), north])
    return flat * (EARTH_RADIUS / 1000)


def _draw_arrows(axes: Axes, line: Floats, stops: Floats) -> None:
    """One on the longest stretch of each part of the route, unless a stop would hide it."""
    steps = np.diff(line, axis=0)
    lengths = np.hypot(*steps.T)
    for part in np.array_split(np.arange(len(steps)), min(_ARROWS, len(steps))):
        longest = part[lengths[part].argmax()]
        middle, (east, north) = line[longest] + steps[longest] / 2, steps[longest]
        if lengths[longest] > 0 and np.hypot(*(stops - middle).T).min() > _ARROW_ROOM:
            along, across = np.array([[east, north], [-north, east]]) * 0.011 / lengths[longest]
            head = middle + np.array([along, -along + across * 0.8, -along * 0.5, -along - across * 0.8])
            axes.fill(*head.T, color=GREEN, linewidth=0, zorder=2)


def _draw_stops(axes: Axes, route: Route, points: Floats) -> None:
    """Each stop is a dot, and gets its number where there is room."""
    numbered = _numbers_with_room(points)
    has_pickup = np.array([False, *(stop.pickup_kg > 0 for stop in route.stops)])
    has_number = np.isin(np.arange(len(points)), numbered[1:])
    lettering, badge = _BADGES[len(str(len(route.stops)))]
    for colour, chosen in ((GREEN, ~has_pickup), (ORANGE, has_pickup)):
        axes.plot(*points[chosen].T, "o", color=colour, markersize=3.5 if len(points) < _CROWD else 1.5, mew=0)
        axes.plot(*points[chosen & has_number].T, "o", color=colour, markersize=badge, mec="white", zorder=3)
    axes.plot(*points[0], "s", color=INK, markersize=badge, mec="white", zorder=3)
    for number in numbered:
        x, y = points[number]
        axes.text(x, y, str(number or "D"), BADGE_LETTERING, size=lettering, zorder=4)
    if len(numbered) < len(np.unique(points, axis=0)):
        axes.text(0.975, 0.96, "Crowded stops go without a number", ha="right", size=7.5)
    if has_pickup.any():
        axes.text(0.12, 0.96, "● with a pickup", color=ORANGE, size=7.5)


def _numbers_with_room(points: Floats) -> list[int]:
    """The depot, the route's ends, then round numbers, by which to count on. One place shows its first number."""
    last = len(points) - 1
    spacing = _BADGE_SPACING if len(points) < _CROWD else _BADGE_SPACING_IN_A_CROWD
    numbered = [0]
    for number in sorted(range(1, last + 1), key=lambda n: (n not in (1, last), n % 100 > 0, n % 10 > 0, n % 5 > 0)):
        is_repeat = bool((points[number] == points[number - 1]).all())
        if not is_repeat and np.hypot(*(points[numbered] - points[number]).T).min() > spacing:
            numbered.append(number)
    return numbered


def _draw_scale(axes: Axes, span_km: float) -> None:
    round_lengths = (digit * 10.0**power for power, digit in itertools.product(range(-3, 5), (1, 2, 5)))
    length = max(length for length in round_lengths if length <= span_km / 4)
    axes.plot([0.03, 0.03 + length / span_km], [0.025, 0.025], color=GREY, marker="|", linewidth=1.2)
    axes.text(0.04, 0.038, f"{length:g} km" if length >= 1 else f"{length * 1000:g} m", size=7.5)
    axes.text(0.03, 0.96, "↑ N", size=7.5)
