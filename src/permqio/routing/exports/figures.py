"""The map and the charts, drawn once for both the page and the picture."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from permqio.arrays import Floats
from permqio.routing.exports import wording
from permqio.routing.exports.findings import Findings
from permqio.routing.exports.route_map import draw_map
from permqio.routing.exports.style import GREEN, INK, STYLE
from permqio.routing.model.routes import Route
from permqio.wording import one_line

# In inches. Both are narrow, so that their lettering can still be read on a phone.
_MAP_SIZE = (5.2, 5.2)
_CHARTS_SIZE = (4.2, 5.2)
_HEADING_HEIGHT = 1.15
_FOOTER_HEIGHT = 0.45
PNG_DPI = 150
_MOST_PNG_PIXELS = 30_000  # In height. A fleet's picture gets coarser, and does not outgrow memory.


def map_svg(route: Route) -> str:
    with styled():
        figure = Figure(_MAP_SIZE)
        draw_map(figure.add_axes((0, 0, 1, 1)), route)
        return as_svg(figure)


def charts_svg(route: Route) -> str:
    with styled():
        figure = Figure(_CHARTS_SIZE)
        _draw_charts(figure, route)
        return as_svg(figure)


def as_png(plan: Findings) -> bytes:
    """A band for each route, with its verdict, map and charts."""
    band = _HEADING_HEIGHT + _MAP_SIZE[1]
    width, height = _MAP_SIZE[0] + _CHARTS_SIZE[0], band * len(plan.routes) + _FOOTER_HEIGHT
    with styled():
        figure = Figure((width, height))
        grid = figure.add_gridspec(
            2 * len(plan.routes) + 1,
            2,
            height_ratios=[_HEADING_HEIGHT, _MAP_SIZE[1]] * len(plan.routes) + [_FOOTER_HEIGHT],
            width_ratios=[_MAP_SIZE[0], _CHARTS_SIZE[0]],
        )
        for index, route in enumerate(plan.routes):
            _draw_heading(figure.add_subfigure(grid[2 * index, :]), route, plan)
            if route.is_mapped:
                draw_map(figure.add_subfigure(grid[2 * index + 1, 0]).add_axes((0.035, 0.02, 0.95, 0.96)), route)
            _draw_charts(figure.add_subfigure(grid[2 * index + 1, 1 if route.is_mapped else slice(None)]), route)
        figure.add_subfigure(grid[-1, :]).text(0.02, 0.55, "\n".join(wording.caveats(plan)), size=7.5, va="center")
        output = io.BytesIO()
        figure.savefig(output, format="png", dpi=min(PNG_DPI, _MOST_PNG_PIXELS / height))
    return output.getvalue()


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A route's name may be in any script.
        yield


def as_svg(figure: Figure) -> str:
    """The element alone, to stand inside HTML."""
    output = io.StringIO()
    figure.savefig(output, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    document = output.getvalue()
    return document[document.index("<svg") :]


def _draw_heading(panel: SubFigure, route: Route, plan: Findings) -> None:
    def totals(itinerary: Route) -> str:
        energy = wording.figure(itinerary.energy_kwh, wording.energy_decimals(route))
        return f"{energy} kWh, {wording.figure(itinerary.distance_km, 1)} km"

    title = one_line(f"{route.name}: {wording.stop_count(route)}, {plan.vehicle.name}, {totals(route)}")
    baselines = (f"{wording.BASELINE_NAMES[name]}: {totals(each)}." for name, each in route.baselines.items())
    panel.text(0.02, 0.72, title, size=14, weight="bold", color=INK)
    panel.text(0.02, 0.49, "   ".join(baselines), size=10, color=INK)
    panel.text(0.02, 0.39, textwrap.fill(wording.verdict(route), 135), va="top", linespacing=1.5)


def _draw_charts(panel: Figure | SubFigure, route: Route) -> None:
    distance = np.cumsum([0, *(leg.distance_km for leg in route.legs)])
    energy = np.cumsum([0, *(leg.energy_kwh for leg in route.legs)])
    upper, lower = (panel.add_axes((0.13, bottom, 0.82, 0.35)) for bottom in (0.56, 0.1))
    # The load is level along a leg and jumps at a stop, so each of its points is there twice.
    _draw_area(upper, "Load on board, kg", np.repeat(distance, 2)[1:], np.repeat(route.loads_kg, 2)[:-1])
    _draw_area(lower, "Energy used, kWh", distance, energy)
    lower.set_xlabel("km driven")


def _draw_area(axes: Axes, title: str, distance: Floats, height: Floats) -> None:
    axes.fill_between(distance, height, color=GREEN, alpha=0.15, linewidth=0)
    axes.plot(distance, height, color=GREEN)
    axes.set_title(title, y=1.02)
    axes.margins(x=0)
    axes.set_ylim(bottom=min(0, height.min()))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
