"""A whole day's map, for both the page and the picture, and the picture's timeline."""

import io
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from permqio.routing.exports import day_wording, wording
from permqio.routing.exports.figures import PNG_DPI, as_svg, styled
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.geo import line_of
from permqio.routing.exports.route_map import BADGE_LETTERING, Frame
from permqio.routing.exports.style import INK, RED, RULE, colour_of
from permqio.routing.exports.timeline import Bar, Timeline
from permqio.routing.travel.roads import positions_of
from permqio.wording import one_line

_MAP_INCHES = 5.6
_PICTURE_INCHES = (12.0, 7.4)
_CROWD = 300  # From this many stops on, marks are finer and have no numbers.
_BADGE_SPACING = 0.03  # In widths of the map.
_MOST_NAMED = 24  # Routes on the picture's timeline.
_LONGEST_NAME = 22


def is_mapped(plan: Findings) -> bool:
    return all(route.is_mapped for route in plan.routes) and all(each.stop.position for each in plan.unserved)


def map_svg(plan: Findings) -> str:
    with styled():
        figure = Figure((_MAP_INCHES, _MAP_INCHES))
        _draw_map(figure.add_axes((0, 0, 1, 1)), plan)
        return as_svg(figure)


def as_png(plan: Findings) -> bytes:
    totals, (width, height) = plan.totals, _PICTURE_INCHES
    sums = f"{wording.figure(totals.energy_kwh, 1)} kWh, {wording.figure(totals.distance_km, 0)} km"
    unserved = f"{day_wording.unserved_heading(plan)}. " if plan.unserved else ""
    with styled():
        figure = Figure(_PICTURE_INCHES)
        figure.text(0.015, 0.95, f"{day_wording.headline(plan)}: {sums}", size=14, weight="bold", color=INK)
        figure.text(0.015, 0.93, textwrap.fill(unserved + day_wording.verdict(plan), 170), va="top")
        figure.text(0.015, 0.015, textwrap.fill(" ".join(wording.caveats(plan)), 210), size=7.5, va="bottom")
        left = 0.13
        if is_mapped(plan):
            _draw_map(figure.add_axes((0.015, 0.11, _MAP_INCHES / width, _MAP_INCHES / height)), plan)
            left += _MAP_INCHES / width
        if plan.routes:
            _draw_timeline(figure.add_axes((left, 0.14, 0.985 - left, 0.7)), plan)
        output = io.BytesIO()
        figure.savefig(output, format="png", dpi=PNG_DPI)
    return output.getvalue()


def _draw_map(axes: Axes, plan: Findings) -> None:
    lines, unserved = [line_of(route) for route in plan.routes], [each.stop for each in plan.unserved]
    depots = list(dict.fromkeys(call.stop for route in plan.routes for call in route.calls if call.is_depot))
    visited = [stop for route in plan.routes for stop in route.visits]
    frame = Frame(np.concatenate([positions_of([*visited, *unserved]), *lines]))
    frame.draw(axes, any(route.road_line is not None for route in plan.routes))

    is_crowded = plan.totals.stops >= _CROWD
    numbered = [frame.place(positions_of([depot]))[0] for depot in depots]
    for x, y in numbered:
        axes.plot(x, y, "s", color=INK, markersize=13, mec="white", zorder=5)
        axes.text(x, y, "D", BADGE_LETTERING, size=7.5, zorder=6)
    for index, (route, line) in enumerate(zip(plan.routes, lines, strict=True)):
        colour, points = colour_of(index), frame.place(positions_of(route.stops))
        axes.plot(*frame.place(line).T, color=colour, linewidth=0.7 if is_crowded else 1.3, alpha=0.8)
        axes.plot(*points.T, "o", color=colour, markersize=2 if is_crowded else 4, mew=0)
        first = len(numbered)
        for number, point in enumerate(() if is_crowded else points, 1):
            if np.hypot(*(np.array(numbered) - point).T).min() > _BADGE_SPACING:
                numbered.append(point)
                axes.text(point[0], point[1], str(number), BADGE_LETTERING, size=6.5 if number < 100 else 5, zorder=4)
        axes.plot(
            *np.reshape(numbered[first:], (-1, 2)).T, "o", color=colour, markersize=11.5, mec="white", mew=0.6, zorder=3
        )
    if unserved:
        axes.plot(*frame.place(positions_of(unserved)).T, "X", color=RED, markersize=9, mec="white", mew=0.6, zorder=5)
        axes.text(0.975, 0.96, "✖ not served", color=RED, size=7.5, ha="right")


def _draw_timeline(axes: Axes, plan: Findings) -> None:
    timeline = Timeline.of(plan)

    def draw(bars: list[Bar], lanes: np.ndarray, colour: str, points: float, alpha: float = 1.0) -> None:
        heights, lefts, rights = ([getattr(bar, side) for bar in bars] for side in ("lane", "left", "right"))
        axes.hlines(lanes[heights], lefts, rights, colour, linewidth=points, alpha=alpha)

    for index, route in enumerate(plan.routes):
        colour, lanes = colour_of(index), index + np.linspace(0.1, 0.9, len(route.calls))
        points = min(6.0, 240 / len(plan.routes) / len(route.calls))
        across, down = zip(*timeline.course(route), strict=True)
        draw(timeline.windows(route), lanes, colour, points, alpha=0.2)
        axes.plot(across, lanes[list(down)], color=colour, linewidth=0.9)
        draw(timeline.services(route), lanes, colour, max(points, 2.5))
        axes.axhline(index, color=RULE, linewidth=0.8)
    names = [one_line(route.name)[:_LONGEST_NAME] for route in plan.routes]
    axes.set(xlim=(0, 1), ylim=(len(names), 0), title="The day, with each stop's window")
    axes.set_yticks(*((np.arange(len(names)) + 0.5, names) if len(names) <= _MOST_NAMED else ([],)), minor=False)
    for index, label in enumerate(axes.get_yticklabels()):
        label.set(color=colour_of(index), size=min(9, 130 / len(names)))
    axes.set_xticks(list(map(timeline.across, timeline.ticks)), list(map(wording.clock, timeline.ticks)))
    axes.grid(axis="x")
    axes.grid(visible=False, axis="y")
