"""One figure for each experiment."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from permqio.study.experiments import (
    ADJACENT,
    DEFAULT_STEP,
    DEFAULT_STEP_SHORT,
    DELIVERY_SETTINGS,
    DIRECT,
    METHODS,
    MOST_EXACT_STOPS,
    PAPER_ERROR,
    PAPER_QUERIES,
    PAPER_STOPS,
    PENALTY,
)
from permqio.study.instances import GENERATORS
from permqio.study.measurements import Measurements

NAMES = {"pa": "Perm-PA", "ssmc": "Perm-SSMC", "pt": "Perm-PT", "sa": "simulated annealing"}
# Okabe and Ito's colours, which the colour-blind can tell apart. Hollow marks of falling size all show where they tie.
LOOKS = {
    "pa": ("#0072B2", "o", 10),
    "ssmc": ("#E69F00", "s", 7),
    "pt": ("#009E73", "^", 6),
    "sa": ("#000000", "x", 5),
    "geometric": ("#0072B2", "o", 6),
    "unstructured": ("#D55E00", "s", 6),
}
LINEAR_BELOW = 1e-4
"""The error axis is logarithmic above this, and linear below, so that it can show 0."""


def adjacent_swaps(table: Measurements) -> Figure:
    """The paper's figure, a column for each method, with simulated annealing as a fourth."""
    table = table.where(experiment=ADJACENT)
    figure = Figure(figsize=(13, 6.5), layout="constrained")
    grid = figure.subplots(2, len(METHODS), sharex=True, sharey="row")
    for method, (above, below) in zip(METHODS, grid.T, strict=True):
        above.plot(*table.where(method=method).curve("stops", "queries"), color="black", label="queries")
        for generator in GENERATORS:
            runs = table.where(method=method, generator=generator)
            _draw(above, runs.curve("stops", "unique_evaluations"), generator, f"unique, {generator}")
            _draw(below, runs.curve("stops", "error"), generator, generator)
        for axes, published in ((above, PAPER_QUERIES), (below, PAPER_ERROR)):
            if method == "pa":
                axes.plot(PAPER_STOPS, published, "*", color="#CC79A7", markersize=13, label="the paper")
            _stops_axis(axes, max(table.distinct("stops")))
        above.set(title=NAMES[method], yscale="log", xlabel="")
    grid[0, 0].set_ylabel("evaluations")
    _error_axis(grid[1], "mean error")
    for axes in grid[:, 0]:
        axes.legend(loc="lower right", fontsize="small")
    figure.suptitle(f"Adjacent swaps, {_instances(table)}")
    return figure


def default_step(table: Measurements) -> Figure:
    figure = Figure(figsize=(10, 7), layout="constrained")
    grid = figure.subplots(2, len(GENERATORS), sharex=True, sharey=True)
    for experiment, row in zip((DEFAULT_STEP, DEFAULT_STEP_SHORT), grid, strict=True):
        for generator, axes in zip(GENERATORS, row, strict=True):
            runs = table.where(experiment=experiment, generator=generator)
            for method in METHODS:
                _draw(axes, runs.where(method=method).curve("stops", "error"), method, NAMES[method])
            axes.axhline(PAPER_ERROR, color="grey", linestyle=":", label="the paper's error at 10 stops")
            axes.set_title(f"{generator}, {DELIVERY_SETTINGS[experiment][1] / PAPER_STOPS:,.0f} queries a stop")
            _stops_axis(axes, max(runs.distinct("stops")))
        _error_axis(row, "mean error")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.suptitle(f"The default step at equal budgets, {_instances(table)}")
    return figure


def penalty_form(table: Measurements) -> Figure:
    sizes = table.where(experiment=PENALTY).distinct("stops")
    figure = Figure(figsize=(10, 7), layout="constrained")
    grid = figure.subplots(2, len(sizes), sharex=True, sharey="row", squeeze=False)
    for stops, column in zip(sizes, grid.T, strict=True):
        forms, direct = (table.where(experiment=experiment, stops=stops) for experiment in (PENALTY, DIRECT))
        weights = forms.distinct("penalty_weight")
        aside = 2 * weights[-1]  # Direct search has no weight, and stands to the right of them all.
        for axes, quantity in zip(column, ("valid", "error"), strict=True):
            for method in METHODS:
                name = NAMES[method].removeprefix("Perm-")
                _draw(axes, forms.where(method=method).curve("penalty_weight", quantity), method, name)
                _draw(axes, ([aside], [direct.where(method=method).mean(quantity)]), method, "")
            axes.axvspan(aside / np.sqrt(2), aside * np.sqrt(2), color="0.95", zorder=0)
            axes.set(xscale="log", xlim=(weights[0] / 1.2, aside * np.sqrt(2)))
            axes.set_xticks([*weights, aside], [*(f"{weight:g}" for weight in weights), "direct"])
            axes.set_xticks([], minor=True)
            axes.grid(alpha=0.25)
        column[0].set(title=f"{stops} stops, {(stops + 1) ** 2} bits", ylim=(-0.06, 1.06))
        column[1].set_xlabel("w1 = w2, as a share of the longest leg")
    grid[0, 0].set_ylabel("valid answers")
    grid[0, 0].yaxis.set_major_formatter(_percent)
    _error_axis(grid[1], "mean gap of the valid answers")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    seconds = table.where(experiment=PENALTY).mean("seconds")
    figure.suptitle(f"The penalty form of a tour against direct search, {seconds:.2g} s a run, {_instances(table)}")
    return figure


FIGURES: dict[str, tuple[str, Callable[[Measurements], Figure]]] = {
    "adjacent-swaps.png": (ADJACENT, adjacent_swaps),
    "default-step.png": (DEFAULT_STEP, default_step),
    "penalty-form.png": (PENALTY, penalty_form),
}
"""Each file's experiment, and what draws it."""


def _draw(axes: Axes, curve: tuple[list[float], list[float]], look: str, label: str) -> None:
    colour, marker, size = LOOKS[look]
    axes.plot(*curve, color=colour, marker=marker, markersize=size, fillstyle="none", linewidth=1.2, label=label)


def _stops_axis(axes: Axes, most: int) -> None:
    axes.set_xlabel("stops")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.grid(alpha=0.25)
    if most > MOST_EXACT_STOPS:
        axes.axvspan(MOST_EXACT_STOPS + 0.5, most + 1, color="0.9", zorder=0, label="no exact values")
        axes.set_xlim(right=most + 1)


def _error_axis(row: list[Axes], label: str) -> None:
    """For axes that share their scale, once all are drawn on."""
    axes = row[0]
    drawn = [line.get_ydata() for each in axes.get_shared_y_axes().get_siblings(axes) for line in each.lines]
    highest = np.nanmax(np.concatenate([[LINEAR_BELOW], *drawn]))
    axes.set_yscale("symlog", linthresh=LINEAR_BELOW, linscale=0.6)
    axes.set(ylim=(-0.4 * LINEAR_BELOW, 2 * highest), ylabel=label)
    axes.yaxis.set_major_formatter(_percent)


def _percent(share: float, _: float) -> str:
    return f"{100 * share:g}%"


def _instances(table: Measurements) -> str:
    count = len(table.distinct("seed"))
    return f"mean of {count} instances" if count > 1 else "one instance"
