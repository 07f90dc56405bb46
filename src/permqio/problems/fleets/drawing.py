"""A fleet's plan on a map, or, where there are no coordinates, along the time."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from permqio.arrays import Floats, Ints
from permqio.palette import RED, route_colour
from permqio.problems.fleets.model import Constraints
from permqio.problems.fleets.plans import FleetPlan

_MOST_NODE_LABELS = 60

Name = Callable[[int], Any]
"""What a row is called. None is not written."""


def plot_plan(model: Constraints, plan: FleetPlan, coordinates: Floats | None, name: Name) -> Figure:
    """The figure needs no display. A map has the first two of the coordinates."""
    figure = Figure(figsize=(8, 7), layout="constrained")
    missed = [stop for stop in plan.unserved if np.isinf(model.prizes[stop])]
    if coordinates is None or coordinates.shape[1] < 2:
        draw_times(figure.subplots(), plan, name)
    else:
        depots = model.depots[model.depots < len(coordinates)]
        draw_map(figure.subplots(), plan, coordinates[:, :2], depots, missed, name)
    figure.suptitle(f"cost {plan.cost:,.8g}" + (f", {len(missed):,} not served" if missed else ""))
    return figure


def draw_times(axes: Axes, plan: FleetPlan, name: Name = int) -> None:
    """Of a plan by rows."""
    labelled = sum(map(len, plan.routes)) + len(plan.unserved) <= _MOST_NODE_LABELS
    for index, journey in enumerate(filter(None, plan.journeys)):
        colour, places = route_colour(index), np.arange(len(journey.nodes))
        times = np.column_stack([journey.arrivals, journey.departures]).ravel()
        axes.plot(times, places.repeat(2), color=colour, linewidth=1)
        axes.plot(journey.starts, places, "o", color=colour, markersize=3)
        if labelled:
            _label(axes, list(map(name, journey.nodes)), np.column_stack([journey.starts, places]))
    axes.set(xlabel="time", ylabel="place in the route")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def draw_map(
    axes: Axes, plan: FleetPlan, points: Floats, depots: Ints, missed: Sequence[int], name: Name = int
) -> None:
    """Of a plan by rows. Of its unserved stops, those that are `missed` had to be served."""
    width = float(np.clip(25 / np.sqrt(len(points)), 0.4, 1.5))
    for index, journey in enumerate(filter(None, plan.journeys)):
        nodes = [node for node in journey.nodes if node < len(points)]  # An open start is nowhere.
        colour, at_depot = route_colour(index), np.isin(nodes, depots)
        legs = np.stack([points[nodes[:-1]], points[nodes[1:]]], axis=1)
        # The legs to and from the depots would hide all else. The way out is the stronger, which shows the direction.
        strengths = np.where(at_depot[1:], 0.15, np.where(at_depot[:-1], 0.4, 1.0))
        if len(legs):
            axes.add_collection(LineCollection(list(legs), colors=colour, linewidths=width, alpha=strengths))
        axes.plot(*points[nodes][~at_depot].T, "o", color=colour, markersize=2.5 * width, markeredgewidth=0)
    if optional := sorted(set(plan.unserved) - set(missed)):
        axes.plot(*points[optional].T, ".", color="darkgrey", markersize=3 * width, label="left out", zorder=1)
    if missed:
        axes.plot(*points[list(missed)].T, "x", color=RED, markersize=6, label="not served")
    if len(depots):
        axes.plot(*points[depots].T, "ks", markersize=7, label="depot")
    if len(points) - len(depots) <= _MOST_NODE_LABELS:
        _label(axes, list(map(name, range(len(points)))), points)
    if plan.unserved or len(depots):
        axes.figure.legend(loc="outside lower right", frameon=False, ncols=3)
    axes.set_aspect("equal", adjustable="datalim")


def _label(axes: Axes, names: list[Any], points: Floats) -> None:
    by_point: dict[tuple[float, float], list[str]] = {}
    for name, (x, y) in zip(names, points.tolist(), strict=True):
        by_point.setdefault((x, y), []).extend(() if name is None else [str(name)])
    for point, texts in by_point.items():
        axes.annotate(", ".join(texts), point, xytext=(4, 4), textcoords="offset points", fontsize=7, parse_math=False)
