"""A picture of a solution: the tour, a fleet's routes, a Gantt chart, or the reordered matrix."""

import io

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from permqio.arrays import Floats, Ints
from permqio.formats.fleets.picture import draw_plan
from permqio.formats.fleets.solutions import FleetAnswer
from permqio.formats.line_reader import plain
from permqio.formats.problem_file import LOADED_ROUTES, ProblemFile
from permqio.problems import QAP, TSP, Delivery, Fleet, FlowShop, JobShop, LinearOrdering
from permqio.result import Result

_DOTS_PER_INCH = 150
# With more than these, the labels would overlap.
_MOST_NODE_LABELS = 60
_MOST_TICK_LABELS = 50
_MOST_JOB_LABELS = 30
_NARROWEST_LABELLED_BAR = 0.014  # Of the makespan.
# Beyond this many shapes, a vector file takes long to write and to open.
_MOST_VECTOR_BARS = 5000


def picture(instance: ProblemFile, result: Result, file_format: str) -> bytes:
    figure = Figure(figsize=(8, 7), layout="constrained")
    problem, order = instance.problem, result.permutation
    figures = f"cost {plain(result.cost):,.12g}" if result.score is None else f"score {plain(result.score):,.12g}"
    if isinstance(problem, Fleet):
        answer = FleetAnswer(instance, order)
        draw_plan(figure.subplots(), instance, answer)
        missed = f"{len(answer.missed):,} not served, " if answer.missed else ""
        figures = f"{missed}cost {plain(answer.plan.cost):,.12g}"
    elif isinstance(problem, FlowShop | JobShop):
        _draw_schedule(figure, problem, order)
    elif isinstance(problem, QAP):
        _draw_assignment(figure, problem, order)
    elif isinstance(problem, LinearOrdering):
        _draw_matrix(figure.subplots(), problem.matrix[np.ix_(order, order)], instance.names(order), "weight")
    elif instance.positions is not None:
        _draw_tour(figure.subplots(), instance, instance.positions[order], order)
    else:
        assert isinstance(problem, TSP | Delivery)
        distances = problem.matrix() if isinstance(problem, TSP) else problem.coefficients
        _draw_matrix(figure.subplots(), distances[np.ix_(order, order)], instance.names(order), "distance")

    figure.suptitle(f"{instance.name}: {instance.kind}, {figures}", parse_math=False)
    content = io.BytesIO()
    figure.savefig(content, format=file_format, dpi=_DOTS_PER_INCH)
    return content.getvalue()


def _draw_tour(axes: Axes, instance: ProblemFile, points: Floats, order: Ints) -> None:
    width = float(np.clip(30 / np.sqrt(len(points)), 0.3, 1.5))
    closed = np.vstack([points, points[:1]])
    axes.plot(*closed.T, marker="o", linewidth=width, markersize=2.5 * width, markeredgewidth=0)
    if instance.kind in LOADED_ROUTES:
        # The cost depends on the direction, so show it.
        x, y = points.T
        colours = axes.scatter(x, y, c=np.arange(len(points)), s=(4 * width) ** 2, cmap="plasma", zorder=3)
        axes.figure.colorbar(colours, ax=axes, shrink=0.6, label="place in the route", ticks=MaxNLocator(integer=True))
        axes.plot(*points[0], "ks", markersize=8, label="depot", zorder=4)
        axes.figure.legend(loc="outside lower right", frameon=False)
    if len(points) <= _MOST_NODE_LABELS:
        for name, point in zip(instance.names(order), points, strict=True):
            axes.annotate(name, tuple(point), xytext=(4, 4), textcoords="offset points", fontsize=7)
    axes.set_aspect("equal", adjustable="datalim")


def _draw_schedule(figure: Figure, shop: FlowShop | JobShop, order: Ints) -> None:
    job_count, machine_count = shop.times.shape
    jobs, steps = np.indices(shop.times.shape).reshape(2, -1)
    machines = 1 + (shop.machines.ravel() if isinstance(shop, JobShop) else steps)
    starts = shop.start_times(order).ravel()
    ends = starts + shop.times.ravel()
    top, bottom = machines - 0.4, machines + 0.4
    corners = np.array([[starts, top], [ends, top], [ends, bottom], [starts, bottom]]).transpose(2, 0, 1)
    # Neighbours in a flow shop take neighbouring colours, which differ.
    shades = np.argsort(order)[jobs] if isinstance(shop, FlowShop) else jobs
    labelled = job_count <= _MOST_JOB_LABELS

    figure.set_size_inches(12, float(np.clip(1.5 + 0.35 * machine_count, 3, 10)))
    axes = figure.subplots()
    bars = PolyCollection(list(corners), facecolors=colormaps["tab20"](shades % 20), edgecolors="white")
    bars.set(linewidth=0.5 if labelled else 0, rasterized=len(jobs) > _MOST_VECTOR_BARS)
    axes.add_collection(bars)
    if labelled:
        for bar in np.flatnonzero(ends - starts > _NARROWEST_LABELLED_BAR * ends.max()):
            middle = (starts[bar] + ends[bar]) / 2
            axes.text(middle, machines[bar], str(jobs[bar] + 1), ha="center", va="center", fontsize=7, in_layout=False)
    axes.set(xlim=(0, ends.max() or 1), ylim=(machines.max() + 0.6, 0.4), xlabel="time", ylabel="machine")
    axes.yaxis.set_major_locator(MaxNLocator(nbins=25, integer=True, min_n_ticks=1))


def _draw_assignment(figure: Figure, problem: QAP, order: Ints) -> None:
    """The two matrices whose product is the cost: in a good assignment, one is dark where the other is light."""
    figure.set_size_inches(13, 6)
    left, right = figure.subplots(1, 2)
    _draw_matrix(left, problem.flows, [str(row + 1) for row in range(problem.size)], "first matrix")
    _draw_matrix(right, problem.distances[np.ix_(order, order)], list(map(str, order + 1)), "second matrix, reordered")


def _draw_matrix(axes: Axes, matrix: Floats, names: list[str], quantity: str) -> None:
    shown = np.ma.masked_array(matrix, ~np.isfinite(matrix) | np.eye(len(matrix), dtype=bool))
    values = shown.compressed()
    # A few huge entries, as in an input-output table, would leave all others white.
    skewed = len(values) > 0 and values.min() >= 0 and values.max() > 20 * values.mean()
    colours = colormaps["Blues"].with_extremes(bad="lightgrey")
    image = axes.imshow(shown, cmap=colours, norm=PowerNorm(0.25) if skewed else Normalize())
    axes.figure.colorbar(image, ax=axes, shrink=0.7, label=quantity)
    ticks = range(len(names)) if len(names) <= _MOST_TICK_LABELS else range(0)
    axes.set_xticks(ticks, names[: len(ticks)], fontsize=7, rotation=90, parse_math=False)
    axes.set_yticks(ticks, names[: len(ticks)], fontsize=7, parse_math=False)
