"""A fleet's plan on a map, or, where the file has no coordinates, along the time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from permqio.arrays import Floats
from permqio.formats.fleets.solutions import FleetAnswer
from permqio.formats.problem_file import ProblemFile
from permqio.palette import RED, route_colour
from permqio.problems import Fleet

_MOST_NODE_LABELS = 60


def draw_plan(axes: Axes, instance: ProblemFile, answer: FleetAnswer) -> None:
    assert isinstance(instance.problem, Fleet)
    journeys = [journey for journey in answer.plan.journeys if journey is not None]
    if instance.positions is not None:
        _draw_map(axes, instance.problem, instance.positions, [list(journey.nodes) for journey in journeys], answer)
        return
    labelled = len(instance.problem.stops) <= _MOST_NODE_LABELS
    for index, journey in enumerate(journeys):
        colour, places = route_colour(index), np.arange(len(journey.nodes))
        times = np.column_stack([journey.arrivals, journey.departures]).ravel()
        axes.plot(times, places.repeat(2), color=colour, linewidth=1)
        axes.plot(journey.starts, places, "o", color=colour, markersize=3)
        if labelled:
            _label(axes, list(journey.nodes), np.column_stack([journey.starts, places]))
    axes.set(xlabel="cost so far" if instance.kind == "sop" else "time", ylabel="place in the route")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def _draw_map(axes: Axes, fleet: Fleet, points: Floats, routes: list[list[int]], answer: FleetAnswer) -> None:
    width = float(np.clip(25 / np.sqrt(len(points)), 0.4, 1.5))
    for index, nodes in enumerate(routes):
        colour, at_depot = route_colour(index), np.isin(nodes, fleet.depots)
        legs = np.stack([points[nodes[:-1]], points[nodes[1:]]], axis=1)
        # The legs to and from the depots would hide all else. The way out is the stronger, which shows the direction.
        strengths = np.where(at_depot[1:], 0.15, np.where(at_depot[:-1], 0.4, 1.0))
        axes.add_collection(LineCollection(list(legs), colors=colour, linewidths=width, alpha=strengths))
        axes.plot(*points[nodes][~at_depot].T, "o", color=colour, markersize=2.5 * width, markeredgewidth=0)
    if optional := sorted(set(answer.unserved) - set(answer.missed)):
        axes.plot(*points[optional].T, ".", color="darkgrey", markersize=3 * width, label="left out", zorder=1)
    if answer.missed:
        axes.plot(*points[answer.missed].T, "x", color=RED, markersize=6, label="not served")
    axes.plot(*points[fleet.depots].T, "ks", markersize=7, label="depot")
    if len(fleet.stops) <= _MOST_NODE_LABELS:
        _label(axes, list(range(len(points))), points)
    axes.figure.legend(loc="outside lower right", frameon=False, ncols=3)
    axes.set_aspect("equal", adjustable="datalim")


def _label(axes: Axes, nodes: list[int], points: Floats) -> None:
    for node, point in zip(nodes, points, strict=True):
        axes.annotate(str(node), tuple(point), xytext=(4, 4), textcoords="offset points", fontsize=7)
